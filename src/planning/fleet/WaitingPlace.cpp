#include "fleet/WaitingPlace.h"

#include <kite/support/Angle.h>
#include <ompl/base/goals/GoalSampleableRegion.h>

namespace kite
{
namespace
{
/// The states whose positions are near that of one.
class Surroundings final : public ob::GoalSampleableRegion
{
public:
    Surroundings(MemberPtr robot, State centre, double radius)
      : GoalSampleableRegion(robot->si), robot_(std::move(robot)), centre_(std::move(centre)), values_(centre_)
    {
        threshold_ = radius;
    }

    double distanceGoal(const ob::State *state) const override
    {
        robot_->states->read(state, values_.data());
        return (robot_->position(values_.data()) - robot_->position(centre_.data())).norm();
    }
    void sampleGoal(ob::State *state) const override { robot_->states->write(centre_.data(), state); }
    unsigned maxSampleCount() const override { return 1; }

private:
    MemberPtr robot_;
    State centre_;
    mutable State values_;
};

/// Turns a state by eighths until the robot fits, if it does at all.
bool fitsSomehow(const Member &robot, Probe &probe, State &state)
{
    for (unsigned turns = robot.pose->heading ? 8 : 1; turns > 0; --turns)
    {
        if (probe.fits(state.data()))
            return true;
        for (unsigned i = 0; i < state.size() && robot.pose->heading; ++i)
            if ((*robot.states)[i].kind == Coordinate::Kind::Angle)
                state[i] = wrapAngle(state[i] + PI / 4);
    }
    return false;
}
}  // namespace

/// It floods the free positions, so that no wall lies between.
ob::GoalPtr findWaitingPlace(const MemberPtr &member, unsigned robot, const State &near, const Claim *claims,
                             const Timetable &timetable, double clearance, unsigned skipped)
{
    constexpr std::size_t MOST_CELLS = 20000;
    const std::vector<unsigned> &axes = member->pose->position;
    const double radius = std::max(member->body.reach / 2, 2 * member->stride), pitch = radius / 2;
    Probe probe(*member);
    std::vector<Cell> cells{Cell::Zero()};
    CellTable isKnown;
    isKnown[keyOf(cells[0])] = 1;
    for (std::size_t next = 0; next < std::min(cells.size(), MOST_CELLS); ++next)
    {
        const Cell cell = cells[next];
        State state = near;
        for (unsigned axis = 0; axis < axes.size(); ++axis)
            state[axes[axis]] += pitch * cell[axis];
        if (!fitsSomehow(*member, probe, state))
            continue;
        const Shape room = Shape::ball(member->position(state.data()), member->body.reach + radius + clearance);
        if (!(claims && claims->forbids(robot, room)) && !timetable.parkedAt(Track(member, state, {}), robot) &&
            skipped-- == 0)
            return std::make_shared<Surroundings>(member, std::move(state), radius);
        for (unsigned side = 0; side < 2 * axes.size(); ++side)
            if (const Cell beside = cell + (side % 2 == 0 ? 1 : -1) * Eigen::Vector3i::Unit(side / 2).array();
                std::exchange(isKnown[keyOf(beside)], 1) == 0)
                cells.push_back(beside);
    }
    return nullptr;
}
}  // namespace kite
