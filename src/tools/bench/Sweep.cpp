#include "bench/Sweep.h"
#include "bench/Isolate.h"
#include "bench/SceneDigest.h"
#include "run/Run.h"

#include <kite/app/Problem.h>
#include <kite/support/Names.h>

#include <unistd.h>

#include <ctime>
#include <fstream>
#include <iomanip>

namespace kite::bench
{
namespace
{
/// How long a process may take, in seconds, for what the time limit leaves out: files, bundles and the check.
constexpr double GRACE = 300;

/// FNV-1a, which is the same on every machine. The letter keeps a spreadsheet from reading a number.
std::string digestOf(const std::string &bytes)
{
    std::uint64_t hash = 0xcbf29ce484222325;
    for (const unsigned char byte : bytes)
        hash = (hash ^ byte) * 0x100000001b3;
    return text('s', std::hex, std::setfill('0'), std::setw(Trial::SETUP_LENGTH - 1), hash >> 16);
}

/// A problem, read or generated.
struct Loaded
{
    std::function<Team()> makeTeam;
    /// Text that differs for problems that differ.
    std::function<std::string()> content;
    std::size_t robots;
};

std::string contentOf(const app::Problem &problem)
{
    std::ostringstream out;
    out << static_cast<int>(problem.vehicle) << ' ' << problem.volume.min() << problem.volume.max() << ' '
        << problem.threshold << ' ' << problem.stepSize << ' ' << problem.minSteps << ' ' << problem.maxSteps;
    for (const auto *state : {&problem.start, &problem.goal})
        for (const double value : *state)
            out << ' ' << value;
    for (const app::Mesh *mesh : {&problem.robot, &problem.world})
        for (const auto &corners : mesh->triangles)
            for (const unsigned corner : corners)
                out << ' ' << mesh->vertices[corner].transpose();
    return out.str();
}

Loaded load(const Problem &problem, Warnings *warnings)
{
    if (app::isProblemFile(problem.file))
    {
        if (problem.robots > 1)
            throw Error(problem.file.string(), " has one robot, not ", problem.robots);
        const auto read = std::make_shared<app::Problem>(app::readProblem(problem.file, warnings));
        return {[read] { return app::makeTeam(*read); }, [read] { return contentOf(*read); }, 1};
    }
    SceneRecipe recipe = problem.recipe;
    recipe.robots = problem.robots > 0 ? problem.robots : recipe.robots;
    const auto scene = std::make_shared<Scene>(
        problem.file.empty() ? generateScene(recipe) : readScene(problem.file, problem.robots, warnings));
    return {[scene] { return makeTeam(*scene); }, [scene] { return describeScene(*scene); }, scene->robots.size()};
}

run::Request requestFor(const Suite &suite, const Problem &problem, const Variant &variant)
{
    run::Request request;
    request.planner = variant.planner;
    request.settings = settingsOf(problem, variant);
    request.time = suite.time;
    request.improve = suite.improve;
    request.threads = suite.threads;
    return request;
}

std::string ask(const std::string &place, const std::function<std::string()> &job)
{
    const Ending ending = isolate(job, GRACE);
    if (ending.kind != Ending::Kind::Returned)
        throw Error(place, ": ", ending.text);
    return ending.text;
}

/// Counts the problem's robots, and gives a digest of its content.
std::string inspect(Problem &problem, Warnings &warnings)
{
    const auto job = [&]
    {
        Warnings found;
        const Loaded loaded = load(problem, &found);
        return text(loaded.robots, ' ', digestOf(loaded.content()), ' ', joined(found, "\n"));
    };
    std::istringstream answer(ask(problem.place, job));
    std::string digest;
    answer >> problem.robots >> digest >> std::ws;
    for (std::string warning; std::getline(answer, warning);)
        if (std::find(warnings.begin(), warnings.end(), warning) == warnings.end())
            warnings.push_back(warning);
    return digest;
}

void record(const run::Outcome &outcome, Trial &trial)
{
    using Status = run::Outcome::Status;
    trial.status = outcome.status == Status::Solved      ? Trial::Status::Solved
                   : outcome.status == Status::OutOfTime ? Trial::Status::Timeout
                   : outcome.status == Status::Invalid   ? Trial::Status::Invalid
                                                         : Trial::Status::GaveUp;
    const auto toMicroseconds = [](double seconds) { return std::round(seconds * 1e6) / 1e6; };
    trial.planningTime = toMicroseconds(outcome.planningTime);
    if (outcome.counters.extensions > 0)
        trial.extensions = outcome.counters.extensions;
    trial.note = outcome.failure;
    if (outcome.plan)
    {
        trial.firstPlanTime = toMicroseconds(outcome.firstPlanTime);
        trial.pathTime = outcome.plan->cost();
        trial.makespan = outcome.plan->makespan();
    }
}

std::string processorName()
{
    std::ifstream info("/proc/cpuinfo");
    for (std::string line; std::getline(info, line);)
        if (line.rfind("model name", 0) == 0)
            return oneLine(line.substr(line.find(':') + 1));
    return "";
}

void stamp(Trial &trial)
{
    static const std::string processor = processorName();
    std::array<char, 256> host{};
    gethostname(host.data(), host.size() - 1);
    const std::time_t now = std::time(nullptr);
    trial.started = text(std::put_time(std::gmtime(&now), "%FT%TZ"));
    trial.host = oneLine(host.data());
    trial.processor = processor;
}
}  // namespace

Shard Shard::parse(const std::string &spelling)
{
    std::istringstream in(spelling);
    Shard shard;
    char slash = 0;
    if (spelling.find_first_not_of("0123456789/") != std::string::npos ||
        !(in >> shard.index >> slash >> shard.count) || !in.eof() || shard.index < 1 || shard.index > shard.count)
        throw Error("a shard is I/N, with I from 1 to N, such as 2/8; not '", spelling, "'");
    return shard;
}

std::vector<std::string> settingsOf(const Problem &problem, const Variant &variant)
{
    std::vector<std::string> settings = problem.settings;
    settings.insert(settings.end(), variant.settings.begin(), variant.settings.end());
    return settings;
}

Sweep::Sweep(Suite suite, Warnings &warnings) : suite_(std::move(suite))
{
    std::map<std::string, std::string> fullNames;
    for (Problem &problem : suite_.problems)
    {
        const std::string content = inspect(problem, warnings);
        for (const Variant &variant : suite_.variants)
        {
            const run::Request request = requestFor(suite_, problem, variant);
            const std::string settings = joined(request.settings, "\n");
            std::string &planner = fullNames[variant.planner + '\n' + settings];
            if (planner.empty())
                planner = ask(variant.place, [&] { return run::checkRequest(request); });
            const std::string setup = digestOf(text(content, planner, '\n', settings, '\n', suite_.time, ' ',
                                                    suite_.improve, ' ', suite_.threads, ' ', suite_.memory));
            if (!setups_.emplace(Trial::Key{problem.name, problem.robots, variant.label, 0}, setup).second)
                throw Error(problem.place, ": '", describeProblem(problem.name, problem.robots),
                            "' is in the suite twice; give one of them another name");
        }
    }
}

std::vector<Task> Sweep::tasks(const Shard &shard) const
{
    const std::size_t variants = suite_.variants.size(), seeds = suite_.seeds.size();
    std::vector<Task> tasks;
    for (std::size_t seed = 0; seed < seeds; ++seed)
        for (std::size_t cell = 0; cell < suite_.problems.size() * variants; ++cell)
            if ((cell * seeds + seed) % shard.count + 1 == shard.index)
                tasks.push_back({cell / variants, cell % variants, seed});
    return tasks;
}

Trial Sweep::blank(const Task &task) const
{
    Trial trial;
    trial.scene = suite_.problems[task.problem].name;
    trial.robots = suite_.problems[task.problem].robots;
    trial.planner = suite_.variants[task.variant].label;
    trial.setup = setups_.at(trial.key());
    trial.seed = suite_.seeds[task.seed];
    return trial;
}

Trial Sweep::run(const Task &task) const
{
    Trial trial = blank(task);
    stamp(trial);
    const auto job = [&]
    {
        run::Request request = requestFor(suite_, suite_.problems[task.problem], suite_.variants[task.variant]);
        request.seed = trial.seed;
        record(run::solve(load(suite_.problems[task.problem], nullptr).makeTeam, request), trial);
        return toCsv({trial});
    };
    const Ending ending = isolate(job, suite_.time + suite_.improve + GRACE, suite_.memory);
    if (ending.kind == Ending::Kind::Returned)
        trial = parseCsv(ending.text, "a trial's answer").at(0);
    else
    {
        trial.status = ending.kind == Ending::Kind::Threw  ? Trial::Status::Error
                       : ending.kind == Ending::Kind::Died ? Trial::Status::Crashed
                                                           : Trial::Status::GaveUp;
        trial.note = oneLine(ending.text);
    }
    trial.peakMemory = std::round(ending.peakMemory * 10) / 10;
    return trial;
}

void Sweep::checkSetups(const std::vector<Trial> &trials, const std::string &source) const
{
    for (const Trial &trial : trials)
        if (const auto cell = setups_.find({trial.scene, trial.robots, trial.planner, 0});
            cell != setups_.end() && cell->second != trial.setup)
            throw Error(source, ": the trial '", trial.describe(),
                        "' was run with another scene, other parameters or other limits. Give another --out, or "
                        "--fresh to start again");
}
}  // namespace kite::bench
