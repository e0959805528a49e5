#pragma once

#include "cli/Arguments.h"

namespace kite::cli
{
enum class Exit
{
    Done = 0,
    Failed = 1,   ///< No plan in time, or an invalid one.
    BadInput = 2  ///< What any exception gives.
};

// Each command is one file, one line here, and one line in the table in main.cpp.

// Planning.
Exit runPlan(Arguments &arguments);
Exit runPlanners(Arguments &arguments);
Exit runSimulate(Arguments &arguments);

// Scenes and bundles.
Exit runCheck(Arguments &arguments);
Exit runExport(Arguments &arguments);
Exit runScene(Arguments &arguments);
Exit runBundle(Arguments &arguments);

// Pictures and benchmarks.
Exit runView(Arguments &arguments);
Exit runBench(Arguments &arguments);

}  // namespace kite::cli
