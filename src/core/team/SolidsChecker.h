#pragma once

#include "geometry/ObstacleGrid.h"

#include <kite/geometry/OccupancyMap.h>
#include <kite/team/Team.h>

namespace kite
{
/// A validity checker that also derives from this shows what it keeps a robot clear of. The robot may then start inside
/// the clearance of those things.
class KITE_EXPORT SolidsChecker
{
public:
    struct Solids
    {
        const ObstacleGrid &obstacles;
        const OccupancyMap *map;  ///< May be null.
        ContactRules rules;
        /// How much less than it should be a gap may be.
        double tolerance;
        /// The longest step for which one look-up in the grid finds all that it may meet.
        double stride;
    };

    virtual ~SolidsChecker() = default;
    virtual Solids solids() const = 0;
    /// What is wrong with a step, or with `to` alone where `from` is null, other than that it is near a solid. Empty if
    /// nothing is.
    virtual std::string describeOtherFault(const ob::State *from, const oc::Control *control,
                                           const ob::State *to) const = 0;
};
}  // namespace kite
