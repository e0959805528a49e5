#include "bundle/GrowingBundle.h"

#include "bundle/BundleCache.h"
#include "bundle/EdgeSampling.h"
#include "bundle/Fingerprint.h"

#include <algorithm>
#include <atomic>
#include <cmath>
#include <list>
#include <mutex>

namespace kite
{
namespace
{
constexpr unsigned FIRST_EDGES = 128, GROWTH = 4;
constexpr std::uint64_t NEVER = ~std::uint64_t{0};

/// The work of search that earns a bundle: twice its own for the second, and ever more times, as each helps less.
std::uint64_t priceOf(unsigned edges, const oc::SpaceInformation &si)
{
    const double ownWork = 1.0 * edges * si.getMaxControlDuration();
    return static_cast<std::uint64_t>(ownWork * std::max(2.0, std::sqrt(1.0 * edges / FIRST_EDGES)));
}
}  // namespace

struct GrowingBundle::Growth
{
    std::atomic<std::uint64_t> work = 0;
    /// The work at which the next bundle is made.
    std::atomic<std::uint64_t> due = 0;
    std::mutex mutex;
    EdgeBundlePtr bundle;
    unsigned nextEdges = FIRST_EDGES;
};

/// Remembers the latest few systems.
std::shared_ptr<GrowingBundle::Growth> GrowingBundle::growthOf(std::uint64_t key)
{
    constexpr std::size_t KEPT = 16;
    static std::mutex mutex;
    static std::list<std::pair<std::uint64_t, std::shared_ptr<Growth>>> latest;
    const std::lock_guard lock(mutex);
    const auto known =
        std::find_if(latest.begin(), latest.end(), [key](const auto &entry) { return entry.first == key; });
    if (known != latest.end())
        latest.splice(latest.begin(), latest, known);
    else
        latest.emplace_front(key, std::make_shared<Growth>());
    latest.resize(std::min(latest.size(), KEPT));
    return latest.front().second;
}

GrowingBundle::GrowingBundle(const oc::SpaceInformation &si, const BundleOptions &options) : si_(si), options_(options)
{
    if (!mayGrow(options))
        return;
    FlatSystem dynamics(si);
    growth_ =
        growthOf(keyOf(mix(quickFingerprintOf(dynamics), hashOfLimits(dynamics, options)), options.symmetry, options));
}

EdgeBundlePtr GrowingBundle::current()
{
    if (!growth_)
        return obtainBundle(si_, options_);
    const std::lock_guard lock(growth_->mutex);
    if (growth_->work >= growth_->due)
        grow();
    due_ = growth_->due;
    return growth_->bundle;
}

EdgeBundlePtr GrowingBundle::complete()
{
    EdgeBundlePtr whole = obtainBundle(si_, options_);
    if (growth_)
    {
        const std::lock_guard lock(growth_->mutex);
        growth_->bundle = whole;
        growth_->due = NEVER;
    }
    return whole;
}

bool GrowingBundle::earn(std::uint64_t steps)
{
    return growth_ && due_ != NEVER &&
           (growth_->work.fetch_add(steps, std::memory_order_relaxed) + steps >= due_ || growth_->due != due_);
}

void GrowingBundle::grow()
{
    Growth &growth = *growth_;
    if (growth.bundle && growth.nextEdges >= defaultSize(growth.bundle->keys(), si_, options_))
    {
        growth.bundle = obtainBundle(si_, options_);
        growth.due = NEVER;
        return;
    }
    growth.bundle = generateDraft(si_, options_, growth.nextEdges);
    if (growth.nextEdges == FIRST_EDGES)
        OMPL_INFORM("KiTE: a bundle that grows with use, with %s", growth.bundle->data().symmetry.describe().c_str());
    growth.nextEdges = std::min(GROWTH * growth.nextEdges, defaultSize(growth.bundle->keys(), si_, options_));
    growth.due = priceOf(growth.nextEdges, si_);
}
}  // namespace kite
