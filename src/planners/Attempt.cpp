#include "planners/Attempt.h"

namespace kite
{
namespace
{
/// The weight of SIPP's heuristic.
constexpr double ROUTE_WEIGHT = 1.3;
/// A tree search that takes over from a drive keeps all but this many of its longest edges, and has this many
/// iterations.
constexpr unsigned EDGES_UNDONE = 2, FINISHING_ITERATIONS = 400;
/// An RRT's iterations are counted off in slices, so that pauses do not renew its budget.
constexpr unsigned SLICE = 256;
/// The work of an extension, and of settling a cell of a goal field.
constexpr double WORK_PER_EXTENSION = 60, WORK_PER_CELL = 10;

Traffic trafficFor(const Context &context, const Traffic &all, const Attempt::Request &request)
{
    if (!request.ignored)
        return Traffic(context.team);
    std::vector<unsigned> hidden = *request.ignored;
    hidden.insert(hidden.end(), request.robots.begin(), request.robots.end());
    return {all, hidden};
}
}  // namespace

Attempt::Attempt(Context &context, const Traffic &traffic, Request request)
  : context_(context), request_(std::move(request)), traffic_(trafficFor(context, traffic, request_))
{
}

void Attempt::run(Worker &worker)
{
    if (!isOver_ && !tree_)
        goByRoadmap(worker);
    if (!isOver_ && !context_.stop.hasHeld())
        growTree(worker);
    if (!found_.empty() && prepared_.empty())
        prepared_ = traffic_.prepare(*found_[0]);
}

void Attempt::goByRoadmap(Worker &worker)
{
    const unsigned robot = request_.robots.front();
    const Reservations *reservations = traffic_.reservations(context_.roadmaps.kind(robot));
    if (!request_.usesRoadmap || request_.beginning || !reservations || !context_.roadmaps.serves(robot))
        return;
    if (!route_)
        route_.emplace(context_, context_.roadmaps, robot, traffic_.timeline(), *reservations,
                       RouteSearch::Settings{ROUTE_WEIGHT});
    if (TrackPtr track = route_->run(worker))
        found_ = {std::move(track)};
    else if (context_.stop.hasHeld())
        return;
    else
        blockers_ = route_->culprits();
    request_.beginning = route_->furthest();
    isOver_ = !found_.empty() || (!route_->foundRoute() && !blockers_.empty());
}

void Attempt::beginTree()
{
    const unsigned robot = request_.robots.front();
    if (request_.robots.size() > 1 || !context_.guidance.canGuide(robot))
    {
        tree_ = makePathSearch(context_, request_.robots, {}, request_.seed);
        return;
    }
    std::optional<GuidedSearch::Incumbent> incumbent;
    if (const TrackPtr &track = request_.beginning)
    {
        const unsigned undone = EDGES_UNDONE * context_.team[robot].si->getMaxControlDuration();
        incumbent = {track, track->steps() - std::min(undone, track->steps()), INFINITY, 2};
    }
    auto search = std::make_unique<GuidedSearch>(context_, robot, request_.seed, incumbent);
    search->delay(request_.delay);
    search->limitStall(incumbent ? FINISHING_ITERATIONS : request_.patience);
    guided_ = search.get();
    tree_ = std::move(search);
}

void Attempt::growTree(Worker &worker)
{
    if (!tree_)
        beginTree();
    const unsigned robot = request_.robots.front();
    const auto workSoFar = [&]
    {
        return WORK_PER_EXTENSION * static_cast<double>(worker.counters().extensions) +
               (guided_ ? WORK_PER_CELL * static_cast<double>(context_.guidance.field(robot).expansions()) : 0);
    };
    work_ -= workSoFar();
    while (!isOver_ && !context_.stop.hasHeld())
    {
        found_ = tree_->run(worker, traffic_.timeline(), guided_ ? FOREVER : SLICE);
        // A guided search that has failed gets a second run if the first left better guidance behind.
        const bool isSpent = guided_ ? !context_.stop.hasHeld() && (++runs_ > 1 || !guided_->hasNewGuidance())
                                     : (iterations_ += SLICE) >= request_.patience;
        isOver_ = !found_.empty() || isSpent;
    }
    work_ += workSoFar();
    if (!isOver_ || !guided_ || guided_->blockers().empty())
        return;
    const std::map<unsigned, unsigned> &counts = guided_->blockers();
    blockers_.clear();
    for (const auto &[owner, count] : counts)
        if (owner < context_.team.size())
            blockers_.push_back(owner);
    std::stable_sort(blockers_.begin(), blockers_.end(),
                     [&](unsigned a, unsigned b) { return counts.at(a) > counts.at(b); });
}
}  // namespace kite
