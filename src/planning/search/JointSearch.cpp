#include "search/JointSearch.h"

#include "search/RecentSteps.h"
#include "search/Tuning.h"

#include <algorithm>

namespace kite
{
namespace
{
bool areApart(const Team &team, const Tracks &tracks)
{
    Timeline timeline(team);
    for (unsigned index = 0; index < tracks.size(); timeline.add(index, tracks[index]), ++index)
        if (!timeline.conflicts(*tracks[index], index).empty())
            return false;
    return true;
}
}  // namespace

/// The motions that the robots propose from one node.
struct JointSearch::Extension
{
    std::deque<TimedRollout> rollouts;
    std::vector<Extender *> extenders;
    unsigned node = 0, steps = 0;
    /// The robots that have yet to be tested against the others.
    std::vector<char> isUntested;
    /// A ball around all that each robot sweeps.
    std::vector<Shape> ranges;
    /// Under a delay: each robot's way to the node, and how far from there that has been.
    std::vector<RecentSteps> recent;
    std::vector<double> recentTravel;
};

JointSearch::JointSearch(SearchContext &context, const std::vector<unsigned> &robots, double goalBias,
                         std::uint64_t seed)
  : rules_(context.team.rules()), delay_(static_cast<int>(context.team.delaySteps())), goalBias_(goalBias),
    random_(seed), lease_(context.memory)
{
    for (const unsigned robot : robots)
        components_.push_back(
            {robot, context.team[robot], Tree(context.team.member(robot)), Lander(context, robot, mix(seed, robot))});
    for (const Component &component : components_)
        sampler_.addRobot(component.member, context.guidance.goal(component.robot), component.tree);
}

Tracks JointSearch::run(Worker &worker, const Timeline &timeline, unsigned iterations)
{
    Extension extension;
    extension.recent.resize(components_.size());
    extension.recentTravel.resize(components_.size());
    for (const Component &component : components_)
    {
        extension.rollouts.emplace_back(worker, component.robot, timeline);
        extension.rollouts.back().setGoalTakenUntil(component.goalTakenUntil);
        extension.extenders.push_back(&worker.extender(component.robot));
        if (FlatSystem &dynamics = extension.extenders.back()->dynamics(); dynamics.hasOwnSampler())
            dynamics.seedSampler(random_.next());
    }
    for (unsigned iteration = 0; iteration < iterations && !worker.context.stop(); ++iteration)
    {
        ++iterations_;
        extension.node = drawTargetsAndFindNearest(extension);
        if (!extend(extension))
        {
            sampler_.noteFailure();
            continue;
        }
        const unsigned node = add(extension);
        if (mostParked_ < components_.size())
            continue;
        // The last to park have yet to stand through the delay.
        if (Tracks tracks = tracksTo(node); delay_ == 0 || areApart(worker.context.team, tracks))
            return tracks;
        std::tie(mostParked_, bestNode_) = std::pair(0, 0);
    }
    for (std::size_t index = 0; index < components_.size(); ++index)
        components_[index].goalTakenUntil = extension.rollouts[index].goalTakenUntil();
    return {};
}

unsigned JointSearch::drawTargetsAndFindNearest(const Extension &extension)
{
    const bool allInGoal = random_.chance(goalBias_);
    unsigned takenUntil = 0;
    for (unsigned component = 0; component < components_.size(); ++component)
    {
        sampler_.draw(component,
                      allInGoal || random_.chance(components_[component].hasArrived ? tuning::joint::BIAS_ONCE_ARRIVED
                                                                                    : goalBias_),
                      random_);
        takenUntil = std::max(takenUntil, extension.rollouts[component].goalTakenUntil());
    }
    return sampler_.nearest(takenUntil, random_);
}

bool JointSearch::extend(Extension &extension)
{
    const auto isIn = [&](unsigned component, Phase phase)
    { return components_[component].phases[extension.node] == phase; };
    extension.steps = FOREVER;
    extension.isUntested.assign(components_.size(), false);
    extension.ranges.clear();
    for (unsigned component = 0; delay_ > 0 && component < components_.size(); ++component)
        traceRecentSteps(extension, component);
    for (const Component &component : components_)
        extension.ranges.push_back(
            Shape::ball(component.member.position(component.tree.state(extension.node)), component.member.body.reach));
    for (unsigned component = 0; component < components_.size(); ++component)
        if (!isIn(component, Phase::Parked) && !propose(extension, component))
            return false;
    // On a contact, one of the two robots moves on to its next candidate.
    for (unsigned repairs = 0; const auto contact = findContact(extension); ++repairs)
    {
        auto [component, other] = *contact;
        if (!isIn(component, Phase::Moving) || (isIn(other, Phase::Moving) && random_.chance(0.5)))
            component = other;
        if (repairs == tuning::joint::MOST_REPAIRS || !isIn(component, Phase::Moving))
            return false;
        // The next best edge to the same target is much like the last.
        if (repairs > 0)
            sampler_.draw(component, false, random_);
        if (!propose(extension, component))
            return false;
    }
    return extension.steps != FOREVER;
}

bool JointSearch::propose(Extension &extension, unsigned index)
{
    Component &component = components_[index];
    TimedRollout &rollout = extension.rollouts[index];
    const unsigned node = extension.node;
    const Phase phase = component.phases[node];
    if (node != 0 || random_.chance(0.5) || !rollout.stay())
    {
        rollout.startAt(component.tree, node, component.member.keepsDurations() ? FOREVER : extension.steps,
                        phase == Phase::Braking || phase == Phase::Landing ||
                            random_.chance(tuning::joint::PARKING_SHARE));
        if (phase == Phase::Holding || phase == Phase::Landing)
        {
            const Track *landing = component.landings[node].get();
            const unsigned time = component.tree.time(node);
            if (!(landing ? rollout.run(landing->control(time), landing->stepsHeld(time))
                          : rollout.run(component.tree.control(node), component.stepsLeft[node])))
                return false;
            rollout.keep();
        }
        else if (phase == Phase::Braking
                     ? !rollout.halt(1)
                     : !component.tree.extend(node, *extension.extenders[index], sampler_.aim(index), rollout, random_))
            return false;
    }
    extension.steps = std::min(extension.steps, rollout.motion().steps);
    extension.isUntested[index] = true;
    extension.ranges[index].radius = component.member.body.reach + component.member.sag + rollout.travel();
    return true;
}

std::optional<std::pair<unsigned, unsigned>> JointSearch::findContact(Extension &extension) const
{
    for (unsigned a = 0; a < components_.size(); ++a)
    {
        for (unsigned b = 0; extension.isUntested[a] && b < components_.size(); ++b)
        {
            const Shape &x = extension.ranges[a], &y = extension.ranges[b];
            const double near =
                x.radius + y.radius + rules_.clearance + extension.recentTravel[a] + extension.recentTravel[b];
            if (b == a || (x.centre - y.centre).squaredNorm() > near * near)
                continue;
            for (int step = 1; step <= static_cast<int>(extension.steps); ++step)
                for (int earlier = step; earlier >= step - delay_; --earlier)
                    if (touchAt(extension, a, b, step, earlier) ||
                        (earlier < step && touchAt(extension, a, b, earlier, step)))
                        return std::pair(a, b);
        }
        extension.isUntested[a] = false;
    }
    return std::nullopt;
}

void JointSearch::traceRecentSteps(Extension &extension, unsigned index) const
{
    const Component &component = components_[index];
    const Tree &tree = component.tree;
    const auto delay = static_cast<unsigned>(delay_);
    unsigned node = extension.node;
    while (node != 0 && component.phases[tree.parent(node)] == Phase::Parked)
        node = tree.parent(node);
    RecentSteps &recent = extension.recent[index];
    recent.trace(tree, node, tree.time(extension.node) - tree.time(node), delay,
                 extension.extenders[index]->dynamics());
    const Member &robot = component.member;
    double &travel = extension.recentTravel[index] = 0;
    for (unsigned back = 1; back <= delay; ++back)
        travel =
            std::max(travel, robot.sag + (robot.position(recent.state(back)) - robot.position(recent.state(0))).norm());
}

bool JointSearch::touchAt(Extension &extension, unsigned a, unsigned b, int stepOfA, int stepOfB) const
{
    const auto withStepOf = [&](unsigned index, int step, const auto &use)
    {
        const Component &component = components_[index];
        TimedRollout &rollout = extension.rollouts[index];
        bool stands = component.phases[extension.node] == Phase::Parked;
        const double *from = component.tree.state(extension.node), *to = from,
                     *control = rollout.motion().control.data();
        if (const RecentSteps &recent = extension.recent[index]; step <= 0)
            std::tie(from, to, control, stands) = std::tuple(recent.state(1 - step), recent.state(-step),
                                                             recent.control(-step), recent.wasStanding(-step));
        else if (!stands)
            std::tie(from, to) = std::pair(rollout.state(step - 1), rollout.state(step));
        const auto at = [&](double fraction, unsigned part)
        { return rollout.part(from, control, to, stands ? 0 : fraction, part); };
        const Member &robot = component.member;
        return use(Step{1, robot.position(from), robot.position(to), robot.body.reach, stands ? 0 : robot.sag,
                        static_cast<unsigned>(robot.body.parts.size()), at});
    };
    return withStepOf(a, stepOfA,
                      [&](const Step &x)
                      {
                          return withStepOf(b, stepOfB,
                                            [&](const Step &y) {
                                                return mayTouch(y.from - x.from, y.to - x.to, x.reach + y.reach,
                                                                x.sag + y.sag, rules_) &&
                                                       touch(x, y, rules_);
                                            });
                      });
}

unsigned JointSearch::add(Extension &extension)
{
    unsigned node = 0, parked = 0;
    for (unsigned index = 0; index < components_.size(); ++index)
    {
        Component &component = components_[index];
        TimedRollout &rollout = extension.rollouts[index];
        Phase phase = component.phases[extension.node];
        if (phase == Phase::Parked)
            parked_.assign(component.tree.state(extension.node), component.tree.control(extension.node));
        node = component.tree.add(extension.node, rollout.motion().control.data(), extension.steps,
                                  phase == Phase::Parked ? parked_.data() : rollout.state(extension.steps),
                                  phase == Phase::Holding);
        const unsigned left = phase == Phase::Parked ? 0 : rollout.motion().steps - extension.steps;
        if (left > 0)
            phase = component.member.keepsDurations() ? Phase::Holding : Phase::Moving;
        else if (phase != Phase::Parked)
            phase = !rollout.motion().arrives ? Phase::Moving
                    : rollout.motion().brakes ? Phase::Braking
                                              : Phase::Parked;
        TrackPtr landing = component.landings[extension.node];
        if (phase != Phase::Moving || (landing && component.tree.time(node) >= landing->steps()))
            landing = nullptr;
        // A landing cannot be cut short, as the others' motions would have it, where durations have limits.
        else if (!landing && !component.member.keepsDurations())
            landing = component.lander.land(component.tree, node, rollout, false);
        phase = landing ? Phase::Landing : phase;
        component.landings.push_back(std::move(landing));
        component.stepsLeft.push_back(left);
        component.phases.push_back(phase);
        component.hasArrived |= phase == Phase::Parked || phase == Phase::Landing;
        parked += phase == Phase::Parked ? 1 : 0;
    }
    if (parked > mostParked_)
        std::tie(mostParked_, bestNode_) = std::tie(parked, node);
    lease_.set(bytes());
    return node;
}

Tracks JointSearch::tracksTo(unsigned node) const
{
    Tracks tracks;
    for (const Component &component : components_)
    {
        unsigned last = node;
        while (component.phases[component.tree.parent(last)] == Phase::Parked)
            last = component.tree.parent(last);
        tracks.push_back(component.tree.trackTo(last));
    }
    return tracks;
}

std::size_t JointSearch::bytes() const
{
    std::size_t sum = sampler_.bytes();
    for (const Component &component : components_)
        sum += component.tree.bytes();
    return sum;
}

std::vector<unsigned> JointSearch::unparked() const
{
    std::vector<unsigned> robots;
    for (const Component &component : components_)
        if (component.phases[bestNode_] != Phase::Parked)
            robots.push_back(component.robot);
    return robots;
}
}  // namespace kite
