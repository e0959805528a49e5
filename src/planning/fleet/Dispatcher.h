#pragma once

#include "fleet/LegPlanner.h"

#include <set>

namespace kite
{
/// Sends robots on their errands, under a clock and on a rolling horizon. Each course ends where its robot can stay for
/// ever, so the plan is safe whenever planning stops. From time to time a robot plans on from its course, and pushes
/// aside those whose courses end in its way.
///
/// The clock, the errands and the journal are in Dispatcher.cpp; how far a robot looks, and by which route, in
/// Horizon.cpp; a robot's turn in RightOfWay.cpp; making way in Pushing.cpp; and what disturbs the courses in force in
/// Reports.cpp.
class Dispatcher
{
public:
    struct Options
    {
        LegOptions legs;
        std::uint64_t seed = 1;
        /// Whether the courses are to make a plan: no robot may break a rule, and each must end in its last goal.
        bool makesPlan = false;
        /// The searches of a robot that is stuck grow each time, up to this many times.
        unsigned mostEffort = 10000;
        std::function<std::vector<EdgeBundlePtr>(const Team &)> bundlesFor;
    };
    struct Agent
    {
        /// The robot alone, as restingExactly gives it, and one of its kind in the planner's team.
        std::shared_ptr<const Team> team;
        unsigned kind = 0;
        /// Its stops and then its goal, and the index of the present one.
        std::shared_ptr<const std::vector<Stop>> stops;
        std::size_t stop = 0;
        std::shared_ptr<Errand> errand;
        std::shared_ptr<Guide> guide;

        /// When it got the errand, and when its course ends in the goal. It is done once it has been there.
        Time since = 0, arrival = NEVER;
        bool isDone = false, isQueued = false;
        /// It is not moved before the end of its wait at a stop, nor that of a reported stay.
        Time waitUntil = 0, heldUntil = 0;
        /// When it next plans, when it next gets a new guide, and until when it has the right of way.
        Time dueAt = 0, rerouteAt = 0, rightUntil = 0;
        /// The least that its guide has left it to go, when it gets that far, and how often it has been stuck.
        float nearest = INFINITY;
        Time nearedAt = 0;
        unsigned failures = 0;

        const MemberPtr &member() const { return team->member(0); }
        bool hasMoreStops() const { return stop + 1 < stops->size(); }
        Time stayUntil() const { return std::max(waitUntil, heldUntil); }
    };
    /// Why a call left things as they were. Empty if it did not.
    using Refusal = std::string;

    /// Each robot first brakes at its start. Throws Error for one that cannot stand still.
    Dispatcher(const Team &team, Options options);

    /// Begins a call. The condition must outlive it.
    void begin(const ob::PlannerTerminationCondition &ptc);
    /// Returns false if it was stopped; another call goes on from there. Nothing else may come before it is done.
    bool prepare();
    /// Takes back all changes since `begin`.
    void abort();

    void advanceTo(Time now);
    /// The steps from now in which no course may change.
    void setLatency(Time steps) { latency_ = steps; }
    /// Plans for the robots that are in danger or due. Returns false if it was stopped; another call at the same time
    /// goes on from there.
    bool dispatch();
    /// Makes every robot due.
    void retryNow();

    Refusal setErrand(unsigned robot, const Stop &stop);
    void reportStay(unsigned robot, Time steps);
    Refusal reportState(unsigned robot, State state);
    Refusal add(const Robot &robot, unsigned &number);
    unsigned block(const Shape &shape);
    /// A robot or a closed place.
    void remove(unsigned owner);

