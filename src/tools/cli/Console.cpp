#include "cli/Console.h"

#include <unistd.h>

#include <csignal>
#include <ctime>
#include <iomanip>
#include <iostream>

namespace kite::cli
{
namespace
{
std::atomic<bool> interrupted = false;
std::atomic<long long> firstInterrupt = 0;

// `timeout` and some shells deliver one signal twice, so a prompt second one must not end the process.
void onInterrupt(int signal)
{
    timespec now{};
    ::clock_gettime(CLOCK_MONOTONIC, &now);
    const long long milliseconds = now.tv_sec * 1000LL + now.tv_nsec / 1000000;
    if (long long none = 0; firstInterrupt.compare_exchange_strong(none, milliseconds))
        interrupted = true;
    else if (milliseconds - firstInterrupt >= 1000)
    {
        std::signal(signal, SIG_DFL);
        std::raise(signal);
    }
}
}  // namespace

const std::atomic<bool> &catchInterrupts()
{
    struct sigaction action = {};
    action.sa_handler = onInterrupt;
    action.sa_flags = SA_RESTART;
    ::sigaction(SIGINT, &action, nullptr);
    ::sigaction(SIGTERM, &action, nullptr);
    return interrupted;
}

std::string planTime(double seconds)
{
    std::string number = text(std::fixed, std::setprecision(2), seconds);
    if (number.back() == '0')
        number.pop_back();
    return number + " s";
}

ProgressLine::~ProgressLine()
{
    // Room for the ^C that the terminal may have echoed.
    if (width_ > 0)
        std::cerr << '\r' + std::string(width_ + 2, ' ') + '\r';
}

bool ProgressLine::isWanted()
{
    return ::isatty(STDERR_FILENO) != 0;
}

void ProgressLine::update(const Progress &progress)
{
    const double seconds = watch_.seconds();
    if (seconds < due_)
        return;
    due_ = seconds + 0.1;
    std::string line = text(std::fixed, std::setprecision(1), seconds, " s: ");
    if (progress.cost)
        line += text("path time ", planTime(*progress.cost), "; Ctrl-C keeps this plan");
    else
        line += progress.robots > 1 ? text(progress.placed, " of ", progress.robots, " robots placed") : "searching";
    width_ = std::max(width_, line.size());
    line.resize(width_, ' ');
    std::cerr << '\r' + line;
}
}  // namespace kite::cli
