#pragma once

#include "extend/Extender.h"
#include "search/SearchContext.h"

#include <deque>

namespace kite
{
/// One thread's scratch: an extender for each kind of robot.
class Worker
{
public:
    Worker(SearchContext &context, const std::vector<EdgeBundlePtr> &bundles, const ExtendOptions &options)
      : context(context), bundles_(bundles), options_(options)
    {
    }

    Extender &extender(unsigned robot);
    Counters counters() const;

    SearchContext &context;

private:
    const std::vector<EdgeBundlePtr> &bundles_;
    const ExtendOptions &options_;
    std::map<std::pair<const oc::SpaceInformation *, const EdgeBundle *>, Extender> extenders_;
};

/// A worker for each thread. Only the thread that called solve may use the pool itself.
class WorkerPool
{
public:
    /// `bundles` has one for each robot; null ones under Rand-Extend.
    WorkerPool(SearchContext &context, std::vector<EdgeBundlePtr> bundles, const ExtendOptions &options);

    void setBundles(std::vector<EdgeBundlePtr> bundles) { bundles_ = std::move(bundles); }
    /// The calling thread's.
    Worker &main() { return workers_.front(); }
    /// Runs `work` on that many threads, this one among them. An exception stops the others, and is passed on.
    void inParallel(unsigned threads, const std::function<void(Worker &, unsigned thread)> &work);
    /// Shares out the tasks from 0 to `count` among at most that many threads.
    void forEach(std::size_t count, unsigned threads, const std::function<void(Worker &, std::size_t task)> &work);
    Counters counters() const;

private:
    SearchContext &context_;
    std::vector<EdgeBundlePtr> bundles_;
    const ExtendOptions options_;
    std::deque<Worker> workers_;
};
}  // namespace kite
