#pragma once

#include "extend/Systems.h"
#include "support/Scratch.h"

#include <kite/bundle/EdgeBundle.h>

namespace kite::test
{
inline BundleOptions small(unsigned edges = 500)
{
    BundleOptions options;
    options.edges = edges;
    return options;
}

/// Collects OMPL's log while it lasts.
class Log : public ompl::msg::OutputHandler
{
public:
    Log() { ompl::msg::useOutputHandler(this); }
    ~Log() override { ompl::msg::restorePreviousOutputHandler(); }
    void log(const std::string &line, ompl::msg::LogLevel, const char *, int) override { lines += line + '\n'; }
    std::string lines;
};
}  // namespace kite::test
