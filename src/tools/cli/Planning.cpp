#include "cli/Planning.h"

#include "view/View.h"

#include <sched.h>
#include <unistd.h>

namespace kite::cli
{
namespace
{
namespace fs = std::filesystem;

constexpr unsigned MAX_THREADS = 256;

/// Those that this process may use, which in a container or a cluster job can be few of the machine's.
unsigned countCores()
{
    cpu_set_t cores;
    return ::sched_getaffinity(0, sizeof cores, &cores) == 0 ? std::min<unsigned>(CPU_COUNT(&cores), MAX_THREADS) : 1;
}

void checkOutput(const fs::path &path, const fs::path &other)
{
    std::error_code absent;
    const fs::file_status status = fs::status(path, absent);
    if (fs::is_directory(status) || !path.has_filename())
        throw Error(path.string(), ": cannot write it: it is a folder");
    const bool isStream = fs::exists(status) && !fs::is_regular_file(status);
    const fs::path real = isStream ? path : fs::weakly_canonical(fs::absolute(path), absent);
    if (!isStream && !other.empty() && real == fs::weakly_canonical(fs::absolute(other), absent))
        throw Error(path.string(), ": writing it would replace ", other.string());
    // A file is replaced through a new one in its folder.
    if (::access((isStream ? real : real.parent_path() / ".").c_str(), W_OK) != 0)
        throw Error(path.string(), ": cannot write it: ", std::generic_category().message(errno));
}
}  // namespace

unsigned countThreads(std::optional<unsigned> given)
{
    const unsigned threads = given.value_or(countCores());
    if (threads == 0 || threads > MAX_THREADS)
        throw Error("--threads must be from 1 to ", MAX_THREADS);
    return threads;
}

void checkOutputs(const std::string &input, const std::string &plan, const std::string &page)
{
    if (!plan.empty())
        checkOutput(plan, input);
    if (page.empty())
        return;
    view::formatOf(page);
    for (const std::string &other : {input, plan})
        checkOutput(page, other);
}

std::string duration(double seconds)
{
    return seconds < 0.9995 ? text(std::setprecision(3), seconds * 1000, " ms")
                            : text(std::fixed, std::setprecision(2), seconds, " s");
}
}  // namespace kite::cli
