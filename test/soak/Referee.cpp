#include "soak/Referee.h"

#include "models/PlainStep.h"
#include "soak/Solid.h"

#include <kite/support/Angle.h>

#include <Eigen/Geometry>

#include <algorithm>
#include <deque>

namespace kite::soak
{
namespace
{
using Dynamics = RobotModel::Dynamics;
using State = std::vector<double>;

constexpr double TOLERANCE = 1e-6, REST_SPEED = 1e-3;
constexpr unsigned SAMPLES_PER_STEP = 16;

State stateOf(const RobotModel &model, const Track &track, unsigned step)
{
    return {track.state(step), track.state(step) + model.state.size()};
}

/// Of each coordinate. An attitude's error, which is half the turn, stands in the place of its first.
Eigen::VectorXd errorsOf(const RobotModel &model, const State &a, const State &b)
{
    Eigen::VectorXd error = Eigen::VectorXd::Zero(static_cast<Eigen::Index>(a.size()));
    for (unsigned index = 0; index < b.size(); ++index)
        error[index] =
            std::abs(model.isAngle(index) ? std::remainder(a[index] - b[index], 2 * PI) : a[index] - b[index]);
    if (model.hasAttitude() && b.size() > 3)
        error.segment<4>(3) << Eigen::Quaterniond(&a[3]).angularDistance(Eigen::Quaterniond(&b[3])) / 2, 0, 0, 0;
    return error;
}

double goalDistance(const SceneRobot &robot, const State &state)
{
    const Eigen::VectorXd error = errorsOf(robot.model, state, robot.goal);
    const Eigen::Index axes = robot.model.dimensions();
    const double apart = error.head(axes).norm();
    switch (robot.model.dynamics)
    {
    case Dynamics::Unicycle:
    case Dynamics::KinematicCar:
    case Dynamics::Trailer:
        return apart + error.tail(error.size() - 2).sum() / 2;
    case Dynamics::SecondOrderUnicycle:
        return apart + error[2] / 2 + (error[3] + error[4]) / 4;
    case Dynamics::Car:
        return apart + error[2] / 2 + error[3] / 4;
    case Dynamics::PlanarRotor:
        return apart + error[2] / 2 + (error.segment<2>(3).norm() + error[5]) / 5;
    case Dynamics::RotorWithPole:
        return apart + (error[2] + error[3]) / 2 + (error.segment<2>(4).norm() + error[6] + error[7]) / 5;
    case Dynamics::Quadrotor:
    case Dynamics::TorqueQuadrotor:
        return apart + error[3] / 2 + error.segment<3>(7).norm() / 10 + error.tail<3>().norm() / 20;
    case Dynamics::Acrobot:
        return (error[0] + error[1]) / 2 + error.tail<2>().norm() / 5;
    default:
        return apart + error.tail(error.size() - axes).norm() / 2;
    }
}

/// The name of the first component that is past its limit, or nothing.
std::string brokenLimit(const std::vector<Component> &limits, const double *values)
{
    for (std::size_t index = 0; index < limits.size(); ++index)
        if (!(values[index] >= limits[index].low - TOLERANCE && values[index] <= limits[index].high + TOLERANCE))
            return limits[index].name;
    return "";
}

/// A rotor must hover: all but its position and its yaw are zero.
bool isAtRest(const RobotModel &model, const State &state)
{
    for (unsigned index = model.dimensions(); index < model.state.size(); ++index)
    {
        const std::string &name = model.state[index].name;
        const bool mustBeZero = model.isRotor() ? name != "qz" && name != "qw" : name[0] == 'v' || name == "omega";
        if (mustBeZero && std::abs(state[index]) > (model.isRotor() ? TOLERANCE : REST_SPEED) + TOLERANCE)
            return false;
    }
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
            const State state = stateOf(robot.model, track, step);
            if (!isAtRest(robot.model, state) || goalDistance(bound, state) > bound.goalRadius + TOLERANCE)
                since = step + 1;
            else if (step == track.steps() || robot.model.step * (step - since) >= robot.stops[stop].wait - TOLERANCE)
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
    State expected = robot.start;
    for (unsigned step = 0; step <= track.steps(); ++step)
    {
        const State state = stateOf(model, track, step);
        if (errorsOf(model, state, expected).maxCoeff() > TOLERANCE)
            return text("jumps at step ", step);
        if (model.dynamics == Dynamics::Trailer &&
            std::abs(std::remainder(state[2] - state[3], 2 * PI)) > model.hitchAngle + TOLERANCE)
            return text("folds its hitch at step ", step);
        std::string limit = brokenLimit(model.state, state.data());
        if (step < track.steps())
        {
            limit += brokenLimit(model.control, track.control(step));
            expected = test::plainStep(model, state, track.control(step), model.step);
        }
        if (!limit.empty())
            return text("breaks the limit on ", limit, " at step ", step);
    }
    const State last = stateOf(model, track, track.steps());
    const bool mayFlyThrough = model.isRotor() && robot.goal.size() == model.state.size();
    if (rules.arriveAtRest && !mayFlyThrough && !isAtRest(model, last))
        return "ends in motion";
    return goalDistance(robot, last) > robot.goalRadius + TOLERANCE ? "ends outside its goal"
                                                                    : missedStop(robot, track);
}

State stateAt(const RobotModel &model, const Track &track, unsigned sample)
{
    const unsigned step = std::min(sample / SAMPLES_PER_STEP, track.steps());
    const State state = stateOf(model, track, step);
    const double time = model.step * (sample % SAMPLES_PER_STEP) / SAMPLES_PER_STEP;
    return step < track.steps() ? test::plainStep(model, state, track.control(step), time) : State(state);
}

/// A pole or a link, at an angle from straight down.
Solid rodFrom(const Point &pivot, double angle)
{
    return Solid::box(pivot + Point(std::sin(angle), -std::cos(angle), 0) / 2, {0.05, 0.5, 0}, angle, 0);
}

Point positionOf(const RobotModel &model, const State &x)
{
    return {x[0], x[1], model.dimensions() == 3 ? x[2] : 0};
}

std::vector<Solid> bodyOf(const RobotModel &model, const State &x)
{
    if (model.dynamics == Dynamics::Acrobot)
        return {rodFrom(Point::Zero(), x[0]), rodFrom({std::sin(x[0]), -std::cos(x[0]), 0}, x[0] + x[1])};
    const Point position = positionOf(model, x);
    const double heading = model.hasHeading() ? x[2] : 0;
    std::vector<Solid> body = {model.footprint.empty() ? Solid::box(position, model.size / 2, heading, model.radius)
                                                       : Solid::placed(model.footprint, position, heading)};
    if (model.dynamics == Dynamics::Trailer)
        body.push_back(Solid::box(position - model.hitchLength * Point(std::cos(x[3]), std::sin(x[3]), 0),
                                  {model.trailerSize.x() / 2, model.trailerSize.y() / 2, 0}, x[3], 0));
    if (model.dynamics == Dynamics::RotorWithPole)
        body.push_back(rodFrom(position, x[2] + x[3]));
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

bool isInside(const Scene &scene, const Point &position, const std::vector<Solid> &body)
{
    const auto holds = [&](const Point &point)
    {
        const Point room = (point - scene.min).cwiseMin(scene.max - point);
        return std::min({room.x(), room.y(), scene.dimensions == 3 ? room.z() : 0}) >= -TOLERANCE;
    };
    if (!scene.rules.bodyInBounds)
        return holds(position);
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
        if (model.hasPosition() && !isInside(scene, positionOf(model, state), body))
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
    const auto delay = static_cast<unsigned>(scene.rules.delay / scene.step() + TOLERANCE);
    // The latest first. A robot that is late has waited at its start.
    std::deque<Bodies> past;
    for (unsigned sample = 0; sample <= (steps + delay) * SAMPLES_PER_STEP; sample += SAMPLES_PER_STEP / perStep)
    {
        std::string fault = faultAt(scene, fixtures, plan, sample, past.emplace_front());
        for (std::size_t late = 1; late <= delay && fault.empty(); ++late)
            fault = faultIfLate(past.front(), past[std::min(late * perStep, past.size() - 1)], scene.rules);
        if (!fault.empty())
            return text(fault, " at ", scene.step() * sample / SAMPLES_PER_STEP, " s");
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
