#include "samplers/SamplerExtender.h"

#include "bundle/Fingerprint.h"

namespace kite
{
namespace
{
std::tuple<double, unsigned, unsigned> timingOf(const oc::SpaceInformation &si)
{
    return {si.getPropagationStepSize(), si.getMinControlDuration(), si.getMaxControlDuration()};
}

EdgeBundlePtr bundleFor(const Installed &installed)
{
    return installed.options.extend.method == ExtendOptions::Method::Kite ? installed.bundle() : nullptr;
}
}  // namespace

SamplerExtender &SamplerExtender::current(std::unique_ptr<SamplerExtender> &slot, const Installed &installed)
{
    if (!slot || !slot->isUpToDate())
    {
        slot = std::make_unique<SamplerExtender>(installed);
        slot->isUpToDate();
    }
    return *slot;
}

SamplerExtender::SamplerExtender(const Installed &installed)
  : installed_(installed), si_(*installed.si.lock()), propagator_(si_.getStatePropagator()), timing_(timingOf(si_)),
    extender_(si_, bundleFor(installed), installed.options.extend), layout_(extender_.dynamics().states()),
    random_(ompl::RNG().getLocalSeed()), trial_{newControl(si_), newState(si_)}, kept_{newControl(si_), newState(si_)},
    scratch_(newState(si_)), targetState_(newState(si_)), from_(layout_.size()), target_(from_), end_(from_)
{
}

/// Follows the goal, and says whether the system is still the same. A propagator or a goal can also change from
/// within, which only probing shows. That is too costly for every call, so it is done now and then, and when the
/// problem's solutions show that a solve has ended.
bool SamplerExtender::isUpToDate()
{
    constexpr unsigned CALLS_PER_GOAL_PROBE = 64, CALLS_PER_SYSTEM_PROBE = 4096;
    const auto problem = installed_.options.problem.lock();
    const std::size_t solutions = problem ? problem->getSolutionCount() : 0;
    const bool isNextSolve = std::exchange(solutions_, solutions) != solutions && metric_;
    ++calls_;

    const ob::GoalPtr none, &goal = problem ? problem->getGoal() : none;
    if (!metric_ || isNextSolve || goal != metric_->goal() ||
        (calls_ % CALLS_PER_GOAL_PROBE == 0 && metric_->isOutdated()))
    {
        metric_.emplace(si_, layout_, extender_.bundle().get(), goal);
        memory_->arrivals.clear();
    }

    const bool probes = isNextSolve || calls_ % CALLS_PER_SYSTEM_PROBE == 0;
    return propagator_ == si_.getStatePropagator() && timing_ == timingOf(si_) &&
           extender_.dynamics().controls().isCurrent() && (!probes || bundleFor(installed_) == extender_.bundle());
}

/// It mostly aims at the goal from cells that the tree has only just reached. From one far from the goal that has often
/// been extended, something is in the way, so it mostly leaves the target to the planner.
bool SamplerExtender::aimAtGoal()
{
    constexpr double VISITS_TO_HALVE = 2, FAR_FROM_GOAL = 0.3;
    const auto &targets = metric_->targets();
    if (targets.empty() || installed_.options.goalShare == 0)
        return false;
    const double age = metric_->visit(from_.data()) / VISITS_TO_HALVE, freshness = 1 / (1 + age * age);
    const double share = installed_.options.goalShare * (metric_->isNearGoal(from_.data()) ? 1 : FAR_FROM_GOAL);
    if (!random_.chance(share + (1 - share) * freshness))
        return false;
    target_ = targets[random_.below(targets.size())];
    return true;
}

/// Targets around the node push the tree every way. Those across the whole space would draw it to the middle.
void SamplerExtender::aimAround()
{
    constexpr double SHARE = 0.5;
    drawState(layout_.coordinates(), random_, target_.data());
    for (unsigned i = 0; i < layout_.size(); ++i)
        if (layout_[i].kind == Coordinate::Kind::Real)
            target_[i] = from_[i] + SHARE * (target_[i] - layout_[i].middle());
}

void SamplerExtender::startAt(const ob::State *source)
{
    if (knownNodes() >= MOST_NODES)
        memory_ = std::make_unique<Memory>();
    source_ = source;
    layout_.read(source, from_.data());
    node_ = 0;
    for (const double value : from_)
        node_ = mixReal(node_, value);
}

unsigned SamplerExtender::extend(const ob::State *source, const ob::State *target, oc::Control *control, ob::State *end)
{
    startAt(source);
    layout_.read(target, target_.data());
    tests_ = true;
    if (!extendBy(aimAtGoal() ? metric_->goalWeights() : metric_->weights()))
    {
        si_.nullControl(control);
        si_.copyState(end, source);
        return 0;
    }
    si_.copyControl(control, kept_.control.get());
    si_.copyState(end, kept_.end.get());
    return kept_.steps;
}

unsigned SamplerExtender::propose(const ob::State *source, oc::Control *control)
{
    startAt(source);
    // KPIECE1 drops most motions in crowded cells, even one that ends in the goal, so that is proposed again.
    if (const auto arrival = memory_->arrivals.find(node_); arrival != memory_->arrivals.end())
    {
        si_.copyControl(control, arrival->second.control.get());
        return arrival->second.steps;
    }
    const bool atGoal = aimAtGoal();
    if (!atGoal)
        aimAround();
    // The planner propagates the motion again. Twice is worth it only to stop in the goal, or to compare rollouts.
    const bool mayArrive = atGoal && metric_->isNearGoal(from_.data());
    tests_ = mayArrive || installed_.options.extend.method == ExtendOptions::Method::Random;
    if (!extendBy(atGoal ? metric_->goalWeights() : metric_->weights()))
        return 0;
    si_.copyControl(control, kept_.control.get());
    if (mayArrive && metric_->goal()->isSatisfied(kept_.end.get()))
        memory_->arrivals.emplace(node_, Motion{{si_.cloneControl(control), {&si_}}, nullptr, kept_.steps});
    return kept_.steps;
}

bool SamplerExtender::extendBy(const double *weights)
{
    Aim aim{target_.data(), weights};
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
    const bool extended = extender_.extend(from_.data(), memory_->used, memory_->nodes[node_], aim, *this, random_);
    installed_.count(before, extender_.counters());
    return extended;
}

/// Like OMPL's propagateWhileValid it never propagates in place, which not every propagator can do.
const double *SamplerExtender::run(const double *control, unsigned steps)
{
    extender_.dynamics().controls().write(control, trial_.control.get());
    trial_.steps = steps;
    if (!tests_)
        return from_.data();
    const double stepSize = si_.getPropagationStepSize();
    const ob::Goal *goal = metric_->goal().get();
    si_.copyState(trial_.end.get(), source_);
    si_.copyState(scratch_.get(), source_);
    for (unsigned step = 1; step <= trial_.steps; ++step)
    {
        propagator_->propagate(trial_.end.get(), trial_.control.get(), stepSize, scratch_.get());
        if (!si_.isValid(scratch_.get()))
            return nullptr;
        trial_.end.swap(scratch_);
        // Planners ask the goal about a motion's end only, so one that passes through it stops there.
        if (goal && step >= si_.getMinControlDuration() && goal->isSatisfied(trial_.end.get()))
            trial_.steps = step;
    }
    layout_.read(trial_.end.get(), end_.data());
    return end_.data();
}

void SamplerExtender::keep()
{
    std::swap(trial_, kept_);
}
}  // namespace kite
