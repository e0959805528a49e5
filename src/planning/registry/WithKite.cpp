#include <kite/registry/WithKite.h>

#include "bundle/FlatSystem.h"
#include "samplers/Allocators.h"
#include "samplers/PlannerSamplers.h"

namespace kite
{
namespace
{
template <class Value>
class Restore
{
public:
    explicit Restore(Value &place) : place(place), saved_(place) {}
    Restore(const Restore &) = delete;
    Restore &operator=(const Restore &) = delete;
    ~Restore() { place.swap(saved_); }

    Value &place;

private:
    Value saved_;
};

/// PathControl::check, but by coordinates: a space's distance need not be zero from a state to itself.
bool replays(const oc::SpaceInformation &si, const oc::PathControl &path)
{
    constexpr double TOLERANCE = 1e-6;
    const StateLayout layout(*si.getStateSpace());
    const OwnedState end = newState(si);
    for (unsigned motion = 0; motion < path.getControlCount(); ++motion)
    {
        const auto steps =
            static_cast<unsigned>(std::lround(path.getControlDuration(motion) / si.getPropagationStepSize()));
        si.copyState(end.get(), path.getState(motion));
        if (si.propagateWhileValid(path.getState(motion), path.getControl(motion), static_cast<int>(steps),
                                   end.get()) != steps)
            return false;
        const std::vector<double> reached = layout.values(end.get()), stated = layout.values(path.getState(motion + 1));
        for (unsigned i = 0; i < layout.size(); ++i)
            if (!(std::abs(difference(layout[i], reached[i], stated[i])) <= TOLERANCE))
                return false;
    }
    return true;
}
}  // namespace

KiteSamplers::KiteSamplers(ob::Planner &planner) : planner_(planner)
{
    options_.declareIn(planner.params());
}

KiteSamplers::~KiteSamplers() = default;

void KiteSamplers::prepare()
{
    withSamplers([this] { installation_->bundle(); });
}

Counters KiteSamplers::getCounters() const
{
    return installation_ ? installation_->counters() : Counters();
}

void KiteSamplers::withSamplers(const std::function<void()> &work)
{
    const auto si = std::static_pointer_cast<oc::SpaceInformation>(planner_.getSpaceInformation());
    const Restore directed(directedAllocatorOf(*si));
    const Restore undirected(allocatorOf(*si->getControlSpace()));
    if (installation_ && options_.problem.lock() == planner_.getProblemDefinition())
    {
        directed.place = directed_;
        undirected.place = undirected_;
    }
    else
    {
        options_.problem = planner_.getProblemDefinition();
        installation_ = install(si, options_);
        // The planner was chosen for KiTE-Extend, and such a sampler may be meant for a stock one beside it.
        overruleDirectedSampler(*si);
        directed_ = directed.place;
        undirected_ = undirected.place;
        renewControlSampler(planner_);
    }
    work();
}

ob::PlannerStatus KiteSamplers::solveAndReplay(const std::function<ob::PlannerStatus()> &solve)
{
    // The world may have changed under an old tree, or during the search, so the first failure proves no fault.
    constexpr unsigned MOST_SEARCHES = 3;
    const auto &si = static_cast<const oc::SpaceInformation &>(*planner_.getSpaceInformation());
    for (unsigned searches = 0; searches < MOST_SEARCHES; ++searches)
    {
        ob::PlannerStatus status;
        withSamplers([&] { status = solve(); });
        ob::ProblemDefinition &problem = *planner_.getProblemDefinition();
        const std::vector<ob::PlannerSolution> solutions = problem.getSolutions();
        const auto fails = [&](const ob::PlannerSolution &solution)
        {
            const auto *path = dynamic_cast<const oc::PathControl *>(solution.path_.get());
            return solution.plannerName_ == planner_.getName() && path && !replays(si, *path);
        };
        if (std::none_of(solutions.begin(), solutions.end(), fails))
            return status;
        problem.clearSolutionPaths();
        for (const ob::PlannerSolution &solution : solutions)
            if (solution.plannerName_ != planner_.getName())
                problem.addSolutionPath(solution);
        planner_.clear();
    }
    throw Error(
        planner_.getName(),
        " finds paths that do not replay: the propagator and the validity checker must give the same answer each time");
}

void KiteSamplers::forget()
{
    installation_.reset();
}

void KiteSamplers::addCounters(ob::PlannerData &data) const
{
    const Counters counters = getCounters();
    data.properties["extensions INTEGER"] = std::to_string(counters.extensions);
    data.properties["edges tried INTEGER"] = std::to_string(counters.edgesTried);
    data.properties["fallbacks INTEGER"] = std::to_string(counters.fallbacks);
}
}  // namespace kite
