// What a team finds out about a robot by probing it.
#include "team/Robots.h"

#include <ompl/base/spaces/TimeStateSpace.h>

#include <gmock/gmock.h>

namespace kite::test
{
namespace
{
using Values = std::vector<double>;
using Advance = std::function<void(Values &x, const double *u, double h)>;

ob::StateSpacePtr box(const Values &low, const Values &high)
{
    auto space = std::make_shared<ob::RealVectorStateSpace>(low.size());
    space->setBounds(boundsOf(low, high));
    return space;
}

ob::StateSpacePtr se2(double corner = 0, double side = 10)
{
    auto space = std::make_shared<ob::SE2StateSpace>();
    space->setBounds(boundsOf({corner, corner}, {corner + side, corner + side}));
    return space;
}

ob::StateSpacePtr so2()
{
    return std::make_shared<ob::SO2StateSpace>();
}

oc::SpaceInformationPtr systemOf(const std::vector<ob::StateSpacePtr> &parts, const Advance &step)
{
    const auto space = std::make_shared<ob::CompoundStateSpace>(parts, Values(parts.size(), 1));
    auto si = systemOn(space, 1, 0, {});
    si->setStatePropagator(
        [layout = StateLayout(*space), step](const ob::State *from, const oc::Control *u, double h, ob::State *to)
        {
            Values x = layout.values(from);
            step(x, valuesOf(u), h);
            for (unsigned i = 0; i < layout.size(); ++i)
                x[i] = layout[i].kind == Coordinate::Kind::Angle ? wrapAngle(x[i]) : x[i];
            layout.write(x.data(), to);
        });
    return si;
}

/// Moves the position at `x`, and the next coordinate, along an angle.
void roll(Values &state, unsigned x, double angle, double way)
{
    state[x] += way * std::cos(angle);
    state[x + 1] += way * std::sin(angle);
}

void unicycle(Values &x, const double *u, double h)
{
    roll(x, 0, x[2], h * u[0]);
    x[2] += h * u[1];
}

/// "0 1 | 2" for a position and heading, or "asks".
std::string poseOf(const std::vector<ob::StateSpacePtr> &parts, const Advance &step,
                   const Body &body = Body::box(1, 0.5))
try
{
    const auto si = systemOf(parts, step);
    Team team;
    team.add(roverTrip(si, Values(StateLayout(*si->getStateSpace()).size()), 5, 5, body));
    std::string words;
    for (const unsigned axis : team[0].pose->position)
        words += text(axis, ' ');
    return text(words, "| ", team[0].pose->heading ? text(*team[0].pose->heading) : "none");
}
catch (const Error &error)
{
    return std::string(error.what()).find("set Robot::pose") == std::string::npos ? error.what() : "asks";
}

TEST(Probing, AClockOrABatteryIsNoPosition)
{
    const auto clock = [] { return std::make_shared<ob::TimeStateSpace>(); };
    const Advance timed = [](Values &x, const double *u, double h) { unicycle(x, u, h), x[3] += h; };
    EXPECT_EQ(poseOf({se2(), clock()}, timed), "0 1 | 2");
    EXPECT_EQ(poseOf({se2(), clock()}, timed, Body::disc(0)), "0 1 | 2");
    EXPECT_EQ(poseOf({box({0, 0}, {10, 10}), clock()},
                     [](Values &x, const double *u, double h) {
                         x = {x[0] + h * u[0], x[1] + h * u[1], x[2] + h};
                     }),
              "0 1 | none");

    const Advance draining = [](Values &x, const double *u, double h)
    { roll(x, 1, x[3], h * u[0]), x[3] += h * u[1], x[0] -= h * std::abs(u[0]); };
    EXPECT_EQ(poseOf({box({0}, {100}), se2()}, draining), "1 2 | 3");
    const Advance drifting = [&](Values &x, const double *u, double h) { draining(x, u, h), x[1] += h * 0.02 * x[2]; };
    EXPECT_EQ(poseOf({box({0}, {100}), se2()}, drifting), "1 2 | 3");
    EXPECT_EQ(poseOf({box({0, 0, 0}, {100, 10, 10}), so2()}, drifting), "asks");
}

TEST(Probing, AsksWhatMayBeAHeight)
{
    const auto rising = [](double least)
    {
        return [least](Values &x, const double *u, double h)
        { roll(x, 0, x[3], h), x[3] += h * u[0], x[2] += h * (least + u[1]); };
    };
    EXPECT_EQ(poseOf({box({0, 0, 0}, {10, 10, 10}), so2()}, rising(0)), "asks");
    EXPECT_EQ(poseOf({box({0, 0, 0}, {10, 10, 10}), so2()}, rising(-2)), "asks") << "a glider";
    EXPECT_EQ(poseOf({box({0, 0, 0}, {10, 10, 10}), so2()}, rising(0), Body::disc(0)), "0 1 2 | 3");
}

TEST(Probing, ASteeringAngleIsNoHeading)
{
    const auto steered = [](double current)
    {
        return [current](Values &x, const double *u, double h) {
            roll(x, 1, x[3], h * u[0]), x[3] += h * u[0] * std::sin(x[0]), x[0] += h * u[1], x[1] += h * current * x[2];
        };
    };
    for (const double current : {0.0, 0.05})
        EXPECT_EQ(poseOf({so2(), se2()}, steered(current)), "1 2 | 3");
    EXPECT_EQ(poseOf({so2(), box({0, 0}, {10, 10}), so2()}, steered(0)), "1 2 | 3");
    EXPECT_EQ(poseOf({so2(), box({0, 0}, {10, 10}), so2()}, steered(0.05)), "asks");
    // It rolls the way that its wheels point, whichever way its body does.
    const Advance crab = [](Values &x, const double *u, double h)
    { roll(x, 0, x[3], h), x[2] += h * u[0], x[3] += h * u[1]; };
    EXPECT_EQ(poseOf({se2(), so2()}, crab), "0 1 | 2");
    EXPECT_EQ(poseOf({box({0, 0}, {10, 10}), so2(), so2()}, crab), "asks");
}

TEST(Probing, FindsTheSameSymmetryFarFromTheOrigin)
{
    const auto symmetryOf = [](double corner, double side, const Advance &step)
    { return findSymmetry(*systemOf({se2(corner, side)}, step)).describe(); };
    const std::string whole = "translation along coordinates 0 1; rotation of (0, 1) with heading 2";
    for (const double corner : {0.0, 5e6, -2e7})
    {
        EXPECT_EQ(symmetryOf(corner, 10, unicycle), whole);
        EXPECT_EQ(symmetryOf(corner, 5e6, unicycle), whole);
        EXPECT_EQ(symmetryOf(corner, 10,
                             [&](Values &x, const double *u, double h)
                             { unicycle(x, u, h), x[0] += h * 0.002 * (x[1] - corner); }),
                  "translation along coordinates 0");
    }
    EXPECT_EQ(symmetryOf(1000, 10,
                         [](Values &x, const double *u, double h) {
                             unicycle(x, u, h), x = {static_cast<float>(x[0]), static_cast<float>(x[1]), x[2]};
                         }),
              whole);
}

TEST(Probing, FollowsAChangeOfLimits)
{
    double gear = 1;
    const auto si = systemOf({se2()}, [&gear](Values &x, const double *u, double h) { unicycle(x, u, gear * h); });
    Team team;
    team.add(roverTrip(si, {1, 1, 0}, 5, 5));
    EXPECT_EQ(team.refreshed().member(0), team.member(0));
    si->getControlSpace()->as<oc::RealVectorControlSpace>()->setBounds(boundsOf({-3, -3}, {3, 3}));
    team.add(roverTrip(si, {3, 1, 0}, 5, 5));
    EXPECT_NEAR(team[1].stride, 0.3, 1e-9);
    EXPECT_NEAR(team.refreshed()[0].stride, 0.3, 1e-9);
    gear = 2;
    EXPECT_NEAR(team.refreshed()[1].stride, 0.6, 1e-9);
}
}  // namespace
}  // namespace kite::test
