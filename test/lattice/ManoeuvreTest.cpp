// Steering and the bundle of manoeuvres, for robots as a user would write them.
#include "lattice/ManoeuvreBundle.h"
#include "team/Robots.h"

#include <gtest/gtest.h>

namespace kite::test
{
namespace
{
/// A rover whose second control is the curvature, so that it turns no tighter than a radius of 1 m.
oc::SpaceInformationPtr car()
{
    auto si = rover();
    si->setStatePropagator(
        [](const ob::State *from, const oc::Control *control, double time, ob::State *to)
        {
            const auto &pose = *from->as<ob::SE2StateSpace::StateType>();
            const double way = valuesOf(control)[0] * time, turn = way * valuesOf(control)[1], yaw = pose.getYaw();
            auto &result = *to->as<ob::SE2StateSpace::StateType>();
            result.setXY(pose.getX() + way * std::cos(yaw + turn / 2), pose.getY() + way * std::sin(yaw + turn / 2));
            result.setYaw(wrapAngle(yaw + turn));
        });
    return si;
}

/// One kind of robot, by its name, and a turned grid with lanes of 1.2 m.
class Manoeuvres : public testing::TestWithParam<std::string>
{
protected:
    Manoeuvres()
    {
        team.add(GetParam() == "puck"
                     ? puckTrip(puck(), 5, 5, 8, 8)
                     : roverTrip(GetParam() == "car" ? car() : rover(), {5, 5, 0}, 8, 8, Body::box(0.6, 0.4)));
        vehicle = Vehicle::of(team.member(0), {{5, 5, 0}}).value();
        grid.origin = {5, 5, 0};
        grid.pitch = {1.2, 1.2, 1};
        grid.turnTo(0.4);
    }

    /// With nothing of the lattice. No control may leave its bounds, and no step may be invalid.
    TrackPtr replay(const State &start, const Schedule &schedule) const
    {
        std::vector<std::array<double, 2>> controls;
        for (std::size_t motion = 0; motion < schedule.size(); ++motion)
        {
            const double *control = schedule.control(motion);
            EXPECT_EQ(schedule.steps(motion), std::round(schedule.steps(motion)));
            EXPECT_LE(std::max(std::abs(control[0]), std::abs(control[1])), (*team[0].controls)[0].high);
            controls.insert(controls.end(), std::lround(schedule.steps(motion)), {control[0], control[1]});
        }
        Team from = team;
        from.setStart(0, start);
        TrackPtr track = drive(from.member(0), controls);
        for (unsigned step = 0; step <= track->steps() && GetParam() == "puck"; ++step)
            EXPECT_LE(std::max(std::abs(track->state(step)[0]), std::abs(track->state(step)[1])), 1 + 1e-9);
        return track;
    }

    static double missOf(const Track &track, const State &target)
    {
        double most = 0;
        for (unsigned i = 0; i < target.size(); ++i)
        {
            const double off = track.state(track.steps())[i] - target[i];
            most = std::max(most, std::abs(i == track.robot()->pose->heading ? wrapAngle(off) : off));
        }
        return most;
    }

