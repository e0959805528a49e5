#pragma once

#include <kite/extend/ExtendOptions.h>
#include <kite/team/Team.h>

namespace kite
{
struct FleetOptions
{
    /// The seconds that an answer takes to reach the robots. No call changes what they do before then.
    double latency = 0.5;
    /// The seconds for which a call may search. Keep it below the latency. With INFINITY, the same calls and seed
    /// always give the same answers.
    double timeLimit = 0.3;
    std::uint64_t seed = 1;
    /// For building roadmaps. Calls use one.
    unsigned threads = 1;
    ExtendOptions extend;
    /// What differs from the default here overrides each robot's own.
    BundleOptions bundle;
};

/// Keeps a team at work while its errands, its robots and its floor change. It always holds a plan in which each robot
/// comes to rest where it can stay for ever, and a call replans only the robots that it affects, from their moving
/// states. Robots queue near a goal that another has, and one that waits or is idle makes way. It is neither optimal
/// nor complete.
///
/// Every robot must be able to stand still. One thread may use it at a time. A bad argument throws Error.
class KITE_EXPORT Fleet
{
public:
    enum class Status
    {
        Waiting,  ///< For its goal or the way there to be free. Meanwhile it may drive to a place near that.
        Driving,  ///< Its plan ends in its goal.
        Staying,  ///< For the wait at its goal, or as reported.
        Idle      ///< It has no errand left.
    };
    struct Answer
    {
        /// Why the call failed, or who is in danger. Empty if all is well.
        std::string reason;
        /// Whether it was carried out. If not, the old plan is in force.
        bool isAccepted = true;
        /// The robots that need their new trajectories.
        std::vector<unsigned> changed;
        /// The robots that cannot keep the rules, and brake; or that could not have, if the call was refused.
        std::vector<unsigned> endangered;
        /// The number of the robot or the place that it added.
        unsigned number = 0;
        /// How many paths it searched for.
        unsigned searches = 0;

        explicit operator bool() const { return reason.empty(); }
    };
    /// What a robot does from the time `start`, which is not after now. It then stays at rest.
    struct Trajectory
    {
        double start;
        TrackPtr track;
    };

    /// Makes the bundles and roadmaps. The clock is at 0, and the robots have the team's numbers. From the first
    /// advanceTo on, each makes its stops and goes to its goal. Throws Error if a start is not valid.
    explicit Fleet(const Team &team, const FleetOptions &options = {});
    Fleet(Fleet &&) noexcept;
    Fleet &operator=(Fleet &&) noexcept;
    ~Fleet();

    /// Sets the clock, in seconds, and plans for the robots whose turn has come. Call it often.
    Answer advanceTo(double time);
    /// Replaces a robot's errands: once any stay is over, it goes to this goal and stays for `wait` seconds. It is
    /// refused if no way there is found even with no other robot or blocked place about.
    Answer setGoal(unsigned robot, const ob::GoalPtr &goal, double wait = 0);
    /// The robot stays for this many seconds from now: where it last stood within the team's delay, or else where
    /// braking takes it.
    Answer reportStay(unsigned robot, double seconds);
    /// The robot is in this state now. It is taken to go on with its controls until the answer reaches it.
    Answer reportState(unsigned robot, const std::vector<double> &state);
    /// The robot is at its start now. One of a new kind has all roadmaps built again, beyond the time limit.
    Answer add(const Robot &robot);
    /// Its number may be given out again.
    Answer remove(unsigned robot);
    /// Keeps all robots out of a shape, from now on. It is refused if one is in it, or cannot stop short of it.
    Answer block(const Shape &place);
    Answer unblock(unsigned place);

    double now() const;
    std::vector<unsigned> robots() const;
    Status status(unsigned robot) const;
    Trajectory trajectory(unsigned robot) const;
    /// By the plan, in the step that the clock is in: the state at its beginning, and the control during it.
    std::vector<double> state(unsigned robot) const;
    std::vector<double> control(unsigned robot) const;

private:
    struct Impl;
    std::unique_ptr<Impl> impl_;
};
}  // namespace kite
