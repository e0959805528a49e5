// Tight goals, tight places, heavy vehicles and smooth paths, through the team planners.
#include "planners/Planning.h"

#include <kite/scene/SceneFile.h>

namespace kite::test
{
namespace
{
Team teamOf(const std::string &environment, const std::string &robot)
{
    return makeTeam(parseScene("environment: {" + environment + "}\nrobots:\n- {" + robot + "}\n"));
}

double turningOf(const Plan &plan)
{
    double turning = 0;
    for (const TrackPtr &track : plan.tracks)
        for (unsigned step = 0; step < track->steps(); ++step)
            turning += std::abs(wrapAngle(track->state(step + 1)[2] - track->state(step)[2]));
    return turning;
}

class Landing : public testing::TestWithParam<Recipe>
{
};

/// Their goals give a distance, and no samples.
Team ownRobotsToAMicrometre()
{
    Team team = crossing();
    for (unsigned robot = 0; robot < team.size(); ++robot)
        team[robot].goal->as<Spot>()->setThreshold(1e-6);
    return team;
}

TEST_P(Landing, TakesOwnRobotsToAMicrometreWhereSamplingCannot)
{
    EXPECT_TRUE(solvesSeeds(ownRobotsToAMicrometre(), GetParam(), {10, 10}));
    Recipe sampling = GetParam();
    sampling.insert(sampling.end(), {"landing=false"});
    if (sampling[0] == "LNS")
        sampling.emplace_back("roadmap=false");
    for (unsigned seed = 1; seed <= 3; ++seed)
    {
        SCOPED_TRACE(text("seed ", seed));
        EXPECT_NE(Planning(ownRobotsToAMicrometre(), seeded(sampling, seed)).solve(30000),
                  ob::PlannerStatus::EXACT_SOLUTION);
    }
}

TEST_P(Landing, DocksTwoCarsFarFromTheOrigin)
{
    const Team team = makeTeam(parseScene(R"(
environment: {min: [500000, 4000000], max: [500012, 4000008]}
robots:
- {type: second_order_car, start: [500002, 4000002, 0, 0, 0], goal: [500009, 4000006, 1, 0, 0], goal_radius: 0.001}
- {type: kinematic_car, start: [500010, 4000002, 3], goal: [500003, 4000006, 2], goal_radius: 0.001}
)"));
    // The joint search takes seconds for some seeds, and the others milliseconds.
    const unsigned seeds = GetParam()[0] == "JointRRT" ? 3 : 10;
    EXPECT_TRUE(solvesSeeds(team, GetParam(), {seeds, seeds}));
}

INSTANTIATE_TEST_SUITE_P(, Landing,
                         testing::Values(Recipe{"LNS"}, Recipe{"KCBS"}, Recipe{"Prioritized"}, Recipe{"JointRRT"}),
                         nameOf);

TEST(HeavyVehicle, GetsAPlanNearTheLeastTimeThoughItBrakesForMinutes)
{
    struct Case
    {
        const char *robot;
        double leastTime;  ///< At full acceleration, top speed and full braking along a straight line.
    };
    for (const Case &each :
         {Case{"type: second_order_car, size: [12, 2.5], wheelbase: 7, limits: {v: 25, a: 0.4, phi: 0.6}, "
               "start: [100, 100, 0, 22, 0], goal: [1900, 300], goal_radius: 0.5",
               104.1},
          Case{"type: second_order_car, size: [60, 12], wheelbase: 40, limits: {v: 6, a: 0.04, phi: 0.5}, "
               "start: [100, 100, 0, 0, 0], goal: [1700, 1300], goal_radius: 5",
               483.3},
          Case{"type: double_integrator_0, limits: {vx: 20, vy: 20, ax: 0.1, ay: 0.1}, "
               "start: [100, 100, 0, 0], goal: [1100, 700], goal_radius: 1",
               200}})
        for (unsigned seed = 1; seed <= 5; ++seed)
        {
            SCOPED_TRACE(text("seed ", seed));
            Planning planning(teamOf("min: [0, 0], max: [2000, 1500]", each.robot), {"LNS", text("seed=", seed)});
            ASSERT_EQ(planning.solve(20000), ob::PlannerStatus::EXACT_SOLUTION) << each.robot;
            EXPECT_FALSE(validate(planning.setup.getTeam(), planning.setup.getPlan()));
            EXPECT_LT(planning.setup.getPlan().cost(), 1.15 * each.leastTime) << each.robot;
        }
}

TEST(TightPlace, ACarPassesATurnedDoorThatIsTwoCentimetresWider)
{
    // The wall runs through (5, 5) at 1 radian, and the gap is 0.42 m.
    std::string obstacles;
    for (const double side : {-1, 1})
        obstacles += "{type: box, angle: 1, size: [8, 0.2], center: [" + std::to_string(5 + side * 4.21 * std::cos(1)) +
                     ", " + std::to_string(5 + side * 4.21 * std::sin(1)) + "]}, ";
    const Team team = teamOf("min: [0, 0], max: [10, 10], obstacles: [" + obstacles + "]",
                             "type: second_order_car, start: [1, 3, 1, 0, 0], goal: [8, 2]");
    EXPECT_TRUE(solvesSeeds(team, {"LNS"}, {10, 10}, 1000000));
}

TEST(TightPlace, ACarParksBetweenTwoOthers)
{
    const Team team =
        teamOf("min: [0, 0], max: [20, 7], obstacles: [{type: box, center: [10, 0.1], size: [20, 0.2]}, "
               "{type: box, center: [5, 1.2], size: [4.4, 1.8]}, {type: box, center: [15, 1.2], size: [4.4, 1.8]}]",
               "type: kinematic_car, size: [4.2, 1.7], wheelbase: 2.6, limits: {phi: 0.6}, "
               "start: [3, 4, 0], goal: [10, 1.25, 0], goal_radius: 0.01");
    EXPECT_TRUE(solvesSeeds(team, {"LNS"}, {10, 10}, 1000000));
}

TEST(Smoothing, ACarKeepsToAStraightRoad)
{
    for (unsigned seed = 1; seed <= 10; ++seed)
    {
        SCOPED_TRACE(text("seed ", seed));
        Planning planning(
            teamOf("min: [0, 0], max: [40, 8]", "type: second_order_car, start: [3, 4, 0, 0, 0], goal: [36, 4]"),
            {"LNS", text("seed=", seed)});
        ASSERT_TRUE(planning.solves());
        const Track &track = *planning.setup.getPlan().tracks[0];
        for (unsigned step = 0; step <= track.steps(); ++step)
            ASSERT_NEAR(track.position(step).y(), 4, 1e-3);
    }
}

TEST(Smoothing, TurnsLessAndTakesLessTimeThanTheSameRoundsWithout)
{
    const Team team = makeTeam(readScene(KITE_SOURCE_DIR "/demos/scenes/cars30.yaml", 6));
    double smoothTurning = 0, roughTurning = 0;
    for (unsigned seed = 1; seed <= 5; ++seed)
    {
        SCOPED_TRACE(text("seed ", seed));
        Planning smooth(team, {"LNS", "improve_rounds=100", text("seed=", seed)}),
            rough(team, {"LNS", "improve_rounds=100", "smoothing=false", text("seed=", seed)});
        ASSERT_TRUE(smooth.solves());
        ASSERT_TRUE(rough.solves());
        const double with = turningOf(smooth.setup.getPlan()), without = turningOf(rough.setup.getPlan());
        EXPECT_LT(with, without);
        smoothTurning += with;
        roughTurning += without;
        EXPECT_LT(smooth.setup.getPlan().cost(), rough.setup.getPlan().cost());
    }
    EXPECT_LT(smoothTurning, 0.8 * roughTurning);
}
}  // namespace
}  // namespace kite::test
