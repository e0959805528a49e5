#include <kite/planners/KCBS.h>
#include <kite/support/Parameter.h>

#include "planners/LowLevelCall.h"
#include "planners/PartialPlan.h"
#include "planners/TeamSearch.h"

#include <algorithm>
#include <deque>

namespace kite
{
namespace
{
using SearchPtr = std::shared_ptr<PathSearch>;

/// Each failed low-level call ranks a node as if it had this share more cost, and this many more conflicts.
constexpr double COST_PER_FAILURE = 0.1, CONFLICTS_PER_FAILURE = 2;
/// Trees are kept for reuse up to this many MB, or this share of the memory limit.
constexpr double MOST_STORED = 256, STORED_SHARE = 0.25;

struct PairConflict
{
    unsigned a, b;
    Interval steps;
};

/// The steps of the other robot that a conflict may involve.
Interval widened(Interval steps, unsigned delay)
{
    return {steps.first - std::min(steps.first, delay), steps.last == FOREVER ? FOREVER : steps.last + delay};
}

/// A group of robots must keep clear of a track for some steps. Each links to those that its group had before.
struct Constraint
{
    unsigned owner;
    TrackPtr track;
    Interval steps;
    std::shared_ptr<const Constraint> earlier;
};

/// What a node of the constraint tree knows of one group: a robot, or several that were merged.
struct GroupState
{
    std::shared_ptr<const Constraint> constraints;
    /// Kept alive by the search's store of trees, until that runs out of room.
    std::weak_ptr<PathSearch> search;
};

struct Node
{
    explicit Node(Context &context) : lease(context.memory) {}

    Tracks tracks;
    std::vector<GroupState> groups;
    std::vector<PairConflict> conflicts;
    /// The groups whose tracks do not yet obey their constraints, and the low-level calls that have failed.
    std::vector<unsigned> pending;
    unsigned failures = 0;
    /// For the last pending group, until its call ends.
    SearchPtr search;
    std::tuple<double, double, std::uint64_t> key;
    MemoryLease lease;
};
using NodePtr = std::unique_ptr<Node>;

class ConflictSearch final : public TeamSearch
{
public:
    ConflictSearch(Context &context, const KCBS::Settings &settings)
      : context_(context), settings_(settings), random_(context.seed), partial_(context)
    {
        for (unsigned robot = 0; robot < context.team.size(); ++robot)
            groups_.push_back({robot});
        restart(Tracks(context.team.size()));
    }

    std::optional<Plan> run() override
    {
        while (replanNodesInHand() && !context_.stop())
        {
            context_.growBundles();
            NodePtr node = pop();
            if (!node->pending.empty())
            {
                // A constraint that keeps leaving no path is a conflict that keeps coming back.
                const Constraint *latest = node->groups[node->pending.back()].constraints.get();
                const unsigned robot = groups_[node->pending.back()].front();
                if (latest && shouldMerge(robot, latest->owner))
                    merge(robot, latest->owner, *node);
                else
                    inHand_.push_back(std::move(node));
                continue;
            }
            if (node->conflicts.empty())
                return Plan{node->tracks};
            noteProgress(*node);
            const auto [a, b, steps] = *std::min_element(node->conflicts.begin(), node->conflicts.end(),
                                                         [](const PairConflict &x, const PairConflict &y)
                                                         { return x.steps.first < y.steps.first; });
            if (shouldMerge(a, b))
                merge(a, b, *node);
            else
            {
                inHand_.push_back(constrained(*node, a, b, steps));
                inHand_.push_back(constrained(*node, b, a, widened(steps, emptyTimeline_.delay())));
            }
        }
        return std::nullopt;
    }

