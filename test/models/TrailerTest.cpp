#include "models/Scenes.h"

#include <kite/scene/SceneFile.h>

namespace kite::test
{
namespace
{
using testing::HasSubstr;

std::string yardWith(const std::string &keys)
{
    return "environment: {min: [0, 0], max: [20, 10], obstacles: [{type: sphere, center: [2, 5], size: [0.5]}]}\n"
           "robots: [{type: car1_v0, start: [9, 5, 0, 0], goal: [15, 5], " +
           keys + "}]";
}
const std::string LONG_CART = "hitch_length: 2, hitch_angle: 1.2, trailer_size: [3, 1]";

TEST(Trailer, ItsSizesSetItsMotionItsBodyAndItsLimit)
{
    Rig rig(parseScene(yardWith(LONG_CART)));
    EXPECT_NEAR(rig.advance({9, 5, 1, 0}, {0.5, 0})[3], 0.05 * std::sin(1) / 2, 1e-12);
    EXPECT_TRUE(rig.isValid({6.01, 5, 0, 0}));
    EXPECT_FALSE(rig.isValid({5.99, 5, 0, 0}));
    EXPECT_TRUE(rig.isValid({9, 5, 1.19, 0}));
    EXPECT_THAT(rig.faultOf({9, 5, 1.21, 0}, {0, 0}), HasSubstr("past 1.2 rad"));
    EXPECT_TRUE(rig->bundle.feasible(rig.state({9, 5, 1.19, 0})));
    EXPECT_NEAR(rig->body.reach, std::hypot(3.5, 0.5), 1e-12);
}

TEST(Trailer, EachSizeMakesAnotherKindOfRobotAndIsWritten)
{
    const RobotModel usual = RobotModel::named("car1_v0");
    for (const char *key : {"hitch_length: 0.6", "hitch_angle: 2", "trailer_size: [0.3, 0.4]"})
    {
        const Scene scene = parseScene(yardWith(key));
        EXPECT_FALSE(scene.robots[0].model.isLike(usual)) << key;
        EXPECT_TRUE(scene.robots[0].model.isLike(parseScene(toYaml(scene)).robots[0].model)) << key;
    }
}

TEST(Trailer, BadSizesAreRefusedAndIdleOnesWarn)
{
    for (const auto &[key, cause] : {std::pair{"hitch_length: 0", "the hitch_length of robot 0 must be within"},
                                     {"hitch_angle: 45", "angles are in radians"},
                                     {"trailer_size: [1]", "needs 2 numbers"},
                                     {"trailer_size: [1, -1]", "must not be negative"}})
        EXPECT_THAT(errorOf([key = key] { parseScene(yardWith(key)); }), HasSubstr(cause));
    Warnings warnings;
    parseScene(replaced(yardWith("hitch_length: 2"), "car1_v0, start: [9, 5, 0,", "unicycle, start: [9, 5,"), "yard", 0,
               &warnings);
    EXPECT_THAT(warnings, testing::ElementsAre(HasSubstr("which has no trailer")));
}
}  // namespace
}  // namespace kite::test
