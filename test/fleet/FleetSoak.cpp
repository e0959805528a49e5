// A long run of random calls on a fleet: fleet_soak [ERRANDS [SEED]]. It fails at a contact, a broken promise, a robot
// that is stuck, or a heap that keeps growing.
#include "fleet/RandomCalls.h"

#include <ompl/util/Console.h>

#include <malloc.h>

#include <iostream>
#include <vector>

int main(int argc, char **argv)
try
{
    constexpr unsigned PARTS = 10;
    /// Of the heap's peak in the second half, over that in the first.
    constexpr double MOST_GROWTH = 1.1;
    ompl::msg::setLogLevel(ompl::msg::LOG_WARN);
    const auto errands = static_cast<unsigned>(argc > 1 ? std::stoul(argv[1]) : 10000);
    std::vector<double> peaks(PARTS);
    const auto measure = [&](const kite::soak::Tally &tally)
    {
        const struct mallinfo2 heap = ::mallinfo2();
        double &peak = peaks[std::min(PARTS * (tally.errands - 1) / errands, PARTS - 1)];
        peak = std::max(peak, static_cast<double>(heap.uordblks + heap.hblkhd) / 1e6);
    };
    const kite::soak::Tally tally = kite::soak::makeRandomCalls(argc > 2 ? std::stoull(argv[2]) : 1, errands, measure);

    std::cout << tally.errands << " errands in " << tally.time << " s, the longest " << tally.longestErrand << " s; "
              << tally.calls << " calls, " << tally.refusals << " refused; " << tally.dangers << " dangers, "
              << tally.rescues << " rescues; least gap " << tally.leastGap << " m\nMB on the heap, by tenths:";
    double halves[2] = {0, 0};
    for (unsigned part = 0; part < PARTS; ++part)
    {
        std::cout << ' ' << peaks[part];
        halves[2 * part / PARTS] = std::max(halves[2 * part / PARTS], peaks[part]);
    }
    const std::string fault =
        tally.fault.empty() && halves[1] > MOST_GROWTH * halves[0] ? "the heap grows" : tally.fault;
    std::cout << '\n' << (fault.empty() ? "no fault" : fault) << '\n';
    return fault.empty() ? 0 : 1;
}
catch (const std::exception &error)
{
    std::cerr << error.what() << '\n';
    return 2;
}
