#pragma once

#include "fleet/Course.h"

namespace kite
{
/// A way that a robot wants, and which those that it pushes must not end on. It is one of a chain, from the last pusher
/// back to the first.
struct Claim
{
    /// How many claims come after a robot's last, or FOREVER if it has none.
    static unsigned depthOf(unsigned robot, const Claim *last);

    /// The first step at which it covers any of a footprint, or ALWAYS.
    int meets(const Footprint &footprint, std::uint64_t shift = 0) const;
    /// The same for where a course ends. Without a lattice, it is 0.
    int meetsEndOf(const Course &other) const;
    /// In lanes: what it costs a robot to end on a footprint, by this claim and those before it.
    float costOf(unsigned pushed, const Footprint &footprint, std::uint64_t shift) const;
    /// Whether this claim or one before it forbids a robot any of a shape. It needs no lattice.
    bool forbids(unsigned pushed, const Shape &shape) const;

    unsigned robot;
    const Course &course;
    const Claim *before;
    /// What the course reaches after this step of it is only wished for.
    int until = ALWAYS;
};
}  // namespace kite
