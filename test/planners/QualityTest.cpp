// How often the default planner finds a plan within a budget of work, and how long its paths are.
#include "planners/Planning.h"

#include <kite/scene/Generate.h>
#include <kite/scene/SceneFile.h>

#include <iostream>

namespace kite::test
{
namespace
{
constexpr unsigned QUALITY_SEEDS = 20;

using SceneOfSeed = std::function<Scene(unsigned seed)>;

/// The test prints what it measures, from which a new row's limits are set.
struct QualityRow
{
    const char *name;
    SceneOfSeed scene;
    /// In iterations: about five times what the hardest seed needs.
    unsigned budget;
    /// Of QUALITY_SEEDS.
    unsigned leastSolved;
    /// Of the plan's cost over its straight-line time, as a mean of the solved seeds: about 15% above what it is.
    double mostStretch;
};

std::ostream &operator<<(std::ostream &out, const QualityRow &row)
{
    return out << row.name;
}

/// Another scene for each seed.
SceneOfSeed generated(const std::string &kind, unsigned robots, const std::vector<std::string> &types)
{
    return [=](unsigned seed) { return generateScene({kind, robots, types, {}, seed}); };
}

/// One scene, so that only the planner's seed varies.
SceneOfSeed written(const std::string &yaml)
{
    return [=](unsigned) { return parseScene(yaml); };
}

/// A speed is `v`, or has a part along each axis, in the state or in the control.
double greatestSpeed(const RobotModel &model)
{
    double speed = 0;
    for (const std::vector<Component> *components : {&model.state, &model.control})
        for (const auto &[name, low, high] : *components)
            if (name == "v" || name == "vx" || name == "vy" || name == "vz")
                speed = std::hypot(speed, std::max(-low, high));
    return speed;
}

/// No plan costs less: each robot goes straight to the edge of its goal at top speed.
double straightLineTime(const Scene &scene)
{
    double time = 0;
    for (const SceneRobot &robot : scene.robots)
    {
        double distance = 0;
        for (unsigned axis = 0; axis < scene.dimensions; ++axis)
            distance = std::hypot(distance, robot.goal[axis] - robot.start[axis]);
        time += std::max(distance - robot.goalRadius, 0.0) / greatestSpeed(robot.model);
    }
    return time;
}

class Quality : public testing::TestWithParam<QualityRow>
{
};

TEST_P(Quality, EnoughSeedsGetAShortPlanWithinTheBudget)
{
    ompl::msg::setLogLevel(ompl::msg::LOG_WARN);
    const QualityRow &row = GetParam();
    std::vector<unsigned> unsolved;
    std::map<unsigned, double> stretchOfSeed;
    double sum = 0;
    unsigned mostAsked = 0;
    for (unsigned seed = 1; seed <= QUALITY_SEEDS; ++seed)
    {
        SCOPED_TRACE(text("seed ", seed));
        const Scene scene = row.scene(seed);
        Planning planning(makeTeam(scene), {"LNS", text("seed=", seed)});
        const ob::PlannerTerminationCondition isSpent = iterations(row.budget);
        std::atomic<unsigned> asked = 0;
        if (planning.setup.solve(ob::PlannerTerminationCondition([&] { return ++asked, isSpent(); })) !=
            ob::PlannerStatus::EXACT_SOLUTION)
        {
            unsolved.push_back(seed);
            continue;
        }
        const Plan &plan = planning.setup.getPlan();
        const std::optional<Fault> fault = validate(planning.setup.getTeam(), plan);
        EXPECT_EQ(fault ? fault->describe() : "", "");
        const double stretch = plan.cost() / straightLineTime(scene);
        EXPECT_GE(stretch, 1 - 1e-9) << "the bound does not hold";
        sum += stretchOfSeed[seed] = stretch;
        mostAsked = std::max(mostAsked, asked.load());
    }
    ASSERT_FALSE(stretchOfSeed.empty()) << "no seed from 1 to " << QUALITY_SEEDS << " is solved";
    const double mean = sum / stretchOfSeed.size();
    std::cout << row << ": " << stretchOfSeed.size() << " solved, in at most " << mostAsked
              << " iterations, with a mean stretch of " << mean << '\n';
    EXPECT_GE(stretchOfSeed.size(), row.leastSolved) << "unsolved seeds: " << testing::PrintToString(unsolved);
    EXPECT_LE(mean, row.mostStretch) << "seeds and their stretches: " << testing::PrintToString(stretchOfSeed);
}

/// Three robots must leave a dead end and come back in the other order.
constexpr const char *REORDERING = R"(
rules: {bounds: body}
environment:
  min: [0, 0]
  max: [7, 3.5]
  obstacles: [{type: box, center: [1.95, 2.2], size: [3.9, 2.6]}, {type: box, center: [5.9, 2.2], size: [2.2, 2.6]}]
robots:
  - {type: unicycle, radius: 0.3, start: [0.6, 0.45, 0], goal: [2.6, 0.45], goal_radius: 0.1}
  - {type: unicycle, radius: 0.3, start: [1.6, 0.45, 0], goal: [1.6, 0.45], goal_radius: 0.1}
  - {type: unicycle, radius: 0.3, start: [2.6, 0.45, 0], goal: [0.6, 0.45], goal_radius: 0.1})";

/// The door is 10 cm wider than the car.
constexpr const char *NARROW_DOOR = R"(
environment:
  min: [0, 0]
  max: [10, 8]
  obstacles: [{type: box, center: [5, 1.375], size: [0.2, 4.75]}, {type: box, center: [5, 6.625], size: [0.2, 4.75]}]
robots: [{type: second_order_car, start: [1, 2, 0, 0, 0], goal: [9, 2]}])";

