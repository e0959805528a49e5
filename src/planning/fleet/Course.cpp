#include "fleet/Course.h"

#include "team/Rest.h"

namespace kite
{
namespace
{
OwnedState stateOf(const Member &robot, const double *values)
{
    OwnedState state = newState(*robot.si);
    robot.states->write(values, state.get());
    return state;
}
}  // namespace

std::vector<double> Course::control(Time time) const
{
    if (time < end())
        return {track->control(stepAt(time)), track->control(stepAt(time) + 1)};
    const Member &robot = *track->robot();
    const OwnedControl control = newControl(*robot.si);
    robot.si->nullControl(control.get());
    if (robot.brake)
        robot.brake(stateOf(robot, track->state(track->steps())).get(), control.get());
    std::vector<double> values(robot.controls->size());
    robot.controls->read(control.get(), values.data());
    return values;
}

void Course::appendTo(TrackBuilder &builder, Time from, Time to) const
{
    builder.append(*track, stepAt(from), stepAt(to));
    const std::vector<double> holding = to > end() ? control(to) : std::vector<double>();
    for (Time time = std::max(from, end()); time < to; ++time)
        builder.append(holding.data(), track->state(track->steps()));
}

Time Course::leaves(const Point &place) const
{
    Time time = end();
    while (time > start && (position(time) - place).norm() > 2 * track->reach())
        --time;
    return time;
}

Course Course::followedBy(const MemberPtr &robot, Time since, const Course &next) const
{
    const Time first = std::clamp(since, start, next.start);
    TrackBuilder whole(robot, state(first));
    appendTo(whole, first, next.start);
    whole.append(*next.track, 0, next.track->steps());
    Course course{
        whole.track(), first, {}, {}, next.excused, std::max(std::min(validFrom, next.start), next.validFrom)};
    std::copy_if(visits.begin(), visits.end(), std::back_inserter(course.visits),
                 [&](const Visit &visit) { return visit.last >= first && visit.last < next.start; });
    course.visits.insert(course.visits.end(), next.visits.begin(), next.visits.end());
    if (next.footprint.empty())
        return course;

    const auto kept = static_cast<int>(next.start - first);
    course.footprint.reserve(footprint.size() + next.footprint.size());
    for (const Patch &patch : footprint)
    {
        // A patch that is cut short no longer has its pixels' times.
        const Time from = patch.first + start - first, to = patch.last == ALWAYS ? NEVER : patch.last + start - first;
        if (from < kept && to > 0 && to <= kept)
            course.footprint.push_back(
                {patch.tile, patch.mask, static_cast<int>(from), static_cast<int>(to), patch.times});
        else if (from < kept && to > 0 && kept > 0)
            course.footprint.push_back({patch.tile, patch.mask, static_cast<int>(std::max<Time>(from, 0)), kept});
    }
    for (const Patch &patch : next.footprint)
        course.footprint.push_back(
            {patch.tile, patch.mask, patch.first + kept, std::min(patch.last + kept, ALWAYS), patch.times});
    return course;
}

Course checkedCourse(const TrackPtr &track, Time start)
{
    const Member &robot = *track->robot();
    Course course{track, start};
    if (!isValidState(robot, course.state(course.end())))
        course.validFrom = NEVER;
    const OwnedControl control = newControl(*robot.si);
    for (unsigned step = track->steps(); step > 0 && course.validFrom == 0; --step)
    {
        robot.controls->write(track->control(step - 1), control.get());
        if (!robot.isStepValid(stateOf(robot, track->state(step - 1)).get(), control.get(),
                               stateOf(robot, track->state(step)).get()))
            course.validFrom = start + step;
    }
    return course;
}

Robot restingExactly(Robot robot)
{
    robot.atRest = [own = robot.atRest, braking = std::make_shared<Braking>(robot)](const ob::State *state)
    { return (!own || own(state)) && braking->holds(state); };
    if (!robot.stops.empty())
        robot.goal = robot.stops.front().goal;
    robot.stops.clear();
    return robot;
}

bool isAtRest(const Member &robot, const std::vector<double> &state)
{
    return robot.atRest(stateOf(robot, state.data()).get());
}

bool mayFinish(const Member &robot, const std::vector<double> &state)
{
    return robot.mayFinish(stateOf(robot, state.data()).get());
}

bool isValidState(const Member &robot, const std::vector<double> &state)
{
    const OwnedState at = stateOf(robot, state.data());
    return robot.si->satisfiesBounds(at.get()) && robot.si->isValid(at.get());
}
}  // namespace kite
