#pragma once

#include <kite/support/Random.h>

#include <utility>
#include <vector>

namespace kite
{
/// A number for each cell, 0 until it is set. It is one flat array: an unordered_map of a million cells takes so long
/// to rehash or to free that a search misses its deadline.
class CellTable
{
public:
    unsigned get(std::uint64_t cell) const { return slots_[slotOf(cell)].value; }

    /// The reference is good until the next call, and must not be left at 0.
    unsigned &operator[](std::uint64_t cell)
    {
        if (2 * used_ >= slots_.size())
            for (const Slot &slot : std::exchange(slots_, std::vector<Slot>(2 * slots_.size())))
                if (slot.value != 0)
                    slots_[slotOf(slot.cell)] = slot;
        Slot &slot = slots_[slotOf(cell)];
        used_ += slot.value == 0 ? 1 : 0;
        slot.cell = cell;
        return slot.value;
    }

    std::size_t bytes() const { return slots_.size() * sizeof(Slot); }

private:
    struct Slot
    {
        std::uint64_t cell = 0;
        unsigned value = 0;
    };

    std::size_t slotOf(std::uint64_t cell) const
    {
        const std::size_t mask = slots_.size() - 1;
        std::size_t index = mix(cell, 0) & mask;
        while (slots_[index].value != 0 && slots_[index].cell != cell)
            index = (index + 1) & mask;
        return index;
    }

    std::vector<Slot> slots_ = std::vector<Slot>(64);
    std::size_t used_ = 0;
};
}  // namespace kite
