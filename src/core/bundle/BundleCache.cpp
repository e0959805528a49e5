#include "bundle/BundleCache.h"

#include "bundle/EdgeSampling.h"
#include "bundle/Fingerprint.h"

#include <kite/bundle/BundleFile.h>

#include <algorithm>
#include <deque>
#include <mutex>
#include <unordered_map>

namespace kite
{
namespace
{
namespace fs = std::filesystem;

/// Raise it when the same options come to give other edges, so that cached files are made again.
constexpr std::uint64_t RECIPE = 3;

/// Finds any bundle that is still in use, and keeps the latest few alive between uses.
class MemoryCache
{
public:
    EdgeBundlePtr find(std::uint64_t key) const
    {
        const auto found = known_.find(key);
        return found == known_.end() ? nullptr : found->second.lock();
    }

    void keep(std::uint64_t key, const EdgeBundlePtr &bundle)
    {
        constexpr std::size_t KEPT = 8, KNOWN = 4096;
        if (known_.size() >= KNOWN)
            known_.clear();
        known_[key] = bundle;
        latest_.erase(std::remove(latest_.begin(), latest_.end(), bundle), latest_.end());
        latest_.push_front(bundle);
        latest_.resize(std::min(latest_.size(), KEPT));
    }

private:
    std::unordered_map<std::uint64_t, std::weak_ptr<const EdgeBundle>> known_;
    std::deque<EdgeBundlePtr> latest_;
};

EdgeBundlePtr tryToLoad(const fs::path &path, std::uint64_t fingerprint)
try
{
    EdgeBundlePtr bundle = loadBundle(path);
    if (bundle->data().fingerprint != fingerprint)
        throw Error(path.string(), ": it was made for another system");
    return bundle;
}
catch (const Error &error)
{
    OMPL_WARN("KiTE: %s; making the bundle again", error.what());
    return nullptr;
}

void tryToSave(const EdgeBundle &bundle, const fs::path &path)
try
{
    std::error_code reportedBySave;
    fs::create_directories(path.parent_path(), reportedBySave);
    saveBundle(bundle, path);
}
catch (const Error &error)
{
    OMPL_WARN("KiTE: the bundle is not cached: %s", error.what());
}
}  // namespace

/// A function is known by its answers. They do not depend on place, so nor does this on the workspace.
std::uint64_t hashOfLimits(FlatSystem &dynamics, const BundleOptions &options)
{
    Random random(1);
    std::vector<double> state(dynamics.states().size());
    std::uint64_t hash = dynamics.limits().durations;
    for (unsigned probe = 0; options.feasible && probe < 1024; ++probe)
    {
        drawState(dynamics.states().coordinates(), random, state.data());
        hash = mix(hash, options.feasible(dynamics.asState(state.data())) ? 1 : 0);
    }
    return hash;
}

std::uint64_t keyOf(std::uint64_t system, const std::optional<Symmetry> &symmetry, const BundleOptions &options)
{
    std::uint64_t key = mixBytes(mixReal(system, options.radius), symmetry ? symmetry->describe() : "");
    for (const std::uint64_t value : {RECIPE, std::uint64_t{options.edges}, std::uint64_t{options.candidates},
                                      std::uint64_t{options.rotation}, std::uint64_t{options.shaped}, options.seed})
        key = mix(key, value);
    return key;
}

EdgeBundlePtr obtainBundle(const oc::SpaceInformation &si, const BundleOptions &options)
{
    return obtainDraft(si, options, ~0U);
}

EdgeBundlePtr obtainDraft(const oc::SpaceInformation &si, BundleOptions options, unsigned mostEdges)
{
    // One thread at a time, so that the others wait for its bundle instead of making their own.
    static std::mutex mutex;
    static MemoryCache memory;
    const std::lock_guard lock(mutex);

    // The same system in the same workspace is known without the search for its symmetry.
    FlatSystem dynamics(si);
    const std::uint64_t limits = hashOfLimits(dynamics, options);
    const std::uint64_t quickKey = mixBytes(keyOf(mix(fingerprintOf(dynamics, {}), limits), options.symmetry, options),
                                            text(mayGrow(options) ? mostEdges : 0, "here", options.cacheFolder));
    EdgeBundlePtr bundle = memory.find(quickKey);
    if (!bundle)
    {
        const Symmetry symmetry = symmetryFor(si, options);
        if (mayGrow(options) && defaultSize({dynamics.states().coordinates(), symmetry}, si, options) > mostEdges)
            options.edges = mostEdges;
        const std::uint64_t fingerprint = fingerprintOf(dynamics, symmetry),
                            key = keyOf(mix(fingerprint, limits), symmetry, options);
        const fs::path path = fs::path(options.cacheFolder) / text(std::hex, key, ".bundle");
        std::error_code unreadable;
        bool isOnDisk = !options.cacheFolder.empty() && fs::exists(path, unreadable);
        bundle = memory.find(key);
        if (!bundle && isOnDisk)
            isOnDisk = (bundle = tryToLoad(path, fingerprint)) != nullptr;
        if (!bundle)
            bundle = generate(dynamics, symmetry, options);
        if (!options.cacheFolder.empty() && !isOnDisk)
            tryToSave(*bundle, path);
        memory.keep(key, bundle);
    }
    memory.keep(quickKey, bundle);
    return bundle;
}
}  // namespace kite
