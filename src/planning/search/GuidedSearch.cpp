#include "search/GuidedSearch.h"

#include "search/Tuning.h"

#include <kite/support/Angle.h>

#include <algorithm>

namespace kite
{
namespace
{
namespace detour = tuning::detour;
namespace guided = tuning::guided;
namespace priority = tuning::priority;

Point randomOffset(Random &random, std::size_t axes)
{
    Point offset = Point::Zero();
    for (unsigned axis = 0; axis < axes; ++axis)
        offset[axis] = random.uniform(-1, 1);
    return offset;
}
}  // namespace

GuidedSearch::GuidedSearch(SearchContext &context, unsigned robot, std::uint64_t seed,
                           std::optional<Incumbent> incumbent)
  : index_(robot), robot_(context.team[robot]), goal_(context.guidance.goal(robot)),
    field_(context.guidance.field(robot)), backwardTree_(context.guidance.backwardTree(robot)),
    incumbent_(std::move(incumbent)), longest_(robot_.si->getMaxControlDuration()), random_(seed),
    lander_(context, robot, mix(seed, 1)), repairer_(context, robot, mix(seed, 2)),
    tree_(context.team.member(robot)), labels_{Label{0}}, lease_(context.memory)
{
    sampler_.addRobot(robot_, goal_, tree_);
}

Tracks GuidedSearch::run(Worker &worker, const Timeline &timeline, unsigned iterations)
{
    SearchContext &context = worker.context;
    Extender &extender = worker.extender(index_);
    extender.dynamics().seedSampler(random_.next());
    TimedRollout rollout(worker, index_, timeline);
    horizon_ = timeline.horizon();
    if (!incumbent_ && rollout.stay())
        return {tree_.trackTo(add(0, rollout))};
    if (!heuristic_ && !incumbent_ && delay_ == 0 &&
        context.guidance.field(index_).legFrom(robot_.position(tree_.state(0))).isLast())
    {
        if (TrackPtr track = lander_.driveStraight(tree_, rollout, [&](unsigned parent) { label(parent, rollout); }))
            return {std::move(track)};
        straight_ = tree_.size() - 1;
        rollout.forgetBlockers();
    }
    if (std::exchange(hasNewGuidance_, false) || !heuristic_)
        begin(context, rollout);

    for (unsigned left = iterations;
         left > 0 && stall_ < stallLimit_ && !(incumbent_ && open_.empty()) && !context.stop(); --left, ++stall_)
    {
        if (stall_ == guided::LEAK_AFTER && !incumbent_ && field_.mayLeak() && rollout.blockers().empty() &&
            context.guidance.field(index_).refine())
            begin(context, rollout);
        if (TrackPtr track =
                stall_ >= tuning::repair::AFTER && !incumbent_ ? repairer_.finish(tree_, rollout) : nullptr)
            return {std::move(track)};
        const bool explores =
            tactic_.edges == 0 &&
            (open_.empty() || (iteration_++ >= guided::EXPLORE_FROM && random_.chance(guided::EXPLORE_SHARE)));
        unsigned node = tactic_.edges > 0 || explores ? tree_.size() - 1 : select();
        if (!(explores ? explore(node, extender, rollout) : follow(node, extender, rollout)))
        {
            tactic_ = {};
            continue;
        }
        node = add(node, rollout);
        open(node);
        advanceTactic(node);
        if (stall_ == 0)
            rollout.forgetBlockers();
        if (TrackPtr track = finish(node, rollout); track && (!incumbent_ || track->cost() < incumbent_->costBound))
            return {std::move(track)};
        if (const std::optional<unsigned> beyond = goThroughPassage(node, rollout))
        {
            if (rollout.motion().arrives &&
                (!incumbent_ || labels_[*beyond].cost * goal_.usualCost < incumbent_->costBound))
                return {tree_.trackTo(*beyond)};
            open(*beyond);
        }
    }
    blockers_ = rollout.blockers();
    if (!incumbent_ && refines_ && !context.stop())
        refineGuidance(context, extender);
    return {};
}

/// A track through a new node into the goal, if it has arrived or can be landed.
TrackPtr GuidedSearch::finish(unsigned node, TimedRollout &rollout)
{
    if (rollout.motion().arrives)
        return tree_.trackTo(node);
    if (labels_[node].toGo == INFINITY)
        return nullptr;
    TrackPtr track = lander_.join(tree_, node, rollout, backwardTree_);
    return track ? track : lander_.land(tree_, node, rollout);
}

void GuidedSearch::begin(SearchContext &context, TimedRollout &rollout)
{
    heuristic_.emplace(context, index_, rollout, random_);
    for (unsigned time = 0; incumbent_ && time < incumbent_->keptSteps; time = tree_.time(root_))
    {
        const Track &track = *incumbent_->track;
        rollout.startAt(tree_, root_, incumbent_->keptSteps - time, false);
        if (!rollout.run(track.control(time), track.stepsHeld(time)))
            break;
        rollout.keep();
        root_ = add(root_, rollout);
    }
    for (unsigned time = tree_.time(root_); time < delay_; time = tree_.time(root_))
    {
        rollout.startAt(tree_, root_, FOREVER, false);
        if (!rollout.halt(delay_ - time))
            break;
        root_ = add(root_, rollout);
    }
    open_ = {};
    visits_ = {};
    tactic_ = {};
    leastToGo_ = INFINITY;
    stall_ = 0;
    labels_[root_].tries = 0;
    open(root_);
    for (unsigned node = 1; node <= straight_; ++node)
        open(node);
}

/// Takes the best node, chooses the next tactic, and gives the node that it starts from.
unsigned GuidedSearch::select()
{
    unsigned node = open_.top().second;
    const unsigned tries = labels_[node].tries++;
    open_.pop();
    open_.emplace(labels_[node].priority + static_cast<float>(longest_ * priority::PER_TRY * (tries + 1)), node);
    if (tries == 0)
    {
        tactic_ = {1, stall_ > guided::DIVE_AFTER};
        if (incumbent_)
            tactic_.deviation.turn =
                guided::JITTER * random_.uniform() * randomOffset(random_, robot_.pose->position.size());
        return node;
    }
    // Whatever blocks a node is mostly avoided some edges earlier. The longer the stall, the further back it looks.
    const double usualBack = detour::NODES_BACK + detour::NODES_BACK_PER_STALL * stall_;
    unsigned back = 0;
    for (; node > root_ && random_.chance(usualBack / (1 + usualBack)); ++back)
        node = tree_.parent(node);
    tactic_ = drawDetour(tries, back, tree_.time(node));
    return node;
}

GuidedSearch::Tactic GuidedSearch::drawDetour(unsigned tries, unsigned edgesBack, unsigned time)
{
    Tactic next{1 + edgesBack, stall_ > guided::DIVE_AFTER, true};
    next.halts = time < horizon_ && random_.chance(detour::WAIT_SHARE);
    next.deviation.turn = std::min((tries + 1) / detour::TRIES_PER_TURN, detour::MOST_TURN) *
                          randomOffset(random_, robot_.pose->position.size());
    if (goal_.canLand && stall_ > guided::BANG_BANG_AFTER && random_.chance(guided::BANG_BANG_SHARE))
    {
        next.edges = random_.between(1, guided::BANG_BANG_EDGES);
        next.control.resize(robot_.controls->size());
        drawBangBang(robot_, random_, next.control.data());
    }
    return next;
}

bool GuidedSearch::follow(unsigned node, Extender &extender, TimedRollout &rollout)
{
    const double *state = tree_.state(node);
    rollout.startAt(tree_, node);
    if (tactic_.halts)
        return rollout.halt(random_.between((longest_ + 3) / 4, longest_));
    if (!tactic_.control.empty())
    {
        if (random_.chance(guided::BANG_BANG_SWITCH))
            drawBangBang(robot_, random_, tactic_.control.data());
        const bool isValid = rollout.run(tactic_.control.data(),
                                         random_.between(robot_.si->getMinControlDuration(), longest_)) != nullptr;
        if (isValid)
            rollout.keep();
        return isValid;
    }
    tactic_.deviation.steadiness = 1 / (1 + std::pow(stall_ / guided::UNSTEADY_AFTER, 2));
    Aim aim = heuristic_->aim(state, tactic_.deviation, random_);
    // Aiming again is cheap, and edges further down the ranking make poor nodes.
    aim.attempts = 1;
    if (stall_ > guided::DIVE_AFTER || incumbent_)
        aim.share = 1;
    return tree_.extend(node, extender, aim, rollout, random_);
}

/// Adds a branch through a narrow passage ahead of a node, if there is one to a new place. Gives its last node.
std::optional<unsigned> GuidedSearch::goThroughPassage(unsigned node, TimedRollout &rollout)
{
    if (!lander_.isEnabled() || !robot_.pose->heading || stall_ < guided::PASSAGE_AFTER ||
        !rollout.blockers().empty() || !random_.chance(guided::PASSAGE_SHARE))
        return std::nullopt;
    const std::optional<Passage> passage =
        findPassage(robot_, tree_.state(node), guided::PASSAGE_RANGE * goal_.landingRange, random_);
    if (!passage || visits_.get(cellOf(passage->exit, passage->heading)) > 0)
        return std::nullopt;
    const std::optional<Lander::Branch> branch = lander_.pass(tree_, node, rollout, *passage);
    if (!branch)
        return std::nullopt;
    const std::optional<unsigned> end =
        kite::follow(branch->schedule, tree_, branch->from, rollout, [&](unsigned parent) { label(parent, rollout); });
    tactic_ = end ? Tactic{1, true, true} : Tactic{};
    return end;
}

bool GuidedSearch::explore(unsigned &node, Extender &extender, TimedRollout &rollout)
{
    tactic_ = {1, random_.chance(guided::EXPLORE_DIVE_SHARE), true};
    const Aim &aim = sampler_.draw(0, random_.chance(guided::EXPLORE_GOAL_BIAS), random_);
    node = sampler_.nearest(rollout.goalTakenUntil(), random_);
    rollout.startAt(tree_, node);
    const bool extended = tree_.extend(node, extender, aim, rollout, random_);
    if (!extended)
        sampler_.noteFailure();
    return extended;
}

unsigned GuidedSearch::add(unsigned parent, const TimedRollout &rollout)
{
    label(parent, rollout);
    return tree_.add(parent, rollout.motion().control.data(), rollout.motion().steps, rollout.end());
}

/// For the node that the rollout's motion makes.
void GuidedSearch::label(unsigned parent, const TimedRollout &rollout)
{
    labels_.push_back({labels_[parent].cost + static_cast<float>(rollout.cost() / goal_.usualCost)});
    lease_.set(bytes());
}

/// Queues a node, unless it cannot beat the incumbent.
void GuidedSearch::open(unsigned node)
{
    Label &label = labels_[node];
    const double *state = tree_.state(node);
    if (incumbent_ && (label.cost + (robot_.runningCost ? 0 : heuristic_->leastStepsToGo(state))) * goal_.usualCost >
                          incumbent_->costBound)
        return;
    const double toGo = heuristic_->stepsToGo(state), wait = heuristic_->stepsToWait(tree_.time(node), toGo);
    label.toGo = static_cast<float>(toGo + wait);
    if (label.toGo < leastToGo_ - priority::PROGRESS * longest_)
        std::tie(leastToGo_, stall_) = std::pair(label.toGo, 0);
    const double estimate = (incumbent_ ? incumbent_->heuristicWeight : priority::HEURISTIC_WEIGHT) * label.toGo;
    label.priority = static_cast<float>(label.cost + estimate + longest_ * crowding(node, wait > 0));
    open_.emplace(label.priority, node);
}

/// A tactic ends at a dead end, and where the running cost is high. The longer the stall, the more it may be.
void GuidedSearch::advanceTactic(unsigned node)
{
    const float toGo = labels_[node].toGo, cost = labels_[node].cost - labels_[tree_.parent(node)].cost;
    if (toGo == INFINITY || cost > tree_.steps(node) * (priority::HEURISTIC_WEIGHT + 1.0 * stall_ / guided::DIVE_AFTER))
        tactic_ = {};
    else if (--tactic_.edges == 0)
        tactic_ =
            tactic_.dives && (tactic_.isDetour || toGo < labels_[tree_.parent(node)].toGo) ? Tactic{1, true} : Tactic{};
}

std::uint64_t GuidedSearch::cellOf(const Point &position, double heading) const
{
    const double side =
        std::min(priority::CELL_IN_EDGES * longest_ * robot_.stride, priority::CELL_IN_FIELD_CELLS * field_.spacing());
    const auto bin = [](double value)
    { return static_cast<std::uint64_t>(static_cast<std::int64_t>(std::floor(value))); };
    std::uint64_t cell = bin(heading * priority::HEADINGS / (2 * PI));
    for (unsigned axis = 0; axis < robot_.pose->position.size(); ++axis)
        cell = mix(cell, bin(position[axis] / side));
    return cell;
}

/// Counts a node into its cell, and gives its penalty for those that were there before.
double GuidedSearch::crowding(unsigned node, bool isWaiting)
{
    const double *state = tree_.state(node);
    const std::uint64_t cell = cellOf(robot_.position(state), robot_.pose->heading ? state[*robot_.pose->heading] : 0);
    const unsigned time = tree_.time(node), ever = visits_[cell]++;
    const unsigned then = time < horizon_ ? visits_[mix(cell, time / longest_)]++ : ever;
    return priority::PER_NEIGHBOUR_THEN * then + (isWaiting ? 0 : priority::PER_NEIGHBOUR_EVER * ever);
}

/// A search that fails with no other robot in its way was misled, and one for a pose goal may have been. The backward
/// tree grows in proportion to the iterations that were wasted, so that neither takes all the time.
void GuidedSearch::refineGuidance(SearchContext &context, Extender &extender)
{
    const std::size_t perStall = blockers_.empty()        ? guided::BACKWARD_NODES_PER_STALL
                                 : goal_.attitude.empty() ? 0
                                                          : guided::BACKWARD_NODES_AMONG_OTHERS;
    hasNewGuidance_ =
        perStall > 0 && context.guidance.backwardTree(index_).grow(extender.dynamics(), perStall * stall_);
    if (blockers_.empty() && random_.chance(guided::REFINE_CHANCE))
        hasNewGuidance_ |= context.guidance.field(index_).refine();
}

std::size_t GuidedSearch::bytes() const
{
    return tree_.bytes() + sampler_.bytes() + labels_.capacity() * (sizeof(Label) + sizeof open_.top()) +
           visits_.bytes();
}
}  // namespace kite
