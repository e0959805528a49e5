// The parts beneath the planners.
#include "search/NearestNodes.h"
#include "search/SearchContext.h"
#include "support/CellTable.h"
#include "team/Robots.h"

#include <gtest/gtest.h>

#include <numeric>

namespace kite::test
{
namespace
{
TEST(NearestNodes, AgreesWithBruteForceThroughSplitsAndDrops)
{
    for (const unsigned axes : {2U, 3U, 7U})
    {
        Random random(axes);
        const auto draw = [&](double spread)
        {
            std::vector<float> point(axes);
            std::generate(point.begin(), point.end(),
                          [&] { return static_cast<float>(random.uniform(-spread, spread)); });
            return point;
        };
        NearestNodes nodes;
        std::vector<std::vector<float>> points;
        for (unsigned count = 0; count < 6000; ++count)
        {
            // A waiting robot adds one point many times.
            nodes.add(points.emplace_back(count > 2000 && count < 3500 ? std::vector<float>(axes, 1) : draw(5)));
            if (count % 20 != 19)
                continue;
            const std::vector<float> query = draw(7);
            const auto distance = [&query](const std::vector<float> &point)
            {
                return std::inner_product(point.begin(), point.end(), query.begin(), 0.0F, std::plus<>(),
                                          [](float a, float b) { return (a - b) * (a - b); });
            };
            const unsigned found = nodes.nearest(query);
            for (const std::vector<float> &point : points)
                ASSERT_LE(distance(points[found]), distance(point)) << axes << " axes, " << count << " points";
            nodes.dropNearest();
            points[found][0] = INFINITY;
        }
    }
}

TEST(CellTable, CountsAsAMapDoes)
{
    Random random(1);
    CellTable table;
    std::map<std::uint64_t, unsigned> expected;
    for (int draw = 0; draw < 20000; ++draw)
    {
        const std::uint64_t cell = std::uint64_t{random.below(5000)} << 40;
        ASSERT_EQ(table.get(cell), expected[cell]);
        ASSERT_EQ(++table[cell], ++expected[cell]);
    }
}

/// A rover's field, to a goal behind a wall whose top is at y = 7.
class Field : public testing::Test
{
protected:
    std::unique_ptr<SearchContext> contextWith(const IsFree &isFree)
    {
        Team team;
        team.add(roverTrip(rover(isFree), {2, 2, 0}, 8, 2));
        return std::make_unique<SearchContext>(team);
    }

    const IsFree wall = [](double x, double y) { return std::abs(x - 5) > 0.5 || y > 7; };
};

TEST_F(Field, GivesTheShortestWayRoundAnObstacle)
{
    const auto context = contextWith(wall);
    const double metres = 2 * std::hypot(2.5, 5) + 1;
    EXPECT_NEAR(context->guidance.field(0).trip(), metres / 0.1, 3);
    EXPECT_NEAR(context->guidance.field(0).stepsFrom({8, 9, 0}), 70, 0.5);
}

TEST_F(Field, DoesNotDependOnWhatWasAskedBefore)
{
    const auto fresh = contextWith(wall), used = contextWith(wall);
    used->guidance.field(0).stepsFrom({0.5, 9.5, 0});
    EXPECT_EQ(fresh->guidance.field(0).stepsFrom({3, 4, 0}), used->guidance.field(0).stepsFrom({3, 4, 0}));
}

TEST_F(Field, FindsAGapThatItsFirstCellsMiss)
{
    // The first cells are about 0.18 wide, so the gap slips between them for some of its places.
    for (int place = 0; place < 6; ++place)
    {
        const double gap = 6 + 0.03 * place;
        const auto context =
            contextWith([gap](double x, double y) { return std::abs(x - 5) > 0.5 || std::abs(y - gap) < 0.04; });
        EXPECT_NEAR(context->guidance.field(0).trip(), (2 * std::hypot(2.5, gap - 2) + 1) / 0.1, 3) << gap;
    }
}
}  // namespace
}  // namespace kite::test