    Team team;
    Vehicle vehicle;
    Grid grid;
    MemoryBudget memory;
    StopCondition stop{memory};
};

TEST_P(Manoeuvres, SteeringConnectsStatesOfRest)
{
    Steering steering(vehicle, grid);
    for (unsigned seed = 1; seed <= 20; ++seed)
    {
        SCOPED_TRACE(text("seed ", seed));
        Random random(seed);
        const double heading = random.uniform(-PI, PI), bend = random.uniform(-0.4, 0.4);
        const Point way = random.uniform(2, 3) * Point(std::cos(heading + bend), std::sin(heading + bend), 0);
        const Steering::Problem problem{vehicle.restAt(grid.origin, heading),
                                        vehicle.restAt(grid.origin + way, heading + random.uniform(0, 2) * bend),
                                        {{Point::Constant(-4), Point::Constant(4)}}};
        const auto found = steering.connect(problem, steering.draw(vehicle.hold, 0.1, Steering::MOTIONS, 30, random));
        ASSERT_TRUE(found);
        EXPECT_EQ(found->excess, 0);
        EXPECT_LT(missOf(*replay(problem.from, found->schedule), problem.to), 1e-5);
        // Top speed is 0.1 m a step.
        EXPECT_LT(found->schedule.total(), 15 * way.norm() + 5);
    }
}

TEST_P(Manoeuvres, EachOfABundleEndsOnAStateOfTheLattice)
{
    ManoeuvreBundle bundle(vehicle, grid, 0);
    ASSERT_TRUE(bundle.build(stop));
    for (std::size_t number = 0; number < bundle.size(); ++number)
    {
        SCOPED_TRACE(text("manoeuvre ", number));
        const Manoeuvre &manoeuvre = bundle[number];
        State target = bundle.modes()[manoeuvre.to].state;
        vehicle.move(target.data(), grid.way(manoeuvre.shift));
        const TrackPtr track = replay(bundle.modes()[manoeuvre.from].state, manoeuvre.schedule);
        EXPECT_EQ(manoeuvre.target, target);
        EXPECT_EQ(manoeuvre.steps, static_cast<int>(track->steps()));
        EXPECT_LT(missOf(*track, target), 1e-5);
    }
}

TEST_P(Manoeuvres, LeadFromEachModeToEveryOther)
{
    ManoeuvreBundle bundle(vehicle, grid, 0);
    ASSERT_TRUE(bundle.build(stop));
    // Eight headings; or rest, and cruising in eight directions.
    ASSERT_EQ(bundle.modes().size(), GetParam() == "puck" ? 9U : 8U);
    for (unsigned first = 0; first < bundle.modes().size(); ++first)
    {
        std::vector<unsigned> reached{first};
        for (std::size_t next = 0; next < reached.size(); ++next)
            for (const Manoeuvre *manoeuvre : bundle.modes()[reached[next]].out)
                if (std::count(reached.begin(), reached.end(), manoeuvre->to) == 0)
                    reached.push_back(manoeuvre->to);
        EXPECT_EQ(reached.size(), bundle.modes().size()) << "from mode " << first;
    }
}

TEST_P(Manoeuvres, AreTheSameHoweverOftenTheBuildIsPaused)
{
    ManoeuvreBundle whole(vehicle, grid, 0), paused(vehicle, grid, 0);
    ASSERT_TRUE(whole.build(stop));
    unsigned asked = 0, pauses = 0;
    const ob::PlannerTerminationCondition everyOther([&asked] { return ++asked % 2 == 0; });
    for (stop.reset(everyOther); !paused.build(stop); stop.reset(everyOther))
        ASSERT_LT(++pauses, 1000U);
    EXPECT_GT(pauses, 0U);
    ASSERT_EQ(paused.size(), whole.size());
    for (std::size_t number = 0; number < whole.size(); ++number)
        EXPECT_EQ(paused[number].track->position(5), whole[number].track->position(5)) << number;
}

INSTANTIATE_TEST_SUITE_P(, Manoeuvres, testing::Values("unicycle", "car", "puck"),
                         [](const auto &info) { return info.param; });

using Turns = Manoeuvres;

TEST_P(Turns, OnTheSpotStayInTheirLane)
{
    ManoeuvreBundle bundle(vehicle, grid, 0);
    ASSERT_TRUE(bundle.build(stop));
    for (const Mode &mode : bundle.modes())
    {
        unsigned turns = 0;
        for (const Manoeuvre *manoeuvre : mode.out)
        {
            if (!manoeuvre->shift.isZero())
                continue;
            ++turns;
            const TrackPtr track = replay(mode.state, manoeuvre->schedule);
            double furthest = 0;
            for (unsigned step = 0; step <= track->steps(); ++step)
                for (const Point2 &corner : grid.local(track->part(step, 0)).corners())
                    furthest = std::max(furthest, corner.cwiseAbs().maxCoeff());
            EXPECT_LE(furthest, grid.lane() / 2) << "from mode " << manoeuvre->from << " to " << manoeuvre->to;
        }
        EXPECT_GE(turns, 2U);
    }
}

INSTANTIATE_TEST_SUITE_P(, Turns, testing::Values("unicycle", "car"), [](const auto &info) { return info.param; });
}  // namespace
}  // namespace kite::test