    Time now() const { return now_; }
    double stepSize() const { return planner_->team().stepSize(); }
    const std::map<unsigned, Agent> &agents() const { return agents_; }
    const Timetable &timetable() const { return timetable_; }
    const Counters &counters() const { return planner_->counters(); }
    std::string label(unsigned robot) const;
    /// Whether a robot's course ends in its goal, or at a horizon on the way there.
    bool isUnderWay(unsigned robot) const;
    /// Routes count only time, so a robot with a running cost does not.
    bool goesByLattice(const Agent &agent) const;
    /// Whether any course goes on after a time.
    bool movesAfter(Time time) const;
    /// The robots whose courses break the rules.
    const std::set<unsigned> &endangered() const { return endangered_; }
    /// Since `begin`: the robots with new courses, those that a refused call would have endangered, and the searches.
    std::vector<unsigned> changed() const;
    const std::set<unsigned> &threatened() const { return threatened_; }
    unsigned searches() const { return searches_; }

private:
    /// What an owner had before a change: its course if that changed, and else its agent, if any.
    struct Change
    {
        unsigned owner;
        std::optional<Course> course;
        std::optional<Agent> agent;
    };
    /// One robot's try at getting on, with all the pushes that it causes.
    struct Attempt
    {
        /// Above 0, the robot is stuck: it looks further, and its pushes need not pay.
        unsigned effort = 0;
        /// Whether it plans all the way and may use trees; whether any safe course is better than its present one; and
        /// whether it gives its goal up for now.
        bool isWhole = false, mustMove = false, goesAside = false;
        /// Whether it is among many robots, and has not been stuck for long. Its pushes are then kept short.
        bool isInCrowd = false;
        /// Whether others hindered the robot.
        bool hasMetOthers = true;
        unsigned searchesLeft = 0;
        /// What those that are pushed may yet lose, each by its priority.
        float credit = INFINITY;
        /// Those that could not make way.
        std::vector<unsigned> immovable = {};
    };

    /// The first time at which a course may change.
    Time commit() const { return now_ + latency_; }
    Agent &edit(unsigned robot);
    void setCourse(unsigned owner, Course course);
    void follow(unsigned robot, const Course &next);
    void rollBack(std::size_t mark);
    void enrol(unsigned number, const Robot &robot, const Team &alone, unsigned kind);
    void beginErrand(unsigned robot, std::size_t stop);
    void noteArrival(unsigned robot);
    bool isFree(unsigned robot) const;

    float laneOf(const Agent &agent) const;
    float windowOf(const Agent &agent) const;
    float sightOf(const Agent &agent) const;
    bool looksAllTheWay(const Agent &agent) const;
    Leg legOf(unsigned robot, unsigned effort);
    Point centreOf(unsigned robot, Time time) const;
    float toGoOf(unsigned robot, const Course &course);
    bool barsExit(unsigned robot, const Course &course);
    float costOf(unsigned robot, const Course &course, const Objective &objective);
    std::shared_ptr<Tolls> tollsFor(const Agent &agent);
    void reroute(unsigned robot);
    void forgetRoutes();

    bool mustQueue(unsigned robot) const;
    bool isNearer(unsigned robot);
    float patienceOf(const Agent &agent) const;
    void serve(unsigned robot);
    bool advance(unsigned robot, Attempt &attempt);
    bool improve(unsigned robot, Attempt &attempt);
    Proposal propose(Leg leg, Attempt &attempt);

    float priorityOf(const Agent &agent) const;
    bool push(const Leg &leg, Attempt &attempt);
    Proposal proposeThroughOthers(Leg leg, Attempt &attempt);
    std::size_t clear(const Proposal &wanted, Leg &leg, Attempt &attempt);
    bool makeWay(unsigned robot, const Claim &claim, Attempt &attempt);
    std::optional<unsigned> nextInChain(const Leg &leg, const Attempt &attempt);
    float priceOf(unsigned other, const Leg &leg, const Attempt &attempt) const;

    std::vector<Conflict> conflictsOf(unsigned robot, Time after) const;
    std::vector<unsigned> rivalsOf(unsigned robot) const;
    std::vector<unsigned> placesAt(unsigned robot, Time time) const;
    bool isEndangered(unsigned robot) const;
    bool mustEvade(unsigned robot) const;
    void resolve(std::vector<unsigned> suspects);
    bool evade(unsigned robot);
    void brake(unsigned robot, Time from);
    bool escape(unsigned robot);
    void renewPlanner(const Member &newcomer);

    const Options options_;
    std::unique_ptr<LegPlanner> planner_;
    Timetable timetable_;
    std::map<unsigned, Agent> agents_;
    std::set<unsigned> endangered_;
    Time now_ = 0, latency_ = 0, delay_;
    bool isPrepared_ = false;
    /// The robots that have an errand.
    unsigned busy_ = 0;
    /// For each graph, with the time and the number of routes when they were made.
    std::map<const LatticeGraph *, std::tuple<std::shared_ptr<Tolls>, Time, std::size_t>> tolls_;
    /// The robot whose turn took all of the last call's time.
    std::optional<unsigned> interrupted_;

    const ob::PlannerTerminationCondition *ptc_ = nullptr;
    const MemoryBudget unlimited_;
    StopCondition stop_{unlimited_};
    std::vector<Change> journal_;
    std::set<unsigned> endangeredBefore_, threatened_;
    unsigned searches_ = 0;
};
}  // namespace kite
