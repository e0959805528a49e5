#include "planners/Bundles.h"

#include "bundle/BundleCache.h"

namespace kite
{
namespace
{
/// The robot's own options, but for those that the planner's change from the default.
BundleOptions overridden(BundleOptions own, const BundleOptions &planners)
{
    const auto take = [&](auto field)
    {
        if (planners.*field != BundleOptions().*field)
            own.*field = planners.*field;
    };
    std::apply([&](auto... fields) { (take(fields), ...); },
               std::tuple(&BundleOptions::edges, &BundleOptions::radius, &BundleOptions::candidates,
                          &BundleOptions::rotation, &BundleOptions::shaped, &BundleOptions::seed,
                          &BundleOptions::cacheFolder));
    return own;
}
}  // namespace

std::vector<EdgeBundlePtr> bundlesFor(const Team &team, const PlannerOptions &options, unsigned mostEdges)
{
    std::vector<EdgeBundlePtr> bundles(team.size());
    std::map<const oc::SpaceInformation *, EdgeBundlePtr> kinds;
    for (unsigned robot = 0; robot < team.size() && options.extend.method == ExtendOptions::Method::Kite; ++robot)
    {
        EdgeBundlePtr &bundle = kinds[team[robot].si.get()];
        if (!bundle && !team[robot].limitsChange)
            bundle = obtainDraft(*team[robot].si, overridden(team[robot].bundle, options.bundle), mostEdges);
        bundles[robot] = bundle;
    }
    return bundles;
}
}  // namespace kite
