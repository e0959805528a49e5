#include "planners/GuidedSearch.h"

#include <kite/support/Angle.h>

#include <algorithm>

namespace kite
{
namespace
{
/// The weight of the estimate to the goal.
constexpr double GREED = 2;
/// Penalties, in longest edges: for each try of a node, and for each other node in its cell, then and ever.
constexpr double PER_TRY = 0.15, PER_NEIGHBOUR_THEN = 0.35, PER_NEIGHBOUR_EVER = 0.05;
/// A failed edge is cheap to aim again, and the edges further down the ranking make poor nodes.
constexpr unsigned ATTEMPTS = 2;
/// The iterations of stall after which courses dive.
constexpr unsigned PATIENCE = 25;

/// Exploration starts once the field has had a fair chance, and its share grows.
double explorationAt(unsigned iteration)
{
    return iteration < 200 ? 0 : iteration < 2000 ? 0.1 : 0.4;
}

Point randomOffset(Random &random, std::size_t axes)
{
    Point offset = Point::Zero();
    for (unsigned axis = 0; axis < axes; ++axis)
        offset[axis] = random.uniform(-1, 1);
    return offset;
}
}  // namespace

GuidedSearch::GuidedSearch(Context &context, unsigned robot, std::uint64_t seed, std::optional<Challenge> challenge)
  : index_(robot), robot_(context.team[robot]), destination_(context.destination(robot)), field_(context.field(robot)),
    challenge_(std::move(challenge)), longest_(robot_.si->getMaxControlDuration()), random_(seed),
    tree_(context.team.member(robot)), labels_{Label{0}}, charge_(context.memory)
{
    explorer_.addRobot(robot_, destination_, tree_);
}

Tracks GuidedSearch::run(Worker &worker, const Timeline &timeline, unsigned iterations)
{
    Context &context = worker.context;
    Extender &extender = worker.extender(index_);
    extender.dynamics().seedSampler(random_.next());
    Mover mover(worker, index_, timeline);
    horizon_ = timeline.horizon();
    if (!challenge_ && mover.stay())
        return {tree_.trackTo(add(0, mover))};
    if (!pilot_ || hasLearned_)
        begin(context, mover);

    for (unsigned left = iterations;
         left > 0 && stall_ < stallLimit_ && !(challenge_ && open_.empty()) && !context.shouldStop(); --left, ++stall_)
    {
        const bool explores = course_.edges == 0 && (open_.empty() || random_.chance(explorationAt(iteration_++)));
        unsigned node = course_.edges > 0 || explores ? tree_.size() - 1 : select();
        if (!(explores ? explore(node, extender, mover) : follow(node, extender, mover)))
        {
            course_ = {};
            continue;
        }
        node = add(node, mover);
        open(node);
        advanceCourse(node);
        if (stall_ == 0)
            mover.forgetBlockers();
        if (mover.motion().arrives)
            if (TrackPtr track = tree_.trackTo(node); !challenge_ || track->cost() < challenge_->costBound)
                return {std::move(track)};
    }
    blockers_ = mover.blockers();
    if (!challenge_ && !context.shouldStop())
        learn(context, extender);
    return {};
}

void GuidedSearch::begin(Context &context, Mover &mover)
{
    pilot_.emplace(context, index_, mover, random_);
    for (unsigned time = 0; challenge_ && time < challenge_->keptSteps; time = tree_.time(root_))
    {
        const Track &track = *challenge_->track;
        mover.setOut(tree_.state(root_), time, challenge_->keptSteps - time, false);
        if (!mover.run(track.control(time), track.stepsHeld(time)))
            break;
        mover.keep();
        root_ = add(root_, mover);
    }
    for (unsigned time = tree_.time(root_); time < delay_; time = tree_.time(root_))
    {
        mover.setOut(tree_.state(root_), time, FOREVER, false);
        if (!mover.halt(delay_ - time))
            break;
        root_ = add(root_, mover);
    }
    open_ = {};
    visits_ = {};
    course_ = {};
    leastToGo_ = INFINITY;
    stall_ = 0;
    labels_[root_].tries = 0;
    open(root_);
}

/// Sets the course, and gives the node that it starts from.
unsigned GuidedSearch::select()
{
    unsigned node = open_.top().second;
    const unsigned tries = labels_[node].tries++;
    open_.pop();
    open_.emplace(labels_[node].priority + static_cast<float>(longest_ * PER_TRY * (tries + 1) * (1 + 0.1 * tries)),
                  node);
    if (tries == 0)
    {
        // A challenge wavers, so that it does not find the same path each time.
        course_ = {1, stall_ > PATIENCE};
        if (challenge_)
            course_.deviation.turn = 0.1 * random_.uniform() * randomOffset(random_, robot_.pose->position.size());
        return node;
    }
    // What stops a robot is mostly avoided some edges earlier: the longer the stall, the earlier.
    const double usualBack = 1.3 + 0.03 * stall_;
    unsigned back = 0;
    for (; node > root_ && random_.chance(usualBack / (1 + usualBack)); ++back)
        node = tree_.parent(node);
    course_ = drawDetour(tries, back, tree_.time(node));
    return node;
}

GuidedSearch::Course GuidedSearch::drawDetour(unsigned tries, unsigned edgesBack, unsigned time)
{
    Course detour{random_.chance(0.5) ? 1 + edgesBack : random_.between(1, 1 + edgesBack), stall_ > PATIENCE, true};
    detour.edges += random_.below(2);
    detour.halts = time < horizon_ && random_.chance(0.125);
    detour.deviation.turn = std::min((tries + 1) / 3.0, 2.0) * randomOffset(random_, robot_.pose->position.size());
    detour.deviation.reach = random_.chance(0.5) ? random_.uniform(0.2, 1) : 1;
    detour.deviation.haste = random_.uniform(0.3, 1);
    return detour;
}

bool GuidedSearch::follow(unsigned node, Extender &extender, Mover &mover)
{
    const double *state = tree_.state(node);
    const unsigned time = tree_.time(node);
    mover.setOut(state, time);
    if (course_.halts)
        return mover.halt(random_.between((longest_ + 3) / 4, longest_));
    if (!course_.isDetour && pilot_->stepsToWait(time, 0) > 0 && destination_.isNear(robot_.position(state)))
        if (const double wait = pilot_->stepsToWait(time, pilot_->stepsToGo(state)); wait >= 1)
            return mover.halt(static_cast<unsigned>(wait));
    Aim aim = pilot_->aim(state, course_.deviation, random_);
    aim.attempts = ATTEMPTS;
    return tree_.extend(node, extender, aim, mover, random_);
}

bool GuidedSearch::explore(unsigned &node, Extender &extender, Mover &mover)
{
    course_ = {1, random_.chance(0.3), true};
    const Aim &aim = explorer_.draw(0, random_.chance(0.1), random_);
    node = explorer_.nearest(mover.goalTakenUntil(), random_);
    mover.setOut(tree_.state(node), tree_.time(node));
    const bool extended = tree_.extend(node, extender, aim, mover, random_);
    if (!extended)
        explorer_.noteFailure();
    return extended;
}

unsigned GuidedSearch::add(unsigned parent, const Mover &mover)
{
    labels_.push_back({labels_[parent].cost + static_cast<float>(mover.cost() / destination_.usualCost)});
    charge_.set(bytes());
    return tree_.add(parent, mover.motion().control.data(), mover.motion().steps, mover.end());
}

/// Queues a node, unless it cannot meet the challenge.
void GuidedSearch::open(unsigned node)
{
    Label &label = labels_[node];
    const double *state = tree_.state(node);
    if (challenge_ && (label.cost + (robot_.runningCost ? 0 : pilot_->leastStepsToGo(state))) * destination_.usualCost >
                          challenge_->costBound)
        return;
    const double toGo = pilot_->stepsToGo(state), wait = pilot_->stepsToWait(tree_.time(node), toGo);
    label.toGo = static_cast<float>(toGo + wait);
    if (label.toGo < leastToGo_ - 0.5 * longest_)
        std::tie(leastToGo_, stall_) = std::pair(label.toGo, 0);
    // Of the nodes that must wait anyway, the nearer are a little better.
    const double estimate = (challenge_ ? challenge_->greed : GREED) * label.toGo + (wait > 0 ? 0.1 * toGo : 0);
    label.priority = static_cast<float>(label.cost + estimate + longest_ * crowding(node, wait > 0));
    open_.emplace(label.priority, node);
}

void GuidedSearch::advanceCourse(unsigned node)
{
    const float toGo = labels_[node].toGo;
    if (toGo == INFINITY)
        course_ = {};
    else if (--course_.edges == 0)
        course_ =
            course_.dives && (course_.isDetour || toGo < labels_[tree_.parent(node)].toGo) ? Course{1, true} : Course{};
}

/// Counts a node into its cell of position and heading, and gives its penalty for those that were there before.
double GuidedSearch::crowding(unsigned node, bool isWaiting)
{
    constexpr double HEADINGS = 6;
    const double *state = tree_.state(node);
    const double side = std::min(0.55 * longest_ * robot_.stride, 2.5 * field_.spacing());
    const auto bin = [](double value)
    { return static_cast<std::uint64_t>(static_cast<std::int64_t>(std::floor(value))); };
    std::uint64_t cell = robot_.pose->heading ? bin(state[*robot_.pose->heading] * HEADINGS / (2 * PI)) : 0;
    for (const unsigned axis : robot_.pose->position)
        cell = mix(cell, bin(state[axis] / side));
    const unsigned time = tree_.time(node), ever = visits_[cell]++;
    const unsigned then = time < horizon_ ? visits_[mix(cell, time / longest_)]++ : ever;
    return PER_NEIGHBOUR_THEN * then + (isWaiting ? 0 : PER_NEIGHBOUR_EVER * ever);
}

/// With nobody in the way, the guidance is to blame; with a goal that asks for an attitude, it may well be. The
/// funnel grows by as much as the stall has cost, so that neither starves the other.
void GuidedSearch::learn(Context &context, Extender &extender)
{
    hasLearned_ = (blockers_.empty() || !destination_.attitude.empty()) &&
                  context.funnel(index_).grow(extender.dynamics(), 2 * std::size_t{stall_});
    if (blockers_.empty() && random_.chance(1.0 / 3))
        hasLearned_ |= context.field(index_).refine();
}

std::size_t GuidedSearch::bytes() const
{

    return tree_.bytes() + explorer_.bytes() + labels_.capacity() * (sizeof(Label) + sizeof open_.top()) +
           visits_.bytes();
}
}  // namespace kite
