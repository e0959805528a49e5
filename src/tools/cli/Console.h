#pragma once

#include "run/Stopwatch.h"

#include <kite/planners/TeamPlanner.h>

#include <atomic>

namespace kite::cli
{
/// From now on Ctrl-C and SIGTERM set the flag instead of ending the process. One that comes a second or more after
/// the first does end it.
const std::atomic<bool> &catchInterrupts();

/// A time of a plan, such as "12.0 s". It has a second decimal where it needs one.
std::string planTime(double seconds);

/// A line on the terminal that says how planning goes. It appears after a second, and is wiped at the end.
class ProgressLine
{
public:
    ProgressLine() = default;
    ProgressLine(const ProgressLine &) = delete;
    ProgressLine &operator=(const ProgressLine &) = delete;
    ~ProgressLine();

    /// Whether standard error is a terminal.
    static bool isWanted();
    void update(const Progress &progress);

private:
    run::Stopwatch watch_;
    double due_ = 1;
    std::size_t width_ = 0;
};
}  // namespace kite::cli
