#include "planners/Planning.h"

#include <kite/scene/SceneFile.h>

namespace kite::test
{
namespace
{
using testing::HasSubstr;

/// A hall with a wall below y = 1, and a bay from x = 7 to 10 that is 0.6 m wide.
Scene hallWith(const std::string &robots, const std::string &rules = "", Warnings *warnings = nullptr)
{
    return parseScene("rules: {clearance: 0.15" + rules + R"(}
environment: {min: [0, 0], max: [10, 8], obstacles: [{type: box, center: [5, 0.5], size: [10, 1]},
    {type: box, center: [8.5, 5.5], size: [3, 0.4]}, {type: box, center: [8.5, 6.5], size: [3, 0.4]}]}
robots: )" + robots,
                      "hall", 0, warnings);
}

/// Judges a gap by the rule, at instants within each step too.
void expectRuleKept(unsigned steps, double clearance, const std::function<double(unsigned, double)> &gapAt)
{
    double least = std::min(gapAt(0, 0), clearance);
    for (unsigned step = 0; step < steps; ++step)
    {
        for (const double fraction : {0.25, 0.5, 0.75, 1.0})
            ASSERT_GE(gapAt(step, fraction), least - 1e-6) << "step " << step;
        least = gapAt(step, 1) >= clearance ? clearance : least;
    }
}

void expectRuleKept(const Scene &scene, const std::vector<TrackPtr> &tracks)
{
    for (const TrackPtr &a : tracks)
    {
        for (const Shape &obstacle : scene.obstacles)
            expectRuleKept(a->steps(), scene.rules.clearance,
                           [&](unsigned step, double part) { return gap(a->partAfter(step, part, 0), obstacle); });
        for (const TrackPtr &b : tracks)
            if (a != b)
                expectRuleKept(a->steps(), scene.rules.clearance,
                               [&](unsigned step, double part)
                               { return gap(a->partAfter(step, part, 0), b->partAfter(step, part, 0)); });
    }
}

/// A row along the wall, each close to the next; and a car deep in the bay.
const std::string DOCKED = R"([
    {type: unicycle, radius: 0.25, start: [1, 1.3, 0], goal: [3, 4], goal_radius: 0.5},
    {type: unicycle, radius: 0.25, start: [1.6, 1.3, -1.5], goal: [1, 4], goal_radius: 0.5},
    {type: second_order_car, start: [9, 6, 0, 0, 0], goal: [5, 6], goal_radius: 0.5}])";

class Margin : public testing::TestWithParam<Recipe>
{
};

TEST_P(Margin, RobotsThatStartInsideTheClearanceGetAPlanByTheRule)
{
    const Scene scene = hallWith(DOCKED, ", delay: 0.3");
    Planning planning(makeTeam(scene), GetParam());
    ASSERT_EQ(planning.solve(), ob::PlannerStatus::EXACT_SOLUTION);
    EXPECT_FALSE(checkPlan(scene, planning.setup.getPlan()));
    expectRuleKept(scene, planning.setup.getPlan().tracks);
}

INSTANTIATE_TEST_SUITE_P(Planners, Margin,
                         testing::Values(Recipe{"LNS", "improve_rounds=5"}, Recipe{"KCBS"}, Recipe{"Prioritized"},
                                         Recipe{"JointRRT"}),
                         nameOf);

TEST(MarginOfAStart, OthersThatCannotStandKeepMovingMeanwhileAndAMapCountsToo)
{
    Scene scene = hallWith("[{type: unicycle, radius: 0.25, start: [4, 3.3, 1], goal: [4, 5]},"
                           " {type: unicycle1_v1, start: [1, 7, 0], goal: [5, 7], goal_radius: 0.5}]");
    std::vector<std::int8_t> cells(std::size_t{10} * 8);
    cells[2 * 10 + 3] = cells[2 * 10 + 4] = 100;
    scene.map = std::make_shared<OccupancyMap>(MapInfo{10, 8}, cells);
    Planning planning(makeTeam(scene), {"LNS"});
    ASSERT_EQ(planning.solve(), ob::PlannerStatus::EXACT_SOLUTION);
    scene.obstacles.push_back(Shape::box({4, 2.5, 0}, {2, 1, 0}));
    expectRuleKept(scene, planning.setup.getPlan().tracks);
}

TEST(MarginOfAStart, TheOuterRobotsOfABlockMakeRoomForTheInnerOnes)
{
    std::string robots;
    for (const double x : {0, 1, 2})
        for (const double y : {0, 1, 2})
            robots += text("\n- {type: single_integrator_0, radius: 0.3, start: [", 2 + 0.65 * x, ", ", 1.35 + 0.65 * y,
                           "], goal: [", 1 + 2 * x, ", ", 3 + 2 * y, "]}");
    const Scene scene = hallWith(robots);
    Planning planning(makeTeam(scene), {"LNS"});
    ASSERT_EQ(planning.solve(), ob::PlannerStatus::EXACT_SOLUTION);
    expectRuleKept(scene, planning.setup.getPlan().tracks);
}

