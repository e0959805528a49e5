// Replanning, with robots as a user would write them.
#include "fleet/RandomCalls.h"
#include "planners/Planning.h"

#include <kite/scene/SceneFile.h>
#include <kite/support/Angle.h>

namespace kite::test
{
namespace
{
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;
using Status = Fleet::Status;

class FleetOfPucks : public testing::Test
{
protected:
    /// Each is at rest at the first two numbers, and bound for the others.
    void begin(const std::vector<std::array<double, 4>> &trips, double timeLimit = INFINITY)
    {
        Team team({true, 0.02, 1});
        for (const auto &[fromX, fromY, x, y] : trips)
            team.add(puckTrip(si_, fromX, fromY, x, y));
        FleetOptions options;
        options.latency = 0.3;
        options.timeLimit = timeLimit;
        fleet_.emplace(team, options);
    }

    ob::GoalPtr spot(double x, double y) const { return std::make_shared<Spot>(si_, 2, x, y); }
    Point at(unsigned robot) const { return {fleet_->state(robot)[2], fleet_->state(robot)[3], 0}; }
    double distance(unsigned robot, double x, double y) const { return (at(robot) - Point(x, y, 0)).norm(); }

    /// No two robots may touch on the way.
    void run(double seconds, const std::function<void()> &check = {})
    {
        for (long left = std::lround(10 * seconds); left > 0; --left)
        {
            const Fleet::Answer answer = fleet_->advanceTo(fleet_->now() + 0.1);
            ASSERT_TRUE(answer) << answer.reason;
            for (const unsigned a : fleet_->robots())
                for (const unsigned b : fleet_->robots())
                    ASSERT_TRUE(a == b || (at(a) - at(b)).norm() > 0.52 - 1e-6) << fleet_->now();
            if (check)
                check();
        }
    }

