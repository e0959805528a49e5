#include "team/Timeline.h"
#include "team/Robots.h"

#include <kite/support/Random.h>

#include <gtest/gtest.h>

namespace kite::test
{
namespace
{
/// Robots of unlike bodies that wander about one floor.
struct Crowd
{
    Crowd(unsigned seed, ContactRules rules) : team(rules)
    {
        Random random(seed);
        const auto si = rover();
        const Body bodies[] = {Body::disc(0.3), Body::box(1.2, 0.3),
                               Body::rigid({Shape::ball({0.5, 0, 0}, 0.1), Shape::box({-0.4, 0, 0}, {0.3, 0.5, 0})})};
        for (unsigned robot = 0; robot < 12; ++robot)
        {
            team.add(roverTrip(si, {random.uniform(1, 9), random.uniform(1, 9), random.uniform(-3, 3)}, 5, 5,
                               bodies[robot % 3]));
            tracks.push_back(
                drive(team.member(robot), random.below(90), random.uniform(-1, 1), random.uniform(-0.5, 0.5)));
        }
    }

    bool touchAt(unsigned a, unsigned b, unsigned step) const
    {
        return withStep(*tracks[a], step,
                        [&](const Step &x) {
                            return withStep(*tracks[b], step, [&](const Step &y) { return touch(x, y, team.rules()); });
                        });
    }

    /// The first run of contacts, step by step.
    std::optional<std::pair<unsigned, unsigned>> firstContact(unsigned a, unsigned b) const
    {
        constexpr unsigned SETTLED = 100;
        unsigned first = 0;
        while (first <= SETTLED && !touchAt(a, b, first))
            ++first;
        unsigned last = first;
        while (last < SETTLED && touchAt(a, b, last + 1))
            ++last;
        return first > SETTLED ? std::nullopt : std::optional(std::pair(first, last == SETTLED ? FOREVER : last));
    }

    Team team;
    std::vector<TrackPtr> tracks;
};

TEST(Timeline, FindsTheConflictsThatBruteForceDoes)
{
    unsigned count = 0;
    for (unsigned seed = 0; seed < 20; ++seed)
    {
        const Crowd crowd(seed, {seed % 2 == 0, seed % 3 == 0 ? 0.2 : 0});
        Timeline timeline(crowd.team);
        for (unsigned robot = 0; robot < crowd.team.size(); ++robot)
            timeline.add(robot, crowd.tracks[robot]);
        const unsigned removed = seed % crowd.team.size();
        timeline.remove(removed);
        for (unsigned robot = 0; robot < crowd.team.size(); ++robot)
        {
            std::map<unsigned, std::pair<unsigned, unsigned>> found, expected;
            for (const Conflict &conflict : timeline.conflicts(*crowd.tracks[robot], robot))
                found[conflict.other] = {conflict.steps.first, conflict.steps.last};
            for (unsigned other = 0; other < crowd.team.size(); ++other)
                if (const auto run =
                        other == robot || other == removed ? std::nullopt : crowd.firstContact(robot, other))
                    expected[other] = *run;
            ASSERT_EQ(found, expected) << "seed " << seed << ", robot " << robot;
            for (unsigned other = 0; other < crowd.team.size(); ++other)
                ASSERT_TRUE(other == robot || timeline.meets(*crowd.tracks[robot], {other}) == (found.count(other) > 0))
                    << "seed " << seed << ", robots " << robot << " and " << other;
            count += static_cast<unsigned>(found.size());
        }
    }
    EXPECT_GT(count, 100U);
}

TEST(Timeline, ACursorThatIsKeptChangesNoAnswer)
{
    unsigned blocked = 0, free = 0;
    for (unsigned seed = 0; seed < 20; ++seed)
    {
        const Crowd crowd(seed, {seed % 2 == 0, seed % 3 == 0 ? 0.2 : 0, seed % 5 == 0 ? 0.3 : 0});
        Timeline timeline(crowd.team);
        for (unsigned robot = 0; robot < 2; ++robot)
            timeline.add(robot, crowd.tracks[robot]);
        Random random(seed);
        Timeline::Cursor kept;
        // As a tree asks: a few steps in a row, and then some at another place and time.
        for (unsigned motion = 0; motion < 300; ++motion)
        {
            const Track &track = *crowd.tracks[random.between(2, 11)];
            for (unsigned index = random.below(100), end = index + 20; index < end; ++index)
            {
                const auto ask = [&](Timeline::Cursor &cursor)
                { return withStep(track, index, [&](const Step &step) { return timeline.blocker(step, cursor); }); };
                Timeline::Cursor fresh;
                const std::optional<unsigned> expected = ask(fresh);
                ASSERT_EQ(ask(kept), expected) << "seed " << seed << ", motion " << motion << ", step " << index;
                ++(expected ? blocked : free);
            }
        }
    }
    EXPECT_GT(std::min(blocked, free), 1000U);
}

class OneLane : public testing::Test
{
protected:
    OneLane()
    {
        const auto si = rover();
        team.add(roverTrip(si, {1, 5, 0}, 9, 5));
        team.add(roverTrip(si, {5.05, 5, 0}, 5, 5));
    }

