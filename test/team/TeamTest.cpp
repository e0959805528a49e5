#include "team/Robots.h"

#include <kite/team/TeamSpace.h>

#include <gmock/gmock.h>

namespace kite::test
{
namespace
{
using testing::ElementsAre;
using testing::HasSubstr;
using testing::ThrowsMessage;

TEST(Team, FindsThePoseWhereverItSits)
{
    Team team;
    team.add(roverTrip(rover(), {1, 1, 0}, 5, 5));
    team.add(puckTrip(puck(), 2, 3, 5, 5));
    EXPECT_THAT(team[0].pose->position, ElementsAre(0, 1));
    EXPECT_EQ(team[0].pose->heading, 2U);
    EXPECT_THAT(team[1].pose->position, ElementsAre(2, 3));
    EXPECT_FALSE(team[1].pose->heading);
    EXPECT_GE(team[1].sag, std::hypot(2, 2) * 0.1 * 0.1 / 8) << "probing must not understate the acceleration";
}

TEST(Team, DoesNotGuessAPositionThatCouldHideContacts)
{
    // x, y and a turret's angle all move freely, just as x, y and z would.
    const auto space = std::make_shared<ob::RealVectorStateSpace>(3);
    space->setBounds(0, 10);
    const auto si = systemOn(space, 1, 0, {});
    si->setStatePropagator(
        [](const ob::State *from, const oc::Control *control, double time, ob::State *to)
        {
            for (unsigned i = 0; i < 3; ++i)
                (*to->as<ob::RealVectorStateSpace::StateType>())[i] =
                    (*from->as<ob::RealVectorStateSpace::StateType>())[i] + time * valuesOf(control)[i % 2];
        });
    Robot robot = roverTrip(si, {1, 1, 1}, 5, 5);
    Team team;
    EXPECT_THAT([&] { team.add(robot); }, ThrowsMessage<Error>(HasSubstr("set Robot::pose")));
    robot.pose = Pose{{0, 1}, 2};
    team.add(robot);
    EXPECT_EQ(team[0].position(robot.start.data()), Point(1, 1, 0));
}

TEST(Team, RefusesBadRobotsByNumberAndCause)
{
    Team team;
    team.add(roverTrip(rover(), {1, 1, 0}, 5, 5));
    const auto slow = rover();
    slow->setPropagationStepSize(0.2);
    EXPECT_THAT(
        [&] {
            team.add(roverTrip(slow, {3, 3, 0}, 5, 5));
        },
        ThrowsMessage<Error>(HasSubstr("Robot 1: its step size is 0.2 s, but robot 0 has 0.1 s")));
    EXPECT_THAT([&] { team.add(roverTrip(rover(), {3, 3}, 5, 5)); }, ThrowsMessage<Error>(HasSubstr("start has 2")));
    EXPECT_THAT(
        [&] {
            team.add({rover(), {3, 3, 0}, nullptr, Body::disc(1)});
        },
        ThrowsMessage<Error>(HasSubstr("a goal")));
    EXPECT_THAT([] { Body::disc(-1); }, ThrowsMessage<Error>(HasSubstr("not negative")));
    EXPECT_THAT(
        [&] {
            team.addObstacle({}, {{1, Point::Zero()}, {1, Point::Zero()}});
        },
        ThrowsMessage<Error>(HasSubstr("Waypoint 1")));
    EXPECT_EQ(team.size(), 1U);
}

TEST(Team, RefusesABodyThatIsPlacedBeyondItsReach)
{
    const Body far = Body::placedBy(
        [](const ob::State *, Shape *shapes) {
            shapes[0] = Shape::ball({50, 50, 0}, 1);
        },
        1, 2);
    EXPECT_THAT(
        [&] {
            Team().add(roverTrip(rover(), {1, 1, 0}, 5, 5, far));
        },
        ThrowsMessage<Error>(HasSubstr("reach")));
}

/// Two rovers on parallel lanes, with a pillar beside them.
class Validate : public testing::Test
{
protected:
    Validate()
    {
        const auto si = rover([](double x, double y) { return std::hypot(x - 3, y - 2) > 0.5; });
        team.add(roverTrip(si, {1, 1, 0}, 5, 1));
        team.add(roverTrip(si, {1, 3, 0}, 3, 3));
        plan.tracks = {drive(team.member(0), 40, 1, 0), drive(team.member(1), 20, 1, 0)};
    }

    std::string fault(double tolerance = 1e-6) const
    {
        const auto found = validate(team, plan, tolerance);
        return found ? found->describe() : "none";
    }

