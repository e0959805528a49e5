#include "search/Lander.h"

#include "refine/TrajectoryOptimizer.h"
#include "search/Tuning.h"

#include <kite/support/Angle.h>

namespace kite
{
namespace
{
namespace landing = tuning::landing;
}  // namespace

std::optional<unsigned> follow(const Schedule &schedule, Tree &tree, unsigned node, TimedRollout &rollout,
                               FunctionRef<void(unsigned)> beforeAdding)
{
    const unsigned longest = rollout.robot().si->getMaxControlDuration();
    for (std::size_t motion = 0; motion < schedule.size(); ++motion)
        for (auto left = static_cast<unsigned>(schedule.steps(motion)); left > 0;)
        {
            // In equal pieces, so that none is shorter than need be.
            const unsigned pieces = (left + longest - 1) / longest, steps = (left + pieces - 1) / pieces;
            rollout.startAt(tree, node);
            if (steps < rollout.robot().si->getMinControlDuration() || !rollout.run(schedule.control(motion), steps))
                return std::nullopt;
            rollout.keep();
            if (beforeAdding)
                beforeAdding(node);
            node = tree.add(node, schedule.control(motion), rollout.motion().steps, rollout.end());
            if (rollout.motion().arrives)
                return node;
            left -= steps;
        }
    return node;
}

Lander::Lander(SearchContext &context, unsigned robot, std::uint64_t seed)
  : member_(context.team.member(robot)), robot_(*member_), goal_(context.guidance.goal(robot)),
    isEnabled_(context.lands && goal_.canLand), random_(seed),
    landingCredit_(goal_.isHardToHit ? 0 : -landing::EASY_GOAL_DELAY * landing::CREDIT)
{
}

TrackPtr Lander::land(const Tree &tree, unsigned node, TimedRollout &rollout, bool mayGoBack)
{
    if (!isEnabled_)
        return nullptr;
    const Target target = nearestTarget(tree.state(node));
    const double before = work();
    TrackPtr track;
    if (isDue(tree, node, rollout, target))
    {
        Branch branch = guess(tree, node, target, mayGoBack);
        const unsigned time = tree.time(branch.from);
        if (correct(tree, branch, rollout, target, rollout.freeFrom(target.state, time) - time))
            track = trackOf(tree, branch, rollout);
    }
    landingCredit_ -= work() - before;
    return track;
}

TrackPtr Lander::join(const Tree &tree, unsigned node, TimedRollout &rollout, const BackwardTree &backward)
{
    const std::optional<unsigned> met =
        isEnabled_ && !backward.empty() ? backward.find(tree.state(node)) : std::nullopt;
    if (!met || (joiningCredit_ += landing::JOIN_CREDIT) < 0)
        return nullptr;
    const unsigned root = backward.ahead(*met, INFINITY);
    Schedule way(robot_);
    backward.appendWay(*met, root, way);
    if (rollout.freeFrom(backward.stateOf(root), tree.time(node)) > tree.time(node) + way.total())
        return nullptr;

    const auto span = [this]
    { return random_.uniform(landing::SHORTEST_JOIN, landing::LONGEST_JOIN) * rangeInSteps(); };
    Branch branch = goBack(tree, node, span());
    const unsigned joint = backward.ahead(*met, span());
    backward.appendWay(*met, joint, branch.schedule);
    const double before = work();
    const bool joins = correct(tree, branch, rollout,
                               {backward.stateOf(joint), joint == root ? goal_.isFixed : goal_.isFixedOnTheWay});
    joiningCredit_ -= work() - before;
    backward.appendWay(joint, root, branch.schedule);
    return joins ? trackOf(tree, branch, rollout) : nullptr;
}

TrackPtr Lander::driveStraight(Tree &tree, TimedRollout &rollout, FunctionRef<void(unsigned)> beforeAdding)
{
    // Only time is sure to be least on the straight way.
    if (!isEnabled_ || robot_.runningCost)
        return nullptr;
    const Target target = nearestTarget(tree.state(0));
    const std::optional<unsigned> heading = robot_.pose->heading;
    const bool mustTurn =
        heading && target.isFixed[*heading] &&
        std::abs(wrapAngle(target.state[*heading] - tree.state(0)[*heading])) > landing::STRAIGHT_AHEAD;
    if (!goal_.isHeavy &&
        (!heading || mustTurn || !guesser().headsFor(copyOf(tree.state(0)), robot_.position(target.state))))
        return nullptr;
    std::optional<Schedule> straight = guesser().straight(copyOf(tree.state(0)), robot_.position(target.state));
    if (!straight)
        return nullptr;
    // Mostly the guess settles it. Only a heavy robot's may point elsewhere.
    const std::optional<unsigned> end = follow(*straight, tree, 0, rollout, beforeAdding);
    if (end && rollout.motion().arrives)
        return tree.trackTo(*end);
    if (!end && !goal_.isHeavy)
        return nullptr;
    Branch branch{0, std::move(*straight)};
    return correct(tree, branch, rollout, target) ? trackOf(tree, branch, rollout) : nullptr;
}

std::optional<Lander::Branch> Lander::pass(const Tree &tree, unsigned node, TimedRollout &rollout,
                                           const Passage &passage)
{
    // At rest, with any wheels straight and any trailer in line.
    State entry = copyOf(tree.state(node));
    for (unsigned i = 0; i < entry.size(); ++i)
        if (const Coordinate &c = (*robot_.states)[i]; c.isBounded())
            entry[i] = c.kind == Coordinate::Kind::Angle || i == robot_.pose->heading ? passage.heading
                                                                                      : std::clamp(0.0, c.low, c.high);
    for (unsigned axis = 0; axis < robot_.pose->position.size(); ++axis)
        entry[robot_.pose->position[axis]] = passage.entry[axis];

    const Target target{entry.data(), goal_.isFixedOnTheWay};
    const std::optional<Schedule> through = guesser().straight(entry, passage.exit);
    Branch branch = guess(tree, node, target, true);
    if (!through || !correct(tree, branch, rollout, target))
        return std::nullopt;
    for (std::size_t motion = 0; motion < through->size(); ++motion)
        branch.schedule.append(through->control(motion), through->steps(motion));
    return branch;
}

/// Whether braking from a node would end near the goal, and a try can be afforded.
bool Lander::isDue(const Tree &tree, unsigned node, TimedRollout &rollout, const Target &target)
{
    const auto isWithin = [&](const double *state, double range)
    { return (robot_.position(state) - robot_.position(target.state)).squaredNorm() <= range * range; };
    const double near = landing::NEAR * goal_.landingRange;
    if (!isWithin(tree.state(node), near + goal_.stoppingDistance))
        return false;
    landingCredit_ += landing::CREDIT / (1 + tries_ / landing::PATIENT_TRIES);
    if (landingCredit_ < 0 && !goal_.isHardToHit)
        return false;

    State rest = copyOf(tree.state(node));
    guesser().brake(rest);
    const double miss = distance(rest, target);
    if (!isWithin(rest.data(), near) || (landingCredit_ < 0 && miss > landing::MUCH_NEARER * nearest_))
        return false;
    const unsigned time = tree.time(node), free = rollout.freeFrom(target.state, time);
    if (free != FOREVER && free > time + landing::LONGEST_WAIT * rangeInSteps())
    {
        rollout.setGoalTakenUntil(free);
        return false;
    }
    nearest_ = std::min(nearest_, miss);
    return free != FOREVER;
}

/// The last motions to a node, sometimes a manoeuvre, and braking.
Lander::Branch Lander::guess(const Tree &tree, unsigned node, const Target &target, bool mayGoBack)
{
    State state = copyOf(tree.state(node));
    std::vector<double> control(robot_.controls->size());
    const auto appendRandom = [&](Schedule &schedule, double steps)
    {
        drawBangBang(robot_, random_, control.data());
        schedule.append(control.data(), steps);
    };
    Schedule ending(robot_);
    if (tries_++ > 0 && random_.chance(landing::MANOEUVRE_SHARE))
        ending = guesser().manoeuvre(
            state, landing::LONGEST_MOTION * rangeInSteps(), [&](const State &end) { return distance(end, target); },
            random_);
    else
        appendRandom(ending, 1);
    for (std::size_t motion = 0; motion < ending.size(); ++motion)
        guesser().advance(state, ending.control(motion), static_cast<unsigned>(ending.steps(motion)));
    const double beforeBraking = ending.total();
    guesser().brake(state, &ending);

    const double back = random_.uniform(landing::LEAST_BACK, 1) * (rangeInSteps() + ending.total() - beforeBraking);
    Branch branch = goBack(tree, node, mayGoBack ? back : 0);
    branch.schedule.resample(landing::LEAST_MOTIONS, landing::MOST_MOTIONS);
    ending.resample(2, landing::MOST_MOTIONS);
    for (std::size_t motion = 0; motion < ending.size(); ++motion)
        branch.schedule.addMotion(ending.control(motion), ending.steps(motion));
    // Motions of no length cost nothing, and let the optimizer go ways that the others do not.
    for (unsigned spare = 0; spare < landing::SPARE_MOTIONS; ++spare)
        appendRandom(branch.schedule, 0);
    return branch;
}

/// The motions that lead to a node from its ancestor of at least `steps` earlier.
Lander::Branch Lander::goBack(const Tree &tree, unsigned node, double steps) const
{
    std::vector<unsigned> motions;
    Branch branch{node, Schedule(robot_)};
    for (; branch.from != 0 && tree.time(node) - tree.time(branch.from) < steps; branch.from = tree.parent(branch.from))
        motions.push_back(branch.from);
    for (auto motion = motions.rbegin(); motion != motions.rend(); ++motion)
        branch.schedule.append(tree.control(*motion), tree.steps(*motion));
    return branch;
}

bool Lander::correct(const Tree &tree, Branch &branch, TimedRollout &rollout, const Target &target, unsigned leastSteps)
{
    branch.schedule.resample(landing::MOST_MOTIONS, 2 * landing::MOST_MOTIONS);
    TrajectoryOptimizer optimizer(robot_, rollout.timeline());
    const bool lands = optimizer.solve({tree.state(branch.from), tree.time(branch.from), target.state, target.isFixed,
                                        leastSteps, FOREVER, landing::ITERATIONS},
                                       branch.schedule);
    optimizerWork_ += optimizer.work();
    return lands;
}

/// Null unless every step is valid, and the robot arrives.
TrackPtr Lander::trackOf(const Tree &tree, const Branch &branch, TimedRollout &rollout) const
{
    std::vector<unsigned> ancestors;
    for (unsigned ancestor = branch.from; ancestor != 0; ancestor = tree.parent(ancestor))
        ancestors.push_back(ancestor);
    Tree path(member_);
    for (auto ancestor = ancestors.rbegin(); ancestor != ancestors.rend(); ++ancestor)
        path.add(path.size() - 1, tree.control(*ancestor), tree.steps(*ancestor), tree.state(*ancestor));
    const std::optional<unsigned> end = follow(branch.schedule, path, path.size() - 1, rollout);
    return end && *end > ancestors.size() && rollout.motion().arrives ? path.trackTo(*end) : nullptr;
}

Lander::Target Lander::nearestTarget(const double *state) const
{
    const auto distanceOf = [&](const State &target)
    { return (robot_.position(state) - robot_.position(target.data())).squaredNorm(); };
    const auto isNearer = [&](const State &a, const State &b) { return distanceOf(a) < distanceOf(b); };
    return {std::min_element(goal_.restingTargets.begin(), goal_.restingTargets.end(), isNearer)->data(),
            goal_.isFixed};
}

/// In metres.
double Lander::distance(const State &state, const Target &target) const
{
    double sum = 0;
    for (unsigned i = 0; i < state.size(); ++i)
        if (target.isFixed[i])
            sum += std::pow(goal_.scales[i] * difference((*robot_.states)[i], state[i], target.state[i]), 2);
    return std::sqrt(sum);
}
}  // namespace kite
