#include "view/View.h"
#include "view/BundlePicture.h"
#include "view/Markup.h"
#include "view/Outline.h"

#include <gmock/gmock.h>

namespace kite::view
{
namespace
{
using testing::HasSubstr;
using testing::Not;

/// A disc that drives along x at 0.5 m/s for 10 s, in a room that a picture shows at 100 pixels a metre.
struct Drive : testing::Test
{
    Scene scene = parseScene("{environment: {min: [0, 0], max: [9, 4]},"
                             " robots: [{type: unicycle, start: [1, 3, 0], goal: [6, 3]}]}");

    Drawing drawing() const
    {
        std::vector<double> states{1, 3, 0}, controls;
        for (int step = 1; step <= 100; ++step)
        {
            states.insert(states.end(), {1 + 0.05 * step, 3, 0});
            controls.insert(controls.end(), {0.5, 0});
        }
        return draw(scene, "drive", Plan{{std::make_shared<Track>(makeTeam(scene).member(0), states, controls)}}, {});
    }

    /// With the picture's margin, and y downwards.
    static std::string bodyAt(double x) { return "class=\"body\" d=\"" + circle({16 + 100 * x, 116}, 40); }
};

TEST_F(Drive, APictureShowsTheBodyWhereItIsAtTheTime)
{
    EXPECT_THAT(picture(draw(scene, "drive")), HasSubstr(bodyAt(1)));
    EXPECT_THAT(picture(drawing(), 4), HasSubstr(bodyAt(3)));
    EXPECT_THAT(picture(drawing(), 1e30), HasSubstr(bodyAt(6)));
    EXPECT_THAT(picture(drawing()), testing::AllOf(HasSubstr("Path time 10 s"), Not(HasSubstr("Invalid"))));
}

TEST_F(Drive, APictureOfAnInvalidPlanShowsItsFault)
{
    scene.obstacles.push_back(Shape::ball({3, 3, 0}, 0.5));
    const Drawing invalid = drawing();
    const Fault fault = invalid.fault.value_or(Fault{});
    EXPECT_NEAR(fault.time, 2.25, 0.06);
    EXPECT_THAT(picture(invalid), testing::AllOf(HasSubstr("Invalid plan: " + fault.describe()),
                                                 HasSubstr(bodyAt(1 + 0.5 * fault.time))));
}

TEST_F(Drive, OnlyAPageThatNeedsThreeJsHoldsIt)
{
    Drawing shown = drawing();
    EXPECT_LT(page(shown).size(), 60000U);
    shown.dimensions = 3;
    EXPECT_EQ(page(shown).find("MIT License") != std::string::npos, hasSpaceView());
}

TEST(Drawing, AFloorIsNoPartOfTheFootprint)
{
    const auto level = [](double z) { return std::array{Point(0, 0, z), Point(1, 0, z), Point(0, 1, z)}; };
    Drawing drawing;
    drawing.robots.emplace_back().parts.emplace_back().mesh = {level(0.1), level(1)};
    drawing.world = {level(0), level(2)};
    EXPECT_EQ(drawing.footprint(), Triangles{level(2)});
}

TEST(BundlePicture, ReplaysEdgesWhereItHasTheirSystem)
{
    const Team team =
        makeTeam(parseScene("{environment: {min: [0, 0], max: [9, 9]},"
                            " robots: [{type: second_order_car, start: [1, 1, 0, 0, 0], goal: [6, 3]}]}"));
    BundleOptions options;
    options.edges = 2000;
    const EdgeBundlePtr bundle = generateBundle(*team[0].si, options);
    const std::string curved = bundlePicture(*bundle, "car", team[0].si.get(), {"x", "y", "theta", "v", "phi"});
    const std::string straight = bundlePicture(*bundle, "car", nullptr);
    EXPECT_THAT(curved, testing::AllOf(HasSubstr("900 of 2000 edges"), testing::ContainsRegex(" at v .*, phi ")));
    EXPECT_THAT(straight, HasSubstr("drawn straight"));
    EXPECT_GT(curved.size(), straight.size() + 2000);
}

TEST(Markup, AnyBytesStayText)
{
    EXPECT_EQ(escaped("<a b=\"é\">&😀"), "&lt;a b=&quot;é&quot;&gt;&amp;😀");
    EXPECT_EQ(escaped("\x01|\xE9|\xC0\xBC|\xED\xA0\x80|\xE2\x82"), "�|�|��|���|��");
    EXPECT_EQ(Markup().open("p", {{"id", "\""}, {"class", ""}}).text("<").finish(), "<p id=\"&quot;\">&lt;</p>\n");
    EXPECT_EQ(rounded(100) + " " + rounded(-0.04) + " " + rounded(2.5, 3) + " " + rounded(20, 0), "100 0 2.5 20");
}

TEST(Outline, ALineKeepsItsCornersAndItsReversals)
{
    EXPECT_EQ(lineThrough({{0, 0}, {5, 0.1}, {10, 0}, {10, 5}, {10, 10}}), "M0 0l10 0 0 10");
    EXPECT_EQ(lineThrough({{0, 0}, {10, 0}, {4, 0}}), "M0 0l10 0 -6 0");
}

TEST(View, TheEndingChoosesTheFormat)
{
    EXPECT_EQ(formatOf("a.b.SVG"), Format::Picture);
    EXPECT_EQ(formatOf("a.html"), Format::Page);
    EXPECT_THROW(formatOf("scene.yaml"), Error);
}
}  // namespace
}  // namespace kite::view
