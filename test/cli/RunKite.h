#pragma once

#include "support/Scratch.h"

#include <kite/support/Files.h>

#include <fcntl.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <cstdlib>
#include <vector>

namespace kite::test
{
/// A Scratch folder whose paths are words for a command line.
class TempFolder
{
public:
    std::string path() const { return folder_.path(); }
    std::string operator/(const std::string &name) const { return folder_ / name; }
    /// Gives the file's path.
    std::string write(const std::string &name, std::string_view content) const
    {
        replaceFile(folder_ / name, content);
        return folder_ / name;
    }
    std::string read(const std::string &name) const { return readFile(folder_ / name, 1 << 30); }

private:
    Scratch folder_;
};

struct Finished
{
    /// The exit status, or 128 plus the signal that ended it.
    int status;
    std::string out, err;
};

/// A running program. Each of `environment` is NAME=VALUE.
class Process
{
public:
    explicit Process(const std::vector<std::string> &command, const std::vector<std::string> &environment = {},
                     const std::string &folder = ".")
    {
        std::vector<std::string> words = {"env", "-C", folder,
                                          "KITE_PLUGIN_PATH=", text("XDG_CACHE_HOME=", KITE_TEST_CACHE)};
        words.insert(words.end(), environment.begin(), environment.end());
        words.insert(words.end(), command.begin(), command.end());
        std::vector<char *> argv(words.size() + 1);
        for (std::size_t index = 0; index < words.size(); ++index)
            argv[index] = words[index].data();

        posix_spawn_file_actions_t actions;
        ::posix_spawn_file_actions_init(&actions);
        ::posix_spawn_file_actions_addopen(&actions, 1, streams_.write("out", "").c_str(), O_WRONLY, 0);
        ::posix_spawn_file_actions_addopen(&actions, 2, streams_.write("err", "").c_str(), O_WRONLY, 0);
        const int error = ::posix_spawnp(&id_, "env", &actions, nullptr, argv.data(), environ);
        ::posix_spawn_file_actions_destroy(&actions);
        if (error != 0)
            throw Error("cannot start ", command.at(0));
    }

    pid_t id() const { return id_; }
    std::string errSoFar() const { return streams_.read("err"); }

    Finished wait() const
    {
        int status = 0;
        ::waitpid(id_, &status, 0);
        return {WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status), streams_.read("out"), errSoFar()};
    }

private:
    TempFolder streams_;
    pid_t id_ = 0;
};

/// Runs the kite command of this build. The test's CMakeLists.txt must link it to kite_test_command.
inline Finished runKite(std::vector<std::string> words, const std::vector<std::string> &environment = {},
                        const std::string &folder = ".")
{
    words.insert(words.begin(), KITE_COMMAND);
    return Process(words, environment, folder).wait();
}
}  // namespace kite::test
