#include "lattice/Drive.h"

#include "team/TrackBuilder.h"

namespace kite
{
DrivenRoute drive(const MemberPtr &robot, const State &start, const Route &route, int departure, LatticeGraph &graph,
                  bool finishes)
{
    // In lanes. An error of place stays as it is, but one of speed could break a limit.
    constexpr double PLACE_ERROR = 0.02, ATTITUDE_ERROR = 1e-8;
    const Vehicle &vehicle = graph.bundle.vehicle;
    const Grid &grid = graph.bundle.grid;
    const double lane = grid.lane();
    TrackBuilder track(robot, start);
    Steering::Problem problem;
    Schedule corrected(*robot);
    for (const Move &move : route)
    {
        const Manoeuvre &manoeuvre = *move.manoeuvre;
        bool isValid =
            track.advance(vehicle.hold.data(), static_cast<unsigned>(move.departure - departure) - track.steps());
        const double off =
            (robot->position(track.last()) - robot->position(manoeuvre.start.data()) - grid.way(move.cell)).norm();
        const bool isOff = off > (finishes && &move == &route.back() ? TOUCH : PLACE_ERROR * lane) ||
                           vehicle.attitudeError(track.last(), manoeuvre.start.data()) > ATTITUDE_ERROR * lane;
        if (isOff)
        {
            problem.from.assign(track.last(), track.last() + robot->start.size());
            vehicle.move((problem.to = manoeuvre.target).data(), grid.way(move.cell));
            graph.steering.correct(problem, corrected = manoeuvre.schedule);
        }
        const Schedule &schedule = isOff ? corrected : manoeuvre.schedule;
        for (std::size_t motion = 0; motion < schedule.size() && isValid; ++motion)
            isValid = track.advance(schedule.control(motion), static_cast<unsigned>(schedule.steps(motion)));
        if (!isValid)
            return {track.track(), &move, false};
    }
    if (route.empty() && finishes)
        track.advance(vehicle.hold.data(), 1);
    const OwnedState end = newState(*robot->si);
    robot->states->write(track.last(), end.get());
    return {track.track(), nullptr, robot->mayFinish(end.get())};
}
}  // namespace kite
