// The compiled part of the package. Its Python files check each argument, and give it its final form.
#include "Callbacks.h"
#include "Fleets.h"
#include "Log.h"
#include "Problem.h"

#include "files/SceneReader.h"
#include "run/Run.h"
#include "view/View.h"

#include <kite/registry/Registry.h>
#include <pybind11/stl.h>

namespace kite::python
{
namespace
{
/// A name, and the least and greatest value.
using Limits = std::vector<std::tuple<std::string, double, double>>;

std::vector<Component> componentsOf(const Limits &limits)
{
    std::vector<Component> components;
    for (const auto &[name, low, high] : limits)
        components.push_back({name, low, high});
    return components;
}

std::shared_ptr<OwnModel> makeModel(const Limits &state, const Limits &control, std::vector<unsigned> angles,
                                    bool hasHeading, decltype(OwnModel::velocities) velocities, const py::object &step,
                                    const py::object &isValid, unsigned verdictBytes,
                                    std::optional<double> acceleration, unsigned edges, double stepSize)
{
    return std::make_shared<OwnModel>(
        OwnModel{componentsOf(state), componentsOf(control), std::move(angles), hasHeading, std::move(velocities),
                 stepOf(step, componentsOf(state), control.size()), validityOf(isValid, state.size(), verdictBytes),
                 acceleration, edges, stepSize});
}

std::shared_ptr<OccupancyMap> makeMap(const py::array_t<std::int8_t, py::array::c_style> &cells, double resolution,
                                      double x, double y, bool unknownIsFree)
{
    OccupancyMap::checkSize(cells.shape(1), cells.shape(0));
    const MapInfo info{
        static_cast<unsigned>(cells.shape(1)), static_cast<unsigned>(cells.shape(0)), resolution, {x, y}};
    const std::vector<std::int8_t> data(cells.data(), cells.data() + cells.size());
    CellRules rules;
    rules.unknownIsFree = unknownIsFree;
    const Released unlocked;
    return std::make_shared<OccupancyMap>(info, data, rules);
}

/// The arguments from which makeMap makes it again.
py::tuple argumentsOf(const OccupancyMap &map)
{
    constexpr std::int8_t PERCENT[] = {0, 100, -1};
    const MapInfo &info = map.info();
    py::array_t<std::int8_t> cells(std::vector<std::size_t>{info.height, info.width});
    std::int8_t *cell = cells.mutable_data();
    for (unsigned y = 0; y < info.height; ++y)
        for (unsigned x = 0; x < info.width; ++x)
            *cell++ = PERCENT[static_cast<int>(map.at({x, y}))];
    return py::make_tuple(cells, info.resolution, info.origin.x(), info.origin.y(), map.unknownIsFree());
}

/// From the file `name`, unless there is a text.
Problem
makeProblem(const std::string &name, const std::optional<std::string> &yaml, std::shared_ptr<OccupancyMap> map,
            unsigned robots, std::optional<double> goalRadius,
            const std::map<unsigned, std::tuple<std::string, std::shared_ptr<OwnModel>, std::vector<double>>> &own)
{
    Warnings warnings;
    std::map<std::size_t, double> steps;
    for (const auto &[robot, parts] : own)
        steps[robot] = std::get<1>(parts)->stepSize;
    Problem problem;
    problem.scene = yaml ? parseSceneWithSteps(*yaml, name, robots, &warnings, goalRadius, std::move(map), steps)
                         : readScene(name, robots, &warnings, goalRadius);
    LogCapture::add(warnings);
    for (const auto &[robot, parts] : own)
        if (robot < problem.scene.robots.size())
        {
            problem.own[robot] = {std::get<1>(parts), std::get<2>(parts)};
            problem.types[robot] = std::get<0>(parts);
        }
    return problem;
}

run::Outcome solve(const Problem &problem, const std::string &planner, const std::vector<std::string> &settings,
                   std::uint64_t seed, double time, double improve, unsigned threads, Interrupt &interrupt)
{
    run::Request request;
    request.planner = planner;
    request.settings = settings;
    request.seed = seed;
    request.time = time;
    request.improve = improve;
    request.threads = threads;
    request.interrupt = &interrupt.isSet;
    const Interrupt::Scope scope(interrupt);
    const SetAtExit atExit(interrupt.isSet);
    return run::solve([&] { return problem.team(); }, request);
}

void bindScenes(py::module_ &module)
{
    py::class_<OwnModel, std::shared_ptr<OwnModel>>(module, "Model").def(py::init(&makeModel));
    py::class_<OccupancyMap, std::shared_ptr<OccupancyMap>>(module, "Map")
        .def(py::init(&makeMap))
        .def("arguments", &argumentsOf);
    py::class_<Problem>(module, "Problem")
        .def("robots", &Problem::robots)
        .def("goal_size", &Problem::goalSize)
        .def("step_size", [](const Problem &problem) { return problem.scene.step(); })
        .def("yaml_without_map", &Problem::yamlWithoutMap)
        .def("map", [](const Problem &problem) { return std::const_pointer_cast<OccupancyMap>(problem.scene.map); })
        .def("workspace", &Problem::workspace)
        .def(
            "read_plan",
            [](const Problem &problem, const std::string &path)
            {
                Warnings warnings;
                PlanFile file = readPlan(path, &warnings);
                LogCapture::add(warnings);
                const PlanStats stats = file.stats;
                return std::pair(std::move(file).toPlan(problem.team()), stats);
            },
            Unlocked())
        .def("make_plan", &Problem::planOf)
        .def(
            "check",
            [](const Problem &problem, const Plan &plan, double tolerance)
            { return validate(problem.team(tolerance), plan, tolerance); },
            Unlocked())
        .def("draw", &Problem::draw, Unlocked())
        .def("solve", &solve, Unlocked());
    module.def("make_problem", &makeProblem, Unlocked());
}

void bindPlans(py::module_ &module)
{
    py::class_<Interrupt>(module, "Interrupt").def(py::init()).def("set", [](Interrupt &self) { self.isSet = true; });
    py::class_<PlanStats>(module, "Stats")
        .def(py::init<std::string, std::uint64_t, double>())
        .def_readonly("planner", &PlanStats::planner)
        .def_readonly("seed", &PlanStats::seed)
        .def_readonly("planning_time", &PlanStats::planningTime);
    py::class_<Plan>(module, "Plan")
        .def("arrays", &arraysOf)
        .def(
            "write",
            [](const Plan &plan, const std::string &path, const PlanStats &stats) { writePlan(path, plan, stats); },
            Unlocked());
    py::class_<Fault>(module, "Fault")
        .def_readonly("robot", &Fault::robot)
        .def_readonly("time", &Fault::time)
        .def_readonly("other", &Fault::other)
        .def("describe", &Fault::describe);
    py::class_<Unplaced>(module, "Unplaced")
        .def_readonly("robot", &Unplaced::robot)
        .def_readonly("reason", &Unplaced::reason);
    py::class_<run::Outcome>(module, "Outcome")
        .def_readonly("plan", &run::Outcome::plan)
        .def_readonly("failure", &run::Outcome::failure)
        .def_readonly("unplaced", &run::Outcome::unplaced)
        .def("stats",
             [](const run::Outcome &self) {
                 return PlanStats{self.planner, self.seed, self.planningTime};
             });
    py::class_<view::Drawing>(module, "Drawing")
        .def("page", &view::page, Unlocked())
        .def(
            "write", [](const view::Drawing &drawing, const std::string &path) { view::write(path, drawing); },
            Unlocked());
}
}  // namespace
}  // namespace kite::python

PYBIND11_MODULE(_core, module)
{
    using namespace kite::python;
    py::register_local_exception<ompl::Exception>(module, "Error", PyExc_ValueError);
    Py_AtExit(awaitCalls);
    module.attr("VERSION") = KITE_VERSION;
    module.attr("STEP") = kite::STEP;
    module.attr("MAX_SIZE") = kite::OwnModel::MAX_SIZE;
    module.def("take_warnings", &LogCapture::take);
    module.def(
        "planners",
        []
        {
            std::vector<std::string> names;
            for (const kite::PlannerInfo &planner : kite::listPlanners())
                names.push_back(planner.name);
            return names;
        },
        Unlocked());
    bindPlans(module);
    bindScenes(module);
    bindFleets(module);
}
