#pragma once

/// @file
/// Replanning for a team while its robots move.

#include <kite/extend/ExtendOptions.h>
#include <kite/team/Team.h>

namespace kite
{
/// The options of a Fleet.
struct FleetOptions
{
    /// The seconds that an answer takes to reach the robots. No call changes what they do before then.
    double latency = 0.5;
    /// The seconds for which a call may search. Keep it below the latency. With INFINITY, the same calls and seed
    /// always give the same answers.
    double timeLimit = 0.3;
    /// Seeds the searches.
    std::uint64_t seed = 1;
    /// Has no effect: a fleet plans on the thread that calls it.
    unsigned threads = 1;
    /// How a tree grows from a node.
    ExtendOptions extend;
    /// How bundles are made. A field that you change here overrides each robot's own, except `symmetry` and
    /// `feasible`, which only Robot::bundle sets.
    BundleOptions bundle;
};

/// Keeps a team at work while its errands, its robots and its floor change. It always holds a plan in which each robot
/// comes to rest where it can stay for ever. On a quiet floor that is the robot's goal; on a busy one, plans reach some
/// seconds ahead, and advanceTo extends them. Robots make way for each other, and one that is held up gets the right of
/// way.
///
/// Every robot must be able to stand still. One thread may use it at a time. A bad argument throws Error. A call that
/// throws, also from one of the user's functions, changes no trajectory.
class KITE_EXPORT Fleet
{
public:
    /// What a robot is doing.
    enum class Status
    {
        Waiting,  ///< For its goal or the way there to be free. Meanwhile it may drive to a place near that.
        Driving,  ///< Its plan ends in its goal or, on a busy floor, on the way there.
        Staying,  ///< For the wait at its goal, or as reported.
        Idle      ///< It has no errand left.
    };
    /// The result of a call.
    struct Answer
    {
        /// Why the call failed, who is in danger, or that time ran out. Empty if all is well.
        std::string reason;
        /// Whether it was carried out. If not, the old plan is in force.
        bool isAccepted = true;
        /// The robots that need their new trajectories.
        std::vector<unsigned> changed;
        /// The robots that cannot keep the rules, and so brake or drive clear. For a refused call, those that would
        /// have been in that danger.
        std::vector<unsigned> endangered;
        /// The number of the new robot or blocked place, after `add` or `block`.
        unsigned number = 0;
        /// How many paths it searched for.
        unsigned searches = 0;

        /// True if all is well.
        explicit operator bool() const { return reason.empty(); }
    };
    /// What a robot is to do. After the track's end it stays at rest.
    struct Trajectory
    {
        double start;    ///< The time of the track's first state, which is never in the future.
        TrackPtr track;  ///< Its states and controls.
    };

    /// Makes the bundles and the lattice. The clock is at 0, and the robots have the team's numbers. From the first
    /// advanceTo on, each makes its stops and goes to its goal. Throws Error if a start is not valid.
    explicit Fleet(const Team &team, const FleetOptions &options = {});
    /// @cond
    Fleet(Fleet &&) noexcept;
    Fleet &operator=(Fleet &&) noexcept;
    ~Fleet();
    /// @endcond

    /// Sets the clock, in seconds, and plans for the robots whose turn has come. Call it often.
    Answer advanceTo(double time);
    /// Replaces a robot's errands. Once any stay is over, it goes to this goal and stays for `wait` seconds. The call
    /// is refused if no way there is found even without the other robots and the blocked places.
    Answer setGoal(unsigned robot, const ob::GoalPtr &goal, double wait = 0);
    /// Reports that a robot is held up for this many seconds from now. If it stood still within the team's delay, it
    /// stays there. Otherwise it brakes. This replaces any earlier report of a stay.
    Answer reportStay(unsigned robot, double seconds);
    /// Reports a robot's true state, which may be slightly past a limit or inside the clearance. The robot is assumed
    /// to keep to its controls until the answer reaches it. A state well inside an obstacle is refused.
    Answer reportState(unsigned robot, const std::vector<double> &state);
    /// Adds a robot, which stands at its start now. For a new kind of robot the lattice is built again, which the time
    /// limit does not cover.
    Answer add(const Robot &robot);
    /// Takes a robot away. A later robot may get its number.
    Answer remove(unsigned robot);
    /// Keeps all robots out of a shape, from now on. One that is in it, or cannot stop short of it, leaves it.
    Answer block(const Shape &place);
    /// Opens a place again, by the number that `block` gave it.
    Answer unblock(unsigned place);

    /// The fleet's clock, in seconds.
    double now() const;
    /// The numbers of the robots that are present.
    std::vector<unsigned> robots() const;
    /// What a robot is doing now.
    Status status(unsigned robot) const;
    /// A robot's current trajectory.
    Trajectory trajectory(unsigned robot) const;
    /// A robot's planned state at the beginning of the current step.
    std::vector<double> state(unsigned robot) const;
    /// A robot's planned control during the current step.
    std::vector<double> control(unsigned robot) const;

private:
    struct Impl;
    std::unique_ptr<Impl> impl_;
};
}  // namespace kite
