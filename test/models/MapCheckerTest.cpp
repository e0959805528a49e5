#include "support/Scratch.h"
#include "team/Robots.h"

#include <kite/planners/TeamSetup.h>
#include <kite/team/MapChecker.h>

namespace kite::test
{
namespace
{
/// A wall of 2 cm cells along x = 5, with a door from y = 7 to 8.
OccupancyMapPtr wallWithDoor()
{
    std::vector<std::int8_t> cells(std::size_t{500} * 500);
    for (std::size_t y = 0; y < 500; ++y)
        cells[y * 500 + 250] = y >= 350 && y < 400 ? 0 : 100;
    return std::make_shared<OccupancyMap>(MapInfo{500, 500, 0.02, {0, 0}}, cells);
}

class Near : public ob::GoalRegion
{
public:
    Near(const ob::SpaceInformationPtr &si, double x, double y) : GoalRegion(si), x_(x), y_(y) { setThreshold(0.4); }

    double distanceGoal(const ob::State *state) const override
    {
        const auto &pose = *state->as<ob::SE2StateSpace::StateType>();
        return std::hypot(pose.getX() - x_, pose.getY() - y_);
    }

private:
    double x_, y_;
};

Robot roverWith(const Body &body)
{
    const oc::SpaceInformationPtr si = rover();
    return {si, std::vector<double>{2, 2, 0}, std::make_shared<Near>(si, 8, 2), body};
}

TEST(MapChecker, JudgesStatesAndTheStepsBetweenThem)
{
    const Robot robot = roverWith(Body::footprint({{0, -0.01}, {0.02, 0}, {0, 0.01}}));
    const MapChecker checker(robot, wallWithDoor()), sampled(robot, wallWithDoor(), {false, 0}),
        wary(robot, wallWithDoor(), {true, 0.1});
    ob::ScopedState<> from(robot.si), to(robot.si);
    const OwnedControl control = newControl(*robot.si);
    ControlLayout(*robot.si->getControlSpace()).write(std::array{1.0, 0.0}.data(), control.get());
    from = {4.95, 2.01, 0};
    to = {5.05, 2.01, 0};
    EXPECT_TRUE(checker.isValid(from.get()) && checker.isValid(to.get()));
    EXPECT_FALSE(checker.isStepValid(from.get(), control.get(), to.get()));
    EXPECT_THAT(checker.describeFault(from.get(), control.get(), to.get()),
                testing::StartsWith("hits an occupied cell of the map at [5.01, 2.01]"));
    EXPECT_TRUE(sampled.isStepValid(from.get(), control.get(), to.get()));
    EXPECT_FALSE(wary.isValid(from.get()));
    EXPECT_TRUE(wary.isBlocked({4.95, 2, 0}, 0.04));
    EXPECT_FALSE(wary.isBlocked({4.95, 2, 0}, 0.06) || sampled.isBlocked({5.01, 2, 0}, 0));
    to = {10.1, 2, 0};
    EXPECT_FALSE(checker.isValid(to.get()));
    EXPECT_THAT([&] { MapChecker(robot, nullptr); }, refuses("needs a map"));
}

TEST(MapChecker, LeadsAUsersRobotThroughTheDoorAndLeaksNothing)
{
    std::weak_ptr<oc::SpaceInformation> system;
    {
        const Robot robot = roverWith(Body::footprint({{-0.2, -0.2}, {0.4, -0.2}, {0.1, 0}, {0.4, 0.2}, {-0.2, 0.2}}));
        robot.si->setStateValidityChecker(std::make_shared<MapChecker>(robot, wallWithDoor()));
        system = robot.si;
        Team team;
        team.add(robot);
        TeamSetup setup(team);
        unsigned polls = 0;
        ASSERT_EQ(setup.solve(ob::PlannerTerminationCondition([&] { return ++polls > 200'000; })),
                  ob::PlannerStatus::EXACT_SOLUTION);
        const Plan plan = setup.getPlan();
        EXPECT_FALSE(validate(team, plan));
        const Track &track = *plan.tracks[0];
        for (unsigned step = 0; step < track.steps(); ++step)
            if ((track.position(step).x() < 5) != (track.position(step + 1).x() < 5))
            {
                EXPECT_NEAR(track.position(step).y(), 7.5, 0.5);
            }
    }
    EXPECT_TRUE(system.expired());
}
}  // namespace
}  // namespace kite::test