/// The space is 1.4 m longer than the car.
constexpr const char *PARKING = R"(
environment:
  min: [0, 0]
  max: [20, 7]
  obstacles:
  - {type: box, center: [10, 0.1], size: [20, 0.2]}
  - {type: box, center: [5, 1.2], size: [4.4, 1.8]}
  - {type: box, center: [15, 1.2], size: [4.4, 1.8]}
robots:
  - {type: kinematic_car, size: [4.2, 1.7], wheelbase: 2.6, limits: {phi: 0.6}, start: [3, 4, 0], goal: [10, 1.25, 0],
     goal_radius: 0.1})";

/// Two pairs trade floors through a shaft for one.
constexpr const char *SHAFT = R"(
rules: {bounds: body}
environment:
  min: [0, 0, 0]
  max: [3, 3, 5]
  obstacles:
  - {type: box, center: [0.55, 1.5, 2.5], size: [1.1, 3, 2]}
  - {type: box, center: [2.45, 1.5, 2.5], size: [1.1, 3, 2]}
  - {type: box, center: [1.5, 0.55, 2.5], size: [3, 1.1, 2]}
  - {type: box, center: [1.5, 2.45, 2.5], size: [3, 1.1, 2]}
robots:
  - {type: double_integrator_3d, radius: 0.25, start: [0.5, 0.5, 0.6, 0, 0, 0], goal: [0.5, 0.5, 4.4]}
  - {type: double_integrator_3d, radius: 0.25, start: [2.5, 2.5, 0.6, 0, 0, 0], goal: [2.5, 2.5, 4.4]}
  - {type: double_integrator_3d, radius: 0.25, start: [0.5, 0.5, 4.4, 0, 0, 0], goal: [0.5, 0.5, 0.6]}
  - {type: double_integrator_3d, radius: 0.25, start: [2.5, 2.5, 4.4, 0, 0, 0], goal: [2.5, 2.5, 0.6]})";

std::vector<QualityRow> openFloors()
{
    return {
        {"UnicyclesSwap", generated("swap", 10, {"unicycle"}), 4000, 20, 1.56},
        {"CarsAmongObstacles", generated("large_cluttered", 5, {"second_order_car"}), 12000, 20, 1.52},
        {"MixedWarehouse", generated("warehouse", 6, {"unicycle2_v0", "kinematic_car", "double_integrator_0"}), 9000,
         20, 1.7},
        {"DronesAmongTowers", generated("cluttered_3d", 8, {"double_integrator_3d"}), 4500, 20, 1.85},
    };
}

std::vector<QualityRow> crowdedFloors()
{
    return {
        {"UnicyclesInRooms", generated("rooms", 30, {"unicycle"}), 13000, 19, 2.7},
        {"UnicyclesInAisles", generated("aisles", 20, {"unicycle"}), 11000, 19, 3.36},
        {"LongRobotsInRooms", generated("rooms", 16, {"unicycle2_v0"}), 31000, 19, 3.1},
        {"PucksInAisles", generated("aisles", 24, {"double_integrator_0"}), 20000, 19, 4.96},
        {"CarsOnASmallFloor", generated("small_cluttered", 15, {"second_order_car"}), 170000, 19, 1.84},
    };
}

std::vector<QualityRow> tightPlaces()
{
    return {
        {"UnicyclesInACorridor", generated("corridor", 4, {"unicycle"}), 12000, 19, 2.15},
        {"MixedCorridor", generated("corridor", 4, {"unicycle2_v0", "double_integrator_0"}), 17000, 19, 2.52},
        {"UnicyclesInADeadEnd", written(REORDERING), 19000, 19, 15.3},
        {"CarAtANarrowDoor", written(NARROW_DOOR), 4200, 19, 2.07},
        {"CarParks", written(PARKING), 29000, 19, 2.6},
        {"DronesInAShaft", written(SHAFT), 60000, 19, 4.72},
    };
}

INSTANTIATE_TEST_SUITE_P(OpenFloors, Quality, testing::ValuesIn(openFloors()), testing::PrintToStringParamName());
INSTANTIATE_TEST_SUITE_P(Crowds, Quality, testing::ValuesIn(crowdedFloors()), testing::PrintToStringParamName());
INSTANTIATE_TEST_SUITE_P(TightPlaces, Quality, testing::ValuesIn(tightPlaces()), testing::PrintToStringParamName());
}  // namespace
}  // namespace kite::test
