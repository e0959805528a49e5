#include "support/Scratch.h"

#include <kite/support/Angle.h>
#include <kite/support/Files.h>
#include <kite/support/Names.h>
#include <kite/support/Parameter.h>
#include <kite/support/Random.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <csignal>
#include <numeric>
#include <thread>

namespace kite::test
{
namespace
{
using testing::ElementsAre;
using testing::IsEmpty;
namespace fs = std::filesystem;

constexpr std::size_t MEGABYTE = 1 << 20;

void limitFileSize(rlim_t bytes)
{
    const rlimit size{bytes, bytes}, noCore{0, 0};
    ::setrlimit(RLIMIT_FSIZE, &size);
    ::setrlimit(RLIMIT_CORE, &noCore);
}

TEST(Files, ReplacesContentAndKeepsPermissionsAndLinks)
{
    const Scratch folder;
    replaceFile(folder / "file", std::string("a\0b", 3));
    EXPECT_EQ(readFile(folder / "file", 3), std::string("a\0b", 3));
    fs::permissions(folder / "file", fs::perms::owner_all);
    fs::create_symlink("file", folder / "link");
    replaceFile(folder / "link", "");
    EXPECT_TRUE(fs::is_symlink(folder / "link"));
    EXPECT_EQ(readFile(folder / "file", 0), "");
    EXPECT_EQ(fs::status(folder / "file").permissions(), fs::perms::owner_all);
    EXPECT_EQ(folder.files().size(), 2U);
}

TEST(Files, NamesThePathAndTheCause)
{
    const Scratch folder;
    replaceFile(folder / "big", std::string(MEGABYTE + 1, 'x'));
    EXPECT_THAT([&] { readFile(folder / "big", MEGABYTE); }, refuses("big: the file is larger than the limit of 1 MB"));
    EXPECT_THAT([&] { readFile(folder / "none", 9); }, refuses("none: cannot read it: No such file"));
    EXPECT_THAT([&] { readFile(folder.path(), MEGABYTE); }, refuses("Is a directory"));
    EXPECT_THAT([&] { replaceFile(folder / "no/file", "x"); }, refuses("no/file: cannot write it: No such file"));
    EXPECT_THAT([&] { replaceFile(folder.path(), "x"); }, refuses("Is a directory"));
}

TEST(Files, PassesThroughAPipe)
{
    const Scratch folder;
    ASSERT_EQ(::mkfifo((folder / "pipe").c_str(), 0600), 0);
    const std::string content(MEGABYTE / 4, 'p');
    std::thread writer([&] { replaceFile(folder / "pipe", content); });
    EXPECT_EQ(readFile(folder / "pipe", MEGABYTE), content);
    writer.join();
    EXPECT_TRUE(fs::is_fifo(folder / "pipe"));
}

TEST(Files, AFullDiskLeavesTheOldContentAndNoLitter)
{
    const Scratch folder;
    replaceFile(folder / "file", "old");
    const auto overflow = [&]
    {
        std::signal(SIGXFSZ, SIG_IGN);
        limitFileSize(4096);
        const auto write = [&] { replaceFile(folder / "file", std::string(MEGABYTE, 'n')); };
        ::_exit(testing::Value(write, refuses("file: cannot write it: File too large")) ? 0 : 1);
    };
    EXPECT_EXIT(overflow(), testing::ExitedWithCode(0), "");
    EXPECT_EQ(readFile(folder / "file", MEGABYTE), "old");
    EXPECT_EQ(folder.files().size(), 1U);
}

TEST(Files, AKillDuringTheWriteLeavesTheOldContent)
{
    const Scratch folder;
    replaceFile(folder / "file", "old");
    const auto die = [&]
    {
        std::signal(SIGXFSZ, SIG_DFL);
        limitFileSize(4096);
        replaceFile(folder / "file", std::string(MEGABYTE, 'n'));
    };
    EXPECT_EXIT(die(), testing::KilledBySignal(SIGXFSZ), "");
    EXPECT_EQ(readFile(folder / "file", MEGABYTE), "old");
    replaceFile(folder / "file", "new");
    EXPECT_EQ(readFile(folder / "file", MEGABYTE), "new");
}

class Parameters : public testing::Test
{
protected:
    enum class Colour
    {
        Red,
        Green
    };
    Parameters()
    {
        declare(set, "share", share, 0, 1, "A share");
        declare(set, "count", count, 1, 9, "A count");
        declare(set, "seed", seed, "A seed");
        declare(set, "switch", isOn, "A switch");
        declare(set, "list", list, "A list");
        declare(set, "colour", colour, {"red", "green"}, "A colour");
    }

