// The parts beneath landing and smoothing.
#include "guidance/Passage.h"
#include "refine/TrajectoryOptimizer.h"
#include "team/Robots.h"

#include <gtest/gtest.h>

#include <Eigen/LU>

namespace kite::test
{
namespace
{
using Eigen::MatrixXd;
using Eigen::VectorXd;

/// The least of x'Hx / 2 + g'x where rows * x >= least, by trying each set of rows as equalities.
VectorXd solveByEnumeration(const MatrixXd &h, const VectorXd &g, const MatrixXd &rows, const VectorXd &least)
{
    VectorXd best;
    double lowest = INFINITY;
    for (unsigned set = 0; set < 1U << rows.rows(); ++set)
    {
        std::vector<int> active;
        for (int row = 0; row < rows.rows(); ++row)
            if ((set >> row & 1) != 0)
                active.push_back(row);
        const Eigen::Index size = g.size(), count = static_cast<Eigen::Index>(active.size());
        if (count > size)
            continue;
        MatrixXd system = MatrixXd::Zero(size + count, size + count);
        VectorXd side(size + count);
        system.topLeftCorner(size, size) = h;
        side.head(size) = -g;
        for (Eigen::Index i = 0; i < count; ++i)
        {
            system.row(size + i).head(size) = rows.row(active[i]);
            system.col(size + i).head(size) = rows.row(active[i]).transpose();
            side[size + i] = least[active[i]];
        }
        const VectorXd x = system.fullPivLu().solve(side).head(size);
        if (const double cost = x.dot(h * x) / 2 + g.dot(x); cost < lowest && (rows * x - least).minCoeff() > -1e-9)
            std::tie(lowest, best) = std::tie(cost, x);
    }
    return best;
}

TEST(QuadraticProgram, AgreesWithTryingEachActiveSet)
{
    constexpr int SIZE = 3, INEQUALITIES = 4;
    QuadraticProgram program;
    for (unsigned seed = 1; seed <= 40; ++seed)
    {
        Random random(seed);
        const auto draw = [&random] {
            return VectorXd(Eigen::Vector3d{random.uniform(-1, 1), random.uniform(-1, 1), random.uniform(-1, 1)});
        };
        program.reset(SIZE);
        program.hessian.diagonal().setConstant(0.01);
        for (int square = 0; square < SIZE; ++square)
            program.addSquare(draw(), random.uniform(-9, 9), 1);
        program.low.setConstant(-1);
        program.high.setConstant(1);
        MatrixXd rows(2 * SIZE + INEQUALITIES, SIZE);
        VectorXd least = VectorXd::Constant(rows.rows(), -1);
        rows.topRows(SIZE).setIdentity();
        rows.middleRows(SIZE, SIZE) = -rows.topRows(SIZE);
        for (int row = 2 * SIZE; row < rows.rows(); ++row)
        {
            const VectorXd normal = draw();
            rows.row(row) = normal.transpose();
            program.addInequality(normal, least[row] = random.uniform(-0.5, 0));
        }
        const VectorXd expected =
            solveByEnumeration(program.hessian.selfadjointView<Eigen::Lower>(), program.gradient, rows, least);
        ASSERT_TRUE(program.solve()) << "seed " << seed;
        EXPECT_LT((program.x - expected).norm(), 1e-7) << "seed " << seed;
    }
}

TEST(QuadraticProgram, KeepsItsBoundsWhereAnInequalityCannotBeMet)
{
    QuadraticProgram program;
    program.reset(1);
    program.hessian(0, 0) = 1;
    program.low[0] = -1;
    program.high[0] = 1;
    program.addInequality(VectorXd::Ones(1), 5);
    ASSERT_TRUE(program.solve());
    EXPECT_LE(std::abs(program.x[0]), 1);
    program.hessian(0, 0) = -1;
    EXPECT_FALSE(program.solve());
}

Team alone(const IsFree &isFree = {}, Body body = Body::disc(0.3))
{
    Team team;
    team.add(roverTrip(rover(isFree), {1, 5, 0}, 9, 5, std::move(body)));
    return team;
}

Schedule scheduleOf(const Member &robot, const std::vector<std::array<double, 3>> &motions)
{
    Schedule schedule(robot);
    for (const auto &motion : motions)
        schedule.addMotion(motion.data(), motion[2]);
    return schedule;
}

TEST(Schedule, RoundsToWholeStepsOfTheLeastDuration)
{
    const Team team = alone();
    team[0].si->setMinControlDuration(3);
    Schedule schedule = scheduleOf(team[0], {{1, 0, 7.4}, {1, 1, 1.2}, {1, -1, 5.5}, {0, 0, 3.3}});
    schedule.round(19);
    EXPECT_EQ(schedule.total(), 19);
    for (std::size_t motion = 0; motion < schedule.size(); ++motion)
    {
        const double steps = schedule.steps(motion);
        EXPECT_TRUE(steps == std::floor(steps) && (steps == 0 || steps >= 3)) << steps;
    }
}

TEST(Schedule, MergesTheMotionsThatDifferLeast)
{
    const Team team = alone();
    Schedule schedule = scheduleOf(team[0], {{1, 1, 4}, {1, 0, 6}, {1, 0.1, 4}, {1, -1, 4}});
    schedule.resample(1, 3);
    ASSERT_EQ(schedule.size(), 3U);
    EXPECT_EQ(schedule.steps(1), 10);
    EXPECT_NEAR(schedule.control(1)[1], 0.04, 1e-9);
}

TEST(Shooting, PredictsWhatAChangeDoesToTheEnd)
{
    const Team team = alone();
    const Schedule schedule = scheduleOf(team[0], {{0.8, 0.3, 9.5}, {0.5, -0.6, 12.5}, {0.9, 0.1, 7.5}});
    Shooting shooting(team[0]), other(team[0]);
    ASSERT_TRUE(shooting.simulate(team[0].start.data(), schedule));
    shooting.linearize(true);
    constexpr double CHANGE = 1e-4;
    for (unsigned variable = 0; variable < 9; ++variable)
    {
        Schedule changed = schedule;
        (variable % 3 == 2 ? changed.steps(variable / 3) : changed.control(variable / 3)[variable % 3]) += CHANGE;
        other.simulate(team[0].start.data(), changed);
        for (unsigned i = 0; i < 3; ++i)
            EXPECT_NEAR((other.startOf(3)[i] - shooting.startOf(3)[i]) / CHANGE,
                        shooting.derivativeOfStart(3)(variable, i), 1e-3)
                << "variable " << variable << ", coordinate " << i;
    }
}

TEST(TrajectoryOptimizer, JoinsTwoStatesSoonerAndRoundAnObstacle)
{
    // The straight line clips the pillar.
    const IsFree isFree = [](double x, double y) { return std::hypot(x - 3, y - 4.3) > 0.8; };
    const Team team = alone(isFree);
    const Timeline nobody(team);
    const std::vector<double> target{5, 5, 0};
    const std::vector<char> isFixed(3, 1);
    Schedule schedule = scheduleOf(
        team[0], {{0.7, 0.5, 8}, {0.7, 0.5, 7}, {0.7, -0.5, 15}, {0.7, -0.5, 15}, {0.7, 0.5, 8}, {0.7, 0.5, 7}});
    ASSERT_TRUE(TrajectoryOptimizer(team[0], nobody)
                    .solve({team[0].start.data(), 0, target.data(), isFixed, 0, 60, 14}, schedule));
    EXPECT_LE(schedule.total(), 44);

    std::vector<std::array<double, 2>> controls;
    for (std::size_t motion = 0; motion < schedule.size(); ++motion)
        controls.insert(controls.end(), static_cast<std::size_t>(schedule.steps(motion)),
                        {schedule.control(motion)[0], schedule.control(motion)[1]});
    const TrackPtr track = drive(team.member(0), controls);
    for (unsigned step = 0; step <= track->steps(); ++step)
        EXPECT_TRUE(isFree(track->state(step)[0], track->state(step)[1])) << step;
    for (unsigned i = 0; i < 3; ++i)
        EXPECT_NEAR(track->state(track->steps())[i], target[i], 1e-6);
}

TEST(Passage, IsFoundInASlitButNotAtAWallOrItsEnd)
{
    const auto count = [](unsigned seed, const IsFree &isFree)
    {
        const Team team = alone(isFree);
        const std::vector<double> state{3.5, 5.1, 0.05};
        Random random(seed);
        unsigned found = 0;
        for (int tries = 0; tries < 50; ++tries)
            if (const std::optional<Passage> passage = findPassage(team[0], state.data(), 3, random))
            {
                ++found;
                const Point inside =
                    passage->entry + (5.2 - passage->entry.x()) * Point(1, std::tan(passage->heading), 0);
                EXPECT_TRUE(isFree(inside.x(), inside.y()));
                EXPECT_GT(passage->exit.x(), 5.4);
            }
        return found;
    };
    const auto isInWall = [](double x) { return x > 4.6 && x < 5.4; };
    for (unsigned seed = 1; seed <= 10; ++seed)
    {
        SCOPED_TRACE(text("seed ", seed));
        EXPECT_GE(count(seed, [&](double x, double y) { return !isInWall(x) || std::abs(y - 5.08) < 0.015; }), 5U);
        EXPECT_EQ(count(seed, [&](double x, double) { return !isInWall(x); }), 0U);
        EXPECT_EQ(count(seed, [&](double x, double y) { return !isInWall(x) || y < 5.1; }), 0U);
    }
}
}  // namespace
}  // namespace kite::test
