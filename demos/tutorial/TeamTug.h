// What the team planners need to know of the tug, beyond its OMPL system.
#pragma once

#include "Tug.h"

#include <kite/kite.h>
#include <kite/scene/MapFile.h>
#include <kite/scene/PlanFile.h>

inline kite::Robot makeRobot(const oc::SpaceInformationPtr &si, const Place &start, const Place &goal)
{
    kite::Robot robot(si, restingAt(si, start), goalAt(si, goal, 0.1), kite::Body::box(0.6, 0.4));
    robot.atRest = [](const ob::State *state) { return std::hypot(ratesOf(state)[0], ratesOf(state)[1]) < 1e-3; };
    robot.brake = [](const ob::State *state, oc::Control *control)
    {
        for (const int i : {0, 1})
            valuesOf(control)[i] = -ratesOf(state)[i] / STEP;
    };
    return robot;
}

/// Plans for the team, prints when each robot arrives, and saves the plan. Returns the program's exit status.
inline int planAndSave(const kite::Team &team, const char *file)
{
    kite::TeamSetup setup(team);
    if (setup.solve(30.0) != ob::PlannerStatus::EXACT_SOLUTION)
        return 1;
    const kite::Plan &plan = setup.getPlan();
    for (unsigned robot = 0; robot < team.size(); ++robot)
        std::cout << "Tug " << robot << " arrives after " << plan.path(robot).length() << " s\n";
    kite::writePlan(file, plan, {});
    return 0;
}

inline const std::vector<Place> DESKS = {{2, 2.5, 0}, {14.5, 11, 0}, {10.5, 1.5, 0}, {2.5, 9, 0}};
inline const std::vector<Place> DOCKS = {{16.5, 10, 0}, {6.6, 0.8, 0}, {2.6, 11.5, 0}, {14.3, 1.5, 0}};

/// Four tugs, each bound from a desk to a dock.
inline kite::Team makeTeamOnMap(const char *file)
{
    const kite::OccupancyMapPtr map = kite::readMap(file);
    const kite::ContactRules rules{/*continuous*/ true, /*clearance*/ 0.05};
    const oc::SpaceInformationPtr si = makeTug(map->max().x(), map->max().y());
    si->setStateValidityChecker(std::make_shared<kite::MapChecker>(makeRobot(si, DESKS[0], DOCKS[0]), map, rules));

    kite::Team team(rules);
    for (std::size_t i = 0; i < DESKS.size(); ++i)
        team.add(makeRobot(si, DESKS[i], DOCKS[i]));
    return team;
}
