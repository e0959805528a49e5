#include "roadmap/Pibt.h"

namespace kite
{
namespace
{
/// A move ranks by the distance that it leaves, plus this share of its length, plus up to this many radii by chance.
constexpr float LENGTH_SHARE = 0.5F, NOISE = 0.3F;
/// It ranks worse by this many radii for each agent that would have to make way.
constexpr float PER_BLOCKER = 0.4F;
/// An agent that is pushed may cross this many edges to get out of the way, as vertices can be close together.
constexpr unsigned MOST_HOPS = 3;
/// The longest chain of agents that push one another.
constexpr std::size_t LONGEST_CHAIN = 200;
/// How many edges along an aisle an agent looks.
constexpr unsigned LONGEST_AISLE = 500;

Box boxOf(const std::vector<Agent> &agents)
{
    Box box;
    for (const Agent &agent : agents)
        box.extend(agent.map.box());
    return box;
}
}  // namespace

Pibt::Pibt(std::vector<Agent> &agents, std::uint64_t seed)
  : agents_(agents), random_(seed), index_(boxOf(agents), 4 * agents.front().radius(), 64 * agents.size())
{
    for (unsigned agent = 0; agent < agents.size(); ++agent)
    {
        largestRadius_ = std::max(largestRadius_, agents[agent].radius());
        at_.push_back(agents[agent].start);
        index_.at(position(agent)).push_back(agent);
    }
}

bool Pibt::round(const Configuration &from, const std::vector<Move> &forced, const std::vector<unsigned> &order)
{
    for (unsigned agent = 0; agent < agents_.size(); ++agent)
        if (at_[agent] != from[agent])
            relocate(agent, from[agent]);
    moves_.clear();
    hasHadTurn_.assign(agents_.size(), false);
    for (const Move &move : forced)
        hasHadTurn_[move.agent] = true;
    // One forced move may have to wait for another.
    for (bool isDone = false; !isDone;)
    {
        const std::size_t before = moves_.size();
        isDone = true;
        for (const Move &move : forced)
            isDone &= at_[move.agent] == move.to || tryMove(move.agent, move.to);
        if (!isDone && moves_.size() == before)
            return false;
    }
    for (const unsigned agent : order)
        if (!hasHadTurn_[agent])
            takeTurn(agent);
    return true;
}

/// Returns whether the agent ends clear of all claims.
bool Pibt::takeTurn(unsigned agent, unsigned hops)
{
    hasHadTurn_[agent] = true;
    Agent &self = agents_[agent];
    const Vertex from = at_[agent];
    const auto radius = static_cast<float>(self.radius());
    const std::size_t first = choices_.size();
    choices_.emplace_back(self.toGoal(from), from);
    const bool mayMove = from != self.goal || !claims_.empty();
    for (const Roadmap::Edge &edge : self.map.edges(from))
        if (mayMove && self.toGoal.mayVisit(edge.to))
        {
            const std::size_t others = blockers_.size();
            findBlockers({agent, {position(agent), self.map[edge.to]}, edge.to}, blockers_);
            const float penalty = PER_BLOCKER * static_cast<float>(blockers_.size() - others) +
                                  NOISE * static_cast<float>(random_.uniform());
            blockers_.resize(others);
            const float progress = self.toGoal(from) - self.toGoal(edge.to);
            const float rank = LENGTH_SHARE * edge.length - progress + radius * penalty;
            // A move along a shortest route always comes before staying.
            choices_.emplace_back(
                self.toGoal(from) + (progress > 0.99F * edge.length ? std::min(rank, -1e-2F * radius) : rank), edge.to);
        }
    const auto begin = choices_.begin() + static_cast<std::ptrdiff_t>(first);
    std::sort(begin, choices_.end());
    const std::optional<unsigned> partner =
        hops == 0 && begin->second != from ? swapPartner(agent, begin->second) : std::nullopt;
    if (partner)
        std::reverse(begin, choices_.end());

    const std::size_t last = choices_.size();
    bool isClear = false;
    for (std::size_t i = first; i < last && !isClear; ++i)
        if (const Vertex to = choices_[i].second; !isInTheWay(agent, to))
        {
            isClear = to == from || tryMove(agent, to);
            if (isClear && partner && i == first && to != from)
                pull(*partner, self.map[from]);
        }
    for (std::size_t i = first; i < last && !isClear && at_[agent] == from && hops + 1 < MOST_HOPS; ++i)
    {
        const Vertex to = choices_[i].second;
        const Point &pusher = position(claims_.back().agent);
        if (isInTheWay(agent, to) && (self.map[to] - pusher).squaredNorm() > (self.map[from] - pusher).squaredNorm() &&
            tryMove(agent, to))
            isClear = takeTurn(agent, hops + 1);
    }
    choices_.resize(first);
    return isClear;
}

bool Pibt::tryMove(unsigned agent, Vertex to)
{
    const Claim claim{agent, {position(agent), agents_[agent].map[to]}, to};
    const std::size_t first = blockers_.size();
    findBlockers(claim, blockers_);
    const std::size_t last = blockers_.size();
    bool isClear = first == last || claims_.size() < LONGEST_CHAIN;
    for (std::size_t i = first; i < last; ++i)
        isClear &= !hasHadTurn_[blockers_[i]];
    claims_.push_back(claim);
    for (std::size_t i = first; i < last && isClear; ++i)
        isClear = hasHadTurn_[blockers_[i]] || takeTurn(blockers_[i]);
    claims_.pop_back();
    blockers_.resize(first);
    // An agent that failed to make way for another may have come nearer.
    if (isClear && first != last)
        findBlockers(claim, blockers_);
    isClear &= blockers_.size() == first;
    blockers_.resize(first);
    if (isClear)
    {
        relocate(agent, to);
        moves_.push_back({agent, to});
    }
    return isClear;
}

void Pibt::pull(unsigned agent, const Point &towards)
{
    const Agent &self = agents_[agent];
    Vertex best = at_[agent];
    for (const Roadmap::Edge &edge : self.map.edges(at_[agent]))
        if (self.toGoal.mayVisit(edge.to) &&
            (self.map[edge.to] - towards).squaredNorm() < (self.map[best] - towards).squaredNorm())
            best = edge.to;
    if (hasHadTurn_[agent] || best == at_[agent] || isInTheWay(agent, best))
        return;
    hasHadTurn_[agent] = true;
    hasHadTurn_[agent] = tryMove(agent, best);
}

void Pibt::relocate(unsigned agent, Vertex to)
{
    std::vector<unsigned> &bucket = index_.at(position(agent));
    bucket.erase(std::find(bucket.begin(), bucket.end(), agent));
    at_[agent] = to;
    index_.at(position(agent)).push_back(agent);
}

/// Starts and goals may be closer together than the discs allow. A move from or to one may pass as close as it is.
bool Pibt::blocks(unsigned agent, const Point &position, const Claim &claim) const
{
    const Agent &mover = agents_[claim.agent];
    const double squared = claim.edge.squaredDistance(position);
    double allowed = std::pow(agents_[agent].radius() + mover.radius(), 2);
    if (squared >= allowed)
        return false;
    allowed = std::min(allowed, (claim.edge.from - position).squaredNorm());
    if (claim.to == mover.goal && position == agents_[agent].map[agents_[agent].goal])
        allowed = std::min(allowed, (mover.map[claim.to] - position).squaredNorm());
    return squared < (1 - 1e-6) * allowed || squared == 0;
}

bool Pibt::isInTheWay(unsigned agent, Vertex vertex) const
{
    const Point &position = agents_[agent].map[vertex];
    return std::any_of(claims_.rbegin(), claims_.rend(),
                       [&](const Claim &claim) { return blocks(agent, position, claim); });
}

void Pibt::findBlockers(const Claim &claim, std::vector<unsigned> &blockers) const
{
    index_.forEachItem(boxAround(claim.edge.from, claim.edge.to(), agents_[claim.agent].radius() + largestRadius_),
                       [&](unsigned other)
                       {
                           if (other != claim.agent && blocks(other, position(other), claim))
                               blockers.push_back(other);
                       });
}

/// Two agents that must change order in an aisle would push each other to and fro for ever. Instead one backs out to a
/// junction and pulls the other along. This gives the agent that this one should pull.
std::optional<unsigned> Pibt::swapPartner(unsigned agent, Vertex best)
{
    const Roadmap &map = agents_[agent].map;
    const Vertex from = at_[agent];
    if (lookAhead(map, from, best).canStepAside)
        return std::nullopt;
    const auto find = [&](Vertex towards, const auto &isPartner) -> std::optional<unsigned>
    {
        std::vector<unsigned> near;
        findBlockers({agent, {map[from], map[towards]}, towards}, near);
        const auto found = std::find_if(near.begin(), near.end(), isPartner);
        return found != near.end() && leadsToJunction(map, best, from) ? std::optional(*found) : std::nullopt;
    };
    if (const auto ahead =
            find(best, [&](unsigned other) { return !hasHadTurn_[other] && mustSwap(map, agent, other, from, best); }))
        return ahead;
    // At the junction, it must not go back in before the other has.
    const auto isBehind = [&](unsigned other)
    {
        return (position(other) - map[best]).squaredNorm() > (position(other) - map[from]).squaredNorm() &&
               mustSwap(map, other, agent, from, best);
    };
    for (const Roadmap::Edge &edge : map.edges(from))
        if (const auto behind = edge.to == best || map.isPrivate(edge.to) ? std::nullopt : find(edge.to, isBehind))
            return behind;
    return std::nullopt;
}

/// Whether pushing on, with the pusher `behind` and the other `at`, would only leave them in the wrong order.
bool Pibt::mustSwap(const Roadmap &map, unsigned pusher, unsigned pushed, Vertex behind, Vertex at)
{
    const auto wantsOn = [&] { return distanceToGoal(pusher, map, at) < distanceToGoal(pusher, map, behind); };
    for (unsigned edges = 0; edges < LONGEST_AISLE && wantsOn(); ++edges)
    {
        const Ahead ahead = lookAhead(map, behind, at);
        if (ahead.canStepAside)
            return false;
        if (!ahead.next)
            break;
        behind = std::exchange(at, *ahead.next);
    }
    const bool isHome = distanceToGoal(pusher, map, behind) < map.sizes().separation;
    return distanceToGoal(pushed, map, behind) < distanceToGoal(pushed, map, at) && (isHome || wantsOn());
}

bool Pibt::leadsToJunction(const Roadmap &map, Vertex behind, Vertex at) const
{
    for (unsigned edges = 0; edges < LONGEST_AISLE; ++edges)
    {
        const Ahead ahead = lookAhead(map, behind, at);
        if (ahead.canStepAside || !ahead.next)
            return ahead.canStepAside;
        behind = std::exchange(at, *ahead.next);
    }
    return false;
}

/// There is room to step aside where one way on stays clear of the line to another.
Pibt::Ahead Pibt::lookAhead(const Roadmap &map, Vertex behind, Vertex at) const
{
    const double squared = std::pow(map.sizes().separation, 2);
    const auto leadsOn = [&](const Roadmap::Edge &edge)
    {
        return !map.isPrivate(edge.to) && (map[edge.to] - map[behind]).squaredNorm() >
                                              std::min<double>(squared, (map[at] - map[behind]).squaredNorm());
    };
    Ahead ahead{false, std::nullopt};
    for (const Roadmap::Edge &edge : map.edges(at))
    {
        if (!leadsOn(edge))
            continue;
        ahead.next = ahead.next.value_or(edge.to);
        const Segment way(map[at], map[edge.to]);
        for (const Roadmap::Edge &other : map.edges(at))
            if (leadsOn(other) && way.squaredDistance(map[other.to]) >= squared &&
                way.along(map[other.to]) < edge.length)
                return {true, std::nullopt};
    }
    return ahead;
}

float Pibt::distanceToGoal(unsigned agent, const Roadmap &map, Vertex vertex)
{
    Agent &self = agents_[agent];
    if (&self.map == &map && self.toGoal.mayVisit(vertex))
        return self.toGoal(vertex);
    const std::optional<Vertex> own = self.map.nearest(map[vertex]);
    float least = INFINITY;
    if (own)
        for (const Roadmap::Edge &edge : self.map.edges(*own))
            least =
                std::min({least, self.toGoal(edge.to) + static_cast<float>((self.map[edge.to] - map[vertex]).norm()),
                          self.toGoal(*own) + static_cast<float>((self.map[*own] - map[vertex]).norm())});
    return least;
}
}  // namespace kite
