#include "roadmap/Reservations.h"

namespace kite
{
namespace
{
/// A track is sampled whenever it has moved by this share of the distance that it must be kept at.
constexpr double SAMPLE_SPACING = 0.25;
/// A robot may be this many steps late, besides what it loses in setting off, and still be clear.
constexpr double LATENESS = 2;
/// A line that leads away from a body comes no nearer to it than this share of where it began.
constexpr double ALMOST = 0.99;

/// The part of a line that is near a position.
struct Stretch
{
    std::uint32_t line;
    double enter, leave;
};

/// A track's stay near one line.
struct Pass
{
    std::uint32_t line;
    unsigned sample;  ///< The last that was near.
    std::array<Reservations::Block, 2> ways;
};

/// From the first step at which a track's position is in a box to the last.
std::optional<Interval> stepsWithin(const Track &track, const Box &box)
{
    // The stride is no strict bound.
    const double stepsPerMetre = track.robot() && track.robot()->stride > 0 ? 0.8 / track.robot()->stride : 0;
    std::optional<Interval> steps;
    for (unsigned step = 0; step <= track.steps(); ++step)
        if (const double distance = box.exteriorDistance(track.position(step)); distance > 0)
            step += static_cast<unsigned>(std::min<double>(distance * stepsPerMetre, track.steps()));
        else
            steps = {steps ? steps->first : step, step == track.steps() ? FOREVER : step};
    return steps;
}
}  // namespace

Reservations::Reservations(const Roadmap &map, const Pace &pace, double reach, double padding, unsigned delay)
  : map_(map), pace_(pace), radius_(map.sizes().separation / 2 + padding), delay_(delay),
    lists_(map.edgeCount() + 2 * map.size())
{
    const double distance = radius_ + reach;
    Lines lines{std::vector<Segment>(lists_.size() / 2, {Point::Zero(), Point::Zero()}),
                {map.box(), distance / 1.5, 4 * map.size()}};
    for (Vertex vertex = 0; vertex < map.size(); ++vertex)
    {
        lines.segments[map.edgeCount() / 2 + vertex] = {map[vertex], map[vertex]};
        for (const Roadmap::Edge &edge : map.edges(vertex))
            if (edge.id % 2 == 0)
                lines.segments[edge.id / 2] = {map[vertex], map[edge.to]};
    }
    for (std::uint32_t line = 0; line < lines.segments.size(); ++line)
        lines.near.forEachBucket(boxAround(lines.segments[line].from, lines.segments[line].to(), distance),
                                 [line](auto &bucket) { bucket.push_back(line); });
    lines_ = std::make_shared<const Lines>(std::move(lines));
}

Reservations::Reservations(const Reservations &base, std::vector<unsigned> hidden)
  : map_(base.map_), pace_(base.pace_), radius_(base.radius_), delay_(base.delay_), lines_(base.lines_), base_(&base),
    hidden_(std::move(hidden))
{
}

Reservations::Entries Reservations::entriesOf(const Track &track, Interval steps, int start) const
{
    return entriesOn(*lines_, track, steps, start);
}

Reservations::Entries Reservations::entriesOn(const Lines &lines, const Track &track, Interval steps, int start) const
{
    if (!track.robot() && track.steps() == 0)
        return entriesOn(lines, track.part(0, 0));
    thread_local std::vector<Stretch> stretches;
    thread_local std::vector<Pass> passes;
    thread_local std::vector<std::uint32_t> passOf;  // By line. An entry counts only if that pass is of this line.
    passes.clear();
    passOf.resize(std::max(passOf.size(), lines.segments.size()));

    const double distance = radius_ + track.reach(), stepsPerMetre = 1 / pace_.speed;
    const double early = LATENESS + pace_.startDelay() + delay_, near = std::pow(SAMPLE_SPACING * distance / 2, 2);
    const unsigned end = std::max(steps.first, std::min(steps.last, track.steps()));
    for (unsigned first = steps.first, sample = 1; first <= end; ++sample)
    {
        unsigned middle = first, last;
        while (middle < end && (track.position(middle + 1) - track.position(first)).squaredNorm() <= near)
            ++middle;
        const Point &position = track.position(middle);
        for (last = middle; last < end && (track.position(last + 1) - position).squaredNorm() <= near;)
            ++last;
        const double from = first - 0.5 - early, until = last < end              ? last + 0.5 + delay_
                                                         : steps.last == FOREVER ? INFINITY
                                                                                 : steps.last + 0.5 + delay_;
        // Whether a line is near is hard to predict, so those that are get picked out without a branch.
        const std::vector<std::uint32_t> &candidates = lines.near.at(position);
        stretches.resize(std::max(stretches.size(), candidates.size()));
        std::size_t found = 0;
        for (const std::uint32_t line : candidates)
        {
            const Segment &segment = lines.segments[line];
            const auto [enter, leave] =
                segment.within(position, lines.spare.empty() || until < INFINITY
                                             ? distance
                                             : std::min(distance, ALMOST * (position - segment.from).norm()));
            stretches[found] = {line, enter, leave};
            found += enter <= leave ? 1 : 0;
        }
        for (std::size_t i = 0; i < found; ++i)
        {
            const auto [line, enter, leave] = stretches[i];
            const Segment &segment = lines.segments[line];
            const auto block = [&](double nearest, double farthest)
            {
                return Block{static_cast<float>(start + from - farthest * stepsPerMetre),
                             static_cast<float>(start + until - nearest * stepsPerMetre), 0};
            };
            const std::array ways{block(enter, leave), block(segment.length - leave, segment.length - enter)};
            std::uint32_t &index = passOf[line];
            if (index >= passes.size() || passes[index].line != line || passes[index].sample + 1 != sample)
            {
                index = static_cast<std::uint32_t>(passes.size());
                passes.push_back({line, sample, ways});
            }
            Pass &pass = passes[index];
            pass.sample = sample;
            for (const unsigned way : {0, 1})
                pass.ways[way] = {std::min(pass.ways[way].first, ways[way].first),
                                  std::max(pass.ways[way].last, ways[way].last), 0};
        }
        first = last + 1;
    }

    Entries entries;
    entries.reserve(2 * passes.size());
    for (const Pass &pass : passes)
        append(lines, pass.line, pass.ways, entries);
    return entries;
}

Reservations::Entries Reservations::entriesOn(const Lines &lines, const Shape &obstacle) const
{
    const Block always{0, INFINITY, 0};
    Entries entries;
    for (std::uint32_t line = 0; line < lines.segments.size(); ++line)
    {
        const Segment &segment = lines.segments[line];
        const auto [enter, leave] = segment.within(obstacle.centre, obstacle.reach() + radius_);
        const auto gapAt = [&](double along) { return gap(Shape::ball(segment.at(along), 0), obstacle); };
        const double least = lines.spare.empty() ? radius_ : std::min(radius_, ALMOST * gapAt(0));
        bool isBlocked = false;
        for (double along = enter; along <= leave && !isBlocked; along += SAMPLE_SPACING * radius_)
            isBlocked = gapAt(along) < least;
        if (isBlocked)
            append(lines, line, {always, always}, entries);
    }
    return entries;
}

void Reservations::append(const Lines &lines, std::uint32_t line, const std::array<Block, 2> &ways,
                          Entries &entries) const
{
    line = lines.spare.empty() ? line : lines.spare[line];
    for (unsigned way = 0; way < (2 * line < map_.edgeCount() ? 2 : 1); ++way)
        entries.emplace_back(2 * line + way, ways[way]);
}

void Reservations::coverSpareTrip(const Timeline &timeline, float startCloses)
{
    const Vertex start = map_.start(map_.spareTrip()), goal = map_.goal(map_.spareTrip());
    const auto lineOf = [this](Vertex vertex) { return static_cast<std::uint32_t>(map_.edgeCount() / 2 + vertex); };
    const auto clear = [this](std::uint32_t line)
    {
        for (const unsigned way : {0, 1})
        {
            lists_.emplace_back();
            copies_[2 * line + way] = static_cast<unsigned>(lists_.size());
        }
    };
    clear(lineOf(start));
    insert(2 * lineOf(start), {startCloses, INFINITY, 0});
    for (const Vertex end : {start, goal})
    {
        Lines lines{{}, {map_.box(), map_.box().diagonal().norm(), 1}};
        Box box(map_[end]);
        const auto addLine = [&](std::uint32_t line, Vertex to)
        {
            clear(line);
            lines.near.at(map_[end]).push_back(static_cast<std::uint32_t>(lines.spare.size()));
            lines.spare.push_back(line);
            lines.segments.emplace_back(map_[end], map_[to]);
            box.extend(map_[to]);
        };
        if (end == goal)
            addLine(lineOf(goal), goal);
        for (const Roadmap::Edge &edge : map_.edges(end))
            if (edge.id % 2 == 0)
                addLine(edge.id / 2, edge.to);
        timeline.forEachEntry(
            [&](unsigned owner, const Track &track, Interval, int first)
            {
                const std::optional<Interval> steps =
                    stepsWithin(track, boxAround(box.min(), box.max(), radius_ + track.reach()));
                if (steps && !hidden_.contains(owner))
                    for (const auto &[id, block] : entriesOn(lines, track, *steps, first))
                        insert(id, block);
            });
    }
}

void Reservations::add(unsigned owner, const Entries &entries)
{
    std::vector<std::uint32_t> &lists = listsOf_[owner];
    lists.reserve(lists.size() + entries.size());
    for (std::size_t i = 0; i < entries.size(); ++i)
    {
        // The lists lie far apart in memory, and the other threads wait for this loop.
        constexpr std::size_t AHEAD = 8;
        if (!base_ && i + 2 * AHEAD < entries.size())
        {
            __builtin_prefetch(&lists_[entries[i + 2 * AHEAD].first]);
            const std::vector<Block> &soon = lists_[entries[i + AHEAD].first];
            for (const std::size_t half : {0, 1, 2})
                __builtin_prefetch(soon.data() + half * soon.size() / 2);
        }
        const auto &[id, block] = entries[i];
        insert(lists.emplace_back(id), {block.first, block.last, owner});
    }
}

void Reservations::insert(std::uint32_t id, const Block &block)
{
    if (base_ && copies_.get(id) == 0)
    {
        lists_.push_back(base_->list(id));
        auto &copy = lists_.back();
        copy.erase(std::remove_if(copy.begin(), copy.end(), [this](const Block &old) { return isHidden(old); }),
                   copy.end());
        copies_[id] = static_cast<unsigned>(lists_.size());
    }
    std::vector<Block> &blocks = lists_[base_ ? copies_.get(id) - 1 : id];
    if (blocks.capacity() == 0)
        blocks.reserve(4);
    // What a layer adds is never hidden, even if it has a hidden owner.
    blocks.insert(std::partition_point(blocks.begin(), blocks.end(),
                                       [&](const Block &other) { return other.first <= block.first; }),
                  {block.first, block.last, base_ ? FOREVER : block.owner});
    ++blocks_;
}

void Reservations::remove(unsigned owner)
{
    const auto found = listsOf_.find(owner);
    if (found == listsOf_.end())
        return;
    for (const std::uint32_t id : found->second)
    {
        std::vector<Block> &blocks = lists_[id];
        blocks.erase(
            std::find_if(blocks.begin(), blocks.end(), [owner](const Block &block) { return block.owner == owner; }));
    }
    blocks_ -= found->second.size();
    listsOf_.erase(found);
}

std::size_t Reservations::bytes() const
{
    return blocks_ * 2 * sizeof(Block) + lists_.size() * (sizeof(std::vector<Block>) + sizeof(Segment));
}
}  // namespace kite
