#include <kite/scene/Generate.h>

#include "files/Values.h"
#include "generate/ConnectedLayout.h"
#include "generate/Floors.h"
#include "generate/Import.h"
#include "models/Limits.h"
#include "models/ModelBody.h"
#include "support/Spelling.h"

#include <kite/support/Files.h>
#include <kite/support/Names.h>
#include <kite/support/Random.h>

namespace kite
{
namespace
{
constexpr unsigned TRIES = 500;

/// To the centimetre, which keeps files short.
double rounded(double value)
{
    return std::round(value * 100) / 100 + 0.0;
}

Point rounded(const Point &point)
{
    return point.unaryExpr([](double value) { return rounded(value); });
}

/// How a cluttered scene is filled. Lengths are in metres.
struct Clutter
{
    double side;         ///< Of the least workspace.
    unsigned robots;     ///< That it holds before it grows.
    unsigned obstacles;  ///< In it.
    double least, most;  ///< Of an obstacle's sides.
};

class Generator
{
public:
    Generator(const SceneRecipe &recipe, std::vector<RobotModel> models)
      : models_(std::move(models)), count_(recipe.robots), random_(recipe.seed)
    {
        scene_.rules = recipe.rules;
        scene_.dimensions = models_.front().dimensions();
        for (const RobotModel &model : models_)
        {
            reach_ = std::max(reach_, ModelBody(model).reach());
            // A rotor cannot line up with a narrow way, so it counts as the ball that holds it.
            core_ = std::max(core_, model.isRotor() ? ModelBody(model).reach() : ModelBody(model).core());
            // A robot that cannot back away needs room to turn.
            const bool reverses = model.control[0].low < 0 || model.isRotor();
            parkingGap_ = std::max(parkingGap_, recipe.rules.clearance + (reverses ? 0.2 : 1.2));
            areDiscs_ &= reverses && (ModelBody(model).isBall() || model.isRotor());
        }
        lane_ = 2 * (reach_ + parkingGap_);
    }

    const Scene &scene() const { return scene_; }

    /// Robots cross rings to the opposite side: one ring for up to 30, and more inside it for more.
    void swap()
    {
        const double pitch = 2 * reach_ + lane_;
        const auto seats = [&](double radius) { return static_cast<unsigned>(PI / std::asin(pitch / 2 / radius)); };
        const auto capacity = [&](double radius)
        {
            unsigned sum = 0;
            for (; radius >= 2 * pitch; radius -= 1.5 * pitch)
                sum += seats(radius);
            return sum;
        };
        double radius = std::max({4.0, 2 * pitch, pitch * (std::min(count_, 30U) + 1) / (2 * PI)});
        radius *= std::sqrt(std::max(1.0, count_ / 30.0));
        while (capacity(radius) < count_)
            radius += pitch;
        const Point centre = surround(radius);
        for (; scene_.robots.size() < count_; radius -= 1.5 * pitch)
        {
            const auto here = std::min<unsigned>(seats(radius), count_ - scene_.robots.size());
            const double phase = random_.uniform(0, 2 * PI);
            for (unsigned seat = 0; seat < here; ++seat)
            {
                const double angle = phase + 2 * PI * seat / here;
                const Point arm = radius * Point(std::cos(angle), std::sin(angle), 0);
                addRobot(centre + arm, angle + PI, centre - arm);
            }
        }
    }

    /// Robots on a Fibonacci lattice cross a sphere.
    void swapInSpace()
    {
        const double radius = std::max(3.0, (reach_ + lane_) * 0.8 * std::sqrt(count_));
        const Point centre = surround(radius);
        const double phase = random_.uniform(0, 2 * PI), golden = PI * (3 - std::sqrt(5.0));
        for (unsigned robot = 0; robot < count_; ++robot)
        {
            const double z = 1 - (2 * robot + 1.0) / count_, level = std::sqrt(1 - z * z);
            const double angle = phase + golden * robot;
            const Point arm = radius * Point(level * std::cos(angle), level * std::sin(angle), z);
            addRobot(centre + arm, 0, centre - arm);
        }
    }

