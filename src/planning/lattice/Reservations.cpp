#include "lattice/Reservations.h"

namespace kite
{
namespace
{
template <class Blocks>
void updateFrom(Blocks &blocks, typename Blocks::iterator block)
{
    for (; block != blocks.end(); ++block)
        if (const int last = block == blocks.begin() ? block->last : std::max(block->last, block[-1].lastSoFar);
            std::exchange(block->lastSoFar, last) == last)
            return;
}
}  // namespace

void Reservations::add(unsigned owner, const Footprint &footprint, int start, int delay)
{
    std::vector<unsigned> &own = tilesOf_[owner];
    const std::size_t before = own.size();
    // In passes of their own, the reads of tiles that are not in the cache overlap.
    for (const Patch &patch : footprint)
        own.push_back(index_.obtain(patch.tile));
    tiles_.resize(index_.size());
    for (std::size_t i = before; i < own.size(); ++i)
        __builtin_prefetch(tiles_[own[i]].data() + tiles_[own[i]].size() / 2);
    for (std::size_t i = 0; i < footprint.size(); ++i)
    {
        const Patch &patch = footprint[i];
        Tile &tile = tiles_[own[before + i]];
        const Block block{patch.mask,
                          patch.first + start - delay,
                          patch.last == ALWAYS ? ALWAYS : patch.last + start + delay,
                          -ALWAYS,
                          owner,
                          patch.times.get()};
        const auto isEarlier = [&block](const Block &other) { return other.first <= block.first; };
        updateFrom(tile, tile.insert(std::partition_point(tile.begin(), tile.end(), isEarlier), block));
    }
    blocks_ += footprint.size();
}

void Reservations::remove(unsigned owner)
{
    const auto found = tilesOf_.find(owner);
    if (found == tilesOf_.end())
        return;
    for (const unsigned number : found->second)
    {
        Tile &tile = tiles_[number];
        updateFrom(tile, tile.erase(std::find_if(tile.begin(), tile.end(),
                                                 [owner](const Block &block) { return block.owner == owner; })));
    }
    blocks_ -= found->second.size();
    tilesOf_.erase(found);
}

void Reservations::collect(const Footprint &footprint, std::uint64_t shift, int step, std::vector<Block> &blocks) const
{
    blocks.clear();
    for (const Patch &patch : footprint)
        forEachBlock(
            patch.tile + shift, patch.mask, step, [] { return ALWAYS; },
            [&blocks](const Block &block) { blocks.push_back(block); });
    if (footprint.size() > 1 || (base_ && !tiles_.empty()))
        std::sort(blocks.begin(), blocks.end(),
                  [](const Block &a, const Block &b)
                  { return std::tie(a.first, a.owner) < std::tie(b.first, b.owner); });
}

std::vector<std::pair<int, unsigned>> Reservations::visitors(const Footprint &footprint, std::uint64_t shift,
                                                             int step) const
{
    std::vector<std::pair<int, unsigned>> found;
    for (const Patch &patch : footprint)
        forEachBlock(
            patch.tile + shift, patch.mask, step, [] { return ALWAYS; },
            [&](const Block &block)
            {
                const int gone =
                    block.last == ALWAYS ? ALWAYS : block.last - PixelTimes::overlap(patch.times.get(), block.times);
                if (gone <= step)
                    return;
                const auto known = std::find_if(found.begin(), found.end(),
                                                [&](const auto &each) { return each.second == block.owner; });
                if (known == found.end())
                    found.emplace_back(gone, block.owner);
                else
                    known->first = std::max(known->first, gone);
            });
    return found;
}
}  // namespace kite
