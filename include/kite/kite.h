#pragma once

/// @file
/// Includes all of the library `kite::kite`.

/// @mainpage
/// This is the reference for the C++ interface. To learn the library, begin with `docs/tutorial.md`.
///
/// | To | Look up | Link |
/// |---|---|---|
/// | Speed up an OMPL control planner | kite::install, kite::InstallOptions | `kite::kite` |
/// | Shorten and smooth a path | kite::simplify | `kite::kite` |
/// | Plan for a team | kite::Robot, kite::Team, kite::TeamSetup, kite::Plan | `kite::kite` |
/// | Choose a team planner | kite::LNS, kite::KCBS, kite::Prioritized, kite::JointRRT | `kite::kite` |
/// | Plan on a map | kite::OccupancyMap, kite::MapChecker | `kite::kite` |
/// | Replan while robots move | kite::Fleet | `kite::kite` |
/// | Load or write a plugin | kite::loadPlanner, #KITE_REGISTER_PLANNER | `kite::kite` |
/// | Read and write files | kite::readScene, kite::readMap, kite::writePlan, kite::exportPlan | `kite::scene` |
/// | Use OMPL.app's robots | kite::app::readProblem, kite::app::makeSpaceInformation | `kite::app` |
///
/// Units are metres, seconds and radians. Bad input throws kite::Error. A search that fails returns a status.

#include <kite/bundle/BundleFile.h>
#include <kite/extend/Install.h>
#include <kite/planners/Fleet.h>
#include <kite/planners/JointRRT.h>
#include <kite/planners/KCBS.h>
#include <kite/planners/LNS.h>
#include <kite/planners/Prioritized.h>
#include <kite/planners/Simplify.h>
#include <kite/planners/TeamSetup.h>
#include <kite/registry/Registry.h>
#include <kite/registry/WithKite.h>
#include <kite/support/Angle.h>
#include <kite/support/Parameter.h>
#include <kite/team/MapChecker.h>
