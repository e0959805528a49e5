#include "bench/OmplLog.h"
#include "bench/Journal.h"
#include "bench/Sweep.h"

#include <kite/support/Files.h>
#include <kite/support/Names.h>
#include <ompl/base/PlannerStatus.h>

#include <algorithm>
#include <fstream>
#include <set>

namespace kite::bench
{
namespace
{
constexpr std::string_view SIGNATURE = "ompl_kite version ";

/// OMPL's own names, where it has one. As there, the length of a team's solution is its makespan.
const std::vector<std::pair<const char *, std::optional<double> Trial::*>> REALS{
    {"time", &Trial::planningTime},        {"first solution time", &Trial::firstPlanTime},
    {"solution length", &Trial::makespan}, {"path time", &Trial::pathTime},
    {"extensions", &Trial::extensions},    {"memory", &Trial::peakMemory}};

using OmplStatus = ompl::base::PlannerStatus;

/// The log's readers keep one list for all logs, so it must be the one that OMPL's own Benchmark writes.
std::string statusList()
{
    std::string list = "status";
    for (int status = 0; status < OmplStatus::TYPE_COUNT; ++status)
        list += '|' + OmplStatus(static_cast<OmplStatus::StatusType>(status)).asString();
    return list;
}

/// In the order of Trial::Status.
constexpr std::array<int, 6> STATUS_CODES{OmplStatus::EXACT_SOLUTION, OmplStatus::TIMEOUT, OmplStatus::ABORT,
                                          OmplStatus::UNKNOWN,        OmplStatus::UNKNOWN, OmplStatus::CRASH};

std::string oneWord(std::string name)
{
    std::replace_if(
        name.begin(), name.end(), [](unsigned char c) { return !std::isalnum(c) && c != '-'; }, '_');
    return name.substr(0, 100);
}

void writeRun(std::ostream &out, const Trial &trial)
{
    const bool isSolved = trial.status == Trial::Status::Solved;
    out << isSolved << "; "
        << (isSolved                                 ? "1"
            : trial.status == Trial::Status::Invalid ? "0"
                                                     : "")
        << "; " << STATUS_CODES[static_cast<std::size_t>(trial.status)] << "; " << trial.seed << "; ";
    for (const auto &[name, member] : REALS)
    {
        if (const auto &value = trial.*member)
            out << *value;
        out << "; ";
    }
    out << '\n';
}

void writePlanner(std::ostream &out, const Problem &problem, const Variant &variant, const Cell &cell)
{
    const std::vector<std::string> settings = settingsOf(problem, variant);
    out << variant.label << '\n' << settings.size() + 1 << " common properties\nplanner = " << variant.planner << '\n';
    for (std::string setting : settings)
        out << oneLine(setting.replace(setting.find('='), 1, " = ")) << '\n';
    out << 4 + REALS.size() << " properties for each run\n"
        << "solved BOOLEAN\ncorrect solution BOOLEAN\nstatus ENUM\nseed INTEGER\n";
    for (const auto &[name, member] : REALS)
        out << name << " REAL\n";
    out << cell.trials.size() << " runs\n";
    for (const Trial &trial : cell.trials)
        writeRun(out, trial);
    out << ".\n";
}
}  // namespace

std::vector<std::string> experimentNames(const Suite &suite)
{
    std::vector<std::string> names;
    std::multiset<std::string> used;
    for (const Problem &problem : suite.problems)
    {
        const std::string name = text(oneWord(problem.name), '_', problem.robots);
        const std::size_t count = used.count(*used.insert(folded(name)));
        names.push_back(count > 1 ? text(name, '.', count) : name);
    }
    return names;
}

std::string omplLog(const Results &results, std::size_t index, const std::string &experiment)
{
    const Suite &suite = results.suite();
    const Problem &problem = suite.problems[index];
    std::vector<Trial> trials;
    std::ostringstream planners, out;
    planners.precision(12);
    unsigned plannerCount = 0;
    for (std::size_t variant = 0; variant < suite.variants.size(); ++variant)
        if (const Cell &cell = results.row(index)[variant]; !cell.trials.empty())
        {
            writePlanner(planners, problem, suite.variants[variant], cell);
            trials.insert(trials.end(), cell.trials.begin(), cell.trials.end());
            ++plannerCount;
        }
    if (trials.empty())
        return "";
    double seconds = 0;
    std::string started = trials[0].started;
    for (const Trial &trial : trials)
    {
        seconds += trial.planningTime.value_or(0);
        started = std::min(started, trial.started);
    }
    out << SIGNATURE << KITE_VERSION "\nExperiment " << experiment
        << "\n1 experiment properties\nrobots INTEGER = " << problem.robots << "\nRunning on " << trials[0].host
        << "\nStarting at " << started << "\n<<<|\nScene: " << problem.name << "\nSuite: " << suite.name
        << "\n|>>>\n<<<|\nProcessor: " << distinct(trials, &Trial::processor) << "\n|>>>\n"
        << suite.seeds[0] << " is the random seed\n"
        << suite.time << " seconds per run\n"
        << suite.memory << " MB per run\n"
        << suite.seeds.size() << " runs per planner\n"
        << seconds << " seconds spent to collect the data\n1 enum type\n"
        << statusList() << '\n'
        << plannerCount << " planners\n"
        << planners.str();
    return out.str();
}

void writeOmplLogs(const Results &results, const std::filesystem::path &folder)
{
    makeFolder(folder);
    std::set<std::filesystem::path> written;
    const std::vector<std::string> names = experimentNames(results.suite());
    for (std::size_t problem = 0; problem < names.size(); ++problem)
        if (const std::string log = omplLog(results, problem, names[problem]); !log.empty())
            replaceFile(*written.insert(folder / (names[problem] + ".log")).first, log);
    for (const auto &entry : std::filesystem::directory_iterator(folder))
    {
        std::string firstLine;
        if (entry.is_regular_file() && entry.path().extension() == ".log" && written.count(entry.path()) == 0)
            std::getline(std::ifstream(entry.path()), firstLine);
        if (firstLine.rfind(SIGNATURE, 0) == 0)
            std::filesystem::remove(entry.path());
    }
}
}  // namespace kite::bench
