#include "bench/Journal.h"
#include "bench/OmplLog.h"
#include "bench/Report.h"
#include "bench/Sweep.h"
#include "cli/Commands.h"
#include "cli/LoadTeam.h"
#include "run/Stopwatch.h"

#include <kite/support/Files.h>
#include <kite/support/Names.h>

#include <sys/ioctl.h>
#include <unistd.h>

#include <algorithm>
#include <iomanip>
#include <iostream>

namespace kite::cli
{
namespace
{
namespace fs = std::filesystem;
using bench::Trial;

struct BenchOptions
{
    std::string suite, out, match;
    std::vector<std::string> others;
    std::optional<std::string> shard;
    std::optional<unsigned> seeds;
    std::optional<double> time;
    bool merge = false, fresh = false;
};

/// On a terminal, one line that is kept up to date. Elsewhere, a line now and then.
class SweepProgress
{
public:
    SweepProgress(std::size_t done, std::size_t total) : first_(done), done_(done), total_(total) {}
    ~SweepProgress() { std::cerr << (isTerminal_ ? CLEAR : ""); }

    void begin(const Trial &trial)
    {
        const double elapsed = watch_.seconds();
        if (!isTerminal_ && elapsed < nextLine_)
            return;
        nextLine_ = elapsed + std::max(5.0, elapsed / 10);
        std::string line = text("kite: trial ", done_ + 1, " of ", total_);
        if (done_ > first_ && elapsed > 1)
            line += ", about " + clock(elapsed / (done_ - first_) * (total_ - done_)) + " left";
        line += ": " + trial.describe();
        winsize window{};
        if (isTerminal_ && ioctl(STDERR_FILENO, TIOCGWINSZ, &window) == 0 && window.ws_col > 0)
            line.resize(std::min<std::size_t>(line.size(), window.ws_col - 1));
        std::cerr << (isTerminal_ ? CLEAR + line : line + '\n');
    }

    void end(const Trial &trial)
    {
        ++done_;
        if (trial.isFault())
            std::cerr << text(isTerminal_ ? CLEAR : "", "kite: ", trial.describe(), ": ", nameOf(trial.status), ": ",
                              trial.note, '\n');
    }

private:
    static constexpr const char *CLEAR = "\r\033[K";

    static std::string clock(double seconds)
    {
        const long whole = std::lround(seconds);
        return text(whole / 3600, ':', std::setfill('0'), std::setw(2), whole / 60 % 60, ':', std::setw(2), whole % 60);
    }

