#include "soak/RandomScene.h"

#include "geometry/Shapes.h"

#include <kite/scene/Generate.h>
#include <kite/support/Angle.h>

#include <algorithm>

namespace kite::soak
{
namespace
{
void changeLimits(RobotModel &model, Random &random)
{
    for (std::vector<Component> *components : {&model.state, &model.control})
        for (Component &limit : *components)
            if (std::isfinite(limit.high) && random.chance(0.5))
            {
                const double scale = limit.name == "phi"        ? random.uniform(0.4, 1.3)
                                     : limit.name == "phi_rate" ? std::exp(random.uniform(-2.5, 1.5))
                                                                : random.uniform(0.4, 4);
                limit.low *= limit.name == "v" && random.chance(0.2) ? 0 : scale * random.uniform(0.5, 1);
                limit.high *= scale;
            }
    const double scale = random.uniform(0.5, 1.5);
    model.wheelbase *= scale;
    if (model.hasTrailer())
    {
        model.hitchLength *= 0.5 + scale;
        model.hitchAngle *= 0.5 + scale;
        model.trailerSize *= scale;
    }
}

bool isUnderactuated(const RobotModel &model)
{
    return model.isRotor() || !model.hasPosition();
}

std::vector<std::string> typesOf(bool underactuated)
{
    std::vector<std::string> types;
    for (const std::string &type : RobotModel::types())
        if (isUnderactuated(RobotModel::named(type)) == underactuated)
            types.push_back(type);
    return types;
}

bool canStand(const SceneRobot &robot)
{
    const RobotModel &model = robot.model;
    // A rotor's brake only holds a hover, and the last coordinate is one of its rates.
    return model.isRotor() ? robot.start.back() == 0 : model.hasPosition() && model.control[0].low <= 0;
}

Rules drawRules(Random &random)
{
    return {random.chance(0.6), random.chance(0.7), random.chance(0.4),
            random.chance(0.6) ? 0 : random.uniform(0, 0.15), random.chance(0.8) ? 0 : STEP * random.between(1, 8)};
}

class SceneDrawer
{
public:
    SceneDrawer(const Fleet &fleet, Random &random) : fleet_(fleet), random_(random) {}

    Scene draw(unsigned robots, bool withStops)
    {
        scene_.dimensions = fleet_.kinds[0].dimensions();
        scene_.rules = drawRules(random_);
        const auto offset = oneOf<double>(random_, {0, 0, 10, 1e4});
        scene_.min = point(-offset, offset);
        const double side = (random_.chance(0.5) ? 2 : 5) + std::sqrt(robots);
        scene_.max = scene_.min + point(side, 2 * side);
        if (!fleet_.kinds[0].hasPosition())
            scene_.min = -(scene_.max = point(3, 6));
        for (unsigned left = random_.below(7); left > 0; --left)
            scene_.obstacles.push_back(obstacle());
        starts_ = scene_.obstacles;
        if (scene_.dimensions == 2 && random_.chance(0.4))
        {
            scene_.map = map();
            const std::vector<Shape> cells = test::blockedCells(*scene_.map);
            starts_.insert(starts_.end(), cells.begin(), cells.end());
        }
        goals_ = starts_;
        const std::vector<Shape> fixtures = starts_;
        const unsigned kinds = random_.between(1, 3), first = random_.below(3);
        while (scene_.robots.size() < robots)
            scene_.robots.push_back(robot(fleet_.kinds[(first + random_.below(kinds)) % 3]));
        if (withStops && std::all_of(scene_.robots.begin(), scene_.robots.end(), canStand))
            addStops(fixtures);
        return scene_;
    }

private:
    using State = std::vector<double>;

    Point point(double low, double high)
    {
        Point point = Point::Zero();
        for (unsigned axis = 0; axis < scene_.dimensions; ++axis)
            point[axis] = random_.uniform(low, high);
        return point;
    }

    Point place() { return scene_.min + point(0, 1).cwiseProduct(scene_.max - scene_.min); }

    Shape obstacle()
    {
        const Point centre = place();
        if (random_.chance(0.3))
            return Shape::ball(centre, random_.uniform(0.01, 0.7));
        if (scene_.dimensions == 2 && random_.chance(0.3))
            return Shape::polygon(test::drawStar(random_, centre.head<2>(), random_.uniform(0.2, 1.5)));
        Point size = point(0.1, 1.5);
        if (random_.chance(0.4))
        {
            size *= 2;
            size[random_.below(scene_.dimensions)] = oneOf<double>(random_, {0, 0.001, 0.02});
        }
        return Shape::box(centre, size, random_.chance(0.5) ? 0 : random_.uniform(-PI, PI));
    }