    void nudge(unsigned step, double change)
    {
        const Track &track = *plan.tracks[0];
        std::vector<double> states(track.state(0), track.state(track.steps() + 1));
        states[3 * step + 1] += change;
        plan.tracks[0] = std::make_shared<Track>(team.member(0), states,
                                                 std::vector(track.control(0), track.control(track.steps())));
    }

    Team team;
    Plan plan;
};

TEST_F(Validate, TakesASoundPlan)
{
    EXPECT_EQ(fault(), "none");
    EXPECT_DOUBLE_EQ(plan.cost(), 6);
    EXPECT_DOUBLE_EQ(plan.makespan(), 4);
    EXPECT_TRUE(plan.path(0).check());
}

TEST_F(Validate, NamesTheRobotTheTimeAndTheFault)
{
    plan.tracks[0] = drive(team.member(0), 30, 1, 0);
    EXPECT_EQ(fault(), "robot 0 at 3 s: ends outside its goal, at a distance of 1");
    plan.tracks[0] = drive(team.member(0), 20, 2, 0);
    EXPECT_THAT(fault(), HasSubstr("robot 0 at 0.1 s: takes control 0 to 2"));
    plan.tracks[0] = drive(team.member(0), 40, 1, 0.4);
    EXPECT_THAT(fault(), HasSubstr("is in a state that is not valid"));
}

TEST_F(Validate, HoldsStatesToTheTolerance)
{
    nudge(7, 1e-4);
    EXPECT_THAT(fault(), HasSubstr("robot 0 at 0.7 s: breaks its dynamics"));
    EXPECT_EQ(fault(1e-3), "none");
    nudge(3, NAN);
    EXPECT_EQ(fault(), "robot 0 at 0.3 s: has a state that is not finite");
    nudge(0, 1);
    EXPECT_EQ(fault(), "robot 0 at 0 s: begins 1 from its start");
}

TEST_F(Validate, SeesARobotDriveThroughOneThatHasParked)
{
    team.add(roverTrip(team[0].si, {3, 9.05, -PI / 2}, 3, 2.8));
    plan.tracks.push_back(drive(team.member(2), 62, 1, 0));
    EXPECT_EQ(fault(), "robot 2 at 5.5 s: comes too close to robot 1");
}

TEST_F(Validate, SeesAMovingObstacleHitARobotLongAfterItHasArrived)
{
    team.addObstacle(Shape::ball(Point::Zero(), 0.15), {{100, {5, 9, 0}}, {108, {5, 1, 0}}});
    EXPECT_EQ(fault(), "robot 0 at 107.6 s: comes too close to moving obstacle 0");
}

TEST_F(Validate, RefusesAPlanForAnotherTeam)
{
    plan.tracks.pop_back();
    EXPECT_THROW(fault(), Error);
    EXPECT_THROW(validate(team, Plan{}), Error);
}

TEST_F(Validate, TheJointPathReplaysAndAParkedRobotStays)
{
    const auto si = TeamSpaceInformation::create(team);
    si->setup();
    TeamPath path(si, team, plan, true);
    EXPECT_TRUE(path.check());
    EXPECT_DOUBLE_EQ(path.length(), 4);

    // Robot 1 parked at 2 s, and now ignores its control. Robot 0 is asked to park outside its goal, and drives on.
    const OwnedControl control = newControl(*si);
    ControlLayout(*si->getControlSpace()).write(std::vector<double>{1, 0, 1, 0, 1, 0}.data(), control.get());
    const OwnedState end = newState(*si);
    ASSERT_EQ(path.getStateCount(), 5U);
    si->propagate(path.getState(3), control.get(), 2, end.get());
    const std::vector<double> values = StateLayout(*si->getStateSpace()).values(end.get());
    EXPECT_NEAR(values[0], 4.2, 1e-9);
    EXPECT_NEAR(values[3], 3, 1e-9);

    plan.tracks[0] = drive(team.member(0), 30, 1, 0);
    EXPECT_FALSE(TeamPath(si, team, plan, false).check());
}

TEST(TeamSpace, AJointStateIsInvalidWhereBodiesOverlap)
{
    for (const double x : {1.5, 1.7})
    {
        Team team;
        team.add(roverTrip(rover(), {1, 1, 0}, 5, 5));
        team.add(puckTrip(puck(), x, 1, 7, 7));
        const auto si = TeamSpaceInformation::create(team);
        si->setup();
        ob::ProblemDefinition problem(si);
        si->pose(problem);
        EXPECT_EQ(si->isValid(problem.getStartState(0)), x > 1.55);
        EXPECT_TRUE(si->getStateSpace()->hasDefaultProjection());
    }
}
}  // namespace
}  // namespace kite::test
