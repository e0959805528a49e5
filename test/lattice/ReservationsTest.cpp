// Footprints, and the table of who covers them when.
#include "lattice/Reservations.h"
#include "team/Robots.h"

#include <gmock/gmock.h>

namespace kite::test
{
namespace
{
using testing::IsEmpty;
using testing::Pair;
using testing::UnorderedElementsAre;

bool covers(const Footprint &footprint, const Grid &grid, const Point &position, int step)
{
    const Patch pixel = footprintOf(grid, position).at(0);
    return std::any_of(footprint.begin(), footprint.end(),
                       [&](const Patch &patch) {
                           return patch.tile == pixel.tile && (patch.mask & pixel.mask) != 0 && patch.first <= step &&
                                  step <= patch.last;
                       });
}

TEST(Footprints, CoverTheBodyAtEachStepAndNothingFarFromIt)
{
    constexpr double PADDING = 0.05;
    for (unsigned seed = 1; seed <= 20; ++seed)
    {
        SCOPED_TRACE(text("seed ", seed));
        Random random(seed);
        Grid grid;
        grid.origin = {random.uniform(0, 10), random.uniform(0, 10), 0};
        grid.turnTo(random.uniform(-PI, PI));
        Team team;
        team.add(roverTrip(rover(), {5, 5, random.uniform(-PI, PI)}, 9, 9,
                           seed % 2 == 0 ? Body::disc(0.3) : Body::box(0.8, 0.4)));
        std::vector<std::array<double, 2>> controls;
        for (const double moves : {1, 1, 0, 1})
            controls.insert(controls.end(), 8, {moves * random.uniform(-1, 1), moves * random.uniform(-1, 1)});
        const TrackPtr track = drive(team.member(0), controls);
        const Footprint footprint = footprintOf(grid, *track, PADDING, {});
        for (unsigned draw = 0; draw < 3000; ++draw)
        {
            // It stays where it ends.
            const auto step = static_cast<unsigned>(random.below(track->steps() + 5));
            const Point point = track->position(step) + Point(random.uniform(-1, 1), random.uniform(-1, 1), 0);
            const double distance = gap(track->part(std::min(step, track->steps()), 0), Shape::ball(point, 0));
            const bool isCovered = covers(footprint, grid, point, static_cast<int>(step));
            // Poses less than a quarter of a pixel apart are drawn as one.
            ASSERT_TRUE(isCovered || distance > PADDING - grid.lane() / 32) << distance << " m off at step " << step;
            // A patch holds all its pixels for as long as the body is anywhere in its tile.
            ASSERT_TRUE(!isCovered || distance < PADDING + grid.pitch.head<2>().norm())
                << distance << " m off at step " << step;
        }
    }
}

TEST(Footprints, MoveWithTheirPlace)
{
    for (const int span : {1, 2, 4})
    {
        Grid grid;
        grid.span = span;
        grid.turnTo(1);
        const Point point(0.31, -0.17, 0);
        const Cell cell(-7, 3, 0);
        const Patch here = footprintOf(grid, point).at(0), there = footprintOf(grid, point + grid.way(cell)).at(0);
        EXPECT_EQ(there.tile, here.tile + tileShift(grid, cell)) << span;
        EXPECT_EQ(there.mask, here.mask) << span;
    }
}

/// Owner 1 covers two pixels of tile 5 from step 20 to 30, and owner 2 parks on one of them at step 50.
class Reserved : public testing::Test
{
protected:
    Reserved()
    {
        table.add(2, {{5, 0b01, 50, ALWAYS}}, 0, 0);
        table.add(1, {{5, 0b11, 12, 18}}, 10, 2);
    }

    /// For a body that covers the mask from 2 to 6 steps after it sets out.
    static std::pair<int, std::optional<unsigned>> windowOf(const Reservations &reservations, std::uint64_t mask,
                                                            int step, unsigned absent = FOREVER)
    {
        const Reservations::Window window = reservations.window(
            {{4, mask, 2, 6}}, 1, step, 1000, [absent](const auto &block) { return block.owner == absent; });
        return {window.step, window.blocker};
    }

    Reservations table;
};

TEST_F(Reserved, AWindowEndsWhenAnotherComesAndOpensWhenThatIsGone)
{
    EXPECT_THAT(windowOf(table, 0b01, 0), Pair(14, std::nullopt));
    EXPECT_THAT(windowOf(table, 0b01, 14), Pair(14, std::nullopt));
    EXPECT_THAT(windowOf(table, 0b01, 15), Pair(28, 1U));
    EXPECT_THAT(windowOf(table, 0b01, 27), Pair(28, 1U));
    EXPECT_THAT(windowOf(table, 0b01, 28), Pair(44, std::nullopt));
    EXPECT_THAT(windowOf(table, 0b01, 45), Pair(ALWAYS, 2U));
    EXPECT_THAT(windowOf(table, 0b10, 45), Pair(1000, std::nullopt));
    EXPECT_THAT(windowOf(table, 0b100, 20), Pair(1000, std::nullopt));
    EXPECT_THAT(windowOf(table, 0b01, 20, 1), Pair(44, std::nullopt));
}

TEST_F(Reserved, NameThoseWhoParkAndThoseWhoPass)
{
    const Footprint both{{5, 0b11, 0, 1}};
    std::vector<Reservations::Block> blocks;
    table.collect(both, 0, 0, blocks);
    ASSERT_EQ(blocks.size(), 2U);
    EXPECT_THAT(std::pair(blocks[0].first, blocks[0].last), Pair(20, 30));
    EXPECT_THAT(std::pair(blocks[1].owner, blocks[1].last), Pair(2U, ALWAYS));
    EXPECT_THAT(table.visitors(both, 0, 0), UnorderedElementsAre(Pair(30, 1U), Pair(ALWAYS, 2U)));
    EXPECT_THAT(table.visitors(both, 0, 30), UnorderedElementsAre(Pair(ALWAYS, 2U)));
    EXPECT_THAT(table.visitors(both, 1, 0), IsEmpty());
}

TEST_F(Reserved, ALayerHidesAndAddsWithoutChangingItsBase)
{
    Reservations layer(table, {1});
    EXPECT_THAT(windowOf(layer, 0b01, 20), Pair(44, std::nullopt));
    layer.add(1, {{5, 0b01, 40, 42}}, 0, 0);
    EXPECT_THAT(windowOf(layer, 0b01, 20), Pair(34, std::nullopt));
    EXPECT_THAT(windowOf(table, 0b01, 20), Pair(28, 1U));
    table.remove(1);
    EXPECT_THAT(windowOf(table, 0b01, 20), Pair(44, std::nullopt));
}
}  // namespace
}  // namespace kite::test
