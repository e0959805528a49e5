#include "cli/RunKite.h"

#include <gmock/gmock.h>

#include <deque>

namespace kite::test
{
namespace
{
namespace fs = std::filesystem;
using testing::HasSubstr;

class Disk : public testing::Test
{
protected:
    std::vector<std::string> plan(const std::string &out) const
    {
        const std::string scene = KITE_SOURCE_DIR "/demos/scenes/swap.yaml";
        return {KITE_COMMAND, "plan", scene, "--out", folder_ / out};
    }

    std::string resultIn(const std::string &name) const
    {
        const std::string plan = folder_.read(name);
        return plan.substr(plan.find("result:"));
    }

    TempFolder folder_, cache_;
    std::vector<std::string> environment_ = {"XDG_CACHE_HOME=" + cache_.path()};
};

TEST_F(Disk, WithoutRoomTheCommandSaysSoAndKeepsTheOldPlan)
{
    folder_.write("plan.yaml", "old");
    std::vector<std::string> command = plan("plan.yaml");
    command.insert(command.begin(), {"sh", "-c", "ulimit -f 8 && exec \"$@\"", "sh"});
    const Finished run = Process(command, environment_).wait();
    EXPECT_EQ(run.status, 2);
    EXPECT_THAT(run.err, HasSubstr("warning: KiTE: the bundle is not cached"));
    EXPECT_THAT(run.err, HasSubstr("plan.yaml: cannot write it: File too large"));
    EXPECT_EQ(folder_.read("plan.yaml"), "old");
    EXPECT_EQ(std::distance(fs::directory_iterator(folder_.path()), {}), 1);
    EXPECT_TRUE(fs::is_empty(cache_ / "ompl_kite"));
}

TEST_F(Disk, CommandsThatFillOneCacheAtOnceFindThePlanOfALaterOne)
{
    std::deque<Process> racers;
    for (const char *out : {"a", "b"})
        racers.emplace_back(plan(out), environment_);
    for (const Process &racer : racers)
        EXPECT_EQ(racer.wait().status, 0);
    const Finished later = Process(plan("c"), environment_).wait();
    EXPECT_THAT(later.err, testing::Not(HasSubstr("warning")));
    EXPECT_TRUE(resultIn("a") == resultIn("c") && resultIn("b") == resultIn("c"));
    EXPECT_EQ(std::distance(fs::directory_iterator(cache_ / "ompl_kite"), {}), 1);
}
}  // namespace
}  // namespace kite::test
