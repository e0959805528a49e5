#pragma once

#include "guidance/BackwardTree.h"
#include "guidance/Passage.h"
#include "refine/Guesser.h"
#include "search/TimedRollout.h"

namespace kite
{
/// Adds a schedule's motions to a tree, from a node on, until the robot arrives. Gives the last node, or nothing if
/// the rollout refuses a step. `beforeAdding` is called with each new node's parent, while the rollout holds its
/// motion.
std::optional<unsigned> follow(const Schedule &schedule, Tree &tree, unsigned node, TimedRollout &rollout,
                               FunctionRef<void(unsigned)> beforeAdding = {});

/// Does for a tree search what sampling cannot: it corrects a branch's last controls through the propagator until they
/// end exactly on a state. It spends a bounded share of the search's effort, and none on a goal that is easy to hit.
class Lander
{
public:
    /// Motions that start from a node of the tree.
    struct Branch
    {
        unsigned from;
        Schedule schedule;
    };

    Lander(SearchContext &context, unsigned robot, std::uint64_t seed);

    /// Call it for each new node. Gives a whole track if it lands on the goal. Unless it `mayGoBack`, that passes
    /// through the node.
    TrackPtr land(const Tree &tree, unsigned node, TimedRollout &rollout, bool mayGoBack = true);
    /// The same by way of a backward tree, from any node in one of its cells.
    TrackPtr join(const Tree &tree, unsigned node, TimedRollout &rollout, const BackwardTree &backward);
    /// The same from the root, for a goal in sight: if it lies straight ahead, or the robot is heavy. The tree keeps
    /// as much of that drive as is valid, as with `follow`.
    TrackPtr driveStraight(Tree &tree, TimedRollout &rollout, FunctionRef<void(unsigned)> beforeAdding);
    /// Lands on a passage's entry from a node near it, and drives straight through. The result is yet to be tested.
    std::optional<Branch> pass(const Tree &tree, unsigned node, TimedRollout &rollout, const Passage &passage);

    bool isEnabled() const { return isEnabled_; }

private:
    using State = Guesser::State;
    struct Target
    {
        const double *state;
        const std::vector<char> &isFixed;
    };

    bool isDue(const Tree &tree, unsigned node, TimedRollout &rollout, const Target &target);
    Branch guess(const Tree &tree, unsigned node, const Target &target, bool mayGoBack);
    Branch goBack(const Tree &tree, unsigned node, double steps) const;
    bool correct(const Tree &tree, Branch &branch, TimedRollout &rollout, const Target &target,
                 unsigned leastSteps = 0);
    TrackPtr trackOf(const Tree &tree, const Branch &branch, TimedRollout &rollout) const;

    Target nearestTarget(const double *state) const;
    double distance(const State &state, const Target &target) const;
    State copyOf(const double *state) const { return {state, state + robot_.start.size()}; }
    double rangeInSteps() const { return goal_.landingRange / robot_.stride; }
    Guesser &guesser() { return guesser_ ? *guesser_ : guesser_.emplace(robot_, goal_.mostBrakingSteps); }
    /// In steps propagated and states tested.
    double work() const { return static_cast<double>(optimizerWork_ + (guesser_ ? 2 * guesser_->work() : 0)); }

    const MemberPtr &member_;
    const Member &robot_;
    const GoalProfile &goal_;
    const bool isEnabled_;
    Random random_;
    std::optional<Guesser> guesser_;
    std::size_t optimizerWork_ = 0;
    /// The work that landing and joining may still do.
    double landingCredit_, joiningCredit_ = 0;
    /// The least distance that it has tried to land from.
    double nearest_ = INFINITY;
    unsigned tries_ = 0;
};
}  // namespace kite