    const bool isTerminal_ = isatty(STDERR_FILENO) != 0;
    const run::Stopwatch watch_;
    double nextLine_ = 0;
    std::size_t first_, done_, total_;
};

std::map<Trial::Key, std::size_t> placesOf(const std::vector<Trial> &trials)
{
    std::map<Trial::Key, std::size_t> places;
    for (std::size_t place = 0; place < trials.size(); ++place)
        places.emplace(trials[place].key(), place);
    return places;
}

void runPending(const bench::Sweep &sweep, const bench::Shard &shard, const std::string &match, bench::Journal &journal)
{
    const auto recorded = placesOf(journal.trials());
    std::vector<bench::Task> pending;
    std::size_t done = 0;
    for (const bench::Task &task : sweep.tasks(shard))
    {
        const Trial trial = sweep.blank(task);
        if (folded(trial.describe()).find(folded(match)) == std::string::npos)
            continue;
        if (recorded.count(trial.key()) > 0)
            ++done;
        else
            pending.push_back(task);
    }
    if (!match.empty() && done + pending.size() == 0)
        throw Error("no trial matches '", match, "'; the first is '", sweep.blank({}).describe(), "'");
    if (done > 0)
        std::cerr << text("kite: ", done, " of ", done + pending.size(), " trials are already in ",
                          journal.path().string(), '\n');
    SweepProgress progress(done, done + pending.size());
    for (const bench::Task &task : pending)
    {
        progress.begin(sweep.blank(task));
        journal.append(sweep.run(task));
        progress.end(journal.trials().back());
    }
}

std::vector<fs::path> shardsIn(const fs::path &folder)
{
    std::vector<fs::path> shards;
    for (const fs::path &path : fs::directory_iterator(folder))
        if (path.filename().string().rfind("shard-", 0) == 0 && path.extension() == ".csv")
            shards.push_back(path);
    std::sort(shards.begin(), shards.end());
    return shards;
}

/// Of two runs of one trial, the later is kept.
void merge(const bench::Sweep &sweep, const std::vector<fs::path> &files, bench::Journal &journal, Warnings &warnings)
{
    std::vector<Trial> trials = journal.trials();
    auto places = placesOf(trials);
    for (const fs::path &file : files)
    {
        const std::vector<Trial> found = bench::readCsv(file, warnings);
        sweep.checkSetups(found, file.string());
        for (const Trial &trial : found)
            if (const auto [place, isNew] = places.emplace(trial.key(), trials.size()); isNew)
                trials.push_back(trial);
            else if (trial.started >= trials[place->second].started)
                trials[place->second] = trial;
    }
    if (trials.empty())
        throw Error("there are no trials to merge in ", journal.path().parent_path().string());
    journal.replace(std::move(trials));
}

void publish(const bench::Results &results, const fs::path &folder)
{
    bench::writeOmplLogs(results, folder / "logs");
    replaceFile(folder / "report.html", bench::report(results));
    std::cout << results.markdown() << std::flush;
    if (results.missing() > 0)
        printWarnings({text(results.missing(), " of the suite's trials have not been run")});
    std::cerr << "kite: open " << (folder / "report.html").string() << '\n';
}

BenchOptions parseBenchOptions(Arguments &arguments)
{
    BenchOptions options;
    arguments.operand("SUITE", options.suite);
    arguments.operand("CSV", options.others);
    arguments.option("out", "FOLDER", options.out,
                     "for the trials, logs and report (default: SUITE's name + -results)");
    arguments.option("seeds", "N", options.seeds, "use the seeds 1 to N in place of the suite's");
    arguments.option("time", "SECONDS", options.time, "use this time limit in place of the suite's");
    arguments.option("match", "TEXT", options.match, "run only the trials whose description holds this text");
    arguments.option("shard", "I/N", options.shard, "run the Ith of N parts, into a CSV of its own");
    arguments.flag("merge", options.merge, "run nothing: gather the folder's shards and each CSV, and report");
    arguments.flag("fresh", options.fresh, "discard the recorded trials, which are otherwise not run again");
    arguments.epilogue(
        "SUITE is a YAML file of scenes, planners and seeds, or an OMPL.app .cfg file.\n"
        "The exit status is 1 if a trial gave an invalid plan, an error or a crash, or if a merge lacks trials.");
    arguments.parse();
    if (!options.merge && !options.others.empty())
        throw Error("'", options.others[0],
                    "' is one file too many: a sweep has one suite, and only --merge takes more");
    if (options.merge && (options.shard || !options.match.empty()))
        throw Error("--merge runs no trials, so it takes no --shard or --match");
    if (options.seeds && (*options.seeds < 1 || *options.seeds > bench::MOST_SEEDS))
        throw Error("--seeds must be from 1 to ", bench::MOST_SEEDS);
    if (options.time == 0.0)
        throw Error("--time must be positive");
    if (options.out.empty())
        options.out = fs::path(options.suite).stem().string() + "-results";
    return options;
}
}  // namespace

Exit runBench(Arguments &arguments)
{
    const BenchOptions options = parseBenchOptions(arguments);
    const bench::Shard shard = options.shard ? bench::Shard::parse(*options.shard) : bench::Shard{};
    Warnings warnings;
    bench::Suite suite = bench::readSuite(options.suite, &warnings);
    suite.time = options.time.value_or(suite.time);
    if (options.seeds)
        suite.seeds = bench::firstSeeds(*options.seeds);
    const bench::Sweep sweep(std::move(suite), warnings);

    const fs::path folder = options.out;
    bench::makeFolder(folder);
    bench::Journal journal(
        folder / (options.shard ? text("shard-", shard.index, "-of-", shard.count, ".csv") : "trials.csv"),
        options.fresh, warnings);
    sweep.checkSetups(journal.trials(), journal.path().string());
    if (options.merge)
    {
        std::vector<fs::path> files = shardsIn(folder);
        files.insert(files.end(), options.others.begin(), options.others.end());
        merge(sweep, files, journal, warnings);
    }
    printWarnings(warnings);
    if (!options.merge)
        runPending(sweep, shard, options.match, journal);

    const bench::Results results(sweep.suite(), journal.trials());
    if (const std::size_t others = journal.trials().size() - results.trials().size(); others > 0)
        printWarnings({text(others, " recorded trials are repeats or not of this suite, and are not reported")});
    if (!options.shard)
        publish(results, folder);
    const bool hasFault = std::any_of(results.trials().begin(), results.trials().end(), std::mem_fn(&Trial::isFault));
    return hasFault || (options.merge && results.missing() > 0) ? Exit::Failed : Exit::Done;
}
}  // namespace kite::cli