    std::vector<Unplaced> unplaced() const override
    {
        std::map<unsigned, std::string> reasons;
        for (const PairConflict &c : fewest_)
            for (const auto &[robot, other] : {std::pair(c.a, c.b), std::pair(c.b, c.a)})
                reasons.emplace(robot, text("still conflicts with ", context_.team.label(other), " at ",
                                            c.steps.first * context_.team.stepSize(), " s"));
        // With no conflict on record, the root is the only node.
        if (fewest_.empty())
        {
            const std::vector<unsigned> &pending = (inHand_.empty() ? open_.front() : inHand_.front())->pending;
            for (const unsigned group : pending)
                for (const unsigned robot : groups_[group])
                    reasons.emplace(robot,
                                    group == pending.back() ? "found no path to its goal" : "had not been planned yet");
        }
        std::vector<Unplaced> robots;
        robots.reserve(reasons.size());
        for (const auto &[robot, reason] : reasons)
            robots.push_back({robot, reason});
        return robots;
    }

private:
    /// A new root, which keeps the tracks given.
    void restart(Tracks tracks)
    {
        auto root = std::make_unique<Node>(context_);
        root->tracks = std::move(tracks);
        root->groups.resize(groups_.size());
        groupOf_.resize(root->tracks.size());
        partial_.setAll(Tracks(root->tracks.size()));
        for (auto group = static_cast<unsigned>(groups_.size()); group-- > 0;)
            for (const unsigned robot : groups_[group])
            {
                groupOf_[robot] = group;
                if (root->tracks[robot])
                    place(*root, robot, root->tracks[robot]);
                else if (robot == groups_[group].front())
                    root->pending.push_back(group);
            }
        open_.clear();
        push(std::move(root));
    }

    NodePtr constrained(const Node &parent, unsigned robot, unsigned other, Interval steps)
    {
        auto child = std::make_unique<Node>(context_);
        std::tie(child->tracks, child->groups, child->conflicts) =
            std::tie(parent.tracks, parent.groups, parent.conflicts);
        child->pending = {groupOf_[robot]};
        GroupState &group = child->groups[groupOf_[robot]];
        group.constraints =
            std::make_shared<Constraint>(Constraint{other, parent.tracks[other], steps, group.constraints});
        const SearchPtr old = std::exchange(group.search, {}).lock();
        if (old && settings_.pruning)
        {
            Timeline added(emptyTimeline_);
            added.add(other, parent.tracks[other], steps);
            child->search = old->pruned(context_.workers.main(), added, steps, random_.next());
        }
        return child;
    }

    /// Returns false if it was interrupted.
    bool replanNodesInHand()
    {
        for (; !inHand_.empty(); inHand_.pop_front())
        {
            if (!replan(*inHand_.front()))
                return false;
            push(std::move(inHand_.front()));
        }
        return true;
    }

    /// One low-level call for each pending group, until one fails. That search is resumed when the node is next best.
    /// Returns false if it was interrupted.
    bool replan(Node &node)
    {
        for (; !node.pending.empty(); node.pending.pop_back())
        {
            const std::vector<unsigned> &robots = groups_[node.pending.back()];
            GroupState &group = node.groups[node.pending.back()];
            Timeline timeline(emptyTimeline_);
            for (const Constraint *c = group.constraints.get(); c; c = c->earlier.get())
                timeline.add(c->owner, c->track, c->steps);
            if (!node.search && !(node.search = group.search.lock()))
                node.search = makePathSearch(context_, robots, settings_.lowLevel, random_.next());
            const std::optional<Tracks> result = call_.run(*node.search, robots.size(), context_.workers.main(),
                                                           timeline, settings_.lowLevel.iterations);
            if (!result)
                return false;
            const Tracks &found = *result;
            const SearchPtr search = std::move(node.search);
            group.search = search;
            if (found.empty() || settings_.pruning)
                store(search, node.failures > 0);
            if (found.empty())
            {
                ++node.failures;
                return true;
            }
            partial_.setAll(node.tracks);
            for (const unsigned robot : robots)
                partial_.set(robot, nullptr);
            for (std::size_t i = 0; i < robots.size(); ++i)
                place(node, robots[i], found[i]);
        }
        node.failures = 0;
        return true;
    }

    /// Gives a robot its new track, in the node and in the partial plan, and brings its conflicts up to date.
    void place(Node &node, unsigned robot, const TrackPtr &track)
    {
        std::vector<PairConflict> &conflicts = node.conflicts;
        const auto involves = [robot](const PairConflict &c) { return c.a == robot || c.b == robot; };
        conflicts.erase(std::remove_if(conflicts.begin(), conflicts.end(), involves), conflicts.end());
        for (const Conflict &conflict : partial_.conflicts(*track, robot))
            conflicts.push_back({robot, conflict.other, conflict.steps});
        partial_.set(robot, node.tracks[robot] = track);
        node.lease.set(track->bytes() + node.tracks.size() * (sizeof(TrackPtr) + sizeof(GroupState)) +
                       conflicts.size() * sizeof(PairConflict));
    }

