#pragma once

#include "fleet/Timetable.h"
#include "fleet/WindowSearch.h"
#include "lattice/RobotSearch.h"

namespace kite
{
struct LegOptions
{
    ExtendOptions extend;
    bool usesLattice = true;
    /// In bytes, for one search.
    double memoryLimit = INFINITY;
    bool lands = true;
};

/// A stop that one robot is to make.
struct Errand
{
    /// `alone` is the robot as restingExactly gives it.
    Errand(Team alone, Stop given);

    const Stop stop;
    /// The robot alone, with that goal.
    const Team team;
    const GoalProfile profile;
    /// The robot standing in the goal. Null if no state of that is known, or it has room for several.
    TrackPtr place;

    /// The ramps into the goal, and onto the lattice from where the robot last was off it.
    MemberPtr traveller;
    std::optional<Trip> trip;
};

/// What is asked of a robot's next course.
struct Leg
{
    enum class Aim
    {
        Goal,
        Queue,
        Aside
    };

    unsigned robot;
    /// One of its kind in the planner's team.
    unsigned kind;
    Errand &errand;
    Aim aim;
    /// Null if the lattice has no way to the goal.
    Guide *guide;
    Time now;
    /// When it sets out from its present course, and the state of the lattice there, if that is one.
    Time departure = 0;
    std::optional<LatticeState> from = {};
    /// These are as in WindowSearch.
    Objective objective = {0};
    float bound = INFINITY;
    const Claim *claims = nullptr;
    unsigned mostPushes = FOREVER;
    std::function<float(unsigned owner)> price = {};
    std::vector<unsigned> leaves = {};
    /// It searches longer with more.
    unsigned effort = 0;
    std::uint64_t seed = 0;

    /// Moves the horizon, if it is sooner. A course that ends short of the goal then costs as much more.
    void extendTo(Time horizon)
    {
        const float more = std::max(static_cast<float>(horizon - now) - objective.horizon, 0.0F);
        objective.horizon += more;
        bound += more;
    }
};

/// A value that doubles with each step of effort, up to a limit.
inline float doubled(float value, unsigned effort)
{
    constexpr unsigned MOST_DOUBLINGS = 6;
    return value * static_cast<float>(1U << std::min(effort, MOST_DOUBLINGS));
}

/// A course for a leg. It keeps all rules, but that it runs into some parked robots.
struct Proposal
{
    /// It has no track if none was found.
    Course course;
    std::vector<unsigned> inTheWay = {};
    /// Whether the search met other owners, and the least that a course could cost if it had not.
    bool hasMetOthers = true;
    float ideal = 0;

    explicit operator bool() const { return course.track != nullptr; }
};

/// Plans legs under a timetable, with a lattice of the whole site.
class LegPlanner
{
public:
    /// The team has a robot of each kind, and `bundles` one for each of those.
    LegPlanner(Team team, std::vector<EdgeBundlePtr> bundles, const LegOptions &options);

    /// Builds the lattice. Returns false if it was stopped; another call goes on from there.
    bool prepare(const ob::PlannerTerminationCondition &ptc);
    /// On the lattice, as far as the horizon. The leg must have a trip.
    Proposal planWindow(const Leg &leg, const Timetable &timetable, StopCondition &stop);
    /// All the way, by a route or a tree.
    Proposal planWhole(const Leg &leg, const Timetable &timetable, StopCondition &stop);
    /// Whether it finds a way to the goal with nothing but walls about.
    bool findsWayAlone(const Leg &leg, const Timetable &timetable, StopCondition &stop);

    /// Null for a kind that does not go by the lattice.
    LatticeGraph *graph(unsigned kind) const { return graphOf_[kind]; }
    /// To an errand's goal: from `start`, if that is given. Null if the lattice does not serve the robot or the goal.
    Trip *tripOf(unsigned kind, Errand &errand, const State *start = nullptr) const;
    const Team &team() const { return site_.team; }
    const Lattice &lattice() const { return lattice_; }
    const Counters &counters() const { return counters_; }

private:
    TrackPtr search(Team team, const Leg &leg, Time departure, const Timetable &timetable,
                    const std::vector<unsigned> &hidden, StopCondition &stop);

    const LegOptions options_;
    SearchContext site_;
    const std::vector<EdgeBundlePtr> bundles_;
    Lattice lattice_;
    std::map<const ManoeuvreBundle *, Lattice::GraphLease> graphs_;
    std::vector<LatticeGraph *> graphOf_;
    Counters counters_;
};
}  // namespace kite