TEST(MarginOfAStart, ARobotWithNoWayOutIsNamed)
{
    Planning planning(makeTeam(hallWith("[{type: unicycle1_v1, start: [4, 1.3, -1.57], goal: [4, 5]}]")), {"LNS"});
    EXPECT_EQ(planning.solve(2000), ob::PlannerStatus::TIMEOUT);
    EXPECT_THAT(planning.planner->getUnplaced().at(0).reason, HasSubstr("found no way out"));
}

TEST(MarginOfAStart, TheReaderWarnsAndRefusesContact)
{
    Warnings warnings;
    hallWith(DOCKED, "", &warnings);
    EXPECT_THAT(warnings, testing::ElementsAre(HasSubstr("robot 0 comes within 0.15 m of obstacle 0; ")));
    const std::string puck = "{type: single_integrator_0, goal: [4, 4], start: ";
    EXPECT_THAT([&] { hallWith("[" + puck + "[1, 1.09]}]"); },
                testing::ThrowsMessage<Error>(HasSubstr("hits obstacle 0")));
    EXPECT_THAT([&] { hallWith("[" + puck + "[1, 3]}, " + puck + "[1.19, 3]}]"); },
                testing::ThrowsMessage<Error>(HasSubstr("overlaps robot 0")));
}

/// The verdict on a puck that moves along y at these speeds, from a gap of 0.1 m to the wall or to another puck.
std::string verdictOn(const std::vector<double> &speeds, bool isByWall)
{
    const std::string puck = "{type: single_integrator_0, goal_radius: 3, goal: [4, 3], start: [4, ";
    const Scene scene = hallWith(isByWall ? "[" + puck + "1.2]}]" : "[" + puck + "3.3]}, " + puck + "3]}]");
    const Team team = makeTeam(scene);
    std::vector<double> states = team[0].start, controls;
    for (const double speed : speeds)
    {
        states.insert(states.end(), {4, states.back() + speed * STEP});
        controls.insert(controls.end(), {0, speed});
    }
    Plan plan{{std::make_shared<Track>(team.member(0), states, controls)}};
    if (!isByWall)
        plan.tracks.push_back(Track::standing(team.member(1)));
    const std::optional<Fault> fault = checkPlan(scene, plan);
    return fault ? text(fault->time) : "valid";
}

TEST(MarginOfAStart, TheValidatorHoldsAPlanToTheRule)
{
    for (const bool isByWall : {true, false})
    {
        EXPECT_EQ(verdictOn({0, 0}, isByWall), "valid");
        EXPECT_EQ(verdictOn({0.4, -0.4, 0.3, 0.3, -0.05}, isByWall), "valid");
        EXPECT_EQ(verdictOn({0.4, -0.41, 0.5}, isByWall), "0.2") << "nearer than it began";
        EXPECT_EQ(verdictOn({0.3, 0.3, -0.2, 0.5}, isByWall), "0.3") << "back inside";
    }
}

TEST(MarginOfAStart, AFleetTakesSuchRobotsAtFirstAndLater)
{
    const Scene scene = hallWith(DOCKED);
    const Team team = makeTeam(scene);
    Team first(team.rules());
    first.add(team[0]);
    first.add(team[2]);
    FleetOptions options;
    options.timeLimit = INFINITY;
    Fleet fleet(first, options);
    Robot overlapping = team[1];
    overlapping.start[0] = 1.45;
    EXPECT_FALSE(fleet.add(overlapping).isAccepted);
    ASSERT_TRUE(fleet.add(team[1]).isAccepted);

    std::vector<std::vector<double>> states(3), controls(3);
    for (unsigned step = 0; step <= 600; ++step)
    {
        const Fleet::Answer answer = fleet.advanceTo(step * STEP);
        EXPECT_TRUE(answer || step < 600) << answer.reason;
        for (unsigned robot = 0; robot < 3; ++robot)
        {
            const std::vector<double> state = fleet.state(robot), control = fleet.control(robot);
            states[robot].insert(states[robot].end(), state.begin(), state.end());
            controls[robot].insert(controls[robot].end(), control.begin(),
                                   step < 600 ? control.end() : control.begin());
        }
    }
    std::vector<TrackPtr> tracks;
    for (const unsigned robot : {0, 2, 1})
    {
        EXPECT_EQ(fleet.status(robot), Fleet::Status::Idle);
        tracks.push_back(std::make_shared<Track>(team.member(tracks.size()), states[robot], controls[robot]));
    }
    expectRuleKept(scene, tracks);
}
}  // namespace
}  // namespace kite::test
