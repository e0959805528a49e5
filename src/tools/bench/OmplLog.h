#pragma once

#include "bench/Results.h"

namespace kite::bench
{
/// A name for each of a suite's problems: one word, fit for a file, and unlike the others.
std::vector<std::string> experimentNames(const Suite &suite);

/// One problem's trials in the format of ompl::tools::Benchmark, which ompl_benchmark_statistics reads. Empty if
/// there are none.
std::string omplLog(const Results &results, std::size_t problem, const std::string &experiment);

/// Writes a log for each problem that has trials, and removes the logs that earlier sweeps left in the folder.
void writeOmplLogs(const Results &results, const std::filesystem::path &folder);
}  // namespace kite::bench
