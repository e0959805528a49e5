#pragma once

#include "bundle/GrowingBundle.h"
#include "samplers/Relay.h"
#include "samplers/Samplers.h"

#include <memory_resource>
#include <unordered_map>

namespace kite
{
/// KiTE-Extend for a stock planner's tree, on behalf of both samplers. It recognises nodes by their values, chooses the
/// target, and tests motions with the space information. Made for one system, and for one thread.
class SamplerExtender final : private Rollout
{
public:
    /// The one in `slot`, made anew first if there is none or the system has changed.
    static SamplerExtender &current(std::unique_ptr<SamplerExtender> &slot, const Installed &installed);

    explicit SamplerExtender(const Installed &installed);

    /// A valid motion towards `target`, which may be `end`. Returns its steps, or 0 with `end` at the source.
    /// `previous` is the control that led to the source, or null.
    unsigned extend(const ob::State *source, const ob::State *target, oc::Control *control, ob::State *end,
                    const oc::Control *previous = nullptr);
    /// The best untried motion towards a target of its own, for the planner to test. Returns its steps: 0 if
    /// the node is to get no motion, and nothing if it has found none.
    std::optional<unsigned> propose(const ob::State *source, oc::Control *control,
                                    const oc::Control *previous = nullptr);

    /// How many nodes it knows the used edges of. Beyond MOST_NODES it forgets them, which only lets a node try an
    /// edge again, and bounds the memory of a sampler that is never dropped.
    std::size_t knownNodes() const { return memory_->nodes.size(); }
    static constexpr std::size_t MOST_NODES = 1 << 17;

private:
    struct Motion
    {
        OwnedControl control;
        OwnedState end;
        unsigned steps = 0;
    };
    struct Memory
    {
        UsedEdges used;
        std::pmr::monotonic_buffer_resource pool;
        std::pmr::unordered_map<std::uint64_t, UsedEdges::Node> nodes{&pool};
        std::unordered_map<std::uint64_t, Motion> arrivals;  ///< For each node that has a motion into the goal.
    };

    bool isUpToDate();
    void follow(const ob::GoalPtr &goal);
    void startAt(const ob::State *source, const oc::Control *previous);
    const double *aimAtGoal();
    void aimAround();
    bool extendBy(const double *weights);
    std::optional<bool> extendByRelay();
    void earn();
    const double *run(const double *control, unsigned steps) override;
    void keep() override;

    const Installed &installed_;
    /// Not owned: whoever uses a sampler keeps its space information alive.
    const oc::SpaceInformation &si_;
    oc::StatePropagatorPtr propagator_;
    std::tuple<double, unsigned, unsigned> timing_;
    std::uint64_t fingerprint_;
    std::optional<GrowingBundle> growing_;  ///< None if the motions are random rollouts.
    Extender extender_;
    std::vector<unsigned> position_;  ///< Empty if the system seems to have none.
    const StateLayout &layout_;
    Random random_;
    unsigned calls_ = 0;
    std::size_t solutions_ = 0;
    std::optional<RankingMetric> metric_;
    std::optional<Router> router_;
    std::optional<Relay> relay_;
    std::unique_ptr<Memory> memory_ = std::make_unique<Memory>();

    const ob::State *source_ = nullptr;
    std::uint64_t node_ = 0;  ///< A hash of the source.
    bool tests_ = true;
    std::uint64_t work_ = 0;  ///< Of this extension, in steps.
    Motion trial_, kept_;
    OwnedState scratch_, targetState_;
    std::vector<double> from_, target_, end_;
    std::vector<double> previous_;  ///< Empty if the planner gave none.
};
}  // namespace kite
