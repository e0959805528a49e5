#pragma once

#include <functional>
#include <string>

namespace kite::bench
{
/// How a job in its own process ended.
struct Ending
{
    enum class Kind
    {
        Returned,
        Threw,
        Died,
        OutOfMemory
    };
    Kind kind;
    /// What the job returned, what it threw, or how it ended.
    std::string text;
    /// The most that the process held, in MB.
    double peakMemory;
};

/// Runs a job in a child process, so that a crash ends that alone and nothing carries over to the next job. The child
/// is killed after `seconds`, when it holds more than `megabytes` unless that is 0, and when the caller dies. If it is
/// interrupted or asked to terminate, the caller gets the same signal. The caller must have only one thread.
Ending isolate(const std::function<std::string()> &job, double seconds, double megabytes = 0);
}  // namespace kite::bench
