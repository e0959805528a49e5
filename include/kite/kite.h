#pragma once

// All of the library kite::kite. Scenes and their files are in <kite/scene/...>, of the library kite::scene, and
// OMPL.app's robots and files in <kite/app/...>, of kite::app.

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
