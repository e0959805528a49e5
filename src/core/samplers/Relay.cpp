#include "samplers/Relay.h"

#include "bundle/Fingerprint.h"

#include <numeric>

namespace kite
{
namespace
{
/// In steps propagated: what a tree does after a wait in vain, what repairs from the root may do before the tree, and
/// the most in one call, as only the planner knows when to stop.
constexpr double TREE_TURN = 5e4, EAGER_WORK = 1e6;
constexpr std::size_t WORK_PER_CALL = 200'000;
/// What the router is given for its grid at the first try. That doubles with each of the next so many.
constexpr unsigned ROUTING_WORK = 6000, MOST_DOUBLINGS = 8;
/// The calls for which it waits for the planner to come to its tip. One in so many of them is left to the bundle all
/// the same: KPIECE1 returns to the cell of its root until a motion ends there.
constexpr unsigned LONGEST_WAIT = 20'000, CALLS_PER_EXTENSION = 512;
constexpr unsigned RELAY_SHOTS = 16;
}  // namespace

std::uint64_t hashOf(const double *state, std::size_t size)
{
    return std::accumulate(state, state + size, std::uint64_t{0}, mixReal);
}

Relay::Relay(FlatSystem &dynamics, const RankingMetric &metric, Router *router, std::vector<double> root)
  : dynamics_(dynamics), metric_(metric), router_(router), root_(std::move(root)), credit_(EAGER_WORK)
{
}

std::optional<Relay::Piece> Relay::next(const double *state, Random &random)
{
    if (steps_.empty() && !isRepairing_)
    {
        if (credit_ < 0)
        {
            root_.clear();
            return std::nullopt;
        }
        begin(root_.empty() ? state : root_.data(), random);
    }
    if (isRepairing_)
        repair();
    const auto found = steps_.find(hashOf(state, dynamics_.states().size()));
    if (found != steps_.end() && found->second > tip_)
        std::tie(tip_, waited_) = std::pair(found->second, 0);
    const bool isTip = found != steps_.end() && found->second == tip_;
    if (!steps_.empty() && ++waited_ > LONGEST_WAIT)
    {
        steps_.clear();
        credit_ = std::min(credit_, 0.0) - TREE_TURN;
        return std::nullopt;
    }
    if (!isTip)
        return (waited_ + 1) % CALLS_PER_EXTENSION == 0 ? std::nullopt : std::optional(Piece{nullptr, 0});

    const Eigen::MatrixXd &controls = optimizer_->result().controls;
    unsigned held = 1;
    while (tip_ + held < controls.cols() && controls.col(tip_ + held) == controls.col(tip_))
        ++held;
    // In equal pieces, so that none is shorter than need be.
    const unsigned longest = dynamics_.si().getMaxControlDuration(), pieces = (held + longest - 1) / longest;
    return Piece{controls.col(tip_).data(), (held + pieces - 1) / pieces};
}

void Relay::begin(const double *state, Random &random)
{
    if (!optimizer_)
        optimizer_.emplace(dynamics_.si());
    const unsigned size = dynamics_.states().size();
    std::vector<char> isFixed(size);
    std::transform(metric_.goalWeights(), metric_.goalWeights() + size, isFixed.begin(),
                   [](double weight) { return weight > 0; });
    std::vector<Point> corners;
    if (router_)
    {
        router_->earn(state, ROUTING_WORK << std::min(tries_, MOST_DOUBLINGS));
        corners = router_->corners(state);
    }
    const std::vector<double> &target = metric_.targets()[router_ ? router_->targetNear(corners, state) : 0];
    const std::vector<unsigned> none;
    const Sketch sketch = continued({Eigen::VectorXd::Map(state, size), {}},
                                    {target.data(), isFixed, router_ ? router_->axes() : none, corners}, {isFree_},
                                    optimizer_->space(), tries_++ == 0 ? 0 : random.uniform(), random);
    optimizer_->begin(sketch, {isFixed, 0, ~0U, RELAY_SHOTS});
    isRepairing_ = true;
}

void Relay::repair()
{
    using Status = MultipleShooting::Status;
    const std::size_t before = optimizer_->work();
    Status status = Status::Working;
    while (status == Status::Working && optimizer_->work() < before + WORK_PER_CALL)
        status = optimizer_->advance({isFree_});
    credit_ -= static_cast<double>(optimizer_->work() - before);
    isRepairing_ = status == Status::Working;
    tip_ = waited_ = 0;
    const Sketch &result = optimizer_->result();
    for (unsigned step = 0; status == Status::Repaired && step < result.steps(); ++step)
        steps_[hashOf(result.states.col(step).data(), dynamics_.states().size())] = step;
}
}  // namespace kite
