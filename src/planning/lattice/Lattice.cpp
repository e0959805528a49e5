#include "lattice/Lattice.h"

#include "refine/ContactProbe.h"

namespace kite
{
namespace
{
/// The trips of each kind that it learns from.
constexpr std::size_t SAMPLE_TRIPS = 8;
/// The grid is fitted around the starts and goals, as far as this many of the robot's sizes and this share of their
/// spread.
constexpr double WINDOW_SIZES = 10, WINDOW_SHARE = 0.25;
/// It is refined, up to this span, until it connects the trips and leads through this share of the narrow passages.
constexpr int FINEST_SPAN = 4;
constexpr double THREADED_SHARE = 0.7;

bool isSameKind(const Member &a, const Member &b)
{
    const auto same = [](const Shape &x, const Shape &y)
    { return x.centre == y.centre && x.half == y.half && x.radius == y.radius; };
    return a.si == b.si && a.body.reach == b.body.reach &&
           std::equal(a.body.parts.begin(), a.body.parts.end(), b.body.parts.begin(), b.body.parts.end(), same);
}
}  // namespace

Lattice::Lattice(SearchContext &context, std::uint64_t seed, bool anyTrip)
  : context_(context), seed_(seed), anyTrip_(anyTrip), trips_(context.team.size())
{
    for (unsigned robot = 0; robot < context.team.size(); ++robot)
    {
        const auto isAlike = [&](const Kind &kind)
        { return isSameKind(context.team[kind.robots[0]], context.team[robot]); };
        kindOf_.push_back(static_cast<unsigned>(std::find_if(kinds_.begin(), kinds_.end(), isAlike) - kinds_.begin()));
        (kindOf_.back() == kinds_.size() ? kinds_.emplace_back(context.memory) : kinds_[kindOf_.back()])
            .robots.push_back(robot);
    }
}

bool Lattice::build(unsigned robot)
{
    Kind &kind = kinds_[kindOf_[robot]];
    if (!std::exchange(isSurveyed_, true))
        survey();
    if (!kind.vehicle || kind.isBuilt)
        return true;
    if (!grid_ && !chooseGrid())
        return false;
    if (!kind.bundle)
        kind.bundle = std::make_unique<ManoeuvreBundle>(*kind.vehicle, *grid_, context_.team.rules().clearance / 2);
    return kind.isBuilt = kind.bundle->build(context_.stop);
}

/// Of the body, if there is a vehicle to say where that is.
std::array<Point, 2> Lattice::endsOf(unsigned robot, const Vehicle *vehicle)
{
    const Member &member = context_.team[robot];
    const auto placeOf = [&](const State &state)
    { return vehicle ? vehicle->centreOf(state.data()) : member.position(state.data()); };
    const Point start = placeOf(member.start);
    return {start,
            context_.guidance.canGuide(robot) ? placeOf(context_.guidance.goal(robot).targetNear(start)) : start};
}

void Lattice::survey()
{
    std::vector<GridFit::Ends> ends;
    Box window;
    for (Kind &kind : kinds_)
    {
        // Manoeuvres are made by single shooting, which is slow for such a robot and gives long ones.
        if (context_.guidance.goal(kind.robots[0]).needsRepair)
            continue;
        std::vector<Point> places;
        for (std::size_t i = 0; i < std::min(kind.robots.size(), SAMPLE_TRIPS); ++i)
            for (const Point &end : endsOf(kind.robots[i], nullptr))
                places.push_back(end);
        if (!(kind.vehicle = Vehicle::of(context_.team.member(kind.robots[0]), places)))
            continue;
        Box around;
        ends.push_back({&*kind.vehicle, {}});
        for (const unsigned robot : kind.robots)
            for (const Point &end : endsOf(robot, &*kind.vehicle))
                around.extend(ends.back().centres.emplace_back(end));
        const Member &first = *kind.vehicle->robot;
        const double margin =
            anyTrip_ ? INFINITY : WINDOW_SIZES * 2 * armOf(first) + WINDOW_SHARE * around.sizes().maxCoeff();
        window.extend(boxAround(around.min(), around.max(), margin).intersection(workspaceOf(first)));
    }
    if (!ends.empty())
        fit_.emplace(ends, window, context_.team.rules().clearance, seed_);
}

bool Lattice::chooseGrid()
{
    for (; span_ <= FINEST_SPAN; span_ *= 2)
    {
        if (context_.stop())
            return false;
        if (span_ < FINEST_SPAN && fit_->threaded(span_) < THREADED_SHARE)
            continue;
        unsigned connected = 0, all = 0;
        for (const Kind &kind : kinds_)
            if (kind.vehicle)
            {
                connected += connectedTrips(kind, fit_->grid(span_));
                all += static_cast<unsigned>(std::min(kind.robots.size(), SAMPLE_TRIPS));
            }
        if (bestSpan_ == 0 || connected > mostConnected_)
            std::tie(bestSpan_, mostConnected_) = std::tie(span_, connected);
        if (connected == all)
            break;
    }
    grid_ = fit_->grid(bestSpan_);
    return true;
}

unsigned Lattice::connectedTrips(const Kind &kind, const Grid &grid)
{
    const ManoeuvreBundle gaits(*kind.vehicle, grid, 0);
    LatticeGraph graph(gaits);
    unsigned connected = 0;
    for (std::size_t i = 0; i < std::min(kind.robots.size(), SAMPLE_TRIPS); ++i)
    {
        const auto [start, goal] = endsOf(kind.robots[i], &*kind.vehicle);
        connected += Distances::rough(graph, graph.around(start), goal) < INFINITY ? 1 : 0;
    }
    return connected;
}

double Lattice::complexity() const
{
    // Below this, the optimizer's own work outweighs that of propagating.
    constexpr double LEAST_STEPS = 8;
    double sum = 0;
    for (const Kind &kind : kinds_)
    {
        const Member &robot = context_.team[kind.robots[0]];
        const double steps = robot.stride > 0 ? 2 * robot.body.reach / robot.stride : 0;
        sum += (std::max(robot.states->size(), 3U) - 2) * std::max(steps, LEAST_STEPS);
    }
    return sum;
}

const ManoeuvreBundle *Lattice::bundle(unsigned robot) const
{
    const Kind &kind = kinds_[kindOf_[robot]];
    return kind.isBuilt && !kind.bundle->gaits().empty() ? kind.bundle.get() : nullptr;
}

Lattice::GraphLease Lattice::graph(const ManoeuvreBundle &bundle) const
{
    const Kind &kind = *std::find_if(kinds_.begin(), kinds_.end(),
                                     [&bundle](const Kind &each) { return each.bundle.get() == &bundle; });
    const std::lock_guard lock(graphsMutex_);
    if (kind.idleGraphs.empty())
        kind.idleGraphs.push_back(std::make_unique<LatticeGraph>(*kind.bundle));
    LatticeGraph *graph = kind.idleGraphs.back().release();
    kind.idleGraphs.pop_back();
    return {graph, [this, &kind, before = graph->bytes()](LatticeGraph *used)
            {
                const std::lock_guard lock(graphsMutex_);
                kind.lease.set(kind.lease.bytes() + used->bytes() - before);
                kind.idleGraphs.emplace_back(used);
            }};
}

Trip *Lattice::trip(unsigned robot)
{
    if (!trips_[robot] && bundle(robot) && context_.guidance.canGuide(robot))
        trips_[robot] =
            std::make_unique<Trip>(context_.team.member(robot), context_.guidance.goal(robot), *bundle(robot));
    return trips_[robot].get();
}
}  // namespace kite
