#pragma once

#include "support/MemoryBudget.h"

#include <kite/support/Common.h>
#include <ompl/base/PlannerTerminationCondition.h>

#include <chrono>
#include <optional>

namespace kite
{
/// When a solve must end: at its termination condition, at a deadline, or when its memory is used up.
/// Any number of threads may ask.
class StopCondition
{
public:
    explicit StopCondition(const MemoryBudget &memory) : memory_(memory) {}

    /// For a new solve. Its termination condition must outlive it.
    void reset(const ob::PlannerTerminationCondition &ptc)
    {
        ptc_ = &ptc;
        deadline_.reset();
        holds_ = isOutOfMemory_ = false;
    }
    void setDeadline(std::chrono::steady_clock::time_point deadline) { deadline_ = deadline; }
    void stopNow() { holds_ = true; }

    /// Searches ask at every iteration. Once true, it stays so until the next reset.
    bool operator()()
    {
        if (hasHeld())
            return true;
        if (memory_.isExceeded())
            isOutOfMemory_ = true;
        else if (!(ptc_ && (*ptc_)()) && !(deadline_ && std::chrono::steady_clock::now() >= *deadline_))
            return false;
        stopNow();
        return true;
    }
    /// Whether any search has been told to stop, and so may have left its work unfinished.
    bool hasHeld() const { return holds_.load(std::memory_order_relaxed); }
    bool isOutOfMemory() const { return isOutOfMemory_; }

private:
    const MemoryBudget &memory_;
    const ob::PlannerTerminationCondition *ptc_ = nullptr;
    std::optional<std::chrono::steady_clock::time_point> deadline_;
    std::atomic<bool> holds_{false}, isOutOfMemory_{false};
};
}  // namespace kite
