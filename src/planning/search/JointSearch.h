#pragma once

#include "search/Lander.h"
#include "search/PathSearch.h"
#include "search/RrtSampler.h"
#include "search/TimedRollout.h"

#include <deque>

namespace kite
{
/// An RRT in the joint space of some robots (Gupta et al., IV-D1). Each robot proposes a motion by KiTE-Extend, and
/// all are cut to the shortest; one whose durations are limited goes on with the rest of its motion at the next node. A
/// robot that arrives parks for the rest of that branch.
class JointSearch final : public PathSearch
{
public:
    JointSearch(SearchContext &context, const std::vector<unsigned> &robots, double goalBias, std::uint64_t seed);

    Tracks run(Worker &worker, const Timeline &timeline, unsigned iterations) override;
    std::size_t bytes() const override;

    /// Of all runs so far.
    std::uint64_t iterations() const { return iterations_; }
    /// The robots that have not parked in the branch where most have.
    std::vector<unsigned> unparked() const;

private:
    enum class Phase : char
    {
        Moving,
        Holding,  ///< Its last control, to the end of that motion.
        Landing,  ///< By controls that the lander has found.
        Braking,
        Parked
    };
    /// One robot's share of the joint tree: all the trees number their nodes alike.
    struct Component
    {
        unsigned robot;
        const Member &member;
        Tree tree;
        Lander lander;
        std::vector<Phase> phases{Phase::Moving};
        std::vector<unsigned> stepsLeft{0};  ///< For each node, of the motion that it is holding.
        /// For each node that is landing, the track that it follows.
        std::vector<TrackPtr> landings{nullptr};
        bool hasArrived = false;
        unsigned goalTakenUntil = 0;
    };
    struct Extension;

    unsigned drawTargetsAndFindNearest(const Extension &extension);
    bool extend(Extension &extension);
    bool propose(Extension &extension, unsigned component);
    std::optional<std::pair<unsigned, unsigned>> findContact(Extension &extension) const;
    void traceRecentSteps(Extension &extension, unsigned component) const;
    /// Steps before 1 are those that led to the node.
    bool touchAt(Extension &extension, unsigned a, unsigned b, int stepOfA, int stepOfB) const;
    unsigned add(Extension &extension);

    Tracks tracksTo(unsigned node) const;

    ContactRules rules_;
    int delay_;  ///< In steps.
    double goalBias_;
    Random random_;
    std::vector<Component> components_;
    RrtSampler sampler_;
    std::vector<double> parked_;
    unsigned bestNode_ = 0, mostParked_ = 0;
    std::uint64_t iterations_ = 0;
    MemoryLease lease_;
};
}  // namespace kite
