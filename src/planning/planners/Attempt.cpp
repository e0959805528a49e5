#include "planners/Attempt.h"

namespace kite
{
namespace
{
std::vector<unsigned> joined(std::vector<unsigned> first, const std::vector<unsigned> &second)
{
    first.insert(first.end(), second.begin(), second.end());
    return first;
}
}  // namespace

Attempt::Attempt(Context &context, const Traffic &traffic, const Request &request)
  : context_(context), patience_(request.search.patience), seed_(request.search.seed),
    robots_(joined({request.search.robot}, request.partners)),
    ignoresNobody_(request.ignored && request.ignored->empty()),
    traffic_(request.ignored ? Traffic(traffic, joined(robots_, *request.ignored))
                             : Traffic(context.team, traffic.grid())),
    iterationsLeft_(request.search.patience)
{
    if (request.partners.empty())
        single_.emplace(context, context.lattice, traffic_, request.search);
    else if (request.effort > 0)
        route_.emplace(context, context.lattice, robots_, request.effort, seed_);
}

void Attempt::run(Worker &worker)
{
    while (!isOver() && !context_.stop.hasHeld())
        if (route_)
            findJointRoute();
        else if (!single_)
            growJointTree(worker);
        else if (const Booking &booking = single_->run(worker); booking.track)
            found_ = {{robot(), booking}};
}

void Attempt::findJointRoute()
{
    if (!route_->run())
        return;
    if (route_->tracks().size() == robots_.size() || iterationsLeft_ == 0)
        found_ = route_->tracks();
    route_.reset();
}

/// The iterations are counted off in slices, so that pauses do not renew the budget.
void Attempt::growJointTree(Worker &worker)
{
    constexpr unsigned SLICE = 256;
    if (!tree_)
        tree_ = makePathSearch(context_, robots_, {}, seed_);
    for (const TrackPtr &track : tree_->run(worker, traffic_.timeline(), SLICE))
        found_.push_back({robots_[found_.size()], {track}});
    iterationsLeft_ -= SLICE;
}
}  // namespace kite
