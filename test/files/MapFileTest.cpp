#include "files/Images.h"
#include "models/Scenes.h"
#include "support/Scratch.h"

#include <kite/scene/MapFile.h>

#include <fstream>

namespace kite::test
{
namespace
{
using testing::AllOf;
using testing::ElementsAre;
using testing::HasSubstr;

const std::string YAML =
    "image: floor.img\nresolution: 0.25\norigin: [-1, 2, 0]\nnegate: 0\noccupied_thresh: 0.65\nfree_thresh: 0.196\n";
/// From the top, as an image has it.
const std::string FLOOR = "#........??"
                          "#.##......."
                          "....?.....#";
const std::string MOVING_AI = "type octile\nheight 2\nwidth 4\nmap\n.@GS\nTW..\n";

Grey greyOf(const std::string &cells, unsigned width = 11)
{
    Grey grey{width, static_cast<unsigned>(cells.size() / width), {}};
    for (const char cell : cells)
        grey.pixels.push_back(cell == '#' ? 0 : cell == '?' ? 205 : 254);
    return grey;
}

std::string cellsOf(const OccupancyMap &map)
{
    std::string cells;
    for (unsigned y = map.info().height; y-- > 0;)
        for (unsigned x = 0; x < map.info().width; ++x)
            cells += ".#?"[static_cast<int>(map.at({x, y}))];
    return cells;
}

struct RosMap : testing::Test
{
    OccupancyMapPtr read(const std::string &image, const std::string &yaml = YAML)
    {
        std::ofstream(folder / "floor.img", std::ios::binary) << image;
        warnings.clear();
        return parseMap(yaml, folder / "floor.yaml", {}, &warnings);
    }
    std::string refusal(const std::string &image, const std::string &yaml = YAML)
    {
        return errorOf([&] { read(image, yaml); });
    }

