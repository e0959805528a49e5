// The rule for a robot that starts inside the clearance of something, without contact: it comes no nearer to that than
// it began, and keeps the whole clearance from the first step that ends with it.
#pragma once

#include "team/Timeline.h"

namespace kite
{
class SolidsChecker;

/// Holds one robot's steps to its checker, and to that rule for obstacles. A map counts as one obstacle.
class KITE_EXPORT WallMargin
{
public:
    /// At the track's start.
    explicit WallMargin(const Track &track);

    /// Whether the robot is still inside a clearance that it began in, and is otherwise valid.
    bool isInside() const { return !began_.empty(); }
    /// What is wrong with the step that leads to an instant. If nothing is, it moves on to that instant.
    std::string advance(const Track &track, unsigned step);

private:
    /// By the numbers of the obstacles.
    using Gaps = std::map<unsigned, double>;

    /// Those that are less than the clearance.
    Gaps gapsAt(const Track &track, unsigned step) const;
    std::string describeApproach(const Track &track, unsigned step) const;

    const SolidsChecker *checker_;
    Gaps began_;
};

/// Whether the robot's start is within its bounds, and is valid or only inside the clearance of obstacles.
KITE_EXPORT bool mayStart(const MemberPtr &robot);

/// The distance between two bodies, each at one of its steps.
double gapBetween(const Track &a, unsigned stepOfA, const Track &b, unsigned stepOfB);

/// Whether a gap is inside the clearance, but is no contact.
inline bool isInMargin(double gap, double clearance, double tolerance = 0)
{
    return gap >= -TOUCH - tolerance && gap < clearance - TOUCH;
}

/// The first step, from `from` on, at which two tracks that begin inside each other's clearance break the rule; or
/// FOREVER.
unsigned firstBreach(const Track &a, const Track &b, const ContactRules &rules, unsigned delay, double tolerance,
                     unsigned from);

/// The earliest of a track's conflicts that the rule does not excuse. `tracks` are those in the timeline, by their
/// owners, and `rules` are the team's. The steps before `from` are known to keep the rules.
std::optional<Conflict> firstConflict(const Timeline &timeline, const std::vector<TrackPtr> &tracks, const Track &track,
                                      unsigned self, const ContactRules &rules, double tolerance, unsigned from = 0);
}  // namespace kite
