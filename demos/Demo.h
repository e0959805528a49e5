#pragma once

// The command line of the four demos in OMPL.app's manner.

#include <kite/app/Robots.h>
#include <kite/kite.h>
#include <ompl/tools/benchmark/Benchmark.h>

#include <algorithm>
#include <cstdio>
#include <iostream>

namespace demo
{
namespace ob = ompl::base;
namespace oc = ompl::control;

inline bool isClear(const kite::Shape &body, const std::vector<kite::Shape> &obstacles)
{
    return std::all_of(obstacles.begin(), obstacles.end(),
                       [&](const kite::Shape &obstacle) { return kite::areApart(body, obstacle, 0); });
}

inline int plan(oc::SimpleSetup &setup, const std::string &planner)
{
    setup.setPlanner(kite::loadPlanner(planner, setup.getSpaceInformation()));
    if (setup.solve(30) != ob::PlannerStatus::EXACT_SOLUTION)
    {
        std::cerr << "No path in 30 s\n";
        return 1;
    }
    setup.getSolutionPath().printAsMatrix(std::cout);
    std::cerr << "A path of " << setup.getSolutionPath().length() << " s, found in "
              << setup.getLastPlanComputationTime() << " s\n";
    return 0;
}

/// A run that fails counts with its whole time.
inline void summarise(const ompl::tools::Benchmark::PlannerExperiment &planner)
{
    double solved = 0, seconds = 0, length = 0;
    for (const auto &run : planner.runs)
    {
        seconds += std::stod(run.at("time REAL"));
        if (std::stoi(run.at("status ENUM")) == ob::PlannerStatus::EXACT_SOLUTION &&
            run.at("correct solution BOOLEAN") == "1")
        {
            solved += 1;
            length += std::stod(run.at("solution length REAL"));
        }
    }
    const auto runs = static_cast<double>(planner.runs.size());
    std::printf("%-26s %6.0f%% %11.1f ms", planner.name.c_str(), 100 * solved / runs, 1000 * seconds / runs);
    std::printf(solved > 0 ? " %9.1f s\n" : "\n", length / std::max(solved, 1.0));
}

inline int benchmark(oc::SimpleSetup &setup, const std::string &name, unsigned runs, double seconds)
{
    setup.setup();
    ompl::tools::Benchmark benchmark(setup, name);
    for (const char *planner : {"control::RRT", "kite::RRT", "control::EST", "kite::EST", "control::PDST", "kite::PDST",
                                "control::KPIECE1", "kite::KPIECE1", "kite::LNS"})
        benchmark.addPlanner(kite::loadPlanner(planner, setup.getSpaceInformation()));
    // The bundle is made once for a robot, not for each problem, so it is left out of the times.
    benchmark.setPreRunEvent(
        [](const ob::PlannerPtr &planner)
        {
            if (auto *samplers = dynamic_cast<kite::KiteSamplers *>(planner.get()))
                samplers->prepare();
            else if (auto *team = dynamic_cast<kite::TeamPlanner *>(planner.get()))
                team->prepare();
        });

    ompl::tools::Benchmark::Request request(seconds, 4096, runs);
    request.saveConsoleOutput = request.displayProgress = false;
    benchmark.benchmark(request);
    std::printf("%-26s %7s %14s %11s\n", "planner", "solved", "mean time", "mean path");
    for (const auto &planner : benchmark.getRecordedExperimentData().planners)
        summarise(planner);
    if (!benchmark.saveResultsToFile((name + ".log").c_str()))
        return 2;
    std::cerr << "Wrote " << name << ".log, for ompl_benchmark_statistics\n";
    return 0;
}

inline int run(oc::SimpleSetup &setup, const std::string &name, int argc, char **argv)
{
    const std::string first = argc > 1 ? argv[1] : "kite::RRT";
    const long runs = argc > 2 ? std::strtol(argv[2], nullptr, 10) : 10;
    const double seconds = argc > 3 ? std::strtod(argv[3], nullptr) : 2;
    ompl::msg::setLogLevel(ompl::msg::LOG_WARN);
    try
    {
        if (first == "--benchmark" && argc <= 4 && runs > 0 && seconds > 0)
            return benchmark(setup, name, static_cast<unsigned>(runs), seconds);
        if (first[0] != '-' && argc <= 2)
            return plan(setup, first);
        std::cerr << "usage: " << argv[0] << " [PLANNER]\n       " << argv[0] << " --benchmark [RUNS [SECONDS]]\n";
    }
    catch (const std::exception &error)
    {
        std::cerr << error.what() << '\n';
    }
    return 2;
}
}  // namespace demo
