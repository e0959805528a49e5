#include "view/Drawing.h"

#include <kite/app/Problem.h>

namespace kite::view
{
namespace
{
struct Names
{
    std::vector<std::string> state, control;
};

Names namesOf(app::Vehicle vehicle)
{
    switch (vehicle)
    {
    case app::Vehicle::KinematicCar:
        return {{"x", "y", "theta"}, {"speed", "steering"}};
    case app::Vehicle::DynamicCar:
        return {{"x", "y", "theta", "speed", "steering"}, {"acceleration", "steering rate"}};
    case app::Vehicle::Blimp:
        return {{"x", "y", "z", "qx", "qy", "qz", "qw", "vx", "vy", "vz", "yaw rate"},
                {"forward acceleration", "vertical acceleration", "yaw acceleration"}};
    case app::Vehicle::Quadrotor:
        break;
    }
    return {{"x", "y", "z", "qx", "qy", "qz", "qw", "vx", "vy", "vz", "wx", "wy", "wz"},
            {"thrust", "x angular acceleration", "y angular acceleration", "z angular acceleration"}};
}

Triangles trianglesOf(const app::Mesh &mesh)
{
    Triangles triangles;
    for (const auto &[a, b, c] : mesh.triangles)
        triangles.push_back({mesh.vertices[a], mesh.vertices[b], mesh.vertices[c]});
    return triangles;
}

double headingOf(const Eigen::Isometry3d &pose)
{
    return std::atan2(pose(1, 0), pose(0, 0));
}

Figure figureOf(const app::Problem &problem)
{
    Figure figure;
    figure.type = app::vehicleNames().at(static_cast<std::size_t>(problem.vehicle));
    figure.hasHeading = app::isPlanar(problem.vehicle);
    figure.parts.emplace_back().mesh = trianglesOf(problem.robot);
    for (const Point &vertex : problem.robot.vertices)
        figure.reach = std::max(figure.reach, vertex.norm());
    const Eigen::Isometry3d goal = app::poseOf(problem.vehicle, problem.goal.data());
    figure.goal = goal.translation();
    figure.goalRadius = problem.threshold;
    figure.goalHeading = headingOf(goal);
    for (const std::string &name : namesOf(problem.vehicle).state)
        figure.states.push_back({{name, -HUGE_VAL, HUGE_VAL}, {}});
    return figure;
}

void addState(Figure &figure, const app::Problem &problem, const double *state)
{
    const Eigen::Isometry3d pose = app::poseOf(problem.vehicle, state);
    const Eigen::AlignedBox3d bounds = problem.robot.bounds();
    addRow(figure.states, state);
    figure.path.emplace_back(pose.translation());
    figure.parts[0].shapes.push_back(
        Shape::box(pose.translation(), 2 * bounds.max().cwiseMin(-bounds.min()), headingOf(pose)));
    if (const Eigen::Quaterniond turn(pose.linear()); !app::isPlanar(problem.vehicle))
        figure.parts[0].attitudes.push_back({turn.x(), turn.y(), turn.z(), turn.w()});
}
}  // namespace

Drawing draw(const app::Problem &problem, const std::string &title)
{
    Drawing drawing;
    drawing.title = title;
    drawing.dimensions = app::isPlanar(problem.vehicle) ? 2 : 3;
    drawing.min = problem.volume.min();
    drawing.max = problem.volume.max();
    drawing.step = problem.stepSize;
    drawing.world = trianglesOf(problem.world);
    addState(drawing.robots.emplace_back(figureOf(problem)), problem, problem.start.data());
    return drawing;
}

Drawing draw(const app::Problem &problem, const std::string &title, const Plan &plan, const PlanStats &stats)
{
    Drawing drawing = draw(problem, title);
    drawing.stats = stats;
    drawing.fault = validate(app::makeTeam(problem), plan);
    const Track &track = *plan.tracks.at(0);
    Figure &figure = drawing.robots[0] = figureOf(problem);
    const std::vector<std::string> names = namesOf(problem.vehicle).control;
    for (const Coordinate &control : track.robot()->controls->coordinates())
        figure.controls.push_back({{names.at(figure.controls.size()), control.low, control.high}, {}});
    for (unsigned step = 0; step <= track.steps(); ++step)
    {
        addState(figure, problem, track.state(step));
        if (step < track.steps())
            addRow(figure.controls, track.control(step));
    }
    return drawing;
}
}  // namespace kite::view