    /// Stray cells and walls one cell thick, some of them unknown, on a map that need not cover the workspace.
    OccupancyMapPtr map()
    {
        const auto side = oneOf<double>(random_, {0.03, 0.05, 0.1, 0.37, 1});
        const Point cells = (scene_.max - scene_.min) / side * random_.uniform(0.7, 1.2);
        const MapInfo info{static_cast<unsigned>(cells.x()) + 1, static_cast<unsigned>(cells.y()) + 1, side,
                           (scene_.min + point(-0.5, 0.5)).head<2>()};
        std::vector<std::int8_t> data(std::size_t{info.width} * info.height);
        for (unsigned stroke = random_.between(1, 8); stroke > 0; --stroke)
        {
            const std::int8_t value = random_.chance(0.7) ? 100 : -1;
            const double heading = random_.chance(0.5) ? PI / 2 * random_.below(4) : random_.uniform(-PI, PI);
            Point2 at(random_.uniform(0, info.width), random_.uniform(0, info.height));
            for (double left = random_.chance(0.3) ? 1 : random_.uniform(0, 2) / side;
                 left > 0 && at.minCoeff() >= 0 && at.x() < info.width && at.y() < info.height;
                 --left, at += Point2(std::cos(heading), std::sin(heading)))
                data[static_cast<std::size_t>(at.y()) * info.width + static_cast<std::size_t>(at.x())] = value;
        }
        CellRules rules;
        rules.unknownIsFree = random_.chance(0.3);
        return std::make_shared<OccupancyMap>(info, data, rules);
    }

    /// As near to rest as the limits allow, or else in any motion.
    State state(const RobotModel &model, bool moving)
    {
        const Point position = place();
        if (isUnderactuated(model))
            return swung(model, model.restingAt(position, random_.uniform(-PI, PI)), moving);
        State state(position.data(), position.data() + scene_.dimensions);
        for (unsigned index = scene_.dimensions; index < model.state.size(); ++index)
        {
            const Component &limit = model.state[index];
            if (!model.isAngle(index))
                state.push_back(moving ? random_.uniform(limit.low, limit.high)
                                       : std::clamp(0.0, limit.low, limit.high));
            else if (index == 3)
                state.push_back(wrapAngle(state[2] + random_.uniform(-0.7, 0.7)));
            else
                state.push_back(random_.chance(0.3) ? PI / 2 * random_.below(4) - PI : random_.uniform(-PI, PI));
        }
        return state;
    }

    /// A rotor in motion is tilted too, and an acrobot's links are at any angles.
    State swung(const RobotModel &model, State state, bool moving)
    {
        for (unsigned index = 0; index < state.size(); ++index)
            if (index >= model.dimensions() && moving)
                state[index] = random_.uniform(-1, 1);
            else if (model.isAngle(index) && !model.hasPosition())
                state[index] = random_.uniform(-PI, PI);
        if (model.hasAttitude())
            Eigen::Vector4d::Map(&state[3]).normalize();
        return state;
    }

    bool fits(const RobotModel &model, const State &state, const std::vector<Shape> &taken) const
    {
        for (const Shape &part : model.shapesAt(state.data()))
        {
            for (unsigned axis = 0; axis < scene_.dimensions && model.hasPosition(); ++axis)
            {
                const double at = scene_.rules.bodyInBounds ? part.centre[axis] : state[axis];
                const auto margin = [&](double sign)
                { return scene_.rules.bodyInBounds ? part.extent(sign * Point::Unit(axis)) : 0; };
                if (at - margin(-1) < scene_.min[axis] || at + margin(1) > scene_.max[axis])
                    return false;
            }
            if (std::any_of(taken.begin(), taken.end(),
                            [&](const Shape &other) { return gap(part, other) < scene_.rules.clearance; }))
                return false;
        }
        return true;
    }

    /// In a scene that is too full it gives a state that does not fit, which the reader refuses.
    State freeState(const RobotModel &model, bool moving, const std::vector<Shape> &taken)
    {
        State found = state(model, moving);
        for (unsigned attempt = 0; attempt < 100 && !fits(model, found, taken); ++attempt)
            found = state(model, moving);
        return found;
    }

    /// Along an axis, until it touches the border, an obstacle or another start.
    void slide(const RobotModel &model, State &start)
    {
        const unsigned axis = random_.below(scene_.dimensions);
        for (double stride = random_.chance(0.5) ? 0.1 : -0.1; std::abs(stride) > 1e-10;)
        {
            State next = start;
            next[axis] = std::clamp(next[axis] + stride, scene_.min[axis], scene_.max[axis]);
            if (next != start && fits(model, next, starts_))
                start = next;
            else
                stride /= 2;
        }
    }

