#include "extend/Guide.h"

#include "bundle/Fingerprint.h"

#include <algorithm>

namespace kite
{
namespace
{
using Values = std::vector<double>;

std::tuple<double, unsigned, unsigned> timingOf(const oc::SpaceInformation &si)
{
    return {si.getPropagationStepSize(), si.getMinControlDuration(), si.getMaxControlDuration()};
}

EdgeBundlePtr bundleFor(const Installed &installed)
{
    return installed.options.extend.method == ExtendOptions::Method::Kite ? installed.bundle() : nullptr;
}

/// How fast the space's own distance grows along each coordinate.
Values metricWeights(const oc::SpaceInformation &si, const StateLayout &layout)
{
    const OwnedState a = newState(si), b = newState(si);
    Random random(1);
    Values values(layout.size()), weights(layout.size());
    drawState(layout.coordinates(), random, values.data(), 0.1);
    layout.write(values.data(), a.get());
    for (unsigned i = 0; i < layout.size(); ++i)
    {
        Values moved = values;
        const double change = layout[i].kind == Coordinate::Kind::Integer ? (values[i] < layout[i].high ? 1 : -1)
                              : layout[i].isBounded()                     ? (layout[i].high - layout[i].low) / 16
                                                                          : 1;
        moved[i] += change;
        layout.write(moved.data(), b.get());
        si.enforceBounds(b.get());
        weights[i] = change == 0 ? 0 : si.distance(a.get(), b.get()) / std::abs(change);
    }
    return weights;
}

/// Gives coordinates that turn into one another, as x and y do, one weight.
void evenOut(Values &weights, const StateLayout &layout, const EdgeBundle *bundle)
{
    if (bundle && bundle->data().symmetry.rotation)
        for (const auto &[x, y] : bundle->data().symmetry.rotation->vectors)
            weights[x] = weights[y] = std::max(weights[x], weights[y]);
    for (unsigned i = 0; i < layout.size(); ++i)
        if (layout[i].kind == Coordinate::Kind::Quaternion)
        {
            std::fill_n(&weights[i], 4, *std::max_element(&weights[i], &weights[i] + 4));
            i += 3;
        }
}
}  // namespace

Guide &Guide::current(std::unique_ptr<Guide> &slot, const Installed &installed)
{
    if (!slot || slot->hasSystemChanged())
        slot = std::make_unique<Guide>(installed);
    slot->followGoal();
    return *slot;
}

Guide::Guide(const Installed &installed)
  : installed_(installed), si_(*installed.si.lock()), propagator_(si_.getStatePropagator()), timing_(timingOf(si_)),
    extender_(si_, bundleFor(installed), installed.options.extend), layout_(extender_.dynamics().states()),
    random_(ompl::RNG().getLocalSeed()), trial_{newControl(si_), newState(si_)}, kept_{newControl(si_), newState(si_)},
    scratch_(newState(si_)), targetState_(newState(si_)), from_(layout_.size()), target_(from_), end_(from_)
{
}

/// A propagator can also change from within, which only probing shows; that is too dear for every call.
bool Guide::hasSystemChanged()
{
    constexpr unsigned CALLS_PER_PROBE = 4096;
    return propagator_ != si_.getStatePropagator() || timing_ != timingOf(si_) ||
           (++calls_ % CALLS_PER_PROBE == 0 && bundleFor(installed_) != extender_.bundle());
}

/// Ranks by what the goal heeds, on the scale of its tolerance; without a goal, by the space's own distance.
void Guide::followGoal()
{
    const auto problem = installed_.options.problem.lock();
    const ob::GoalPtr none;
    const ob::GoalPtr &goal = problem ? problem->getGoal() : none;
    if (!weights_.empty() && goal == goal_ &&
        (survey_.targets.empty() || calls_ % 64 != 0 ||
         [this]
         {
             layout_.write(survey_.targets[0].data(), scratch_.get());
             return goal_->isSatisfied(scratch_.get());
         }()))
        return;
    goal_ = goal;
    survey_ = goal ? surveyGoal(si_, layout_, *goal) : GoalSurvey();
    weights_ = goalWeights_ = metricWeights(si_, layout_);
    if (!survey_.targets.empty())
        for (unsigned i = 0; i < layout_.size(); ++i)
        {
            goalWeights_[i] = 1 / survey_.slack[i];
            weights_[i] = survey_.heeds(i) ? weights_[i] : 0;
        }
    evenOut(weights_, layout_, extender_.bundle().get());
    evenOut(goalWeights_, layout_, extender_.bundle().get());
}

bool Guide::aimAtGoal()
{
    if (survey_.targets.empty() || !random_.chance(installed_.options.goalShare))
        return false;
    target_ = survey_.targets[random_.below(survey_.targets.size())];
    return true;
}

unsigned Guide::extend(const ob::State *source, const ob::State *target, oc::Control *control, ob::State *end)
{
    layout_.read(target, target_.data());
    tests_ = true;
    if (!extendFrom(source, aimAtGoal() ? goalWeights_ : weights_))
    {
        si_.nullControl(control);
        si_.copyState(end, source);
        return 0;
    }
    si_.copyControl(control, kept_.control.get());
    si_.copyState(end, kept_.end.get());
    return kept_.steps;
}

unsigned Guide::propose(const ob::State *source, oc::Control *control)
{
    drawState(layout_.coordinates(), random_, target_.data());
    tests_ = installed_.options.extend.method == ExtendOptions::Method::Random;
    if (!extendFrom(source, aimAtGoal() ? goalWeights_ : weights_))
        return 0;
    si_.copyControl(control, kept_.control.get());
    return kept_.steps;
}

bool Guide::extendFrom(const ob::State *source, const Values &weights)
{
    // Forgetting only lets a node try an edge again, and it bounds the memory of a sampler that is never dropped.
    constexpr std::size_t MOST_BYTES = 16 << 20, MOST_NODES = 1 << 18;
    if (used_.bytes() > MOST_BYTES || nodes_.size() > MOST_NODES)
    {
        used_ = {};
        nodes_.clear();
    }
    source_ = source;
    layout_.read(source, from_.data());
    std::uint64_t identity = 0;
    for (const double value : from_)
        identity = mixReal(identity, value);

    Aim aim{target_.data(), weights.data()};
    const auto &rankingCost = installed_.options.rankingCost;
    const auto cost = [&](const double *end)
    {
        layout_.write(end, scratch_.get());
        si_.enforceBounds(scratch_.get());
        return rankingCost(scratch_.get(), targetState_.get());
    };
    if (rankingCost)
    {
        layout_.write(target_.data(), targetState_.get());
        aim.cost = cost;
    }
    const Counters before = extender_.counters();
    const bool extended = extender_.extend(from_.data(), used_, nodes_[identity], aim, *this, random_);
    installed_.count(before, extender_.counters());
    return extended;
}

const double *Guide::run(const double *control, unsigned steps)
{
    extender_.dynamics().controls().write(control, trial_.control.get());
    trial_.steps = steps;
    if (!tests_)
        return from_.data();
    const double stepSize = si_.getPropagationStepSize();
    si_.copyState(trial_.end.get(), source_);
    for (unsigned step = 1; step <= trial_.steps; ++step)
    {
        propagator_->propagate(trial_.end.get(), trial_.control.get(), stepSize, trial_.end.get());
        if (!si_.isValid(trial_.end.get()))
            return nullptr;
        // Planners ask the goal about a motion's end only, so one that passes through it stops there.
        if (goal_ && step >= si_.getMinControlDuration() && goal_->isSatisfied(trial_.end.get()))
            trial_.steps = step;
    }
    layout_.read(trial_.end.get(), end_.data());
    return end_.data();
}

void Guide::keep()
{
    std::swap(trial_, kept_);
}
}  // namespace kite
