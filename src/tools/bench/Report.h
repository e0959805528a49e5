#pragma once

#include "bench/Results.h"

namespace kite::bench
{
/// One HTML page, with no script: the paper's table, success against time, distributions, and any faults.
std::string report(const Results &results);
}  // namespace kite::bench
