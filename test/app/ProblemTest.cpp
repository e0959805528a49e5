#include "cli/RunKite.h"

#include <kite/app/Problem.h>

#include <gmock/gmock.h>

namespace kite::app
{
namespace
{
namespace fs = std::filesystem;
using testing::ElementsAre;
using testing::HasSubstr;

const std::string PROBLEMS = KITE_SOURCE_DIR "/demos/problems/";
const std::string CAR = R"([problem]
robot = car.dae
world = trap.dae
control = kinematic_car
start.x = 0
start.y = 12
start.theta = 7
goal.x = -70
goal.y = 0
goal.theta = 0
)";

std::string with(std::string content, const std::string &old, const std::string &replacement)
{
    return content.replace(content.find(old), old.size(), replacement);
}

class ProblemFile : public testing::Test
{
protected:
    void SetUp() override { fs::copy(PROBLEMS, folder_.path()); }

    Problem read(const std::string &content) { return readProblem(folder_.write("p.cfg", content), &warnings_); }

    template <class Work>
    static std::string refusalOf(const Work &work)
    {
        try
        {
            work();
            return "";
        }
        catch (const Error &error)
        {
            return error.what();
        }
    }
    std::string refusal(const std::string &content)
    {
        return refusalOf([&] { read(content); });
    }

