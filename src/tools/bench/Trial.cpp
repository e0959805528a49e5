#include "bench/Trial.h"
#include "files/Text.h"

#include <kite/support/Files.h>
#include <kite/support/Names.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <variant>

namespace kite::bench
{
namespace
{
constexpr std::size_t MAX_TRIAL_BYTES = std::size_t{1} << 30;

struct Column
{
    const char *name;
    std::variant<std::string Trial::*, unsigned Trial::*, Trial::Status Trial::*, std::optional<double> Trial::*>
        member;
};

/// `setup` comes last and has a fixed length, so that a row that was cut short cannot pass for a whole one.
const std::vector<Column> COLUMNS{{"scene", &Trial::scene},
                                  {"robots", &Trial::robots},
                                  {"planner", &Trial::planner},
                                  {"seed", &Trial::seed},
                                  {"status", &Trial::status},
                                  {"planning_time", &Trial::planningTime},
                                  {"first_plan_time", &Trial::firstPlanTime},
                                  {"path_time", &Trial::pathTime},
                                  {"makespan", &Trial::makespan},
                                  {"extensions", &Trial::extensions},
                                  {"peak_memory_mb", &Trial::peakMemory},
                                  {"note", &Trial::note},
                                  {"started", &Trial::started},
                                  {"host", &Trial::host},
                                  {"processor", &Trial::processor},
                                  {"setup", &Trial::setup}};

const std::vector<std::string> STATUS_NAMES{"solved", "timeout", "gave_up", "invalid", "error", "crashed"};

std::vector<std::string> columnNames()
{
    std::vector<std::string> names(COLUMNS.size());
    std::transform(COLUMNS.begin(), COLUMNS.end(), names.begin(), [](const Column &column) { return column.name; });
    return names;
}

/// Whether a spreadsheet may begin a cell here: some split at semicolons, whatever the file means.
bool mayBeginCell(const std::string &text, std::size_t index)
{
    return index == 0 || text[index - 1] == ';';
}

std::string toField(const std::string &value)
{
    const std::string text = oneLine(value);
    std::string field;
    for (std::size_t i = 0; i < text.size(); ++i)
    {
        if (mayBeginCell(text, i) && text.find_first_of("=+-@'\"", i) == text.find_first_not_of(' ', i))
            field += '\'';
        field.append(text[i] == '"' ? 2 : 1, text[i]);
    }
    return text.find_first_of(",;\"") == std::string::npos ? field : '"' + field + '"';
}

std::string toField(unsigned value)
{
    return std::to_string(value);
}

std::string toField(Trial::Status status)
{
    return nameOf(status);
}

std::string toField(const std::optional<double> &value)
{
    std::ostringstream out;
    out.precision(12);
    if (value)
        out << *value;
    return out.str();
}

/// Each of these gives the rule that the field breaks, if it breaks one.
const char *fromField(const std::string &field, std::string &value)
{
    for (std::size_t i = 0; i < field.size(); ++i)
        if (field[i] != '\'' || !mayBeginCell(field, i))
            value += field[i];
    return nullptr;
}

const char *fromField(const std::string &field, std::optional<double> &value)
{
    value = parseNumber(field);
    return field.empty() || (value && std::isfinite(*value) && *value >= 0) ? nullptr : "a number that is not negative";
}

const char *fromField(const std::string &field, unsigned &value)
{
    const double number = parseNumber(field).value_or(-1);
    if (!(number >= 0 && number <= std::numeric_limits<unsigned>::max() && number == std::floor(number)))
        return "a whole number";
    value = static_cast<unsigned>(number);
    return nullptr;
}

const char *fromField(const std::string &field, Trial::Status &status)
{
    const auto name = std::find(STATUS_NAMES.begin(), STATUS_NAMES.end(), folded(field));
    if (name == STATUS_NAMES.end())
        return "solved, timeout, gave_up, invalid, error or crashed";
    status = static_cast<Trial::Status>(name - STATUS_NAMES.begin());
    return nullptr;
}

/// No field holds a line break, so a line is a row.
std::vector<std::string> split(const std::string &line, char separator)
{
    std::vector<std::string> fields(1);
    bool isQuoted = false;
    for (std::size_t i = 0; i < line.size(); ++i)
        if (line[i] == separator && !isQuoted)
            fields.emplace_back();
        else if (line[i] != '"')
            fields.back() += line[i];
        else if (isQuoted && line[i + 1] == '"')
            fields.back() += line[++i];
        else
            isQuoted = !isQuoted;
    std::transform(fields.begin(), fields.end(), fields.begin(), oneLine);
    return fields;
}

/// Which field of a row holds each column.
class Header
{
public:
    Header(const std::string &line, const std::string &place)
    {
        const std::size_t mark = line.find_first_of(",;\t|");
        separator_ = mark == std::string::npos ? ',' : line[mark];
        std::vector<std::string> names = split(line, separator_);
        std::transform(names.begin(), names.end(), names.begin(), folded);
        names.erase(std::find_if(names.rbegin(), names.rend(), [](const auto &n) { return !n.empty(); }).base(),
                    names.end());
        for (const Column &column : COLUMNS)
            fields_.push_back(std::find(names.begin(), names.end(), column.name) - names.begin());
        const auto lacking = std::find(fields_.begin(), fields_.end(), names.size());
        if (lacking != fields_.end())
            throw Error(place, ": this is not the header of a file of trials: it has no column '",
                        COLUMNS[lacking - fields_.begin()].name, "'");
        for (std::size_t field = 0; field < names.size(); ++field)
            if (std::find(fields_.begin(), fields_.end(), field) == fields_.end())
                throw Error(place, ": the added column '", names[field],
                            "' would be lost; keep it in a copy of the file");
    }

