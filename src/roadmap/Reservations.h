#pragma once

#include "roadmap/Pace.h"
#include "roadmap/Roadmap.h"
#include "support/CellTable.h"
#include "team/Timeline.h"

namespace kite
{
/// When the tracks of a timeline keep one kind of robot from standing on each vertex of its roadmap, and from setting
/// off along each edge. All bodies but standing obstacles count as the balls that hold them. Any number of threads may
/// ask while none changes it.
class Reservations
{
public:
    /// In steps.
    struct Block
    {
        float first, last;
        unsigned owner;
    };

    /// `reach` is the greatest of any track that will be added. `padding` is the other body's half of the clearance.
    /// `delay` is in steps, as in Timeline.
    Reservations(const Roadmap &map, const Pace &pace, double reach, double padding, unsigned delay = 0);
    /// A layer over `base`, which hides the tracks of some owners and may add its own. The base must not change
    /// meanwhile.
    Reservations(const Reservations &base, std::vector<unsigned> hidden);

    /// What a track blocks: each block with the number of its list. Any thread may ask.
    using Entries = std::vector<std::pair<std::uint32_t, Block>>;
    /// `steps` are the track's own, and `start` is as in Timeline.
    Entries entriesOf(const Track &track, Interval steps = {}, int start = 0) const;
    void add(unsigned owner, const Entries &entries);
    /// Not for a layer.
    void remove(unsigned owner);

    /// For a layer: finds the blocks of the roadmap's spare trip, where that now is, from the base's timeline. The
    /// robot may stand at the start until the step `startCloses`, and may always drive away from a parked neighbour.
    void coverSpareTrip(const Timeline &timeline, float startCloses);

    /// By their first steps. They may overlap, and include those of hidden owners.
    const std::vector<Block> &atVertex(Vertex vertex) const { return list(map_.edgeCount() + 2 * std::size_t{vertex}); }
    const std::vector<Block> &atEdge(const Roadmap::Edge &edge) const { return list(edge.id); }
    bool isHidden(const Block &block) const { return hidden_.contains(block.owner); }
    std::size_t bytes() const;

private:
    /// Line n has lists 2n and 2n + 1, for its two ways. The vertices follow the edges, as lines of no length.
    struct Lines
    {
        std::vector<Segment> segments;
        /// Each bucket lists the lines that a track in it may block.
        BucketGrid<std::uint32_t> near;
        /// If these are only the lines of the spare trip: their numbers. Each then begins at one of its ends.
        std::vector<std::uint32_t> spare = {};
    };

    const std::vector<Block> &list(std::size_t id) const
    {
        if (!base_)
            return lists_[id];
        const unsigned own = lists_.empty() ? 0 : copies_.get(id);
        return own == 0 ? base_->list(id) : lists_[own - 1];
    }
    Entries entriesOn(const Lines &lines, const Track &track, Interval steps, int start) const;
    Entries entriesOn(const Lines &lines, const Shape &obstacle) const;
    void append(const Lines &lines, std::uint32_t line, const std::array<Block, 2> &ways, Entries &entries) const;
    void insert(std::uint32_t id, const Block &block);

    const Roadmap &map_;
    const Pace pace_;
    const double radius_;  ///< Of the robot, with its tolerance and the clearance.
    const unsigned delay_;
    std::shared_ptr<const Lines> lines_;
    std::vector<std::vector<Block>> lists_;
    std::unordered_map<unsigned, std::vector<std::uint32_t>> listsOf_;  ///< By owner.
    std::size_t blocks_ = 0;

    const Reservations *base_ = nullptr;
    Owners hidden_;
    CellTable copies_;  ///< Where a layer keeps its copy of a list, plus 1.
};
}  // namespace kite
