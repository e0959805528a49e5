#pragma once

// What a sample in the documentation may use without declaring it. A sample may also declare its own of any name.

#include <kite/app/Problem.h>
#include <kite/kite.h>
#include <kite/scene/PlanFile.h>

#include <iostream>

namespace ob = ompl::base;
namespace oc = ompl::control;

extern oc::SimpleSetup setup;
extern oc::SpaceInformationPtr si;
extern ob::ScopedState<> start;
extern ob::GoalPtr goal;
extern kite::Team team;
extern kite::Robot robot;
extern kite::Plan plan;
extern kite::Scene scene;
