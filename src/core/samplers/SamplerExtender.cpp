#include "samplers/SamplerExtender.h"

#include "bundle/EdgeSampling.h"
#include "bundle/Fingerprint.h"
#include "team/PoseProbing.h"

#include <algorithm>

namespace kite
{
namespace
{
/// Where the user's sampler gives the motions, each costs a rollout. Only the way to the goal is worth several.
constexpr unsigned ROLLOUTS_TO_GOAL = 5;

std::tuple<double, unsigned, unsigned> timingOf(const oc::SpaceInformation &si)
{
    return {si.getPropagationStepSize(), si.getMinControlDuration(), si.getMaxControlDuration()};
}

std::uint64_t fingerprintNow(const oc::SpaceInformation &si)
{
    FlatSystem dynamics(si);
    return quickFingerprintOf(dynamics);
}

/// Ranking looks one edge ahead. That is too little where the key is so large that few edges start much like a node, or
/// where it takes many edges to undo what a node starts with.
bool isHardForTrees(const EdgeBundle &bundle)
{
    constexpr std::size_t LARGE_KEY = 4, EDGES_SEEN = 256;
    constexpr double MANY_EDGES = 5;
    const auto isSluggish = [&bundle](unsigned i)
    {
        double most = 0;
        for (std::size_t edge = 0; edge < bundle.size() && edge < EDGES_SEEN; ++edge)
            most = std::max<double>(most, std::abs(bundle.end(edge)[i] - bundle.start(edge)[i]));
        const Coordinate &c = bundle.data().state[i];
        return c.kind == Coordinate::Kind::Real && c.isBounded() && most > 0 && MANY_EDGES * most < c.high - c.low;
    };
    const std::vector<unsigned> &key = bundle.keys().keyed();
    return key.size() >= LARGE_KEY || std::any_of(key.begin(), key.end(), isSluggish);
}

/// Two or three real coordinates, or none.
std::vector<unsigned> positionOf(FlatSystem &dynamics, const EdgeBundle *bundle)
{
    constexpr unsigned PROBES = 32;
    const Symmetry symmetry = bundle ? bundle->data().symmetry : probeSymmetry(dynamics.si(), true, PROBES);
    const std::vector<unsigned> position = guessPose(dynamics, symmetry).pose.position;
    return position.size() > 1 ? position : std::vector<unsigned>();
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
    fingerprint_(fingerprintNow(si_)), extender_(si_, nullptr, installed.options.extend),
    layout_(extender_.dynamics().states()),
    random_(ompl::RNG().getLocalSeed()), trial_{newControl(si_), newState(si_)}, kept_{newControl(si_), newState(si_)},
    scratch_(newState(si_)), targetState_(newState(si_)), from_(layout_.size()), target_(from_), end_(from_)
{
    const bool usesEdges = installed.options.extend.method == ExtendOptions::Method::Kite;
    if (usesEdges && extender_.dynamics().limits().onChange)
        installed.warnOnce("your ControlSampler may depend on the last control or the state, which no bundle can "
                           "follow, so it gives every motion");
    else if (usesEdges)
        extender_.setBundle(growing_.emplace(si_, installed.options.bundle).current());
    position_ = positionOf(extender_.dynamics(), extender_.bundle().get());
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
        follow(goal);

    const bool probes = isNextSolve || calls_ % CALLS_PER_SYSTEM_PROBE == 0;
    return propagator_ == si_.getStatePropagator() && timing_ == timingOf(si_) &&
           extender_.dynamics().controls().isCurrent() && (!probes || fingerprintNow(si_) == fingerprint_);
}

void SamplerExtender::follow(const ob::GoalPtr &goal)
{
    relay_.reset();
    router_.reset();
    memory_->arrivals.clear();
    metric_.emplace(si_, layout_, extender_.bundle().get(), position_, goal);
    std::vector<unsigned> axes;
    std::copy_if(position_.begin(), position_.end(), std::back_inserter(axes),
                 [this](unsigned i) { return metric_->goalWeights()[i] > 0; });
    if (axes.size() > 1 && !metric_->targets().empty())
        router_.emplace(extender_.dynamics(), std::move(axes), metric_->targets());
    FlatSystem &dynamics = extender_.dynamics();
    // A relay holds the tree up, so a system that the bundle serves well gets none.
    const auto problem = installed_.options.problem.lock();
    if (extender_.bundle() && !metric_->targets().empty() && installed_.options.goalShare > 0 && problem &&
        problem->getStartStateCount() > 0 && isContinuous(layout_, dynamics.controls(), dynamics.hasOwnSampler()) &&
        isHardForTrees(*extender_.bundle()))
        relay_.emplace(dynamics, *metric_, router_ ? &*router_ : nullptr, layout_.values(problem->getStartState(0)));
}

/// It mostly aims at the goal, or at the way round to it, from cells that the tree has only just reached. From one far
/// from the goal that has often been extended, that has been tried, so it mostly leaves the target to the planner.
/// Returns the weights to rank by; null if it does not aim.
const double *SamplerExtender::aimAtGoal()
{
    constexpr double VISITS_TO_HALVE = 4, FAR_FROM_GOAL = 0.6;
    const auto &targets = metric_->targets();
    if (targets.empty() || installed_.options.goalShare == 0)
        return nullptr;
    const double age = metric_->visit(from_.data()) / VISITS_TO_HALVE, freshness = 1 / (1 + age * age);
    const double share = installed_.options.goalShare * (metric_->isNearGoal(from_.data()) ? 1 : FAR_FROM_GOAL);
    if (!random_.chance(share + (1 - share) * freshness))
        return nullptr;
    target_ = targets[random_.below(targets.size())];
    return router_ && router_->redirect(from_.data(), target_.data()) ? router_->weights() : metric_->goalWeights();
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

void SamplerExtender::startAt(const ob::State *source, const oc::Control *previous)
{
    if (knownNodes() >= MOST_NODES)
        memory_ = std::make_unique<Memory>();
    source_ = source;
    layout_.read(source, from_.data());
    node_ = hashOf(from_.data(), from_.size());
    previous_.clear();
    if (!previous || !extender_.dynamics().limits().onChange)
        return;
    previous_.resize(extender_.dynamics().controls().size());
    extender_.dynamics().controls().read(previous, previous_.data());
    for (const double value : previous_)
        node_ = mixReal(node_, value);
}

unsigned SamplerExtender::extend(const ob::State *source, const ob::State *target, oc::Control *control, ob::State *end,
                                 const oc::Control *previous)
{
    startAt(source, previous);
    layout_.read(target, target_.data());
    tests_ = true;
    std::optional<bool> isExtended = extendByRelay();
    if (!isExtended)
    {
        const double *goalWeights = aimAtGoal();
        isExtended = extendBy(goalWeights ? goalWeights : metric_->weights());
    }
    if (!*isExtended)
    {
        si_.nullControl(control);
        si_.copyState(end, source);
        return 0;
    }
    si_.copyControl(control, kept_.control.get());
    si_.copyState(end, kept_.end.get());
    return kept_.steps;
}

std::optional<unsigned> SamplerExtender::propose(const ob::State *source, oc::Control *control,
                                                 const oc::Control *previous)
{
    startAt(source, previous);
    // KPIECE1 drops most motions in crowded cells, even one that ends in the goal, so that is proposed again.
    if (const auto arrival = memory_->arrivals.find(node_); arrival != memory_->arrivals.end())
    {
        si_.copyControl(control, arrival->second.control.get());
        return arrival->second.steps;
    }
    if (const std::optional<bool> isExtended = extendByRelay())
    {
        si_.copyControl(control, kept_.control.get());
        return *isExtended ? kept_.steps : 0;
    }
    const double *goalWeights = aimAtGoal();
    if (!goalWeights)
        aimAround();
    // The planner propagates the motion again. Twice is worth it only to stop in the goal, or to compare rollouts.
    const bool mayArrive = goalWeights == metric_->goalWeights() && metric_->isNearGoal(from_.data());
    tests_ = mayArrive || (goalWeights && !extender_.bundle()) ||
             installed_.options.extend.method == ExtendOptions::Method::Random;
    if (!extendBy(goalWeights ? goalWeights : metric_->weights()))
        return std::nullopt;
    si_.copyControl(control, kept_.control.get());
    if (mayArrive && metric_->goal()->isSatisfied(kept_.end.get()))
        memory_->arrivals.emplace(node_, Motion{{si_.cloneControl(control), {&si_}}, nullptr, kept_.steps});
    return kept_.steps;
}

bool SamplerExtender::extendBy(const double *weights)
{
    Aim aim{target_.data(), weights};
    if (installed_.options.extend.method == ExtendOptions::Method::Kite)
        aim.rollouts = weights == metric_->weights() ? 1 : ROLLOUTS_TO_GOAL;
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
    const bool extended = extender_.extend(from_.data(), memory_->used, memory_->nodes[node_], aim, *this, random_,
                                           previous_.empty() ? nullptr : previous_.data());
    installed_.count(before, extender_.counters());
    earn();
    return extended;
}

/// Nothing if the relay leaves the node to the bundle.
std::optional<bool> SamplerExtender::extendByRelay()
{
    const std::optional<Relay::Piece> piece = relay_ ? relay_->next(from_.data(), random_) : std::nullopt;
    if (!piece)
        return std::nullopt;
    tests_ = true;
    const bool isValid = piece->steps >= std::max(si_.getMinControlDuration(), 1U) && run(piece->control, piece->steps);
    if (isValid)
    {
        keep();
        installed_.count({}, {1, 1, 0});
    }
    else
        si_.nullControl(kept_.control.get());
    return isValid;
}

/// The work of the search pays for a larger bundle, a finer grid and repairs.
void SamplerExtender::earn()
{
    constexpr std::uint64_t STEPS_PER_EXTENSION = 4;  // What ranking and the planner's own bookkeeping are worth.
    const std::uint64_t work = std::exchange(work_, 0) + STEPS_PER_EXTENSION;
    if (router_)
        router_->earn(from_.data(), work);
    if (relay_)
        relay_->earn(work);
    if (growing_ && growing_->earn(work))
    {
        extender_.setBundle(growing_->current());
        memory_->used.clear();
        memory_->nodes.clear();
    }
}

/// Like OMPL's propagateWhileValid it never propagates in place, which not every propagator can do.
const double *SamplerExtender::run(const double *control, unsigned steps)
{
    extender_.dynamics().controls().write(control, trial_.control.get());
    trial_.steps = steps;
    if (!tests_)
    {
        work_ += steps;
        return from_.data();
    }
    const unsigned leastSteps = extender_.dynamics().limits().onDurations ? steps : si_.getMinControlDuration();
    const double stepSize = si_.getPropagationStepSize();
    const ob::Goal *goal = metric_->goal().get();
    si_.copyState(trial_.end.get(), source_);
    si_.copyState(scratch_.get(), source_);
    for (unsigned step = 1; step <= trial_.steps; ++step)
    {
        ++work_;
        propagator_->propagate(trial_.end.get(), trial_.control.get(), stepSize, scratch_.get());
        if (!si_.isValid(scratch_.get()))
            return nullptr;
        trial_.end.swap(scratch_);
        // Planners ask the goal about a motion's end only, so one that passes through it stops there.
        if (goal && step >= leastSteps && goal->isSatisfied(trial_.end.get()))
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
