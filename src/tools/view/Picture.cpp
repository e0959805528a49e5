#include "view/Colours.h"
#include "view/Markup.h"
#include "view/Outline.h"
#include "view/View.h"

#include <Eigen/Geometry>

#include <algorithm>

namespace kite::view
{
namespace
{
constexpr double MARGIN = 16, MOST_WIDTH = 900, MOST_HEIGHT = 720, LEAST_WIDTH = 640, LINE_HEIGHT = 20;

/// The corners of a flat piece of a surface.
using Face = std::vector<Point>;

/// The top first, then the four sides, then the bottom.
std::vector<Face> facesOfBox(const Point &half)
{
    std::vector<Face> faces;
    for (const auto &[axis, side] : {std::pair{2, 1}, {0, 1}, {0, -1}, {1, 1}, {1, -1}, {2, -1}})
    {
        const Point out = side * Point::Unit(axis), u = side * Point::Unit((axis + 1) % 3),
                    v = Point::Unit((axis + 2) % 3);
        Face &face = faces.emplace_back(Face{out - u - v, out + u - v, out + u + v, out - u + v});
        for (Point &corner : face)
            corner = corner.cwiseProduct(half);
    }
    return faces;
}

std::vector<Face> facesOf(const Triangles &mesh)
{
    std::vector<Face> faces;
    for (const auto &corners : mesh)
        faces.emplace_back(corners.begin(), corners.end());
    return faces;
}

Point placed(const Shape &shape, const Point &p)
{
    return shape.centre + Point(shape.cos * p.x() - shape.sin * p.y(), shape.sin * p.x() + shape.cos * p.y(), p.z());
}

/// A parallel projection that fits the workspace into the picture: from above for a plane, from a corner for space.
class Camera
{
public:
    explicit Camera(const Drawing &drawing)
    {
        if (drawing.dimensions == 3)
        {
            toward_ = Point(0.42, -0.78, 0.46).normalized();
            right_ = Point::UnitZ().cross(toward_).normalized();
        }
        Eigen::AlignedBox2d seen;
        const Eigen::AlignedBox3d room(drawing.min, drawing.max);
        for (int corner = 0; corner < 8; ++corner)
            seen.extend((*this)(room.corner(static_cast<Eigen::AlignedBox3d::CornerType>(corner))));
        const Pixel sides = seen.sizes().cwiseMax(1e-9);
        scale = std::min(MOST_WIDTH / sides.x(), MOST_HEIGHT / sides.y());
        size = Pixel(std::max(LEAST_WIDTH, scale * sides.x()), scale * sides.y()) + Pixel::Constant(2 * MARGIN);
        origin_ = size / 2 - scale * seen.center();
    }

    Pixel operator()(const Point &p) const
    {
        return origin_ + scale * Pixel(p.dot(right_), p.dot(right_.cross(toward_)));
    }
    std::vector<Pixel> operator()(const std::vector<Point> &points) const
    {
        std::vector<Pixel> pixels(points.size());
        std::transform(points.begin(), points.end(), pixels.begin(), [&](const Point &p) { return (*this)(p); });
        return pixels;
    }
    /// Greater for what is nearer.
    double nearness(const Point &p) const { return p.dot(toward_); }

    double scale = 1;  ///< Pixels a metre.
    Pixel size;

private:
    Point toward_ = Point::UnitZ(), right_ = Point::UnitX();
    Pixel origin_ = Pixel::Zero();
};

class Painter
{
public:
    Painter(const Drawing &drawing, std::size_t step) : drawing_(drawing), camera_(drawing), step_(step) {}

