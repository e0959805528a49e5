#include "team/WayOut.h"

#include "team/Rest.h"
#include "team/TrackBuilder.h"

namespace kite
{
namespace
{
/// The motions that it tries, and as many more for every so many units of effort; and those after its first result.
constexpr unsigned WAY_OUT_MOTIONS = 400, EFFORT_PER_BATCH = 4, MOTIONS_TO_SHORTEN = 150;
/// For each unit of effort, a motion may last this many of the robot's longest edges.
constexpr unsigned WAY_OUT_EDGES = 3;
/// Braking may take as long as the way so far, and this many of the longest edges.
constexpr unsigned BRAKING_EDGES = 10;

TrackBuilder builderOf(const MemberPtr &robot, const Track &track, unsigned steps)
{
    TrackBuilder builder(robot, {track.state(0), track.state(1)});
    builder.append(track, 0, steps);
    return builder;
}

/// Each control at the same share of its range, which lifts a rotor without turning it.
void drawEvenControl(const ControlLayout &layout, Random &random, std::vector<double> &control)
{
    const double share = random.uniform();
    for (unsigned i = 0; i < control.size(); ++i)
        if (layout[i].kind == Coordinate::Kind::Real)
            control[i] = layout[i].low + share * (layout[i].high - layout[i].low);
}
}  // namespace

void drawPlainControl(FlatSystem &system, Random &random, const double *state, std::vector<double> &control,
                      const double *previous)
{
    system.drawControl(random, state, control.data(), previous);
    for (unsigned i = 0; i < control.size() && !system.hasOwnSampler(); ++i)
        if (const Coordinate &c = system.controls()[i]; random.chance(0.4))
            control[i] = std::clamp(0.0, c.low, c.high);
}

WayOutSearch::WayOutSearch(const MemberPtr &robot, const TrackPtr &start, Others others, std::optional<unsigned> length)
  : robot_(robot), others_(std::move(others)), length_(length)
{
    const TrackPtr standing = builderOf(robot, *start, 0).track();
    nodes_.push_back(keptPart({standing, WallMargin(*standing)}, start, start->steps()));
}

void WayOutSearch::allowWait(unsigned until)
{
    bool isAtRest = false;
    const TrackPtr waiting = braked(*nodes_[0].track, until, until, isAtRest);
    if (isAtRest)
        nodes_.push_back(keptPart(nodes_[0], waiting, waiting->steps()));
}

/// A node taken along a track that goes on from it, for as long as that keeps the rules, and at most to a step.
WayOutSearch::Node WayOutSearch::keptPart(const Node &node, const TrackPtr &longer, unsigned last) const
{
    WallMargin margin = node.margin;
    unsigned steps = node.track->steps();
    while (steps < last && margin.advance(*longer, steps + 1).empty())
        ++steps;
    if (steps == node.track->steps())
        return node;
    const TrackPtr track = steps == longer->steps() ? longer : builderOf(robot_, *longer, steps).track();
    const unsigned meeting = others_.firstMeeting(*track, node.track->steps() + 1);
    return meeting > steps ? Node{track, margin} : keptPart(node, track, std::max(meeting, 1U) - 1);
}

/// The track and then its brake, until it is at rest and has the least steps, or has the most.
TrackPtr WayOutSearch::braked(const Track &track, unsigned least, unsigned most, bool &isAtRest) const
{
    TrackBuilder builder = builderOf(robot_, track, track.steps());
    Braking braking(*robot_);
    const OwnedState state = newState(*robot_->si);
    std::vector<double> control(robot_->controls->size());
    for (;;)
    {
        robot_->states->write(builder.last(), state.get());
        isAtRest = braking.holds(state.get());
        if (builder.steps() >= (isAtRest ? least : most))
            return builder.track();
        robot_->controls->read(braking.control(), control.data());
        builder.append(control.data(), robot_->states->values(braking.end()).data());
    }
}

bool WayOutSearch::isClear(const Node &node) const
{
    const auto isNear = [&](const TrackPtr &other)
    { return gapBetween(*node.track, FOREVER, *other, FOREVER) < others_.clearance - TOUCH; };
    return !node.margin.isInside() && std::none_of(others_.neighbours.begin(), others_.neighbours.end(), isNear);
}

/// Keeps what braking makes of a node, if that is the best result so far.
void WayOutSearch::offer(const Node &node)
{
    const unsigned steps = length_.value_or(node.track->steps()), edge = robot_->si->getMaxControlDuration();
    if (Rank(false, 0, steps) >= bestRank_ || !isClear(node))
        return;
    bool isAtRest = false;
    const TrackPtr whole = braked(*node.track, steps, 2 * steps + BRAKING_EDGES * edge, isAtRest);
    const Node kept = keptPart(node, whole, whole->steps());
    if (isAtRest ? kept.track->steps() < whole->steps() || !isClear(kept) ||
                       others_.firstMeeting(*whole, whole->steps() + 1) != FOREVER
                 : kept.track->steps() < steps + edge)
        return;
    const unsigned end = isAtRest && !length_ ? whole->steps() : steps;
    if (const Rank rank(!isAtRest,
                        isAtRest ? 0 : 1.0 * (whole->steps() - kept.track->steps()) / (whole->steps() - steps), end);
        rank < bestRank_)
    {
        bestRank_ = rank;
        best_ = builderOf(robot_, *whole, end).track();
    }
}

TrackPtr WayOutSearch::run(unsigned effort, Random &random, FunctionRef<bool()> mustStop)
{
    offer(nodes_[0]);
    if (best_)
        return best_;
    FlatSystem system(*robot_->si);
    system.seedSampler(random.next());
    std::vector<double> control(robot_->controls->size());
    const double longest = 1.0 * WAY_OUT_EDGES * effort * robot_->si->getMaxControlDuration();
    const std::size_t roots = nodes_.size();
    for (unsigned left = WAY_OUT_MOTIONS * (1 + effort / EFFORT_PER_BATCH); left > 0; --left)
    {
        if (best_)
            left = std::min(left, MOTIONS_TO_SHORTEN);
        if (mustStop())
            return nullptr;
        const Node &parent = nodes_[random.below(random.chance(0.25) ? roots : nodes_.size())];
        const unsigned before = parent.track->steps();
        TrackBuilder builder = builderOf(robot_, *parent.track, before);
        drawPlainControl(system, random, builder.last(), control,
                         before > 0 ? parent.track->control(before - 1) : nullptr);
        if (!system.hasOwnSampler() && random.chance(0.15))
            drawEvenControl(system.controls(), random, control);
        const unsigned steps =
            robot_->limitsDurations
                ? system.drawSteps(random)
                : robot_->si->getMinControlDuration() + static_cast<unsigned>(std::pow(random.uniform(), 3) * longest);
        builder.advance(control.data(), steps, false);
        Node node = keptPart(parent, builder.track(), std::min(builder.steps(), length_.value_or(FOREVER)));
        if (node.track->steps() < before + (robot_->keepsDurations() ? steps : 1))
            continue;
        offer(node);
        nodes_.push_back(std::move(node));
    }
    return best_;
}
}  // namespace kite
