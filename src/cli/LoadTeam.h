#pragma once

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

/// The team of a scene or of an OMPL.app problem, with its warnings printed. `robots` is as in readScene.
inline Team loadTeam(const std::string &path, unsigned robots, double tolerance)
{
    const bool isProblem = app::isProblemFile(path);
    if (isProblem && robots > 1)
        throw Error(path, ": ", robots, " robots were asked for, but the problem has 1");
    Warnings warnings;
    Team team = isProblem ? app::makeTeam(app::readProblem(path, &warnings))
                          : makeTeam(readScene(path, robots, &warnings), tolerance);
    printWarnings(warnings);
    return team;
}
}  // namespace kite::cli
