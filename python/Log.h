#pragma once

#include "Lock.h"

#include <ompl/util/Console.h>

#include <mutex>
#include <string>
#include <utility>
#include <vector>

namespace kite::python
{
/// While any of these lives, KiTE's warnings in OMPL's log are kept for Python, and the rest of that log is dropped.
class LogCapture
{
public:
    LogCapture()
    {
        const std::lock_guard lock(usersMutex_);
        if (users_++ == 0)
        {
            previous_ = ompl::msg::getOutputHandler();
            static Handler handler;
            ompl::msg::useOutputHandler(&handler);
        }
    }
    LogCapture(const LogCapture &) = delete;
    LogCapture &operator=(const LogCapture &) = delete;
    ~LogCapture()
    {
        const std::lock_guard lock(usersMutex_);
        if (--users_ == 0)
            ompl::msg::useOutputHandler(previous_);
    }

    static void add(const std::vector<std::string> &warnings)
    {
        const std::lock_guard lock(warningsMutex_);
        warnings_.insert(warnings_.end(), warnings.begin(), warnings.end());
    }
    static std::vector<std::string> take()
    {
        const std::lock_guard lock(warningsMutex_);
        return std::exchange(warnings_, {});
    }

private:
    struct Handler : ompl::msg::OutputHandler
    {
        void log(const std::string &message, ompl::msg::LogLevel level, const char *file, int) override
        {
            if (level >= ompl::msg::LOG_WARN && std::string_view(file).find("/ompl/") == std::string_view::npos)
                add({message});
        }
    };

    // Two, as OMPL holds a lock of its own both to change the handler and to call it.
    static inline std::mutex usersMutex_, warningsMutex_;
    static inline unsigned users_ = 0;
    static inline ompl::msg::OutputHandler *previous_ = nullptr;
    static inline std::vector<std::string> warnings_;
};

/// For a call that may take long, or log.
using Unlocked = pybind11::call_guard<Released, LogCapture>;
}  // namespace kite::python
