#pragma once

#include "view/MapImage.h"

#include <kite/scene/PlanFile.h>

#include <array>

namespace kite::app
{
struct Problem;
}

namespace kite::view
{
using Triangles = std::vector<std::array<Point, 3>>;

/// One number of a robot's state or control, at each step.
struct Series
{
    Component component;
    std::vector<double> values;
};

/// Gives each series its next value from a row.
void addRow(std::vector<Series> &series, const double *row);

/// A rigid piece of a body.
struct Part
{
    /// Its size and place at each step.
    std::vector<Shape> shapes;
    /// If not empty, this is drawn in place of the shape, about the shape's centre.
    Triangles mesh;
    /// For a part that tilts: the x, y, z and w of its quaternion at each step.
    std::vector<std::array<double, 4>> attitudes;
};

/// The corners of the arrowhead that marks a shape's front, in the shape's own frame.
std::vector<Point2> noseOf(const Shape &shape);

/// A place where a robot stops, and how near it must come.
struct Station
{
    Point centre;
    double radius;
};

/// A robot and its motion.
struct Figure
{
    std::string type, name;
    std::vector<Point> path;  ///< Its position or its tip at each step; at its start alone if there is no plan.
    std::vector<Part> parts;
    double reach = 0;         ///< How far the body extends from its position.
    bool hasHeading = false;  ///< Whether to mark the front of the first part.
    Point goal = Point::Zero();
    double goalRadius = 0;
    std::optional<double> goalHeading;
    std::vector<Series> states, controls;
    std::vector<Station> stops;
    bool isHitched = false;  ///< Whether to join its parts by a line.

    std::size_t steps() const { return path.size() - 1; }
};

/// How much work a fleet did, and where it lost time.
struct Throughput
{
    /// When each errand was done, in seconds, in order.
    std::vector<double> errands;
    /// The side of a square of the floor, and for the middle of each: how many seconds robots waited in it.
    double side = 0;
    std::vector<std::pair<Point, double>> waits;
};

/// All that a page or a picture shows, whatever kind of problem it came from.
struct Drawing
{
    std::string title;
    PlanStats stats;
    unsigned dimensions = 2;
    Point min = Point::Zero(), max = Point::Zero();
    double step = STEP;  ///< In seconds.
    std::vector<Shape> obstacles;
    std::optional<MapImage> map;
    Triangles world;
    std::vector<Figure> robots;
    std::optional<Fault> fault;
    /// Of a simulated shift.
    std::optional<Throughput> throughput;

    /// Whether there are few enough names to show them all.
    bool showsNames() const;
    /// All robots' stops, each once.
    std::vector<Station> stations() const;
    /// Names and values, for a heading.
    std::vector<std::pair<std::string, std::string>> facts() const;
    /// The world's triangles without any floor, which would hide the rest from above.
    Triangles footprint() const;
};

/// A scene with its robots at their starts.
Drawing draw(const Scene &scene, const std::string &title);

/// A scene and a plan for it, which is checked so that its fault can be marked.
Drawing draw(const Scene &scene, const std::string &title, const Plan &plan, const PlanStats &stats);

/// The same for an OMPL.app problem.
Drawing draw(const app::Problem &problem, const std::string &title);
Drawing draw(const app::Problem &problem, const std::string &title, const Plan &plan, const PlanStats &stats);
}  // namespace kite::view
