#include "bench/Isolate.h"

#include <kite/support/Common.h>

#include <poll.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <chrono>
#include <csignal>
#include <cstdio>
#include <cstring>
#include <fstream>
#include <optional>

namespace kite::bench
{
namespace
{
/// The last byte of a whole answer.
constexpr char RETURNED = '\1', THREW = '\2';
constexpr int POLL_MILLISECONDS = 50;

[[noreturn]] void runChild(const std::function<std::string()> &job, int pipe, pid_t parent)
{
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    if (getppid() != parent)
        _exit(1);
    dup2(STDERR_FILENO, STDOUT_FILENO);  // Standard output is for the sweep's results.
    std::string answer;
    try
    {
        answer = job() + RETURNED;
    }
    catch (const std::exception &error)
    {
        answer = std::string(error.what()) + THREW;
    }
    catch (...)
    {
        answer = std::string("an exception of an unknown type") + THREW;
    }
    FILE *stream = fdopen(pipe, "w");
    _exit(stream && std::fwrite(answer.data(), 1, answer.size(), stream) == answer.size() && std::fclose(stream) == 0
              ? 0
              : 1);
}

double residentMegabytes(pid_t process)
{
    double pages = 0, resident = 0;
    std::ifstream("/proc/" + std::to_string(process) + "/statm") >> pages >> resident;
    return resident * sysconf(_SC_PAGESIZE) / (1 << 20);
}

/// Reads the answer to its end. If the child passes a limit first, kills it and says so.
std::optional<Ending> watch(pid_t child, int pipe, double seconds, double megabytes, std::string &answer)
{
    const auto began = std::chrono::steady_clock::now();
    std::optional<Ending> ending;
    while (!ending)
    {
        if (pollfd request{pipe, POLLIN, 0}; poll(&request, 1, POLL_MILLISECONDS) > 0)
        {
            std::array<char, 4096> buffer{};
            const ssize_t count = read(pipe, buffer.data(), buffer.size());
            if (count == 0)
                return {};
            answer.append(buffer.data(), std::max<ssize_t>(count, 0));
        }
        else if (std::chrono::duration<double>(std::chrono::steady_clock::now() - began).count() > seconds)
            ending = {Ending::Kind::Died, text("still running after ", seconds, " s, and was killed"), 0};
        else if (megabytes > 0 && residentMegabytes(child) > megabytes)
            ending = {Ending::Kind::OutOfMemory, text("held more than ", megabytes, " MB, and was killed"), 0};
    }
    kill(child, SIGKILL);
    return ending;
}

Ending endingOf(int status, const std::string &answer)
{
    if (WIFSIGNALED(status))
    {
        const int signal = WTERMSIG(status);
        // A scheduler signals each process of a job in turn: that stops the sweep, and is no crash of this trial.
        if (signal == SIGINT || signal == SIGTERM || signal == SIGHUP)
            raise(signal);
        return {Ending::Kind::Died, text("signal ", signal, " (", strsignal(signal), ")"), 0};
    }
    if (WEXITSTATUS(status) != 0 || answer.empty())
        return {Ending::Kind::Died, text("exited early, with status ", WEXITSTATUS(status)), 0};
    return {answer.back() == RETURNED ? Ending::Kind::Returned : Ending::Kind::Threw,
            answer.substr(0, answer.size() - 1), 0};
}
}  // namespace

Ending isolate(const std::function<std::string()> &job, double seconds, double megabytes)
{
    std::array<int, 2> ends{};
    if (pipe(ends.data()) != 0)
        throw Error("cannot open a pipe: ", std::strerror(errno));
    std::fflush(nullptr);
    const pid_t parent = getpid(), child = fork();
    if (child == 0)
        runChild(job, ends[1], parent);
    const int forkError = errno;
    close(ends[1]);
    std::string answer;
    const std::optional<Ending> stopped = child > 0 ? watch(child, ends[0], seconds, megabytes, answer) : std::nullopt;
    close(ends[0]);
    if (child < 0)
        throw Error("cannot start a process: ", std::strerror(forkError));

    int status = 0;
    rusage usage{};
    while (wait4(child, &status, 0, &usage) < 0 && errno == EINTR)
        continue;
    Ending ending = stopped ? *stopped : endingOf(status, answer);
    ending.peakMemory = usage.ru_maxrss / 1024.0;
    return ending;
}
}  // namespace kite::bench
