#pragma once

#include "bundle/FlatSystem.h"

#include <kite/bundle/Symmetry.h>
#include <kite/team/Body.h>

namespace kite
{
/// The pose that a system's state space and motions suggest. A guess that is not sure may guide a search, but must not
/// place a body: a wrong one would hide contacts.
struct PoseGuess
{
    Pose pose;
    bool isPositionSure = false, isHeadingSure = false;
};

PoseGuess guessPose(FlatSystem &dynamics, const Symmetry &symmetry);
}  // namespace kite
