#include "search/WorkerPool.h"

#include <future>

namespace kite
{
Extender &Worker::extender(unsigned robot)
{
    const oc::SpaceInformation &si = *context.team[robot].si;
    const EdgeBundlePtr &bundle = bundles_[robot];
    return extenders_.try_emplace({&si, bundle.get()}, si, bundle, options_).first->second;
}

Counters Worker::counters() const
{
    Counters sum;
    for (const auto &[kind, extender] : extenders_)
        sum += extender.counters();
    return sum;
}

WorkerPool::WorkerPool(SearchContext &context, std::vector<EdgeBundlePtr> bundles, const ExtendOptions &options)
  : context_(context), bundles_(std::move(bundles)), options_(options)
{
    workers_.emplace_back(context_, bundles_, options_);
}

void WorkerPool::inParallel(unsigned threads, const std::function<void(Worker &, unsigned)> &work)
{
    while (workers_.size() < threads)
        workers_.emplace_back(context_, bundles_, options_);
    const auto guarded = [&](unsigned thread)
    {
        try
        {
            work(workers_[thread], thread);
        }
        catch (...)
        {
            context_.stop.stopNow();
            throw;
        }
    };
    std::vector<std::future<void>> others;
    for (unsigned thread = 1; thread < threads; ++thread)
        others.push_back(std::async(std::launch::async, guarded, thread));
    guarded(0);
    for (std::future<void> &other : others)
        other.get();
}

void WorkerPool::forEach(std::size_t count, unsigned threads, const std::function<void(Worker &, std::size_t)> &work)
{
    std::atomic<std::size_t> next{0};
    inParallel(static_cast<unsigned>(std::clamp<std::size_t>(count, 1, threads)),
               [&](Worker &worker, unsigned)
               {
                   for (std::size_t task = next++; task < count && !context_.stop.hasHeld(); task = next++)
                       work(worker, task);
               });
}

Counters WorkerPool::counters() const
{
    Counters sum;
    for (const Worker &worker : workers_)
        sum += worker.counters();
    return sum;
}
}  // namespace kite
