#include "lattice/Vehicle.h"

#include "bundle/FlatSystem.h"
#include "refine/ContactProbe.h"
#include "team/Rest.h"

#include <kite/bundle/Symmetry.h>
#include <kite/support/Angle.h>

#include <Eigen/Geometry>

namespace kite
{
namespace
{
std::vector<Shape> shapesOf(FlatSystem &system, const Member &robot, const State &state)
{
    std::vector<Shape> shapes(robot.body.parts.size());
    robot.place(system.asState(state.data()), state.data(), shapes.data());
    return shapes;
}

/// Whether a change of one coordinate shows in another, or in the body.
bool matters(FlatSystem &system, const Member &robot, unsigned coordinate)
{
    constexpr unsigned PROBES = 8, STEPS = 3;
    const StateLayout &layout = *robot.states;
    Random random(1);
    State a(layout.size()), b(a), control(robot.controls->size());
    for (unsigned probe = 0; probe < PROBES; ++probe)
    {
        drawState(layout.coordinates(), random, a.data(), 0.5);
        drawState(layout.coordinates(), random, b.data(), 0.5);
        const double other = b[coordinate];
        (b = a)[coordinate] = other;
        system.drawControl(random, a.data(), control.data());
        for (unsigned step = 0; step < STEPS; ++step)
            for (State *state : {&a, &b})
                system.step(state->data(), control.data(), state->data());
        const std::vector<Shape> first = shapesOf(system, robot, a), second = shapesOf(system, robot, b);
        const auto same = [](const Shape &x, const Shape &y) { return x.centre == y.centre && x.sin == y.sin; };
        b[coordinate] = a[coordinate];
        if (a != b || !std::equal(first.begin(), first.end(), second.begin(), same))
            return true;
    }
    return false;
}

void measureBody(FlatSystem &system, Vehicle &vehicle)
{
    const Member &robot = *vehicle.robot;
    vehicle.centre.setZero();
    const std::vector<Shape> shapes = shapesOf(system, robot, vehicle.restAt(Point::Zero(), 0));
    Eigen::AlignedBox3d box;
    for (const Shape &shape : shapes)
        for (unsigned axis = 0; axis < robot.pose->position.size(); ++axis)
            for (const Point &way : {Point(Point::Unit(axis)), Point(-Point::Unit(axis))})
                box.extend(shape.centre + shape.extent(way) * way);
    vehicle.centre = box.center();
    vehicle.half = box.sizes() / 2;
    vehicle.radius = 0;
    for (const Shape &shape : shapes)
        for (const Point2 &corner : shape.isBall() ? std::vector<Point2>{shape.centre.head<2>()} : shape.corners())
            vehicle.radius = std::max(vehicle.radius, (corner - vehicle.centre.head<2>()).norm() + shape.radius);
}

/// How far a coordinate can go from rest, up to `most`, with the robot valid at one of the places.
double rangeOf(const Vehicle &vehicle, unsigned coordinate, double most, const std::vector<Point> &places)
{
    constexpr unsigned HALVINGS = 12, HEADINGS = 8;
    Probe probe(*vehicle.robot);
    const auto allows = [&](double change)
    {
        for (const Point &place : places)
            for (unsigned heading = 0; heading < HEADINGS; ++heading)
            {
                State state = vehicle.restAt(place, 2 * PI * heading / HEADINGS);
                state[coordinate] += change;
                if ((*vehicle.robot->states)[coordinate].kind == Coordinate::Kind::Angle)
                    state[coordinate] = wrapAngle(state[coordinate]);
                if (probe.fits(state.data()))
                    return true;
            }
        return false;
    };
    if (allows(most) || !allows(0))
        return most;
    double least = 0;
    for (unsigned halving = 0; halving < HALVINGS; ++halving)
        (allows((least + most) / 2) ? least : most) = (least + most) / 2;
    // A manoeuvre is held to this limit at the ends of its motions only.
    return 0.98 * least;
}

void findLimits(Vehicle &vehicle, const std::vector<Point> &places)
{
    for (const unsigned i : vehicle.attitude)
    {
        const Coordinate &c = (*vehicle.robot->states)[i];
        const bool turns = std::count(vehicle.angles.begin(), vehicle.angles.end(), i) > 0;
        if (i == vehicle.robot->pose->heading || !(turns || (c.kind == Coordinate::Kind::Real && c.isBounded())))
            continue;
        const double rest = turns ? 0 : vehicle.rest[i], low = turns ? -PI / 2 : c.low, high = turns ? PI / 2 : c.high;
        vehicle.limits.push_back({i, rest + rangeOf(vehicle, i, low - rest, places),
                                  rest + rangeOf(vehicle, i, high - rest, places), turns});
    }
}

std::vector<State> paletteOf(FlatSystem &system, const Vehicle &vehicle)
{
    constexpr unsigned DRAWS = 200, MOST = 27;
    const std::vector<Coordinate> &controls = system.controls().coordinates();
    const auto isInteger = [](const Coordinate &c) { return c.kind == Coordinate::Kind::Integer; };
    if (!system.hasOwnSampler() && std::none_of(controls.begin(), controls.end(), isInteger))
        return {};
    Random random(1);
    system.seedSampler(1);
    std::vector<State> palette{vehicle.hold};
    State control = vehicle.hold;
    for (unsigned draw = 0; draw < DRAWS && palette.size() < MOST; ++draw)
        if (system.drawControl(random, vehicle.rest.data(), control.data());
            std::count(palette.begin(), palette.end(), control) == 0)
            palette.push_back(control);
    return palette;
}
}  // namespace

std::optional<Vehicle> Vehicle::of(const MemberPtr &member, const std::vector<Point> &places)
{
    const Member &robot = *member;
    if (robot.limitsChange || robot.limitsDurations || robot.stride == 0)
        return std::nullopt;
    FlatSystem system(*robot.si);
    Vehicle vehicle{member, robot.start, State(robot.controls->size()), {}, {}, 0, {}, {}, scalesOf(robot), {}, {}};
    const std::vector<unsigned> &position = robot.pose->position;
    for (unsigned i = 0; i < robot.states->size(); ++i)
        if (std::count(position.begin(), position.end(), i) == 0 &&
            (i == robot.pose->heading || matters(system, robot, i)))
        {
            vehicle.attitude.push_back(i);
            if (const Coordinate &c = (*robot.states)[i];
                c.kind == Coordinate::Kind::Real || c.kind == Coordinate::Kind::Angle)
                vehicle.rest[i] = std::clamp(0.0, c.low, c.high);
        }
    Braking braking(robot);
    braking.step(system.asState(vehicle.rest.data()));
    robot.controls->read(braking.control(), vehicle.hold.data());
    vehicle.palette = paletteOf(system, vehicle);
    // The null control of a discrete space is its lowest, which need not be the one that stands still.
    const auto holds = [&](const State &control)
    {
        State end = vehicle.rest;
        system.step(vehicle.rest.data(), control.data(), end.data());
        return vehicle.error(end.data(), vehicle.rest.data()) < TOUCH;
    };
    if (const auto still = std::find_if(vehicle.palette.begin(), vehicle.palette.end(), holds);
        still != vehicle.palette.end())
        vehicle.hold = *still;
    if (!holds(vehicle.hold))
        return std::nullopt;

    if (robot.pose->heading)
    {
        const auto isAngle = [&](unsigned i) { return (*robot.states)[i].kind == Coordinate::Kind::Angle; };
        if (std::count_if(vehicle.attitude.begin(), vehicle.attitude.end(), isAngle) > 1)
            vehicle.angles = findSymmetry(*robot.si).rotation.value_or(Symmetry::Rotation()).angles;
        vehicle.angles.push_back(*robot.pose->heading);
    }
    measureBody(system, vehicle);
    findLimits(vehicle, places);
    return vehicle;
}

State Vehicle::restAt(const Point &place, double heading) const
{
    State state = rest;
    for (const unsigned angle : angles)
        state[angle] = wrapAngle(heading);
    for (const unsigned axis : robot->pose->position)
        state[axis] = 0;
    move(state.data(), place - centreOf(state.data()));
    return state;
}

void Vehicle::move(double *state, const Point &way) const
{
    for (unsigned axis = 0; axis < robot->pose->position.size(); ++axis)
        state[robot->pose->position[axis]] += way[axis];
}

Point Vehicle::centreOf(const double *state) const
{
    return Shape::ball(centre, 0).placed(robot->position(state), headingOf(state)).centre;
}

double Vehicle::attitudeError(const double *a, const double *b) const
{
    double sum = 0;
    for (const unsigned i : attitude)
        sum += std::pow(scales[i] * difference((*robot->states)[i], a[i], b[i]), 2);
    return std::sqrt(sum);
}

double Vehicle::error(const double *a, const double *b) const
{
    return attitudeError(a, b) + (robot->position(a) - robot->position(b)).norm();
}

bool Probe::fits(const double *state, const Point &shift)
{
    return write(state, shift, state_.get()) && robot_.si->isValid(state_.get());
}

bool Probe::fits(const Track &track, const Point &shift, unsigned every)
{
    bool isValid = true;
    for (unsigned step = 0; isValid && step < track.steps(); step += every, state_.swap(next_))
    {
        robot_.controls->write(track.control(step), control_.get());
        isValid = ((step > 0 && every == 1) || write(track.state(step), shift, state_.get())) &&
                  write(track.state(step + 1), shift, next_.get()) &&
                  robot_.isStepValid(state_.get(), control_.get(), next_.get());
    }
    return isValid;
}

/// Returns whether the position is within its bounds.
bool Probe::write(const double *values, const Point &shift, ob::State *state)
{
    std::copy_n(values, values_.size(), values_.begin());
    // A user's checker may leave the bounds to OMPL, and never be asked beyond them.
    for (unsigned axis = 0; axis < robot_.pose->position.size(); ++axis)
    {
        const unsigned i = robot_.pose->position[axis];
        if ((values_[i] += shift[axis]) < (*robot_.states)[i].low || values_[i] > (*robot_.states)[i].high)
            return false;
    }
    robot_.states->write(values_.data(), state);
    return true;
}
}  // namespace kite
