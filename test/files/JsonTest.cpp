#include "models/Scenes.h"

#include <kite/scene/SceneFile.h>

namespace kite::test
{
namespace
{
std::string jsonScene(const std::string &name)
{
    return R"({"environment":{"min":[0,0],"max":[5,4]},"robots":[{"name":")" + name +
           R"(","type":"unicycle","start":[1,1,0],"goal":[4,3]}]})";
}

TEST(Json, EachEscapeIsRead)
{
    for (const auto &[spelling, name] : {std::pair{R"(\ud83e\udd16 \uD83D\uDE80)", "\U0001F916 \U0001F680"},
                                         {R"(a\ud83e b\udd16)", "a\uFFFD b\uFFFD"},
                                         {R"(\\ud83e\udd16)", "\\ud83e\uFFFD"},
                                         {R"(\"it's\" #1 \/ \u00e9\\)", "\"it's\" #1 / \u00e9\\"}})
        EXPECT_EQ(parseScene(jsonScene(spelling)).robots[0].name, name);
}

TEST(Json, WhiteSpaceMayStandBetweenAnyTokens)
{
    for (const std::string blank : {"\n", "\t", "\r\n\t ", " \n\n"})
    {
        std::string spread = blank;
        for (const char letter : jsonScene(R"(\ud83e\udd16)"))
            spread += std::string_view("{}[],:").find(letter) == std::string::npos ? text(letter)
                                                                                   : text(blank, letter, blank);
        EXPECT_EQ(toYaml(parseScene(spread)), toYaml(parseScene(jsonScene("\U0001F916"))));
    }
}

TEST(Json, AMessageKeepsTheLineOfItsValue)
{
    const std::string broken = replaced(replaced(jsonScene("a"), ":", "\n:"), "unicycle", "bus");
    EXPECT_THAT(errorOf([&] { parseScene(broken, "s.json"); }), testing::HasSubstr("s.json:7: unknown robot type"));
}
}  // namespace
}  // namespace kite::test