    void resize(RobotModel &model)
    {
        const bool isBall = scene_.dimensions == 3 || random_.chance(0.5);
        model.radius = isBall ? random_.uniform(0.01, 0.5) : 0;
        model.size = isBall ? Point::Zero() : point(0.02, 0.9);
        // Some do not hold the robot's position.
        if (scene_.dimensions == 2 && random_.chance(0.5))
            model.footprint = test::drawStar(random_, point(-0.2, 0.2).head<2>(), random_.uniform(0.1, 0.6));
    }

    SceneRobot robot(RobotModel model)
    {
        if (random_.chance(0.4) && model.hasPosition())
            resize(model);
        SceneRobot robot{model, freeState(model, random_.chance(0.1), starts_), {}, random_.uniform(0.15, 0.7)};
        if (random_.chance(0.12))
            robot.goalRadius = oneOf<double>(random_, {0.005, 0.02, 0.05});
        if (random_.chance(0.12) && model.hasPosition())
            slide(model, robot.start);
        robot.goal = random_.chance(0.07) ? robot.start
                                          : freeState(model, !scene_.rules.arriveAtRest && random_.chance(0.3), goals_);
        for (const Shape &part : model.shapesAt(robot.start.data()))
            starts_.push_back(part);
        for (const Shape &part : model.shapesAt(robot.goal.data()))
            goals_.push_back(part);
        if (random_.chance(0.65) && model.hasPosition())
            robot.goal.resize(scene_.dimensions);
        return robot;
    }

    /// Some are places where the robot before stops too.
    void addStops(const std::vector<Shape> &fixtures)
    {
        State last;
        for (SceneRobot &robot : scene_.robots)
            for (unsigned left = random_.below(3); left > 0; --left)
            {
                SceneStop stop{freeState(robot.model, false, fixtures), oneOf<double>(random_, {0, 0.25, 2})};
                if (random_.chance(0.8))
                    stop.goal.resize(scene_.dimensions);
                if (!last.empty() && random_.chance(0.3))
                    stop.goal.assign(last.begin(), last.begin() + scene_.dimensions);
                if (random_.chance(0.2))
                    stop.goalRadius = random_.uniform(0.03, 0.5);
                last = stop.goal;
                robot.stops.push_back(stop);
            }
    }

    const Fleet &fleet_;
    Random &random_;
    Scene scene_;
    /// Each with the obstacles.
    std::vector<Shape> starts_, goals_;
};
}  // namespace

Fleet drawFleet(std::uint64_t number)
{
    const bool underactuated = number % FLEETS_PER_FLIGHT == FLEETS_PER_FLIGHT - 1;
    Random random(mix(number, 1));
    Fleet fleet;
    while (fleet.kinds.size() < 3)
    {
        RobotModel model = RobotModel::named(oneOf(random, typesOf(underactuated)));
        if (!fleet.kinds.empty() &&
            (model.dimensions() != fleet.kinds[0].dimensions() || model.hasPosition() != fleet.kinds[0].hasPosition()))
            continue;
        // With weaker motors, a rotor could not hover.
        if (random.chance(0.4) && !underactuated)
            changeLimits(model, random);
        fleet.kinds.push_back(model);
    }
    if (random.chance(0.3))
        fleet.bundleSettings = {oneOf<std::string>(random, {"bundle_size=300", "bundle_size=3000"}),
                                oneOf<std::string>(random, {"rotation=off", "shaped=off", "candidates=8"})};
    return fleet;
}

Scene drawScene(const Fleet &fleet, unsigned robots, bool withStops, Random &random)
{
    return SceneDrawer(fleet, random).draw(robots, withStops);
}

Scene drawCrowd(Random &random)
{
    const Words types = {"unicycle", "unicycle1_v0", "unicycle2_v0", "double_integrator_0", "single_integrator_0"};
    SceneRecipe recipe{oneOf<std::string>(random, {"rooms", "aisles", "corridor"}),
                       random.between(12, 50),
                       {oneOf(random, types)},
                       drawRules(random),
                       random.next()};
    if (random.chance(0.3))
        recipe.types.push_back(oneOf(random, types));
    recipe.rules.clearance /= 3;
    if (random.chance(0.3))
        recipe.goalRadius = 0.03;
    return generateScene(recipe);
}
}  // namespace kite::soak