    std::string paint()
    {
        svg_.openPicture(camera_.size.x(), camera_.size.y() + lines() * LINE_HEIGHT + 6);
        svg_.element("title", {}, drawing_.title);
        paintRoom();
        if (drawing_.map)
            paintMap(*drawing_.map);
        if (isFlat())
            paintObstaclesFromAbove();
        else
            paintObstaclesInSpace();
        for (std::size_t robot = 0; robot < drawing_.robots.size(); ++robot)
            paintRoute(drawing_.robots[robot], colour::nth(robot));
        svg_.open("g", {{"stroke", colour::INK}, {"stroke-width", isCrowd() ? 0.3 : 1.4}, {"paint-order", "stroke"}});
        for (std::size_t robot = 0; robot < drawing_.robots.size(); ++robot)
            paintBody(drawing_.robots[robot], colour::nth(robot));
        svg_.close();
        paintStations();
        if (drawing_.showsNames())
            paintNames();
        if (drawing_.fault)
            paintFault(*drawing_.fault);
        paintCaption();
        return svg_.finish();
    }

private:
    bool isFlat() const { return drawing_.dimensions == 2; }
    bool isCrowd() const { return drawing_.robots.size() > 100; }
    std::size_t stepOf(const Figure &robot) const { return std::min(step_, robot.steps()); }

    std::string outline(const std::vector<Face> &faces) const
    {
        std::string data;
        for (const Face &face : faces)
            data += polygon(camera_(face));
        return data;
    }

    /// A box's faces; from above, its top alone.
    std::vector<Face> facesOfShape(const Shape &box) const
    {
        std::vector<Face> faces = facesOfBox(box.half + Point::Constant(box.radius));
        faces.resize(isFlat() ? 1 : faces.size());
        for (Face &face : faces)
            for (Point &corner : face)
                corner = placed(box, corner);
        return faces;
    }

    std::string outline(const Shape &shape) const
    {
        if (shape.outline)
        {
            Face face;
            for (const Point2 &corner : shape.corners())
                face.emplace_back(corner.x(), corner.y(), 0);
            return polygon(camera_(face));
        }
        return shape.isBall() ? circle(camera_(shape.centre), shape.radius * camera_.scale)
                              : outline(facesOfShape(shape));
    }

    void paintRoom()
    {
        const Point &min = drawing_.min, &max = drawing_.max;
        std::string grid;
        for (const int axis : {0, 1})
        {
            const double first = std::ceil(min[axis] / gridSpacing());
            for (int line = 0; line < 100 && (first + line) * gridSpacing() < max[axis]; ++line)
            {
                Point from = min, to(max.x(), max.y(), min.z());
                from[axis] = to[axis] = (first + line) * gridSpacing();
                grid += lineThrough({camera_(from), camera_(to)});
            }
        }
        svg_.shape("path", {{"d", grid}, {"stroke", colour::GRID}});
        svg_.shape("path", {{"d", outline(Shape::box((min + max) / 2, max - min))},
                            {"fill", "none"},
                            {"stroke", colour::BORDER},
                            {"stroke-width", isFlat() ? 1 : 0.6}});
    }

    void paintMap(const MapImage &map)
    {
        const Pixel corner = camera_(Point(map.min.x(), map.max.y(), 0)),
                    size = camera_.scale * (map.max - map.min).head<2>();
        svg_.shape("image",
                   {{"x", corner.x()},
                    {"y", corner.y()},
                    {"width", size.x()},
                    {"height", size.y()},
                    {"preserveAspectRatio", "none"},
                    // Cells are squares where they can be seen, and where they cannot a thin wall must not drop out.
                    {"style", camera_.scale * map.pixel >= 2 ? "image-rendering:pixelated" : ""},
                    {"href", map.url}});
    }

    void paintStations()
    {
        for (const auto &[centre, radius] : drawing_.stations())
        {
            const Pixel at = camera_(centre);
            const double half = std::max(4.0, radius * camera_.scale);
            svg_.shape("rect", {{"x", at.x() - half},
                                {"y", at.y() - half},
                                {"width", 2 * half},
                                {"height", 2 * half},
                                {"fill", "none"},
                                {"stroke", colour::INK}});
        }
    }

