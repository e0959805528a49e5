#pragma once

#include <gmock/gmock.h>
#include <kite/support/Common.h>

#include <cstdlib>
#include <filesystem>

namespace kite::test
{
/// Matches a callable that throws an Error whose message holds `cause`.
inline auto refuses(const std::string &cause)
{
    return testing::ThrowsMessage<Error>(testing::HasSubstr(cause));
}

/// An empty folder that lasts as long as this object.
class Scratch
{
public:
    Scratch()
    {
        std::string name = std::filesystem::temp_directory_path() / "kite-test-XXXXXX";
        if (!::mkdtemp(name.data()))
            throw Error("Cannot make ", name);
        path_ = name;
    }
    Scratch(const Scratch &) = delete;
    Scratch &operator=(const Scratch &) = delete;
    ~Scratch()
    {
        std::error_code ignored;
        std::filesystem::remove_all(path_, ignored);
    }

    const std::filesystem::path &path() const { return path_; }
    std::filesystem::path operator/(const std::string &name) const { return path_ / name; }
    std::vector<std::filesystem::path> files() const { return {std::filesystem::directory_iterator(path_), {}}; }

private:
    std::filesystem::path path_;
};
}  // namespace kite::test