    Scratch folder;
    Warnings warnings;
    const Grey grey = greyOf(FLOOR);
};

TEST_F(RosMap, EachFormOfAnImageGivesTheSameCells)
{
    std::vector<std::string> images = {grey.netpbm(2),
                                       widened(grey.netpbm(2), 2, false, true),
                                       grey.netpbm(3),
                                       grey.netpbm(5),
                                       grey.netpbm(6),
                                       grey.netpbm(5, 65535),
                                       grey.netpbm(2, 1023),
                                       grey.netpbm(5, 15),
                                       replaced(grey.netpbm(2), "\n", "\r\n"),
                                       replaced(grey.netpbm(5), "\n", "\r\n"),
                                       grey.bmp(8),
                                       grey.bmp(24),
                                       grey.bmp(32),
                                       grey.bmpInRuns(),
                                       grey.bmp(24, true),
                                       grey.png(PNG_COLOR_TYPE_GRAY, 4)};
    for (const bool interlaced : {false, true})
    {
        for (const int depth : {2, 4, 8})
            images.push_back(grey.png(PNG_COLOR_TYPE_PALETTE, depth, interlaced));
        for (const int type : {PNG_COLOR_TYPE_GRAY, PNG_COLOR_TYPE_GA, PNG_COLOR_TYPE_RGB, PNG_COLOR_TYPE_RGBA})
            images.insert(images.end(), {grey.png(type, 8, interlaced), grey.png(type, 16, interlaced)});
    }
    for (std::size_t index = 0; index < images.size(); ++index)
        EXPECT_EQ(cellsOf(*read(images[index])), FLOOR) << "image " << index;
    for (const std::string &bitmap : {grey.netpbm(1), grey.netpbm(4), grey.png(PNG_COLOR_TYPE_GRAY, 1)})
        EXPECT_EQ(cellsOf(*read(bitmap)), replaced(FLOOR, "?", "."));
    EXPECT_EQ(read(images[0])->min(), Point(-1, 2, 0));
    EXPECT_EQ(read(images[0])->max(), Point(1.75, 2.75, 0));
    EXPECT_EQ(warnings, Warnings());
}

TEST_F(RosMap, ReadsTheRarerKindsOfBmp)
{
    // Of 4 by 1 pixels, with `extra` after the first 40 bytes of the header: a palette, or masks.
    const auto bmp = [](unsigned header, unsigned bits, unsigned compression, const std::vector<unsigned> &extra,
                        const std::vector<unsigned> &pixels)
    {
        std::vector<unsigned> fields = {
            0, 0, 54 + 4 * static_cast<unsigned>(extra.size()), header, 4, 1, 1 | bits << 16, compression, 0, 0, 0,
            0, 0};
        for (const auto *more : {&extra, &pixels})
            fields.insert(fields.end(), more->begin(), more->end());
        std::string out = "BM";
        for (const unsigned field : fields)
            for (const int shift : {0, 8, 16, 24})
                out += static_cast<char>(field >> shift);
        return out;
    };
    const std::vector<unsigned> palette = {0, 0xFFFFFF, 0x808080};
    EXPECT_EQ(cellsOf(*read(bmp(40, 1, 0, {0, 0xFFFFFF}, {0xB0}))), ".#..");
    EXPECT_EQ(cellsOf(*read(bmp(40, 4, 0, palette, {0x2101}))), "#.?.");
    EXPECT_EQ(cellsOf(*read(bmp(40, 4, 2, palette, {0x01001003}))), ".#.?") << "a run of three, and the end";
    EXPECT_EQ(cellsOf(*read(bmp(40, 8, 1, palette, {0x00020200, 0x01000002}))), "??##") << "a jump, and a run of two";
    EXPECT_EQ(cellsOf(*read(bmp(40, 16, 0, {}, {0x00007FFF, 0x7FFF4210}))), ".#?.");
    EXPECT_EQ(cellsOf(*read(bmp(40, 16, 3, {0xF800, 0x7E0, 0x1F}, {0x0000FFFF, 0xFFFF8410}))), ".#?.");
    EXPECT_EQ(cellsOf(*read(bmp(56, 32, 3, {0xFF000000, 0xFF0000, 0xFF00, 0xFF}, {0xFF, 0xFFFFFFFF, 0xFFFFFFFE, 0}))),
              "#.?#");
    EXPECT_THAT(refusal(bmp(40, 4, 0, palette, {0x2105})), HasSubstr("colour 5 of a palette of 3"));
    EXPECT_THAT(refusal(bmp(40, 24, 4, {}, {0, 0, 0})), HasSubstr("compression 4 cannot be read"));
}

TEST_F(RosMap, FollowsNegateThresholdsModesAndAlpha)
{
    Grey negative = grey;
    for (std::uint8_t &pixel : negative.pixels)
        pixel = 255 - pixel;
    for (const char *yes : {"negate: 1", "negate: True"})
        EXPECT_EQ(cellsOf(*read(negative.netpbm(5), replaced(YAML, "negate: 0", yes))), FLOOR);
    EXPECT_EQ(cellsOf(*read("P2 4 1 255 89 90 205 206", YAML + "mode: scale")), "#??.");
    EXPECT_EQ(cellsOf(*read("P2 6 1 255 0 19 20 65 100 101", YAML + "mode: raw")), "..?##?");

    const std::string lenient = replaced(YAML, "0.196", "0.25");
    EXPECT_EQ(cellsOf(*read(grey.netpbm(5), lenient)), replaced(FLOOR, "?", "."));
    EXPECT_THAT(warnings, ElementsAre(HasSubstr("floor.yaml:6: grey 205")));
    for (const int type : {PNG_COLOR_TYPE_GA, PNG_COLOR_TYPE_RGBA, PNG_COLOR_TYPE_PALETTE})
        EXPECT_EQ(cellsOf(*read(grey.png(type, 8, false, 205), lenient)), FLOOR);
    EXPECT_EQ(warnings, Warnings());
}

TEST_F(RosMap, AColourIsAsBlockedAsItsMeanOrItsLumaMakesIt)
{
    // Their means are 170, 85, 223 and 112, and their lumas 226, 150, 199 and 56.
    const std::string colours = "P3 5 1 255  255 255 0  0 255 0  255 160 255  80 0 255  250 240 230";
    EXPECT_EQ(cellsOf(*read(colours)), "?#?#.");
    EXPECT_EQ(cellsOf(*read("P3 3 1 255  0 100 0  0 0 200  10 20 30", replaced(YAML, "negate: 0", "negate: 1"))),
              "??.");
}

TEST_F(RosMap, ATranslucentPixelIsUnknownUnlessItsMeanWithAlphaIsOccupied)
{
    const Grey shades{3, 1, {0, 60, 254}};
    for (const int type : {PNG_COLOR_TYPE_GA, PNG_COLOR_TYPE_RGBA})
    {
        EXPECT_EQ(cellsOf(*read(shades.png(type, 8, false, 0))), "##.");
        EXPECT_EQ(cellsOf(*read(shades.png(type, 8, false, 60))), "#?.");
        EXPECT_EQ(cellsOf(*read(shades.png(type, 8, false, 60), YAML + "mode: scale")), "##.");
        EXPECT_EQ(cellsOf(*read(shades.png(type, 8, false, 254))), "##?");
    }
}

TEST_F(RosMap, AKeyThatNav2IgnoresOnlyWarns)
{
    for (const std::string key : {"origin_z", "images", "modes", "free_thresh2", "7"})
    {
        EXPECT_EQ(cellsOf(*read(grey.netpbm(5), YAML + key + ": 0.5\n")), FLOOR);
        EXPECT_THAT(warnings, ElementsAre(HasSubstr("floor.yaml:7: ignoring the unknown key '" + key)));
    }
    EXPECT_THAT(refusal(grey.netpbm(5), replaced(YAML, "origin", "orign")), HasSubstr("'origin'?"));
}

TEST_F(RosMap, TheImageIsTheFileOfExactlyThatName)
{
    for (const std::string name : {" floor.img", "floor.img ", "at 9\u202FAM.pgm", "level\u22121.pgm", "a\u00A0b.pgm"})
    {
        std::ofstream(folder / name) << "P2 2 1 255 0 255";
        EXPECT_EQ(cellsOf(*read(grey.netpbm(5), replaced(YAML, "floor.img", "'" + name + "'"))), "#.") << name;
    }
}

TEST_F(RosMap, AStartOffATurnedMapNamesTheYaw)
{
    read(grey.netpbm(5));
    std::ofstream(folder / "floor.yaml") << replaced(YAML, "2, 0]", "2, 1.25]");
    const std::string scene = "environment: {map: floor.yaml}\n"
                              "robots: [{type: unicycle, start: [-1.5, 3, 0], goal: [0, 2]}]";
    EXPECT_THAT(errorOf([&] { parseScene(scene, folder / "scene.yaml"); }),
                AllOf(HasSubstr("outside the workspace"), HasSubstr("yaw of 1.25")));
}

TEST_F(RosMap, TakesItsYamlAsSaversAndEditorsWriteIt)
{
    std::vector<std::string> forms = savedAgain(YAML);
    forms.insert(forms.end(), {replaced(YAML, "2, 0]", "2, -nan]"), replaced(YAML, "floor.img", ".\\floor.img"),
                               replaced(YAML, "floor.img", folder / "floor.img")});
    for (const std::string &yaml : forms)
    {
        EXPECT_EQ(cellsOf(*read(grey.netpbm(5), yaml)), FLOOR);
        EXPECT_EQ(warnings, Warnings());
    }
    EXPECT_EQ(read(grey.netpbm(5), replaced(YAML, "2, 0]", "2, 1.5]"))->min(), Point(-1, 2, 0));
    EXPECT_THAT(warnings, ElementsAre(HasSubstr("yaw of 1.5")));
}

TEST_F(RosMap, RefusesAnImageThatIsCutAnywhere)
{
    for (const std::string &image :
         {grey.netpbm(5), grey.netpbm(4), grey.bmp(32), grey.bmpInRuns(), grey.png(PNG_COLOR_TYPE_RGB, 8, true)})
        for (std::size_t size = 4; size < image.size(); ++size)
            ASSERT_THAT(refusal(image.substr(0, size)), AllOf(HasSubstr("floor.img"), HasSubstr("cut short")))
                << image.substr(0, 2) << ' ' << size;
    EXPECT_THAT(refusal("P2 2 2 255 0 0 0     "), HasSubstr("cut short"));
}

TEST_F(RosMap, RefusesBadInputWithTheFileAndTheCause)
{
    const std::string image = grey.netpbm(5);
    for (const auto &[old, with, cause] : {std::tuple{"floor.img", "gone.pgm", "gone.pgm: cannot read it"},
                                           {"floor.img", ".", "cannot read it"},
                                           {"0.65", "65", ":5: 'occupied_thresh' must be within"},
                                           {"0.196", "0.7", ":6: 'free_thresh' is 0.7, which is above"},
                                           {"0.196", "-1", "must not be negative"},
                                           {"0.25", "0", ":2: 'resolution' must be within"},
                                           {"negate: 0", "negate: 2", "'negate' cannot be"},
                                           {"-1, 2, 0", "-1", "needs 3 numbers"},
                                           {"resolution: 0.25\n", "", "needs 'resolution'"}})
        EXPECT_THAT(refusal(image, replaced(YAML, old, with)), AllOf(HasSubstr("floor.yaml"), HasSubstr(cause)));

    std::string flipped = grey.png(PNG_COLOR_TYPE_GRAY, 8), wide = grey.bmp(24);
    flipped[flipped.size() - 20] ^= 1;
    wide[21] = 0x70;
    EXPECT_THAT(refusal(flipped), HasSubstr("damaged"));
    EXPECT_THAT(refusal(wide), HasSubstr("larger than the limit"));
    EXPECT_THAT(refusal("P5 30000 30000 255\n"), HasSubstr("30000 x 30000 cells is larger than the limit"));
    EXPECT_THAT(refusal("P5 4294967296 4294967296 255\n"), HasSubstr("larger than the limit"));
    EXPECT_THAT(refusal("P5 20000 20000 255\n...."), HasSubstr("cut short"));
    EXPECT_THAT(refusal("P2 1 1 15 16"), HasSubstr("white is 15"));
    EXPECT_THAT(refusal("P2 0 1 15"), HasSubstr("empty"));
    EXPECT_THAT(refusal("GIF89a"), HasSubstr("not a PGM, PNG or BMP"));
    EXPECT_THAT([] { readMap("floor.PGM"); }, refuses("name the map's YAML"));
}

TEST(MovingAiMap, HasItsFirstRowAtTheBottom)
{
    std::vector<std::string> forms = {MOVING_AI, MOVING_AI.substr(0, MOVING_AI.size() - 1), "\xEF\xBB\xBF" + MOVING_AI,
                                      replaced(MOVING_AI, "\n", "\r\n"), widened(MOVING_AI, 2, false, true)};
    for (const std::string &form : forms)
        EXPECT_EQ(cellsOf(*parseMap(form, "city.map")), "##.."
                                                        ".#..");
    EXPECT_EQ(parseMap(MOVING_AI, "CITY.MAP", {false, 2})->centreOf({1, 0}), Point(3, 1, 0));
}

TEST(MovingAiMap, RefusesBadInputWithTheLineAndTheCause)
{
    for (const auto &[old, with, cause] : {std::tuple{"TW..\n", "TW.\n\n", "city.map:6: the row has 3 cells"},
                                           {"TW..\n", "\n\n\n\n", "cut short"},
                                           {"TW..\n", "TW..\n....", ":7: the map has more rows"},
                                           {"width 4", "width 4.5", ":3: the width must be a whole number"},
                                           {"width 4", "width 999999999", "larger than the limit"},
                                           {"map\n", "", ":4: a MovingAI map begins with"}})
        EXPECT_THAT(errorOf([text = replaced(MOVING_AI, old, with)] { parseMap(text, "city.map"); }), HasSubstr(cause));
}
}  // namespace
}  // namespace kite::test
