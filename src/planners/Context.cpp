#include "planners/Context.h"

#include "planners/Funnel.h"
#include "planners/GoalField.h"

#include <future>

namespace kite
{
Extender &Worker::extender(unsigned robot)
{
    const oc::SpaceInformation &si = *context.team[robot].si;
    const EdgeBundlePtr &bundle = context.bundles[robot];
    return extenders_.try_emplace({&si, bundle.get()}, si, bundle, context.options.extend).first->second;
}

Counters Worker::counters() const
{
    Counters sum;
    for (const auto &[kind, extender] : extenders_)
        sum += extender.counters();
    return sum;
}

Context::Context(Team team, PlannerOptions options, std::vector<EdgeBundlePtr> bundles)
  : team(std::move(team)), options(std::move(options)), bundles(std::move(bundles)),
    seed(this->options.seed == PlannerOptions::DRAWN ? ompl::RNG().getLocalSeed() : this->options.seed),
    destinations_(this->team.size()), fields_(this->team.size()), funnels_(this->team.size())
{
}

Context::~Context() = default;

Worker &Context::worker(unsigned thread)
{
    while (workers_.size() <= thread)
        workers_.push_back(std::make_unique<Worker>(*this));
    return *workers_[thread];
}

void Context::inParallel(unsigned threads, const std::function<void(Worker &, unsigned)> &work)
{
    worker(threads - 1);
    const auto guarded = [&](unsigned thread)
    {
        try
        {
            work(*workers_[thread], thread);
        }
        catch (...)
        {
            stopped_ = true;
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

Counters Context::counters() const
{
    Counters sum;
    for (const auto &worker : workers_)
        sum += worker->counters();
    return sum;
}

const Destination &Context::destination(unsigned robot)
{
    std::optional<Destination> &slot = destinations_[robot];
    return slot ? *slot : slot.emplace(team[robot]);
}

GoalField &Context::field(unsigned robot)
{
    if (!fields_[robot])
        fields_[robot] = std::make_unique<GoalField>(*this, robot);
    return *fields_[robot];
}

Funnel &Context::funnel(unsigned robot)
{
    if (!funnels_[robot])
        funnels_[robot] = std::make_unique<Funnel>(*this, robot);
    return *funnels_[robot];
}

const FreeSpace &Context::freeSpace(unsigned robot, unsigned level)
{
    const std::lock_guard lock(mapsMutex_);
    const oc::SpaceInformation *kind = team[robot].si.get();
    std::unique_ptr<FreeSpace> &map = maps_[{kind, level}];
    if (!map)
    {
        // The kind's first robot shapes the map, so that it does not matter which thread asks first.
        unsigned first = 0;
        while (team[first].si.get() != kind)
            ++first;
        map = std::make_unique<FreeSpace>(team[first], level);
        memory += map->size();
    }
    return *map;
}

void Context::begin(const PlannerOptions &current, const ob::PlannerTerminationCondition &ptc,
                    std::function<void(const Progress &)> onProgress)
{
    options = current;
    ptc_ = &ptc;
    onProgress_ = std::move(onProgress);
    deadline_.reset();
    stopped_ = isOutOfMemory_ = false;
}

bool Context::shouldStop()
{
    if (hasStopped())
        return true;
    if (static_cast<double>(memory.load(std::memory_order_relaxed)) > options.memoryLimit * 1e6)
        isOutOfMemory_ = true;
    else if (!(*ptc_)() && !(deadline_ && std::chrono::steady_clock::now() >= *deadline_))
        return false;
    stopped_ = true;
    return true;
}

void Context::report(unsigned placed, std::optional<double> cost) const
{
    if (onProgress_)
        onProgress_({placed, team.size(), cost});
}
}  // namespace kite