    /// Robots trade rooms through single-file corridors: one, with a bay to wait in, for each four of them.
    void corridor()
    {
        const double width = std::max(0.8, 3.6 * core_) + 2 * scene_.rules.clearance;
        const double room = 2.5 * lane_, wall = 1.25 * lane_, bay = 1.5 * lane_;
        const double row = rounded(width + 2 * lane_ + 4 * reach_);
        const unsigned rows = (count_ + 3) / 4;
        scene_.max = rounded({2 * (room + wall) + bay, rows * row, 0});
        const double right = scene_.max.x() - room;
        for (unsigned index = 0; index < rows; ++index)
        {
            const double bottom = index * row, middle = bottom + row / 2, top = bottom + row;
            const double opening = room + wall + random_.uniform(-0.3, 0.3) * wall;
            addWall(room, right, bottom, middle - width / 2);
            addWall(room, opening, middle + width / 2, top);
            addWall(opening + bay, right, middle + width / 2, top);
            addWall(opening, opening + bay, middle + width / 2 + lane_, top);
            const bool crosses = random_.chance(0.5);
            for (unsigned seat = 0; seat < 4 && scene_.robots.size() < count_; ++seat)
            {
                const bool fromLeft = seat % 2 == 0;
                const double x = fromLeft ? 0.75 * lane_ : scene_.max.x() - 0.75 * lane_;
                const double offset = seat < 2 ? -row / 4 : row / 4;
                addRobot({x, middle + offset, 0}, fromLeft ? 0 : PI,
                         {scene_.max.x() - x, middle + (crosses ? -offset : offset), 0});
            }
        }
    }

    void cluttered(const Clutter &clutter)
    {
        const double share = std::max(1.0, 1.0 * count_ / clutter.robots);
        const auto wanted = static_cast<std::size_t>(share * clutter.obstacles);
        for (double area = share;; area *= 1.15)
        {
            const double side = std::ceil(clutter.side * std::sqrt(area));
            scene_.max = {side, side, scene_.dimensions == 3 ? std::ceil(std::max(8.0, 4 * lane_)) : 0};
            scene_.obstacles.clear();
            ConnectedLayout layout(scene_, lane_, std::max(clutter.most, 2 * reach_));
            for (std::size_t tries = 0; tries < 20 * wanted && scene_.obstacles.size() < wanted; ++tries)
                if (const Shape obstacle = drawObstacle(clutter); layout.tryAdd(obstacle, 0))
                    scene_.obstacles.push_back(obstacle);
            if (scatter(layout, 0))
                return;
        }
    }

    /// Rows of shelves between aisles in which two robots pass.
    void warehouse()
    {
        const Point shelf(6, 1, 0);
        const double aisle = rounded(2 * lane_);
        for (double area = 30 * std::max(count_, 12U);; area *= 1.1)
        {
            const auto columns = std::lround(std::sqrt(1.5 * area) / (shelf.x() + aisle) - 0.5);
            const auto rows = std::lround(std::sqrt(area / 1.5) / (shelf.y() + aisle) - 0.5);
            const Point pitch = shelf + alongAxes(aisle, 2);
            scene_.max =
                rounded({std::max(columns, 1L) * pitch.x() + aisle, std::max(rows, 1L) * pitch.y() + aisle, 0});
            scene_.obstacles.clear();
            ConnectedLayout layout(scene_, lane_, std::max(shelf.x(), 2 * reach_));
            for (long row = 1; row <= std::max(rows, 1L); ++row)
                for (long column = 1; column <= std::max(columns, 1L); ++column)
                    if (const Shape box =
                            Shape::box(rounded(pitch.cwiseProduct(Point(column, row, 0)) - shelf / 2), shelf);
                        layout.tryAdd(box, 0))
                        scene_.obstacles.push_back(box);
            if (scatter(layout, PI))
                return;
        }
    }

