// Multiple shooting and its parts, against answers that are known.
#include "extend/Systems.h"
#include "repair/MultipleShooting.h"

#include <Eigen/Cholesky>
#include <gtest/gtest.h>

namespace kite::test
{
namespace
{
TEST(Riccati, AgreesWithADenseSolution)
{
    constexpr Eigen::Index STAGES = 5, STATES = 3, CONTROLS = 2, CHOSEN = CONTROLS + STATES, SIZE = STATES + 1 + CHOSEN;
    Random random(1);
    const auto draw = [&random] { return random.uniform(-1, 1); };
    Riccati riccati;
    riccati.reset(STAGES, STATES, CONTROLS);
    // The parameter comes first, and then what each stage chooses.
    Eigen::MatrixXd hessian = Eigen::MatrixXd::Zero(1 + STAGES * CHOSEN, 1 + STAGES * CHOSEN);
    Eigen::VectorXd gradient = Eigen::VectorXd::Zero(hessian.rows());
    for (Eigen::Index stage = 0; stage < STAGES; ++stage)
    {
        const Eigen::MatrixXd root = Eigen::MatrixXd::NullaryExpr(SIZE, SIZE, draw);
        riccati[stage] = {root * root.transpose(), Eigen::VectorXd::NullaryExpr(SIZE, draw)};
        Eigen::MatrixXd select = Eigen::MatrixXd::Zero(SIZE, hessian.rows());
        if (stage > 0)
            select.block(0, 1 + stage * CHOSEN - STATES, STATES, STATES).setIdentity();
        select(STATES, 0) = 1;
        select.block(STATES + 1, 1 + stage * CHOSEN, CHOSEN, CHOSEN).setIdentity();
        hessian += select.transpose() * riccati[stage].hessian * select;
        gradient += select.transpose() * riccati[stage].gradient;
    }
    const Eigen::VectorXd dense = hessian.llt().solve(-gradient);
    ASSERT_TRUE(riccati.solve(-INFINITY, INFINITY));
    EXPECT_NEAR(riccati.parameter(), dense[0], 1e-9);
    EXPECT_LT((Eigen::VectorXd::Map(riccati.solution().data(), STAGES * CHOSEN) - dense.tail(STAGES * CHOSEN)).norm(),
              1e-9);
}

TEST(TangentSpace, AddsWhatItSubtractsForAttitudesAndAngles)
{
    for (const System &system : {flyer(), car()})
    {
        const oc::SpaceInformationPtr si = makeSystem(system);
        FlatSystem dynamics(*si);
        const TangentSpace space(dynamics);
        EXPECT_EQ(space.size(), si->getStateDimension());
        Random random(1);
        Values from(dynamics.states().size()), to(from);
        Eigen::VectorXd change(space.size());
        for (unsigned pair = 0; pair < 100; ++pair)
        {
            drawState(dynamics.states().coordinates(), random, from.data());
            drawState(dynamics.states().coordinates(), random, to.data());
            space.subtract(to.data(), from.data(), change.data());
            space.add(from.data(), change.data());
            const OwnedState reached{si->cloneState(dynamics.asState(from.data())), {si.get()}};
            ASSERT_LT(si->distance(reached.get(), dynamics.asState(to.data())), 1e-6) << system.name;
        }
    }
}

/// A system whose coordinates are plain, with steps of 0.1 s.
struct Repairing
{
    Repairing(const Ranges &states, const Ranges &controls, const System::Rate &rate, std::vector<unsigned> position)
      : position(std::move(position)), si(makeSystem({"", inputs(reals(states), controls), rate, {0, 1}}))
    {
    }

    /// Nothing if it fails. Every step of a result is what the propagator gives, within bounds and free.
    std::optional<Sketch> repair(const Values &start, const Values &target, MultipleShooting::Problem problem)
    {
        MultipleShooting optimizer(*si);
        const auto isFreeAt = [this](const double *state, unsigned) { return isFree(state); };
        problem.isFixed.assign(start.size(), 1);
        const Sketch first{Eigen::VectorXd::Map(start.data(), static_cast<Eigen::Index>(start.size())), {}};
        const SketchGoal goal{target.data(), problem.isFixed, position, {}, problem.leastSteps};
        optimizer.begin(continued(first, goal, {isFreeAt}, optimizer.space(), 0, random), problem);
        auto status = MultipleShooting::Status::Working;
        while (status == MultipleShooting::Status::Working)
            status = optimizer.advance({isFreeAt});
        if (status == MultipleShooting::Status::Failed)
            return std::nullopt;

        const Sketch &result = optimizer.result();
        FlatSystem dynamics(*si);
        Values state = start;
        for (const auto &control : result.controls.colwise())
        {
            for (unsigned i = 0; i < control.size(); ++i)
                EXPECT_TRUE(control[i] >= dynamics.controls()[i].low && control[i] <= dynamics.controls()[i].high);
            dynamics.step(state.data(), control.data(), state.data());
            EXPECT_TRUE(isFree(state.data()) && si->satisfiesBounds(dynamics.asState(state.data())));
        }
        for (std::size_t i = 0; i < state.size(); ++i)
            EXPECT_NEAR(state[i], target[i], 1e-6) << "coordinate " << i;
        return result;
    }

