#include "planners/CrowdSearch.h"

namespace kite
{
namespace
{
/// LaCAM gets this many rounds for each separation of the longest trip, and enough more to make this many turns in all.
constexpr double ROUNDS_PER_SEPARATION = 10, MORE_TURNS = 200000, EFFORT_PER_RETRY = 1.5;
/// Retries go round this many levels of detail.
constexpr unsigned DETAILS = 3;
}  // namespace

CrowdSearch::CrowdSearch(Context &context, std::uint64_t seed, unsigned retry)
  : context_(context), seed_(seed), effort_(std::pow(EFFORT_PER_RETRY, retry)),
    roadmaps_(retry % DETAILS == 0 ? context.roadmaps : finer_.emplace(context, retry % DETAILS)),
    lease_(context.memory)
{
}

bool CrowdSearch::run()
{
    if (!drive_ && !(buildRoadmaps() && makeAgents() && findOrder()))
        return !context_.stop.hasHeld();
    while (drive_->run(context_.workers.main()))
        if (!takeMoreCare())
            return true;
    return false;
}

/// A robot that grazed a wall spoils the tracks of all that waited for it. If there was one that can be more careful,
/// this sets up the drive again.
bool CrowdSearch::takeMoreCare()
{
    const std::vector<char> before = isCareful_;
    for (unsigned agent = 0; agent < robots_.size(); ++agent)
        isCareful_[agent] = isCareful_[agent] || drive_->hasCrashed(agent);
    if (isCareful_ == before)
        return false;
    drive_.emplace(context_, roadmaps_, robots_, moves_, isCareful_);
    return true;
}

bool CrowdSearch::buildRoadmaps()
{
    for (unsigned robot = 0; robot < context_.team.size(); ++robot)
        if (!roadmaps_.build(robot, context_.workers.main()))
            return false;
    return true;
}

bool CrowdSearch::makeAgents()
{
    if (lacam_)
        return true;
    for (unsigned robot = robots_.empty() ? 0 : context_.team.size(); robot < context_.team.size(); ++robot)
        if (roadmaps_.serves(robot))
        {
            const Roadmap &map = *roadmaps_.kind(robot).map;
            const unsigned trip = roadmaps_.trip(robot);
            robots_.push_back(robot);
            agents_.push_back({map, map.start(trip), map.goal(trip), {map, trip}});
        }
    std::vector<double> trips(agents_.size());
    context_.workers.forEach(agents_.size(), context_.options.threads,
                             [&](Worker &, std::size_t index)
                             {
                                 Agent &agent = agents_[index];
                                 const std::size_t before = agent.toGoal.bytes();
                                 trips[index] = agent.toGoal(agent.start) / agent.map.sizes().separation;
                                 if (agent.toGoal.bytes() != before)
                                     context_.stop();
                             });
    if (agents_.size() < 2 || context_.stop.hasHeld())
        return false;
    roundsLeft_ = effort_ * (ROUNDS_PER_SEPARATION * *std::max_element(trips.begin(), trips.end()) +
                             MORE_TURNS / static_cast<double>(trips.size()));
    lacam_.emplace(std::move(agents_), seed_);
    return true;
}

bool CrowdSearch::findOrder()
{
    while (!lacam_->advance())
    {
        lease_.set(lacam_->bytes());
        if (lacam_->isExhausted() || --roundsLeft_ < 0 || context_.stop())
            return false;
    }
    moves_ = lacam_->solution();
    isCareful_.resize(robots_.size());
    drive_.emplace(context_, roadmaps_, robots_, moves_, isCareful_);
    lacam_.reset();
    lease_.set(0);
    return true;
}

std::vector<CrowdSearch::Result> CrowdSearch::results() const
{
    std::vector<Result> results;
    for (unsigned agent = 0; drive_ && agent < robots_.size(); ++agent)
    {
        auto [track, arrives] = drive_->result(agent);
        results.push_back({robots_[agent], std::move(track), arrives});
    }
    return results;
}
}  // namespace kite
