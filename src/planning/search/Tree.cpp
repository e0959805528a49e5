#include "search/Tree.h"

#include <algorithm>

namespace kite
{
Tree::Tree(MemberPtr robot)
  : robot_(std::move(robot)), stateSize_(robot_->states->size()), width_(stateSize_ + robot_->controls->size())
{
    constexpr std::size_t USUAL_SIZE = 128;
    reserve(USUAL_SIZE);
    nodes_.push_back({0, 0, {}, false});
    rows_.assign(robot_->start.begin(), robot_->start.end());
    rows_.resize(width_);
    const OwnedControl null = newControl(*robot_->si);
    robot_->si->nullControl(null.get());
    robot_->controls->read(null.get(), rows_.data() + stateSize_);
}

void Tree::reserve(std::size_t nodes)
{
    nodes_.reserve(nodes);
    rows_.reserve(nodes * width_);
}

unsigned Tree::add(unsigned parent, const double *control, unsigned steps, const double *end, bool continues)
{
    nodes_.push_back({parent, time(parent) + steps, {}, continues});
    rows_.insert(rows_.end(), end, end + stateSize_);
    rows_.insert(rows_.end(), control, control + width_ - stateSize_);
    return size() - 1;
}

void Tree::forgetUsedEdges()
{
    used_.clear();
    for (Node &node : nodes_)
        node.used = {};
}

TrackPtr Tree::trackTo(unsigned node, bool finishes) const
{
    const Member &robot = *robot_;
    const oc::StatePropagator &propagator = *robot.si->getStatePropagator();
    const std::size_t controlSize = width_ - stateSize_;
    OwnedState at = newState(*robot.si), next = newState(*robot.si);
    const OwnedControl applied = newControl(*robot.si);
    std::vector<double> states, controls;
    const auto makeRoom = [&](std::size_t steps)
    {
        states.resize((steps + 1) * stateSize_);
        controls.resize(steps * controlSize);
    };
    const auto advance = [&](std::size_t step)
    {
        propagator.propagate(at.get(), applied.get(), robot.si->getPropagationStepSize(), next.get());
        at.swap(next);
        robot.controls->read(applied.get(), controls.data() + step * controlSize);
        robot.states->read(at.get(), states.data() + (step + 1) * stateSize_);
    };

    constexpr unsigned USUAL_BRAKING = 8;
    makeRoom(time(node) + USUAL_BRAKING);
    makeRoom(time(node));
    std::copy_n(state(0), stateSize_, states.begin());
    robot.states->write(state(0), next.get());
    std::vector<unsigned> ends;
    for (unsigned end = node, child = 0; end != 0; child = std::exchange(end, parent(end)))
    {
        if (robot.keepsDurations() && !nodes_[child].continues)
            ends.push_back(time(end));
        robot.states->write(state(parent(end)), at.get());
        robot.controls->write(control(end), applied.get());
        for (unsigned step = time(parent(end)); step < time(end); ++step)
            advance(step);
    }
    std::reverse(ends.begin(), ends.end());
    robot.states->write(state(node), at.get());
    for (unsigned step = time(node); finishes && robot.atRest && !robot.atRest(at.get()); ++step)
    {
        // The rollout has seen this braking end.
        constexpr unsigned ENDLESS = 10000000;
        if (step == time(node) + ENDLESS)
            throw Error("A robot's propagator or brake does not repeat itself: both must be deterministic");
        makeRoom(step + 1);
        robot.brake(at.get(), applied.get());
        advance(step);
        if (robot.limitsDurations)
            ends.push_back(step + 1);
    }
    return std::make_shared<Track>(robot_, std::move(states), std::move(controls), std::move(ends));
}
}  // namespace kite
