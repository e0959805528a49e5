#pragma once

#include <chrono>

namespace kite::run
{
/// Runs from when it is made.
class Stopwatch
{
public:
    double seconds() const { return std::chrono::duration<double>(Clock::now() - start_).count(); }

    template <class Work>
    void leaveOut(const Work &work)
    {
        const Clock::time_point before = Clock::now();
        work();
        start_ += Clock::now() - before;
    }

private:
    using Clock = std::chrono::steady_clock;
    Clock::time_point start_ = Clock::now();
};
}  // namespace kite::run
