#include "guidance/GoalField.h"

namespace kite
{
GoalField::GoalField(const Member &robot, const GoalProfile &goal, GridSource gridAt, MemoryBudget &memory,
                     StopCondition &stop)
  : gridAt_(std::move(gridAt)), stop_(stop), targets_(goal.positions), start_(robot.position(robot.start.data())),
    stepsPerMetre_(1 / robot.stride), scratch_(newState(*robot.si)), lease_(memory)
{
    // Probing comes close to the top speed along an axis, but only a clear shortfall is a limit of that axis.
    const Point &strides = robot.strides;
    for (int axis = 0; axis < 3; ++axis)
        stepsAlong_[axis] = strides[axis] > 0 && strides[axis] * stepsPerMetre_ < 0.9 ? 1 / strides[axis] : 0;
    start();
}

double GoalField::stepsFor(const Point &way) const
{
    // Limits by axis make many ways equally quick; a little of the length picks the straightest.
    const double straight = way.norm() * stepsPerMetre_;
    return 0.9 * std::max(straight, way.cwiseAbs().cwiseProduct(stepsAlong_).maxCoeff()) + 0.1 * straight;
}

double GoalField::stepsFrom(const Point &position)
{
    const Leg leg = legFrom(position);
    return stepsFor(leg.end - position) + leg.steps;
}

void GoalField::start()
{
    space_ = gridAt_(level_);
    pages_.clear();
    entries_.clear();
    open_ = {};
    isConnected_ = false;
    latest_.reset();
}

bool GoalField::refine()
{
    if (!gridAt_(level_ + 1))
        return false;
    ++level_;
    start();
    return true;
}

GoalField::Leg GoalField::legFrom(const Point &position)
{
    if (latest_ && latest_->first == position)
        return latest_->second;
    Leg leg = findWay(position);
    if (!stop_.hasHeld())
        latest_ = {position, leg};
    return leg;
}

GoalField::Leg GoalField::findWay(const Point &position)
{
    Leg direct = legTo(TARGET);
    for (Cell target = 1; target < targets_.size(); ++target)
        if ((targets_[target] - position).squaredNorm() < (direct.end - position).squaredNorm())
            direct = legTo(TARGET | target);
    if (space_->sees(position, direct.end, scratch_.get()))
        return direct;

    while (!isConnected_ && !(isConnected_ = findLeg(start_).has_value()))
        if (stop_() || (isCutOff_ = !refine()))
            return direct;
    if (const std::optional<Leg> leg = findLeg(position))
        return *leg;
    // A place that the grid cuts off is probably a dead end.
    direct.steps = stepsFor(direct.end - position) + stepsFor(direct.end - start_);
    return direct;
}

/// The position's own cell may be blocked, near an obstacle.
std::optional<GoalField::Leg> GoalField::findLeg(const Point &position)
{
    if (pages_.empty())
    {
        pages_.resize(space_->size() / PAGE + 1);
        for (Cell target = 0; target < targets_.size(); ++target)
        {
            const Cell cell = space_->cellAt(targets_[target]);
            for (const auto &[offset, way] : space_->around())
                offer(cell + offset, space_->centre(cell) + way, legTo(TARGET | target));
        }
    }
    const Cell own = space_->cellAt(position);
    std::optional<Cell> nearest;
    double least = INFINITY;
    for (const auto &[offset, way] : space_->around())
    {
        if (!space_->isFree(own + offset, scratch_.get()))
            continue;
        if (const double distance = (space_->centre(own + offset) - position).squaredNorm(); distance < least)
            std::tie(least, nearest) = std::pair(distance, own + offset);
        if (offset == 0)
            break;
    }
    if (!nearest || !settle(*nearest))
        return std::nullopt;
    return legTo(entry(*nearest).anchor);
}

GoalField::Entry &GoalField::entry(Cell cell)
{
    std::uint32_t &end = pages_[cell / PAGE];
    if (end == 0)
    {
        entries_.resize(entries_.size() + PAGE);
        end = static_cast<std::uint32_t>(entries_.size());
        lease_.set(entries_.capacity() * sizeof(Entry) + pages_.size() * sizeof end + open_.size() * 2 * sizeof(Cell));
    }
    return entries_[end - PAGE + cell % PAGE];
}

GoalField::Leg GoalField::legTo(Cell anchor)
{
    if (anchor & TARGET)
        return {targets_[anchor & ~TARGET], 0, anchor};
    return {space_->centre(anchor), entry(anchor).steps, anchor};
}

bool GoalField::settle(Cell cell)
{
    for (unsigned popped = 1; !entry(cell).isSettled; ++popped)
    {
        if (open_.empty() || (popped % 32 == 0 && stop_()))
            return false;
        const Cell next = open_.top().second;
        open_.pop();
        if (!entry(next).isSettled)
            expand(next);
    }
    return true;
}

/// Lazy Theta* gives a cell its neighbour's parent without testing the line to it. If that line is blocked, the cell
/// takes its best settled neighbour instead.
void GoalField::expand(Cell cell)
{
    ++expansions_;
    const Point centre = space_->centre(cell);
    Leg leg = legTo(entry(cell).anchor);
    if (!space_->sees(centre, leg.end, scratch_.get()))
    {
        double least = INFINITY;
        for (const auto &[offset, way] : space_->around())
            if (const Entry other = entry(cell + offset); other.isSettled && other.steps < least)
                if (const double steps = stepsFor(way) + other.steps; steps < least)
                    std::tie(least, leg) = std::pair(steps, Leg{centre + way, other.steps, cell + offset});
    }
    entry(cell) = {static_cast<float>(stepsFor(leg.end - centre) + leg.steps), leg.id, true};
    for (const auto &[offset, way] : space_->sides())
        offer(cell + offset, centre + way, leg);
}

void GoalField::offer(Cell cell, const Point &centre, const Leg &leg)
{
    if (!space_->isFree(cell, scratch_.get()))
        return;
    Entry &known = entry(cell);
    if (known.isSettled || (known.anchor == leg.id && known.steps < INFINITY))
        return;
    if (const auto steps = static_cast<float>(stepsFor(leg.end - centre) + leg.steps); steps < known.steps)
    {
        known = {steps, leg.id, false};
        open_.emplace(steps + static_cast<float>(stepsFor(start_ - centre)), cell);
    }
}
}  // namespace kite