    void paintNames()
    {
        for (const Figure &robot : drawing_.robots)
            if (const Pixel at = camera_(robot.path[stepOf(robot)]); !robot.name.empty())
                svg_.element("text",
                             {{"x", at.x()},
                              {"y", std::max(at.y() - robot.reach * camera_.scale - 4, 12.0)},
                              {"text-anchor", "middle"},
                              {"fill", colour::INK},
                              {"stroke", "#fff"},
                              {"stroke-width", 3},
                              {"paint-order", "stroke"}},
                             robot.name);
    }

    double gridSpacing() const { return roundLength(36 / camera_.scale); }

    void paintObstaclesFromAbove()
    {
        std::string data = outline(facesOf(drawing_.footprint()));
        for (const Shape &obstacle : drawing_.obstacles)
            data += outline(obstacle);
        svg_.shape("path", {{"d", data},
                            {"fill", colour::OBSTACLE},
                            {"stroke", colour::OBSTACLE_EDGE},
                            {"stroke-width", isCrowd() ? 1.0 : 2.0},
                            {"paint-order", "stroke"}});
    }

    /// As tinted glass of one colour, so that the order of the faces does not matter.
    void paintObstaclesInSpace()
    {
        svg_.open("g", {{"fill", colour::OBSTACLE_EDGE}, {"fill-opacity", 0.2}});
        const auto paintFace = [&](const Face &face, bool isOfBox)
        {
            const Point normal = (face[1] - face[0]).cross(face[2] - face[0]).normalized();
            if (isOfBox && camera_.nearness(normal) <= 0)
                return;
            const double shade = 0.34 - 0.26 * std::abs(normal.dot(Point(0.2, -0.45, 0.87)));
            svg_.shape("path", {{"d", polygon(camera_(face))},
                                {"fill-opacity", isOfBox ? shade : shade / 2},
                                {"stroke", isOfBox ? colour::BORDER : ""}});
        };
        for (const Face &face : facesOf(drawing_.world))
            paintFace(face, false);
        for (const Shape &obstacle : drawing_.obstacles)
            if (obstacle.isBall())
                svg_.shape("path", {{"d", outline(obstacle)}, {"stroke", colour::BORDER}});
            else
                for (const Face &face : facesOfShape(obstacle))
                    paintFace(face, true);
        svg_.close();
    }

    /// The goal, the start, and the path: strong behind the robot and faint ahead of it.
    void paintRoute(const Figure &robot, const char *colour)
    {
        const std::vector<Pixel> path = camera_(robot.path);
        const auto now = path.begin() + stepOf(robot);
        const double width = isCrowd() ? 0.5 : 1.2;
        svg_.open("g", {{"stroke", colour}, {"stroke-width", width}, {"fill", "none"}});
        std::string goal = circle(camera_(robot.goal), std::max(isCrowd() ? 1.5 : 4, robot.goalRadius * camera_.scale));
        if (const auto heading = robot.goalHeading)
            goal += lineThrough(
                {camera_(robot.goal),
                 camera_(robot.goal + 1.6 * robot.goalRadius * Point(std::cos(*heading), std::sin(*heading), 0))});
        svg_.shape("path", {{"d", goal}, {"fill", colour}, {"fill-opacity", 0.12}});
        if (robot.steps() > 0)
        {
            svg_.shape("path", {{"d", lineThrough({now, path.end()})}, {"opacity", isCrowd() ? 0.2 : 0.35}});
            svg_.shape("path",
                       {{"d", lineThrough({path.begin(), now + 1})}, {"stroke-width", 1.6 * width}, {"opacity", 0.85}});
            svg_.shape("path", {{"d", circle(path.front(), 1.8 * width)}, {"fill", colour}});
        }
        else if (!isCrowd())
            svg_.shape("path", {{"d", lineThrough({path.front(), camera_(robot.goal)})},
                                {"stroke-dasharray", "1 5"},
                                {"opacity", 0.6}});
        svg_.close();
    }

