#pragma once

/// @file
/// Loading planners by name, and exporting them from plugins.

#include <kite/support/Common.h>
#include <ompl/base/Planner.h>
#include <ompl/config.h>
#include <ompl/control/SpaceInformation.h>

#include <filesystem>
#include <type_traits>

namespace kite
{
class TeamPlanner;

/// A planner that can be loaded.
struct PlannerInfo
{
    /// Its full name, such as `kite::LNS`.
    std::string name;
    /// The file that holds it.
    std::filesystem::path module;
    /// Whether it is a TeamPlanner. Any other plans for one robot.
    bool plansTeams = false;
};

/// Lists every planner that can be loaded: those of the package, then those in the folders of KITE_PLUGIN_PATH. A
/// broken or outdated module, or a name that is already taken, is reported once in OMPL's log and skipped. Modules stay
/// loaded until the process ends. Threads may call this, findPlanner and loadPlanner at once.
KITE_EXPORT std::vector<PlannerInfo> listPlanners();

/// Looks a planner up. The name may be in any letter case and may leave out `kite::`. It may leave out another prefix
/// if only one planner then matches. For an unknown name, it throws an Error that lists similar ones.
KITE_EXPORT PlannerInfo findPlanner(const std::string &name);

/// A new planner, whose getName() is its full name. `si` must be a control::SpaceInformation.
KITE_EXPORT ob::PlannerPtr loadPlanner(const std::string &name, const ob::SpaceInformationPtr &si);

/// @cond
namespace detail
{
using PlannerFactory = ob::PlannerPtr (*)(const oc::SpaceInformationPtr &);

/// Notes a planner of the module that holds `anchor`.
KITE_EXPORT bool offerPlanner(const char *name, PlannerFactory factory, bool plansTeams, const void *anchor) noexcept;

template <class Planner>
bool offerPlanner(const char *name, const void *anchor) noexcept
{
    const PlannerFactory factory = [](const oc::SpaceInformationPtr &si) -> ob::PlannerPtr
    { return std::make_shared<Planner>(si); };
    return offerPlanner(name, factory, std::is_base_of_v<TeamPlanner, Planner>, anchor);
}
}  // namespace detail
/// @endcond
}  // namespace kite

/// What a plugin must have been built for: this binary interface and this minor version of OMPL.
#define KITE_PLUGIN_VERSION                                                                                            \
    KITE_QUOTE(KITE_ABI_VERSION) "-ompl" KITE_QUOTE(OMPL_MAJOR_VERSION) "." KITE_QUOTE(OMPL_MINOR_VERSION)

/// Exports a planner from a module, or from the program itself. `Class` is an ompl::base::Planner that is constructed
/// from a control::SpaceInformationPtr. Use it outside any function, once for each planner.
#define KITE_REGISTER_PLANNER(Class, name) KITE_REGISTER_AS(Class, name, __COUNTER__)

/// @cond
// The version is in a section's name, where the loader can read it without running any of the module's code.
#define KITE_PLUGIN_SECTION ".kite_plugin."
#define KITE_REGISTER_AS(Class, name, number)                                                                          \
    __attribute__((used, section(KITE_PLUGIN_SECTION KITE_PLUGIN_VERSION))) static bool KITE_PASTE(                    \
        kitePlanner, number) = ::kite::detail::offerPlanner<Class>(name, &KITE_PASTE(kitePlanner, number));
#define KITE_QUOTE(macro) KITE_QUOTE_TEXT(macro)
#define KITE_QUOTE_TEXT(text) #text
#define KITE_PASTE(a, b) a##b
/// @endcond