    Trial read(const std::string &line, const std::string &place) const
    {
        std::vector<std::string> fields = split(line, separator_);
        while (fields.size() > COLUMNS.size() && fields.back().empty())
            fields.pop_back();
        if (fields.size() != COLUMNS.size())
            throw Error(place, ": the row has ", fields.size(), " fields, not ", COLUMNS.size());
        Trial trial;
        for (std::size_t i = 0; i < COLUMNS.size(); ++i)
        {
            std::string field = fields[fields_[i]];
            if (separator_ == ';' && std::holds_alternative<std::optional<double> Trial::*>(COLUMNS[i].member))
                std::replace(field.begin(), field.end(), ',', '.');
            if (const char *rule =
                    std::visit([&](auto member) { return fromField(field, trial.*member); }, COLUMNS[i].member))
                throw Error(place, ": ", COLUMNS[i].name, " must be ", rule, ", not '", fields[fields_[i]], "'");
        }
        if (trial.setup.size() != Trial::SETUP_LENGTH)
            throw Error(place, ": setup must be a digest of ", Trial::SETUP_LENGTH, " characters");
        if (trial.status == Trial::Status::Solved &&
            !(trial.planningTime && trial.firstPlanTime && trial.pathTime && trial.makespan))
            throw Error(place, ": a solved trial needs its planning_time, first_plan_time, path_time and makespan");
        return trial;
    }

private:
    char separator_;
    std::vector<std::size_t> fields_;
};
}  // namespace

std::string Trial::describe() const
{
    return text(describeProblem(scene, robots), ", ", planner, ", seed ", seed);
}

const std::string &nameOf(Trial::Status status)
{
    return STATUS_NAMES[static_cast<std::size_t>(status)];
}

std::string describeProblem(const std::string &scene, unsigned robots)
{
    return text(scene, ", ", robots, robots == 1 ? " robot" : " robots");
}

std::string oneLine(std::string text)
{
    std::replace_if(
        text.begin(), text.end(), [](unsigned char c) { return c < ' ' || c == 0x7F; }, ' ');
    text = decodeText(' ' + text, "a name");  // The space keeps any first bytes from passing for a byte-order mark.
    text.erase(text.find_last_not_of(' ') + 1);
    return text.erase(0, text.find_first_not_of(' '));
}

std::string toCsvRow(const Trial &trial)
{
    std::string row;
    for (const Column &column : COLUMNS)
        row += std::visit([&](auto member) { return toField(trial.*member); }, column.member) + ',';
    row.back() = '\n';
    return row;
}

std::string toCsv(const std::vector<Trial> &trials)
{
    std::string out = joined(columnNames(), ",") + '\n';
    for (const Trial &trial : trials)
        out += toCsvRow(trial);
    return out;
}

std::vector<Trial> parseCsv(std::string bytes, const std::string &name)
{
    std::istringstream lines(decodeText(std::move(bytes), name));
    std::optional<Header> header;
    std::vector<Trial> trials;
    unsigned number = 0;
    for (std::string line; std::getline(lines, line);)
    {
        const std::string place = name + ':' + std::to_string(++number);
        if (line.find_first_not_of(" \t,;\"") == std::string::npos || (!header && line.rfind("sep=", 0) == 0))
            continue;
        if (header)
            trials.push_back(header->read(line, place));
        else
            header.emplace(line, place);
    }
    return trials;
}

std::vector<Trial> readCsv(const std::filesystem::path &path, std::vector<std::string> &warnings)
{
    const std::string bytes = readFile(path, MAX_TRIAL_BYTES);
    try
    {
        return parseCsv(bytes, path.string());
    }
    catch (const Error &)
    {
        // Only a file as this program writes it can be one that it was appending to.
        if (bytes.rfind(toCsv({}), 0) != 0 || bytes.back() == '\n' || bytes.back() == '\r')
            throw;
    }
    std::vector<Trial> trials = parseCsv(bytes.substr(0, bytes.rfind('\n')), path.string());
    warnings.push_back(path.string() + ": the last row was cut short, so its trial counts as not run");
    return trials;
}
}  // namespace kite::bench