    test::TempFolder folder_;
    std::vector<std::string> warnings_;
};

TEST_F(ProblemFile, TakesItsDefaultsAndWidensTheWorldsBoxToHoldTheGoal)
{
    const Problem problem = read(CAR);
    EXPECT_EQ(problem.name, "p");
    EXPECT_EQ(problem.stepSize, 0.2);
    EXPECT_EQ(problem.threshold, 1);
    EXPECT_EQ(problem.minSteps, 1U);
    EXPECT_EQ(problem.maxSteps, 20U);
    EXPECT_NEAR(problem.start[2], 7 - 2 * M_PI, 1e-12);
    EXPECT_EQ(problem.volume.min(), Point(-70, -54.5, 0));
    EXPECT_EQ(problem.volume.max(), Point(54.5, 54.5, 0));
    EXPECT_EQ(problem.world.triangles.size(), 11U * 12);
    EXPECT_THAT(warnings_, testing::IsEmpty());
}

TEST_F(ProblemFile, ReadsTheSameFileAsWindowsSavesIt)
{
    std::string saved = "\xEF\xBB\xBF# A comment\r\n";
    for (const char letter : with(with(CAR, "[problem]", " [Problem]"), "start.y = 12", "Start.Y=+1.2e1\t# north"))
        saved += letter == '\n' ? "\r\n" : std::string(1, letter);
    EXPECT_EQ(read(saved).start, read(CAR).start);
}

TEST_F(ProblemFile, CentresTheRobotAfterAssimpHasTurnedItsUpAxis)
{
    // One cube, away from the origin, whose long side Assimp turns from z into y.
    const std::string car = folder_.read("car.dae");
    const std::size_t first = car.find("<node>"), last = car.find("</visual_scene>");
    folder_.write("car.dae", with(car.substr(0, first), "Y_UP", "Z_UP") +
                                 "<node><translate>10 -5 20</translate><node><scale>2 1 4</scale>"
                                 "<instance_geometry url=\"#cube\"/></node></node>" +
                                 car.substr(last));
    const Eigen::AlignedBox3d planar = read(CAR).robot.bounds();
    EXPECT_TRUE(planar.sizes().isApprox(Point(2, 4, 1), 1e-5));
    EXPECT_TRUE(planar.center().isApprox(Point(0, 0, 5), 1e-5));

    const Problem flier = read(with(with(CAR, "kinematic_car", "quadrotor"), "start.theta = 7", "start.theta = 1") +
                               "start.z = 9\ngoal.z = 9\nstart.axis.y = 2\n");
    EXPECT_LT(flier.robot.bounds().center().norm(), 1e-5);
    EXPECT_THAT(flier.start,
                testing::Pointwise(testing::DoubleNear(1e-12), std::vector<double>{0, 12, 9, 0, std::sin(0.5), 0,
                                                                                   std::cos(0.5), 0, 0, 0, 0, 0, 0}));
}

TEST_F(ProblemFile, KeepsPlannersInOrderAndGivesAParameterToTheLatestOfItsKind)
{
    const Problem problem =
        read(CAR + "objective = length\n[benchmark]\ntime_limit=2.5\nrun_count=3\n[planner]\n"
                   "rrt.goal_bias=0.1\nrrt=\nkpiece=\nrrt.name=Second\nrrt.goal_bias=0.2\nkite::LNS=\n");
    EXPECT_EQ(problem.benchmark.timeLimit, 2.5);
    EXPECT_EQ(problem.benchmark.runCount, 3U);
    ASSERT_EQ(problem.planners.size(), 4U);
    EXPECT_THAT(problem.planners[0].settings, ElementsAre("goal_bias=0.1"));
    EXPECT_EQ(problem.planners[1].planner, "control::RRT");
    EXPECT_EQ(problem.planners[1].label, "Second");
    EXPECT_THAT(problem.planners[1].settings, ElementsAre("goal_bias=0.2"));
    EXPECT_EQ(problem.planners[2].planner, "control::KPIECE1");
    EXPECT_THAT(warnings_, ElementsAre(HasSubstr("p.cfg:11: the key 'objective' is not used")));
}

TEST_F(ProblemFile, NamesTheCauseOfBadInput)
{
    folder_.write("broken.dae", "<COLLADA");
    for (const auto &[content, cause] : std::vector<std::pair<std::string, std::string>>{
             {with(CAR, "control = kinematic_car\n", ""), "this is a geometric problem"},
             {with(CAR, "kinematic_car", "boat"), "p.cfg:4: unknown control 'boat'; the known ones are kinematic_car"},
             {with(CAR, "trap.dae", "lost.dae"), "p.cfg:3: the world's mesh is missing"},
             {with(CAR, "car.dae", "broken.dae"), "p.cfg:2: cannot read the robot's mesh"},
             {with(CAR, "goal.y = 0\n", ""), "[problem] has no goal.y"},
             {with(CAR, "start.y = 12", "start.y = 1,5"), "p.cfg:6: start.y must be a number"},
             {with(CAR, "start.y = 12", "start.y = nan"), "p.cfg:6: start.y must be a number"},
             {with(CAR, "start.y = 12", "start.y = 20"), "at its start the robot is in collision"},
             {with(CAR, "kinematic_car", "blimp"), "[problem] has no start.z"},
             {CAR + "treshold = 2\n", "p.cfg:11: unknown key 'treshold'; did you mean threshold?"},
             {CAR + "threshold = 0\n", "threshold must be above 0"},
             {CAR + "goal.x = 3\n", "goal.x is given twice"},
             {CAR + "max_control_duration = 2.5\n", "must be a whole number"},
             {CAR + "min_control_duration = 5\nmax_control_duration = 2\n", "is below min_control_duration"},
             {CAR + "volume.min.x = 5\nvolume.max.x = 2\n", "volume.min.x is above volume.max.x"},
             {CAR + "what\n", "p.cfg:11: expected [section] or key = value"},
             {"", "there is no [problem] section"}})
        EXPECT_THAT(refusal(content), HasSubstr(cause));
}

TEST_F(ProblemFile, ALongStepDoesNotJumpAWall)
{
    const Team team = makeTeam(read(with(with(CAR, "start.theta = 7", "start.theta = 0"), "-70", "30") +
                                    "propagation_step_size = 6\ngoal.z = 0\n"));
    const Plan plan = readPath(folder_.write("p.path", "0 12 0 0 0 0\n30 12 0 5 0 6\n"), team);
    EXPECT_EQ(validate(team, plan).value_or(Fault{0, 0, "none"}).cause, "hits the world's mesh");
}

TEST_F(ProblemFile, APathsRowMayLastSeveralSteps)
{
    const Team team = makeTeam(
        read(with(with(with(CAR, "start.theta = 7", "start.theta = 0"), "-70", "3"), "goal.y = 0", "goal.y = 12")));
    const Plan plan = readPath(folder_.write("p.path", "0 12 0 0 0 0\n\n3 12 0 5 0 0.6\n\n"), team);
    EXPECT_FALSE(validate(team, plan));
    EXPECT_EQ(plan.tracks[0]->steps(), 3U);
    EXPECT_NEAR(plan.tracks[0]->state(2)[0], 2, 1e-12);

    for (const auto &[content, cause] : std::vector<std::pair<std::string, std::string>>{
             {"0 12 0\n", "p.path:1: a row has 3 numbers"},
             {"0 12 0 0 0 0\n3 12 0 5 0 0.3\n", "p.path:2: the duration 0.3 is no whole number"},
             {"0 12 0 0 0 0\n3 12 0 5 0 2e9\n", "the path has more than"},
             {"0 12 x 0 0 0\n", "'x' is not a finite number"},
             {"0 12 0 0 0 0\n", "at least two rows"}})
    {
        const std::string file = folder_.write("p.path", content);
        EXPECT_THAT(refusalOf([&] { readPath(file, team); }), HasSubstr(cause));
    }
}

TEST_F(ProblemFile, CheckHoldsEachControlButTheLastToTheLeastDuration)
{
    const std::string near =
        with(with(with(CAR, "start.theta = 7", "start.theta = 0"), "-70", "3"), "goal.y = 0", "goal.y = 12");
    const std::string problem = folder_.write("p.cfg", near + "min_control_duration = 2\n");
    const auto check = [&](const char *rows) {
        return test::runKite({"check", problem, folder_.write("p.path", rows)});
    };
    EXPECT_EQ(check("0 12 0 0 0 0\n2 12 0 5 0 0.4\n2.8 12 0 4 0 0.2\n").status, 0);
    const test::Finished refused = check("0 12 0 0 0 0\n0.8 12 0 4 0 0.2\n2.8 12 0 5 0 0.4\n");
    EXPECT_EQ(refused.status, 1);
    EXPECT_THAT(refused.err, HasSubstr("holds a control for 1 step, but min_control_duration is 2"));
}

class Shipped : public testing::TestWithParam<std::string>
{
};

TEST_P(Shipped, TheCommandWritesAValidPathInTheCurrentFolder)
{
    const test::TempFolder folder;
    const std::string file = PROBLEMS + GetParam() + ".cfg";
    const test::Finished run = test::runKite({"plan", file, "--time", "600"}, {}, folder.path());
    ASSERT_EQ(run.status, 0) << run.err;
    EXPECT_THAT(run.err, testing::Not(HasSubstr("warning")));
    const Team team = makeTeam(readProblem(file));
    const Plan plan = readPath(folder / (GetParam() + ".path"), team);
    EXPECT_FALSE(validate(team, plan));
    EXPECT_EQ(formatPath(plan, team.stepSize()), folder.read(GetParam() + ".path"));
}

INSTANTIATE_TEST_SUITE_P(Problems, Shipped, testing::Values("maze", "trap", "blimp", "quadrotor"));
}  // namespace
}  // namespace kite::app
