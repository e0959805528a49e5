#include "samplers/RankingMetric.h"

#include "bundle/FlatSystem.h"

#include <ompl/base/goals/GoalSampleableRegion.h>

#include <algorithm>

namespace kite
{
namespace
{
using Values = std::vector<double>;

/// How fast the space's own distance grows along each coordinate.
Values metricWeights(const oc::SpaceInformation &si, const StateLayout &layout)
{
    const OwnedState a = newState(si), b = newState(si);
    Random random(1);
    Values values(layout.size()), weights(layout.size());
    drawState(layout.coordinates(), random, values.data(), 0.1);
    layout.write(values.data(), a.get());
    for (unsigned i = 0; i < layout.size(); ++i)
    {
        Values moved = values;
        const double change = layout[i].kind == Coordinate::Kind::Integer ? (values[i] < layout[i].high ? 1 : -1)
                              : layout[i].isBounded()                     ? (layout[i].high - layout[i].low) / 16
                                                                          : 1;
        moved[i] += change;
        layout.write(moved.data(), b.get());
        si.enforceBounds(b.get());
        weights[i] = change == 0 ? 0 : si.distance(a.get(), b.get()) / std::abs(change);
    }
    return weights;
}

/// Gives coordinates that turn into one another, as x and y do, one weight.
void evenOut(Values &weights, const StateLayout &layout, const EdgeBundle *bundle)
{
    if (bundle && bundle->data().symmetry.rotation)
        for (const auto &[x, y] : bundle->data().symmetry.rotation->vectors)
            weights[x] = weights[y] = std::max(weights[x], weights[y]);
    for (unsigned i = 0; i < layout.size(); ++i)
        if (layout[i].kind == Coordinate::Kind::Quaternion)
        {
            std::fill_n(&weights[i], 4, *std::max_element(&weights[i], &weights[i] + 4));
            i += 3;
        }
}

/// Where no position is known, any coordinate that the dynamics ignore may be one, and if there is none, any at all.
bool mayBePosition(const EdgeBundle *bundle, const std::vector<unsigned> &position, unsigned coordinate)
{
    const std::vector<unsigned> &candidates = position.empty() && bundle ? bundle->data().symmetry.shifts : position;
    return (bundle && bundle->data().symmetry.shifts.empty()) ||
           std::count(candidates.begin(), candidates.end(), coordinate) > 0;
}

/// Divides the widest coordinates, by the weights, into about a dozen places each. These are the position, mostly.
Values densityOfPlaces(const Values &weights, const StateLayout &layout)
{
    constexpr double PLACES = 12, WIDE = 0.4;
    const auto width = [&](unsigned i)
    { return layout[i].isBounded() ? weights[i] * (layout[i].high - layout[i].low) : 0; };
    double widest = 0;
    for (unsigned i = 0; i < layout.size(); ++i)
        widest = std::max(widest, width(i));
    Values density(layout.size());
    for (unsigned i = 0; i < layout.size(); ++i)
        density[i] = width(i) > WIDE * widest ? PLACES * weights[i] / widest : 0;
    return density;
}
}  // namespace

RankingMetric::RankingMetric(const oc::SpaceInformation &si, const StateLayout &layout, const EdgeBundle *bundle,
                             const std::vector<unsigned> &position, ob::GoalPtr goal)
  : layout_(layout), goal_(std::move(goal)), weights_(metricWeights(si, layout)), goalWeights_(weights_)
{
    if (const GoalSurvey survey = goal_ ? surveyGoal(si, layout, *goal_) : GoalSurvey(); !survey.targets.empty())
    {
        targets_ = survey.targets;
        for (unsigned i = 0; i < layout.size(); ++i)
        {
            goalWeights_[i] = survey.slack[i] > 0 ? 1 / survey.slack[i] : 0;
            weights_[i] = survey.heeds(i) || mayBePosition(bundle, position, i) ? weights_[i] : 0;
        }
        inside_ = newState(si);
        layout.write(targets_[0].data(), inside_.get());
        if (!goal_->isSatisfied(inside_.get()))
            inside_.reset();
    }
    evenOut(weights_, layout, bundle);
    evenOut(goalWeights_, layout, bundle);
    density_ = densityOfPlaces(weights_, layout);
}

unsigned RankingMetric::visit(const double *state)
{
    std::uint64_t place = 0;
    for (std::size_t i = 0; i < density_.size(); ++i)
        if (density_[i] > 0)
            place = mix(place, static_cast<std::uint64_t>(std::llround(state[i] * density_[i])));
    std::uint8_t &visits = visits_[place % visits_.size()];
    return visits == UINT8_MAX ? visits : visits++;
}

bool RankingMetric::isNearGoal(const double *state) const
{
    const auto isNear = [&](const Values &target)
    {
        for (unsigned i = 0; i < density_.size(); ++i)
            if (goalWeights_[i] > 0 && std::abs(difference(layout_[i], state[i], target[i])) * density_[i] > 2)
                return false;
        return true;
    };
    return std::any_of(targets_.begin(), targets_.end(), isNear);
}

bool RankingMetric::isOutdated() const
{
    if (inside_)
        return !goal_->isSatisfied(inside_.get());
    const auto *sampleable = dynamic_cast<const ob::GoalSampleableRegion *>(goal_.get());
    return targets_.empty() && sampleable && sampleable->canSample();
}
}  // namespace kite
