#pragma once

#include "extend/Samplers.h"

namespace kite
{
/// What both samplers do for a stock planner: it knows nodes by their values, ranks as the goal asks, and tests
/// motions with the space information. Made for one system and goal, and for one thread.
class Guide : private Rollout
{
public:
    /// The guide in `slot`, made anew first if there is none or the system has changed.
    static Guide &current(std::unique_ptr<Guide> &slot, const Installed &installed);

    explicit Guide(const Installed &installed);
    virtual ~Guide() = default;

    /// A valid motion towards `target`, which may be `end`. Returns its steps, or 0 with `end` at the source.
    unsigned extend(const ob::State *source, const ob::State *target, oc::Control *control, ob::State *end);
    /// The best untried motion towards a target of its own, for the planner to test. Returns its steps.
    unsigned propose(const ob::State *source, oc::Control *control);

private:
    bool hasSystemChanged();
    void followGoal();
    bool aimAtGoal();
    bool extendFrom(const ob::State *source, const std::vector<double> &weights);
    const double *run(const double *control, unsigned steps) override;
    void keep() override;

    const Installed &installed_;
    /// Not owned: whoever uses a sampler keeps its space information alive.
    const oc::SpaceInformation &si_;
    oc::StatePropagatorPtr propagator_;
    std::tuple<double, unsigned, unsigned> timing_;
    Extender extender_;
    const StateLayout &layout_;
    Random random_;
    unsigned calls_ = 0;

    ob::GoalPtr goal_;
    GoalSurvey survey_;
    std::vector<double> weights_, goalWeights_;

    UsedEdges used_;
    std::unordered_map<std::uint64_t, UsedEdges::Node> nodes_;

    struct Motion
    {
        OwnedControl control;
        OwnedState end;
        unsigned steps = 0;
    };
    const ob::State *source_ = nullptr;
    bool tests_ = true;
    Motion trial_, kept_;
    OwnedState scratch_, targetState_;
    std::vector<double> from_, target_, end_;
};
}  // namespace kite
