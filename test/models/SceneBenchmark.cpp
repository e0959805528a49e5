#include <kite/scene/Generate.h>
#include <kite/scene/PlanFile.h>
#include <kite/support/Random.h>

#include <benchmark/benchmark.h>

namespace kite
{
namespace
{
Scene clutterFor(const std::string &type, unsigned robots, const Rules &rules = {})
{
    const bool flies = RobotModel::named(type).dimensions() == 3;
    return generateScene({flies ? "cluttered_3d" : "large_cluttered", robots, {type}, rules, 1});
}

/// Valid random steps from the robots' starts, in runs of ten under one control, as a planner takes them.
struct Walk
{
    static constexpr unsigned RUN = 10;

    Walk(const Team &team, unsigned runs)
    {
        Random random(1);
        const Member &robot = team[0];
        std::vector<double> values(robot.controls->size());
        const OwnedState from = newState(*robot.si), to = newState(*robot.si);
        while (starts.size() < runs)
        {
            OwnedState start = newState(*robot.si);
            OwnedControl control = newControl(*robot.si);
            robot.states->write(team[random.below(team.size())].start.data(), start.get());
            robot.si->copyState(to.get(), start.get());
            for (unsigned index = 0; index < values.size(); ++index)
                values[index] = random.uniform((*robot.controls)[index].low, (*robot.controls)[index].high);
            robot.controls->write(values.data(), control.get());
            unsigned step = 0;
            do
            {
                robot.si->copyState(from.get(), to.get());
                robot.si->propagate(from.get(), control.get(), 1, to.get());
            } while (robot.isStepValid(from.get(), control.get(), to.get()) && ++step < RUN);
            if (step < RUN)
                continue;
            starts.push_back(std::move(start));
            controls.push_back(std::move(control));
        }
    }

