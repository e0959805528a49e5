#include "cli/Commands.h"

#include <ompl/config.h>
#include <ompl/util/Console.h>

#include <malloc.h>
#include <sys/mman.h>

#include <csignal>
#include <iomanip>
#include <iostream>

namespace kite::cli
{
namespace
{
struct Command
{
    std::string name;
    Exit (*run)(Arguments &);
    std::string summary;
};

std::vector<Command> commands()
{
    return {
        // Planning.
        {"plan", runPlan, "Plan for a scene or an OMPL.app problem, and check the plan."},
        {"planners", runPlanners, "List the planners and their parameters."},
        {"simulate", runSimulate, "Run a shift of errands, replanning as the robots get them."},

        // Scenes and bundles.
        {"check", runCheck, "Check a plan, from any planner, against its scene."},
        {"export", runExport, "Write a plan as a file for each robot: plain CSV, or Crazyswarm's polynomials."},
        {"scene", runScene, "Generate a scene, or make one from a map or a public benchmark."},
        {"bundle", runBundle, "Make or describe a robot's edge bundle."},

        // Pictures and benchmarks.
        {"view", runView, "Make a page that plays a plan, or a picture of a scene, a plan or a bundle."},
        {"bench", runBench, "Run a suite of trials, and report on them."},

    };
}

/// OMPL's own handler writes its lesser messages to standard output, where they would mix with results.
class Log : public ompl::msg::OutputHandler
{
public:
    Log()
    {
        ompl::msg::useOutputHandler(this);
        ompl::msg::setLogLevel(ompl::msg::LOG_WARN);
    }
    ~Log() override { ompl::msg::restorePreviousOutputHandler(); }

    void log(const std::string &message, ompl::msg::LogLevel level, const char *file, int) override
    {
        // OMPL warns of things that only a programmer can act on; KiTE's own warnings are for the user.
        const bool fromOmpl = std::string_view(file).find("/ompl/") != std::string_view::npos;
        if (!fromOmpl || ompl::msg::getLogLevel() < ompl::msg::LOG_WARN)
            std::cerr << (level >= ompl::msg::LOG_WARN ? "kite: warning: " : "kite: ") + message + '\n';
    }
};

/// Page faults are a large part of a short run. This has the heap keep what is freed, and begin on huge pages.
void prepareHeap()
{
#if defined(M_MMAP_THRESHOLD) && defined(MADV_HUGEPAGE)
    constexpr std::size_t HUGE_PAGE = 2 << 20, SIZE = 14 * HUGE_PAGE;
    ::mallopt(M_MMAP_THRESHOLD, SIZE + 2 * HUGE_PAGE);
    ::mallopt(M_TRIM_THRESHOLD, 4 * SIZE);
    void *block = std::aligned_alloc(HUGE_PAGE, SIZE);
    ::madvise(block, SIZE, MADV_HUGEPAGE);
    std::free(block);
#endif
}

void printHelp(std::ostream &out)
{
    out << "usage: kite COMMAND [ARGUMENT]...\n\nKinodynamic motion planning for one robot or a team.\n\ncommands:\n";
    for (const Command &command : commands())
        out << "  " << std::left << std::setw(10) << command.name << command.summary << '\n';
    out << "\n'kite COMMAND --help' describes a command; 'kite --version' gives the version.\n"
           "Exit status: 0 done; 1 no plan in time, or an invalid plan; 2 bad input or usage.\n";
}

Exit run(std::vector<std::string> words)
{
    if (words.empty())
    {
        printHelp(std::cerr);
        return Exit::BadInput;
    }
    if (words[0] == "help" || words[0] == "--help" || words[0] == "-h")
    {
        if (words.size() == 1)
        {
            printHelp(std::cout);
            return Exit::Done;
        }
        words = {words[1], "--help"};
    }
    if (words[0] == "--version")
    {
        std::cout << "kite " KITE_VERSION " (OMPL " << OMPL_MAJOR_VERSION << '.' << OMPL_MINOR_VERSION << '.'
                  << OMPL_PATCH_VERSION << ")\n";
        return Exit::Done;
    }
    std::vector<std::string> names;
    for (const Command &command : commands())
    {
        if (command.name == words[0])
        {
            Arguments arguments(command.name, command.summary, {words.begin() + 1, words.end()});
            return command.run(arguments);
        }
        names.push_back(command.name);
    }
    throw Error("unknown command '", words[0], "'", didYouMean(words[0], names), "\n'kite --help' lists the commands");
}
}  // namespace
}  // namespace kite::cli

int main(int argc, char **argv)
{
    using kite::cli::Exit;
    kite::cli::prepareHeap();
    // A write past the limit on file size then fails like any other, instead of ending the process.
    std::signal(SIGXFSZ, SIG_IGN);
    const kite::cli::Log log;
    try
    {
        const Exit status = kite::cli::run({argv + 1, argv + argc});
        if (!std::cout.flush())
            throw kite::Error("cannot write to standard output");
        return static_cast<int>(status);
    }
    catch (const kite::cli::HelpShown &)
    {
        return static_cast<int>(Exit::Done);
    }
    catch (const std::exception &error)
    {
        std::cerr << "kite: " << error.what() << '\n';
    }
    catch (...)
    {
        std::cerr << "kite: a plugin threw an exception of unknown type\n";
    }
    return static_cast<int>(Exit::BadInput);
}
