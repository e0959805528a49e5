// Modules that the loader must refuse or tell apart. Each is built with one of these macros.

#include <kite/registry/Registry.h>
#include <ompl/control/planners/rrt/RRT.h>

#include <cstdlib>

#if defined(OLD)
#undef KITE_PLUGIN_VERSION
#define KITE_PLUGIN_VERSION "0.0-ompl1.4"
#endif

#if defined(OLD) || defined(FOREIGN)
// None of such a module's code may run.
__attribute__((constructor)) static void onLoad()
{
    std::abort();
}
#endif

#if defined(OLD)
KITE_REGISTER_PLANNER(ompl::control::RRT, "test::Old")
#elif defined(UNBOUND)
namespace kite
{
KITE_EXPORT void functionOfALaterVersion();
}
struct Unbound : ompl::control::RRT
{
    explicit Unbound(const ompl::control::SpaceInformationPtr &si) : RRT(si) { kite::functionOfALaterVersion(); }
};
KITE_REGISTER_PLANNER(Unbound, "test::Unbound")
#elif defined(DUPLICATE)
KITE_REGISTER_PLANNER(ompl::control::RRT, "KITE::lns")
KITE_REGISTER_PLANNER(ompl::control::RRT, "KCBS")
KITE_REGISTER_PLANNER(ompl::control::RRT, "test::SST")
#endif
