#include "fleet/Claim.h"

namespace kite
{
unsigned Claim::depthOf(unsigned robot, const Claim *last)
{
    for (unsigned depth = 0; last; last = last->before, ++depth)
        if (last->robot == robot)
            return depth;
    return FOREVER;
}

int Claim::meets(const Footprint &footprint, std::uint64_t shift) const
{
    int first = ALWAYS;
    for (const Patch &theirs : course.footprint)
        for (const Patch &patch : footprint)
            if (patch.tile + shift == theirs.tile && (patch.mask & theirs.mask) != 0)
                first = std::min(first, theirs.first);
    return first;
}

int Claim::meetsEndOf(const Course &other) const
{
    Footprint end;
    std::copy_if(other.footprint.begin(), other.footprint.end(), std::back_inserter(end),
                 [](const Patch &patch) { return patch.last == ALWAYS; });
    return end.empty() ? 0 : meets(end);
}

float Claim::costOf(unsigned pushed, const Footprint &footprint, std::uint64_t shift) const
{
    constexpr float WISHED_FOR = 1.5F;
    float cost = 0;
    for (const Claim *claim = this; claim && cost < INFINITY; claim = claim->before)
        if (const int step = claim->robot == pushed ? ALWAYS : claim->meets(footprint, shift); step < ALWAYS)
            cost += step <= claim->until ? INFINITY : WISHED_FOR;
    return cost;
}

bool Claim::forbids(unsigned pushed, const Shape &shape) const
{
    const Track &track = *course.track;
    for (unsigned step = 0; robot != pushed && step <= track.steps(); ++step)
        for (unsigned part = 0; part < track.parts(); ++part)
            if (!areApart(shape, track.part(step, part), 0))
                return true;
    return before && before->forbids(pushed, shape);
}
}  // namespace kite
