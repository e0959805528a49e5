#include "run/Settings.h"
#include "soak/Referee.h"
#include "team/Robots.h"

#include <kite/planners/TeamSetup.h>
#include <kite/registry/Registry.h>
#include <kite/scene/SceneFile.h>

#include <gmock/gmock.h>

namespace kite::soak
{
namespace
{
using testing::HasSubstr;

/// A planner for one robot reports progress at each iteration.
run::Outcome solveAlone(Case drawn, unsigned iterations)
{
    std::atomic<bool> spent = false;
    drawn.request.time = 1e6;
    drawn.request.interrupt = &spent;
    drawn.request.onProgress = [&](const Progress &) { spent = spent || --iterations == 0; };
    return drawn.solve();
}

/// A team planner does not, so this counts how often it asks whether to stop.
run::Outcome solveTeam(const Case &drawn, unsigned polls)
{
    TeamSetup setup(makeTeam(drawn.scene));
    const auto planner =
        std::static_pointer_cast<TeamPlanner>(loadPlanner(drawn.request.planner, setup.getSpaceInformation()));
    planner->options().seed = drawn.request.seed;
    run::applySettings(*planner, drawn.request.settings);
    setup.setPlanner(planner);
    setup.setup();
    unsigned count = 0;
    run::Outcome outcome;
    if (planner->solve(ob::PlannerTerminationCondition([&] { return ++count > polls; })))
        outcome.plan = planner->getPlan();
    return outcome;
}

TEST(Soak, RandomScenesGetValidPlansOrNone)
{
    ompl::msg::setLogLevel(ompl::msg::LOG_NONE);
    unsigned runs = 0, solved = 0;
    std::map<std::string, unsigned> solvedWith;
    for (std::uint64_t first = 0; first < 8 * SEEDS_PER_FLEET; first += SEEDS_PER_FLEET)
        for (std::uint64_t seed = first; seed < first + 12; ++seed)
        {
            const Case drawn = drawCase(seed);
            // OMPL's own SST leaks the states of its witnesses, which LeakSanitizer would report.
            if (drawn.request.planner == "control::SST")
                continue;
            ++runs;
            const run::Outcome outcome = drawn.plansTeams ? solveTeam(drawn, 16000) : solveAlone(drawn, 8000);
            EXPECT_EQ(faultOf(drawn.scene, outcome), "") << "seed " << seed;
            if (!outcome.plan)
                continue;
            ++solved;
            for (const std::string &feature : drawn.features())
                ++solvedWith[feature];
        }
    // Some scenes have no solution.
    EXPECT_GE(solved, runs * 3 / 4) << "of " << runs;
    for (const char *feature : {"map", "polygon", "footprint", "delay", "improvement", "steering rate", "tight goal"})
        EXPECT_GT(solvedWith[feature], 1U) << feature;
}

TEST(Soak, RareScenesGetValidPlansToo)
{
    ompl::msg::setLogLevel(ompl::msg::LOG_NONE);
    struct Rare
    {
        const char *feature;
        unsigned polls, scenes, leastSolved;
    };
    for (const Rare &rare : {Rare{"stops", 3000, 12, 7}, Rare{"crowd", 30000, 6, 4}, Rare{"rotor", 1000, 12, 4}})
    {
        unsigned runs = 0;
        std::vector<std::uint64_t> unsolved;
        for (std::uint64_t seed = 0; seed < 2000 && runs < rare.scenes; ++seed)
            if (const Case drawn = drawCase(seed);
                drawn.plansTeams && testing::Value(drawn.features(), testing::Contains(rare.feature)))
            {
                ++runs;
                const run::Outcome outcome = solveTeam(drawn, rare.polls);
                EXPECT_EQ(faultOf(drawn.scene, outcome), "") << "seed " << seed;
                if (!outcome.plan)
                    unsolved.push_back(seed);
            }
        EXPECT_EQ(runs, rare.scenes) << rare.feature;
        EXPECT_GE(runs - unsolved.size(), rare.leastSolved)
            << rare.feature << ", unsolved seeds: " << testing::PrintToString(unsolved);
    }
}

TEST(Soak, TheRefereeSeesLatenessAndMissedStops)
{
    // Each drives along a line at 0.5 m/s, the second 2 m behind the first. Their radius is 0.4 m.
    Scene scene = parseScene(R"(
environment: {min: [0, 0], max: [9, 2]}
robots:
  - {type: unicycle, start: [3, 1, 0], goal: [7, 1]}
  - {type: unicycle, start: [1, 1, 0], goal: [5, 1]}
)");
    const Team team = makeTeam(scene);
    const Plan plan{{test::drive(team.member(0), 80, 0.5, 0), test::drive(team.member(1), 80, 0.5, 0)}};
    scene.rules.delay = 2.3;
    EXPECT_EQ(faultOf(scene, plan), "");
    scene.rules.delay = 2.5;
    EXPECT_THAT(faultOf(scene, plan), HasSubstr("robot 1 hits robot 0 if that is late"));
    scene.rules.delay = 0;
    scene.robots[0].stops = {{{4, 1}, 0.5}, {{5, 1}, 0}, {{7, 1}, 99}};
    EXPECT_EQ(faultOf(scene, plan), "");
    scene.robots[0].stops = {{{5, 1}, 0}, {{4, 1}, 0}};
    EXPECT_EQ(faultOf(scene, plan), "robot 0 misses stop 1");
    scene.robots[0].stops = {{{4, 1}, 1}};
    EXPECT_EQ(faultOf(scene, plan), "robot 0 misses stop 0");
}

TEST(Soak, TheRefereeSeesFaultsOfFlight)
{
    Scene scene = parseScene(R"(
environment: {min: [0, 0], max: [4, 4]}
robots: [{type: quad2dpole_v0, start: [2, 2, 0, 0, 0, 0, 0, 0], goal: [2, 2]}]
)");
    const auto faultWith = [&](double thrust)
    { return faultOf(scene, Plan{{test::drive(makeTeam(scene).member(0), 5, thrust, thrust)}}); };
    EXPECT_EQ(faultWith(1.1), "");
    EXPECT_EQ(faultWith(1.2), "robot 0 ends in motion");
    scene.obstacles = {Shape::ball({2, 1.1, 0}, 0.01)};
    EXPECT_THAT(faultWith(1.1), HasSubstr("hits an obstacle"));
}

TEST(Soak, TheRefereeSeesEachKindOfFault)
{
    Case drawn;
    drawn.request.cacheFolder.clear();
    drawn.scene = parseScene(R"(
environment: {min: [0, 0], max: [6, 6]}
robots:
  - {type: second_order_car, start: [1, 1, 0, 0, 0], goal: [5, 1]}
  - {type: double_integrator_0, start: [1, 5, 0, 0], goal: [5, 5]}
)");
    const Plan plan = drawn.solve().plan.value();
    const auto faultIf = [&](const auto &change)
    {
        Scene scene = drawn.scene;
        change(scene);
        return faultOf(scene, plan);
    };
    EXPECT_EQ(faultOf(drawn.scene, plan), "");
    EXPECT_THAT(faultIf([](Scene &s) { s.robots[0].start[2] = 0.01; }), HasSubstr("jumps at step 0"));
    EXPECT_THAT(faultIf([](Scene &s) { s.robots[1].model.euler = false; }), HasSubstr("robot 1 jumps"));
    EXPECT_THAT(faultIf([](Scene &s) { s.robots[1].model.state[2].high = 0.01; }), HasSubstr("limit on vx"));
    EXPECT_THAT(faultIf([](Scene &s) { s.robots[0].goal[1] = 2; }), HasSubstr("outside its goal"));
    EXPECT_THAT(faultIf([](Scene &s) { s.max.x() = 4; }), HasSubstr("leaves the workspace"));
    EXPECT_THAT(faultIf([](Scene &s) { s.rules.clearance = 5; }), HasSubstr("hits another"));
    EXPECT_THAT(faultIf(
                    [](Scene &s) {
                        s.obstacles = {Shape::box({3, 1, 0}, {0.001, 3, 0})};
                    }),
                HasSubstr("robot 0 hits an obstacle"));
    for (const Shape &wall :
         {Shape::box({3, 1, 0}, {3, 0.001, 0}, 1.5), Shape::polygon({{3, -1}, {3.1, 0}, {3, 3}, {3.05, 0}}),
          Shape::polygon({{-9, -9}, {30, -9}, {-9, 30}})})
        EXPECT_THAT(faultIf([&](Scene &s) { s.obstacles = {wall}; }), HasSubstr("robot 0 hits an obstacle"));
    EXPECT_THAT(faultIf(
                    [](Scene &s) {
                        s.robots[0].model.footprint = {{-0.3, 0}, {0.3, 0}, {0, 4.5}};
                    }),
                HasSubstr("hits another"));
    for (const bool unknownIsFree : {false, true})
    {
        const auto map = std::make_shared<OccupancyMap>(MapInfo{1, 30, 0.1, {3, 0}}, std::vector<std::int8_t>(30, -1),
                                                        CellRules{25, 65, unknownIsFree});
        EXPECT_EQ(faultIf([&](Scene &s) { s.map = map; }).empty(), unknownIsFree);
    }
}
}  // namespace
}  // namespace kite::soak
