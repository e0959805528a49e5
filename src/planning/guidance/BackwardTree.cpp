#include "guidance/BackwardTree.h"

#include <kite/support/Angle.h>

#include <algorithm>

namespace kite
{
namespace
{
using Kind = Coordinate::Kind;

/// The finest level of cells, and that of coordinates other than the pose.
constexpr unsigned FINEST = 4, FINEST_RATE = 1;
/// A motion lasts for at most this many of the longest edges.
constexpr unsigned MOST_EDGES = 3;

/// Of a coordinate other than the position. Three cells span a real one: below, near and above the target.
double cellsPerUnit(const Coordinate &c, bool isHeading)
{
    if (c.kind == Kind::Angle)
        return (isHeading ? 16 : 10) / (2 * PI);
    if (c.kind == Kind::Integer)
        return 1;
    return c.isBounded() && c.high > c.low ? 2.9 / (c.high - c.low) : 0;
}
}  // namespace

BackwardTree::BackwardTree(const Member &robot, const GoalProfile &goal, MemoryBudget &memory, StopCondition &stop)
  : stop_(stop), robot_(robot), goal_(goal), at_(robot_.start), before_(at_), after_(at_),
    scratch_(newState(*robot_.si)), later_(newState(*robot_.si)), control_(newControl(*robot_.si)), lease_(memory)
{
    const double range = robot_.si->getMaxControlDuration() * robot_.stride;
    const double side =
        std::max({std::min(goal_.extent, 0.4 * range), 2 * robot_.stride, goal_.canLand ? goal_.landingRange / 20 : 0});
    for (unsigned i = 0; i < robot_.states->size(); ++i)
    {
        const bool isPosition = goal_.positionWeights[i] > 0;
        cellsPerUnit_.push_back(isPosition ? 1 / side : cellsPerUnit((*robot_.states)[i], i == robot_.pose->heading));
    }
}

bool BackwardTree::grow(FlatSystem &dynamics, std::size_t count)
{
    constexpr std::size_t MOST_NODES = 1 << 20;
    const std::size_t before = nodes_.size();
    if (before == 0)
        seed(dynamics);
    // Past the start, a little more serves the detours that other robots force.
    const std::optional<unsigned> start = find(robot_.start.data());
    const double enough = start ? 2.0 * nodes_[*start].steps + 4 * robot_.si->getMaxControlDuration() : INFINITY;
    while (count > 0 && !open_.empty() && nodes_.size() < MOST_NODES && frontier_ < enough && !stop_())
    {
        const auto [level, priority, node] = open_.top();
        if (level > 0 && start)
            break;
        open_.pop();
        if (std::exchange(nodes_[node].isClosed, true) && level == 0)
            continue;
        frontier_ = std::max<double>(frontier_, priority);
        expand(node, level, dynamics);
        if (level < FINEST && goal_.canLand)
            open_.emplace(level + 1, priority, node);
        --count;
        lease_.set(nodes_.capacity() * (sizeof(Node) + sizeof(Entry)) + cells_.bytes() +
                   states_.capacity() * sizeof(double));
    }
    return nodes_.size() > before;
}

/// Roots the tree at the goal's targets, turned to any angle that the goal ignores, and picks the controls to run
/// backwards: combinations of each one's bounds and zero.
void BackwardTree::seed(FlatSystem &dynamics)
{
    constexpr unsigned DRAWS = 64, MOST_CONTROLS = 16;
    Random random(1);
    dynamics.seedSampler(1);
    std::vector<double> control(robot_.controls->size());
    for (unsigned draw = 0; draw < DRAWS && !goal_.survey.targets.empty(); ++draw)
    {
        at_ = (goal_.canLand ? goal_.restingTargets : goal_.survey.targets)[draw % goal_.survey.targets.size()];
        const double turn = random.uniform(-PI, PI);
        for (unsigned i = 0; i < at_.size(); ++i)
            if ((*robot_.states)[i].kind == Kind::Angle && !goal_.survey.heeds(i))
                at_[i] = wrapAngle(at_[i] + turn);
        offer(at_.data(), {static_cast<unsigned>(nodes_.size()), 0, 0, false}, 0);

        dynamics.drawControl(random, at_.data(), control.data());
        for (unsigned i = 0; i < control.size() && !dynamics.hasOwnSampler(); ++i)
            if (const Coordinate &c = (*robot_.controls)[i]; c.kind == Kind::Real)
                control[i] = std::array{c.low, c.high, c.low < 0 && c.high > 0 ? 0 : c.middle()}[random.below(3)];
        if (controls_.size() < MOST_CONTROLS && std::count(controls_.begin(), controls_.end(), control) == 0)
            controls_.push_back(control);
    }
}

/// Each control runs backwards until it has left the node's cell.
void BackwardTree::expand(unsigned node, unsigned level, FlatSystem &dynamics)
{
    const std::uint64_t home = cellOf(stateOf(node), level);
    for (std::size_t control = 0; control < controls_.size(); ++control)
    {
        std::copy_n(stateOf(node), at_.size(), at_.begin());
        for (unsigned steps = 1; steps <= MOST_EDGES * robot_.si->getMaxControlDuration() &&
                                 stepBack(controls_[control].data(), steps > 1, dynamics);
             ++steps)
            if (steps >= robot_.si->getMinControlDuration() && cellOf(at_.data(), level) != home)
            {
                offer(at_.data(), {node, nodes_[node].steps + steps, static_cast<std::uint8_t>(control), false}, level);
                break;
            }
    }
}

/// Few propagators run backwards, so this corrects a guess by where a step forwards from it ends. If it `continues`,
/// `before_` holds the state that the last step back was from, and the same step again is a good guess.
bool BackwardTree::stepBack(const double *control, bool continues, FlatSystem &dynamics)
{
    const StateLayout &layout = *robot_.states;
    const auto correctBy = [&](const std::vector<double> &end)
    {
        for (unsigned i = 0; i < layout.size(); ++i)
        {
            const double value = before_[i] + difference(layout[i], at_[i], end[i]);
            before_[i] = layout[i].kind == Kind::Angle ? wrapAngle(value) : value;
            if (layout[i].kind != Kind::Angle && !(value >= layout[i].low && value <= layout[i].high))
                return false;
        }
        return true;
    };
    after_.swap(before_);
    before_ = at_;
    // A Lander replays the motions, so they must be more exact for it.
    for (unsigned round = 0; round < (goal_.canLand ? 3U : 2U); ++round)
        if (!((continues && round == 0) || dynamics.step(before_.data(), control, after_.data())) || !correctBy(after_))
            return false;
    layout.write(before_.data(), scratch_.get());
    robot_.si->enforceBounds(scratch_.get());
    layout.read(scratch_.get(), before_.data());
    if (before_ == at_)
        return false;
    layout.write(at_.data(), later_.get());
    robot_.controls->write(control, control_.get());
    at_.swap(before_);
    return robot_.si->isValid(scratch_.get()) &&
           (!goal_.canLand || robot_.isStepValid(scratch_.get(), control_.get(), later_.get()));
}

/// The state takes the coarsest cell that is empty, down to `level`. Only the coarsest of all change hands.
void BackwardTree::offer(const double *state, const Node &offered, unsigned level)
{
    unsigned coarsest = 0;
    while (coarsest < level && cells_.get(cellOf(state, coarsest)) != 0)
        ++coarsest;
    unsigned &known = cells_[cellOf(state, coarsest)];
    if (known == 0)
    {
        nodes_.emplace_back();
        states_.resize(states_.size() + at_.size());
        known = static_cast<unsigned>(nodes_.size());
    }
    else if (level > 0 || nodes_[known - 1].isClosed || nodes_[known - 1].steps <= offered.steps)
        return;
    const unsigned node = known - 1;
    nodes_[node] = offered;
    std::copy_n(state, at_.size(), &states_[std::size_t{node} * at_.size()]);
    open_.emplace(coarsest, static_cast<float>(offered.steps + stepsFromStart(robot_.position(state))), node);
}

/// Cells are centred on the goal's first target.
std::uint64_t BackwardTree::cellOf(const double *state, unsigned level) const
{
    const std::vector<double> &centre = goal_.survey.targets[0];
    std::uint64_t cell = level;
    for (unsigned i = 0; i < cellsPerUnit_.size(); ++i)
    {
        const Coordinate &c = (*robot_.states)[i];
        const bool isPose = goal_.positionWeights[i] > 0 || c.kind == Kind::Angle;
        const double cells = difference(c, state[i], centre[i]) * cellsPerUnit_[i] *
                             (1U << std::min(level, isPose ? FINEST : FINEST_RATE));
        cell = cell * 0x9e3779b97f4a7c15 +
               static_cast<std::uint64_t>(static_cast<std::int64_t>(cells + std::copysign(0.5, cells)));
    }
    return cell;
}

double BackwardTree::stepsFromStart(const Point &position) const
{
    return (position - robot_.position(robot_.start.data())).norm() / robot_.stride;
}

std::optional<unsigned> BackwardTree::find(const double *state) const
{
    const unsigned known = cells_.get(cellOf(state));
    return known == 0 ? std::nullopt : std::optional(known - 1);
}

unsigned BackwardTree::ahead(unsigned node, double steps) const
{
    const double enough = nodes_[node].steps - steps;
    while (nodes_[node].next != node && nodes_[node].steps > enough)
        node = nodes_[node].next;
    return node;
}

void BackwardTree::appendWay(unsigned from, unsigned to, Schedule &schedule) const
{
    for (; from != to; from = nodes_[from].next)
        schedule.append(controls_[nodes_[from].control].data(), nodes_[from].steps - nodes_[nodes_[from].next].steps);
}
}  // namespace kite
