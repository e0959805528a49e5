#pragma once

#include <kite/bundle/EdgeBundle.h>
#include <kite/extend/ExtendOptions.h>
#include <ompl/base/ProblemDefinition.h>
#include <ompl/control/SimpleSetup.h>

#include <functional>

namespace kite
{
struct KITE_EXPORT InstallOptions
{
    BundleOptions bundle;
    ExtendOptions extend;
    /// The share of extensions that aim at the goal, not at the planner's target, once the tree is near it. It is
    /// higher in cells that the tree has only just reached, and lower in far ones that it has often extended.
    /// 0 leaves every target to the planner.
    double goalShare = 0.3;
    /// Ranks an edge by its predicted end and the target, the least first, in place of the distance between them.
    std::function<double(const ob::State *end, const ob::State *target)> rankingCost;
    /// Where the goal is read from, when installing on a space information alone.
    std::weak_ptr<const ob::ProblemDefinition> problem;

    /// Adds the numbers and switches above as parameters, which refer to this object.
    void declareIn(ob::ParamSet &set);
};

/// What the samplers of one `install` share. Safe between threads.
class KITE_EXPORT Installation
{
public:
    virtual ~Installation() = default;
    /// The system's whole bundle, made now if need be, which the samplers use from then on. Without this call they
    /// start with a small one, which grows with use.
    virtual EdgeBundlePtr bundle() const = 0;
    /// The sum over all its samplers so far.
    virtual Counters counters() const = 0;
};
using InstallationPtr = std::shared_ptr<const Installation>;

/// Makes OMPL's control planners extend their trees by KiTE-Extend. It only sets sampler allocators: the system and
/// the goal are read when a planner first extends, so they may be set before or after. That is also when a system
/// that can give no bundle throws Error. Installing again replaces the earlier installation.
///
/// What the program has said still holds: the limits of its ControlSampler, a propagator that steers, and a
/// DirectedControlSampler of its own. Where that leaves the bundle unused, OMPL's log says so once. Given the setup, it
/// also reaches a planner that has already taken its sampler, as Syclop does in setup().
KITE_EXPORT InstallationPtr install(oc::SimpleSetup &setup, InstallOptions options = {});
KITE_EXPORT InstallationPtr install(const oc::SpaceInformationPtr &si, InstallOptions options = {});
}  // namespace kite
