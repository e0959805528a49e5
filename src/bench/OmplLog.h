#pragma once

#include "bench/Results.h"

namespace kite::bench
{
/// A name for each of a suite's problems: one word, fit for a file, and unlike the others.
std::vector<std::string> experimentNames(const Suite &suite);

/// One problem's trials in the format of ompl::tools::Benchmark, which ompl_benchmark_statistics reads. Empty if
/// there are none.
std::string omplLog(const Results &results, std::size_t problem, const std::string &experiment);
}  // namespace kite::bench
