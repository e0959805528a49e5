#pragma once

#include "cli/Arguments.h"

#include <kite/app/Problem.h>
#include <kite/scene/SceneFile.h>

#include <iostream>

namespace kite::cli
{
inline void printWarnings(const Warnings &warnings)
{
    for (const std::string &warning : warnings)
        std::cerr << "kite: warning: " << warning << '\n';
}

/// Binds --goal-radius, for each command that reads a scene and judges a plan.
inline void bindGoalRadius(Arguments &arguments, std::optional<double> &radius)
{
    arguments.option("goal-radius", "METRES", radius, "for robots that state no goal_radius (default: 0.2)");
}

inline app::Problem readMeshProblem(const std::string &path, std::optional<double> goalRadius, Warnings &warnings)
{
    if (goalRadius)
        throw Error(path, ": --goal-radius is for scenes; an OMPL.app problem states its 'threshold'");
    return app::readProblem(path, &warnings);
}

/// The team of a scene or of an OMPL.app problem, with its warnings printed. The options are as in readScene.
inline Team loadTeam(const std::string &path, unsigned robots, double tolerance,
                     std::optional<double> goalRadius = std::nullopt)
{
    const bool isProblem = app::isProblemFile(path);
    if (isProblem && robots > 1)
        throw Error(path, ": ", robots, " robots were asked for, but the problem has 1");
    Warnings warnings;
    Team team = isProblem ? app::makeTeam(readMeshProblem(path, goalRadius, warnings))
                          : makeTeam(readScene(path, robots, &warnings, goalRadius), tolerance);
    printWarnings(warnings);
    return team;
}
}  // namespace kite::cli
