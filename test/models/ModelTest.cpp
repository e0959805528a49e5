#include "models/Scenes.h"

#include "models/PlainStep.h"
#include "models/SinCos.h"

#include <ompl/base/goals/GoalSampleableRegion.h>
#include <ompl/control/SimpleSetup.h>
#include <ompl/control/planners/kpiece/KPIECE1.h>

namespace kite::test
{
namespace
{
using testing::DoubleNear;
using testing::Pointwise;

/// Much faster than it comes, with a long body if it can have one.
RobotModel wild(RobotModel model)
{
    model = hastened(model, 12);
    if (model.hasAttitude() || !model.hasPosition())
        return model;
    model.radius = 0;
    model.size = {1.5, 0.1, model.dimensions() == 3 ? 0.2 : 0};
    return model;
}

class EachType : public testing::TestWithParam<std::string>
{
protected:
    const RobotModel model_ = RobotModel::named(GetParam());
    Random random_{1};
};
INSTANTIATE_TEST_SUITE_P(Models, EachType, testing::ValuesIn(RobotModel::types()),
                         [](const auto &info) { return info.param; });

TEST(SinCos, AgreesWithTheStandardLibrary)
{
    for (int index = -100'000; index <= 100'000; ++index)
    {
        const double angle = index * 1.5e-4;
        ASSERT_NEAR(sinCos(angle).cos, std::cos(angle), 1e-14) << angle;
        ASSERT_NEAR(sinCos(angle).sin, std::sin(angle), 1e-14) << angle;
    }
    for (int index = -1500; index <= 1500; ++index)
    {
        const Pair angles = index * Pair(5e-4, 1e-3), small = angles.max(-SMALL_ANGLE).min(SMALL_ANGLE);
        ASSERT_LT((smallCos<Pair>(small * small) - small.cos()).abs().maxCoeff(), 1e-14) << index;
        ASSERT_LT((small * smallSinc<Pair>(small * small) - small.sin()).abs().maxCoeff(), 1e-14) << index;
        ASSERT_LT((tanOf(angles) - angles.tan()).abs().maxCoeff(), 1e-14) << index;
    }
    EXPECT_EQ(sinCos(0).cos, 1);
    EXPECT_EQ(sinCos(0).sin, 0);
    EXPECT_TRUE(std::isnan(sinCos(NAN).cos));
}

TEST_P(EachType, StepsAsPlainRk4OrEulerDoes)
{
    for (const RobotModel &model : {model_, wild(model_)})
    {
        Rig rig(sceneFor(model));
        for (unsigned trial = 0; trial < cases(1000); ++trial)
        {
            const Values state = drawState(model, random_, 5), control = draw(model.control, random_);
            const double duration = trial % 2 ? model.step : random_.uniform(0, model.step);
            // A hastened acrobot's rates reach hundreds.
            ASSERT_THAT(rig.advance(state, control, duration),
                        Pointwise(DoubleNear(model.hasPosition() ? 1e-12 : 1e-10),
                                  plainStep(model, state, control.data(), duration)))
                << "trial " << trial;
        }
    }
}

TEST_P(EachType, StepsInPlaceAndSplitsLongDurations)
{
    Rig rig(sceneFor(model_));
    const Values start = drawState(model_, random_, 5), control = draw(model_.control, random_);
    const Values expected = rig.advance(rig.advance(rig.advance(start, control), control), control, model_.step / 2);
    const OwnedControl applied = newControl(*rig->si);
    rig->controls->write(control.data(), applied.get());
    ob::State *const state = rig.state(start);
    rig->si->getStatePropagator()->propagate(state, applied.get(), 2.5 * model_.step, state);
    EXPECT_THAT(rig->states->values(state), Pointwise(DoubleNear(1e-12), expected));
}

TEST_P(EachType, NoCornerAcceleratesPastTheStatedBound)
{
    for (const RobotModel &model : {model_, wild(model_)})
    {
        Rig rig(sceneFor(model, 100));
        unsigned tested = 0;
        for (unsigned trial = 0; trial < cases(1000); ++trial)
        {
            const Values state = drawState(model, random_, 1), control = draw(model.control, random_);
            if (!rig.isValid(rig.advance(state, control)))
                continue;
            ++tested;
            constexpr double H = 1e-3;
            const double time = random_.uniform(H, model.step - H);
            const auto shapesAt = [&](double at) { return model.shapesAt(rig.advance(state, control, at).data()); };
            const auto before = shapesAt(time - H), now = shapesAt(time), after = shapesAt(time + H);
            const double along = trial & 1 ? 1 : -1, across = trial & 2 ? 1 : -1;
            const auto corner = [&](const Shape &s) -> Point {
                return s.centre + along * s.half.x() * Point(s.cos, s.sin, 0) +
                       across * s.half.y() * Point(-s.sin, s.cos, 0);
            };
            for (std::size_t part = 0; part < now.size(); ++part)
                ASSERT_LE((corner(before[part]) - 2 * corner(now[part]) + corner(after[part])).norm() / (H * H),
                          rig->acceleration.value_or(-1) + 1e-6)
                    << "trial " << trial;
        }
        EXPECT_GT(tested, cases(1000) / 20);
    }
}

TEST_P(EachType, BrakesToAnExactStopAndStaysThere)
{
    Rig rig(sceneFor(model_, 100));
    const bool mustMove = GetParam() == "unicycle1_v1" || GetParam() == "unicycle1_v2";
    ASSERT_EQ(!rig->brake, mustMove || GetParam() == "acrobot_v0");
    // A rotor's brake only holds a hover, which EachRotor tests.
    for (unsigned trial = 0; trial < 100 && rig->brake && !model_.isRotor(); ++trial)
    {
        Values state = drawState(model_, random_, 1);
        for (unsigned step = 0; step < 21; ++step)
        {
            const Values control = rig.brake(state);
            for (std::size_t index = 0; index < control.size(); ++index)
                ASSERT_EQ(control[index],
                          std::clamp(control[index], model_.control[index].low, model_.control[index].high));
            ASSERT_TRUE(rig.isStepValid(state, control));
            state = rig.advance(state, control);
        }
        ASSERT_EQ(rig.advance(state, rig.brake(state)), state);
        ASSERT_TRUE(!rig->atRest || rig->atRest(rig.state(state)));
    }
}

TEST_P(EachType, ShowsOthersTheBodyThatItsCheckerUses)
{
    Rig rig(sceneFor(model_));
    const Values state = drawState(model_, random_, 1);
    const std::vector<Shape> expected = model_.shapesAt(state.data());
    std::vector<Shape> shapes(rig->body.parts.size());
    ASSERT_EQ(shapes.size(), expected.size());
    rig->place(rig.state(state), state.data(), shapes.data());
    const Shape probe = Shape::ball({2, 1, 0}, 0);
    for (std::size_t part = 0; part < shapes.size(); ++part)
        EXPECT_NEAR(gap(shapes[part], probe), gap(expected[part], probe), 1e-12);
    for (unsigned index = 0; index < state.size(); ++index)
        EXPECT_EQ((*rig->states)[index].kind == Coordinate::Kind::Angle, model_.isAngle(index));
}

TEST_P(EachType, TakesAFootprintThatOthersSeeAsItsCheckerDoes)
{
    RobotModel model = model_;
    model.footprint = {{0.1, 0}, {1.2, 0.1}, {0.4, 0.3}, {0.2, 1.1}};
    if (model.dimensions() == 3 || !model.hasPosition())
    {
        EXPECT_THAT(errorOf([&] { makeTeam(sceneFor(model)); }),
                    testing::HasSubstr(model.hasPosition() ? "2 dimensions" : "takes no radius, size or footprint"));
        return;
    }
    Scene scene = sceneFor(model);
    const Values state = scene.robots[0].start = drawState(model, random_, 1);
    const TrackPtr track = Track::standing(makeTeam(scene).member(0));
    const Shape tip = Shape::ball({1.2, 0.1, 0}, 0).placed({state[0], state[1], 0}, model.hasHeading() ? state[2] : 0);
    EXPECT_NEAR(gap(track->part(0, 0), tip), 0, 1e-9);
    EXPECT_NEAR(gap(model.shapesAt(state.data())[0], tip), 0, 1e-9);
    EXPECT_GE(track->reach(), std::hypot(1.2, 0.1) - 1e-12);
}

TEST(Models, RestIsAskedForOnlyUnderItsRuleAndOfStatesWithVelocities)
{
    Scene scene = sceneFor(RobotModel::named("second_order_car"));
    Rig car(scene);
    EXPECT_TRUE(car->atRest(car.state({0, 0, 1, -0.001, 1})));
    EXPECT_FALSE(car->atRest(car.state({0, 0, 0, -0.0011, 0})));
    scene.rules.arriveAtRest = false;
    EXPECT_FALSE(Rig(scene)->atRest);
    EXPECT_TRUE(Rig(scene)->brake);
    EXPECT_FALSE(Rig(sceneFor(RobotModel::named("unicycle")))->atRest);
}

TEST(Models, RobotsThatAreAlikeShareOneSystemAndLeakNothing)
{
    Scene scene = sceneFor(RobotModel::named("unicycle1_v0"));
    scene.robots.resize(4, scene.robots[0]);
    scene.robots[1].model = RobotModel::named("Unicycle First-Order 0");
    scene.robots[2].model.control[0].high = 1;
    scene.robots[3].model.size.x() = 1;
    std::weak_ptr<oc::SpaceInformation> system;
    {
        const Team team = makeTeam(scene);
        EXPECT_EQ(team[0].si, team[1].si);
        EXPECT_NE(team[0].si, team[2].si);
        EXPECT_NE(team[0].si, team[3].si);
        system = team[0].si;
    }
    EXPECT_TRUE(system.expired());
    scene.robots[2].start.pop_back();
    EXPECT_THAT(errorOf([&] { makeTeam(scene); }), testing::HasSubstr("robot 2 needs a start of 3 numbers"));
}

TEST(Models, TheStateSpaceWrapsAngles)
{
    Rig rig(sceneFor(RobotModel::named("unicycle")));
    const ob::StateSpacePtr space = rig->si->getStateSpace();
    ob::ScopedState<> a(space), b(space);
    a = {0, 0, 3};
    b = {0, 0, -3};
    EXPECT_NEAR(a.distance(b), 2 * PI - 6, 1e-12);
    space->interpolate(a.get(), b.get(), 0.75, a.get());
    EXPECT_NEAR(a[2], -3 - (2 * PI - 6) / 4, 1e-12);
    b = {7, 0, 7};
    b.enforceBounds();
    EXPECT_THAT(b.reals(), Pointwise(DoubleNear(1e-12), Values{5, 0, 7 - 2 * PI}));
}

TEST(Models, AStockPlannerSolvesWithThem)
{
    // OMPL's seed holds only in a process that has drawn nothing yet, so the budget is ample for any.
    ompl::RNG::setSeed(1);
    Scene scene = sceneFor(RobotModel::named("unicycle"), 2);
    scene.robots[0].goal = {1.5, 1};
    Rig rig(scene);
    oc::SimpleSetup setup(rig->si);
    setup.getProblemDefinition()->addStartState(rig.state(rig->start));
    setup.setGoal(rig->goal);
    setup.setPlanner(std::make_shared<oc::KPIECE1>(rig->si));
    unsigned iterations = 0;
    ASSERT_EQ(setup.solve(ob::PlannerTerminationCondition([&] { return ++iterations > 200'000; })),
              ob::PlannerStatus::EXACT_SOLUTION);
    EXPECT_TRUE(setup.getSolutionPath().check());
}

TEST(Goals, WeighEachPartOfAWholeState)
{
    const auto distance = [](const char *type, const Values &goal, const Values &state)
    {
        Scene scene = sceneFor(RobotModel::named(type));
        scene.robots[0].goal = goal;
        Rig rig(scene);
        double found = -1;
        EXPECT_EQ(rig->goal->isSatisfied(rig.state(state), &found), rig->goal->isSatisfied(rig.state(state)));
        EXPECT_EQ(rig->goal->isSatisfied(rig.state(state)), found <= 0.2);
        return found;
    };
    EXPECT_NEAR(distance("unicycle", {0, 0}, {0.2, 0, 2}), 0.2, 1e-12);
    EXPECT_NEAR(distance("unicycle", {0, 0, 3}, {0, 0, -3}), PI - 3, 1e-12);
    EXPECT_NEAR(distance("second_order_car", {0, 0, 0, 0, 0}, {3, 4, 1, -0.4, 1}), 5.6, 1e-12);
    EXPECT_NEAR(distance("unicycle2_v0", {0, 0, 0, 0, 0}, {0, 0, 0.2, 0.4, -0.4}), 0.3, 1e-12);
    EXPECT_NEAR(distance("car1_v0", {0, 0, 0, 0}, {0, 0, 0.2, -0.4}), 0.3, 1e-12);
    EXPECT_NEAR(distance("double_integrator_0", {0, 0, 0, 0}, {0, 1, 0.3, 0.4}), 1.25, 1e-12);
    EXPECT_NEAR(distance("double_integrator_3d", {0, 0, 0, 0, 0, 0}, {0, 0, 1, 0, 0.3, 0.4}), 1.25, 1e-12);
}

TEST(Goals, SampleTheirCentreOrAFreeSpot)
{
    Scene scene = sceneFor(RobotModel::named("second_order_car"));
    scene.robots[0].goal = {2, 2};
    scene.robots[0].goalRadius = 0.8;
    const auto sample = [](Rig &rig)
    {
        const OwnedState state = newState(*rig->si);
        rig->goal->as<ob::GoalSampleableRegion>()->sampleGoal(state.get());
        return rig->states->values(state.get());
    };
    Rig open(scene);
    EXPECT_EQ(sample(open), (Values{2, 2, 0, 0, 0}));
    scene.obstacles = {Shape::box({2, 2, 0}, {0.8, 3, 0})};
    Rig blocked(scene);
    EXPECT_TRUE(blocked.isValid(sample(blocked)));
    EXPECT_TRUE(blocked->goal->isSatisfied(blocked.state(sample(blocked))));
    EXPECT_EQ(sample(blocked), sample(blocked));
}
}  // namespace
}  // namespace kite::test