    /// The corner at 9, 9 is walled in.
    oc::SpaceInformationPtr si_ =
        puck([](double x, double y) { return std::abs(std::hypot(x - 10, y - 10) - 2.5) > 0.4; });
    std::optional<Fleet> fleet_;
};

TEST_F(FleetOfPucks, ANewGoalChangesOnlyItsRobotAndOnlyAfterTheLatency)
{
    begin({{1, 1, 9, 1}, {1, 6, 6, 6}});
    run(3);
    const Fleet::Trajectory before = fleet_->trajectory(0), other = fleet_->trajectory(1);
    const Fleet::Answer answer = fleet_->setGoal(0, spot(8, 3), 2);
    ASSERT_TRUE(answer);
    EXPECT_THAT(answer.changed, ElementsAre(0));
    EXPECT_EQ(fleet_->trajectory(1).track, other.track);
    run(0.3, [&] { EXPECT_EQ(at(0), before.track->position(std::lround(10 * (fleet_->now() - before.start)))); });
    run(2, [&] { EXPECT_GT(std::hypot(fleet_->state(0)[0], fleet_->state(0)[1]), 0.2) << "it need not stop"; });
    unsigned staying = 0;
    run(12, [&] { staying += fleet_->status(0) == Status::Staying ? 1 : 0; });
    EXPECT_EQ(staying, 20U);
    EXPECT_EQ(fleet_->status(0), Status::Idle);
    EXPECT_LE(distance(0, 8, 3), 0.3);
}

TEST_F(FleetOfPucks, ARobotQueuesWhileAnotherStaysAndThatMakesWayOnceIdle)
{
    begin({{5, 5, 5, 5}, {1, 1, 1, 1}});
    run(0.5);
    ASSERT_TRUE(fleet_->reportStay(0, 20));
    ASSERT_TRUE(fleet_->setGoal(1, spot(5, 5)));
    run(19, [&] { EXPECT_EQ(distance(0, 5, 5), 0); });
    EXPECT_EQ(fleet_->status(1), Status::Waiting);
    EXPECT_LT(distance(1, 5, 5), 3);
    run(12);
    EXPECT_LE(distance(1, 5, 5), 0.3);
    EXPECT_EQ(fleet_->status(0), Status::Idle);
}

TEST_F(FleetOfPucks, ACallThatFailsLeavesTheOldPlanAndSaysWhy)
{
    begin({{1, 1, 9, 1}});
    run(2);
    const TrackPtr before = fleet_->trajectory(0).track;
    const Fleet::Answer walledIn = fleet_->setGoal(0, spot(9.3, 9.3));
    EXPECT_FALSE(walledIn.isAccepted);
    EXPECT_EQ(walledIn.reason, "robot 0 found no way to its goal");
    const Fleet::Answer tooNear = fleet_->add(puckTrip(si_, at(0).x() + 0.6, 1, 5, 5));
    EXPECT_EQ(tooNear.reason, "robot 0 could not keep clear");
    EXPECT_THAT(tooNear.endangered, ElementsAre(0));
    EXPECT_THAT(fleet_->reportState(0, {0, 0, 10, 7.5}).reason, HasSubstr("not valid"));
    EXPECT_EQ(fleet_->trajectory(0).track, before);
    EXPECT_THAT(fleet_->robots(), ElementsAre(0));
    run(10);
    EXPECT_LE(distance(0, 9, 1), 0.3);
}

TEST_F(FleetOfPucks, ACallWithNoTimeChangesNothing)
{
    begin({{1, 1, 9, 1}}, 0);
    EXPECT_THAT(fleet_->advanceTo(1).reason, HasSubstr("time ran out"));
    const Fleet::Answer answer = fleet_->setGoal(0, spot(5, 5));
    EXPECT_THAT(answer.reason, HasSubstr("in time"));
    EXPECT_THAT(answer.changed, IsEmpty());
    EXPECT_EQ(fleet_->trajectory(0).track->steps(), 0U);
}

TEST_F(FleetOfPucks, RobotsGoRoundABlockedPlaceAndWaitForABlockedGoal)
{
    begin({{1, 1, 9, 1}, {1, 6, 6, 6}});
    run(1);
    const Shape wall = Shape::box({5, 1.5, 0}, {0.3, 3, 0}), spill = Shape::ball({6, 6, 0}, 0.6);
    EXPECT_THAT(fleet_->block(wall).changed, ElementsAre(0));
    const Fleet::Answer answer = fleet_->block(spill);
    ASSERT_TRUE(answer);
    run(20,
        [&] {
            EXPECT_GE(std::min(gap(Shape::ball(at(0), 0.25), wall), gap(Shape::ball(at(1), 0.25), spill)), 0.02 - 1e-6);
        });
    EXPECT_EQ(fleet_->status(0), Status::Idle);
    EXPECT_EQ(fleet_->status(1), Status::Waiting);
    ASSERT_TRUE(fleet_->unblock(answer.number));
    run(15);
    EXPECT_LE(distance(1, 6, 6), 0.3);
}

TEST_F(FleetOfPucks, OthersAvoidARobotThatIsElsewhereOrAreNamedIfTheyCannot)
{
    begin({{1, 1, 9, 1}, {1, 6, 1, 6}});
    run(2);
    ASSERT_TRUE(fleet_->reportStay(1, 30));
    const Fleet::Answer inTime = fleet_->reportState(1, {0, 0, 5, 1});
    EXPECT_TRUE(inTime) << inTime.reason;
    EXPECT_THAT(inTime.changed, ElementsAre(0, 1));
    run(1);

    const Fleet::Answer tooLate = fleet_->reportState(1, {0, 0, at(0).x() + 0.6, at(0).y()});
    EXPECT_TRUE(tooLate.isAccepted);
    EXPECT_THAT(tooLate.endangered, ElementsAre(0, 1));
    EXPECT_EQ(tooLate.reason, "in danger: robot 0, robot 1");
    const Track &braking = *fleet_->trajectory(0).track;
    EXPECT_LT((braking.position(braking.steps()) - at(0)).norm(), 0.7);
    EXPECT_TRUE(fleet_->remove(1));
    run(15);
    EXPECT_LE(distance(0, 9, 1), 0.3);
}

TEST_F(FleetOfPucks, ARobotInAPlaceThatIsClosedLeavesIt)
{
    begin({{2, 2, 2, 2}, {6, 1, 6, 1}});
    run(1);
    const Shape spill = Shape::ball({2.2, 2, 0}, 1);
    const Fleet::Answer answer = fleet_->block(spill);
    EXPECT_TRUE(answer.isAccepted);
    EXPECT_THAT(answer.changed, ElementsAre(0));
    EXPECT_THAT(answer.endangered, ElementsAre(0));
    EXPECT_TRUE(fleet_->advanceTo(20));
    EXPECT_GE(gap(Shape::ball(at(0), 0.25), spill), 0.02);
}

TEST_F(FleetOfPucks, ABrakeThatAsksForTooMuchIsHeldToTheBounds)
{
    Robot robot = puckTrip(si_, 1, 1, 6, 1);
    robot.brake = [](const ob::State *state, oc::Control *control)
    {
        for (int axis = 0; axis < 2; ++axis)
            control->as<oc::RealVectorControlSpace::ControlType>()->values[axis] =
                -state->as<ob::RealVectorStateSpace::StateType>()->values[axis] / 0.1;
    };
    Team team;
    team.add(robot);
    fleet_.emplace(team, FleetOptions{0.3, INFINITY, 1, 1, {}, {}});
    run(2);
    ASSERT_GT(fleet_->state(0)[0], 0.5);
    ASSERT_TRUE(fleet_->reportStay(0, 2));
    run(15, [&] { EXPECT_LE(std::abs(fleet_->control(0)[0]), 2); });
    EXPECT_LE(distance(0, 6, 1), 0.3);
}

TEST_F(FleetOfPucks, ALaterStayReplacesAnEarlierOne)
{
    begin({{1, 1, 6, 1}});
    run(2);
    ASSERT_TRUE(fleet_->reportStay(0, 3600));
    run(5);
    EXPECT_EQ(fleet_->status(0), Status::Staying);
    ASSERT_TRUE(fleet_->reportStay(0, 0));
    run(12);
    EXPECT_LE(distance(0, 6, 1), 0.3);
}

TEST_F(FleetOfPucks, AStopThatARobotIsReportedAwayFromIsMadeAfterAll)
{
    begin({{1, 1, 1, 1}});
    ASSERT_TRUE(fleet_->setGoal(0, spot(4, 1), 10));
    run(8);
    ASSERT_EQ(fleet_->status(0), Status::Staying);
    ASSERT_TRUE(fleet_->reportState(0, {0, 0, 2, 1}));
    unsigned held = 0;
    run(20, [&] { held += fleet_->status(0) == Status::Staying && distance(0, 4, 1) <= 0.3 ? 1 : 0; });
    EXPECT_EQ(held, 100U);
}

TEST_F(FleetOfPucks, RobotsThatAreTooCloseDriveApart)
{
    begin({{3, 3, 3, 3}, {3.6, 3, 3.6, 3}});
    run(1);
    EXPECT_THAT(fleet_->reportState(0, {0, 0, 3.09, 3}).endangered, ElementsAre(0, 1));
    for (unsigned step = 0; step < 100; ++step)
    {
        fleet_->advanceTo(fleet_->now() + 0.1);
        EXPECT_GE((at(0) - at(1)).norm(), 0.51 - 1e-6);
    }
    run(1);
}

TEST_F(FleetOfPucks, TheRobotThatHasQueuedLongestGoesFirst)
{
    begin({{5, 5, 5, 5}, {1, 5, 1, 5}, {5, 4, 5, 4}});
    ASSERT_TRUE(fleet_->setGoal(0, spot(5, 5), 15));
    run(1);
    ASSERT_TRUE(fleet_->setGoal(1, spot(5, 5), 30));
    run(14.5);
    ASSERT_TRUE(fleet_->setGoal(2, spot(5, 5), 30));
    run(15);
    EXPECT_EQ(fleet_->status(1), Status::Staying);
    EXPECT_EQ(fleet_->status(2), Status::Waiting);
}

TEST_F(FleetOfPucks, ARobotOfANewKindJoinsAndTheClockMayLeapYears)
{
    begin({{1, 1, 9, 1}});
    run(1);
    ASSERT_TRUE(fleet_->advanceTo(1e9));
    Robot larger = puckTrip(si_, 1, 1, 9, 1);
    larger.body = Body::disc(0.5);
    const Fleet::Answer answer = fleet_->add(larger);
    ASSERT_TRUE(answer);
    run(20, [&] { EXPECT_GE((at(0) - at(1)).norm(), 0.77 - 1e-6); });
    EXPECT_LE(distance(answer.number, 9, 1), 0.3);
}

TEST_F(FleetOfPucks, BadArgumentsThrow)
{
    begin({{1, 1, 9, 1}});
    run(1);
    EXPECT_THROW(fleet_->advanceTo(0.5), Error);
    EXPECT_THROW(fleet_->advanceTo(NAN), Error);
    EXPECT_THROW(fleet_->setGoal(1, spot(5, 5)), Error);
    EXPECT_THROW(fleet_->setGoal(0, nullptr), Error);
    EXPECT_THROW(fleet_->reportStay(0, -1), Error);
    EXPECT_THROW(fleet_->reportState(0, {1, 2}), Error);
    EXPECT_THROW(fleet_->unblock(0), Error);
    EXPECT_THROW(Fleet{Team()}, Error);
    Robot brakeless(si_, std::vector<double>{0.5, 0, 5, 5}, spot(6, 6), Body::disc(0.25));
    EXPECT_THROW(fleet_->add(brakeless), Error);
    run(10);
    EXPECT_THAT(fleet_->robots(), ElementsAre(0));
    EXPECT_EQ(fleet_->status(0), Status::Idle);
}

/// A corridor 1 m wide joins two rooms. The robots are carts that start at rest, with goals where they are.
class FleetInCorridor : public testing::Test
{
protected:
    void begin(const std::string &rules, const std::vector<std::string> &starts)
    {
        std::string yaml = "rules: " + rules + R"(
environment:
  min: [0, 0]
  max: [20, 4]
  obstacles: [{type: box, center: [10, 0.75], size: [12, 1.5]}, {type: box, center: [10, 3.25], size: [12, 1.5]}]
robots:
)";
        for (const std::string &start : starts)
            yaml += text("- {type: unicycle, radius: 0.3, limits: {v: 1, omega: 1.5}, start: [", start, ", 0], goal: [",
                         start, "], stops: [[10, 2], [18, 2]]}\n");
        team_ = makeTeam(parseScene(yaml));
        Team crew(team_.rules());
        for (unsigned number = 0; number < team_.size(); ++number)
        {
            Robot robot = team_[number];
            robot.stops.clear();
            crew.add(robot);
        }
        FleetOptions options;
        options.timeLimit = INFINITY;
        fleet_.emplace(crew, options);
        fleet_->advanceTo(0);
    }

