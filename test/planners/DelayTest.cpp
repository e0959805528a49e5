// Plans that stay safe while robots run late.
#include "planners/Planning.h"

#include <kite/scene/Scene.h>
#include <kite/support/Random.h>

namespace kite::test
{
namespace
{
using testing::HasSubstr;

/// The least gap when the first robot is some steps late, from dense samples and with no index.
double leastGapIfLate(const Track &late, const Track &other, unsigned steps, int samplesPerStep = 5)
{
    double least = INFINITY;
    for (unsigned step = 0; step <= std::max(late.steps() + steps, other.steps()); ++step)
    {
        const unsigned own = step - std::min(step, steps);
        for (int sample = 0; sample < samplesPerStep && (late.position(own) - other.position(step)).norm() < 3;
             ++sample)
            least = std::min(least, gap(late.partAfter(own, step < steps ? 0 : 1.0 * sample / samplesPerStep, 0),
                                        other.partAfter(step, 1.0 * sample / samplesPerStep, 0)));
    }
    return least;
}

double leastGapWithin(const Plan &plan, unsigned delay, int samplesPerStep = 5)
{
    double least = INFINITY;
    for (const TrackPtr &late : plan.tracks)
        for (const TrackPtr &other : plan.tracks)
            for (unsigned steps = 0; steps <= delay && late != other; ++steps)
                least = std::min(least, leastGapIfLate(*late, *other, steps, samplesPerStep));
    return least;
}

class Delay : public testing::TestWithParam<Recipe>
{
};

TEST_P(Delay, RobotsThatRunLateTouchOnlyInAPlanMadeWithoutIt)
{
    double leastWithout = INFINITY;
    for (const char *seed : {"seed=1", "seed=2", "seed=3", "seed=4"})
    {
        Recipe recipe = GetParam();
        recipe.emplace_back(seed);
        Planning with(crossing({true, 0.02, 1}), recipe), without(crossing(), recipe);
        ASSERT_TRUE(with.solves()) << seed;
        ASSERT_TRUE(without.solves()) << seed;
        EXPECT_GE(leastGapWithin(with.setup.getPlan(), 10), 0.02 - 1e-6) << seed;
        leastWithout = std::min(leastWithout, leastGapWithin(without.setup.getPlan(), 10));
    }
    EXPECT_LT(leastWithout, 0);
}

TEST_P(Delay, HoldsAtWholeStepsToo)
{
    double leastWithout = INFINITY;
    for (const char *seed : {"seed=1", "seed=2", "seed=3", "seed=4"})
    {
        Recipe recipe = GetParam();
        recipe.emplace_back(seed);
        Planning with(crossing({false, 0, 0.7}), recipe), without(crossing({false, 0}), recipe);
        ASSERT_TRUE(with.solves() && without.solves()) << seed;
        EXPECT_GE(leastGapWithin(with.setup.getPlan(), 7, 1), -1e-6) << seed;
        leastWithout = std::min(leastWithout, leastGapWithin(without.setup.getPlan(), 7, 1));
    }
    EXPECT_LT(leastWithout, 0);
}

INSTANTIATE_TEST_SUITE_P(Planners, Delay,
                         testing::Values(Recipe{"LNS"}, Recipe{"LNS", "improve_rounds=60"}, Recipe{"KCBS"},
                                         Recipe{"KCBS", "merge_bound=1"}, Recipe{"Prioritized"}, Recipe{"JointRRT"}),
                         nameOf);

TEST(Lateness, TheValidatorAgreesWithDenseSamples)
{
    const auto si = rover();
    Random random(1);
    unsigned faults = 0, onlyIfLate = 0;
    for (unsigned trial = 0; trial < 300; ++trial)
    {
        Team team({true, 0.05, 0.8});
        Plan plan;
        for (unsigned robot = 0; robot < 2; ++robot)
        {
            Robot trip =
                roverTrip(si, {4.0 + 2 * robot, random.uniform(4, 6), wrapAngle(PI * robot + random.uniform(-1, 1))}, 5,
                          5, Body::box(0.6, 0.3));
            trip.goal->as<Spot>()->setThreshold(10);
            team.add(trip);
            plan.tracks.push_back(drive(team.member(robot), random.between(1, 30), 1, random.uniform(-1, 1)));
        }
        const double least = leastGapWithin(plan, 8);
        const std::optional<Fault> fault = validate(team, plan);
        if (std::abs(least - 0.05) > 0.02)
        {
            ASSERT_EQ(fault.has_value(), least < 0.05) << "trial " << trial;
        }
        faults += fault ? 1 : 0;
        if (fault && leastGapWithin(plan, 0) > 0.07)
        {
            EXPECT_THAT(fault->describe(), HasSubstr(" s late"));
            ++onlyIfLate;
        }
    }
    EXPECT_LT(faults, 250U);
    EXPECT_GT(onlyIfLate, 5U);
}

TEST(Lateness, ARobotThatIsLateStillMissesAMovingObstacle)
{
    Team team({true, 0, 2});
    team.add(roverTrip(rover(), {2, 5, 0}, 8, 5));
    team.addObstacle(Shape::box({0, 0, 0}, {1, 1, 0}), {{0, {5, 0, 0}}, {10, {5, 10, 0}}});
    EXPECT_TRUE(validate(team, {{drive(team.member(0), 60, 1, 0)}}));
    for (unsigned seed = 1; seed <= 10; ++seed)
    {
        SCOPED_TRACE(text("seed ", seed));
        Planning planning(team, {"LNS", text("seed=", seed)});
        ASSERT_TRUE(planning.solves());
        for (unsigned steps = 0; steps <= 20; ++steps)
            EXPECT_GE(leastGapIfLate(*planning.setup.getPlan().tracks[0], *team.obstacles()[0], steps), -1e-6);
    }
}

TEST(Lateness, ACrowdKeepsItAtADoor)
{
    Scene scene;
    scene.rules.delay = 1;
    scene.max = {12, 8, 0};
    scene.obstacles = {Shape::box({6, 1.7, 0}, {0.4, 3.4, 0}), Shape::box({6, 6.3, 0}, {0.4, 3.4, 0})};
    for (const double y : {1, 3, 5, 7})
        for (const double x : {1, 3, 9, 11})
            scene.robots.push_back({RobotModel::named("unicycle"), {x, y, 0}, {12 - x, 8 - y}});
    for (unsigned seed = 1; seed <= 3; ++seed)
    {
        SCOPED_TRACE(text("seed ", seed));
        Planning planning(makeTeam(scene), {"LNS", text("seed=", seed)});
        ASSERT_TRUE(planning.solves());
        EXPECT_GE(leastGapWithin(planning.setup.getPlan(), 10), -1e-6);
    }
}

TEST(Lateness, MustBeATime)
{
    EXPECT_THROW(Team({true, 0, -1}), Error);
    EXPECT_THROW(Team({true, 0, NAN}), Error);
}
}  // namespace
}  // namespace kite::test
