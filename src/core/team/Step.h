#pragma once

#include <kite/team/Team.h>

namespace kite
{
/// One step of one body, from instant `index - 1` to instant `index`. Step 0 is the start alone.
struct Step
{
    unsigned index;
    const Point &from, &to;
    double reach, sag;
    unsigned parts;
    /// A part at a fraction of the step. It is only asked for where something is near.
    FunctionRef<Shape(double fraction, unsigned part)> at;
};

/// Calls `use` with a step of a track.
template <class Use>
auto withStep(const Track &track, unsigned index, const Use &use)
{
    const unsigned before = index == 0 ? 0 : index - 1;
    const auto at = [&](double fraction, unsigned part) { return track.partAfter(before, index ? fraction : 0, part); };
    return use(Step{index, track.position(before), track.position(index), track.reach(), index ? track.sag(before) : 0,
                    track.parts(), at});
}

/// Whether two bodies of that total reach and sag may touch, given where one is from the other at both ends of a step.
inline bool mayTouch(const Point &before, const Point &after, double reach, double sag, const ContactRules &rules)
{
    if (!rules.continuous)
        return after.squaredNorm() <= (reach + rules.clearance) * (reach + rules.clearance);
    const double near = reach + sag + rules.clearance;
    const Point change = after - before;
    // No point of a segment is nearer than this allows, and it takes no division to find.
    return std::min(before.squaredNorm(), after.squaredNorm()) - change.squaredNorm() / 4 <= near * near;
}

/// Whether two bodies break the rules during a step.
bool touch(const Step &a, const Step &b, const ContactRules &rules);
}  // namespace kite
