// OMPL's control planners, extending by KiTE-Extend.

#include <kite/registry/Registry.h>
#include <kite/registry/WithKite.h>
#include <ompl/control/planners/est/EST.h>
#include <ompl/control/planners/kpiece/KPIECE1.h>
#include <ompl/control/planners/pdst/PDST.h>
#include <ompl/control/planners/rrt/RRT.h>

KITE_REGISTER_PLANNER(kite::WithKite<ompl::control::RRT>, "kite::RRT")
KITE_REGISTER_PLANNER(kite::WithKite<ompl::control::EST>, "kite::EST")
KITE_REGISTER_PLANNER(kite::WithKite<ompl::control::PDST>, "kite::PDST")
KITE_REGISTER_PLANNER(kite::WithKite<ompl::control::KPIECE1>, "kite::KPIECE1")
