#pragma once

/// @file
/// Robots that share a workspace.

#include <kite/team/Track.h>

#include <map>

namespace kite
{
/// When two bodies of a team, or a body and a moving obstacle, are in contact.
struct ContactRules
{
    /// Whether contact is tested at every instant, or only at whole steps.
    bool continuous = true;
    /// The least gap, in metres.
    double clearance = 0;
    /// How late any robot may run, in seconds. The clearance then holds whenever two robots' clocks differ by whole
    /// steps up to this time.
    double delay = 0;
};

/// Robots that share a workspace and a clock, and the moving obstacles that they know of.
class KITE_EXPORT Team
{
public:
    /// An empty team.
    explicit Team(ContactRules rules = {});

    /// Adds a robot, and sets up its space information, which must be complete. Throws Error if the robot lacks a part,
    /// or if its step size differs from the others'.
    void add(Robot robot);
    /// Adds a body that follows a timed path and then stays at its end. Add a robot first: that sets the step size.
    void addObstacle(const Shape &shape, const std::vector<Waypoint> &waypoints);

    /// The number of robots.
    unsigned size() const { return static_cast<unsigned>(members_.size()); }
    /// One of the robots.
    const Member &operator[](unsigned robot) const { return *members_[robot]; }
    /// One of the robots, as Track's constructor takes it.
    const MemberPtr &member(unsigned robot) const { return members_[robot]; }
    /// The moving obstacles.
    const std::vector<TrackPtr> &obstacles() const { return obstacles_; }
    /// When bodies are in contact.
    const ContactRules &rules() const { return rules_; }
    /// Whether any robot has a stop.
    bool hasStops() const;
    /// For a message: "robot tug_1", or "robot 3" if it has no name. Numbers after the robots' are moving obstacles.
    std::string label(unsigned robot) const;
    /// The robots' common step size, in seconds.
    double stepSize() const;
    /// The whole steps in the rules' delay.
    unsigned delaySteps() const;

    /// Gives one robot another start. Copies of the team are not changed.
    void setStart(unsigned robot, std::vector<double> start);
    /// Gives one robot another goal. Copies of the team are not changed.
    void setGoal(unsigned robot, ob::GoalPtr goal);
    /// A copy in which each robot is probed again if its bounds, step, propagator or control sampler have changed since
    /// `add`. Planners call it at each solve.
    Team refreshed() const;
    /// A team of one of its robots, with no moving obstacles.
    Team alone(unsigned robot) const;

private:
    ContactRules rules_;
    std::vector<MemberPtr> members_;
    std::vector<TrackPtr> obstacles_;
    std::vector<std::pair<Shape, std::vector<Waypoint>>> routes_;  ///< Of the obstacles, as they were given.
    std::map<const oc::SpaceInformation *, MemberPtr> kinds_;
};
}  // namespace kite
