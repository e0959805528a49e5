#include "fleet/Escape.h"

#include "team/WayOut.h"

namespace kite
{
namespace
{
/// How far a state may be from a valid one: in position, the clearance and this share of the robot's reach; in any
/// other coordinate, this share of its range.
constexpr double REACH_SHARE = 0.25, RANGE_SHARE = 0.05;
constexpr unsigned NEIGHBOURING_STATES = 500;
/// An escape is the best of this many random ones, each of up to this many motions.
constexpr unsigned ESCAPES = 1500, ESCAPE_MOTIONS = 3;
/// A motion lasts up to this many of the robot's longest edges.
constexpr double LONGEST_MOTION = 3;

double leewayOf(const Member &robot, double clearance)
{
    return clearance + REACH_SHARE * std::max(robot.body.reach, robot.stride);
}

/// Whether a gap never shrinks until it is wide enough, and then stays so.
template <class Gap>
bool widens(unsigned steps, double enough, const Gap &gapAt)
{
    double widest = -INFINITY;
    for (unsigned step = 0; step <= steps; ++step)
    {
        const double now = gapAt(step);
        if (now < std::min(widest, enough) - TOUCH)
            return false;
        widest = std::max(widest, now);
    }
    return widest >= enough;
}

double lengthOf(const Track &track, unsigned steps)
{
    double length = 0;
    for (unsigned step = 0; step < steps; ++step)
        length += (track.position(step + 1) - track.position(step)).norm();
    return length;
}
}  // namespace

bool isNearlyValid(const Member &robot, const State &state, double clearance)
{
    const std::vector<unsigned> &position = robot.pose->position;
    Probe probe(robot);
    Random random(1);
    State near = state;
    for (unsigned draw = 0; draw < NEIGHBOURING_STATES; ++draw)
    {
        if (probe.fits(near.data()))
            return true;
        for (unsigned i = 0; i < state.size(); ++i)
            if (const Coordinate &c = (*robot.states)[i]; std::count(position.begin(), position.end(), i) > 0)
                near[i] = state[i] + random.uniform(-1, 1) * leewayOf(robot, clearance);
            else if (c.isBounded() && (c.kind == Coordinate::Kind::Real || c.kind == Coordinate::Kind::Angle))
                near[i] = std::clamp(state[i] + random.uniform(-1, 1) * RANGE_SHARE * (c.high - c.low), c.low, c.high);
    }
    return false;
}

TrackPtr findEscape(const MemberPtr &robot, const State &start, const std::vector<TrackPtr> &neighbours,
                    const Timeline &others, double clearance, Random &random)
{
    const Track standing(robot, start, {});
    for (const TrackPtr &neighbour : neighbours)
        if (gapBetween(standing, 0, *neighbour, FOREVER) < clearance - leewayOf(*robot, clearance))
            return nullptr;
    FlatSystem system(*robot->si);
    system.seedSampler(random.next());
    const ob::StateValidityChecker &checker = *robot->si->getStateValidityChecker();
    const double leeway = leewayOf(*robot, clearance);
    const unsigned shortest = robot->si->getMinControlDuration();
    State control(robot->controls->size());
    TrackPtr best;
    double leastCost = INFINITY;
    for (unsigned escape = 0; escape < ESCAPES; ++escape)
    {
        TrackBuilder builder(robot, start);
        for (unsigned motions = random.between(1, ESCAPE_MOTIONS); motions > 0; --motions)
        {
            drawPlainControl(system, random, builder.last(), control);
            const double steps = std::pow(random.uniform(), 2) * LONGEST_MOTION * robot->si->getMaxControlDuration();
            builder.advance(control.data(),
                            robot->limitsDurations ? system.drawSteps(random) : shortest + static_cast<unsigned>(steps),
                            false);
        }
        builder.brake();
        const Course course = checkedCourse(builder.track(), 0);
        const Track &track = *course.track;
        const double cost = lengthOf(track, track.steps()) + robot->stride * track.steps() / 10;
        const auto leaves = [&](const TrackPtr &neighbour)
        {
            return widens(track.steps(), clearance + leeway / 10,
                          [&](unsigned step) { return gapBetween(track, step, *neighbour, FOREVER); });
        };
        const auto wallGapAt = [&](unsigned step) { return checker.clearance(system.asState(track.state(step))); };
        if (cost >= leastCost || course.validFrom == NEVER || !isAtRest(*robot, course.state(NEVER)))
            continue;
        const auto invalid = static_cast<unsigned>(course.validFrom);
        if ((invalid == 0 || (!isValidState(*robot, start) && lengthOf(track, invalid - 1) < 4 * leeway &&
                              widens(invalid, wallGapAt(invalid), wallGapAt))) &&
            std::all_of(neighbours.begin(), neighbours.end(), leaves) && others.conflicts(track, FOREVER).empty())
            std::tie(best, leastCost) = std::tie(course.track, cost);
    }
    return best;
}

TrackPtr findWayOut(const MemberPtr &robot, const State &start, const std::vector<TrackPtr> &neighbours,
                    const Timeline &others, const ContactRules &rules, unsigned effort, Random &random,
                    FunctionRef<bool()> mustStop)
{
    const auto standing = std::make_shared<Track>(robot, start, State());
    if (!isValidState(*robot, start) && !WallMargin(*standing).isInside())
        return nullptr;
    const auto firstMeeting = [&](const Track &track, unsigned from)
    {
        const std::vector<Conflict> conflicts = others.conflicts(track, FOREVER);
        unsigned first = conflicts.empty() ? FOREVER : conflicts[0].steps.first;
        for (const TrackPtr &neighbour : neighbours)
            first = std::min(first, firstBreach(track, *neighbour, rules, 0, 0, from));
        return first;
    };
    for (const TrackPtr &neighbour : neighbours)
        if (neighbour->steps() > 0 || !isInMargin(gapBetween(*standing, 0, *neighbour, 0), rules.clearance))
            return nullptr;
    const TrackPtr track =
        WayOutSearch(robot, standing, {firstMeeting, neighbours, rules.clearance}).run(effort, random, mustStop);
    return track && isAtRest(*robot, Course{track}.state(NEVER)) ? track : nullptr;
}
}  // namespace kite
