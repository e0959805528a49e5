#include <kite/support/Parameter.h>

#include "samplers/Samplers.h"

namespace kite
{
namespace
{
/// OMPL lets one set a control space's allocator, but not read it.
struct ControlSpaceAccess : oc::ControlSpace
{
    static const oc::ControlSamplerAllocator &allocator(const oc::ControlSpace &space)
    {
        return space.*&ControlSpaceAccess::csa_;
    }
};

struct StandInAllocator
{
    oc::ControlSamplerAllocator original;
    InstalledPtr installed;

    oc::ControlSamplerPtr operator()(const oc::ControlSpace *space) const
    {
        return std::make_shared<KiteControlSampler>(
            space, original ? original(space) : space->allocDefaultControlSampler(), installed);
    }
};
}  // namespace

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
    return install(setup.getSpaceInformation(), std::move(options));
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
    si->setDirectedControlSamplerAllocator([installed](const oc::SpaceInformation *system)
                                           { return std::make_shared<KiteDirectedSampler>(system, installed); });

    oc::ControlSpace &controls = *si->getControlSpace();
    const oc::ControlSamplerAllocator &current = ControlSpaceAccess::allocator(controls);
    const auto *earlier = current.target<StandInAllocator>();
    controls.setControlSamplerAllocator(StandInAllocator{earlier ? earlier->original : current, installed});
    return installed;
}
}  // namespace kite
