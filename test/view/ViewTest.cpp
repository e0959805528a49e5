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

Figure figureOf(const std::string &robot, const char *corners = "min: [-3, -3], max: [3, 3]")
{
    const Drawing drawing = draw(parseScene(text("{environment: {", corners, "}, robots: [{", robot, "}]}")), "");
    EXPECT_EQ(drawing.step, 0.01);
    return drawing.robots[0];
}

TEST(Figures, AQuadrotorIsACrossWithinItsSphereAtItsAttitude)
{
    const Part part = figureOf("type: quad3d_v0, start: [1, 1, 1, 0.6, 0, 0, 0.8, 0, 0, 0, 0, 0, 0], goal: [2, 2, 2]",
                               "min: [0, 0, 0], max: [3, 3, 3]")
                          .parts.at(0);
    EXPECT_THAT(part.attitudes.at(0), testing::ElementsAre(0.6, 0, 0, 0.8));
    double farthest = 0;
    for (const auto &corners : part.mesh)
        for (const Point &corner : corners)
            farthest = std::max(farthest, corner.norm());
    EXPECT_THAT(farthest, testing::AllOf(testing::Gt(0.2), testing::Le(0.25)));
}

TEST(Figures, APlanarRotorKeepsItsOutlineAndPointsUp)
{
    const std::vector<double> state = {0, 0, 0.5, 1, 0, 0, 0, 0};
    const Figure figure = figureOf("type: quad2dpole_v0, start: [0, 0, 0.5, 1, 0, 0, 0, 0], goal: [1, 1]");
    ASSERT_EQ(figure.parts.size(), 2U);
    EXPECT_FALSE(figure.isHitched);
    EXPECT_NEAR(figure.parts[0].shapes[0].cos, -std::sin(0.5), 1e-12);
    const Shape probe = Shape::ball({2, 1, 0}, 0);
    for (const unsigned part : {0, 1})
        EXPECT_NEAR(gap(figure.parts[part].shapes[0], probe),
                    gap(RobotModel::named("quad2dpole_v0").shapesAt(state.data())[part], probe), 1e-12);
}

TEST(Figures, AnAcrobotsPathAndGoalAreThoseOfItsTip)
{
    const Figure figure = figureOf("type: acrobot_v0, start: [0, 1.5707963, 0, 0], goal: [3.1415926, 0, 0, 0]");
    EXPECT_EQ(figure.parts.size(), 2U);
    EXPECT_LT((figure.path[0] - Point(1, -1, 0)).norm(), 1e-6);
    EXPECT_LT((figure.goal - Point(0, 2, 0)).norm(), 1e-6);
}

TEST_F(Drive, APictureShowsTrueOutlinesNamesAndTheMap)
{
    scene.robots[0].name = "tug <1>";
    scene.robots[0].model.footprint = {{0, -0.25}, {0.5, 0}, {0, 0.25}};
    scene.obstacles = {Shape::polygon({{1, 1}, {3, 1}, {3, 2}, {2, 1.5}})};
    scene.map = std::make_shared<OccupancyMap>(MapInfo{2, 1, 0.5, {4, 1}}, std::vector<std::int8_t>{100, -1});
    const std::string svg = picture(drawing(), 4);
    EXPECT_THAT(svg, HasSubstr("class=\"body\" d=\"" + polygon({{316, 141}, {366, 116}, {316, 91}})));
    EXPECT_THAT(svg, HasSubstr(polygon({{116, 316}, {316, 316}, {316, 216}, {216, 266}})));
    EXPECT_THAT(svg, HasSubstr(">tug &lt;1&gt;</text>"));
    EXPECT_THAT(svg, HasSubstr("<image x=\"416\" y=\"266\" width=\"100\" height=\"50\""));
    EXPECT_THAT(svg, HasSubstr("grey is unknown"));
}

TEST(MapImage, LeavesOutAWideUnknownMarginAndMergesTheCellsOfAVeryLongMap)
{
    std::vector<std::int8_t> cells(std::size_t{100} * 100, -1);
    cells[40 * 100 + 30] = 0;
    cells[50 * 100 + 60] = 100;
    const OccupancyMap map({100, 100, 1, {0, 0}}, cells);
    const Eigen::AlignedBox3d charted = chartedPart(map, {map.min(), map.max()});
    EXPECT_TRUE(charted.contains(Eigen::AlignedBox3d(Point(30, 40, 0), Point(61, 51, 0))));
    EXPECT_LT(charted.sizes().x(), 40);

    const OccupancyMap road({40'000, 3, 1, {0, 0}}, std::vector<std::int8_t>(120'000));
    const MapImage image = imageOf(road, {road.min(), road.max()});
    EXPECT_EQ(image.pixel, 3);
    EXPECT_EQ(image.max, Point(40'002, 3, 0));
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
