#include "cli/RunKite.h"
#include "models/Flights.h"

#include <kite/scene/Export.h>
#include <kite/scene/PlanFile.h>
#include <kite/support/Random.h>

#include <gmock/gmock.h>

#include <numeric>

namespace kite::test
{
namespace
{
namespace fs = std::filesystem;
using testing::ElementsAre;
using testing::HasSubstr;
using Row = std::vector<double>;
using Words = std::vector<std::string>;

struct Table
{
    explicit Table(const fs::path &path)
    {
        std::istringstream lines(readFile(path, 1 << 30));
        std::getline(lines, header);
        for (std::string line; std::getline(lines, line);)
        {
            std::istringstream cells(line);
            rows.emplace_back();
            for (std::string cell; std::getline(cells, cell, ',');)
                rows.back().push_back(std::stod(cell));
        }
    }

    std::string header;
    std::vector<Row> rows;
};

Point derivative(const Row &piece, int order, double time)
{
    Point sum = Point::Zero();
    for (int power = order; power < 8; ++power)
        sum += Point(piece[1 + power], piece[9 + power], piece[17 + power]) * std::pow(time, power - order) *
               std::tgamma(power + 1) / std::tgamma(power - order + 1);
    return sum;
}

/// Of a double_integrator_3d.
Point plannedAt(const Track &track, double time)
{
    const unsigned step = std::min(static_cast<unsigned>(time / STEP), track.steps() - 1);
    const double since = time - step * STEP;
    return Point(track.state(step)) + since * Point(track.state(step) + 3) +
           since * since / 2 * Point(track.control(step));
}

void expectFlyable(const fs::path &file, const Track &track, double most, double slowdown = 1)
{
    SCOPED_TRACE(file);
    const Table table(file);
    EXPECT_THAT(table.header, testing::AllOf(testing::StartsWith("duration,x^0,x^1,"), testing::EndsWith(",yaw^7")));
    ASSERT_GE(table.rows.size(), 2U);
    ASSERT_LE(table.rows.size(), 31U);
    std::array<Point, 4> before{track.position(0), Point::Zero(), Point::Zero(), Point::Zero()};
    double start = 0, farthest = 0;
    for (const Row &piece : table.rows)
    {
        ASSERT_EQ(piece.size(), 33U);
        ASSERT_GT(piece[0], 0);
        EXPECT_EQ(Row(piece.begin() + 25, piece.end()), Row(8));
        for (int order = 0; order < 4; ++order)
        {
            EXPECT_LT((derivative(piece, order, 0) - before[order]).norm(), 1e-6) << order << " at " << start;
            before[order] = derivative(piece, order, piece[0]);
        }
        Row onBoard;
        for (const double number : piece)
            onBoard.push_back(static_cast<float>(number));
        for (int tick = 0; tick * 0.007 < piece[0]; ++tick)
            farthest = std::max(
                farthest,
                (derivative(onBoard, 0, tick * 0.007) - plannedAt(track, (start + tick * 0.007) / slowdown)).norm());
        start += piece[0];
    }
    EXPECT_LE(farthest, most);
    EXPECT_NEAR(start / slowdown, track.steps() * STEP, 1e-9);
    EXPECT_LT((before[0] - track.position(track.steps())).norm() + before[1].norm() + before[2].norm(), 1e-6);
}

Scene droneAt(double x, double clearance)
{
    return parseScene(text("rules: {clearance: ", clearance, "}\nenvironment: {min: [", x - 90, ", -90, -90], max: [",
                           x + 90, ", 90, 90]}\nrobots: [{name: cf1, type: double_integrator_3d, start: [", x,
                           ", 0, 0, 0, 0, 0], goal: [", x, ", 0, 0], goal_radius: 90}]"));
}

/// It waits, takes a new velocity in each of `legs` seconds, and stops.
Plan wander(const Scene &scene, unsigned wait, unsigned legs)
{
    Random random(legs);
    Row states = scene.robots[0].start, controls;
    Point position(states.data()), velocity(states.data() + 3), wanted = Point::Zero();
    for (unsigned step = 0; step < wait + 10 * legs + (legs > 0 ? 5 : 0); ++step)
    {
        if (step >= wait && (step - wait) % 10 == 0)
            for (int axis = 0; axis < 3; ++axis)
                wanted[axis] = step < wait + 10 * legs ? random.uniform(-0.5, 0.5) : 0;
        const Point acceleration = ((wanted - velocity) / STEP).cwiseMax(-2).cwiseMin(2);
        position += STEP * (velocity + STEP / 2 * acceleration);
        velocity += STEP * acceleration;
        states.insert(states.end(), position.data(), position.data() + 3);
        states.insert(states.end(), velocity.data(), velocity.data() + 3);
        controls.insert(controls.end(), acceleration.data(), acceleration.data() + 3);
    }
    return {{std::make_shared<Track>(makeTeam(scene).member(0), states, controls)}};
}

class Export : public testing::Test
{
protected:
    /// Plans for a scene, and keeps both.
    void plan(const std::string &yaml)
    {
        scene_ = readScene(folder_.write("scene.yaml", yaml));
        ASSERT_EQ(runKite({"plan", "scene.yaml", "--out", "plan.yaml"}, {}, folder_.path()).status, 0);
        plan_ = readPlan(folder_ / "plan.yaml").toPlan(makeTeam(scene_));
    }