    std::vector<OwnedState> starts;
    std::vector<OwnedControl> controls;
};

enum class Tests
{
    None,
    Sampled,
    Continuous
};

/// One step: the propagator, then the validity checker and the goal. The argument is the size of the scene's team.
void step(benchmark::State &state, const char *type, Tests tests)
{
    const Team team = makeTeam(clutterFor(type, state.range(), tests == Tests::Continuous ? Rules() : Rules::paper()));
    const Member &robot = team[0];
    const oc::StatePropagator &propagator = *robot.si->getStatePropagator();
    const Walk walk(team, 4096);
    const OwnedState scratch[] = {newState(*robot.si), newState(*robot.si)};
    for (std::size_t run = 0; state.KeepRunningBatch(Walk::RUN); run = (run + 1) % 4096)
    {
        const ob::State *from = walk.starts[run].get();
        const oc::Control *const control = walk.controls[run].get();
        for (unsigned index = 0; index < Walk::RUN; ++index)
        {
            ob::State *const to = scratch[index % 2].get();
            propagator.propagate(from, control, STEP, to);
            if (tests != Tests::None)
                benchmark::DoNotOptimize(robot.isStepValid(from, control, to) && robot.goal->isSatisfied(to));
            from = to;
        }
    }
}
BENCHMARK_CAPTURE(step, unicycle_alone, "unicycle", Tests::None)->Arg(30);
BENCHMARK_CAPTURE(step, unicycle_sampled, "unicycle", Tests::Sampled)->Arg(30)->Arg(10'000);
BENCHMARK_CAPTURE(step, unicycle_continuous, "unicycle", Tests::Continuous)->Arg(30);
BENCHMARK_CAPTURE(step, car_alone, "second_order_car", Tests::None)->Arg(30);
BENCHMARK_CAPTURE(step, car_sampled, "second_order_car", Tests::Sampled)->Arg(30);
BENCHMARK_CAPTURE(step, car_continuous, "second_order_car", Tests::Continuous)->Arg(30);
BENCHMARK_CAPTURE(step, drone_alone, "double_integrator_3d", Tests::None)->Arg(30);
BENCHMARK_CAPTURE(step, drone_sampled, "double_integrator_3d", Tests::Sampled)->Arg(30);
BENCHMARK_CAPTURE(step, drone_continuous, "double_integrator_3d", Tests::Continuous)->Arg(30);

void teamOfCars(benchmark::State &state)
{
    const Scene scene = clutterFor("second_order_car", state.range());
    while (state.KeepRunning())
        benchmark::DoNotOptimize(makeTeam(scene));
}
BENCHMARK(teamOfCars)->Arg(4)->Arg(30)->Arg(1000)->Unit(benchmark::kMicrosecond);

void readSceneOfCars(benchmark::State &state)
{
    const std::string content = toYaml(clutterFor("second_order_car", state.range()));
    while (state.KeepRunning())
        benchmark::DoNotOptimize(parseScene(content));
}
BENCHMARK(readSceneOfCars)->Arg(30)->Arg(1000)->Unit(benchmark::kMillisecond);

/// 1,000 cars of 2,000 steps, in which every number needs all of its digits.
Plan largePlan()
{
    const Team team = makeTeam(clutterFor("second_order_car", 1));
    Random random(1);
    const auto draw = [&](std::size_t count)
    {
        std::vector<double> values(count);
        std::generate(values.begin(), values.end(), [&] { return random.uniform(-1, 1); });
        return values;
    };
    return {std::vector<TrackPtr>(1000, std::make_shared<Track>(team.member(0), draw(5 * 2001), draw(2 * 2000)))};
}

void formatLargePlan(benchmark::State &state)
{
    const Plan plan = largePlan();
    while (state.KeepRunning())
        state.counters["MB"] = static_cast<double>(formatPlan(plan, {}).size()) / 1e6;
}
BENCHMARK(formatLargePlan)->Unit(benchmark::kMillisecond);

void parseLargePlan(benchmark::State &state)
{
    const Plan plan = largePlan();
    while (state.KeepRunning())
    {
        state.PauseTiming();
        std::string content = formatPlan(plan, {});
        state.ResumeTiming();
        benchmark::DoNotOptimize(parsePlan(std::move(content)));
    }
}
BENCHMARK(parseLargePlan)->Unit(benchmark::kMillisecond);

/// The checker alone, for a step beside a wall of a map of 5 cm cells or of the same wall as a box. The argument is the
/// body's distance from the wall, in centimetres.
void stepBesideWall(benchmark::State &state, const char *type, bool isMap)
{
    Scene scene;
    scene.max = {20, 20, 0};
    std::vector<std::int8_t> cells(std::size_t{400} * 400);
    std::fill_n(cells.begin(), 400 * 20, 100);
    if (isMap)
        scene.map = std::make_shared<OccupancyMap>(MapInfo{400, 400, 0.05, {0, 0}}, cells);
    else
        scene.obstacles = {Shape::box({10, 0.5, 0}, {20, 1, 0})};
    const RobotModel model = RobotModel::named(type);
    const double y = 1 + model.radius + model.size.y() / 2 + static_cast<double>(state.range()) / 100;
    scene.robots = {{model, {10, y, 0}, {15, 15}}};
    const Team team = makeTeam(scene);
    const Member &robot = team[0];
    const OwnedState from = newState(*robot.si), to = newState(*robot.si);
    const OwnedControl control = newControl(*robot.si);
    robot.states->write(robot.start.data(), from.get());
    robot.controls->write(std::array{0.5, 0.05}.data(), control.get());
    robot.si->propagate(from.get(), control.get(), 1, to.get());
    while (state.KeepRunning())
        benchmark::DoNotOptimize(robot.isStepValid(from.get(), control.get(), to.get()));
}
BENCHMARK_CAPTURE(stepBesideWall, disc_and_box, "unicycle", false)->Arg(2)->Arg(30);
BENCHMARK_CAPTURE(stepBesideWall, disc_and_map, "unicycle", true)->Arg(2)->Arg(30);
BENCHMARK_CAPTURE(stepBesideWall, car_and_box, "kinematic_car", false)->Arg(2)->Arg(30);
BENCHMARK_CAPTURE(stepBesideWall, car_and_map, "kinematic_car", true)->Arg(2)->Arg(30);
}  // namespace
}  // namespace kite