    double share = 0.1;
    unsigned count = 3;
    std::uint64_t seed = 1;
    bool isOn = true;
    std::vector<unsigned> list = {4};
    Colour colour = Colour::Red;
    ob::ParamSet set;
};

TEST_F(Parameters, ReadAndPrintTheirValues)
{
    EXPECT_TRUE(set.setParams({{"share", " 1E-2 "},
                               {"count", "9"},
                               {"seed", "18446744073709551615"},
                               {"switch", "No"},
                               {"list", "2, 0 1"},
                               {"colour", "GREEN"}}));
    EXPECT_EQ(share, 0.01);
    EXPECT_EQ(count, 9U);
    EXPECT_EQ(seed, ~std::uint64_t{0});
    EXPECT_FALSE(isOn);
    EXPECT_THAT(list, ElementsAre(2, 0, 1));
    EXPECT_EQ(colour, Colour::Green);
    std::vector<std::string> values;
    set.getParamValues(values);
    EXPECT_THAT(values, ElementsAre("green", "9", "2,0,1", "18446744073709551615", "0.01", "false"));
}

TEST_F(Parameters, RefuseWhatBreaksTheRuleAndKeepTheirValues)
{
    std::map<std::string, std::string> before, after;
    set.getParams(before);
    const std::map<std::string, std::vector<std::string>> bad = {{"share", {"", "nan", "1.5", "0.5x", "-0.1"}},
                                                                 {"count", {"-1", "0", "10", "2.5"}},
                                                                 {"seed", {"-1", "18446744073709551616"}},
                                                                 {"switch", {"maybe", "2"}},
                                                                 {"list", {"1,x", "-1"}},
                                                                 {"colour", {"blue"}}};
    for (const auto &entry : bad)
        for (const std::string &value : entry.second)
            EXPECT_THAT([&] { set.setParam(entry.first, value); }, refuses(entry.first + " must be")) << value;
    set.getParams(after);
    EXPECT_EQ(after, before);
    EXPECT_THAT([&] { set.setParam("count", "0"); }, refuses("count must be a whole number from 1 to 9, not '0'"));
}

TEST(Names, SuggestsOnlyLikelySlips)
{
    const std::vector<std::string> known = {"RRT", "EST", "SST", "KPIECE1", "Prioritized"};
    EXPECT_THAT(nearNames("rtr", known), ElementsAre("RRT"));
    EXPECT_THAT(nearNames("sst", known), ElementsAre("SST", "EST"));
    EXPECT_THAT(nearNames(" kpeice", known), ElementsAre("KPIECE1"));
    EXPECT_THAT(nearNames("astar", known), IsEmpty());
    EXPECT_THAT(nearNames("", known), IsEmpty());
    EXPECT_EQ(folded("\t A b\n"), "a b");
    EXPECT_EQ(joined({"a", "", "c"}), "a, , c");
    EXPECT_EQ(joined({}), "");
}

TEST(Angle, WrapsIntoTheRangeOfSO2)
{
    EXPECT_EQ(wrapAngle(PI), -PI);
    EXPECT_EQ(wrapAngle(-PI), -PI);
    for (int eighths = -80; eighths <= 80; ++eighths)
    {
        const double angle = eighths * PI / 4, wrapped = wrapAngle(angle);
        EXPECT_TRUE(wrapped >= -PI && wrapped < PI) << angle;
        EXPECT_NEAR(std::remainder(wrapped - angle, 2 * PI), 0, 1e-12);
    }
}

TEST(Random, RepeatsItselfAndCoversItsRange)
{
    Random a(7), b(7);
    EXPECT_NE(Random(7).next(), Random(8).next());
    std::vector<int> counts(6), items(20);
    for (int draw = 0; draw < 3000; ++draw)
    {
        const unsigned value = a.between(2, 4);
        ASSERT_EQ(value, b.between(2, 4));
        ++counts.at(value);
    }
    const auto third = testing::AllOf(testing::Gt(900), testing::Lt(1100));
    EXPECT_THAT(counts, ElementsAre(0, 0, third, third, third, 0));
    std::iota(items.begin(), items.end(), 0);
    std::vector<int> shuffled = items;
    a.shuffle(shuffled);
    EXPECT_NE(shuffled, items);
    EXPECT_TRUE(std::is_permutation(items.begin(), items.end(), shuffled.begin()));
}
}  // namespace
}  // namespace kite::test
