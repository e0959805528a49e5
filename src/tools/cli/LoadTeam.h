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
        std::cerr << "kite: warning: " + warning + '\n';
}

/// Binds --goal-radius, for each command that reads a scene and judges a plan.
inline void bindGoalRadius(Arguments &arguments, std::optional<double> &radius)
{
    arguments.option("goal-radius", "METRES", radius,
                     "for robots that state no goal_radius (default: 0.2, or 0.03 for a rotor or an acrobot)");
}

/// The value of --robots as readScene takes it: 0, for all, if the option was not given.
inline unsigned countRobots(std::optional<unsigned> given)
{
    if (given == 0U)
        throw Error("--robots must be at least 1");
    return given.value_or(0);
}

inline app::Problem readMeshProblem(const std::string &path, unsigned robots, std::optional<double> goalRadius,
                                    Warnings &warnings)
{
    if (robots > 1)
        throw Error(path, ": --robots asks for ", robots, " robots, and an OMPL.app problem has one");
    if (goalRadius)
        throw Error(path, ": --goal-radius is for scenes; an OMPL.app problem states its 'threshold'");
    return app::readProblem(path, &warnings);
}

/// The team by which to check plans for a scene or an OMPL.app problem, with its warnings printed. The options are as
/// in readScene.
inline Team loadTeam(const std::string &path, unsigned robots, double tolerance,
                     std::optional<double> goalRadius = std::nullopt)
{
    Warnings warnings;
    Team team = app::isProblemFile(path) ? app::makeTeam(readMeshProblem(path, robots, goalRadius, warnings))
                                         : makeTeamToCheck(readScene(path, robots, &warnings, goalRadius), tolerance);
    printWarnings(warnings);
    return team;
}
}  // namespace kite::cli
