// A program written for the first release, with all of its headers. It must build and pass with every later version.
#include <kite/app/Problem.h>
#include <kite/app/Robots.h>
#include <kite/bundle/BundleFile.h>
#include <kite/bundle/BundleOptions.h>
#include <kite/bundle/EdgeBundle.h>
#include <kite/bundle/KeySpace.h>
#include <kite/bundle/Layout.h>
#include <kite/bundle/Symmetry.h>
#include <kite/extend/ExtendOptions.h>
#include <kite/extend/Install.h>
#include <kite/kite.h>
#include <kite/planners/JointRRT.h>
#include <kite/planners/KCBS.h>
#include <kite/planners/LNS.h>
#include <kite/planners/LowLevel.h>
#include <kite/planners/Prioritized.h>
#include <kite/planners/TeamPlanner.h>
#include <kite/planners/TeamSetup.h>
#include <kite/registry/Registry.h>
#include <kite/registry/WithKite.h>
#include <kite/scene/Generate.h>
#include <kite/scene/PlanFile.h>
#include <kite/scene/RobotModel.h>
#include <kite/scene/Scene.h>
#include <kite/scene/SceneFile.h>
#include <kite/support/Angle.h>
#include <kite/support/Common.h>
#include <kite/support/Files.h>
#include <kite/support/FunctionRef.h>
#include <kite/support/Names.h>
#include <kite/support/Parameter.h>
#include <kite/support/Random.h>
#include <kite/team/Body.h>
#include <kite/team/Plan.h>
#include <kite/team/Robot.h>
#include <kite/team/Shape.h>
#include <kite/team/Team.h>
#include <kite/team/TeamSpace.h>
#include <kite/team/Track.h>
#include <ompl/control/planners/rrt/RRT.h>

#include <iostream>

#define REQUIRE(...) ((__VA_ARGS__) ? void() : throw kite::Error("line ", __LINE__, ": ", #__VA_ARGS__))

KITE_REGISTER_PLANNER(kite::WithKite<ompl::control::RRT>, "released::RRT")

