// The motions that the installed samplers propose.
#include "samplers/Installing.h"
#include "samplers/SamplerExtender.h"

#include <ompl/base/goals/GoalState.h>

namespace kite::test
{
namespace
{
TEST_F(Install, RanksAsTheGoalAsksOrByTheCallersCost)
{
    std::tie(options.goalShare, options.extend.epsilon) = std::pair(0, 0);
    install(*setup, options);
    // The start is (3, 6), heading along x.
    const auto sampler = si->allocDirectedControlSampler();
    EXPECT_NEAR(reach(*sampler, {3, 6, 1.2})[2], 1.2, 0.2);
    EXPECT_NEAR(reach(*sampler, {3, 6, -1.2})[2], -1.2, 0.2);

    System roaming = unicycle();
    roaming.poseGoal = false;
    const auto other = makeSetup(roaming);
    setup->setGoal(other->getGoal());
    const Values ahead = reach(*sampler, {4, 6, 3});
    EXPECT_LT(std::hypot(ahead[0] - 4, ahead[1] - 6), 0.1);

    options.rankingCost = [](const ob::State *end, const ob::State *) { return positionOf(end)[0]; };
    install(*setup, options);
    EXPECT_LT(reach(*si->allocDirectedControlSampler(), {9, 6, 0})[0], 2.4);
}

TEST_F(Install, FollowsAGoalThatMoves)
{
    std::tie(options.goalShare, options.extend.epsilon) = std::pair(1, 0);
    install(*setup, options);
    const auto sampler = si->allocDirectedControlSampler();
    EXPECT_GT(reach(*sampler, {3, 6, 0})[0], 4);
    positionOf(setup->getGoal()->as<ob::GoalState>()->getState())[0] = 0.5;
    setup->getProblemDefinition()->addSolutionPath(std::make_shared<oc::PathControl>(si));
    EXPECT_LT(reach(*sampler, {3, 6, 0})[0], 2.5);
}

TEST_F(Install, ProposesAMotionIntoTheGoalAgain)
{
    std::tie(options.goalShare, options.extend.epsilon) = std::pair(1, 0);
    const InstallationPtr installation = install(*setup, options);
    const OwnedState near(si->cloneState(setup->getGoal()->as<ob::GoalState>()->getState()), {si.get()});
    positionOf(near.get())[0] -= 1;
    const auto sampler = si->allocControlSampler();
    const OwnedState end = newState(*si);
    for (unsigned call = 0; call < 3; ++call)
    {
        sampler->sampleNext(control.get(), control.get(), near.get());
        si->propagate(near.get(), control.get(), static_cast<int>(sampler->sampleStepCount(1, 15)), end.get());
        EXPECT_TRUE(setup->getGoal()->isSatisfied(end.get()));
    }
    EXPECT_EQ(installation->counters().edgesTried, 1U);
}

TEST_F(Install, KnowsANodeByItsValueAndForgetsWhenItKnowsTooMany)
{
    options.bundle.edges = 16;
    const Installed installed(si, options);
    std::unique_ptr<SamplerExtender> extender;
    const OwnedState source = newState(*si);
    si->copyState(source.get(), setup->getProblemDefinition()->getStartState(0));
    for (unsigned call = 0; call < 40; ++call)
        SamplerExtender::current(extender, installed)
            .propose(OwnedState(si->cloneState(source.get()), {si.get()}).get(), control.get());
    EXPECT_EQ(extender->knownNodes(), 1U);
    EXPECT_EQ(installed.counters().edgesTried, 16U);
    for (std::size_t node = 0; node < SamplerExtender::MOST_NODES + 9; ++node)
    {
        positionOf(source.get())[0] += 1e-6;
        extender->propose(source.get(), control.get());
    }
    EXPECT_EQ(extender->knownNodes(), 10U);
}

TEST_F(Install, ReportsABlockedNodeAsNoSteps)
{
    install(*setup, options);
    si->setStateValidityChecker([](const ob::State *) { return false; });
    const ob::State *start = setup->getProblemDefinition()->getStartState(0);
    const OwnedState end(si->cloneState(setup->getGoal()->as<ob::GoalState>()->getState()), {si.get()});
    EXPECT_EQ(si->allocDirectedControlSampler()->sampleTo(control.get(), start, end.get()), 0U);
    EXPECT_TRUE(si->equalStates(end.get(), start));
}

TEST_F(Install, SurveysAGoalThatCannotBeSampled)
{
    struct Disc : ob::GoalRegion
    {
        using GoalRegion::GoalRegion;
        double distanceGoal(const ob::State *state) const override
        {
            return std::hypot(positionOf(state)[0] - 8, positionOf(state)[1] - 2);
        }
    } disc(si);
    disc.setThreshold(0.05);
    const GoalSurvey survey = surveyGoal(*si, StateLayout(*si->getStateSpace()), disc);
    ASSERT_EQ(survey.targets.size(), 1U);
    EXPECT_NEAR(survey.targets[0][0], 8, 0.01);
    EXPECT_NEAR(survey.slack[1], 0.05, 0.01);
    EXPECT_FALSE(survey.heeds(2));
}
}  // namespace
}  // namespace kite::test