    /// Robots at random places of a floor whose ways are one robot wide.
    void crowd(Floor (*layOut)(const FloorSizes &, std::size_t places, Random &))
    {
        // Most places stay free, so that robots can make way for each other.
        constexpr double PLACES_EACH = 3.5;
        const double gap = 3.2 * core_ + 2 * scene_.rules.clearance, pitch = 2 * reach_ + parkingGap_;
        Floor floor = layOut({gap, areDiscs_ ? gap : 1.25 * lane_, areDiscs_ ? pitch : lane_},
                             static_cast<std::size_t>(std::ceil(PLACES_EACH * count_)), random_);
        scene_.max = rounded(floor.size);
        // Else a way along the border would have room for two.
        scene_.rules.bodyInBounds = true;
        for (const auto &[low, high] : floor.walls)
            addWall(low.x(), high.x(), low.y(), high.y());
        std::vector<Point> goals = floor.places;
        random_.shuffle(floor.places);
        random_.shuffle(goals);
        for (unsigned robot = 0; robot < count_; ++robot)
        {
            addRobot(floor.places[robot], PI * random_.below(2), goals[robot]);
            scene_.robots.back().goalRadius = 0.2;
        }
    }

private:
    /// Makes the workspace hold a ball with a lane around it, and gives its centre.
    Point surround(double radius)
    {
        scene_.max = alongAxes(2 * std::ceil(radius + reach_ + lane_), scene_.dimensions);
        return scene_.max / 2;
    }

    void addRobot(const Point &start, double heading, const Point &goal)
    {
        SceneRobot &robot = scene_.robots.emplace_back();
        robot.model = models_[(scene_.robots.size() - 1) % models_.size()];
        for (const double value : robot.model.restingAt(start, heading))
            robot.start.push_back(rounded(value));
        for (unsigned axis = 0; axis < scene_.dimensions; ++axis)
            robot.goal.push_back(rounded(goal[axis]));
        robot.goalRadius = scene_.dimensions == 3 ? 0.3 : 0.5;
    }

    /// Its edges lie on even centimetres, so that walls meet exactly.
    void addWall(double left, double right, double bottom, double top)
    {
        const Point low = 2 * rounded(Point(left, bottom, 0) / 2), high = 2 * rounded(Point(right, top, 0) / 2);
        scene_.obstacles.push_back(Shape::box(rounded((low + high) / 2), rounded(high - low)));
    }

    Point drawPoint(const Point &low, const Point &high)
    {
        Point point = Point::Zero();
        for (unsigned axis = 0; axis < scene_.dimensions; ++axis)
            point[axis] = rounded(random_.uniform(low[axis], high[axis]));
        return point;
    }

    /// Boxes and some balls. In space, half of the boxes are towers.
    Shape drawObstacle(const Clutter &clutter)
    {
        Point centre = drawPoint(scene_.min, scene_.max);
        Point size = drawPoint(Point::Constant(clutter.least), Point::Constant(clutter.most));
        if (random_.chance(0.2))
            return Shape::ball(centre, rounded(size.x() / 2));
        if (scene_.dimensions == 3 && random_.chance(0.5))
        {
            centre.z() = rounded(random_.uniform(0.2, 0.4) * scene_.max.z());
            size.z() = 2 * centre.z();
        }
        return Shape::box(centre, size);
    }

    std::optional<Point> park(ConnectedLayout &layout)
    {
        for (unsigned tries = 0; tries < TRIES; ++tries)
            if (const Point place = drawPoint(scene_.min, scene_.max);
                layout.tryAdd(Shape::ball(place, reach_), parkingGap_))
                return place;
        return std::nullopt;
    }

    /// Random starts and goals, with headings that are multiples of `turn` unless that is 0. False if they do not fit.
    bool scatter(const ConnectedLayout &layout, double turn)
    {
        scene_.robots.clear();
        for (ConnectedLayout starts = layout, goals = layout; scene_.robots.size() < count_;)
        {
            const std::optional<Point> start = park(starts), goal = park(goals);
            if (!start || !goal)
                return false;
            const double heading = random_.uniform(-PI, PI);
            addRobot(*start, turn > 0 ? turn * std::round(heading / turn) : heading, *goal);
        }
        return true;
    }