namespace
{
using namespace kite;

/// Structs are filled by position, so a new field must come last.
void fillOptions()
{
    const Symmetry symmetry{{0, 1}, Symmetry::Rotation{2, {{0, 1}}, {3}, true}};
    REQUIRE(symmetry.shifts.size() == 2 && symmetry.rotation->heading == 2 && symmetry.rotation->angles[0] == 3);
    const BundleOptions bundle{7, 0.5, 9, false, true, 4, symmetry, [](const ob::State *) { return true; }, "cache"};
    REQUIRE(bundle.edges == 7 && bundle.radius == 0.5 && bundle.candidates == 9 && !bundle.rotation && bundle.shaped &&
            bundle.seed == 4 && bundle.cacheFolder == "cache");
    const ExtendOptions extend{ExtendOptions::Method::Random, 0.5, 3, 2, false, true};
    REQUIRE(extend.epsilon == 0.5 && extend.attempts == 3 && extend.skip == 2 && !extend.ranking && extend.exact);
    const InstallOptions install{bundle, extend, 0.25, [](const ob::State *, const ob::State *) { return 1.0; },
                                 ob::ProblemDefinitionPtr()};
    REQUIRE(install.goalShare == 0.25 && install.rankingCost && install.problem.expired());
    const PlannerOptions planner{5, 2, 0.5, 3, 64, false, extend, bundle};
    REQUIRE(planner.seed == 5 && planner.threads == 2 && planner.improve == 0.5 && planner.improveRounds == 3 &&
            planner.memoryLimit == 64 && !planner.jointPath && planner.bundle.edges == 7);
    const LowLevelOptions low{LowLevelOptions::Search::Guided, 0.5, 8};
    const KCBS::Settings kcbs{KCBS::Settings::Order::Cost, false, 6, low};
    REQUIRE(!kcbs.pruning && kcbs.mergeBound == 6 && kcbs.lowLevel.goalBias == 0.5 && kcbs.lowLevel.iterations == 8);
    REQUIRE(Prioritized::Settings{{1, 0}, low}.order[0] == 1 && JointRRT::Settings{0.5}.goalBias == 0.5);
}

void fillData()
{
    const Rules rules{false, true, false, 0.5};
    REQUIRE(!rules.arriveAtRest && rules.continuous && !rules.bodyInBounds && rules.clearance == 0.5);
    const ContactRules contact{false, 0.5};
    REQUIRE(!contact.continuous && contact.clearance == 0.5);
    const Shape shape{{1, 2, 3}, {4, 5, 6}, 7, 0, 1};
    REQUIRE(shape.centre.x() == 1 && shape.half.x() == 4 && shape.radius == 7 && shape.cos == 0 && shape.sin == 1);
    const Body body{{shape}, nullptr, 2};
    REQUIRE(body.parts.size() == 1 && !body.place && body.reach == 2 && Pose{{0, 1}, 2}.heading == 2U);
    const RobotModel model{"own", RobotModel::Dynamics::Car, true, {{"x", -1, 2}}, {}, 3, {4, 5, 0}, 6};
    REQUIRE(model.euler && model.state[0].high == 2 && model.radius == 3 && model.size.x() == 4 &&
            model.wheelbase == 6);
    const Scene scene{rules, 3, {0, 0, 0}, {9, 9, 9}, {shape}, {{model, {1}, {2}, 0.5}}};
    REQUIRE(scene.dimensions == 3 && scene.max.x() == 9 && scene.robots[0].goal[0] == 2 &&
            scene.robots[0].goalRadius == 0.5);
    const Fault fault{1, 2.5, "cause", 3};
    REQUIRE(fault.robot == 1 && fault.time == 2.5 && fault.cause == "cause" && fault.other == 3U);
    const PlanFile file{"name", {"planner", 4, 0.5}, {{{{1, 2}, 2, 7}, {}}}};
    REQUIRE(file.stats.seed == 4 && file.stats.planningTime == 0.5 && file.paths[0].states.line == 7);
    REQUIRE(Waypoint{1, {2, 3, 0}, 4}.heading == 4 && Counters{1, 2, 3}.fallbacks == 3);
    REQUIRE(Progress{1, 2, 3.0}.robots == 2 && Unplaced{1, "why"}.reason == "why");
    REQUIRE(PlannerInfo{"name", "module", true}.plansTeams && SceneKind{"name", "text"}.description == "text");
    REQUIRE(Coordinate{Coordinate::Kind::Angle, 1, 3}.middle() == 2 && Drive{1, 2, 3, 4, 5}.bias == 5);
    REQUIRE(app::BenchmarkSection{1, 2, 3, "log", "all"}.savePaths == "all");
    REQUIRE(app::PlannerEntry{"rrt", "label", {"range=1"}}.settings.size() == 1);
}

void useSupport()
{
    ob::ParamSet parameters;
    double share = 0;
    declare(parameters, "share", share, 0, 1, "A share");
    REQUIRE(parameters.setParam("share", "0.5") && share == 0.5);
    REQUIRE(wrapAngle(PI) == -PI && joined({"a", "b"}) == "a, b" && Random(mix(1, 2)).below(1) == 0);
    REQUIRE(nearNames("warehose", {"swap", "warehouse"}).at(0) == "warehouse" && folded("LNS") == folded("lns"));
    const Shape near = Shape::ball({0, 0, 0}, 1), far = Shape::box({0, 0, 0}, {2, 2, 0}).placed({4, 0, 0}, 0);
    const auto standing = [&](double) { return far.placed(Point::Zero(), 0); };
    REQUIRE(gap(near, far) == 2 && areApart(near, far, 1));
    REQUIRE(stayApart({near, near}, {far, far, 0, FunctionRef<Shape(double)>(standing)}, 1));
}

template <class Planner>
Plan planWith(const Team &team)
{
    TeamSetup setup(team);
    const auto planner = std::make_shared<Planner>(setup.getSpaceInformation());
    planner->options().seed = 1;
    unsigned plans = 0;
    planner->setPlanCallback([&plans](const Plan &) { ++plans; });
    planner->setProgressCallback([](const Progress &progress) { REQUIRE(progress.placed <= progress.robots); });
    setup.setPlanner(planner);
    REQUIRE(setup.solve(600) == ob::PlannerStatus::EXACT_SOLUTION && setup.getSolutionPath().check());
    const Counters counters = planner->getCounters();
    REQUIRE(plans == 1 && planner->getUnplaced().empty() && counters.fallbacks <= counters.extensions);
    REQUIRE(!validate(setup.getTeam(), planner->getPlan(), 1e-6));
    return setup.getPlan();
}

void planForAScene()
{
    Warnings warnings;
    replaceFile("scene.yaml", toYaml(generateScene({"swap", 3, {"unicycle"}, Rules::paper(), 2})));
    const Scene scene = readScene("scene.yaml", 2, &warnings);
    REQUIRE(parseScene(readFile("scene.yaml", 1 << 20), "scene", 1, &warnings).robots.size() == 1);
    REQUIRE(scene.robots[0].model.isLike(RobotModel::named("unicycle")) && scene.robots[0].model.hasHeading());
    const Team team = makeTeam(scene, 0);
    for (const Plan &plan :
         {planWith<LNS>(team), planWith<KCBS>(team), planWith<Prioritized>(team), planWith<JointRRT>(team)})
    {
        writePlan("plan.yaml", plan, {"planner", 1, 0.5});
        REQUIRE(!checkPlan(scene, readPlan("plan.yaml", &warnings).toPlan(team), 1e-6));
        REQUIRE(parsePlan(formatPlan(plan, {}, PlanFormat::Json), "plan", &warnings).paths.size() == 2);
        REQUIRE(plan.cost() > plan.makespan() && plan.path(1).check() && plan.tracks[0]->steps() > 0);
    }
    REQUIRE(warnings.empty());

    Team own({true, 0.01});
    own.add(Robot(team[0].si, team[0].start, team[0].goal, Body::box(0.4, 0.2)));
    own.addObstacle(Shape::ball({0, 0, 0}, 0.1), {{0, {-50, 0, 0}}, {9, {-60, 0, 0}, 1}});
    REQUIRE(planWith<LNS>(own).tracks.size() == 1 && TeamSpaceInformation::create(own)->team().size() == 1);
    REQUIRE(Track(own.member(0), own[0].start, {}).steps() == 0);
    REQUIRE(Track(Shape::ball({0, 0, 0}, 1), {{0, {0, 0, 0}}, {1, {1, 0, 0}}}, STEP).steps() == 10);
}

void planForOneRobot()
{
    const Team team = makeTeam(generateScene({"swap", 1, {"unicycle"}, Rules::paper()}));
    const oc::SpaceInformationPtr si = team[0].si;
    oc::SimpleSetup setup(si);
    ob::ScopedState<> start(si);
    StateLayout(*si->getStateSpace()).write(team[0].start.data(), start.get());
    setup.setStartState(start);
    setup.setGoal(team[0].goal);
    REQUIRE(findPlanner("LNS").plansTeams && listPlanners().size() >= 15);
    for (const ob::PlannerPtr &planner :
         {loadPlanner("kite::RRT", si), ob::PlannerPtr(std::make_shared<WithKite<oc::RRT>>(si))})
    {
        setup.setPlanner(planner);
        setup.clear();
        REQUIRE(setup.solve(600) == ob::PlannerStatus::EXACT_SOLUTION);
    }
    setup.setPlanner(std::make_shared<oc::RRT>(si));
    setup.clear();
    const InstallationPtr installation = install(setup, {{500}});
    REQUIRE(setup.solve(600) == ob::PlannerStatus::EXACT_SOLUTION && installation->counters().edgesTried > 0);
    saveBundle(*installation->bundle(), "robot.bundle");
    REQUIRE(loadBundle("robot.bundle", *si)->size() == 500 && obtainBundle(*si, {500}) == installation->bundle());
    REQUIRE(generateBundle(*si, {100})->keys().size() == 0 && findSymmetry(*si, true).rotation);
}

void useAppRobots()
{
    const auto si = app::makeSpaceInformation(app::Vehicle::Blimp, {Point(0, 0, 0), Point(9, 9, 9)});
    const std::vector<double> state =
        app::restingState(app::Vehicle::Blimp, Eigen::Isometry3d(Eigen::Translation3d(1, 2, 3)));
    REQUIRE(state.size() == StateLayout(*si->getStateSpace()).size());
    REQUIRE(app::poseOf(app::Vehicle::Blimp, state.data()).translation() == Point(1, 2, 3));
    REQUIRE(app::isProblemFile("maze.cfg") && app::vehicleNames().size() >= 4 &&
            !app::isPlanar(app::Vehicle::Quadrotor));
}
}  // namespace

/// It writes files into the working folder.
int main()
try
{
    ompl::msg::noOutputHandler();
    ompl::RNG::setSeed(1);
    for (const auto part : {fillOptions, fillData, useSupport, planForAScene, planForOneRobot, useAppRobots})
        part();
}
catch (const std::exception &error)
{
    std::cerr << error.what() << '\n';
    return 1;
}