    std::vector<unsigned> position;
    oc::SpaceInformationPtr si;
    std::function<bool(const double *)> isFree = [](const double *) { return true; };
    Random random{1};
};

/// Up to 2 m/s and 1 m/s^2 along each axis.
Repairing pointMass()
{
    return {{{0, SIDE}, {0, SIDE}, {-2, 2}, {-2, 2}},
            {{-1, 1}, {-1, 1}},
            [](const Flat &x, const Flat &u) {
                return Flat{x[2], x[3], u[0], u[1]};
            },
            {0, 1}};
}

TEST(MultipleShooting, ComesNearTheLeastTime)
{
    // 2 s to speed up, 3 s at the limit, and 2 s to brake.
    const std::optional<Sketch> tight = pointMass().repair({1, 1, 0, 0}, {11, 4, 0, 0}, {{}, 0, ~0U, 35, 1e-3});
    const std::optional<Sketch> rough = pointMass().repair({1, 1, 0, 0}, {11, 4, 0, 0}, {{}, 0, ~0U, 16});
    ASSERT_TRUE(tight && rough);
    EXPECT_GE(tight->steps(), 70U);
    EXPECT_LE(tight->steps(), 72U);
    EXPECT_LE(rough->steps(), 77U);
}

TEST(MultipleShooting, KeepsToTheRangeOfDurations)
{
    EXPECT_EQ(pointMass().repair({1, 1, 0, 0}, {11, 4, 0, 0}, {{}, 120, ~0U, 16}).value().steps(), 120U);
    EXPECT_FALSE(pointMass().repair({1, 1, 0, 0}, {11, 4, 0, 0}, {{}, 0, 69, 16}));
}

TEST(MultipleShooting, HoldsEachControlForTheLeastDuration)
{
    Repairing mass = pointMass();
    mass.si->setMinMaxControlDuration(4, 10);
    const Sketch result = mass.repair({1, 1, 0, 0}, {11, 4, 0, 0}, {{}, 0, ~0U, 16}).value();
    for (unsigned step = 0; step < result.steps(); ++step)
        EXPECT_EQ(result.controls.col(step), result.controls.col(step / 4 * 4)) << step;
}

TEST(MultipleShooting, LeavesACornerThatTheSketchCuts)
{
    for (const double depth : {0.2, 1.0, 3.0})
    {
        Repairing mass = pointMass();
        mass.isFree = [depth](const double *x) { return x[0] < 6 - depth / 2 || x[1] > 6 + depth / 2; };
        EXPECT_TRUE(mass.repair({1, 1, 0, 0}, {11, 11, 0, 0}, {{}, 0, ~0U, 16})) << depth << " m deep";
    }
}

TEST(MultipleShooting, GoesRoundADiscThatTheSketchCrosses)
{
    for (unsigned seed = 1; seed <= 10; ++seed)
    {
        SCOPED_TRACE(text("seed ", seed));
        Repairing mass = pointMass();
        mass.random = Random(seed);
        const double y = 6 + mass.random.uniform(0.2, 0.8);
        mass.isFree = [y](const double *x) { return std::hypot(x[0] - 6, x[1] - y) > 1.5; };
        EXPECT_LE(mass.repair({1, 6, 0, 0}, {11, 6, 0, 0}, {{}, 0, ~0U, 16}).value().steps(), 80U);
    }
}

TEST(MultipleShooting, BalancesForLongerThanRoundingWouldAllow)
{
    // An error in the second coordinate grows by e^3 a second, and so by 1e26 in all.
    Repairing pole({{0, SIDE}, {-1, 1}, {-3, 3}}, {{-1, 1}, {-5, 5}},
                   [](const Flat &x, const Flat &u) {
                       return Flat{u[0], x[2], 9 * x[1] + u[1] + u[0]};
                   },
                   {0});
    EXPECT_EQ(pole.repair({1, 0.2, 0}, {11, 0, 0}, {{}, 200, ~0U, 60}).value().steps(), 200U);
}
}  // namespace
}  // namespace kite::test
