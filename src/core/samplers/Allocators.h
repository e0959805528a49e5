#pragma once

#include <kite/support/Common.h>
#include <ompl/control/SpaceInformation.h>

namespace kite
{
// OMPL can set an allocator but not give it back, and setting the directed one marks the space information as not set
// up. A derived class may name the protected members that hold them.

inline oc::DirectedControlSamplerAllocator &directedAllocatorOf(oc::SpaceInformation &si)
{
    struct Access : oc::SpaceInformation
    {
        static auto member() { return &Access::dcsa_; }
    };
    return si.*Access::member();
}

inline oc::ControlSamplerAllocator &allocatorOf(oc::ControlSpace &space)
{
    struct Access : oc::ControlSpace
    {
        static auto member() { return &Access::csa_; }
    };
    return space.*Access::member();
}

/// After install: has KiTE's directed sampler take the place of the user's own too, with a warning.
void overruleDirectedSampler(oc::SpaceInformation &si);
}  // namespace kite
