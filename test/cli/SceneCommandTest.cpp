#include "cli/RunKite.h"
#include "models/Scenes.h"

#include <iterator>

namespace kite::test
{
namespace
{
using testing::HasSubstr;
using testing::StartsWith;

const char *const SCENE = KITE_SOURCE_DIR "/test/files/format1/scene.yaml";
const char *const PLAN = KITE_SOURCE_DIR "/test/files/format1/plan.yaml";

void expectRefusal(const std::vector<std::string> &words, const std::string &cause)
{
    const Finished run = runKite(words);
    EXPECT_EQ(run.status, 2) << cause;
    EXPECT_THAT(run.err, HasSubstr(cause));
    EXPECT_EQ(run.out, "");
}

TEST(CheckCommand, TellsValidFromInvalidFromUnreadable)
{
    const Finished valid = runKite({"check", SCENE, PLAN});
    EXPECT_EQ(valid.status, 0);
    EXPECT_EQ(valid.out, "valid: 2 robots, total path time 0.7 s, makespan 0.4 s\n");

    const TempFolder folder;
    const std::string rough = folder.write("rough.yaml", replaced(readFile(PLAN, 1 << 20), "1.149583625", "1.1496"));
    const Finished invalid = runKite({"check", SCENE, rough});
    EXPECT_EQ(invalid.status, 1);
    EXPECT_THAT(invalid.err, StartsWith("invalid: robot 1 at 0.3 s: breaks its dynamics"));
    EXPECT_EQ(runKite({"check", SCENE, rough, "--tolerance", "1e-3"}).status, 0);

    expectRefusal({"check", SCENE, folder / "missing.yaml"}, "cannot read");
    expectRefusal({"check", PLAN, SCENE}, "needs 'environment'");
    expectRefusal({"check", SCENE, PLAN, "--robots", "1"}, "holds 2 robots");
    expectRefusal({"check", SCENE, PLAN, "--robots", "0"}, "at least 1");
    expectRefusal({"check", SCENE, PLAN, "--tolerance", "5"}, "at most");
}

TEST(SceneCommand, WritesASceneThatItsHeadingMakesAgain)
{
    const TempFolder folder;
    ASSERT_EQ(runKite({"scene", "Small Cluttered", "--robots", "3", "--type", "CAR1_V0", "--type", "unicycle",
                       "--rules", "paper", "--clearance", "0.1", "--seed", "9", "--out", folder / "scene.yaml"})
                  .status,
              0);
    const std::string content = folder.read("scene.yaml");
    const Scene scene = parseScene(content);
    EXPECT_EQ(scene.robots.at(2).model.type, "car1_v0");
    EXPECT_EQ(scene.rules.clearance, 0.1);
    EXPECT_FALSE(scene.rules.arriveAtRest);

    ASSERT_THAT(content, StartsWith("# kite "));
    std::istringstream heading(content.substr(7, content.find('\n') - 7));
    EXPECT_EQ(runKite({std::istream_iterator<std::string>(heading), {}}).out, content);

    expectRefusal({"scene", "maze"}, "The kinds are");
    expectRefusal({"scene", "swap", "--rules", "mine"}, "--rules");
}

TEST(BundleCommand, MakesAFileAndDescribesIt)
{
    const TempFolder folder;
    const std::string file = folder / "car.bundle";
    const Finished made = runKite({"bundle", "second_order_car", "--set", "bundle_size=1234", "--out", file});
    ASSERT_EQ(made.status, 0) << made.err;
    EXPECT_THAT(made.out, HasSubstr("1234"));
    EXPECT_EQ(runKite({"bundle", file}).out, replaced(made.out, "second_order_car", file));
    EXPECT_EQ(runKite({"bundle", file, "--for", KITE_SOURCE_DIR "/demos/scenes/cars30.yaml"}).status, 0);

    expectRefusal({"bundle", file, "--for", SCENE}, "another system");
    expectRefusal({"bundle", folder.write("cut.bundle", folder.read("car.bundle").substr(0, 999))}, "cut.bundle");
    expectRefusal({"bundle", "tank"}, "The known types are");
    expectRefusal({"bundle", "unicycle", "--set", "raduis=1"}, "did you mean 'radius'?");
    expectRefusal({"bundle", "unicycle", "--set", "radius=-1"}, "radius");
    expectRefusal({"bundle", SCENE, "--out", file}, "choose with --robot");
    expectRefusal({"bundle", SCENE, "--robot", "2"}, "no robot 2");
}

TEST(BundleCommand, FillsTheCacheForEachKindInAScene)
{
    const TempFolder cache;
    ASSERT_EQ(runKite({"bundle", SCENE, "--set", "bundle_size=500"}, {"XDG_CACHE_HOME=" + cache.path()}).status, 0);
    unsigned files = 0;
    for (const auto &entry : std::filesystem::recursive_directory_iterator(cache.path()))
        files += entry.path().extension() == ".bundle";
    EXPECT_EQ(files, 2U);
}
}  // namespace
}  // namespace kite::test
