#include <kite/support/Parameter.h>

#include "samplers/Allocators.h"
#include "samplers/PlannerSamplers.h"
#include "samplers/Samplers.h"

#include <ompl/control/SimpleDirectedControlSampler.h>
#include <ompl/control/SteeredControlSampler.h>

namespace kite
{
namespace
{
/// While one lives, the samplers that this thread allocates are as without KiTE.
struct Uninstalled
{
    Uninstalled() { ++count; }
    Uninstalled(const Uninstalled &) = delete;
    Uninstalled &operator=(const Uninstalled &) = delete;
    ~Uninstalled() { --count; }

    static inline thread_local unsigned count = 0;
};

struct StandInAllocator
{
    oc::ControlSamplerAllocator original;
    InstalledPtr installed;

    oc::ControlSamplerPtr operator()(const oc::ControlSpace *space) const
    {
        oc::ControlSamplerPtr sampler = original ? original(space) : space->allocDefaultControlSampler();
        return Uninstalled::count > 0 ? sampler : std::make_shared<KiteControlSampler>(space, sampler, installed);
    }
};

/// A steering function, or a directed sampler of the user's own, knows what no bundle does. So it stays.
struct DirectedAllocator
{
    oc::DirectedControlSamplerAllocator original;
    InstalledPtr installed;
    bool overrules = false;

    oc::DirectedControlSamplerPtr operator()(const oc::SpaceInformation *si) const
    {
        if (original && overrules)
            installed->warnOnce("this planner extends by the bundle, and does not use your DirectedControlSampler");
        else if (original)
        {
            const Uninstalled forItsControlSampler;
            oc::DirectedControlSamplerPtr own = original(si);
            if (const oc::DirectedControlSampler &sampler = *own;
                typeid(sampler) != typeid(oc::SimpleDirectedControlSampler))
            {
                installed->warnOnce(
                    "your DirectedControlSampler stays in use, in place of the bundle; remove it to use that");
                return own;
            }
            installed->warnOnce("the bundle takes the place of your SimpleDirectedControlSampler");
        }
        else if (si->getStatePropagator() && si->getStatePropagator()->canSteer())
        {
            installed->warnOnce(
                "the propagator can steer, so OMPL's SteeredControlSampler stays in use, in place of the bundle");
            return std::make_shared<oc::SteeredControlSampler>(si);
        }
        return std::make_shared<KiteDirectedSampler>(si, installed);
    }
};

/// Puts KiTE's allocator in front of the user's, and in place of an earlier installation's.
template <class Ours, class Allocator>
void wrap(Allocator &allocator, const InstalledPtr &installed)
{
    const auto *earlier = allocator.template target<Ours>();
    allocator = Ours{earlier ? earlier->original : allocator, installed};
}
}  // namespace

void overruleDirectedSampler(oc::SpaceInformation &si)
{
    if (auto *ours = directedAllocatorOf(si).target<DirectedAllocator>())
        ours->overrules = true;
}

void InstallOptions::declareIn(ob::ParamSet &set)
{
    bundle.declareIn(set);
    extend.declareIn(set);
    declare(set, "goal_share", goalShare, 0, 1,
            "The share of extensions that aim at the goal, whatever the planner's target");
}

InstallationPtr install(oc::SimpleSetup &setup, InstallOptions options)
{
    options.problem = setup.getProblemDefinition();
    InstallationPtr installation = install(setup.getSpaceInformation(), std::move(options));
    if (setup.getPlanner())
        renewControlSampler(*setup.getPlanner());
    return installation;
}

InstallationPtr install(const oc::SpaceInformationPtr &si, InstallOptions options)
{
    if (!si)
        throw Error("kite::install needs a space information, not a null pointer");
    // Each option is held to the rule of its parameter.
    ob::ParamSet parameters;
    options.declareIn(parameters);
    for (const auto &[name, parameter] : parameters.getParams())
        parameter->setValue(parameter->getValue());

    const auto installed = std::make_shared<const Installed>(si, std::move(options));
    wrap<DirectedAllocator>(directedAllocatorOf(*si), installed);
    wrap<StandInAllocator>(allocatorOf(*si->getControlSpace()), installed);
    return installed;
}
}  // namespace kite
