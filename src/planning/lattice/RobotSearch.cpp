#include "lattice/RobotSearch.h"

#include "lattice/Drive.h"
#include "search/RrtSearch.h"

namespace kite
{
namespace
{
/// A route whose drive hits an obstacle is sought again without that move, up to this many times.
constexpr unsigned MOST_DRIVES = 12;
/// A tree finishes a route that ends within this many of the robot's longest edges of the goal. It keeps all but that
/// many of the route, and may go this many iterations without progress.
constexpr unsigned EDGES_UNDONE = 3, FINISHING_PATIENCE = 400;
/// An RRT's iterations are counted off in slices, so that pauses do not renew its budget.
constexpr unsigned SLICE = 256;
constexpr double GOAL_BIAS = 0.1;
}  // namespace

bool prefersTree(SearchContext &context, unsigned robot)
{
    return context.team[robot].runningCost || context.needsRepair(robot);
}

RobotSearch::RobotSearch(SearchContext &context, const Lattice &lattice, const Traffic &traffic, Request request)
  : context_(context), lattice_(lattice), traffic_(traffic), request_(std::move(request)),
    isRouteOver_(!request_.trip || !traffic.reservations()), isTreeOver_(request_.patience == 0)
{
    request_.route.departure = static_cast<int>(traffic.timeline().origin());
}

const Booking &RobotSearch::run(Worker &worker)
{
    while (!isOver() && !context_.stop.hasHeld())
        if (!isRouteOver_ && (isTreeOver_ || !prefersTree(context_, request_.robot)))
            findRoute();
        else
            growTree(worker);
    return found_;
}

void RobotSearch::findRoute()
{
    if (!sipp_)
        sipp_.emplace(*(graph_ = lattice_.graph(request_.trip->bundle)), *request_.trip, *traffic_.reservations(),
                      request_.route);
    const bool hasRoute = sipp_->run(context_.stop);
    if (!hasRoute && context_.stop.hasHeld())
        return;
    const MemberPtr &robot = context_.team.member(request_.robot);
    const bool isNear = sipp_->stepsLeft() < static_cast<float>(EDGES_UNDONE * robot->si->getMaxControlDuration());
    if (hasRoute || (isNear && !isTreeOver_))
    {
        const Route route = sipp_->route();
        const DrivenRoute result = drive(robot, route, request_.route.departure, *graph_);
        // Footprints are drawn from samples, and a drive may stray from its manoeuvres, so the timeline has the last
        // word.
        const Move *failure = result.failure;
        bool isClear = true;
        const std::vector<Conflict> conflicts = traffic_.timeline().conflicts(*result.track, FOREVER);
        for (const Conflict &conflict : conflicts)
            if (!sipp_->evicts(conflict.other) && std::exchange(isClear, false) && !failure)
                for (const Move &move : route)
                    failure = move.departure <= static_cast<int>(request_.route.departure + conflict.steps.first)
                                  ? &move
                                  : failure;
        if (failure && ++drives_ < MOST_DRIVES)
            return sipp_->forbid(*failure);
        evicts_ = result.arrives && isClear && !conflicts.empty();
        if (result.arrives && isClear)
            found_ = {result.track, footprintOf(*traffic_.grid(), sipp_->start(), route)};
        else
            request_.beginning = result.track;
    }
    isBlocked_ = !hasRoute && !isNear && sipp_->leastSteps() < INFINITY;
    isTreeOver_ |= isBlocked_ && !request_.triesGaps;
    isRouteOver_ = true;
    sipp_.reset();
    graph_.reset();
}

void RobotSearch::beginTree()
{
    runs_ = 0;
    if (!context_.guidance.canGuide(request_.robot))
        return void(tree_ = std::make_unique<RrtSearch>(context_, request_.robot, GOAL_BIAS, request_.seed));
    std::optional<GuidedSearch::Incumbent> incumbent;
    if (request_.beginning)
    {
        const unsigned undone = EDGES_UNDONE * context_.team[request_.robot].si->getMaxControlDuration();
        incumbent = {request_.beginning, request_.beginning->steps() - std::min(undone, request_.beginning->steps()),
                     INFINITY, 2};
    }
    auto search = std::make_unique<GuidedSearch>(context_, request_.robot, request_.seed, incumbent);
    search->setRefinement(request_.refinesGuidance);
    search->delay(request_.delay);
    search->limitStall(request_.beginning ? FINISHING_PATIENCE : request_.patience);
    guided_ = search.get();
    tree_ = std::move(search);
}

void RobotSearch::growTree(Worker &worker)
{
    if (!tree_)
        beginTree();
    if (const Tracks found = tree_->run(worker, traffic_.timeline(), guided_ ? FOREVER : SLICE); !found.empty())
        found_ = {found[0], traffic_.prepare(*found[0])};
    else if (!guided_)
        isTreeOver_ = ++runs_ >= request_.patience / SLICE;
    else if (!context_.stop.hasHeld() && std::exchange(request_.beginning, nullptr))
        tree_.reset();
    else if (!context_.stop.hasHeld())
        isTreeOver_ = ++runs_ > 1 || !guided_->hasNewGuidance();
}

std::vector<unsigned> RobotSearch::blockers() const
{
    std::vector<unsigned> robots;
    if (!tree_ || !guided_)
        return robots;
    const std::map<unsigned, unsigned> &counts = guided_->blockers();
    for (const auto &[owner, count] : counts)
        if (owner < context_.team.size())
            robots.push_back(owner);
    std::stable_sort(robots.begin(), robots.end(), [&](unsigned a, unsigned b) { return counts.at(a) > counts.at(b); });
    return robots;
}
}  // namespace kite
