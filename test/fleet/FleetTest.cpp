// Replanning, with robots as a user would write them.
#include "fleet/RandomCalls.h"
#include "planners/Planning.h"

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
    const Fleet::Answer walledIn = fleet_->setGoal(0, spot(9.3, 9.3)),
                        tooNear = fleet_->block(Shape::ball(at(0) + Point(0.9, 0, 0), 0.5));
    EXPECT_FALSE(walledIn.isAccepted);
    EXPECT_EQ(walledIn.reason, "robot 0 found no way to its goal");
    EXPECT_EQ(tooNear.reason, "robot 0 could not keep clear");
    EXPECT_THAT(tooNear.endangered, ElementsAre(0));
    EXPECT_FALSE(fleet_->add(puckTrip(si_, at(0).x() + 0.6, 1, 5, 5)).isAccepted);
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

TEST(FleetSoak, RandomCallsBreakNoPromise)
{
    const soak::Tally tally = soak::makeRandomCalls(1, 200);
    EXPECT_EQ(tally.fault, "");
    EXPECT_GE(tally.errands, 200U);
}
}  // namespace
}  // namespace kite::test
