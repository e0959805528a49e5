#include "cli/RunKite.h"

#include <kite/app/Robots.h>
#include <kite/kite.h>
#include <ompl/base/objectives/PathLengthOptimizationObjective.h>
#include <ompl/control/SimpleDirectedControlSampler.h>
#include <ompl/control/planners/rrt/RRT.h>
#include <ompl/control/spaces/RealVectorControlSpace.h>

#include <gmock/gmock.h>

#include <atomic>

KITE_REGISTER_PLANNER(ompl::control::RRT, "program::Own");

namespace kite::test
{
namespace
{
namespace fs = std::filesystem;
using testing::HasSubstr;
using testing::Not;

const std::vector<std::string> BUILT_IN = {
    "kite::LNS",     "kite::KCBS",       "kite::Prioritized", "kite::JointRRT",     "kite::RRT",
    "kite::EST",     "kite::PDST",       "kite::KPIECE1",     "control::RRT",       "control::EST",
    "control::PDST", "control::KPIECE1", "control::SST",      "control::SyclopRRT", "control::SyclopEST"};

std::string refusal(const std::string &name)
{
    try
    {
        return "found " + findPlanner(name).name;
    }
    catch (const Error &error)
    {
        return error.what();
    }
}

/// A car that has to drive round a disc.
std::unique_ptr<oc::SimpleSetup> makeCar()
{
    ompl::msg::setLogLevel(ompl::msg::LOG_NONE);
    ompl::RNG::setSeed(7);
    const auto si = app::makeSpaceInformation(app::Vehicle::KinematicCar, {Point(0, 0, 0), Point(20, 20, 0)});
    auto setup = std::make_unique<oc::SimpleSetup>(si);
    setup->setStateValidityChecker(
        [space = si->getStateSpace()](const ob::State *state)
        {
            const Point place = app::poseOf(app::Vehicle::KinematicCar, state).translation();
            return space->satisfiesBounds(state) && (place - Point(10, 10, 0)).norm() > 3;
        });
    ob::ScopedState<> start(si), goal(si);
    start = std::vector<double>{3, 3, 0};
    goal = std::vector<double>{17, 17, 0};
    setup->setStartAndGoalStates(start, goal, 2);
    return setup;
}

ob::PlannerTerminationCondition afterChecks(unsigned count)
{
    return {[left = std::make_shared<std::atomic<long>>(count)] { return (*left)-- <= 0; }};
}

TEST(Registry, ListsTheBuiltInPlannersAndThoseOfTheProgram)
{
    std::vector<std::string> names;
    for (const PlannerInfo &info : listPlanners())
    {
        names.push_back(info.name);
        EXPECT_TRUE(fs::is_regular_file(info.module)) << info.name;
        EXPECT_EQ(info.module.extension() == ".so", info.name != "program::Own") << info.name;
    }
    EXPECT_THAT(names, testing::IsSupersetOf(BUILT_IN));
    EXPECT_THAT(names, testing::Contains("program::Own"));
}

TEST(Registry, TakesANameInAnyCaseAndWithoutItsPrefix)
{
    EXPECT_EQ(findPlanner("kcbs").name, "kite::KCBS");
    EXPECT_EQ(findPlanner("RRT").name, "kite::RRT");
    EXPECT_EQ(findPlanner(" Control::rrt ").name, "control::RRT");
    EXPECT_EQ(findPlanner("sst").name, "control::SST");
}

TEST(Registry, AnUnknownNameListsTheNearOnes)
{
    EXPECT_EQ(refusal("KCSB"), "unknown planner 'KCSB'; did you mean kite::KCBS?");
    EXPECT_THAT(refusal("kpiece"), HasSubstr("kite::KPIECE1 or control::KPIECE1"));
    EXPECT_THAT(refusal("kite::SST"), HasSubstr("control::SST"));
    EXPECT_THAT(refusal("dijkstra"), HasSubstr("the planners are kite::LNS, kite::KCBS"));
    EXPECT_THAT(refusal(""), HasSubstr("unknown planner"));
}

TEST(Registry, RefusesASpaceWithoutControls)
{
    EXPECT_THROW(loadPlanner("RRT", std::make_shared<ob::SpaceInformation>(makeCar()->getStateSpace())), Error);
    EXPECT_THROW(loadPlanner("RRT", nullptr), Error);
}

TEST(Registry, ThePluginVersionFollowsTheSoname)
{
    EXPECT_THAT(text("libompl_kite.so.", KITE_PLUGIN_VERSION), testing::StartsWith(KITE_SONAME "-ompl"));
}

TEST(Registry, ReportsAndSkipsBadModules)
{
    const TempFolder folder;
    const std::string whole = readFile(KITE_EXAMPLE_PLUGIN, 1 << 30);
    folder.write("cut.so", whole.substr(0, whole.size() / 2));
    folder.write("empty.so", "");
    folder.write("text.so", "This is no library, though it is long enough to have the header of one in it.");
    folder.write("notes.txt", "");
    folder.write("whole.so", whole);
    fs::create_symlink("whole.so", folder / "whole_link.so");
    fs::create_symlink("nowhere", folder / "dangling.so");

    const Finished run = runKite({"planners", "--names"},
                                 {"KITE_PLUGIN_PATH=" KITE_BAD_PLUGINS "::" + folder.path() + ":" + folder / "absent"});
    EXPECT_EQ(run.status, 0);
    for (const char *report : {"cut.so: it is cut short", "empty.so: it is cut short", "text.so: it is cut short",
                               "dangling.so: it is no file", "OLD.so: it was built for version 0.0-ompl1.4",
                               "FOREIGN.so: it exports no planner", "undefined symbol", "duplicate planner KITE::lns",
                               "duplicate planner KCBS", "absent: No such file"})
        EXPECT_THAT(run.err, HasSubstr(report));
    EXPECT_EQ(std::count(run.err.begin(), run.err.end(), '\n'), 10) << run.err;
    EXPECT_THAT(run.out, HasSubstr("test::SST\nexample::GreedyTree\n"));
    EXPECT_THAT(run.out, Not(testing::AnyOf(HasSubstr("Old"), HasSubstr("Unbound"), HasSubstr("KITE::"))));

    EXPECT_THAT(runKite({"planners", "sst"}, {"KITE_PLUGIN_PATH=" KITE_BAD_PLUGINS}).err,
                HasSubstr("may be control::SST or test::SST"));
}

TEST(Registry, APlannerOutlivesItsFileAndItsFolderOnThePath)
{
    const auto setup = makeCar();
    {
        const TempFolder folder;
        fs::copy(KITE_EXAMPLE_PLUGIN, folder / "example.so");
        ::setenv("KITE_PLUGIN_PATH", folder.path().c_str(), 1);
        setup->setPlanner(loadPlanner("GreedyTree", setup->getSpaceInformation()));
        ::unsetenv("KITE_PLUGIN_PATH");
    }
    EXPECT_EQ(setup->solve(afterChecks(100000)), ob::PlannerStatus::EXACT_SOLUTION);
}

TEST(WithKite, LeavesTheSamplersOfASharedSpaceAsTheyWere)
{
    const auto setup = makeCar();
    const oc::SpaceInformationPtr si = setup->getSpaceInformation();
    unsigned own = 0;
    si->setDirectedControlSamplerAllocator(
        [&own](const oc::SpaceInformation *system)
        {
            ++own;
            return std::make_shared<oc::SimpleDirectedControlSampler>(system);
        });
    for (const char *name : {"kite::RRT", "kite::KPIECE1"})
    {
        setup->setPlanner(loadPlanner(name, si));
        setup->clear();
        ASSERT_EQ(setup->solve(afterChecks(100000)), ob::PlannerStatus::EXACT_SOLUTION);
        const auto &samplers = dynamic_cast<const KiteSamplers &>(*setup->getPlanner());
        EXPECT_GT(samplers.getCounters().edgesTried, 0U) << name;
        setup->clear();
        EXPECT_EQ(samplers.getCounters().extensions, 0U) << name;
    }
    EXPECT_EQ(own, 0U);
    si->allocDirectedControlSampler();
    EXPECT_EQ(own, 1U);
    EXPECT_TRUE(std::dynamic_pointer_cast<oc::RealVectorControlUniformSampler>(si->allocControlSampler()));
}

/// What holds for every planner that can be loaded by name.
class Contract : public testing::TestWithParam<std::string>
{
protected:
    void SetUp() override
    {
        ::setenv("KITE_PLUGIN_PATH", fs::path(KITE_EXAMPLE_PLUGIN).parent_path().c_str(), 1);
        planner_ = loadPlanner(GetParam(), setup_->getSpaceInformation());
        ::unsetenv("KITE_PLUGIN_PATH");
        setup_->setPlanner(planner_);
        // SST would go on shortening its path.
        const auto objective = std::make_shared<ob::PathLengthOptimizationObjective>(setup_->getSpaceInformation());
        objective->setCostThreshold(objective->infiniteCost());
        setup_->setOptimizationObjective(objective);
    }

