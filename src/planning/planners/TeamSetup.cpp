#include <kite/planners/LNS.h>
#include <kite/planners/TeamSetup.h>

namespace kite
{
TeamSetup::TeamSetup(Team team) : SimpleSetup(oc::SpaceInformationPtr(TeamSpaceInformation::create(std::move(team))))
{
    static_cast<const TeamSpaceInformation &>(*si_).pose(*pdef_);
    setPlannerAllocator([](const ob::SpaceInformationPtr &si)
                        { return std::make_shared<LNS>(std::static_pointer_cast<oc::SpaceInformation>(si)); });
}

const Team &TeamSetup::getTeam() const
{
    return static_cast<const TeamSpaceInformation &>(*si_).team();
}

const Plan &TeamSetup::getPlan() const
{
    const auto *path = dynamic_cast<const TeamPath *>(pdef_->getSolutionPath().get());
    if (!path)
        throw Error("The team has no plan: solve has not returned an exact solution");
    return path->plan();
}
}  // namespace kite
