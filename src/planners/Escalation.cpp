#include "planners/Escalation.h"

#include <algorithm>

namespace kite
{
namespace
{
/// The most robots that one search ignores. If that is not enough, it ignores them all.
constexpr std::size_t MOST_IGNORED = 7;
/// The iterations that a search may go without progress: at first, and more for each of the first robots placed.
constexpr double PATIENCE = 1200, PATIENCE_PER_ROBOT = 100;
constexpr unsigned PATIENCE_ROBOTS = 40;
/// It grows by this share with each failure, and by this factor with each failure that no robot caused.
constexpr double PATIENCE_PER_FAILURE = 0.1, PATIENCE_PER_SOLITARY_FAILURE = 1.5;
/// A robot that evicts the same rival again first waits for up to this many edges for each earlier eviction. From a
/// limit on, the wait grows more slowly. It waits for a random part of that, and sometimes not at all.
constexpr double WAIT_PER_EVICTION = 3, LONG_WAIT = 10, LONG_WAIT_PER_EVICTION = 0.5;
constexpr double LEAST_WAIT_SHARE = 0.3, NO_WAIT_CHANCE = 0.2;
/// At every so many failures a robot is planned jointly with its rivals, for this many iterations and more each time.
constexpr unsigned FAILURES_PER_JOINT_SEARCH = 4, JOINT_ITERATIONS = 1200, MORE_JOINT_ITERATIONS = 300;
/// The share of joint searches that ignore all other robots, which may have to give way too.
constexpr double JOINT_EVICTION_SHARE = 0.3;
/// A robot that keeps failing leaves the roadmap at every so many failures, as a tree search can use tighter gaps.
constexpr unsigned FAILURES_PER_TREE_SEARCH = 3;
}  // namespace

Attempt::Request Escalation::request(unsigned placed, Random &random)
{
    Attempt::Request request{{robot_}, ignored_, patience(placed), random.next()};
    if (stage_ == Stage::Alone || (stage_ == Stage::Jointly && random.chance(JOINT_EVICTION_SHARE)))
        request.ignored.reset();
    if (stage_ == Stage::Jointly)
    {
        std::vector<unsigned> others = rivals();
        others.resize(std::min<std::size_t>(others.size(), 1 + random.below(1 + jointSearches_ / 2)));
        request.robots.insert(request.robots.end(), others.begin(), others.end());
        request.patience = JOINT_ITERATIONS + MORE_JOINT_ITERATIONS * jointSearches_++;
        return request;
    }
    request.usesRoadmap = failures_ % FAILURES_PER_TREE_SEARCH != FAILURES_PER_TREE_SEARCH - 1;
    request.delay = mayEvict() ? delay_ : 0;
    request.beginning = std::exchange(beginning_, nullptr);
    return request;
}

void Escalation::fail(const std::vector<unsigned> &blockers, Random &random)
{
    if (stage_ != Stage::Jointly)
        blockers_ = blockers;
    if (stage_ == Stage::Alone)
    {
        ++solitaryFailures_;
        return restart();
    }
    if (stage_ == Stage::AmongOthers)
    {
        delay_ = drawDelay(random);
        if (++failures_ % FAILURES_PER_JOINT_SEARCH == 0 && !evictions_.empty())
        {
            stage_ = Stage::Jointly;
            return;
        }
    }
    // It ignores twice as many at each try.
    const std::size_t more = std::min(blockers_.size(), ignored_.size() + 1);
    ignored_.insert(ignored_.end(), blockers_.begin(), blockers_.begin() + static_cast<std::ptrdiff_t>(more));
    stage_ = more == 0 || ignored_.size() > MOST_IGNORED ? Stage::Alone : Stage::IgnoringBlockers;
}

void Escalation::restart()
{
    stage_ = Stage::AmongOthers;
    ignored_.clear();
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

/// The iterations that a search may go without coming nearer. They grow without limit as the robot keeps failing.
unsigned Escalation::patience(unsigned placed) const
{
    const double usual = PATIENCE + PATIENCE_PER_ROBOT * std::min(placed, PATIENCE_ROBOTS);
    return static_cast<unsigned>(std::min(usual * (1 + PATIENCE_PER_FAILURE * failures_) *
                                              std::pow(PATIENCE_PER_SOLITARY_FAILURE, solitaryFailures_),
                                          1e8));
}

/// Two robots that each drive straight at the other can evict each other for ever. So the more often that has
/// happened, the longer the winner may wait at its start, which gives the loser time to get out of the way.
unsigned Escalation::drawDelay(Random &random) const
{
    const auto rival = blockers_.empty() ? evictions_.end() : evictions_.find(blockers_.front());
    if (rival == evictions_.end() || random.chance(NO_WAIT_CHANCE))
        return 0;
    const double edges =
        std::min(WAIT_PER_EVICTION * rival->second, LONG_WAIT + LONG_WAIT_PER_EVICTION * rival->second);
    return static_cast<unsigned>(random.uniform(LEAST_WAIT_SHARE, 1) * edges * longestEdge_);
}
}  // namespace kite
