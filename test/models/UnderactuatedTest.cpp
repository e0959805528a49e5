// What sets the rotors and the acrobot apart. ModelTest.cpp has what they share with all types.
#include "models/Flights.h"

#include <ompl/base/goals/GoalSampleableRegion.h>

namespace kite::test
{
namespace
{
using testing::DoubleNear;
using testing::HasSubstr;
using testing::Pointwise;

Scene sceneOf(const std::string &type)
{
    return sceneFor(RobotModel::named(type));
}

Values sampleOf(Rig &rig)
{
    const OwnedState state = newState(*rig->si);
    rig->goal->as<ob::GoalSampleableRegion>()->sampleGoal(state.get());
    return rig->states->values(state.get());
}

class EachRotor : public testing::TestWithParam<std::string>
{
protected:
    /// At the origin, level, and drifting along x at 0.01 m/s.
    Values drifting() const
    {
        Values state = hover_;
        for (std::size_t index = 0; index < state.size(); ++index)
            state[index] += scene_.robots[0].model.state[index].name == "vx" ? 0.01 : 0;
        return state;
    }
    void addPartner()
    {
        SceneRobot partner = scene_.robots[0];
        partner.start[0] = partner.goal[0] = 3;
        scene_.robots.push_back(partner);
    }

    Scene scene_ = sceneOf(GetParam());
    const Values hover_ = scene_.robots[0].start;
};
INSTANTIATE_TEST_SUITE_P(Models, EachRotor, testing::ValuesIn(ROTORS), [](const auto &info) { return info.param; });

TEST_P(EachRotor, ItsBrakeHoldsAHoverExactly)
{
    Rig rig(scene_);
    EXPECT_EQ(rig.advance(hover_, rig.brake(hover_)), hover_);
    EXPECT_EQ(rig.brake(drifting()), rig.brake(hover_));
    scene_.robots[0].model.control[0].high = 0.9;
    EXPECT_FALSE(Rig(scene_)->brake);
}

TEST_P(EachRotor, APositionAsItsGoalMeansAHoverThere)
{
    Rig rig(scene_);
    EXPECT_EQ(sampleOf(rig), hover_);
    EXPECT_TRUE(rig->mayFinish(rig.state(hover_)));
    EXPECT_FALSE(rig->mayFinish(rig.state(drifting())));
    scene_.robots[0].start = drifting();
    const Plan plan{{rollOut(scene_, {rig.brake(hover_)})}};
    EXPECT_THAT(verdictOn(scene_, plan), HasSubstr("still moving"));
    scene_.rules.arriveAtRest = false;
    EXPECT_EQ(verdictOn(scene_, plan), "valid");

    scene_.robots[0].start = scene_.robots[0].model.restingAt({3, 0, 0});
    scene_.robots[0].goalRadius = 0.8;
    scene_.obstacles = {Shape::ball(Point::Zero(), 0.1)};
    scene_.rules.arriveAtRest = true;
    Rig blocked(scene_);
    EXPECT_TRUE(blocked.isValid(sampleOf(blocked)));
    EXPECT_TRUE(blocked->mayFinish(blocked.state(sampleOf(blocked))));
}

TEST_P(EachRotor, ATeamIsPlannedToHoverButIsCheckedByTheDistanceAlone)
{
    scene_.robots[0].start = drifting();
    scene_.robots[0].goal = hover_;
    EXPECT_FALSE(Rig(scene_)->atRest);
    addPartner();
    Rig rig(scene_);
    ASSERT_TRUE(rig->atRest);
    EXPECT_TRUE(rig->atRest(rig.state(hover_)));
    const Plan plan{{rollOut(scene_, {rig.brake(hover_)}, 0), rollOut(scene_, {rig.brake(hover_)}, 1)}};
    EXPECT_TRUE(validate(makeTeam(scene_), plan));
    EXPECT_EQ(verdictOn(scene_, plan), "valid");

    scene_.robots[0].goal = drifting();
    EXPECT_FALSE(makeTeam(scene_)[0].atRest);
    EXPECT_TRUE(makeTeam(scene_)[1].atRest);
    scene_.rules.arriveAtRest = false;
    EXPECT_FALSE(makeTeam(scene_)[1].atRest);
}

TEST_P(EachRotor, AStopTakesAHoverWhereTheGoalDoesNot)
{
    const std::vector<Values> controls(100, Rig(scene_).brake(hover_));
    SceneRobot &robot = scene_.robots[0];
    robot.stops = {{robot.goal, 0, 0.001}};
    robot.goalRadius = 0.001;
    for (const Values &start : {hover_, drifting()})
    {
        robot.start = start;
        const TrackPtr track = rollOut(scene_, controls);
        robot.goal = lastState(*track);
        EXPECT_THAT(verdictOn(scene_, {{track}}), HasSubstr(start == hover_ ? "valid" : "has not made its stop 0"));
    }
}

TEST(Underactuated, GoalsWeighEachPartOfTheState)
{
    const auto distance = [](const char *type, const Values &state)
    {
        Scene scene = sceneOf(type);
        scene.robots[0].goal = scene.robots[0].start;
        Rig rig(scene);
        return rig->goal->as<ob::GoalRegion>()->distanceGoal(rig.state(state));
    };
    EXPECT_NEAR(distance("quad2d_v0", {3, 4, -1, 0.3, 0.4, 2}), 5 + 0.5 + 0.1 + 0.4, 1e-12);
    EXPECT_NEAR(distance("quad2dpole_v0", {3, 4, -1, 2, 0.3, 0.4, 2, -1}), 5 + 0.5 + 1 + 0.1 + 0.4 + 0.2, 1e-12);
    EXPECT_NEAR(distance("acrobot_v0", {1, -2, 3, 4}), 0.5 + 1 + 1, 1e-12);
    for (const double sign : {1, -1})
        EXPECT_NEAR(
            distance("quad3d_v0", {0, 3, 4, sign * std::sin(0.6), 0, 0, sign * std::cos(0.6), 0, 3, 4, 3, 0, 4}),
            5 + 0.3 + 0.5 + 0.25, 1e-12);
}

TEST(Underactuated, PlannersSeeTheKindsAndLimitsOfTheCoordinates)
{
    const auto kindsOf = [](const char *type)
    {
        std::string kinds;
        const Rig rig(sceneOf(type));
        for (const Coordinate &coordinate : rig->states->coordinates())
            kinds += coordinate.isBounded() ? "RAQI"[static_cast<int>(coordinate.kind)] : '?';
        EXPECT_EQ(rig->si->getPropagationStepSize(), 0.01);
        return kinds;
    };
    EXPECT_EQ(kindsOf("quad2d_v0"), "RRARRR");
    EXPECT_EQ(kindsOf("quad2dpole_v0"), "RRRARRRR");
    EXPECT_EQ(kindsOf("quad3d_omplapp"), "RRRQQQQRRRRRR");
    EXPECT_EQ(kindsOf("acrobot_v0"), "AARR");
    EXPECT_EQ((*Rig(sceneOf("quad2dpole_v0"))->states)[2].high, 1.570796);
}

TEST(Underactuated, TheStateSpaceKeepsAttitudes)
{
    const Rig rig(sceneOf("quad3d_v0"));
    const ob::StateSpacePtr space = rig->si->getStateSpace();
    const auto attitudeOf = [](const ob::ScopedState<> &state) { return Eigen::Vector4d(&state.reals()[3]); };
    ob::ScopedState<> a(space), b(space);
    a.random();
    EXPECT_NEAR(attitudeOf(a).norm(), 1, 1e-12);
    space->allocStateSampler()->sampleUniformNear(b.get(), a.get(), 0.3);
    EXPECT_NEAR(attitudeOf(b).norm(), 1, 1e-12);
    a = {0, 0, 0, 0, 0, 0, 1, 0, 0, 0, 0, 0, 0};
    b = {0, 0, 0, 0, 0, 0, -1, 0, 0, 0, 0, 0, 0};
    EXPECT_EQ(a.distance(b), 0);
    b = {2, 0, 0, -std::sin(0.4), 0, 0, -std::cos(0.4), 0, 0, 0, 0, 0, 0};
    space->interpolate(a.get(), b.get(), 0.5, a.get());
    EXPECT_THAT(a.reals(),
                Pointwise(DoubleNear(1e-12), Values{1, 0, 0, std::sin(0.2), 0, 0, std::cos(0.2), 0, 0, 0, 0, 0, 0}));
}

TEST(Underactuated, APlanMayHoldEitherQuaternionOfAnAttitude)
{
    Random random(1);
    Scene scene = sceneOf("quad3d_v0");
    const TrackPtr track = wobble(scene, random).tracks[0];
    Values states(track->state(0), track->state(track->steps() + 1));
    const auto verdict = [&]
    {
        return verdictOn(scene, {{std::make_shared<Track>(makeTeam(scene).member(0), states,
                                                          Values(track->control(0), track->control(track->steps())))}});
    };
    for (std::size_t first = 3; first < states.size(); first += 26)
        Eigen::Vector4d::Map(&states[first]) *= -1;
    EXPECT_EQ(verdict(), "valid");
    states[13 + 3] += 0.01;
    EXPECT_THAT(verdict(), HasSubstr("at 0.01 s: breaks its dynamics"));
}

TEST(Underactuated, LinksHangFromTheirJoints)
{
    const auto gapTo = [](const char *type, const Values &state, unsigned part, double x, double y) {
        return gap(RobotModel::named(type).shapesAt(state.data()).at(part), Shape::ball({x, y, 0}, 0));
    };
    const Values swung = {1, 2, PI / 4, PI / 4, 0, 0, 0, 0}, bent = {PI / 2, PI / 2, 0, 0};
    EXPECT_NEAR(gapTo("quad2dpole_v0", swung, 0, 2, 3), std::sqrt(2) - 0.25, 1e-12);
    EXPECT_NEAR(gapTo("quad2dpole_v0", swung, 1, 3, 2), 1, 1e-12);
    EXPECT_NEAR(gapTo("acrobot_v0", bent, 0, 0.5, -1), 0.95, 1e-12);
    EXPECT_NEAR(gapTo("acrobot_v0", bent, 1, 1, 3), 2, 1e-12);
}

TEST(Acrobot, StandsAtTheOriginWhereverTheWorkspaceIs)
{
    Scene scene = sceneOf("acrobot_v0");
    scene.min = {20, 20, 0};
    scene.max = {30, 30, 0};
    scene.rules.bodyInBounds = true;
    scene.obstacles = {Shape::ball({1.9, 0, 0}, 0.05), Shape::ball({25, 25, 0}, 1)};
    Rig rig(scene);
    EXPECT_TRUE(rig->pose->position.empty());
    EXPECT_EQ(rig->position(Values{1, 2, 3, 4}.data()), Point::Zero());
    EXPECT_FALSE(rig->brake);
    EXPECT_FALSE(rig->atRest);
    EXPECT_TRUE(rig.isValid({PI / 2, 0.5, 0, 0}));
    EXPECT_FALSE(rig.isValid({PI / 2, 0, 0, 0}));

    Robot rigid = static_cast<const Robot &>(makeTeam(scene)[0]);
    rigid.body = Body::disc(1);
    EXPECT_THAT(errorOf([&] { Team().add(rigid); }), HasSubstr("1 to 3 coordinates of position"));
}

TEST(Acrobot, MeetsAPinBetweenStepsUnlessContactIsSampled)
{
    Scene scene = sceneOf("acrobot_v0");
    scene.obstacles = {Shape::ball({0, -1.95, 0}, 0.001)};
    const Values before = {-0.04, 0, 8, 0};
    scene.robots[0].model.state[2].high = scene.robots[0].model.state[3].high = 10;
    EXPECT_EQ(Rig(scene).faultOf(before, {0}), "hits obstacle 0");
    scene.rules.continuous = false;
    EXPECT_TRUE(Rig(scene).isStepValid(before, {0}));
}

TEST(Acrobot, IsInTheWayOfARotor)
{
    Scene scene = sceneOf("acrobot_v0");
    scene.robots.push_back({RobotModel::named("quad2d_v0"), {-1, -1.5, 0, 1, 0, 0}, {0, -1.5, 0, 1, 0, 0}});
    const Plan plan{{rollOut(scene, {{0}}, 0), rollOut(scene, std::vector<Values>(100, {1, 1}), 1)}};
    EXPECT_EQ(verdictOn(scene, plan), "robot 1 at 0.66 s: comes too close to robot 0");
}
}  // namespace
}  // namespace kite::test