    std::vector<RobotModel> models_;
    unsigned count_;
    Random random_;
    Scene scene_;
    /// The team's greatest reach and core, as in ModelBody; the gap that a parked robot keeps; and the width of a way.
    double reach_ = 0, core_ = 0, parkingGap_ = 0, lane_ = 0;
    /// Whether all can take a corner in no more room than they stand in.
    bool areDiscs_ = true;
};

struct Kind
{
    const char *name, *description, *type;
    void (*generate)(Generator &);
};

constexpr Kind KINDS[] = {
    {"swap", "Robots on a ring cross to its other side.", "unicycle", [](Generator &make) { make.swap(); }},
    {"corridor", "Robots trade rooms through single-file corridors.", "unicycle",
     [](Generator &make) { make.corridor(); }},
    {"small_cluttered", "A crowded floor among small obstacles.", "second_order_car",
     [](Generator &make) {
         make.cluttered({15, 20, 12, 0.8, 2.6});
     }},
    {"large_cluttered", "A wide floor among large obstacles.", "second_order_car",
     [](Generator &make) {
         make.cluttered({40, 30, 28, 1.5, 6});
     }},
    {"swap_3d", "Robots on a sphere cross to its other side.", "double_integrator_3d",
     [](Generator &make) { make.swapInSpace(); }},
    {"cluttered_3d", "Flight among towers, boxes and balls.", "double_integrator_3d",
     [](Generator &make) {
         make.cluttered({14, 30, 24, 0.8, 2.8});
     }},
    {"warehouse", "Rows of shelves, with aisles for two.", "unicycle", [](Generator &make) { make.warehouse(); }},
    {"aisles", "A dense crowd in single-file aisles.", "unicycle", [](Generator &make) { make.crowd(layOutAisles); }},
    {"rooms", "A dense crowd in rooms with doors for one.", "unicycle",
     [](Generator &make) { make.crowd(layOutRooms); }}};

const Kind &kindNamed(const std::string &name)
{
    std::vector<std::string> names;
    for (const Kind &kind : KINDS)
        names.emplace_back(kind.name);
    const auto index = findName(name, names);
    if (!index)
        throw Error("unknown kind of scene ", inQuotes(name), suggestion(name, names), " The kinds are ",
                    joined(names));
    return KINDS[*index];
}
}  // namespace

std::vector<SceneKind> sceneKinds()
{
    std::vector<SceneKind> kinds;
    for (const Kind &kind : KINDS)
        kinds.push_back({kind.name, kind.description});
    return kinds;
}

Scene generateScene(const SceneRecipe &recipe, Warnings *warnings)
{
    constexpr double MAX_CLEARANCE = 2, LEAST_RADIUS = 0.05, MOST_RADIUS = 5;
    if ((recipe.robots == 0 && recipe.file.empty()) || recipe.robots > MAX_ROBOTS)
        throw Error("a scene holds 1 to ", MAX_ROBOTS, " robots, not ", recipe.robots);
    if (!(recipe.rules.clearance >= 0 && recipe.rules.clearance <= MAX_CLEARANCE))
        throw Error("a generated scene takes a clearance of 0 to ", MAX_CLEARANCE, " m, not ", recipe.rules.clearance);
    if (recipe.radius && !(*recipe.radius >= LEAST_RADIUS && *recipe.radius <= MOST_RADIUS))
        throw Error("a generated scene takes a radius of ", LEAST_RADIUS, " to ", MOST_RADIUS, " m, not ",
                    *recipe.radius);
    checkGoalRadius(recipe.goalRadius);
    if (!recipe.file.empty())
        return importScene(recipe, isMovingAiMap(recipe.file) ? "" : readFile(recipe.file, MAX_SCENE_BYTES), warnings);

    const Kind &kind = kindNamed(recipe.kind);
    Generator generator(recipe, modelsOf(recipe, RobotModel::named(kind.type)));
    kind.generate(generator);
    Scene scene = generator.scene();
    if (scene.max.maxCoeff() > MAX_EXTENT)
        throw Error("the scene would be longer than the limit of ", MAX_EXTENT, " m; ask for fewer robots");
    for (SceneRobot &robot : scene.robots)
        robot.goalRadius = recipe.goalRadius.value_or(robot.goalRadius);
    return scene;
}
}  // namespace kite
