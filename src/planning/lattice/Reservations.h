#pragma once

#include "lattice/CellIndex.h"
#include "lattice/Footprint.h"

namespace kite
{
/// The footprints of a timeline's tracks, by tile. Any number of threads may ask while none changes it.
class Reservations
{
public:
    /// When a body may set out on a footprint.
    struct Window
    {
        /// If it may at the step that was asked about, the last step until which it may; if not, the first at which the
        /// one in its way is gone.
        int step;
        std::optional<unsigned> blocker;
    };

    /// Some pixels of a tile that an owner covers, from one step to another.
    struct Block
    {
        std::uint64_t mask;
        int first, last;
        /// The greatest `last` of this block and those before it in its tile.
        int lastSoFar;
        unsigned owner;
        const PixelTimes *times;
    };

    Reservations() = default;
    /// A layer over `base`, as in Timeline.
    Reservations(const Reservations &base, std::vector<unsigned> hidden) : base_(&base), hidden_(std::move(hidden)) {}

    /// Moved by `start` steps, and lasting `delay` steps longer at both ends. The pixels' times must outlive the entry.
    void add(unsigned owner, const Footprint &footprint, int start, int delay);
    /// Not what a layer's base holds.
    void remove(unsigned owner);

    /// It looks no further than `latest`, and takes the blocks that are `absent` to be so.
    template <class Absent>
    Window window(const Footprint &footprint, std::uint64_t shift, int step, int latest, const Absent &isAbsent) const
    {
        Window window{latest, std::nullopt};
        for (const Patch &patch : footprint)
        {
            forEachBlock(
                patch.tile + shift, patch.mask, step + patch.first,
                [&] { return (window.blocker ? step : window.step) + patch.last; },
                [&](const Block &block)
                {
                    if (isAbsent(block))
                        return;
                    // It may set out up to the one step, and from the other on.
                    const int before = block.first - patch.last + PixelTimes::overlap(block.times, patch.times.get());
                    const int after = block.last == ALWAYS ? ALWAYS
                                                           : block.last - patch.first -
                                                                 PixelTimes::overlap(patch.times.get(), block.times);
                    if (after <= step || (before >= step && window.blocker))
                        return;
                    if (before >= step)
                        window.step = std::min(window.step, before);
                    else if (!window.blocker || after > window.step)
                        window = {after, block.owner};
                });
            if (window.blocker && window.step == ALWAYS)
                break;
        }
        return window;
    }
    /// An owner that stays on some of a footprint for ever.
    std::optional<unsigned> parkedOn(const Footprint &footprint, std::uint64_t shift) const
    {
        return window(footprint, shift, ALWAYS / 2, ALWAYS / 2, [](const Block &) { return false; }).blocker;
    }
    /// Gives the blocks that meet a footprint after a step, by their first steps.
    void collect(const Footprint &footprint, std::uint64_t shift, int step, std::vector<Block> &blocks) const;
    /// Each owner that covers any of a footprint after a step, and the step at which it is gone for good.
    std::vector<std::pair<int, unsigned>> visitors(const Footprint &footprint, std::uint64_t shift, int step) const;

    std::size_t bytes() const { return 2 * blocks_ * sizeof(Block) + index_.bytes() + tiles_.size() * sizeof(Tile); }

private:
    using Tile = std::vector<Block>;  ///< By their first steps.

    /// Calls `use` with each block that meets the mask between two steps. Two that only share an instant do not meet.
    template <class Until, class Use>
    void forEachBlock(std::uint64_t key, std::uint64_t mask, int since, const Until &until, const Use &use) const
    {
        for (const Reservations *layer = this; layer; layer = layer->base_)
            if (const std::uint32_t number = layer->tiles_.empty() ? CellIndex::NONE : layer->index_.find(key);
                number != CellIndex::NONE)
            {
                const Tile &tile = layer->tiles_[number];
                for (auto block = std::partition_point(tile.begin(), tile.end(),
                                                       [since](const Block &each) { return each.lastSoFar <= since; });
                     block != tile.end() && block->first < until(); ++block)
                    if ((block->mask & mask) != 0 && block->last > since &&
                        !(layer != this && hidden_.contains(block->owner)))
                        use(*block);
            }
    }

    CellIndex index_;
    std::vector<Tile> tiles_;
    std::unordered_map<unsigned, std::vector<unsigned>> tilesOf_;  ///< By owner.
    std::size_t blocks_ = 0;
    const Reservations *base_ = nullptr;
    Owners hidden_;
};
}  // namespace kite
