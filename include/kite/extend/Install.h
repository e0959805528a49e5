#pragma once

/// @file
/// The one line that speeds up OMPL's control planners.

#include <kite/bundle/EdgeBundle.h>
#include <kite/extend/ExtendOptions.h>
#include <ompl/base/ProblemDefinition.h>
#include <ompl/control/SimpleSetup.h>

#include <functional>

namespace kite
{
/// The options of kite::install.
struct KITE_EXPORT InstallOptions
{
    /// How the bundle is made.
    BundleOptions bundle;
    /// How a tree grows from a node.
    ExtendOptions extend;
    /// The share of extensions that aim at the goal, not at the planner's target, once the tree is near it. It is
    /// higher in cells that the tree has only just reached, and lower in far ones that it has often extended.
    /// 0 leaves every target to the planner.
    double goalShare = 0.3;
    /// Your own cost of an edge's predicted end. Edges are then ranked by it, lowest first, in place of their distance
    /// to the target.
    std::function<double(const ob::State *end, const ob::State *target)> rankingCost;
    /// Where the goal is read from, when installing on a space information alone.
    std::weak_ptr<const ob::ProblemDefinition> problem;

    /// Declares the numeric and boolean options as OMPL parameters. They refer to this object.
    void declareIn(ob::ParamSet &set);
};

/// The result of kite::install, which gives its bundle and its counters. Threads may share it.
class KITE_EXPORT Installation
{
public:
    /// @cond
    virtual ~Installation() = default;
    /// @endcond
    /// The system's whole bundle, made now if need be, which the samplers use from then on. Without this call they
    /// start with a small one, which grows with use.
    virtual EdgeBundlePtr bundle() const = 0;
    /// The sum over all its samplers so far.
    virtual Counters counters() const = 0;
};
/// What kite::install returns. You need not keep it.
using InstallationPtr = std::shared_ptr<const Installation>;

/// Makes OMPL's control planners extend their trees by KiTE-Extend. It only sets sampler allocators, so you may set the
/// propagator and the goal before or after. If the system can have no bundle, the first solve throws Error. A second
/// call replaces the first.
///
/// The limits of your own ControlSampler still hold. A propagator that steers, or your own DirectedControlSampler,
/// stays in use. If the bundle then goes unused, OMPL's log says so once.
KITE_EXPORT InstallationPtr install(oc::SimpleSetup &setup, InstallOptions options = {});
/// The same for a space information alone. Call it before the planner takes its sampler: Syclop does that in setup(),
/// and the others in their first solve. Set InstallOptions::problem, so that it knows the goal.
KITE_EXPORT InstallationPtr install(const oc::SpaceInformationPtr &si, InstallOptions options = {});
}  // namespace kite