    Fleet::Answer sendToMiddle(unsigned robot, double wait)
    {
        return fleet_->setGoal(robot, team_[robot].stops[0].goal, wait);
    }
    Fleet::Answer sendThrough(unsigned robot) { return fleet_->setGoal(robot, team_[robot].stops[1].goal); }
    void run(double seconds, const std::function<void()> &check = {})
    {
        for (long left = std::lround(10 * seconds); left > 0; --left)
            if (fleet_->advanceTo(fleet_->now() + 0.1); check)
                check();
    }

    Team team_;
    std::optional<Fleet> fleet_;
};

TEST_F(FleetInCorridor, ARobotPassesBeforeAnotherBeginsALongJobWhicheverIsSentFirst)
{
    for (const bool isJobFirst : {false, true})
    {
        begin("{clearance: 0.05}", {"3, 2", "1, 1"});
        ASSERT_TRUE(isJobFirst ? sendToMiddle(0, 600) && sendThrough(1) : sendThrough(1) && sendToMiddle(0, 600));
        run(60);
        EXPECT_EQ(fleet_->status(0), Status::Staying) << isJobFirst;
        EXPECT_EQ(fleet_->status(1), Status::Idle) << isJobFirst;
    }
}

TEST_F(FleetInCorridor, OneGoalOnAQuietFloorGetsTheWholeWayPastIdleRobots)
{
    begin("{clearance: 0.05}", {"1, 2", "8, 2", "12, 2"});
    run(1);
    EXPECT_THAT(sendThrough(0).changed, ElementsAre(0, 1, 2));
    const Track &track = *fleet_->trajectory(0).track;
    EXPECT_LE((track.position(track.steps()) - Point(18, 2, 0)).norm(), 0.2);
}

TEST_F(FleetInCorridor, ARobotThatIsReportedInsideTheClearanceComesNoNearerAndGoesOn)
{
    begin("{clearance: 0.05}", {"2, 2"});
    ASSERT_TRUE(sendThrough(0));
    run(7);
    const Fleet::Answer answer = fleet_->reportState(0, {6, 2.17, 2 * PI});
    EXPECT_TRUE(answer.isAccepted);
    EXPECT_THAT(answer.endangered, ElementsAre(0));
    EXPECT_THAT(fleet_->state(0), ElementsAre(6, 2.17, testing::DoubleNear(0, 1e-12)));
    run(40, [&] { EXPECT_TRUE(fleet_->state(0)[1] < 2.17 + 1e-6 || fleet_->state(0)[0] > 16); });
    EXPECT_GT(fleet_->state(0)[0], 17.8);
}

TEST_F(FleetInCorridor, APlaceThatIsClosedNamesARobotThatMayBeLateEnoughToMeetIt)
{
    begin("{delay: 3}", {"2, 2"});
    ASSERT_TRUE(sendThrough(0));
    run(8);
    EXPECT_THAT(fleet_->block(Shape::ball({fleet_->state(0)[0] - 1.5, 2, 0}, 0.5)).endangered, ElementsAre(0));
    EXPECT_TRUE(fleet_->advanceTo(12));
}

TEST(FleetSoak, RandomCallsBreakNoPromise)
{
    for (unsigned seed = 1; seed <= 3; ++seed)
    {
        SCOPED_TRACE(text("seed ", seed));
        const soak::Tally tally = soak::makeRandomCalls(seed, 200);
        EXPECT_EQ(tally.fault, "");
        EXPECT_GE(tally.errands, 200U);
    }
}
}  // namespace
}  // namespace kite::test
