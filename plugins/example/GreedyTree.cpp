// A planner plugin in full: an ordinary OMPL control planner, and one line that exports it.

#include <kite/kite.h>
#include <ompl/base/goals/GoalSampleableRegion.h>
#include <ompl/control/PathControl.h>

#include <algorithm>

namespace example
{
namespace ob = ompl::base;
namespace oc = ompl::control;

/// Grows a tree from the node nearest to a random target, which is often the goal.
class GreedyTree : public ob::Planner
{
public:
    explicit GreedyTree(const oc::SpaceInformationPtr &si) : Planner(si, "GreedyTree"), system_(*si)
    {
        specs_.recognizedGoal = ob::GOAL_SAMPLEABLE_REGION;
        kite::declare(params_, "greed", greed_, 0, 1, "the share of targets that are drawn from the goal");
    }

    ob::PlannerStatus solve(const ob::PlannerTerminationCondition &ptc) override
    {
        checkValidity();
        const auto *goal = dynamic_cast<const ob::GoalSampleableRegion *>(pdef_->getGoal().get());
        if (!goal)
            return ob::PlannerStatus::UNRECOGNIZED_GOAL_TYPE;
        while (const ob::State *start = pis_.nextStart())
        {
            tree_.push_back({kite::newState(system_), kite::newControl(system_), 0, 0});
            system_.copyState(tree_.back().state.get(), start);
        }
        if (tree_.empty())
            return ob::PlannerStatus::INVALID_START;

        const ob::StateSamplerPtr targets = system_.allocStateSampler();
        const oc::DirectedControlSamplerPtr controls = system_.allocDirectedControlSampler();
        while (!ptc)
        {
            Node node{kite::newState(system_), kite::newControl(system_), 0, 0};
            if (random_.uniform01() < greed_)
                goal->sampleGoal(node.state.get());
            else
                targets->sampleUniform(node.state.get());
            node.parent = nearest(node.state.get());
            node.steps = controls->sampleTo(node.control.get(), tree_[node.parent].state.get(), node.state.get());
            if (node.steps < system_.getMinControlDuration())
                continue;
            tree_.push_back(std::move(node));
            if (goal->isSatisfied(tree_.back().state.get()))
            {
                pdef_->addSolutionPath(pathTo(tree_.back()), false, 0, getName());
                return ob::PlannerStatus::EXACT_SOLUTION;
            }
        }
        return ob::PlannerStatus::TIMEOUT;
    }

    void clear() override
    {
        Planner::clear();
        tree_.clear();
    }

    void getPlannerData(ob::PlannerData &data) const override
    {
        Planner::getPlannerData(data);
        for (const Node &node : tree_)
            if (node.steps == 0)
                data.addStartVertex({node.state.get()});
            else
                data.addEdge({tree_[node.parent].state.get()}, {node.state.get()});
    }

private:
    struct Node
    {
        kite::OwnedState state;
        kite::OwnedControl control;
        unsigned steps;  ///< 0 for a start.
        std::size_t parent;
    };

    std::size_t nearest(const ob::State *target) const
    {
        std::vector<double> distances(tree_.size());
        std::transform(tree_.begin(), tree_.end(), distances.begin(),
                       [&](const Node &node) { return system_.distance(node.state.get(), target); });
        return std::min_element(distances.begin(), distances.end()) - distances.begin();
    }

    ob::PathPtr pathTo(const Node &end) const
    {
        std::vector<const Node *> chain = {&end};
        while (chain.back()->steps > 0)
            chain.push_back(&tree_[chain.back()->parent]);
        auto path = std::make_shared<oc::PathControl>(si_);
        path->append(chain.back()->state.get());
        for (auto node = chain.rbegin() + 1; node != chain.rend(); ++node)
            path->append((*node)->state.get(), (*node)->control.get(),
                         (*node)->steps * system_.getPropagationStepSize());
        return path;
    }

    const oc::SpaceInformation &system_;
    std::vector<Node> tree_;
    ompl::RNG random_;
    double greed_ = 0.1;
};
}  // namespace example

KITE_REGISTER_PLANNER(example::GreedyTree, "example::GreedyTree")
// The same planner again, extending by KiTE-Extend.
KITE_REGISTER_PLANNER(kite::WithKite<example::GreedyTree>, "example::GreedyTreeWithKite")
