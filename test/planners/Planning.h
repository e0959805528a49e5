#pragma once

#include "team/Robots.h"

#include <kite/kite.h>

#include <gmock/gmock.h>

#include <atomic>

namespace kite::test
{
/// A planner's name, then KEY=VALUE settings.
using Recipe = std::vector<std::string>;

/// Ends after that many iterations, of whatever loop: every search asks once in each.
inline ob::PlannerTerminationCondition iterations(unsigned count)
{
    return {[asked = std::make_shared<std::atomic<unsigned>>(0), count] { return (*asked)++ >= count; }};
}

constexpr unsigned AMPLE = 20000000;

inline std::shared_ptr<TeamPlanner> makePlanner(const Recipe &recipe, const oc::SpaceInformationPtr &si)
{
    std::shared_ptr<TeamPlanner> planner;
    if (recipe[0] == "KCBS")
        planner = std::make_shared<KCBS>(si);
    else if (recipe[0] == "Prioritized")
        planner = std::make_shared<Prioritized>(si);
    else if (recipe[0] == "JointRRT")
        planner = std::make_shared<JointRRT>(si);
    else
        planner = std::make_shared<LNS>(si);
    planner->options().seed = 1;
    for (auto setting = recipe.begin() + 1; setting != recipe.end(); ++setting)
        planner->params()[setting->substr(0, setting->find('='))].setValue(setting->substr(setting->find('=') + 1));
    return planner;
}

inline Recipe seeded(Recipe recipe, unsigned seed)
{
    recipe.push_back(text("seed=", seed));
    return recipe;
}

inline std::string nameOf(const testing::TestParamInfo<Recipe> &info)
{
    std::string name;
    for (const std::string &word : info.param)
        name += (name.empty() ? "" : "_") + word;
    std::replace_if(
        name.begin(), name.end(), [](unsigned char c) { return !std::isalnum(c); }, '_');
    return name;
}

/// A team, and a planner for it.
struct Planning
{
    Planning(const Team &team, const Recipe &recipe)
      : setup(team), planner(makePlanner(recipe, setup.getSpaceInformation()))
    {
        setup.setPlanner(planner);
    }

    ob::PlannerStatus::StatusType solve(unsigned count = AMPLE) { return setup.solve(iterations(count)); }

    /// Whether it finds a plan that both the validator and dense sampling take.
    testing::AssertionResult solves()
    {
        if (const ob::PlannerStatus status = solve(); status != ob::PlannerStatus::EXACT_SOLUTION)
            return testing::AssertionFailure() << status.asString();
        return hasSoundPlan(true);
    }

    /// Whether the validator takes the plan that it has found, and dense sampling too if `samples`.
    testing::AssertionResult hasSoundPlan(bool samples) const
    {
        const Team &team = setup.getTeam();
        if (const auto fault = validate(team, setup.getPlan()))
            return testing::AssertionFailure() << fault->describe();
        std::vector<TrackPtr> tracks = setup.getPlan().tracks;
        tracks.insert(tracks.end(), team.obstacles().begin(), team.obstacles().end());
        for (unsigned a = 0; a < team.size() && samples && team.rules().continuous; ++a)
            for (unsigned b = a + 1; b < tracks.size(); ++b)
                if (leastGap(*tracks[a], *tracks[b]) < team.rules().clearance - 1e-6)
                    return testing::AssertionFailure() << a << " touches " << b;
        return testing::AssertionSuccess();
    }

    /// Every number of the plan.
    std::vector<double> numbers() const
    {
        std::vector<double> all;
        for (const TrackPtr &track : setup.getPlan().tracks)
            all.insert(all.end(), track->state(0), track->state(track->steps() + 1));
        return all;
    }

    TeamSetup setup;
    std::shared_ptr<TeamPlanner> planner;
};

/// At least `least` of the seeds from 1 to `seeds`.
struct SeedShare
{
    unsigned least, seeds;
};

/// Whether that share of the seeds gets a plan, each within `count` iterations. One invalid plan fails it.
/// Dense sampling is slow in a crowd, so only the first seed gets it.
inline testing::AssertionResult solvesSeeds(const Team &team, const Recipe &recipe, SeedShare share,
                                            unsigned count = AMPLE)
{
    std::vector<unsigned> unsolved;
    for (unsigned seed = 1; seed <= share.seeds; ++seed)
    {
        Planning planning(team, seeded(recipe, seed));
        if (planning.solve(count) != ob::PlannerStatus::EXACT_SOLUTION)
            unsolved.push_back(seed);
        else if (testing::AssertionResult isSound = planning.hasSoundPlan(seed == 1); !isSound)
            return isSound << " with seed " << seed;
    }
    return testing::AssertionResult(share.seeds - unsolved.size() >= share.least)
           << "unsolved seeds: " << testing::PrintToString(unsolved);
}

/// Three unlike robots that cross beside a pillar.
inline Team crossing(ContactRules rules = {true, 0.02})
{
    const IsFree isFree = [](double x, double y) { return std::hypot(x - 6.5, y - 6.5) > 1; };
    Team team(rules);
    team.add(roverTrip(rover(isFree), {2, 5, 0}, 8, 5, Body::box(0.8, 0.4)));
    team.add(roverTrip(team[0].si, {8, 5, 3}, 2, 5));
    team.add(puckTrip(puck(isFree), 5, 2, 5, 8));
    return team;
}

/// Two rovers and two pucks that all want the middle of the floor, and then a corner.
inline Team sharingStations()
{
    const IsFree isFree = [](double x, double y) { return std::hypot(x - 7, y - 7) > 1; };
    const auto rovers = rover(isFree), pucks = puck(isFree);
    Team team({true, 0.02, 0.5});
    for (Robot robot : {roverTrip(rovers, {1, 1, 0}, 1, 1), roverTrip(rovers, {9, 1, 3}, 1, 9, Body::box(0.8, 0.4)),
                        puckTrip(pucks, 1, 9, 9, 1), puckTrip(pucks, 5, 1, 5, 1)})
    {
        const unsigned x = robot.si == pucks ? 2 : 0;
        robot.stops = {{std::make_shared<Spot>(robot.si, x, 5, 5), 2}, {std::make_shared<Spot>(robot.si, x, 9, 9), 1}};
        team.add(robot);
    }
    return team;
}

/// Robot 1's goal is walled in.
inline Team hopeless()
{
    const auto si = rover([](double x, double y) { return std::abs(std::hypot(x - 8, y - 8) - 1) > 0.3; });
    Team team;
    team.add(roverTrip(si, {1, 1, 0}, 3, 1));
    team.add(roverTrip(si, {1, 4, 0}, 8, 8));
    return team;
}
}  // namespace kite::test
