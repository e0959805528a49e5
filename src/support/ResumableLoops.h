#pragma once

#include "support/StopCondition.h"

namespace kite
{
/// Lets a long computation, written as a sequence of loops, pause at the stop condition and go on in a later solve:
///
///     loops.rewind();
///     return loops.run(rows, probeRow) && loops.once(sort) && loops.run(cells, link);
class ResumableLoops
{
public:
    explicit ResumableLoops(StopCondition &stop) : stop_(stop) {}

    void rewind() { loop_ = 0; }

    /// Calls `body` with each index that has not had its turn, asking the stop condition once in `chunk` of them.
    /// Returns whether the loop is complete.
    template <class Body>
    bool run(std::size_t count, const Body &body, std::size_t chunk = 1)
    {
        if (loop_++ < completed_)
            return true;
        while (next_ < count)
        {
            for (const std::size_t end = std::min(next_ + chunk, count); next_ < end; ++next_)
                body(next_);
            if (stop_())
                return false;
        }
        next_ = 0;
        ++completed_;
        return true;
    }

    template <class Body>
    bool once(const Body &body)
    {
        return run(1, [&body](std::size_t) { body(); });
    }

private:
    StopCondition &stop_;
    std::size_t loop_ = 0, completed_ = 0, next_ = 0;
};
}  // namespace kite
