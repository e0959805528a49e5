// Rotors and the acrobot, which only repair takes to their goals.
#include "planners/Planning.h"

#include <kite/scene/SceneFile.h>

namespace kite::test
{
namespace
{
/// In iterations, of trees and of repairs.
constexpr unsigned FLIGHT_BUDGET = 60000;

Team flightTeam(const std::string &environment, const std::string &robots, const std::string &rules = "{}")
{
    return makeTeam(parseScene("{rules: " + rules + ", environment: " + environment + ", robots: [" + robots + "]}"));
}

const std::string YARD = "{min: [-4, -3], max: [4, 4], obstacles: [{type: box, center: [0, -2.9], size: [0.3, 1.5]}]}";
const std::string FENCE = "{min: [-4, -3], max: [4, 4], obstacles: [{type: box, center: [0, -1], size: [0.3, 4]}]}";

Team overTheFence()
{
    return flightTeam(FENCE, "{type: quad2d_v0, start: [-2, 0, 0, 0, 0, 0], goal: [2, 0, 0, 0, 0, 0]}");
}

TEST(Flight, AQuadrotorRecoversFromATumbleAndPassesAWindow)
{
    const Team team = makeTeam(readScene(KITE_SOURCE_DIR "/demos/scenes/tumble.yaml"));
    EXPECT_TRUE(solvesSeeds(team, {"LNS"}, {5, 5}, FLIGHT_BUDGET));
}

TEST(Flight, AQuadrotorLandsFarFromTheOrigin)
{
    const Team team = flightTeam("{min: [500000, 4000000, 0], max: [500005, 4000005, 5]}",
                                 "{type: quad3d_omplapp, start: [500001, 4000001, 4, 1, 0, 0, 0.3, 0, 0, 0, 0, 0, 0], "
                                 "goal: [500004, 4000003, 2], goal_radius: 0.001}");
    EXPECT_TRUE(solvesSeeds(team, {"LNS"}, {5, 5}, FLIGHT_BUDGET));
}

TEST(Flight, APoleSwingsUpBeyondAFence)
{
    const Team team =
        flightTeam(FENCE, "{type: quad2dpole_v0, start: [-2, 0, 0, 0, 0, 0, 0, 0], goal: [2, 1, 0, 3.14, 0, 0, 0, 0]}");
    EXPECT_TRUE(solvesSeeds(team, {"LNS"}, {5, 5}, FLIGHT_BUDGET));
}

TEST(Flight, AnAcrobotSwingsUp)
{
    const Team team = flightTeam(YARD, "{type: acrobot_v0, start: [0.3, 0, 0, 0], goal: [3.14159, 0, 0, 0]}");
    // Most of its sketches fail.
    EXPECT_TRUE(solvesSeeds(team, {"LNS"}, {5, 5}, 4 * FLIGHT_BUDGET));
}

TEST(Flight, PlannersOfOneRobotAtATimeAllRepair)
{
    for (const char *planner : {"LNS", "KCBS", "Prioritized"})
        EXPECT_TRUE(solvesSeeds(overTheFence(), {planner}, {3, 3}, FLIGHT_BUDGET)) << planner;
}

TEST(Flight, ATeamCrossesAndEachEndsInAHover)
{
    std::string robots;
    for (const auto &[x, y] : {std::pair(2, 0), {-2, 0}, {0, 2}, {0, -2}})
        robots += text("{type: quad3d_v0, start: [", x, ", ", y, ", 1, 0, 0, 0, 1, 0, 0, 0, 0, 0, 0], goal: [", -x,
                       ", ", -y, ", 1, 0, 0, 0, 1, 0, 0, 0, 0, 0, 0]},");
    const Team team = flightTeam("{min: [-3, -3, 0], max: [3, 3, 2]}", robots, "{clearance: 0.05}");
    for (unsigned seed = 1; seed <= 3; ++seed)
    {
        SCOPED_TRACE(text("seed ", seed));
        Planning planning(team, seeded({"LNS"}, seed));
        ASSERT_TRUE(planning.solves());
        // Each alone takes under 2 s.
        EXPECT_LT(planning.setup.getPlan().cost(), 10);
        for (const TrackPtr &track : planning.setup.getPlan().tracks)
            EXPECT_LT(Eigen::VectorXd::Map(track->state(track->steps()) + 7, 6).norm(), 1e-5);
    }
}

TEST(Flight, AQuadrotorMakesItsStopsAlmostAsFastAsItFliesEachLeg)
{
    const auto costOf = [](const std::string &trip)
    {
        Planning planning(flightTeam("{min: [0, 0, 0], max: [6, 6, 3]}",
                                     "{type: quad3d_v0, start: [1, 1, 1, 0, 0, 0, 1, 0, 0, 0, 0, 0, 0], " + trip + "}"),
                          {"LNS"});
        EXPECT_TRUE(planning.solves());
        return planning.setup.getPlan().cost();
    };
    EXPECT_LT(costOf("stops: [[5, 4, 1]], goal: [1, 1, 1]"), 2.5 * costOf("goal: [5, 4, 1]"));
}

TEST(Flight, ImprovingComesNearTheLeastTimeOfAClimb)
{
    // It gains 0.3 g at full thrust and loses 1 g at none, so a metre takes 0.94 s, and the goal's edge a little less.
    const Team team = flightTeam(YARD, "{type: quad2d_v0, start: [0, 0, 0, 0, 0, 0], goal: [0, 1, 0, 0, 0, 0]}");
    for (unsigned seed = 1; seed <= 3; ++seed)
    {
        Planning planning(team, seeded({"LNS"}, seed));
        planning.planner->options().improveRounds = 30;
        ASSERT_TRUE(planning.solves());
        EXPECT_LT(planning.setup.getPlan().cost(), 0.955) << "seed " << seed;
    }
}

TEST(Flight, ARepairGoesOnAfterEachPause)
{
    Planning planning(overTheFence(), {"LNS"});
    for (unsigned solves = 0; planning.solve(10) != ob::PlannerStatus::EXACT_SOLUTION; ++solves)
        ASSERT_LT(solves, FLIGHT_BUDGET / 10);
    EXPECT_TRUE(planning.hasSoundPlan(true));
}
}  // namespace
}  // namespace kite::test
