// The team planners.

#include <kite/planners/JointRRT.h>
#include <kite/planners/KCBS.h>
#include <kite/planners/LNS.h>
#include <kite/planners/Prioritized.h>
#include <kite/registry/Registry.h>

KITE_REGISTER_PLANNER(kite::LNS, "kite::LNS")
KITE_REGISTER_PLANNER(kite::KCBS, "kite::KCBS")
KITE_REGISTER_PLANNER(kite::Prioritized, "kite::Prioritized")
KITE_REGISTER_PLANNER(kite::JointRRT, "kite::JointRRT")
