#include "planners/GuidedSearch.h"

#include "planners/RrtSearch.h"
#include "planners/Tune.h"

#include <kite/support/Angle.h>

#include <algorithm>

namespace kite
{
namespace
{
/// The mean running cost of a step, from random states and controls.
double usualCostOf(const Member &robot, ob::State *state, oc::Control *control)
{
    constexpr unsigned PROBES = 32;
    double sum = 0;
    Random random(1);
    std::vector<double> values(std::max(robot.states->size(), robot.controls->size()));
    for (unsigned probe = 0; robot.runningCost && probe < PROBES; ++probe)
    {
        drawState(robot.states->coordinates(), random, values.data());
        robot.states->write(values.data(), state);
        drawState(robot.controls->coordinates(), random, values.data());
        robot.controls->write(values.data(), control);
        sum += robot.runningCost(state, control);
    }
    return robot.si->getPropagationStepSize() * (sum > 0 ? sum / PROBES : 1);
}

Point randomOffset(Random &random, std::size_t axes)
{
    Point offset = Point::Zero();
    for (unsigned axis = 0; axis < axes; ++axis)
        offset[axis] = random.uniform(-1, 1);
    return offset;
}
}  // namespace

GuidedSearch::GuidedSearch(Context &context, unsigned robot, std::uint64_t seed)
  : GuidedSearch(context, robot, seed, {INFINITY, T("W", 1.5)}, nullptr, 0)
{
}

GuidedSearch::GuidedSearch(Context &context, unsigned robot, std::uint64_t seed, Challenge challenge, TrackPtr prefix,
                           unsigned steps)
  : robot_(context.team[robot]), index_(robot), destination_(context.destination(robot)), field_(context.field(robot)),
    funnel_(context.funnel(robot)), challenge_(challenge), prefix_(std::move(prefix)), prefixSteps_(steps),
    random_(seed), tree_(context.team.member(robot)), embedding_(robot_, destination_), nearest_(embedding_.size()),
    point_(embedding_.size()), target_(robot_.start), velocity_(target_.size()), velocityWeights_(target_.size()),
    state_(newState(*robot_.si)), control_(newControl(*robot_.si)), charge_(context.memory)
{
    usualCost_ = usualCostOf(robot_, state_.get(), control_.get());
    challenge_.bound /= usualCost_;
}

Tracks GuidedSearch::run(Worker &worker, const Timeline &timeline, unsigned iterations)
{
    Extender &extender = worker.extender(index_);
    extender.dynamics().seedSampler(random_.next());
    Mover mover(worker, index_, timeline);
    horizon_ = timeline.horizon();
    if (labels_.empty())
        begin(mover);

    Tracks found;
    for (const unsigned last = iteration_ + iterations;
         found.empty() && iteration_ != last && !worker.context.shouldStop(); ++iteration_)
    {
        // Exploration starts once the field has had a fair chance, and its share grows.
        const double exploration = iteration_ < T("E0", 200) ? 0 : iteration_ < T("E1", 2000) ? 0.1 : T("ES", 0.3);
        std::optional<unsigned> node = detour_.edges > 0             ? tree_.size() - 1
                                       : random_.chance(exploration) ? std::nullopt
                                                                     : select();
        bool extended = false;
        if (node)
            extended = expand(*node, extender, mover);
        else if (challenge_.bound < INFINITY && open_.empty())
            break;
        else
        {
            const auto [near, aim] = aimAnywhere();
            detour_ = {1, random_.chance(T("XD", 0.3))};
            mover.setOut(tree_.state(near), tree_.time(near));
            extended = tree_.extend(*(node = near), extender, aim, mover, random_);
        }
        ++stall_;
        if (!extended)
        {
            detour_ = {};
            continue;
        }
        const unsigned child = add(*node, mover, true);
        if (detour_.edges > 0 && --detour_.edges == 0)
            detour_ = {detour_.dives && (!detour_.follows || labels_[child].toGo < labels_[*node].toGo) ? 1U : 0U,
                       detour_.dives, true};
        if (mover.motion().arrives)
            if (TrackPtr track = tree_.trackTo(child); track->cost() < challenge_.bound * usualCost_)
                found = {std::move(track)};
    }
    blockers_ = mover.blockers();
    return found;
}

void GuidedSearch::begin(Mover &mover)
{
    if (!destination_.positions.empty())
        chooseSpot(mover);
    label(0, 0, prefixSteps_ == 0);
    const unsigned width = robot_.controls->size(), longest = robot_.si->getMaxControlDuration();
    for (unsigned node = 0, first = 0; first < prefixSteps_; first = tree_.time(node))
    {
        unsigned last = first + 1;
        while (last < prefixSteps_ && last - first < longest &&
               std::equal(prefix_->control(first), prefix_->control(first) + width, prefix_->control(last)))
            ++last;
        mover.setOut(tree_.state(node), first, FOREVER, false);
        if (!mover.run(prefix_->control(first), last - first))
            break;
        mover.keep();
        node = add(node, mover, false);
    }
    if (prefixSteps_ > 0)
    {
        const double cost = labels_.back().cost;
        labels_.pop_back();
        label(root_ = tree_.size() - 1, cost, true);
    }
}

/// The goal's centre, unless that is blocked or others pass it later than they pass another part of the goal.
void GuidedSearch::chooseSpot(Mover &mover)
{
    constexpr unsigned TRIES = 24;
    const Point start = robot_.position(robot_.start.data());
    const auto soonest = static_cast<unsigned>(field_.stepsFrom(start));
    GoalField::Leg last = field_.legFrom(start);
    while (!last.isLast())
        last = field_.legAfter(last);
    const auto &positions = destination_.positions;
    spot_ = target_ = destination_.survey.targets[static_cast<std::size_t>(
        std::find(positions.begin(), positions.end(), last.end) - positions.begin())];
    spotFreeFrom_ = FOREVER;
    for (unsigned tries = 0; tries < TRIES && spotFreeFrom_ > soonest; ++tries)
    {
        if (const unsigned free = mover.isInGoal(target_.data()) ? mover.freeFrom(target_.data(), soonest) : FOREVER;
            free < spotFreeFrom_)
            std::tie(spotFreeFrom_, spot_) = std::tie(free, target_);
        destination_.draw(random_, target_.data());
    }
    if (spotFreeFrom_ == FOREVER || spotFreeFrom_ == soonest)
        spotFreeFrom_ = 0;
}

/// The best node follows the field. When it is best again that has failed, and what stopped it is mostly avoided some
/// edges earlier, so a detour sets out from an ancestor.
std::optional<unsigned> GuidedSearch::select()
{
    if (open_.empty())
        return std::nullopt;
    unsigned node = open_.top().second;
    open_.pop();
    const unsigned tries = labels_[node].tries++;
    const double patience = robot_.si->getMaxControlDuration();
    open_.emplace(labels_[node].priority +
                      static_cast<float>(patience * (T("PT", 0.15) * (tries + 1) * (1 + T("PQ", 0.1) * tries))),
                  node);
    unsigned edges = 1;
    const double back = T("BK", 1.5) + T("BS", 0.02) * stall_;
    for (; tries > 0 && node > root_ && random_.chance(back / (1 + back)); ++edges)
        node = tree_.parent(node);
    drawDetour(tries, edges, tree_.time(node));
    return node;
}

void GuidedSearch::drawDetour(unsigned tries, unsigned edges, unsigned time)
{
    const bool isChallenge = challenge_.bound < INFINITY;
    const double astray = tries == 0 ? (isChallenge ? T("AC", 0.1) * random_.uniform() : 0)
                                     : std::min(T("A0", 0.5) + T("A2", 0.3) * (tries - 1), T("A1", 2.0));
    detour_ = {edges > 1 && random_.chance(T("DL", 0.5)) ? random_.between(1, edges) : edges, stall_ > T("DV", 20),
               tries == 0, false, astray * randomOffset(random_, robot_.pose->position.size())};
    if (tries == 0)
        return;
    detour_.edges += random_.chance(T("DE", 0.5)) ? 1 : 0;
    detour_.halts = time < horizon_ && random_.chance(T("HP", 0.15));
    detour_.reach = random_.chance(T("SP", 0.5)) ? random_.uniform(T("SH", 0.3), 1) : 1;
    detour_.haste = random_.uniform(T("R1", 0), 1);
}

bool GuidedSearch::expand(unsigned node, Extender &extender, Mover &mover)
{
    const unsigned time = tree_.time(node), longest = robot_.si->getMaxControlDuration();
    mover.setOut(tree_.state(node), time);
    if (detour_.halts)
        return mover.halt(random_.between((longest + 3) / 4, longest));
    if (detour_.turn.isZero() && time < spotFreeFrom_ && time + stepsToGo(tree_.state(node)) < spotFreeFrom_ &&
        destination_.isNear(robot_.position(tree_.state(node))))
        return mover.halt(std::min(longest, spotFreeFrom_ - time));
    Aim aim = aimAhead(node);
    aim.attempts = static_cast<unsigned>(T("AT", 3));
    return tree_.extend(node, extender, aim, mover, random_);
}

std::pair<unsigned, Aim> GuidedSearch::aimAnywhere()
{
    for (; indexed_ < tree_.size(); ++indexed_)
    {
        embedding_.write(tree_.state(indexed_), point_.data());
        nearest_.add(point_.data());
    }
    const Aim aim = drawRrtTarget(robot_, destination_, random_.chance(0.1), random_, target_.data());
    embedding_.write(target_.data(), point_.data());
    return {nearest_.nearest(point_.data()), aim};
}

/// Walks along the field: to the next corner, and round it only as far as is in sight, so that not just a stop hits it.
GuidedSearch::Lookout GuidedSearch::lookAhead(const Point &from, double range)
{
    GoalField::Leg leg = field_.legFrom(from);
    const auto endOf = [this](const GoalField::Leg &next)
    { return next.isLast() ? robot_.position(spot_.data()) : next.end; };
    Lookout lookout{from, leg.isLast(), Point::Zero()};
    double left = std::clamp((endOf(leg) - from).norm(), T("L0", 0.7) * range, T("L1", 2) * range);
    for (bool isFirst = true;; isFirst = false, leg = field_.legAfter(leg))
    {
        const Point way = endOf(leg) - lookout.point;
        const double length = way.norm();
        lookout.heading = length > 0 ? Point(way / length) : lookout.heading;
        double walked = std::min(left, length);
        for (; !isFirst && walked > field_.spacing() * T("LS", 1) &&
               !field_.sees(from, lookout.point + walked * lookout.heading);
             left = 0)
            walked /= 2;
        lookout.point += walked * lookout.heading;
        if ((left -= length) < 0 || leg.isLast())
            return lookout;
    }
}

Aim GuidedSearch::aimAhead(unsigned node)
{
    const std::vector<unsigned> &axes = robot_.pose->position;
    const double longest = robot_.si->getMaxControlDuration(), stepSize = robot_.si->getPropagationStepSize();
    const double range = longest * robot_.stride;
    const Point from = robot_.position(tree_.state(node));

    if (const auto inFunnel = funnel_.find(tree_.state(node));
        inFunnel && (detour_.turn.isZero() || random_.chance(T("FP", 0.5))))
    {
        std::copy_n(funnel_.ahead(*inFunnel, T("FL", 0.7) * longest * detour_.reach), target_.size(), target_.begin());
        for (unsigned axis = 0; axis < axes.size(); ++axis)
            target_[axes[axis]] += T("FT", 0.3) * range * detour_.turn[axis];
        return {target_.data(), funnel_.weights().data()};
    }

    const auto [corner, isLast, onward] = lookAhead(from, range);
    const bool isClosing = isLast && (corner - from).norm() < T("CL", 1.99) * range;
    Point ahead = corner, heading = onward;

    target_ = spot_;
    Aim aim{target_.data(), destination_.positionWeights.data()};
    if (isClosing && !destination_.attitude.empty() && (detour_.turn.isZero() || random_.chance(T("GP", 0.5))))
    {
        aim.weights = destination_.goalWeights.data();
        ahead += T("GA", 0.3) * range * detour_.turn;
    }
    else
    {
        ahead = from + (ahead - from + std::max((ahead - from).norm(), 0.5 * range) * detour_.turn) * detour_.reach;
        heading = (heading + detour_.turn).normalized();
        const double stride = heading.isZero() ? robot_.stride : 1 / field_.stepsFor(heading),
                     speed = stride / stepSize;
        for (unsigned axis = 0; axis < axes.size(); ++axis)
        {
            velocity_[axes[axis]] = speed * heading[axis];
            velocityWeights_[axes[axis]] = std::sqrt(T("K", 0.25) * longest * stepSize / speed);
        }
        aim.velocity = velocity_.data();
        aim.velocityWeights = velocityWeights_.data();
        aim.stepCost = T("R", 0.8) * stride * detour_.haste;
    }
    for (unsigned axis = 0; axis < axes.size(); ++axis)
        target_[axes[axis]] = ahead[axis];
    return aim;
}

unsigned GuidedSearch::add(unsigned parent, const Mover &mover, bool open)
{
    const unsigned node = tree_.add(parent, mover.motion().control.data(), mover.motion().steps, mover.end());
    label(node, labels_[parent].cost + costOf(mover), open);
    charge_.set(bytes());
    return node;
}

void GuidedSearch::label(unsigned node, double cost, bool open)
{
    Label &label = labels_.emplace_back(Label{static_cast<float>(cost), 0, 0});
    if (!open || destination_.positions.empty())
    {
        detour_ = {};
        return;
    }
    const double longest = robot_.si->getMaxControlDuration();
    const double toGo = stepsToGo(tree_.state(node)),
                 wait = std::max(1.0 * spotFreeFrom_ - tree_.time(node) - toGo, 0.0);
    if (!robot_.runningCost && cost + T("BH", 0.98) * (field_.stepsFrom(robot_.position(tree_.state(node))) -
                                                       destination_.extent / robot_.stride) >
                                   challenge_.bound)
    {
        detour_ = {};
        return;
    }
    label.toGo = static_cast<float>(toGo + wait);
    if (label.toGo < leastToGo_ - T("SM", 0.5) * longest)
        std::tie(leastToGo_, stall_) = std::pair(label.toGo, 0);
    const std::uint64_t cell = cellOf(node);
    const unsigned here = visits_[cell]++,
                   now = tree_.time(node) < horizon_
                             ? visits_[mix(cell, tree_.time(node) / static_cast<unsigned>(longest))]++
                             : here;
    label.priority = static_cast<float>(cost + challenge_.greed * (toGo + wait) + (wait > 0 ? 0.1 * toGo : 0) +
                                        longest * (T("PC", 0.3) * now + (wait > 0 ? 0 : T("PS", 0.05) * here)));
    open_.emplace(label.priority, node);
}

double GuidedSearch::costOf(const Mover &mover)
{
    if (!robot_.runningCost)
        return mover.motion().steps;
    double sum = 0;
    robot_.controls->write(mover.motion().control.data(), control_.get());
    for (unsigned step = 0; step < mover.motion().steps; ++step)
    {
        robot_.states->write(mover.state(step), state_.get());
        sum += robot_.runningCost(state_.get(), control_.get());
    }
    return sum * robot_.si->getPropagationStepSize() / usualCost_;
}

/// Travel and the turn to the goal's attitude can partly happen at once.
double GuidedSearch::stepsToGo(const double *state)
{
    if (const auto inFunnel = funnel_.find(state))
        return funnel_.stepsVia(*inFunnel, state);
    const double travel = field_.stepsFrom(robot_.position(state));
    double turn = 0;
    for (const unsigned i : destination_.attitude)
        turn += std::pow(destination_.goalWeights[i] * difference((*robot_.states)[i], state[i], spot_[i]), 2);
    const double steps = std::sqrt(travel * travel + turn * std::pow(T("TW", 2) / robot_.stride, 2));
    return funnel_.empty() ? steps : std::max(steps, funnel_.stepsBeyond(robot_.position(state)));
}

std::uint64_t GuidedSearch::cellOf(unsigned node) const
{
    const double *state = tree_.state(node);
    const double side =
        std::min(T("CS", 0.5) * robot_.si->getMaxControlDuration() * robot_.stride, T("CF", 2) * field_.spacing());
    const auto bin = [](double value)
    { return static_cast<std::uint64_t>(static_cast<std::int64_t>(std::floor(value))); };
    std::uint64_t cell = 0;
    for (const unsigned axis : robot_.pose->position)
        cell = mix(cell, bin(state[axis] / side));
    return robot_.pose->heading ? mix(cell, bin(state[*robot_.pose->heading] / (2 * PI) * T("HB", 8))) : cell;
}

std::size_t GuidedSearch::bytes() const
{
    constexpr std::size_t PER_VISIT = 48;
    return tree_.bytes() + nearest_.bytes() + labels_.capacity() * (sizeof(Label) + 8) +
           visits_.bucket_count() * PER_VISIT;
}
}  // namespace kite
