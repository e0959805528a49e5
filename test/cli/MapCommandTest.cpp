#include "cli/RunKite.h"
#include "models/Scenes.h"

namespace kite::test
{
namespace
{
using testing::AllOf;
using testing::HasSubstr;

/// A room of 8 by 4 m, with a wall that leaves a gap at the top.
struct MapCommand : testing::Test
{
    MapCommand()
    {
        std::filesystem::create_directories(folder / "maps");
        std::filesystem::create_directories(folder / "scenes");
        writeImage(4);
        folder.write("maps/room.yaml", "{image: room.pgm, resolution: 0.5, origin: [-4, 0, 0], negate: 0, "
                                       "occupied_thresh: 0.65, free_thresh: 0.196}");
    }

    void writeImage(int gap) const
    {
        std::string image = "P5 16 8 255\n";
        for (int cell = 0; cell < 16 * 8; ++cell)
            image += cell % 16 == 8 && cell / 16 >= gap ? '\0' : '\xFE';
        folder.write("maps/room.pgm", image);
    }

    Finished run(const std::vector<std::string> &words) const { return runKite(words, {}, folder.path()); }

    TempFolder folder;
};

TEST_F(MapCommand, MakesASceneOfAMapThatPlansAndMovesWithIt)
{
    ASSERT_EQ(run({"scene", "maps/room.yaml", "--robots", "3", "--radius", "0.3", "--out", "scenes/three.yaml"}).status,
              0);
    EXPECT_THAT(folder.read("scenes/three.yaml"),
                AllOf(testing::StartsWith("# kite scene maps/room.yaml --robots 3 --radius 0.3 --seed 1\n"),
                      HasSubstr("map: \"../maps/room.yaml\"")));
    ASSERT_EQ(run({"plan", "scenes/three.yaml", "--out", "plan.yaml", "--view", "plan.html"}).status, 0);
    EXPECT_EQ(run({"check", "scenes/three.yaml", "plan.yaml"}).status, 0);
    EXPECT_THAT(folder.read("plan.html"), HasSubstr("data:image/png;base64,iVBORw0KGgo"));

    const Finished onItself = run({"scene", "maps/room.yaml", "--out", "maps/room.yaml"});
    EXPECT_EQ(onItself.status, 2);
    EXPECT_THAT(onItself.err, HasSubstr("would replace"));
    folder.write("maps/room.pgm", "P5 16 8 255\n...");
    const Finished cut = run({"plan", "scenes/three.yaml"});
    EXPECT_EQ(cut.status, 2);
    EXPECT_THAT(cut.err, AllOf(HasSubstr("room.pgm"), HasSubstr("cut short")));
}

TEST_F(MapCommand, NamesTheRobotAndTheCellOfAFault)
{
    folder.write("scene.yaml", "{environment: {map: maps/room.yaml}, robots: [{name: tug_1, type: unicycle, radius: "
                               "0.2, start: [-3, 1, 0], goal: [3, 1]}]}");
    ASSERT_EQ(run({"plan", "scene.yaml", "--goal-radius", "0.9", "--out", "plan.json"}).status, 0);
    EXPECT_THAT(folder.read("plan.json"), HasSubstr("\"name\": \"tug_1\""));
    EXPECT_EQ(run({"check", "scene.yaml", "plan.json", "--goal-radius", "0.9"}).status, 0);
    EXPECT_THAT(run({"check", "scene.yaml", "plan.json"}).err, HasSubstr("ends outside its goal"));

    writeImage(0);
    EXPECT_THAT(run({"check", "scene.yaml", "plan.json"}).err,
                AllOf(HasSubstr("invalid: robot tug_1 at"), HasSubstr("hits an occupied cell of the map at [0.25, ")));
    EXPECT_THAT(run({"plan", "scene.yaml", "--time", "0"}).err, HasSubstr("robot tug_1"));
}

TEST_F(MapCommand, ASweepTakesMapsAndNoticesWhenTheirCellsChange)
{
    ASSERT_EQ(run({"scene", "maps/room.yaml", "--robots", "2", "--out", "scenes/two.yaml"}).status, 0);
    folder.write("suite.yaml", "{seeds: 1, planners: [LNS], scenes: [scenes/two.yaml, {generate: {from: "
                               "maps/room.yaml, radius: 0.1}, robots: 2}]}");
    ASSERT_EQ(run({"bench", "suite.yaml", "--out", "results"}).status, 0);
    EXPECT_THAT(folder.read("results/trials.csv"),
                AllOf(HasSubstr("two,2,LNS,1,solved"), HasSubstr("room,2,LNS,1,solved")));
    writeImage(5);
    folder.write("suite.yaml", "{seeds: 1, planners: [LNS], scenes: [scenes/two.yaml]}");
    EXPECT_THAT(run({"bench", "suite.yaml", "--out", "results"}).err, HasSubstr("was run with another scene"));
}
}  // namespace
}  // namespace kite::test
