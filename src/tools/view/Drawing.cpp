#include "view/Drawing.h"
#include "view/Markup.h"
#include "view/RotorCross.h"

#include <kite/support/Angle.h>

#include <Eigen/Geometry>

#include <algorithm>
#include <numeric>
#include <set>

namespace kite::view
{
namespace
{
/// The point that stands for a robot in a state or at a position: that position, or else the tip of its last link.
Point markOf(const RobotModel &model, const double *state)
{
    if (model.hasPosition())
        return {state[0], state[1], model.dimensions() == 3 ? state[2] : 0};
    const Shape last = model.shapesAt(state).back();
    return last.centre + last.half.x() * Point(last.cos, last.sin, 0);
}

/// From the heading to where the arrowhead points. A planar rotor has no front, so its up is marked.
double turnOfNose(const RobotModel &model)
{
    return model.isRotor() && model.footprint.empty() ? PI / 2 : 0;
}

Figure figureOf(const SceneRobot &robot)
{
    const RobotModel &model = robot.model;
    Figure figure;
    figure.type = model.type;
    figure.name = robot.name;
    figure.hasHeading = model.hasHeading();
    figure.isHitched = model.hasTrailer();
    figure.goal = markOf(model, robot.goal.data());
    figure.goalRadius = robot.goalRadius;
    if (model.hasHeading() && robot.goal.size() > 2)
        figure.goalHeading = robot.goal[2] + turnOfNose(model);
    for (const SceneStop &stop : robot.stops)
        figure.stops.push_back({markOf(model, stop.goal.data()), stop.goalRadius.value_or(robot.goalRadius)});
    if (model.hasAttitude())
        figure.parts.emplace_back().mesh = rotorCross(model.radius);
    for (const Component &component : model.state)
        figure.states.push_back({component, {}});
    for (const Component &component : model.control)
        figure.controls.push_back({component, {}});
    return figure;
}

void addState(Figure &figure, const RobotModel &model, const double *state)
{
    addRow(figure.states, state);
    const Point &position = figure.path.emplace_back(markOf(model, state));
    std::vector<Shape> shapes = model.shapesAt(state);
    const auto face = [&own = shapes[0]](double heading)
    {
        own.cos = std::cos(heading);
        own.sin = std::sin(heading);
    };
    if (model.hasHeading())  // A disc's shape need not say which way it faces.
        face(state[2] + turnOfNose(model));
    if (turnOfNose(model) != 0)
        std::swap(shapes[0].half.x(), shapes[0].half.y());
    if (model.hasAttitude())
    {
        const Eigen::Quaterniond attitude = Eigen::Quaterniond(state + 3).normalized();
        const Point forwards = attitude * Point::UnitX();
        figure.parts[0].attitudes.push_back({attitude.x(), attitude.y(), attitude.z(), attitude.w()});
        face(std::atan2(forwards.y(), forwards.x()));
    }
    figure.parts.resize(shapes.size());
    for (std::size_t part = 0; part < shapes.size(); ++part)
    {
        figure.parts[part].shapes.push_back(shapes[part]);
        if (figure.path.size() == 1 || part > 0 || !model.hasPosition())
            figure.reach = std::max(figure.reach, Body::rigid({shapes[part].placed(-position, 0)}).reach);
    }
}

std::string inSeconds(double seconds)
{
    return rounded(seconds, 2) + " s";
}
}  // namespace

void addRow(std::vector<Series> &series, const double *row)
{
    for (Series &one : series)
        one.values.push_back(*row++);
}

std::vector<Point2> noseOf(const Shape &shape)
{
    const double length = shape.half.x() + shape.radius;
    double size = 0.55 * std::min(length, shape.half.y() + shape.radius);
    Point2 tip(0.8 * length, 0);
    if (shape.outline)
    {
        // A polygon may be hollow at its front, so the arrowhead goes in the middle of its thickest piece.
        size = 0;
        for (const Shape &piece : Shape{Point::Zero(), shape.half, 0, 1, 0, shape.outline}.convexPieces())
        {
            const std::vector<Point2> corners = piece.corners();
            const Point2 middle = std::accumulate(corners.begin(), corners.end(), Point2(0, 0)) / corners.size();
            if (const double room = -0.65 * gap({{middle.x(), middle.y(), 0}}, piece); room > size)
                tip = middle + Point2(size = room, 0);
        }
    }
    return {tip, tip + Point2(-1.5 * size, size), tip + Point2(-1.5 * size, -size)};
}

bool Drawing::showsNames() const
{
    constexpr std::size_t MOST = 30;
    return robots.size() <= MOST;
}

std::vector<Station> Drawing::stations() const
{
    std::set<std::array<double, 4>> known;
    std::vector<Station> places;
    for (const Figure &robot : robots)
        for (const Station &stop : robot.stops)
            if (known.insert({stop.centre.x(), stop.centre.y(), stop.centre.z(), stop.radius}).second)
                places.push_back(stop);
    return places;
}

std::vector<std::pair<std::string, std::string>> Drawing::facts() const
{
    std::vector<std::pair<std::string, std::string>> facts{{"Robots", text(robots.size())}};
    std::size_t total = 0, longest = 0, stops = 0;
    for (const Figure &robot : robots)
    {
        total += robot.steps();
        stops += robot.stops.size();
        longest = std::max(longest, robot.steps());
    }
    if (stops > 0)
        facts.emplace_back("Stops", text(stops));
    if (throughput)
        facts.emplace_back("Errands", text(throughput->errands.size()));
    if (!stats.planner.empty())
        facts.emplace_back("Planner", stats.planner);
    if (const double time = stats.planningTime; time > 0)
        facts.emplace_back("Planning time", time < 1 ? rounded(1000 * time) + " ms" : inSeconds(time));
    if (stats.replans > 0)
        facts.emplace_back("Replans",
                           text(stats.replans, ", median ", rounded(1000 * stats.replanTimeMedian, 1), " ms"));
    if (total > 0)
        facts.emplace_back(robots.size() > 1 ? "Total path time" : "Path time", inSeconds(total * step));
    if (total > 0 && robots.size() > 1)
        facts.emplace_back("Makespan", inSeconds(longest * step));
    return facts;
}

Triangles Drawing::footprint() const
{
    double floor = min.z() + (max.z() - min.z()) / 1000;
    if (dimensions == 2 && !robots.empty())
    {
        floor = std::numeric_limits<double>::infinity();
        for (const auto &corners : robots[0].parts[0].mesh)
            floor = std::min({floor, corners[0].z(), corners[1].z(), corners[2].z()});
    }
    Triangles standing;
    std::copy_if(world.begin(), world.end(), std::back_inserter(standing),
                 [&](const auto &corners) {
                     return std::max({corners[0].z(), corners[1].z(), corners[2].z()}) >= floor;
                 });
    return standing;
}

Drawing draw(const Scene &scene, const std::string &title)
{
    Drawing drawing;
    drawing.title = title;
    drawing.dimensions = scene.dimensions;
    drawing.min = scene.min;
    drawing.max = scene.max;
    drawing.step = scene.step();
    drawing.obstacles = scene.obstacles;
    if (scene.map)
    {
        const Eigen::AlignedBox3d shown = chartedPart(*scene.map, {scene.min, scene.max});
        drawing.min = shown.min();
        drawing.max = shown.max();
        drawing.map = imageOf(*scene.map, shown);
    }
    for (const SceneRobot &robot : scene.robots)
        addState(drawing.robots.emplace_back(figureOf(robot)), robot.model, robot.start.data());
    return drawing;
}

Drawing draw(const Scene &scene, const std::string &title, const Plan &plan, const PlanStats &stats)
{
    Drawing drawing = draw(scene, title);
    drawing.stats = stats;
    drawing.fault = checkPlan(scene, plan);
    for (std::size_t robot = 0; robot < scene.robots.size(); ++robot)
    {
        const Track &track = *plan.tracks[robot];
        Figure &figure = drawing.robots[robot] = figureOf(scene.robots[robot]);
        for (unsigned step = 0; step <= track.steps(); ++step)
            addState(figure, scene.robots[robot].model, track.state(step));
        for (unsigned step = 0; step < track.steps(); ++step)
            addRow(figure.controls, track.control(step));
    }
    return drawing;
}
}  // namespace kite::view
