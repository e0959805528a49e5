#pragma once

/// @file
/// OMPL's SimpleSetup for a team.

#include <kite/team/TeamSpace.h>
#include <ompl/control/SimpleSetup.h>

namespace kite
{
/// OMPL's SimpleSetup for a team, with its joint start and goal already set. The default planner is LNS.
class KITE_EXPORT TeamSetup : public oc::SimpleSetup
{
public:
    /// Throws Error for an empty team.
    explicit TeamSetup(Team team);

    /// The team that it plans for.
    const Team &getTeam() const;
    /// The best plan found, which lasts until the next solve or clear. Throws if there is none.
    const Plan &getPlan() const;
};
}  // namespace kite
