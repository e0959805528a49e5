#include "planners/JointSearch.h"

#include <algorithm>

namespace kite
{
namespace
{
constexpr double BIAS_ONCE_ARRIVED = 0.7, PARKING_SHARE = 0.9;
constexpr unsigned MOST_REPAIRS = 15;

}  // namespace

/// The motions that the robots propose from one node.
struct JointSearch::Extension
{
    std::deque<Mover> movers;
    std::vector<Extender *> extenders;
    unsigned node = 0, steps = 0;
    /// The robots that have yet to be tested against the others.
    std::vector<char> isUntested;
    /// A ball around all that each robot sweeps.
    std::vector<Shape> ranges;
};

JointSearch::JointSearch(Context &context, const std::vector<unsigned> &robots, double goalBias, std::uint64_t seed)
  : rules_(context.team.rules()), goalBias_(goalBias), random_(seed), charge_(context.memory)
{
    for (const unsigned robot : robots)
        lanes_.push_back({robot, context.team[robot], Tree(context.team.member(robot))});
    for (const Lane &lane : lanes_)
        explorer_.addRobot(lane.member, context.destination(lane.robot), lane.tree);
}

Tracks JointSearch::run(Worker &worker, const Timeline &timeline, unsigned iterations)
{
    Extension extension;
    for (const Lane &lane : lanes_)
    {
        extension.movers.emplace_back(worker, lane.robot, timeline);
        extension.extenders.push_back(&worker.extender(lane.robot));
        extension.extenders.back()->dynamics().seedSampler(random_.next());
    }
    for (unsigned iteration = 0; iteration < iterations && !worker.context.shouldStop(); ++iteration)
    {
        extension.node = drawTargetsAndFindNearest(extension);
        if (!extend(extension))
        {
            explorer_.noteFailure();
            continue;
        }
        const unsigned node = add(extension);
        if (mostParked_ == lanes_.size())
            return tracksTo(node);
    }
    return {};
}

unsigned JointSearch::drawTargetsAndFindNearest(const Extension &extension)
{
    const bool allInGoal = random_.chance(goalBias_);
    unsigned takenUntil = 0;
    for (unsigned lane = 0; lane < lanes_.size(); ++lane)
    {
        explorer_.draw(lane, allInGoal || random_.chance(lanes_[lane].hasArrived ? BIAS_ONCE_ARRIVED : goalBias_),
                       random_);
        takenUntil = std::max(takenUntil, extension.movers[lane].goalTakenUntil());
    }
    return explorer_.nearest(takenUntil, random_);
}

bool JointSearch::extend(Extension &extension)
{
    const auto isIn = [&](unsigned lane, Phase phase) { return lanes_[lane].phases[extension.node] == phase; };
    extension.steps = FOREVER;
    extension.isUntested.assign(lanes_.size(), false);
    extension.ranges.clear();
    for (const Lane &lane : lanes_)
        extension.ranges.push_back(
            Shape::ball(lane.member.position(lane.tree.state(extension.node)), lane.member.body.reach));
    for (unsigned lane = 0; lane < lanes_.size(); ++lane)
        if (!isIn(lane, Phase::Parked) && !propose(extension, lane))
            return false;
    // On a contact, one of the two robots moves on to its next candidate.
    for (unsigned repairs = 0; const auto contact = findContact(extension); ++repairs)
    {
        auto [lane, other] = *contact;
        if (!isIn(lane, Phase::Moving) || (isIn(other, Phase::Moving) && random_.chance(0.5)))
            lane = other;
        if (repairs == MOST_REPAIRS || !isIn(lane, Phase::Moving))
            return false;
        // The next best edge to the same target is much like the last.
        if (repairs > 0)
            explorer_.draw(lane, false, random_);
        if (!propose(extension, lane))
            return false;
    }
    return true;
}

bool JointSearch::propose(Extension &extension, unsigned index)
{
    Lane &lane = lanes_[index];
    Mover &mover = extension.movers[index];
    const unsigned node = extension.node;
    const bool isBraking = lane.phases[node] == Phase::Braking;
    if (node != 0 || random_.chance(0.5) || !mover.stay())
    {
        // Some branches drive on through the goal, as a robot that parked there might shut another out.
        mover.setOut(lane.tree.state(node), lane.tree.time(node), extension.steps,
                     isBraking || random_.chance(PARKING_SHARE));
        if (isBraking ? !mover.halt(1)
                      : !lane.tree.extend(node, *extension.extenders[index], explorer_.aim(index), mover, random_))
            return false;
    }
    extension.steps = mover.motion().steps;
    extension.isUntested[index] = true;
    extension.ranges[index].radius = lane.member.body.reach + lane.member.sag + mover.travel();
    return true;
}

std::optional<std::pair<unsigned, unsigned>> JointSearch::findContact(Extension &extension) const
{
    for (unsigned a = 0; a < lanes_.size(); ++a)
    {
        for (unsigned b = 0; extension.isUntested[a] && b < lanes_.size(); ++b)
        {
            const Shape &x = extension.ranges[a], &y = extension.ranges[b];
            const double near = x.radius + y.radius + rules_.clearance;
            if (b == a || (x.centre - y.centre).squaredNorm() > near * near)
                continue;
            for (unsigned step = 1; step <= extension.steps; ++step)
                if (touchAt(extension, a, b, step))
                    return std::pair(a, b);
        }
        extension.isUntested[a] = false;
    }
    return std::nullopt;
}

bool JointSearch::touchAt(Extension &extension, unsigned a, unsigned b, unsigned step) const
{
    const auto withStepOf = [&](unsigned index, const auto &use)
    {
        const Lane &lane = lanes_[index];
        Mover &mover = extension.movers[index];
        const bool isParked = lane.phases[extension.node] == Phase::Parked;
        const double *from = isParked ? lane.tree.state(extension.node) : mover.state(step - 1),
                     *to = isParked ? from : mover.state(step);
        const auto at = [&](double fraction, unsigned part)
        { return mover.part(from, mover.motion().control.data(), to, isParked ? 0 : fraction, part); };
        const Member &robot = lane.member;
        return use(Step{step, robot.position(from), robot.position(to), robot.body.reach, isParked ? 0 : robot.sag,
                        static_cast<unsigned>(robot.body.parts.size()), at});
    };
    return withStepOf(a,
                      [&](const Step &x)
                      {
                          return withStepOf(b,
                                            [&](const Step &y) {
                                                return mayTouch(y.from - x.from, y.to - x.to, x.reach + y.reach,
                                                                x.sag + y.sag, rules_) &&
                                                       touch(x, y, rules_);
                                            });
                      });
}

unsigned JointSearch::add(const Extension &extension)
{
    unsigned node = 0, parked = 0;
    for (unsigned index = 0; index < lanes_.size(); ++index)
    {
        Lane &lane = lanes_[index];
        const Mover &mover = extension.movers[index];
        Phase phase = lane.phases[extension.node];
        if (phase == Phase::Parked)
            parked_.assign(lane.tree.state(extension.node), lane.tree.control(extension.node));
        node = lane.tree.add(extension.node, mover.motion().control.data(), extension.steps,
                             phase == Phase::Parked ? parked_.data() : mover.state(extension.steps));
        if (phase != Phase::Parked)
        {
            const bool arrives = mover.motion().arrives && mover.motion().steps == extension.steps;
            phase = !arrives ? Phase::Moving : mover.motion().brakes ? Phase::Braking : Phase::Parked;
        }
        lane.phases.push_back(phase);
        lane.hasArrived |= phase == Phase::Parked;
        parked += phase == Phase::Parked ? 1 : 0;
    }
    if (parked > mostParked_)
        std::tie(mostParked_, bestNode_) = std::tie(parked, node);
    charge_.set(bytes());
    return node;
}

Tracks JointSearch::tracksTo(unsigned node) const
{
    Tracks tracks;
    for (const Lane &lane : lanes_)
    {
        unsigned last = node;
        while (lane.phases[lane.tree.parent(last)] == Phase::Parked)
            last = lane.tree.parent(last);
        tracks.push_back(lane.tree.trackTo(last));
    }
    return tracks;
}

std::size_t JointSearch::bytes() const
{
    std::size_t sum = explorer_.bytes();
    for (const Lane &lane : lanes_)
        sum += lane.tree.bytes();
    return sum;
}

std::vector<unsigned> JointSearch::unparked() const
{
    std::vector<unsigned> robots;
    for (const Lane &lane : lanes_)
        if (lane.phases[bestNode_] != Phase::Parked)
            robots.push_back(lane.robot);
    return robots;
}
}  // namespace kite