    void paintBody(const Figure &robot, const char *colour)
    {
        const std::size_t step = stepOf(robot);
        std::string body;
        std::vector<Point> centres;
        for (const Part &part : robot.parts)
        {
            const Shape &shape = part.shapes[step];
            std::vector<Face> faces = facesOf(part.mesh);
            for (Face &face : faces)
                for (Point &corner : face)
                    corner = part.attitudes.empty()
                                 ? placed(shape, corner)
                                 : shape.centre + Eigen::Quaterniond(part.attitudes[step].data()) * corner;
            body += faces.empty() ? outline(shape) : outline(faces);
            centres.push_back(shape.centre);
        }
        if (robot.isHitched)
            svg_.shape("path", {{"d", lineThrough(camera_(centres))}, {"fill", "none"}});
        svg_.shape("path", {{"class", "body"}, {"d", body}, {"fill", colour}});
        if (robot.hasHeading && isFlat() && robot.reach * camera_.scale > 5)
        {
            const Shape &front = robot.parts[0].shapes[step];
            Face nose;
            for (const Point2 &corner : noseOf(front))
                nose.push_back(placed(front, {corner.x(), corner.y(), 0}));
            svg_.shape("path", {{"d", outline({nose})}, {"fill", "#fff"}, {"stroke", "none"}});
        }
    }

    void paintFault(const Fault &fault)
    {
        std::string rings;
        for (const std::optional<unsigned> index : {std::optional(fault.robot), fault.other})
            if (index)
            {
                const Figure &robot = drawing_.robots[*index];
                const std::size_t step = std::min<std::size_t>(std::lround(fault.time / drawing_.step), robot.steps());
                rings += circle(camera_(robot.path[step]), robot.reach * camera_.scale + 5);
            }
        svg_.shape("path", {{"d", rings}, {"fill", "none"}, {"stroke", colour::ALARM}, {"stroke-width", 3}});
        svg_.element("text", {{"x", MARGIN}, {"y", baseline(2)}, {"fill", colour::ALARM}, {"font-weight", 600}},
                     "Invalid plan: " + fault.describe());
    }

    /// Of the caption.
    int lines() const { return 2 + drawing_.fault.has_value() + (drawing_.map && !drawing_.map->key.empty()); }
    double baseline(int line) const { return camera_.size.y() + 8 + line * LINE_HEIGHT; }

    void paintCaption()
    {
        std::string facts, key = drawing_.stations().empty() ? "Rings are goals" : "Rings are goals, squares stops";
        for (const auto &[name, value] : drawing_.facts())
            facts += text(facts.empty() ? "" : " · ", name, " ", value);
        if (drawing_.robots.front().steps() > 0)
            key += " · bodies at " + rounded(step_ * drawing_.step, 2) + " s";
        svg_.element(
            "text", {{"x", MARGIN}, {"y", baseline(0)}, {"fill", colour::INK}, {"font-size", 14}, {"font-weight", 600}},
            drawing_.title);
        svg_.open("g", {{"fill", colour::SOFT}});
        svg_.element("text", {{"x", camera_.size.x() - MARGIN}, {"y", baseline(0)}, {"text-anchor", "end"}},
                     key + " · grid " + rounded(gridSpacing(), 6) + " m");
        if (drawing_.map && !drawing_.map->key.empty())
            svg_.element("text", {{"x", MARGIN}, {"y", baseline(lines() - 1)}}, "On the map, " + drawing_.map->key);
        svg_.element("text", {{"x", MARGIN}, {"y", baseline(1)}}, facts).close();
    }

    const Drawing &drawing_;
    Camera camera_;
    std::size_t step_;
    Markup svg_;
};
}  // namespace

std::string picture(const Drawing &drawing, std::optional<double> time)
{
    double total = 0, longest = 0;
    for (const Figure &robot : drawing.robots)
    {
        total += robot.steps();
        longest = std::max<double>(longest, robot.steps());
    }
    if (!time && drawing.fault)
        time = drawing.fault->time;
    const double step = time ? *time / drawing.step : 0.6 * total / drawing.robots.size();
    return Painter(drawing, std::lround(std::min(step, longest))).paint();
}
}  // namespace kite::view
