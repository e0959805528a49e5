#pragma once

#include "lattice/Grid.h"
#include "support/CellTable.h"

namespace kite
{
/// Numbers the cells of an endless grid as they are asked for, a page of 8 by 8 at a time. So neighbours have near
/// numbers, and arrays by number are read with few misses of the cache.
class CellIndex
{
public:
    static constexpr std::uint32_t SIDE = 8, PAGE = SIDE * SIDE, NONE = ~0U;

    /// Both take the keyOf a cell.
    std::uint32_t find(std::uint64_t key) const
    {
        const std::uint32_t end = ends_.get(pageOf(key));
        return end == 0 ? NONE : end - PAGE + placeInPage(key);
    }
    std::uint32_t obtain(std::uint64_t key)
    {
        const std::uint32_t known = find(key);
        return known != NONE ? known : (ends_[pageOf(key)] = size_ += PAGE) - PAGE + placeInPage(key);
    }
    /// From the first cell of a number's page to its own.
    static Cell offsetOf(std::uint32_t number)
    {
        return {static_cast<int>(number % SIDE), static_cast<int>(number / SIDE % SIDE), 0};
    }

    std::uint32_t size() const { return size_; }
    std::size_t bytes() const { return ends_.bytes(); }

private:
    /// With this added, a negative x borrows nothing from y.
    static constexpr std::uint64_t BIAS = 1U << (KEY_BITS - 1), LOW = SIDE - 1;

    static std::uint64_t pageOf(std::uint64_t key) { return (key + BIAS) & ~(LOW | LOW << KEY_BITS); }
    static std::uint32_t placeInPage(std::uint64_t key)
    {
        return static_cast<std::uint32_t>((key & LOW) + ((key + BIAS) >> KEY_BITS & LOW) * SIDE);
    }

    CellTable ends_;
    std::uint32_t size_ = 0;
};

/// A value for each number of a CellIndex. It takes room only for the pages that are used.
template <class Value>
class CellMap
{
public:
    explicit CellMap(Value unset = {}) : unset_(unset) {}

    /// Good until another page is used.
    Value &operator[](std::uint32_t number)
    {
        const std::uint32_t page = number / CellIndex::PAGE;
        if (page >= ends_.size() || ends_[page] == 0)
            addPage(page);
        return values_[ends_[page] - CellIndex::PAGE + number % CellIndex::PAGE];
    }
    Value get(std::uint32_t number) const
    {
        const std::uint32_t page = number / CellIndex::PAGE, end = page < ends_.size() ? ends_[page] : 0;
        return end == 0 ? unset_ : values_[end - CellIndex::PAGE + number % CellIndex::PAGE];
    }
    void clear()
    {
        ends_.clear();
        values_.clear();
    }

    std::size_t bytes() const { return ends_.capacity() * sizeof ends_[0] + values_.capacity() * sizeof(Value); }

private:
    [[gnu::noinline]] void addPage(std::uint32_t page)
    {
        ends_.resize(std::max<std::size_t>(ends_.size(), page + 1));
        values_.resize(values_.size() + CellIndex::PAGE, unset_);
        ends_[page] = static_cast<std::uint32_t>(values_.size());
    }

    std::vector<std::uint32_t> ends_;
    std::vector<Value> values_;
    Value unset_;
};
}  // namespace kite
