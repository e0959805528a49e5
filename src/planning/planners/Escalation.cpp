#include "planners/Escalation.h"

#include <algorithm>

namespace kite
{
namespace
{
/// The most robots that one search ignores. If that is not enough, it ignores them all.
constexpr std::size_t MOST_IGNORED = 7;
/// The iterations that a tree may go without progress: at first, and more for each of the first robots placed.
constexpr double PATIENCE = 1200, PATIENCE_PER_ROBOT = 100;
constexpr unsigned PATIENCE_ROBOTS = 40;
/// It grows by this share with each failure or knot, and by this factor with each failure that no robot caused.
constexpr double PATIENCE_PER_FAILURE = 0.2, PATIENCE_PER_SOLITARY_FAILURE = 1.5;
/// A robot is in a knot each time that it has failed so often among its rivals, or it and one of them have evicted each
/// other so often.
constexpr unsigned FAILURES_PER_KNOT = 2, EVICTIONS_PER_KNOT = 8;
/// Each knot of a robot may have this many more partners.
constexpr unsigned PARTNERS_PER_KNOT = 6;
/// For each earlier eviction between two robots, the one that ignores the other waits for up to this many edges.
constexpr double WAIT_PER_EVICTION = 3;
/// The share of joint trees that ignore all other robots, which may have to give way too.
constexpr double JOINT_EVICTION_SHARE = 0.3;
}  // namespace

Attempt::Request Escalation::request(const std::vector<Escalation> &team, unsigned placed, Random &random)
{
    Attempt::Request request{{robot_, random.next()}, {}, ignored_};
    if (stage_ == Stage::Alone || (isKnotted_ && random.chance(JOINT_EVICTION_SHARE)))
        request.ignored.reset();
    if (isKnotted_)
    {
        request.partners = rivals();
        for (std::size_t next = 0; next < request.partners.size(); ++next)
            for (const unsigned other : team[request.partners[next]].rivals())
                if (other != robot_ && std::count(request.partners.begin(), request.partners.end(), other) == 0)
                    request.partners.push_back(other);
        request.partners.resize(
            std::min<std::size_t>(request.partners.size(), 1 + random.below(PARTNERS_PER_KNOT * ++knots_)));
        request.search.patience = static_cast<unsigned>(PATIENCE * (1 + PATIENCE_PER_FAILURE * knots_));
        request.effort = knots_;
        return request;
    }
    const double patience = (PATIENCE + PATIENCE_PER_ROBOT * std::min(placed, PATIENCE_ROBOTS)) *
                            (1 + PATIENCE_PER_FAILURE / 2 * failures_) *
                            std::pow(PATIENCE_PER_SOLITARY_FAILURE, solitaryFailures_);
    request.search.patience = static_cast<unsigned>(std::min(patience, 1e8));
    // Two robots that each drive straight at the other can evict each other for ever. So the more often that has
    // happened, the longer the winner may wait at its start, which gives the loser time to get out of the way.
    if (!ignored_.empty())
        request.search.delay =
            static_cast<unsigned>(WAIT_PER_EVICTION * random.uniform() * evictions(ignored_[0]) * longestEdge_);
    return request;
}

void Escalation::fail(const std::vector<unsigned> &blockers)
{
    if (std::exchange(isKnotted_, false))
        return void(isTooTight_ = true);
    if (stage_ == Stage::Alone)
    {
        ++solitaryFailures_;
        return restart();
    }
    if (stage_ == Stage::AmongOthers)
        isKnotted_ = ++failures_ % FAILURES_PER_KNOT == 0 && !evictions_.empty() && evictions(rivals()[0]) > 1;
    // It ignores twice as many at each try.
    const std::size_t more = std::min(blockers.size(), ignored_.size() + 1);
    ignored_.insert(ignored_.end(), blockers.begin(), blockers.begin() + static_cast<std::ptrdiff_t>(more));
    stage_ = more == 0 || ignored_.size() > MOST_IGNORED ? Stage::Alone : Stage::IgnoringBlockers;
}

void Escalation::restart()
{
    stage_ = Stage::AmongOthers;
    isKnotted_ = false;
    ignored_.clear();
}

void Escalation::noteEviction(unsigned other)
{
    ++allEvictions_;
    isKnotted_ = ++evictions_[other] % EVICTIONS_PER_KNOT == 0;
}

bool Escalation::isStuck() const
{
    return solitaryFailures_ > 0 || isKnotted_;
}

std::vector<unsigned> Escalation::rivals() const
{
    std::vector<unsigned> robots;
    robots.reserve(evictions_.size());
    for (const auto &[robot, count] : evictions_)
        robots.push_back(robot);
    std::stable_sort(robots.begin(), robots.end(),
                     [this](unsigned a, unsigned b) { return evictions_.at(a) > evictions_.at(b); });
    return robots;
}
}  // namespace kite