    Finished run(Words words) const
    {
        words.insert(words.begin(), {"export", "scene.yaml", "plan.yaml"});
        return runKite(words, {}, folder_.path());
    }

    std::string refusal(const Scene &scene, const Plan &plan) const
    {
        try
        {
            exportPlan(scene, plan, ExportFormat::Crazyswarm, out_);
            return "";
        }
        catch (const Error &error)
        {
            EXPECT_FALSE(fs::exists(out_));
            return error.what();
        }
    }

    TempFolder folder_;
    fs::path out_ = folder_ / "out";
    Scene scene_;
    Plan plan_;
};

const std::string CARS = R"(
environment: {min: [0, 0], max: [8, 8]}
robots:
  - {name: tug_1, type: second_order_car, start: [1, 1, 0, 0, 0], goal: [7, 1], goal_radius: 0.5}
  - {type: unicycle, start: [7, 7, 3], goal: [1, 7], goal_radius: 0.5}
)";

TEST_F(Export, CsvOfARotorHasItsStepAndEndsOnTheHoverControl)
{
    Random random(1);
    Scene scene = sceneFor(RobotModel::named("quad2dpole_v0"));
    exportPlan(scene, wobble(scene, random), ExportFormat::Csv, out_);
    const Table table(out_ / "0.csv");
    EXPECT_EQ(table.header, "time,x,y,theta,q,vx,vy,omega,q_rate,f1,f2");
    ASSERT_EQ(table.rows.size(), 51U);
    EXPECT_EQ(table.rows[7][0], 0.07);
    EXPECT_THAT(Row(table.rows.back().end() - 2, table.rows.back().end()), ElementsAre(1.1, 1.1));
}

/// A quad3d_omplapp that climbs, and turns through 5 rad, for half a second each way round. Its goal is the hover that
/// this ends in.
Plan climb(Scene &scene, double extraThrust)
{
    scene = sceneFor(RobotModel::named("quad3d_omplapp"));
    scene.rules.clearance = 0.1;
    scene.robots[0].model.state[12] = {"wz", -20, 20};
    scene.robots[0].model.control[0].high = 2;
    std::vector<Values> controls(50, {1 + extraThrust, 0, 0, 1});
    controls.resize(100, {1 - extraThrust, 0, 0, -1});
    const TrackPtr track = rollOut(scene, controls);
    scene.robots[0].goal = lastState(*track);
    return {{track}};
}

TEST_F(Export, AQuadrotorsSplineFollowsItsPathAndItsYaw)
{
    plan_ = climb(scene_, 0.3);
    ASSERT_EQ(verdictOn(scene_, plan_), "valid");
    EXPECT_LE(exportPlan(scene_, plan_, ExportFormat::Crazyswarm, out_, nullptr, {4, 8}).deviation, 0.01);
    double time = 0, yaw = 0;
    for (const Row &piece : Table(out_ / "0.csv").rows)
    {
        const double *const state = plan_.tracks[0]->state(static_cast<unsigned>(std::lround(time / 0.01)));
        EXPECT_LT((derivative(piece, 0, 0) - Point(state)).norm(), 0.03) << time;
        EXPECT_NEAR(piece[25], yaw, 1e-6) << time;
        EXPECT_NEAR(yaw, 2 * std::atan2(state[5], state[6]), 0.15) << time;
        yaw = std::accumulate(piece.rbegin(), piece.rbegin() + 8, 0.0,
                              [&](double sum, double coefficient) { return sum * piece[0] + coefficient; });
        time += piece[0];
    }
    EXPECT_NEAR(time, 1, 1e-9);
    EXPECT_NEAR(yaw, 5, 1e-6);
}

/// The greatest speed, acceleration and fall in a file, at many instants.
Point peaksOf(const fs::path &file)
{
    Point peaks = Point::Zero();
    for (const Row &piece : Table(file).rows)
        for (int tick = 0; tick <= 500; ++tick)
        {
            const Point acceleration = derivative(piece, 2, piece[0] * tick / 500);
            peaks = peaks.cwiseMax(
                Point(derivative(piece, 1, piece[0] * tick / 500).norm(), acceleration.norm(), -acceleration.z()));
        }
    return peaks;
}

TEST_F(Export, NoLimitLetsADroneFallFreely)
{
    plan_ = climb(scene_, 1);
    EXPECT_GT(exportPlan(scene_, plan_, ExportFormat::Crazyswarm, out_).slowdown, 1.3);
    EXPECT_NEAR(peaksOf(out_ / "0.csv")[1], 4.995, 0.005);
    exportPlan(scene_, plan_, ExportFormat::Crazyswarm, out_, nullptr, {100, 100});
    EXPECT_NEAR(peaksOf(out_ / "0.csv")[2], 8.795, 0.005);
}

TEST_F(Export, ATeamIsSlowedAlikeToItsLimitsAndItsPeaksAreTrue)
{
    Scene scene = droneAt(0, 0.1);
    const Plan plan{{wander(scene, 0, 1).tracks[0], wander(scene, 4, 3).tracks[0]}};
    scene.robots.push_back(scene.robots[0]);
    scene.robots[1].name = "cf2";
    for (const FlightLimits limits : {FlightLimits{0.2, 5}, {4, 0.5}})
    {
        Warnings warnings;
        const Exported exported = exportPlan(scene, plan, ExportFormat::Crazyswarm, out_, &warnings, limits);
        EXPECT_THAT(warnings, ElementsAre(HasSubstr("times as long as planned")));
        const Point peaks = peaksOf(exported.files[0]).cwiseMax(peaksOf(exported.files[1]));
        EXPECT_NEAR(exported.speed / peaks[0], 1.0001, 0.0001);
        EXPECT_NEAR(exported.acceleration / peaks[1], 1.0001, 0.0001);
        EXPECT_NEAR(std::max(peaks[0] / limits.speed, peaks[1] / limits.acceleration), 0.9995, 0.0005);
        for (unsigned robot = 0; robot < 2; ++robot)
        {
            double time = 0;
            for (const Row &piece : Table(exported.files[robot]).rows)
                EXPECT_LE((derivative(piece, 0, piece[0]) -
                           plannedAt(*plan.tracks[robot], (time += piece[0]) / exported.slowdown))
                              .norm(),
                          exported.deviation);
            EXPECT_NEAR(time, exported.slowdown * plan.tracks[robot]->steps() * STEP, 1e-9);
        }
    }
}

TEST_F(Export, AQuadrotorMayNotStartTiltedOrEndFarFromAHover)
{
    plan_ = climb(scene_, 1);
    const std::vector<Values> rising(100, {1.02, 0, 0, 0});
    plan_ = {{rollOut(scene_, rising)}};
    scene_.robots[0].goal = lastState(*plan_.tracks[0]);
    EXPECT_THAT(refusal(scene_, plan_), HasSubstr("ends in motion"));
    Scene tilted = scene_;
    tilted.robots[0].start[3] = 0.1;
    EXPECT_THAT(refusal(tilted, {{rollOut(tilted, rising)}}), HasSubstr("make it level"));
    scene_.robots[0].goal[9] = 0;
    EXPECT_EQ(refusal(scene_, plan_), "");
}

TEST_F(Export, CsvHoldsEachStepExactlyUnderNamedColumns)
{
    plan(CARS);
    const Finished finished = run({"--format", "csv", "--out", "out/deep"});
    ASSERT_EQ(finished.status, 0) << finished.err;
    EXPECT_EQ(Table(out_ / "deep/1.csv").header, "time,x,y,theta,v,omega");
    const Table table(out_ / "deep/tug_1.csv");
    EXPECT_EQ(table.header, "time,x,y,theta,v,phi,a,phi_rate");
    const Track &track = *plan_.tracks[0];
    ASSERT_EQ(table.rows.size(), track.steps() + 1);
    for (unsigned step = 0; step <= track.steps(); ++step)
    {
        Row row{step / 10.0};
        row.insert(row.end(), track.state(step), track.state(step) + 5);
        for (unsigned index = 0; index < 2; ++index)
            row.push_back(step < track.steps() ? track.control(step)[index] : 0);
        ASSERT_EQ(table.rows[step], row);
    }
}

TEST_F(Export, ThirtyDronesGetPolynomialsThatTheyCanFly)
{
    Scene scene = readScene(KITE_SOURCE_DIR "/demos/scenes/drones30.yaml");
    scene.rules.clearance = 0.1;
    plan(toYaml(scene));
    const Finished finished = run({"--format", "crazyswarm", "--out", "out"});
    ASSERT_EQ(finished.status, 0) << finished.err;
    EXPECT_THAT(finished.err, HasSubstr("wrote 30 files to out: up to "));
    for (unsigned robot = 0; robot < 30; ++robot)
        expectFlyable(out_ / text(robot, ".csv"), *plan_.tracks.at(robot), 0.05);
}

TEST_F(Export, PolynomialsServeFlightsThatAreTinyLateWindingOrFarFromTheOrigin)
{
    for (const double x : {0, 20000})
        for (const auto &[wait, legs] : {std::pair(1, 0), {2, 0}, {50, 0}, {0, 1}, {3000, 3}, {0, 40}})
        {
            SCOPED_TRACE(text(x, ' ', wait, ' ', legs));
            const Scene scene = droneAt(x, 0.1);
            const Plan plan = wander(scene, wait, legs);
            ASSERT_FALSE(checkPlan(scene, plan));
            const Exported exported = exportPlan(scene, plan, ExportFormat::Crazyswarm, out_);
            EXPECT_LE(exported.deviation, 0.05);
            expectFlyable(out_ / "cf1.csv", *plan.tracks[0], exported.deviation, exported.slowdown);
        }
}

TEST_F(Export, AFlightThatDoesNotFitIsRefusedWithAClearanceThatWould)
{
    const Plan plan = wander(droneAt(0, 0.02), 0, 200);
    const std::string message = refusal(droneAt(0, 0.02), plan), advice = "a clearance above ";
    ASSERT_THAT(message, testing::AllOf(HasSubstr("robot cf1 does not fit in 31 pieces"), HasSubstr(advice)));
    EXPECT_EQ(refusal(droneAt(0, 1.01 * std::stod(message.substr(message.find(advice) + advice.size()))), plan), "");
}

TEST_F(Export, OtherRefusalsSayWhatToChange)
{
    Scene scene = droneAt(0, 0.1);
    const Plan whole = wander(scene, 0, 2);
    EXPECT_THAT(refusal(droneAt(0, 0), whole), HasSubstr("give it 'rules: {clearance: 0.1}'"));
    EXPECT_THAT(refusal(parseScene(CARS), whole), HasSubstr("not for the robots of this scene"));
    const Track &track = *whole.tracks[0];
    const auto cut = std::make_shared<Track>(makeTeam(scene).member(0), Row(track.state(0), track.state(6)),
                                             Row(track.control(0), track.control(5)));
    EXPECT_THAT(refusal(scene, {{cut}}), HasSubstr("robot cf1 ends in motion"));
    scene.robots[0].start[4] = 0.2;
    EXPECT_THAT(refusal(scene, wander(scene, 0, 2)), HasSubstr("robot cf1 starts in motion"));
}

TEST_F(Export, NamesStayInTheFolderAndApart)
{
    Scene scene = droneAt(0, 0);
    Plan plan = wander(scene, 1, 0);
    for (const char *name : {"../up", "/root", "..", "a/b", "a_b", "A_B", "", "7", "c:\\d", "Zo\u00eb 2"})
    {
        scene.robots.push_back(scene.robots[0]);
        scene.robots.back().name = name;
        plan.tracks.push_back(plan.tracks[0]);
    }
    Warnings warnings;
    Words names;
    for (const fs::path &file : exportPlan(scene, plan, ExportFormat::Csv, out_, &warnings).files)
        names.push_back(file.lexically_relative(out_));
    EXPECT_THAT(names, ElementsAre("cf1.csv", "_._up.csv", "_root.csv", "_..csv", "a_b_2.csv", "a_b.csv", "A_B_3.csv",
                                   "7_2.csv", "7.csv", "c__d.csv", "Zo\u00eb 2.csv"));
    EXPECT_EQ(std::distance(fs::recursive_directory_iterator(folder_.path()), {}), 1 + 11);
    EXPECT_EQ(warnings.size(), 7U);
    EXPECT_THAT(warnings, testing::Contains("the file of robot 7 is 7_2.csv, as '7' is taken"));
}

TEST_F(Export, BadUsageAndAnInvalidPlanWriteNothing)
{
    plan(CARS);
    for (const auto &[words, cause] : std::vector<std::pair<Words, std::string>>{
             {{}, "--out FOLDER"},
             {{"--out", "out", "--format", "bag"}, "must be csv or crazyswarm, not 'bag'"},
             {{"--out", "out", "--format", "crazyswarm"}, "this scene is planar: export it as csv"},
             {{"--out", "out", "--max-speed", "0"}, "speed must be at least"},
             {{"--out", "out", "--max-acceleration", "0"}, "acceleration must be at least"},
             {{"--out", "out", "--robots", "1"}, "plan.yaml"},
             {{"--out", "plan.yaml"}, "plan.yaml: cannot make this folder"}})
    {
        const Finished finished = run(words);
        EXPECT_EQ(finished.status, 2) << cause;
        EXPECT_THAT(finished.err, HasSubstr(cause));
    }
    scene_.obstacles.push_back(Shape::ball(plan_.tracks[1]->position(plan_.tracks[1]->steps() / 2), 0.1));
    folder_.write("scene.yaml", toYaml(scene_));
    const Finished finished = run({"--out", "out"});
    EXPECT_EQ(finished.status, 1);
    EXPECT_THAT(finished.err, HasSubstr("the plan is invalid: robot 1 at "));
    EXPECT_FALSE(fs::exists(out_));
}
}  // namespace
}  // namespace kite::test
