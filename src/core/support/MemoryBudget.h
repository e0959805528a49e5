#pragma once

#include <atomic>
#include <cmath>
#include <cstddef>
#include <utility>

namespace kite
{
/// The bytes that the searches of one problem hold, by their own count. Safe between threads.
class MemoryBudget
{
public:
    void setLimit(double bytes) { limit_ = bytes; }
    bool isExceeded() const { return static_cast<double>(used_.load(std::memory_order_relaxed)) > limit_; }

private:
    friend class MemoryLease;
    std::atomic<std::size_t> used_{0};
    double limit_ = INFINITY;
};

/// Counts some bytes towards a budget for as long as it lives.
class MemoryLease
{
public:
    explicit MemoryLease(MemoryBudget &budget) : budget_(budget) {}
    MemoryLease(const MemoryLease &) = delete;
    MemoryLease &operator=(const MemoryLease &) = delete;
    ~MemoryLease() { set(0); }

    void set(std::size_t bytes)
    {
        if (bytes != bytes_)
            budget_.used_.fetch_add(bytes - std::exchange(bytes_, bytes), std::memory_order_relaxed);
    }
    std::size_t bytes() const { return bytes_; }

private:
    MemoryBudget &budget_;
    std::size_t bytes_ = 0;
};
}  // namespace kite