    unsigned freeFrom(const Timeline &timeline, unsigned now) const
    {
        return withStep(*drive(team.member(1), 0, 0, 0), now,
                        [&](const Step &step) { return timeline.freeFrom(step); });
    }

    Team team;
};

TEST_F(OneLane, APlaceIsFreeOnceTheLastRobotHasPassed)
{
    Timeline timeline(team);
    timeline.add(0, drive(team.member(0), 80, 1, 0));
    // The passer's centre is 0.6 beyond during step 47.
    EXPECT_EQ(freeFrom(timeline, 0), 47U);
    EXPECT_EQ(freeFrom(timeline, 60), 60U);
}

TEST_F(OneLane, APlaceBesideAParkedRobotIsNeverFree)
{
    Timeline timeline(team);
    timeline.add(0, drive(team.member(0), 38, 1, 0));
    EXPECT_EQ(freeFrom(timeline, 0), FOREVER);
    EXPECT_EQ(freeFrom(timeline, 100000), FOREVER);
    timeline.remove(0);
    EXPECT_EQ(freeFrom(timeline, 0), 0U);
}

TEST_F(OneLane, AConstraintHoldsForItsStepsOnly)
{
    Timeline timeline(team);
    timeline.add(0, drive(team.member(0), 38, 1, 0), {50, 70});
    EXPECT_EQ(freeFrom(timeline, 0), 70U);
    const std::vector<Conflict> conflicts = timeline.conflicts(*drive(team.member(1), 0, 0, 0), 1);
    ASSERT_EQ(conflicts.size(), 1U);
    EXPECT_EQ(conflicts[0].steps.first, 50U);
    EXPECT_EQ(conflicts[0].steps.last, 70U);
}

TEST_F(OneLane, SeesAnObstacleThatCrossesBetweenTwoSteps)
{
    team.addObstacle(Shape::ball(Point::Zero(), 0.1), {{2, {5, -1e4, 0}}, {2.1, {5, 1e4, 0}}});
    EXPECT_EQ(freeFrom(Timeline(team), 0), 21U);
    EXPECT_EQ(freeFrom(Timeline(team, {false, 0}), 0), 0U);
}

TEST_F(OneLane, SeesAnObstacleThatTurnsBackBetweenTwoSteps)
{
    team.addObstacle(Shape::ball(Point::Zero(), 0.1),
                     {{1, {5, 6, 0}}, {1.05, {5, 5.3, 0}}, {1.1, {5, 6, 0}}, {3, {5, 20, 0}}});
    EXPECT_GE(freeFrom(Timeline(team), 0), 11U);
}

TEST(TimelineLayer, HidesSomeTracksAndAddsOthersWithoutChangingItsBase)
{
    Team team;
    const auto si = rover();
    for (const double y : {2.0, 5.0})
        team.add(roverTrip(si, {1, y, 0}, 9, y));
    team.add(roverTrip(si, {5, 1, PI / 2}, 5, 9));
    const TrackPtr parked = drive(team.member(0), 40, 1, 0), late = drive(team.member(1), 80, 1, 0),
                   crossing = drive(team.member(2), 80, 1, 0);
    Timeline base(team);
    base.add(1, late);
    ASSERT_EQ(base.conflicts(*crossing, 2).size(), 1U);

    Timeline layer(base, {1});
    EXPECT_TRUE(layer.conflicts(*crossing, 2).empty());
    layer.add(1, parked, {});
    layer.add(0, late);
    ASSERT_EQ(layer.conflicts(*crossing, 2).size(), 1U);
    EXPECT_EQ(layer.conflicts(*crossing, 2)[0].other, 0U);
    EXPECT_EQ(base.conflicts(*crossing, 2)[0].other, 1U);
}
}  // namespace
}  // namespace kite::test
