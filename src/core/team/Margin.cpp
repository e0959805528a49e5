#include "team/Margin.h"

#include "team/SolidsChecker.h"

namespace kite
{
namespace
{
/// In place of an obstacle's number.
constexpr unsigned THE_MAP = FOREVER;

OwnedState stateAt(const Track &track, unsigned step)
{
    OwnedState state = newState(*track.robot()->si);
    track.robot()->states->write(track.state(step), state.get());
    return state;
}

/// For a part that is inside the clearance. Minus infinity if it is in contact.
double gapToMap(const OccupancyMap &map, const Shape &part, double clearance, double tolerance)
{
    double low = -tolerance, high = clearance;
    if (map.findContact(part, low))
        return -std::numeric_limits<double>::infinity();
    while (high - low > TOUCH / 100)
        (map.findContact(part, (low + high) / 2) ? high : low) = (low + high) / 2;
    return low - TOUCH;
}
}  // namespace

WallMargin::WallMargin(const Track &track)
  : checker_(dynamic_cast<const SolidsChecker *>(track.robot()->si->getStateValidityChecker().get()))
{
    const OwnedState start = stateAt(track, 0);
    if (!checker_ || track.robot()->si->isValid(start.get()) ||
        !checker_->describeOtherFault(nullptr, nullptr, start.get()).empty())
        return;
    const SolidsChecker::Solids solids = checker_->solids();
    const Gaps gaps = gapsAt(track, 0);
    const auto isNoContact = [&](const auto &each)
    { return isInMargin(each.second, solids.rules.clearance, solids.tolerance); };
    if (std::all_of(gaps.begin(), gaps.end(), isNoContact))
        began_ = gaps;
}

WallMargin::Gaps WallMargin::gapsAt(const Track &track, unsigned step) const
{
    const SolidsChecker::Solids solids = checker_->solids();
    const double clearance = solids.rules.clearance;
    Gaps gaps;
    const auto note = [&](unsigned number, double found)
    {
        if (found < clearance - TOUCH)
            gaps[number] = gaps.count(number) > 0 ? std::min(gaps[number], found) : found;
    };
    for (unsigned index = 0; index < track.parts(); ++index)
    {
        const Shape part = track.part(step, index);
        for (const std::uint32_t piece : solids.obstacles.near(track.position(step)))
            note(solids.obstacles.sourceOf(piece), gap(part, solids.obstacles[piece]));
        if (solids.map && solids.map->findContact(part, clearance))
            note(THE_MAP, gapToMap(*solids.map, part, clearance, solids.tolerance));
    }
    return gaps;
}

std::string WallMargin::describeApproach(const Track &track, unsigned step) const
{
    const SolidsChecker::Solids solids = checker_->solids();
    const auto least = [&](unsigned number)
    { return (began_.count(number) > 0 ? began_.at(number) : solids.rules.clearance) - solids.tolerance; };
    const auto nears = [&](unsigned number)
    {
        return began_.count(number) > 0 ? "comes nearer than it began to "
                                        : text("comes within ", solids.rules.clearance, " m of ");
    };
    const bool moves = solids.rules.continuous;
    const Point &end = track.position(step), chord = track.position(step - 1) - end;
    const unsigned lookUps = 1 + static_cast<unsigned>(moves ? chord.norm() / solids.stride : 0);
    for (unsigned part = 0; part < track.parts(); ++part)
    {
        const Shape from = track.part(moves ? step - 1 : step, part), to = track.part(step, part);
        const auto at = [&](double fraction) { return moves ? track.partAfter(step - 1, fraction, part) : to; };
        const Sweep sweep{from, to, moves ? track.sag(step - 1) : 0, at};
        for (unsigned lookUp = 0; lookUp < lookUps; ++lookUp)
            for (const std::uint32_t piece : solids.obstacles.near(end + chord * lookUp / lookUps))
                if (const unsigned number = solids.obstacles.sourceOf(piece);
                    !stayApart(sweep, {solids.obstacles[piece], solids.obstacles[piece]}, least(number)))
                    return text(nears(number), "obstacle ", number);
        if (const auto cell = solids.map ? solids.map->findContact(sweep, least(THE_MAP)) : std::nullopt)
            return nears(THE_MAP) + solids.map->describe(*cell);
    }
    return {};
}

std::string WallMargin::advance(const Track &track, unsigned step)
{
    const Member &robot = *track.robot();
    const OwnedState from = stateAt(track, step - 1), to = stateAt(track, step);
    const OwnedControl control = newControl(*robot.si);
    robot.controls->write(track.control(step - 1), control.get());
    if (!isInside())
        return robot.isStepValid(from.get(), control.get(), to.get()) ? "" : "is in a state that is not valid";

    std::string fault = checker_->describeOtherFault(from.get(), control.get(), to.get());
    if (!fault.empty() || !(fault = describeApproach(track, step)).empty())
        return fault;
    const Gaps gaps = gapsAt(track, step);
    for (auto each = began_.begin(); each != began_.end();)
        each = gaps.count(each->first) > 0 ? std::next(each) : began_.erase(each);
    return {};
}

bool mayStart(const MemberPtr &robot)
{
    const OwnedState start = newState(*robot->si);
    robot->states->write(robot->start.data(), start.get());
    return robot->si->satisfiesBounds(start.get()) &&
           (robot->si->isValid(start.get()) || WallMargin(*Track::standing(robot)).isInside());
}

double gapBetween(const Track &a, unsigned stepOfA, const Track &b, unsigned stepOfB)
{
    double least = INFINITY;
    for (unsigned part = 0; part < a.parts(); ++part)
        for (unsigned theirs = 0; theirs < b.parts(); ++theirs)
            least = std::min(least, gap(a.part(stepOfA, part), b.part(stepOfB, theirs)));
    return least;
}

unsigned firstBreach(const Track &a, const Track &b, const ContactRules &rules, unsigned delay, double tolerance,
                     unsigned from)
{
    const unsigned end = std::max(a.steps(), b.steps()) + delay + 1;
    unsigned clearFrom = 0;
    while (clearFrom < end && gapBetween(a, clearFrom, b, clearFrom) < rules.clearance - TOUCH)
        ++clearFrom;
    const ContactRules before{rules.continuous, gapBetween(a, 0, b, 0) - tolerance},
        after{rules.continuous, rules.clearance - tolerance};
    const auto meet = [&](const Step &x, const Step &y)
    {
        const ContactRules &held = std::min(x.index, y.index) > clearFrom ? after : before;
        return mayTouch(y.from - x.from, y.to - x.to, x.reach + y.reach, x.sag + y.sag, held) && touch(x, y, held);
    };
    for (unsigned step = from; step <= end; ++step)
        for (unsigned other = step - std::min(step, delay); other <= step + delay; ++other)
            if (withStep(a, step,
                         [&](const Step &x) { return withStep(b, other, [&](const Step &y) { return meet(x, y); }); }))
                return step;
    return FOREVER;
}

std::optional<Conflict> firstConflict(const Timeline &timeline, const std::vector<TrackPtr> &tracks, const Track &track,
                                      unsigned self, const ContactRules &rules, double tolerance, unsigned from)
{
    std::optional<Conflict> first;
    for (Conflict conflict : timeline.conflicts(track, self))
    {
        if (conflict.steps.first == 0 && conflict.other < tracks.size() &&
            isInMargin(gapBetween(track, 0, *tracks[conflict.other], 0), rules.clearance, tolerance))
            conflict.steps = {firstBreach(track, *tracks[conflict.other], rules, timeline.delay(), tolerance, from)};
        if (conflict.steps.first < (first ? first->steps.first : FOREVER))
            first = conflict;
    }
    return first;
}
}  // namespace kite
