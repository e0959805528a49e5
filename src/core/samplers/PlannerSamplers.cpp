#include "samplers/PlannerSamplers.h"

#include <kite/support/Common.h>
#include <ompl/control/planners/est/EST.h>
#include <ompl/control/planners/kpiece/KPIECE1.h>
#include <ompl/control/planners/pdst/PDST.h>
#include <ompl/control/planners/rrt/RRT.h>
#include <ompl/control/planners/syclop/SyclopEST.h>
#include <ompl/control/planners/syclop/SyclopRRT.h>

namespace kite
{
namespace
{
void renew(oc::ControlSamplerPtr &sampler, const oc::SpaceInformation &si)
{
    sampler = si.allocControlSampler();
}

void renew(oc::DirectedControlSamplerPtr &sampler, const oc::SpaceInformation &si)
{
    sampler = si.allocDirectedControlSampler();
}

/// A derived class may name the protected member that holds the sampler.
template <class Stock>
struct PlannerAccess : Stock
{
    static void renewIn(ob::Planner &planner)
    {
        if (auto *stock = dynamic_cast<Stock *>(&planner); stock && stock->*&PlannerAccess::controlSampler_)
            renew(stock->*&PlannerAccess::controlSampler_,
                  static_cast<const oc::SpaceInformation &>(*planner.getSpaceInformation()));
    }
};
}  // namespace

void renewControlSampler(ob::Planner &planner)
{
    PlannerAccess<oc::RRT>::renewIn(planner);
    PlannerAccess<oc::EST>::renewIn(planner);
    PlannerAccess<oc::PDST>::renewIn(planner);
    PlannerAccess<oc::KPIECE1>::renewIn(planner);
    PlannerAccess<oc::SyclopRRT>::renewIn(planner);
    PlannerAccess<oc::SyclopEST>::renewIn(planner);
}
}  // namespace kite
