#pragma once

#include <kite/support/Common.h>
#include <ompl/base/Planner.h>

namespace kite::run
{
/// A planner on a small system of no use, for reading its parameters before there is a problem.
ob::PlannerPtr specimenOf(const std::string &planner);

/// Sets each KEY=VALUE. Throws Error for an unknown key, or a value that breaks its parameter's rule.
void applySettings(ob::Planner &planner, const std::vector<std::string> &settings);

/// The values that a parameter takes, in words.
std::string ruleOf(const ob::GenericParam &parameter);
}  // namespace kite::run
