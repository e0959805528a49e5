#include "Problem.h"

#include "Log.h"

#include <kite/scene/SceneFile.h>

namespace kite::python
{
namespace
{
Problem::Names namesOf(const std::vector<Component> &components)
{
    Problem::Names names;
    for (const Component &component : components)
        names.push_back(component.name);
    return names;
}

PlanFile::Rows rowsOf(const Arrays::value_type &array)
{
    return {{array.data(), array.data() + array.size()}, static_cast<std::size_t>(array.shape(1))};
}

/// The stand-in, moved through the poses of a track.
TrackPtr standInTrack(const MemberPtr &standIn, const Track &track)
{
    const std::size_t width = standIn->states->size();
    const std::size_t pose = standIn->pose->position.size() + (standIn->pose->heading ? 1 : 0);
    std::vector<double> states((track.steps() + 1) * width);
    for (unsigned step = 0; step <= track.steps(); ++step)
        std::copy_n(track.state(step), pose, &states[step * width]);
    return std::make_shared<Track>(standIn, states, std::vector<double>(track.steps() * standIn->controls->size()));
}

std::vector<view::Series> seriesOf(const std::vector<Component> &components, const double *values, unsigned rows)
{
    std::vector<view::Series> series;
    series.reserve(components.size());
    for (const Component &component : components)
        series.push_back({component, {}});
    for (unsigned row = 0; row < rows; ++row)
        view::addRow(series, values + row * series.size());
    return series;
}
}  // namespace

std::vector<std::tuple<std::string, Problem::Names, Problem::Names>> Problem::robots() const
{
    std::vector<std::tuple<std::string, Names, Names>> robots;
    for (const SceneRobot &robot : scene.robots)
        robots.emplace_back(robot.name, namesOf(robot.model.state), namesOf(robot.model.control));
    for (const auto &[number, robot] : own)
        robots[number] = {scene.robots[number].name, namesOf(robot.model->state), namesOf(robot.model->control)};
    return robots;
}

std::size_t Problem::goalSize(unsigned robot) const
{
    const RobotModel &model = scene.robots.at(robot).model;
    return own.count(robot) ? scene.dimensions + (model.hasHeading() ? 1 : 0) : model.state.size();
}

std::string Problem::yamlWithoutMap() const
{
    Scene plain = scene;
    plain.map = nullptr;
    for (SceneRobot &robot : plain.robots)
        robot.model.step = RobotModel::named(robot.model.type).step;
    return toYaml(plain);
}

std::pair<std::vector<double>, std::vector<double>> Problem::workspace() const
{
    return {{scene.min.data(), scene.min.data() + scene.dimensions},
            {scene.max.data(), scene.max.data() + scene.dimensions}};
}

Plan Problem::planOf(const Arrays &states, const Arrays &actions) const
{
    PlanFile file{"plan", {}, {}};
    for (std::size_t robot = 0; robot < states.size(); ++robot)
        file.paths.push_back({rowsOf(states[robot]), rowsOf(actions.at(robot))});
    const Released unlocked;
    const LogCapture capture;
    return std::move(file).toPlan(team());
}

view::Drawing Problem::draw(const std::string &title, const Plan *plan, const PlanStats &stats) const
{
    Plan shown = plan ? *plan : Plan();
    if (plan && !own.empty())
    {
        const Team standIns = makeTeam(scene);
        for (const auto &[robot, unused] : own)
            shown.tracks[robot] = standInTrack(standIns.member(robot), *plan->tracks[robot]);
    }
    view::Drawing drawing = plan ? view::draw(scene, title, shown, stats) : view::draw(scene, title);
    for (const auto &[number, robot] : own)
    {
        const Track *const track = plan ? plan->tracks[number].get() : nullptr;
        const unsigned steps = track ? track->steps() : 0;
        view::Figure &figure = drawing.robots[number];
        figure.type = types.at(number);
        figure.states = seriesOf(robot.model->state, track ? track->state(0) : robot.start.data(), steps + 1);
        figure.controls = seriesOf(robot.model->control, track ? track->control(0) : nullptr, steps);
    }
    if (plan && !own.empty())
        drawing.fault = validate(team(1e-6), *plan);
    return drawing;
}

std::pair<Arrays, Arrays> arraysOf(const Plan &plan)
{
    using Sides = std::vector<std::size_t>;
    Arrays states, actions;
    for (const TrackPtr &track : plan.tracks)
    {
        states.emplace_back(Sides{track->steps() + 1, track->robot()->states->size()}, track->state(0));
        actions.emplace_back(Sides{track->steps(), track->robot()->controls->size()}, track->control(0));
    }
    return {states, actions};
}
}  // namespace kite::python
