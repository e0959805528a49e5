#include "bundle/FlatSystem.h"

#include <kite/support/Angle.h>

#include <Eigen/Core>
#include <algorithm>
#include <typeinfo>

namespace kite
{
namespace
{
void drawQuaternion(Random &random, double *q)
{
    const double share = random.uniform(), a = random.uniform(-PI, PI), b = random.uniform(-PI, PI);
    q[0] = std::sqrt(share) * std::cos(a);
    q[1] = std::sqrt(share) * std::sin(a);
    q[2] = std::sqrt(1 - share) * std::cos(b);
    q[3] = std::sqrt(1 - share) * std::abs(std::sin(b));
}
}  // namespace

void drawState(const std::vector<Coordinate> &coordinates, Random &random, double *values, double share)
{
    for (std::size_t i = 0; i < coordinates.size(); ++i)
    {
        const Coordinate &c = coordinates[i];
        if (c.kind == Coordinate::Kind::Quaternion)
        {
            drawQuaternion(random, values + i);
            i += 3;
        }
        else if (c.kind == Coordinate::Kind::Integer)
            values[i] = c.low + std::floor(random.uniform() * (c.high - c.low + 1));
        else if (c.isBounded())
            values[i] = c.middle() + share * (c.high - c.low) * (random.uniform() - 0.5);
        else
            values[i] = std::clamp(0.0, c.low + 10, c.high - 10) + random.uniform(-10, 10);
    }
}

FlatSystem::FlatSystem(const oc::SpaceInformation &si)
  : si_(si), states_(*si.getStateSpace()), controls_(*si.getControlSpace()), from_(newState(si)), to_(newState(si)),
    control_(newControl(si)), previous_(newControl(si)), sampler_(ownControlSampler(*si.getControlSpace()))
{
    if (!si.getStatePropagator())
        throw Error("The system has no state propagator: call setStatePropagator");
    if (!(si.getPropagationStepSize() > 0) || si.getMaxControlDuration() == 0)
        throw Error("The system has no step size or control durations yet: set them, or call setup()");
    for (unsigned i = 0; i < controls_.size(); ++i)
        if (!sampler_ && !controls_[i].isBounded())
            throw Error("Control ", i, " is unbounded: give the control space finite bounds");
}

bool FlatSystem::step(const double *from, const double *control, double *to, double fraction)
{
    constexpr unsigned PATIENCE = 100;
    states_.write(from, from_.get());
    // As OMPL propagates in place, a propagator need not write what it leaves unchanged.
    states_.write(from, to_.get());
    controls_.write(control, control_.get());
    si_.getStatePropagator()->propagate(from_.get(), control_.get(), fraction * si_.getPropagationStepSize(),
                                        to_.get());
    states_.read(to_.get(), to);
    const bool finite = std::all_of(to, to + states_.size(), [](double value) { return std::isfinite(value); });
    failures_ = finite ? 0 : failures_ + 1;
    if (failures_ == PATIENCE)
        throw Error("The state propagator returned NaN or infinity ", PATIENCE,
                    " times running: mend it, or narrow the bounds to where it is defined");
    return finite;
}

const ob::State *FlatSystem::asState(const double *values)
{
    states_.write(values, from_.get());
    return from_.get();
}

void FlatSystem::drawControl(Random &random, const double *state, double *control, const double *previous)
{
    if (!sampler_)
        return drawState(controls_.coordinates(), random, control);
    if (previous)
        controls_.write(previous, previous_.get());
    if (!previous || limits().omitsPrevious)
        sampler_->sample(control_.get(), asState(state));
    else if (limits().omitsState)
        sampler_->sampleNext(control_.get(), previous_.get());
    else
        sampler_->sampleNext(control_.get(), previous_.get(), asState(state));
    controls_.read(control_.get(), control);
}

unsigned FlatSystem::drawSteps(Random &random)
{
    const unsigned least = si_.getMinControlDuration(), most = si_.getMaxControlDuration();
    return limits().onDurations ? std::max(sampler_->sampleStepCount(least, most), 1U)
                                : random.between(std::max(least, 1U), most);
}

bool FlatSystem::limitChange(const double *state, const double *previous, double *control)
{
    constexpr unsigned DRAWS = 32;
    const unsigned size = controls_.size();
    if (!limits().onChange || std::equal(control, control + size, previous))
        return true;
    drawn_.resize(size);
    greatestChange_.assign(size, 0);
    const Eigen::Map<const Eigen::ArrayXd> last(previous, size), wanted(control, size), drawn(drawn_.data(), size);
    Eigen::Map<Eigen::ArrayXd> greatestChange(greatestChange_.data(), size);
    double farthest = 0, leastMiss = INFINITY;
    Random unused(0);
    for (unsigned draw = 0; draw < DRAWS; ++draw)
    {
        drawControl(unused, state, drawn_.data(), previous);
        greatestChange = greatestChange.max((drawn - last).abs());
        farthest = std::max(farthest, (drawn - last).square().sum());
        if (const double miss = (drawn - wanted).square().sum(); miss < leastMiss || draw == 0)
            std::tie(leastMiss, nearest_) = std::tie(miss, drawn_);
    }
    if (((wanted - last).abs() <= greatestChange).all() && (wanted - last).square().sum() <= farthest)
        return true;
    std::copy(nearest_.begin(), nearest_.end(), control);
    return false;
}

void FlatSystem::seedSampler(std::uint64_t seed)
{
    if (sampler_)
        seedControlSampler(*sampler_, seed);
}

std::string FlatSystem::samplerName() const
{
    const oc::ControlSampler *sampler = sampler_.get();
    return sampler ? typeid(*sampler).name() : "";
}
}  // namespace kite
