#pragma once

#include <kite/scene/Generate.h>
#include <kite/scene/SceneFile.h>

namespace kite::bench
{
/// A scene with one team size.
struct Problem
{
    std::string name;
    /// 0 is all of a file's, until the sweep has counted them.
    unsigned robots = 0;
    /// A scene file or an OMPL.app problem. If it is empty, the recipe makes the scene.
    std::filesystem::path file;
    SceneRecipe recipe;
    /// KEY=VALUE, for each planner on this problem.
    std::vector<std::string> settings;
    /// Where the suite names it, for messages.
    std::string place;
};

/// A planner with one value for each of its parameters.
struct Variant
{
    std::string label, planner;
    std::vector<std::string> settings;
    std::string place;
};

/// Each variant runs on each problem with each seed.
struct Suite
{
    std::string name;
    std::vector<Problem> problems;
    std::vector<Variant> variants;
    std::vector<unsigned> seeds;
    /// In seconds, as for `kite plan`.
    double time = 10, improve = 0;
    unsigned threads = 1;
    /// In MB: a trial that holds more is stopped. 0 sets no limit.
    double memory = 0;
};

constexpr unsigned MOST_SEEDS = 100000;

/// The seeds 1 to `count`.
std::vector<unsigned> firstSeeds(unsigned count);

/// Reads a YAML suite, or an OMPL.app .cfg file as a suite of one problem. Throws Error with the file and the line.
Suite readSuite(const std::filesystem::path &path, Warnings *warnings = nullptr);
}  // namespace kite::bench
