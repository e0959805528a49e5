#pragma once

#include "extend/Extender.h"
#include "planners/Destination.h"

#include <kite/planners/TeamPlanner.h>

#include <atomic>
#include <mutex>

namespace kite
{
/// Counts the bytes that a search holds towards its memory limit, for as long as it lives.
class Charge
{
public:
    explicit Charge(std::atomic<std::size_t> &total) : total_(total) {}
    Charge(const Charge &) = delete;
    Charge &operator=(const Charge &) = delete;
    ~Charge() { set(0); }

    void set(std::size_t bytes)
    {
        if (bytes != bytes_)
            total_.fetch_add(bytes - std::exchange(bytes_, bytes), std::memory_order_relaxed);
    }
    std::size_t bytes() const { return bytes_; }

private:
    std::atomic<std::size_t> &total_;
    std::size_t bytes_ = 0;
};

class Context;
class FreeSpace;
class Funnel;
class GoalField;

/// One thread's scratch: an extender for each kind of robot.
class Worker
{
public:
    explicit Worker(Context &context) : context(context) {}

    Extender &extender(unsigned robot);
    Counters counters() const;

    Context &context;

private:
    std::map<std::pair<const oc::SpaceInformation *, const EdgeBundle *>, Extender> extenders_;
};

/// What the searches of one problem share. A robot's destination and field belong to the thread that plans for it.
class Context
{
public:
    /// `bundles` has one for each robot; null ones under Rand-Extend.
    Context(Team team, PlannerOptions options, std::vector<EdgeBundlePtr> bundles);
    ~Context();

    const Team team;
    PlannerOptions options;
    const std::vector<EdgeBundlePtr> bundles;
    const std::uint64_t seed;

    /// Only the thread that called solve may ask for one.
    Worker &worker(unsigned thread = 0);
    /// Runs `work` on that many threads, this one among them, and passes on the first exception.
    void inParallel(unsigned threads, const std::function<void(Worker &, unsigned thread)> &work);
    Counters counters() const;

    const Destination &destination(unsigned robot);
    bool canGuide(unsigned robot) { return !destination(robot).positions.empty() && team[robot].stride > 0; }
    /// These two are for a robot that can be guided.
    GoalField &field(unsigned robot);
    Funnel &funnel(unsigned robot);
    /// The map that all robots of this one's kind share. Each level halves the cells.
    const FreeSpace &freeSpace(unsigned robot, unsigned level);

    /// For one solve, which may have other limits and threads than the last. The condition must outlive it.
    void begin(const PlannerOptions &current, const ob::PlannerTerminationCondition &ptc,
               std::function<void(const Progress &)> onProgress);
    /// Searches ask at every iteration. Once true, it stays so until the next begin.
    bool shouldStop();
    bool hasStopped() const { return stopped_.load(std::memory_order_relaxed); }
    /// Whether that is why it stopped.
    bool isOutOfMemory() const { return isOutOfMemory_; }
    /// Ends the solve at this time too.
    void setDeadline(std::chrono::steady_clock::time_point deadline) { deadline_ = deadline; }
    void report(unsigned placed, std::optional<double> cost = std::nullopt) const;

    std::atomic<std::size_t> memory{0};

private:
    const ob::PlannerTerminationCondition *ptc_ = nullptr;
    std::optional<std::chrono::steady_clock::time_point> deadline_;
    std::atomic<bool> stopped_{false}, isOutOfMemory_{false};
    std::function<void(const Progress &)> onProgress_;

    std::vector<std::unique_ptr<Worker>> workers_;
    std::vector<std::optional<Destination>> destinations_;
    std::mutex mapsMutex_;
    std::map<std::pair<const oc::SpaceInformation *, unsigned>, std::unique_ptr<FreeSpace>> maps_;
    std::vector<std::unique_ptr<GoalField>> fields_;
    std::vector<std::unique_ptr<Funnel>> funnels_;
};

/// A team planner's search. It keeps its state, so that another run goes on where the last one stopped.
class TeamSearch
{
public:
    virtual ~TeamSearch() = default;
    /// Returns no plan only when the context says stop.
    virtual std::optional<Plan> run() = 0;
    virtual std::vector<Unplaced> unplaced() const = 0;
};
}  // namespace kite