    /// The oldest trees make way for new ones; a search whose tree is gone starts afresh.
    void store(const SearchPtr &search, bool isResumed)
    {
        const double room = std::min(context_.options.memoryLimit * STORED_SHARE, MOST_STORED) * 1e6;
        const auto earlier = std::find_if(isResumed ? stored_.begin() : stored_.end(), stored_.end(),
                                          [&](const auto &entry) { return entry.first == search; });
        if (earlier != stored_.end())
        {
            storedBytes_ -= earlier->second;
            stored_.erase(earlier);
        }
        stored_.emplace_back(search, search->bytes());
        for (storedBytes_ += search->bytes(); static_cast<double>(storedBytes_) > room && stored_.size() > 1;
             stored_.pop_front())
            storedBytes_ -= stored_.front().second;
    }

    bool shouldMerge(unsigned a, unsigned b)
    {
        const unsigned count = ++conflictCounts_[std::minmax(groupOf_[a], groupOf_[b])];
        return settings_.mergeBound > 0 && count > settings_.mergeBound;
    }

    void merge(unsigned a, unsigned b, const Node &node)
    {
        const auto [kept, absorbed] = std::minmax({groupOf_[a], groupOf_[b]});
        groups_[kept].insert(groups_[kept].end(), groups_[absorbed].begin(), groups_[absorbed].end());
        groups_.erase(groups_.begin() + absorbed);
        conflictCounts_.clear();
        Tracks tracks = node.tracks;
        for (const unsigned robot : groups_[kept])
            tracks[robot] = nullptr;
        restart(std::move(tracks));
    }

    void noteProgress(const Node &node)
    {
        if (fewest_.empty() || node.conflicts.size() < fewest_.size())
        {
            fewest_ = node.conflicts;
            placed_ = context_.team.size() - static_cast<unsigned>(unplaced().size());
        }
        context_.report(placed_);
    }

    static bool isWorse(const NodePtr &a, const NodePtr &b) { return a->key > b->key; }

    /// Each failure moves a node back, but never behind all the nodes to come.
    void push(NodePtr node)
    {
        double cost = 0;
        for (const TrackPtr &track : node->tracks)
            cost += track ? track->cost() : 0;
        cost *= 1 + COST_PER_FAILURE * node->failures;
        const double conflicts = static_cast<double>(node->conflicts.size()) + CONFLICTS_PER_FAILURE * node->failures;
        const bool byCost = settings_.order == KCBS::Settings::Order::Cost;
        node->key = {byCost ? cost : conflicts, byCost ? conflicts : cost, pushed_++};
        open_.push_back(std::move(node));
        std::push_heap(open_.begin(), open_.end(), isWorse);
    }

    NodePtr pop()
    {
        std::pop_heap(open_.begin(), open_.end(), isWorse);
        NodePtr node = std::move(open_.back());
        open_.pop_back();
        return node;
    }

    Context &context_;
    const KCBS::Settings settings_;
    Random random_;
    const Timeline emptyTimeline_{context_.team};
    /// Follows the node in hand, to find its conflicts.
    PartialPlan partial_;

    std::vector<std::vector<unsigned>> groups_;
    std::vector<unsigned> groupOf_;
    std::map<std::pair<unsigned, unsigned>, unsigned> conflictCounts_;

    std::vector<NodePtr> open_;
    /// The nodes to replan before the next is taken from the queue. An interrupted call stays with the first.
    std::deque<NodePtr> inHand_;
    LowLevelCall call_;
    std::uint64_t pushed_ = 0;
    std::deque<std::pair<SearchPtr, std::size_t>> stored_;
    std::size_t storedBytes_ = 0;

    std::vector<PairConflict> fewest_;
    unsigned placed_ = 0;
};
}  // namespace

KCBS::KCBS(const oc::SpaceInformationPtr &si) : TeamPlanner(si, "kite::KCBS")
{
    settings_.lowLevel.declareIn(params_);
    declare(params_, "node_order", settings_.order, {"cost", "conflicts"},
            "Which nodes of the constraint tree come first");
    declare(params_, "pruning", settings_.pruning, "Reuse what a new constraint leaves of a robot's tree");
    declare(params_, "merge_bound", settings_.mergeBound, 0, 1000000000,
            "Conflicts after which a pair is planned jointly; 0 never");
}

std::unique_ptr<TeamSearch> KCBS::makeSearch(Context &context) const
{
    return std::make_unique<ConflictSearch>(context, settings_);
}
}  // namespace kite
