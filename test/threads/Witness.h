#pragma once

#include <ompl/base/PlannerTerminationCondition.h>

#include <atomic>
#include <thread>

namespace kite::test
{
/// Tells whether any work ran on another thread than the one that made it. Its atomics are relaxed, since a lock or a
/// stronger order would hide the races of that work from ThreadSanitizer.
class Witness
{
public:
    /// Returns whether this is another thread.
    bool note()
    {
        if (std::this_thread::get_id() == owner_)
            return false;
        sawAnother_.store(true, std::memory_order_relaxed);
        return true;
    }
    bool sawAnotherThread() const { return sawAnother_; }
    unsigned iterations() const { return asked_; }

    /// Every search asks this in each iteration. It ends a solve after many more than any test needs.
    ompl::base::PlannerTerminationCondition condition()
    {
        return {[this] { return note(), asked_.fetch_add(1, std::memory_order_relaxed) >= 20000000; }};
    }

private:
    const std::thread::id owner_ = std::this_thread::get_id();
    std::atomic<bool> sawAnother_{false};
    std::atomic<unsigned> asked_{0};
};

/// Repeats `work` until a new witness has seen another thread, as on a busy machine the first may take every task.
template <class Work>
bool ranOnAnotherThread(const Work &work)
{
    for (unsigned tries = 0; tries < 50; ++tries)
        if (Witness witness; work(witness), witness.sawAnotherThread())
            return true;
    return false;
}
}  // namespace kite::test
