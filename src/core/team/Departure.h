#pragma once

#include <kite/support/Random.h>
#include <kite/team/Plan.h>
#include <ompl/base/PlannerTerminationCondition.h>

namespace kite
{
class Timeline;

/// The first steps of a team's plan, in which the robots that start inside a clearance drive clear and the others wait.
/// A planner goes on from there, and so needs to know nothing of the rule in Margin.h. For most teams it has no steps.
class KITE_EXPORT Departure
{
public:
    /// No robot may start in contact.
    Departure(Team team, std::uint64_t seed);

    /// Searches until it is found, or must stop. Another call goes on.
    bool find(const ob::PlannerTerminationCondition &ptc);
    bool isFound() const { return departed_.has_value(); }
    /// Until then: the robots that have no way yet, and why.
    std::vector<std::pair<unsigned, std::string>> unplaced() const;

    /// The team where these steps leave it.
    const Team &departed() const { return *departed_; }
    /// These steps, and then a plan for that team.
    Plan followedBy(const Plan &rest) const;

private:
    void begin();
    bool isClear(unsigned robot) const;
    unsigned length() const;
    bool search(unsigned robot, const std::vector<unsigned> &from, double room, std::optional<unsigned> length,
                Timeline &timeline, const ob::PlannerTerminationCondition &ptc);
    bool takeTurns(Timeline &timeline, const ob::PlannerTerminationCondition &ptc);
    void makeRoom(Timeline &timeline, const ob::PlannerTerminationCondition &ptc);

    Team team_;
    Random random_;
    std::optional<Team> departed_;
    std::vector<TrackPtr> tracks_;
    /// For each robot, those inside whose clearance it starts, and whether it is still inside that of an obstacle.
    std::vector<std::vector<unsigned>> neighbours_;
    std::vector<char> isAtWall_;
    /// One that could not pass the time until all were clear.
    std::optional<unsigned> restless_;
    unsigned effort_ = 1;
};
}  // namespace kite
