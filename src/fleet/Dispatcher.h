#pragma once

#include "fleet/WaitingPlaces.h"

#include <set>

namespace kite
{
/// Sends robots on their errands, one leg at a time, under a clock. Each course ends where its robot can stay for ever,
/// as in token passing (Ma et al. 2017). So a goal belongs to the one robot whose course ends there, and others wait
/// near it; one that waits or is idle is sent aside when it is in the way.
///
/// The clock and the errands are in Dispatcher.cpp, who goes and who makes way in RightOfWay.cpp, and what disturbs the
/// courses in force in Emergencies.cpp.
class Dispatcher
{
public:
    struct Options
    {
        LegOptions legs;
        std::uint64_t seed = 1;
        /// Whether a robot that has made way at its last goal goes back there.
        bool returnsToGoal = false;
        /// A robot's searches get more iterations with each failure, up to this many failures.
        unsigned mostEffort = 10000;
        std::function<std::vector<EdgeBundlePtr>(const Team &)> bundlesFor;
    };
    enum class Phase
    {
        Waiting,  ///< It has an errand, but its course does not end there.
        Driving,
        Arrived
    };
    struct Agent
    {
        /// The robot alone, as restingExactly gives it, and one of its kind in the planner's team.
        std::shared_ptr<const Team> team;
        unsigned kind = 0;
        /// Its stops and then its goal, and the index of the present one.
        std::shared_ptr<const std::vector<Stop>> errands;
        std::size_t errand = 0;
        /// The robot standing at some places in the present errand's goal.
        std::vector<TrackPtr> places;
        Phase phase = Phase::Waiting;
        /// It is not moved before this.
        Time stayUntil = 0;

        /// Since when it waits or drives, and when one that waits tries again.
        Time since = 0, retryAt = 0;
        /// Whether it waits, and its course ends near its goal.
        bool isQueued = false;
        unsigned failures = 0;
        /// Whether its course runs into a wall, as it cannot brake in time.
        bool hitsWall = false;

        const MemberPtr &member() const { return team->member(0); }
        const Stop &stop() const { return (*errands)[errand]; }
        bool hasMoreErrands() const { return errand + 1 < errands->size(); }
    };
    /// Why a call left things as they were. Empty if it did not.
    using Refusal = std::string;

    /// Each robot first brakes at its start. Throws Error for one that cannot stand still.
    Dispatcher(const Team &team, Options options);

    /// Begins a call. The condition must outlive it.
    void begin(const ob::PlannerTerminationCondition &ptc);
    /// Returns false if it was stopped; another call goes on from there. Nothing else may come before it is done.
    bool prepare();

    /// Takes back the changes since the last errand was served, or since `begin`.
    void undo();

    void advanceTo(Time now);
    /// The steps from now in which no course may change.
    void setLatency(Time steps) { latency_ = steps; }
    /// Plans for the robots in danger, and those that wait and are due. Returns false if it was stopped; another call
    /// at the same time goes on from there.
    bool dispatch();
    /// Ends the pause of every robot whose search has failed.
    void retryNow();

    Refusal setErrand(unsigned robot, const Stop &stop);
    void reportStay(unsigned robot, Time steps);
    Refusal reportState(unsigned robot, const std::vector<double> &state);
    Refusal add(const Robot &robot, unsigned &number);
    Refusal block(const Shape &shape, unsigned &owner);
    /// A robot or an obstacle.
    void remove(unsigned owner);

    Time now() const { return now_; }
    double stepSize() const { return planner_->team().stepSize(); }
    const std::map<unsigned, Agent> &agents() const { return agents_; }
    std::vector<unsigned> allRobots() const;
    const Timetable &timetable() const { return timetable_; }
    const Counters &counters() const { return planner_->counters(); }
    std::string label(unsigned owner) const;
    /// Who has a robot's goal, if that has no room left.
    std::optional<unsigned> holderOfGoal(unsigned robot) const { return findRoom(robot).second; }
    /// The robots whose courses break the rules.
    const std::set<unsigned> &endangered() const { return endangered_; }
    /// Since `begin`: the robots with new courses, those that a refused call would have endangered, and the legs tried.
    std::vector<unsigned> changed() const;
    const std::set<unsigned> &threatened() const { return threatened_; }
    unsigned searches() const { return searches_; }

private:
    /// Robots as they were before some changes.
    using Saved = std::map<unsigned, std::pair<Agent, Course>>;

    bool isStopped() const { return (*ptc_)(); }
    /// The first time at which a robot's course may change.
    Time departureOf(unsigned robot) const;
    Agent &edit(unsigned robot);
    /// Keeps the present course up to a time, and goes on from there by `next`.
    void continueWith(unsigned robot, Time from, const TrackPtr &next);
    void setCourse(unsigned robot, const Course &course);

    void enrol(unsigned number, const Robot &robot, const Team &alone, unsigned kind);
    void beginErrand(unsigned robot, std::size_t errand);
    void backOff(unsigned robot);
    void serve(unsigned robot);
    std::pair<Destination, std::optional<unsigned>> findRoom(unsigned robot) const;
    Time stepsToGoal(unsigned robot) const;
    bool canMakeWay(unsigned robot) const;
    bool mayTakeOver(unsigned robot, unsigned holder) const;
    bool isSoonEnough(unsigned robot, Time arrival, Time deadline) const;
    bool claimGoal(unsigned robot, unsigned depth);
    bool queueUp(unsigned robot);
    bool makeWay(unsigned robot, const std::vector<Shape> &ways, unsigned depth);
    bool waitNear(unsigned robot, const Point &anchor, const std::vector<Shape> &ways, unsigned depth);
    bool go(unsigned robot, const Destination &destination, unsigned depth);
    TrackPtr search(unsigned robot, const Destination &destination, std::vector<unsigned> hidden, unsigned failures);
    void leaveGoal(unsigned robot);

    std::vector<Conflict> conflictsOf(unsigned robot, Time after) const;
    void resolve(std::vector<unsigned> suspects);
    Refusal resolveOrUndo(const std::vector<unsigned> &suspects, unsigned newcomer);
    void renewPlanner();
    bool evade(unsigned robot);
    void brake(unsigned robot, Time from);
    std::vector<unsigned> rivalsOf(unsigned robot) const;

    const Options options_;
    std::unique_ptr<LegPlanner> planner_;
    Timetable timetable_;
    std::map<unsigned, Agent> agents_;
    std::set<unsigned> endangered_;
    Time now_ = 0, latency_ = 0, delay_;
    bool isPrepared_ = false;
    /// The robots that `dispatch` has yet to serve, the next one last.
    std::vector<unsigned> due_;

    const ob::PlannerTerminationCondition *ptc_ = nullptr;
    Saved saved_;
    std::map<unsigned, TrackPtr> tracksBefore_;
    std::set<unsigned> threatened_;
    unsigned searches_ = 0;
};
}  // namespace kite
