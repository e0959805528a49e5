#include "extend/GoalSurvey.h"

#include "bundle/FlatSystem.h"

#include <kite/support/Angle.h>
#include <ompl/base/goals/GoalSampleableRegion.h>

#include <algorithm>

namespace kite
{
namespace
{
using Values = std::vector<double>;
constexpr unsigned MOST_TARGETS = 8;

class Surveyor
{
public:
    Surveyor(const ob::SpaceInformation &si, const StateLayout &layout, const ob::Goal &goal)
      : si_(si), layout_(layout), goal_(goal), state_(newState(si))
    {
    }

    std::vector<Values> findTargets()
    {
        std::vector<Values> targets;
        const auto *sampleable = dynamic_cast<const ob::GoalSampleableRegion *>(&goal_);
        for (unsigned i = 0;
             sampleable && sampleable->canSample() && i < std::min(sampleable->maxSampleCount(), MOST_TARGETS); ++i)
        {
            sampleable->sampleGoal(state_.get());
            if (Values sample = layout_.values(state_.get()); std::count(targets.begin(), targets.end(), sample) == 0)
                targets.push_back(std::move(sample));
        }
        // A goal that gives no distance can only be hit by chance, which takes many more tries.
        for (unsigned tries = 0; targets.empty() && tries < 20000; ++tries)
        {
            Values values(layout_.size());
            drawState(layout_.coordinates(), random_, values.data());
            if (tries < 8)
                descend(values);
            if (isInside(values))
                targets.push_back(values);
        }
        return targets;
    }

    /// Moves a target of a goal that cannot be sampled to the middle of the goal along one coordinate.
    void centre(Values &target, unsigned index)
    {
        if (const double up = reach(target, index, 1), down = reach(target, index, -1); std::isfinite(up + down))
            target = moved(target, index, (up - down) / 2);
    }

    double slack(const Values &target, unsigned index)
    {
        const double up = reach(target, index, 1), down = reach(target, index, -1);
        return std::isfinite(up + down) ? (up + down) / 2 : std::min(up, down);
    }

private:
    double span(unsigned index) const
    {
        return layout_[index].isBounded() ? layout_[index].high - layout_[index].low : 100;
    }

    const ob::State *movedState(const Values &values, unsigned index, double change)
    {
        moved_ = values;
        moved_[index] += change;
        layout_.write(moved_.data(), state_.get());
        si_.enforceBounds(state_.get());
        return state_.get();
    }

    const Values &moved(const Values &values, unsigned index, double change)
    {
        const ob::State *state = movedState(values, index, change);
        layout_.read(state, moved_.data());
        return moved_;
    }

    bool isInside(const Values &values)
    {
        layout_.write(values.data(), state_.get());
        return goal_.isSatisfied(state_.get());
    }

    double distance(const Values &values)
    {
        double result = INFINITY;
        layout_.write(values.data(), state_.get());
        goal_.isSatisfied(state_.get(), &result);
        return result;
    }

    /// A compass search, with steps that halve.
    void descend(Values &values)
    {
        double best = distance(values);
        for (unsigned halvings = 2, moves = 0; halvings < 36 && moves < 1000; ++moves)
        {
            const double before = best;
            for (unsigned index = 0; index < layout_.size(); ++index)
                for (const double sign : {-1, 1})
                    if (const double next =
                            distance(moved(values, index, sign * std::ldexp(span(index), -static_cast<int>(halvings))));
                        next < best)
                        std::tie(best, values) = std::tie(next, moved_);
            halvings += best < before ? 0 : 1;
        }
    }

    /// How far the coordinate can move one way and stay inside, to within a tenth.
    double reach(const Values &target, unsigned index, double sign)
    {
        const auto holds = [&](double change) { return goal_.isSatisfied(movedState(target, index, sign * change)); };
        double outside = layout_[index].kind == Coordinate::Kind::Angle ? PI : span(index);
        if (holds(outside) && holds(outside /= 3))
            return INFINITY;
        double inside = outside * 1e-10;
        while (outside > 1.2 * inside)
            (holds(std::sqrt(inside * outside)) ? inside : outside) = std::sqrt(inside * outside);
        return std::sqrt(inside * outside);
    }

    const ob::SpaceInformation &si_;
    const StateLayout &layout_;
    const ob::Goal &goal_;
    OwnedState state_;
    Values moved_;
    Random random_{1};
};
}  // namespace

GoalSurvey surveyGoal(const ob::SpaceInformation &si, const StateLayout &layout, const ob::Goal &goal)
{
    Surveyor surveyor(si, layout, goal);
    GoalSurvey survey{surveyor.findTargets(), Values(layout.size(), INFINITY)};
    if (survey.targets.empty())
        return survey;
    for (unsigned index = 0; !goal.hasType(ob::GOAL_SAMPLEABLE_REGION) && index < layout.size(); ++index)
        surveyor.centre(survey.targets[0], index);
    for (unsigned index = 0; index < layout.size(); ++index)
        survey.slack[index] = surveyor.slack(survey.targets[0], index);
    // A quaternion is normalised after a change, which undoes one along itself.
    for (unsigned index = 0; index < layout.size(); ++index)
        if (layout[index].kind == Coordinate::Kind::Quaternion)
        {
            double *slack = &survey.slack[index];
            std::fill_n(slack, 4, *std::min_element(slack, slack + 4));
            index += 3;
        }
    return survey;
}
}  // namespace kite
