#pragma once

#include "fleet/Timetable.h"

namespace kite
{
/// Whether a state is valid or nearly so: a little past a limit, or inside the clearance.
bool isNearlyValid(const Member &robot, const State &state, double clearance);

/// A short motion that takes a robot from rest to where it keeps all rules again. It comes no nearer to the
/// `neighbours`, which stand too close at the ends of their tracks, nor to a wall, as far as its checker's `clearance`
/// tells. It keeps clear of the `others`. Null if it finds none, or the robot has run well into a neighbour.
TrackPtr findEscape(const MemberPtr &robot, const State &start, const std::vector<TrackPtr> &neighbours,
                    const Timeline &others, double clearance, Random &random);

/// The same for a robot that is only inside a clearance, by the exact rule for that and however long the way is. Null
/// unless the tracks of the `neighbours` have no steps.
TrackPtr findWayOut(const MemberPtr &robot, const State &start, const std::vector<TrackPtr> &neighbours,
                    const Timeline &others, const ContactRules &rules, unsigned effort, Random &random,
                    FunctionRef<bool()> mustStop);
}  // namespace kite
