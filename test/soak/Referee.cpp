#include "soak/Referee.h"

#include "soak/Solid.h"

#include <kite/support/Angle.h>

#include <algorithm>
#include <deque>

namespace kite::soak
{
namespace
{
using Dynamics = RobotModel::Dynamics;
using State = Eigen::Matrix<double, 6, 1>;

constexpr double TOLERANCE = 1e-6, REST_SPEED = 1e-3, HITCH_LENGTH = 0.5;
constexpr unsigned SAMPLES_PER_STEP = 16;

State padded(const double *values, std::size_t count)
{
    State state = State::Zero();
    std::copy_n(values, count, state.data());
    return state;
}

State rateOf(const RobotModel &model, const State &x, const double *u)
{
    const double c = std::cos(x[2]), s = std::sin(x[2]);
    switch (model.dynamics)
    {
    case Dynamics::Unicycle:
        return {u[0] * c, u[0] * s, u[1], 0, 0, 0};
    case Dynamics::SecondOrderUnicycle:
        return {x[3] * c, x[3] * s, x[4], u[0], u[1], 0};
    case Dynamics::Car:
        return {x[3] * c, x[3] * s, x[3] * std::tan(x[4]) / model.wheelbase, u[0], u[1], 0};
    case Dynamics::Trailer:
        return {
            u[0] * c, u[0] * s, u[0] * std::tan(u[1]) / model.wheelbase, u[0] * std::sin(x[2] - x[3]) / HITCH_LENGTH,
            0,        0};
    case Dynamics::KinematicCar:
        return {u[0] * c, u[0] * s, u[0] * std::tan(u[1]) / model.wheelbase, 0, 0, 0};
    case Dynamics::SingleIntegrator:
        return {u[0], u[1], 0, 0, 0, 0};
    case Dynamics::PlanarIntegrator:
        return {x[2], x[3], u[0], u[1], 0, 0};
    default:
        return {x[3], x[4], x[5], u[0], u[1], u[2]};
    }
}

State advance(const RobotModel &model, const State &x, const double *u, double time)
{
    const State k1 = rateOf(model, x, u);
    if (model.euler)
        return x + time * k1;
    const State k2 = rateOf(model, x + time / 2 * k1, u), k3 = rateOf(model, x + time / 2 * k2, u);
    return x + time / 6 * (k1 + 2 * k2 + 2 * k3 + rateOf(model, x + time * k3, u));
}

State distances(const RobotModel &model, const State &a, const State &b)
{
    State error = a - b;
    for (unsigned index = 0; index < model.state.size(); ++index)
        error[index] = model.isAngle(index) ? std::remainder(error[index], 2 * PI) : error[index];
    return error.cwiseAbs();
}

double goalDistance(const SceneRobot &robot, const State &state)
{
    const RobotModel &model = robot.model;
    const unsigned axes = model.dimensions();
    const State error = distances(model, state, padded(robot.goal.data(), robot.goal.size()));
    const double apart = axes == 3 ? error.head<3>().norm() : error.head<2>().norm();
    if (robot.goal.size() == axes)
        return apart;
    if (!model.hasHeading())
        return apart + (axes == 3 ? error.tail<3>().norm() : error.segment<2>(2).norm()) / 2;
    return apart + error[2] / 2 + error[3] / (model.dynamics == Dynamics::Trailer ? 2 : 4) +
           (model.dynamics == Dynamics::Car ? 0 : error[4] / 4);
}

/// The name of the first component that is past its limit, or nothing.
std::string brokenLimit(const std::vector<Component> &limits, const double *values)
{
    for (std::size_t index = 0; index < limits.size(); ++index)
        if (!(values[index] >= limits[index].low - TOLERANCE && values[index] <= limits[index].high + TOLERANCE))
            return limits[index].name;
    return "";
}

bool isAtRest(const RobotModel &model, const State &state)
{
    for (unsigned index = 0; index < model.state.size(); ++index)
        if (const std::string &name = model.state[index].name;
            (name[0] == 'v' || name == "omega") && std::abs(state[index]) > REST_SPEED + TOLERANCE)
            return false;
    return true;
}

/// Each stop is made as early as it can be. A robot that has arrived stays for ever.
std::string missedStop(const SceneRobot &robot, const Track &track)
{
    unsigned step = 0;
    for (std::size_t stop = 0; stop < robot.stops.size(); ++stop)
    {
        const SceneRobot bound = robot.boundFor(robot.stops[stop]);
        for (unsigned since = step;; ++step)
        {
            const State state = padded(track.state(step), robot.model.state.size());
            if (!isAtRest(robot.model, state) || goalDistance(bound, state) > bound.goalRadius + TOLERANCE)
                since = step + 1;
            else if (step == track.steps() || STEP * (step - since) >= robot.stops[stop].wait - TOLERANCE)
                break;
            if (step == track.steps())
                return text("misses stop ", stop);
        }
    }
    return "";
}

std::string faultOfMotion(const SceneRobot &robot, const Track &track, const Rules &rules)
{
    const RobotModel &model = robot.model;
    if (track.steps() == 0)
        return "has no step";
    State expected = padded(robot.start.data(), model.state.size());
    for (unsigned step = 0; step <= track.steps(); ++step)
    {
        const State state = padded(track.state(step), model.state.size());
        if (distances(model, state, expected).maxCoeff() > TOLERANCE)
            return text("jumps at step ", step);
        if (model.dynamics == Dynamics::Trailer &&
            std::abs(std::remainder(state[2] - state[3], 2 * PI)) > PI / 4 + TOLERANCE)
            return text("folds its hitch at step ", step);
        std::string limit = brokenLimit(model.state, state.data());
        if (step < track.steps())
        {
            limit += brokenLimit(model.control, track.control(step));
            expected = advance(model, state, track.control(step), STEP);
        }
        if (!limit.empty())
            return text("breaks the limit on ", limit, " at step ", step);
    }
    const State last = padded(track.state(track.steps()), model.state.size());
    if (rules.arriveAtRest && !isAtRest(model, last))
        return "ends in motion";
    return goalDistance(robot, last) > robot.goalRadius + TOLERANCE ? "ends outside its goal"
                                                                    : missedStop(robot, track);
}

State stateAt(const RobotModel &model, const Track &track, unsigned sample)
{
    const unsigned step = std::min(sample / SAMPLES_PER_STEP, track.steps());
    const State state = padded(track.state(step), model.state.size());
    const double time = STEP * (sample % SAMPLES_PER_STEP) / SAMPLES_PER_STEP;
    return step < track.steps() ? advance(model, state, track.control(step), time) : State(state);
}

std::vector<Solid> bodyOf(const RobotModel &model, const State &x)
{
    const Point position(x[0], x[1], model.dimensions() == 3 ? x[2] : 0);
    const double heading = model.hasHeading() ? x[2] : 0;
    std::vector<Solid> body = {model.footprint.empty() ? Solid::box(position, model.size / 2, heading, model.radius)
                                                       : Solid::placed(model.footprint, position, heading)};
    if (model.dynamics == Dynamics::Trailer)
        body.push_back(
            Solid::box(position - HITCH_LENGTH * Point(std::cos(x[3]), std::sin(x[3]), 0), {0.15, 0.125, 0}, x[3], 0));
    return body;
}

/// The obstacles, and each blocked cell as a square.
std::vector<Solid> fixturesOf(const Scene &scene)
{
    std::vector<Solid> solids;
    for (const Shape &shape : scene.obstacles)
        solids.push_back(shape.outline
                             ? Solid::placed(shape.corners(), Point::Zero(), 0)
                             : Solid::box(shape.centre, shape.half, std::atan2(shape.sin, shape.cos), shape.radius));
    if (!scene.map)
        return solids;
    const auto &[width, height, side, origin] = scene.map->info();
    for (unsigned y = 0; y < height; ++y)
        for (unsigned x = 0; x < width; ++x)
            if (const auto cell = scene.map->at({x, y});
                cell == OccupancyMap::Occupancy::Occupied ||
                (cell == OccupancyMap::Occupancy::Unknown && !scene.map->unknownIsFree()))
                solids.push_back(Solid::box({origin.x() + side * (x + 0.5), origin.y() + side * (y + 0.5), 0},
                                            {side / 2, side / 2, 0}, 0, 0));
    return solids;
}

bool isInside(const Scene &scene, const State &state, const std::vector<Solid> &body)
{
    const auto holds = [&](const Point &point)
    {
        const Point room = (point - scene.min).cwiseMin(scene.max - point);
        return std::min({room.x(), room.y(), scene.dimensions == 3 ? room.z() : 0}) >= -TOLERANCE;
    };
    if (!scene.rules.bodyInBounds)
        return holds(state.head<3>());
    return std::all_of(body.begin(), body.end(),
                       [&](const Solid &part) { return holds(part.low) && holds(part.high); });
}

/// Each robot's body at one time.
using Bodies = std::vector<std::vector<Solid>>;

bool areInContact(const std::vector<Solid> &body, const std::vector<Solid> &others, const Rules &rules)
{
    for (const Solid &part : body)
        for (const Solid &other : others)
            if (areNearer(part, other, rules.clearance - TOLERANCE))
                return true;
    return false;
}

/// Adds the robots' bodies to `bodies`.
std::string faultAt(const Scene &scene, const std::vector<Solid> &fixtures, const Plan &plan, unsigned sample,
                    Bodies &bodies)
{
    for (std::size_t robot = 0; robot < scene.robots.size(); ++robot)
    {
        const RobotModel &model = scene.robots[robot].model;
        const State state = stateAt(model, *plan.tracks[robot], sample);
        std::vector<Solid> body = bodyOf(model, state);
        if (!isInside(scene, state, body))
            return text("robot ", robot, " leaves the workspace");
        if (areInContact(body, fixtures, scene.rules))
            return text("robot ", robot, " hits an obstacle");
        for (const std::vector<Solid> &other : bodies)
            if (areInContact(body, other, scene.rules))
                return text("robot ", robot, " hits another");
        bodies.push_back(std::move(body));
    }
    return "";
}

std::string faultIfLate(const Bodies &onTime, const Bodies &late, const Rules &rules)
{
    for (std::size_t robot = 0; robot < onTime.size(); ++robot)
        for (std::size_t other = 0; other < late.size(); ++other)
            if (robot != other && areInContact(onTime[robot], late[other], rules))
                return text("robot ", robot, " hits robot ", other, " if that is late");
    return "";
}
}  // namespace

std::string faultOf(const Scene &scene, const Plan &plan)
{
    if (plan.tracks.size() != scene.robots.size())
        return "the plan has another number of robots";
    unsigned steps = 0;
    for (std::size_t robot = 0; robot < scene.robots.size(); ++robot)
    {
        if (const std::string fault = faultOfMotion(scene.robots[robot], *plan.tracks[robot], scene.rules);
            !fault.empty())
            return text("robot ", robot, ' ', fault);
        steps = std::max(steps, plan.tracks[robot]->steps());
    }
    const std::vector<Solid> fixtures = fixturesOf(scene);
    const unsigned perStep = scene.rules.continuous ? SAMPLES_PER_STEP : 1;
    const auto delay = static_cast<unsigned>(scene.rules.delay / STEP + TOLERANCE);
    // The latest first. A robot that is late has waited at its start.
    std::deque<Bodies> past;
    for (unsigned sample = 0; sample <= (steps + delay) * SAMPLES_PER_STEP; sample += SAMPLES_PER_STEP / perStep)
    {
        std::string fault = faultAt(scene, fixtures, plan, sample, past.emplace_front());
        for (std::size_t late = 1; late <= delay && fault.empty(); ++late)
            fault = faultIfLate(past.front(), past[std::min(late * perStep, past.size() - 1)], scene.rules);
        if (!fault.empty())
            return text(fault, " at ", STEP * sample / SAMPLES_PER_STEP, " s");
        if (past.size() > std::size_t{delay} * perStep)
            past.pop_back();
    }
    return "";
}

std::string faultOf(const Scene &scene, const run::Outcome &outcome)
{
    if (outcome.plan)
        return faultOf(scene, *outcome.plan);
    return outcome.status == run::Outcome::Status::Invalid ? outcome.failure : "";
}
}  // namespace kite::soak
