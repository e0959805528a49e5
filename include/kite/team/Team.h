#pragma once

#include <kite/team/Track.h>

#include <map>

namespace kite
{
/// When two bodies of a team, or a body and a moving obstacle, are in contact.
struct ContactRules
{
    /// At every instant, or at whole steps only.
    bool continuous = true;
    /// The least gap, in metres.
    double clearance = 0;
    /// How late any robot may run, in seconds: the gap holds whenever clocks differ by whole steps up to this time.
    double delay = 0;
};

/// Robots that share a workspace and a clock, and the moving obstacles that they know of.
class KITE_EXPORT Team
{
public:
    explicit Team(ContactRules rules = {});

    /// Sets up the robot's space information, which must be complete by now. Throws Error for a robot that lacks a
    /// part, or whose step size differs from the others'.
    void add(Robot robot);
    /// Adds a body that follows a timed path and then stays at its end. Add a robot first: that sets the step size.
    void addObstacle(const Shape &shape, const std::vector<Waypoint> &waypoints);

    unsigned size() const { return static_cast<unsigned>(members_.size()); }
    const Member &operator[](unsigned robot) const { return *members_[robot]; }
    const MemberPtr &member(unsigned robot) const { return members_[robot]; }
    const std::vector<TrackPtr> &obstacles() const { return obstacles_; }
    const ContactRules &rules() const { return rules_; }
    /// Whether any robot has a stop.
    bool hasStops() const;
    /// For a message: "robot tug_1", or "robot 3" if it has no name. Numbers after the robots' are moving obstacles.
    std::string label(unsigned robot) const;
    /// In seconds.
    double stepSize() const;
    /// The whole steps in the rules' delay.
    unsigned delaySteps() const;

    /// Has one robot set out from elsewhere. Copies of the team are not changed.
    void setStart(unsigned robot, std::vector<double> start);
    /// Likewise gives one robot another goal.
    void setGoal(unsigned robot, ob::GoalPtr goal);
    /// The team with its robots' systems as they are now: one whose bounds, step, propagator or control sampler has
    /// changed since `add` is probed again. Planners call it at each solve.
    Team refreshed() const;
    /// One of its robots, with no obstacles.
    Team alone(unsigned robot) const;

private:
    ContactRules rules_;
    std::vector<MemberPtr> members_;
    std::vector<TrackPtr> obstacles_;
    std::vector<std::pair<Shape, std::vector<Waypoint>>> routes_;  ///< Of the obstacles, as they were given.
    std::map<const oc::SpaceInformation *, MemberPtr> kinds_;
};
}  // namespace kite
