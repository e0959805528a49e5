#pragma once

#include <cstdint>
#include <memory>
#include <vector>

namespace kite
{
/// Exact neighbour queries over keys, by FLANN. Keys may be empty, and are then all alike. Immutable.
class KeyIndex
{
public:
    /// `keys` holds `count` rows of `width` floats.
    KeyIndex(std::vector<float> keys, std::size_t count, unsigned width);
    ~KeyIndex();

    const std::vector<float> &keys() const { return keys_; }

    /// The rows within `radius` of `key`, ascending. Beyond `most` it keeps the nearest, and of equals the first.
    void within(const float *key, float radius, std::size_t most, std::vector<std::uint32_t> &rows) const;
    /// The radius that holds about `count` rows around a typical key.
    float radiusFor(std::size_t count) const;

private:
    struct Tree;
    std::vector<float> keys_;
    std::size_t count_;
    unsigned width_;
    std::unique_ptr<Tree> tree_;
};
}  // namespace kite
