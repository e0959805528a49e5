#pragma once

/// @file
/// A wrapper that gives any control planner KiTE-Extend.

#include <kite/extend/Install.h>
#include <ompl/base/Planner.h>

namespace kite
{
/// The part of WithKite that is the same for every planner. Cast a loaded planner to it to reach its options.
class KITE_EXPORT KiteSamplers
{
public:
    /// @cond
    virtual ~KiteSamplers();
    /// @endcond

    /// The options. A change takes effect at the next solve of a new or cleared planner.
    InstallOptions &options() { return options_; }
    /// Makes or loads the bundle now. Otherwise the first solve does, on its own time.
    void prepare();
    /// The work done since the last clear().
    Counters getCounters() const;

protected:
    /// @cond
    explicit KiteSamplers(ob::Planner &planner);

    /// Calls `work` with KiTE's samplers on the planner's space information, and then puts its own back.
    void withSamplers(const std::function<void()> &work);
    /// Calls `solve` that way, and replays its path. If that fails it clears the planner and tries again, and in the
    /// end throws Error.
    ob::PlannerStatus solveAndReplay(const std::function<ob::PlannerStatus()> &solve);
    void forget();
    void addCounters(ob::PlannerData &data) const;
    /// @endcond

private:
    ob::Planner &planner_;
    InstallOptions options_;
    InstallationPtr installation_;
    oc::DirectedControlSamplerAllocator directed_;
    oc::ControlSamplerAllocator undirected_;
};

/// A control planner that extends by KiTE-Extend, as after kite::install, and takes InstallOptions as parameters.
/// The samplers are on the space information only during solve, so a stock planner that shares it, as in a
/// tools::Benchmark, stays stock. For the same reason no other planner may solve on it at the same time.
template <class Planner>
class WithKite : public Planner, public KiteSamplers
{
public:
    /// Constructs the wrapped planner from `si`.
    explicit WithKite(const oc::SpaceInformationPtr &si) : Planner(si), KiteSamplers(static_cast<Planner &>(*this)) {}

    using ob::Planner::solve;
    /// Runs the wrapped planner and replays its path. Throws Error if three paths in a row fail the replay.
    ob::PlannerStatus solve(const ob::PlannerTerminationCondition &ptc) override
    {
        return solveAndReplay([&] { return Planner::solve(ptc); });
    }

    /// Clears the wrapped planner and the counters.
    void clear() override
    {
        Planner::clear();
        forget();
    }

    /// Gives the wrapped planner's data, with the counters as properties.
    void getPlannerData(ob::PlannerData &data) const override
    {
        Planner::getPlannerData(data);
        addCounters(data);
    }
};
}  // namespace kite
