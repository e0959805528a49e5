#include "run/Run.h"
#include "run/SingleRobotProblem.h"

#include <kite/registry/Registry.h>
#include <kite/scene/PlanFile.h>
#include <ompl/control/PathControl.h>

#include <gmock/gmock.h>

namespace kite::run
{
namespace
{
using testing::HasSubstr;

/// Claims to be done after one step, wherever that ends.
struct Boaster : ob::Planner
{
    explicit Boaster(const oc::SpaceInformationPtr &si) : Planner(si, "Boaster") {}

    ob::PlannerStatus solve(const ob::PlannerTerminationCondition &) override
    {
        const auto path = std::make_shared<oc::PathControl>(si_);
        path->append(pdef_->getStartState(0));
        pdef_->addSolutionPath(path);
        return ob::PlannerStatus::EXACT_SOLUTION;
    }
};
KITE_REGISTER_PLANNER(Boaster, "test::Boaster")

/// A small, fast car, which could pass through the thin wall between two steps, and which needs room to stop.
Scene thinWall(const std::string &rules = "{}")
{
    return parseScene("rules: " + rules + R"(
environment:
  min: [0, 0]
  max: [6, 6]
  obstacles: [{type: box, center: [3, 2], size: [0.002, 4]}]
robots:
  - {type: second_order_car, radius: 0.02, start: [1, 1, 0, 0, 0], goal: [5, 1], goal_radius: 0.6}
)");
}

Outcome solveScene(const Scene &scene, const std::string &planner, std::uint64_t seed = 1, Request request = {})
{
    ompl::msg::setLogLevel(ompl::msg::LOG_NONE);
    request.planner = planner;
    request.seed = seed;
    request.cacheFolder.clear();
    return solve([&] { return makeTeam(scene); }, request);
}

std::string refusal(const std::string &planner, const std::string &setting)
{
    Request request;
    request.planner = planner;
    request.settings = {setting};
    try
    {
        checkRequest(request);
        return "";
    }
    catch (const Error &error)
    {
        return error.what();
    }
}

class EveryKind : public testing::TestWithParam<std::string>
{
};

TEST_P(EveryKind, KeepsTheDefaultRulesAndFollowsTheSeed)
{
    const Scene scene = thinWall();
    std::vector<std::string> plans;
    for (const unsigned seed : {1, 2, 3, 1})
    {
        const Outcome outcome = solveScene(scene, GetParam(), seed);
        ASSERT_TRUE(outcome.plan) << "seed " << seed << ": " << outcome.failure;
        const Plan plan = outcome.plan.value_or(Plan());
        EXPECT_FALSE(checkPlan(scene, plan)) << "seed " << seed;
        const Track &track = *plan.tracks.at(0);
        EXPECT_LE(std::abs(track.state(track.steps())[3]), 1e-3);
        EXPECT_EQ(outcome.counters.extensions > 0, GetParam().find("kite::") == 0);
        plans.push_back(formatPlan(plan, {}));
    }
    EXPECT_EQ(plans[0], plans[3]);
    EXPECT_NE(plans[0], plans[1]);
}

INSTANTIATE_TEST_SUITE_P(Run, EveryKind,
                         testing::Values("kite::LNS", "kite::RRT", "kite::EST", "kite::KPIECE1", "control::RRT",
                                         "control::KPIECE1", "control::SST", "control::SyclopRRT"));

TEST(Run, UnderLooserRulesAStockPlanIsNotOneForTheDefaultRules)
{
    const Outcome outcome = solveScene(thinWall("{collisions: sampled}"), "control::RRT");
    ASSERT_TRUE(outcome.plan);
    const Team strict = makeTeam(thinWall());
    const Plan plan = parsePlan(formatPlan(outcome.plan.value_or(Plan()), {})).toPlan(strict);
    EXPECT_THAT(validate(strict, plan).value_or(Fault{0, 0, "none"}).cause, HasSubstr("obstacle"));
}

TEST(Run, AnInvalidPlanIsAFailure)
{
    const Outcome outcome = solveScene(thinWall(), "Boaster");
    EXPECT_EQ(outcome.status, Outcome::Status::Invalid);
    EXPECT_FALSE(outcome.plan);
    EXPECT_THAT(outcome.failure, HasSubstr("test::Boaster could not keep the rules"));
}

TEST(Run, EndsWithoutAPlanWhenThereIsNoTimeOrItIsInterrupted)
{
    const std::atomic<bool> interrupt = true;
    Request hurried, interrupted;
    hurried.time = 0;
    interrupted.interrupt = &interrupt;
    for (const char *planner : {"LNS", "control::RRT"})
    {
        EXPECT_EQ(solveScene(thinWall(), planner, 1, hurried).status, Outcome::Status::OutOfTime);
        EXPECT_EQ(solveScene(thinWall(), planner, 1, interrupted).status, Outcome::Status::Interrupted);
    }
}

TEST(Run, ARotorThatDriftsInItsGoalIsSoonSeenNotToStop)
{
    Robot robot = makeTeam(parseScene("{environment: {min: [0, 0], max: [9, 9]},"
                                      " robots: [{type: quad2d_v0, start: [4, 4, 0, 1e-4, 0, 0], goal: [4, 4]}]}"))[0];
    unsigned steps = 0;
    robot.brake = [&steps, brake = robot.brake](const ob::State *state, oc::Control *control)
    {
        ++steps;
        brake(state, control);
    };
    Team team;
    team.add(robot);
    const SingleRobotProblem single(team.member(0));
    steps = 0;
    EXPECT_FALSE(single.problem()->getGoal()->isSatisfied(single.problem()->getStartState(0)));
    EXPECT_LT(steps, 1000U);
}

TEST(Run, SyclopsApproximatePathIsNoPlan)
{
    Scene walledOff = thinWall();
    walledOff.obstacles[0].half.y() = 10;
    for (const char *planner : {"control::SyclopRRT", "control::SyclopEST"})
    {
        std::atomic<bool> interrupt = false;
        unsigned polls = 0;
        Request request;
        request.interrupt = &interrupt;
        request.onProgress = [&](const Progress &) { interrupt = ++polls > 500; };
        EXPECT_EQ(solveScene(walledOff, planner, 1, request).status, Outcome::Status::Interrupted) << planner;
    }
}

TEST(Run, AnInterruptWhileImprovingKeepsTheBestPlan)
{
    for (const char *planner : {"LNS", "control::RRT"})
    {
        std::atomic<bool> interrupt = false;
        std::optional<double> first;
        double best = 0;
        Request request;
        request.improve = 600;
        request.interrupt = &interrupt;
        request.onProgress = [&](const Progress &progress)
        {
            first = first ? first : progress.cost;
            if (progress.cost && progress.cost < first)
            {
                best = *progress.cost;
                interrupt = true;
            }
        };
        const Outcome outcome = solveScene(thinWall(), planner, 1, request);
        ASSERT_TRUE(outcome.plan) << planner;
        EXPECT_LE(outcome.plan.value_or(Plan()).cost(), best + 1e-9) << planner;
    }
}

TEST(Run, ReadsTheParametersOfAStockPlannerStrictly)
{
    EXPECT_EQ(refusal("control::RRT", "Goal_Bias=1e-1"), "");
    EXPECT_EQ(refusal("control::RRT", "intermediate_states=no"), "");
    EXPECT_EQ(refusal("control::RRT", "goal_bias=2"), "goal_bias must be a number from 0 to 1, not '2'");
    EXPECT_THAT(refusal("control::RRT", "goal_bias=0.1x"), HasSubstr("must be a number"));
    EXPECT_THAT(refusal("control::RRT", "goal_bias=nan"), HasSubstr("must be a number"));
    EXPECT_THAT(refusal("control::RRT", "intermediate_states=maybe"), HasSubstr("true or false"));
    EXPECT_THAT(refusal("control::KPIECE1", "max_close_samples=-1"), HasSubstr("a whole number"));
    EXPECT_THAT(refusal("control::RRT", "goal_bais=0.1"), HasSubstr("did you mean goal_bias?"));
    EXPECT_THAT(refusal("control::RRT", "goal_bias"), HasSubstr("KEY=VALUE"));
    EXPECT_THAT(refusal("control::RRT", "extend=random"), HasSubstr("control::RRT has no parameter 'extend'"));
    EXPECT_EQ(refusal("kite::RRT", "extend=random"), "");
    EXPECT_THAT(refusal("KCBS", "extend=fast"), HasSubstr("kite or random"));
}

TEST(Run, AStockPlannerServesAStartInsideTheClearance)
{
    Scene scene = thinWall("{clearance: 0.2}");
    scene.robots[0].start[0] = 2.9;
    const Outcome outcome = solveScene(scene, "RRT");
    ASSERT_TRUE(outcome.plan) << outcome.failure;
    EXPECT_FALSE(checkPlan(scene, *outcome.plan));
}
}  // namespace
}  // namespace kite::run
