#include "bundle/Helpers.h"

#include <kite/bundle/BundleFile.h>
#include <kite/support/Files.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>

namespace kite::test
{
namespace
{
using testing::HasSubstr;

class BundleFiles : public testing::Test
{
protected:
    std::string bytesOf(const EdgeBundle &bundle) const
    {
        saveBundle(bundle, folder / "bundle");
        return readFile(folder / "bundle", 1 << 24);
    }
    /// Runs obtainBundle in new processes at once, which know nothing of one another's bundles.
    void obtainElsewhere(unsigned processes, const std::string &logged = "") const
    {
        std::vector<pid_t> children;
        while (children.size() < processes)
            if (children.emplace_back(::fork()) == 0)
            {
                const Log log;
                const bool isWhole = obtainBundle(*si, cached())->size() == cached().edges;
                ::_exit(isWhole && log.lines.find(logged) != std::string::npos ? 0 : 1);
            }
        for (const pid_t child : children)
        {
            int status = -1;
            ::waitpid(child, &status, 0);
            EXPECT_EQ(status, 0);
        }
    }
    BundleOptions cached() const
    {
        BundleOptions options = small(777);
        options.cacheFolder = folder.path();
        return options;
    }

    Scratch folder;
    oc::SpaceInformationPtr si = makeSystem(car());
};

TEST_F(BundleFiles, KeepEverything)
{
    for (const auto make : allSystems())
    {
        si = makeSystem(make());
        const EdgeBundlePtr bundle = generateBundle(*si, small(50));
        const std::string bytes = bytesOf(*bundle);
        const EdgeBundlePtr loaded = loadBundle(folder / "bundle", *si);
        EXPECT_EQ(loaded->describe(), bundle->describe());
        EXPECT_TRUE(bytesOf(*loaded) == bytes) << make().name;
    }
}

TEST_F(BundleFiles, AreRefusedWhenTruncatedOrCorruptAnywhere)
{
    const std::string bytes = bytesOf(*generateBundle(*si, small(4)));
    for (std::size_t place = 1; place < bytes.size(); ++place)
    {
        ASSERT_THAT([&] { parseBundle(bytes.substr(0, place)); }, refuses("truncated")) << place;
        std::string corrupt = bytes;
        corrupt[place] ^= 0x10;
        const char *cause = place < 8    ? "not an edge bundle"
                            : place < 12 ? "format version"
                            : place < 20 ? ""
                                         : "checksum";
        ASSERT_THAT([&] { parseBundle(corrupt); }, refuses(cause)) << place;
    }
    EXPECT_THAT([] { parseBundle(""); }, refuses("empty"));
    EXPECT_THAT([&] { parseBundle(bytes + 'x'); }, refuses("corrupt"));
}

TEST_F(BundleFiles, AreRefusedByAnotherSystem)
{
    bytesOf(*generateBundle(*si, small(50)));
    EXPECT_THAT([&] { loadBundle(folder / "bundle", *makeSystem(wheels())); }, refuses("another system"));
    si->setPropagationStepSize(0.05);
    EXPECT_THAT([&] { loadBundle(folder / "bundle", *si); }, refuses("bundle: the bundle was made for another system"));
}

/// Never make this file again: every later version must open it, and know the car by its fingerprint.
TEST_F(BundleFiles, OfFormat1StillOpen)
{
    const EdgeBundlePtr bundle = loadBundle(KITE_SOURCE_DIR "/test/bundle/format1.bundle", *si);
    EXPECT_EQ(bundle->size(), 32U);
    EXPECT_EQ(bundle->data().drives.size(), 2U);
    EXPECT_EQ(bundle->data().symmetry.describe(), findSymmetry(*si).describe());
}

TEST_F(BundleFiles, AreSharedBetweenProcessesAndMadeAgainIfBad)
{
    obtainElsewhere(4);
    ASSERT_EQ(folder.files().size(), 1U);
    const std::filesystem::path entry = folder.files()[0];
    const std::string good = readFile(entry, 1 << 24);
    const auto written = std::filesystem::last_write_time(entry);
    obtainElsewhere(1);
    EXPECT_TRUE(std::filesystem::last_write_time(entry) == written);

    replaceFile(entry, good.substr(0, 1000));
    obtainElsewhere(1, "truncated");
    EXPECT_TRUE(readFile(entry, 1 << 24) == good);
    saveBundle(*generateBundle(*makeSystem(wheels()), small()), entry);
    obtainElsewhere(1, "another system");
    EXPECT_TRUE(readFile(entry, 1 << 24) == good);
}

TEST_F(BundleFiles, AnUnwritableCacheIsOnlyAWarning)
{
    replaceFile(folder / "file", "");
    BundleOptions options = small(123);
    options.cacheFolder = folder / "file/cache";
    const Log log;
    EXPECT_EQ(obtainBundle(*si, options)->size(), 123U);
    EXPECT_THAT(log.lines, HasSubstr("not cached"));
}

TEST(BundleCache, KeepsOnlyTheLatestFewAlive)
{
    const auto si = makeSystem(car());
    std::vector<std::weak_ptr<const EdgeBundle>> made;
    for (unsigned edges = 10; edges < 30; ++edges)
        made.emplace_back(obtainBundle(*si, small(edges)));
    EXPECT_EQ(std::count_if(made.begin(), made.end(), [](const auto &bundle) { return !bundle.expired(); }), 8);
    EXPECT_EQ(obtainBundle(*makeSystem(car()), small(29)), made.back().lock());
}
}  // namespace
}  // namespace kite::test