    std::unique_ptr<oc::SimpleSetup> setup_ = makeCar();
    ob::PlannerPtr planner_;
};

TEST_P(Contract, HasItsNameAndParametersThatTakeTheirOwnDefaults)
{
    EXPECT_EQ(planner_->getName(), GetParam());
    EXPECT_EQ(findPlanner(GetParam()).plansTeams, dynamic_cast<TeamPlanner *>(planner_.get()) != nullptr);
    for (const auto &[name, parameter] : planner_->params().getParams())
        EXPECT_TRUE(parameter->setValue(parameter->getValue())) << name;
}

TEST_P(Contract, StopsWhenToldAndThenSolvesBeforeAndAfterClear)
{
    EXPECT_NE(setup_->solve(ob::plannerAlwaysTerminatingCondition()), ob::PlannerStatus::EXACT_SOLUTION);
    for (unsigned round = 0; round < 2; ++round)
    {
        ASSERT_EQ(setup_->solve(afterChecks(1000000)), ob::PlannerStatus::EXACT_SOLUTION);
        oc::PathControl &path = setup_->getSolutionPath();
        EXPECT_TRUE(path.check());
        EXPECT_TRUE(setup_->getSpaceInformation()->equalStates(path.getState(0),
                                                               setup_->getProblemDefinition()->getStartState(0)));
        EXPECT_TRUE(setup_->getGoal()->isSatisfied(path.getStates().back()));
        ob::PlannerData data(setup_->getSpaceInformation());
        planner_->getPlannerData(data);
        EXPECT_GT(data.numVertices(), 1U);
        setup_->clear();
    }
}

TEST_P(Contract, RefusesAStartInCollision)
{
    ob::ScopedState<> start(setup_->getStateSpace());
    start = std::vector<double>{10, 10, 0};
    setup_->setStartState(start);
    EXPECT_EQ(setup_->solve(afterChecks(1000)), ob::PlannerStatus::INVALID_START);
}

std::vector<std::string> withTheExamples()
{
    std::vector<std::string> names = {"example::GreedyTree", "example::GreedyTreeWithKite"};
    for (const PlannerInfo &info : listPlanners())
        names.push_back(info.name);
    return names;
}

INSTANTIATE_TEST_SUITE_P(Registered, Contract, testing::ValuesIn(withTheExamples()),
                         [](const testing::TestParamInfo<std::string> &info)
                         {
                             std::string name = info.param;
                             return name.replace(name.find("::"), 2, "_");
                         });
}  // namespace
}  // namespace kite::test
