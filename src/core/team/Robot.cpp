#include <kite/team/Robot.h>

#include "bundle/Fingerprint.h"
#include "team/PoseProbing.h"

#include <algorithm>

namespace kite
{
namespace
{
using Shapes = std::array<Shape, Body::MAX_PARTS>;

/// A robot's brake, held to the bounds of its controls.
struct BoundedBrake
{
    decltype(Robot::brake) brake;
    std::shared_ptr<const ControlLayout> layout;

    void operator()(const ob::State *state, oc::Control *control) const
    {
        brake(state, control);
        thread_local std::vector<double> values;
        values.resize(layout->size());
        layout->read(control, values.data());
        for (unsigned i = 0; i < values.size(); ++i)
            values[i] = std::clamp(values[i], (*layout)[i].low, (*layout)[i].high);
        layout->write(values.data(), control);
    }
};

/// A wrong guess would hide contacts, so it must be sure of whatever places the body.
Pose findPose(const oc::SpaceInformation &si, const Body &body)
{
    FlatSystem dynamics(si);
    const Symmetry symmetry = findSymmetry(si);
    const PoseGuess guess = guessPose(dynamics, symmetry);
    const bool lacksPosition = body.reach > 0 && !guess.isPositionSure;
    if (lacksPosition || (!body.place && !body.isBall() && !guess.isHeadingSure))
        throw Error("probing cannot tell which ",
                    lacksPosition ? "coordinates are its position" : "angle is its heading", ", as it found ",
                    symmetry.describe(), "; set Robot::pose");
    return guess.pose;
}

/// A ball needs no heading, so its own may be a guess. That serves a body that turns only if probing confirms it.
Pose poseLike(const Member &alike, const Body &body)
{
    const bool isGuessed = alike.body.isBall() && !alike.isPoseStated;
    return isGuessed && !body.isBall() ? findPose(*alike.si, body) : alike.pose.value_or(Pose());
}

void checkPose(const Pose &pose, bool mayBeFixed, unsigned size)
{
    if ((pose.position.empty() && !mayBeFixed) || pose.position.size() > 3)
        throw Error("its pose needs 1 to 3 coordinates of position; set Robot::pose");
    unsigned last = pose.heading.value_or(0);
    for (const unsigned axis : pose.position)
        last = std::max(last, axis);
    if (last >= size)
        throw Error("its pose names coordinate ", last, ", but a state has ", size);
}

/// A bound on how far any point of the middle shape is from halfway between its places in the other two.
double bulge(const Shape &from, const Shape &middle, const Shape &to)
{
    const double turn = std::hypot(middle.cos - (from.cos + to.cos) / 2, middle.sin - (from.sin + to.sin) / 2);
    return (middle.centre - (from.centre + to.centre) / 2).norm() + turn * middle.half.head<2>().norm();
}

/// Robots are fastest at the corners of their bounds, so most draws go there, apart from the position.
void drawFast(const Member &robot, Random &random, double *state, double *control)
{
    const auto toCorners = [&random](const std::vector<Coordinate> &coordinates, double *values)
    {
        for (const Coordinate &c : coordinates)
        {
            if (c.kind == Coordinate::Kind::Real && c.isBounded() && random.chance(0.9))
                *values = random.chance(0.5) ? c.low : c.high;
            ++values;
        }
    };
    toCorners(robot.states->coordinates(), state);
    for (const unsigned axis : robot.pose->position)
        state[axis] = (*robot.states)[axis].middle();
    // The null control holds a speed at its limit, where others would break it.
    if (random.chance(0.5))
        return toCorners(robot.controls->coordinates(), control);
    for (const Coordinate &c : robot.controls->coordinates())
        *control++ = std::clamp(0.0, c.low, c.high);
}

/// Finds the limits of the sampler, the strides, and the sag where no acceleration is stated.
void probeMotion(Member &robot)
{
    FlatSystem dynamics(*robot.si);
    robot.limitsChange = dynamics.limits().onChange;
    robot.limitsDurations = dynamics.limits().onDurations;
    robot.hasOwnSampler = dynamics.hasOwnSampler();
    robot.fingerprint = quickFingerprintOf(dynamics);
    const StateLayout &layout = *robot.states;
    Random random(1);
    std::vector<double> from(layout.size()), to(from), control(robot.controls->size());
    for (unsigned probe = 0; probe < (robot.acceleration ? 96 : 512); ++probe)
    {
        drawState(layout.coordinates(), random, from.data());
        drawState(robot.controls->coordinates(), random, control.data());
        if (probe % 4 != 0)
            drawFast(robot, random, from.data(), control.data());
        if (!dynamics.step(from.data(), control.data(), to.data()))
            continue;
        bool inBounds = true;
        for (unsigned i = 0; i < layout.size(); ++i)
            inBounds &= layout[i].kind != Coordinate::Kind::Real || (to[i] >= layout[i].low && to[i] <= layout[i].high);
        const Point move = inBounds ? Point(robot.position(to.data()) - robot.position(from.data())) : Point::Zero();
        robot.stride = std::max(robot.stride, move.norm());
        robot.strides = robot.strides.cwiseMax(move.cwiseAbs());
        for (unsigned part = 0; !robot.acceleration && part < robot.body.parts.size(); ++part)
        {
            const auto at = [&](double fraction)
            { return robot.partAfter(from.data(), control.data(), fraction, part); };
            robot.sag = std::max(robot.sag, 2 * bulge(at(0), at(0.5), at(1)));
        }
    }
}

bool isSameBody(const Body &a, const Body &b)
{
    const auto same = [](const Shape &x, const Shape &y) { return x.centre == y.centre && x.half == y.half; };
    return !a.place && !b.place && std::equal(a.parts.begin(), a.parts.end(), b.parts.begin(), b.parts.end(), same);
}
}  // namespace

Robot::Robot(oc::SpaceInformationPtr si, const ob::ScopedState<> &start, ob::GoalPtr goal, Body body)
  : Robot(std::move(si), StateLayout(*start.getSpace()).values(start.get()), std::move(goal), std::move(body))
{
}

Robot::Robot(oc::SpaceInformationPtr si, std::vector<double> start, ob::GoalPtr goal, Body body)
  : si(std::move(si)), start(std::move(start)), goal(std::move(goal)), body(std::move(body))
{
}

Member::Member(Robot robot, const Member *alike)
  : Robot(std::move(robot)), states(alike ? alike->states : std::make_shared<StateLayout>(*si->getStateSpace())),
    controls(alike ? alike->controls : std::make_shared<ControlLayout>(*si->getControlSpace())),
    stepChecker(dynamic_cast<const StepValidityChecker *>(si->getStateValidityChecker().get()))
{
    if (start.size() != states->size())
        throw Error("its start has ", start.size(), " coordinates, but its states have ", states->size());
    if (acceleration && !(*acceleration >= 0 && std::isfinite(*acceleration)))
        throw Error("its acceleration must be finite and not negative, not ", *acceleration);
    // A robot that comes from another team may have other bounds by now.
    if (const auto *bounded = brake.target<BoundedBrake>(); brake)
        brake = BoundedBrake{bounded ? bounded->brake : brake, controls};
    isPoseStated = pose || (alike && alike->isPoseStated);
    if (!pose)
        pose = alike && alike->body.reach > 0 ? poseLike(*alike, body) : findPose(*si, body);
    checkPose(*pose, isPoseStated && body.place, states->size());
    if (!isPoseStated && !pose->heading && !body.place && !body.isBall())
        OMPL_WARN("KiTE: a robot has no heading in its pose, so its body will not turn");

    if (alike && (acceleration || (!alike->acceleration && isSameBody(body, alike->body))))
        std::tie(stride, strides, sag, limitsChange, limitsDurations, fingerprint, hasOwnSampler) =
            std::tie(alike->stride, alike->strides, alike->sag, alike->limitsChange, alike->limitsDurations,
                     alike->fingerprint, alike->hasOwnSampler);
    else
        probeMotion(*this);
    if (acceleration)
        sag = *acceleration * std::pow(si->getPropagationStepSize(), 2) / 8;
}

void Member::place(const ob::State *state, const double *values, Shape *shapes) const
{
    if (body.place)
        return body.place(state, shapes);
    for (const Shape &part : body.parts)
        *shapes++ = part.placed(position(values), pose->heading ? values[*pose->heading] : 0);
}

double Member::costOf(const double *rows, const double *control, unsigned steps) const
{
    if (!runningCost)
        return steps * si->getPropagationStepSize();
    const OwnedState state = newState(*si);
    const OwnedControl applied = newControl(*si);
    controls->write(control, applied.get());
    double sum = 0;
    for (unsigned step = 0; step < steps; ++step)
    {
        states->write(rows + std::size_t{step} * states->size(), state.get());
        sum += runningCost(state.get(), applied.get());
    }
    return sum * si->getPropagationStepSize();
}

Shape Member::partAfter(const double *state, const double *control, double fraction, unsigned part) const
{
    const OwnedState moved = newState(*si);
    states->write(state, moved.get());
    if (fraction > 0)
    {
        const OwnedControl applied = newControl(*si);
        const OwnedState from(si->cloneState(moved.get()), {si.get()});
        controls->write(control, applied.get());
        si->getStatePropagator()->propagate(from.get(), applied.get(), fraction * si->getPropagationStepSize(),
                                            moved.get());
    }
    Shapes shapes;
    place(moved.get(), states->values(moved.get()).data(), shapes.data());
    return shapes[part];
}
}  // namespace kite
