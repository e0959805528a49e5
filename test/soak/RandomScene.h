#pragma once

#include <kite/scene/Scene.h>
#include <kite/support/Random.h>

namespace kite::soak
{
using Words = std::vector<std::string>;

/// The last of each so many fleets is of rotors, or is an acrobot.
constexpr unsigned FLEETS_PER_FLIGHT = 12;

template <class Item>
Item oneOf(Random &random, const std::vector<Item> &items)
{
    return items[random.below(items.size())];
}

/// What a bundle depends on.
struct Fleet
{
    std::vector<RobotModel> kinds;
    Words bundleSettings;
};

Fleet drawFleet(std::uint64_t number);
/// The reader may refuse it. It has stops only if all its robots can stand still.
Scene drawScene(const Fleet &fleet, unsigned robots, bool withStops, Random &random);
/// Robots that come to use a lattice, and often LaCAM. From 40 on, threads share their first plan.
Scene drawCrowd(Random &random);
}  // namespace kite::soak
