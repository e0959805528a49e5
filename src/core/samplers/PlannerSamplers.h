#pragma once

#include <ompl/base/Planner.h>

namespace kite
{
/// Has one of OMPL's control planners take its control sampler anew from its space information. Most keep theirs from
/// their first solve until clear(), and Syclop from setup() for good. Any other planner is left as it is.
void renewControlSampler(ompl::base::Planner &planner);
}  // namespace kite
