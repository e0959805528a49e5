#include "app/Ini.h"
#include "app/Meshes.h"
#include "files/Text.h"
#include "support/Spelling.h"

#include <kite/support/Names.h>

#include <algorithm>
#include <numeric>

namespace kite::app
{
namespace
{
namespace fs = std::filesystem;
using Warnings = std::vector<std::string>;

/// The most that a coordinate may be from the origin.
constexpr double MAX_EXTENT = 1e6;
const std::string AXES[] = {"x", "y", "z"};

/// A section in which each key stands once.
class Section
{
public:
    Section(const Ini &ini, const std::string &name, const std::vector<std::string> &known, const fs::path &file,
            Warnings &warnings)
      : absence_(text(file.string(), ": [", name, "] has no "))
    {
        if (ini.count(name) == 0)
            return;
        for (const IniLine &line : ini.at(name))
        {
            if (std::find(known.begin(), known.end(), line.key) == known.end())
            {
                if (const auto near = nearNames(line.key, known); !near.empty())
                    throw Error(line.place, "unknown key ", inQuotes(line.key), "; did you mean ", near.front(), "?");
                warnings.push_back(text(line.place, "the key ", inQuotes(line.key), " is not used"));
            }
            else if (!lines_.emplace(line.key, line).second)
                throw Error(line.place, line.key, " is given twice");
        }
    }

    bool has(const std::string &key) const { return lines_.count(key) > 0 && !lines_.at(key).value.empty(); }

    const IniLine &operator[](const std::string &key) const
    {
        if (!has(key))
            throw Error(absence_, key);
        return lines_.at(key);
    }

    std::string word(const std::string &key, const std::string &fallback = "") const
    {
        return has(key) ? (*this)[key].value : fallback;
    }

    /// The key is required unless there is a fallback.
    double number(const std::string &key, std::optional<double> fallback = std::nullopt) const
    {
        if (fallback && !has(key))
            return *fallback;
        const IniLine &line = (*this)[key];
        const std::optional<double> value = parseNumber(line.value);
        if (!value || !(std::abs(*value) <= MAX_EXTENT))
            throw Error(line.place, key, " must be a number within ", MAX_EXTENT, " of zero, not ",
                        inQuotes(line.value));
        return *value;
    }

    double positive(const std::string &key, double fallback, double most = MAX_EXTENT) const
    {
        const double value = number(key, fallback);
        if (value <= 0 || value > most)
            throw Error((*this)[key].place, key, " must be above 0 and at most ", most, ", not ", value);
        return value;
    }

    unsigned count(const std::string &key, unsigned fallback, double most) const
    {
        const double value = positive(key, fallback, most);
        if (value != std::floor(value))
            throw Error((*this)[key].place, key, " must be a whole number, not ", value);
        return static_cast<unsigned>(value);
    }

private:
    std::string absence_;
    std::map<std::string, IniLine> lines_;
};

std::vector<std::string> problemKeys()
{
    std::vector<std::string> keys = {"name",
                                     "robot",
                                     "world",
                                     "control",
                                     "threshold",
                                     "start.theta",
                                     "goal.theta",
                                     "propagation_step_size",
                                     "min_control_duration",
                                     "max_control_duration"};
    for (const char *point : {"start.", "goal.", "start.axis.", "goal.axis.", "volume.min.", "volume.max."})
        for (const std::string &axis : AXES)
            keys.push_back(point + axis);
    return keys;
}

Vehicle readVehicle(const Section &section, const fs::path &file)
{
    const std::vector<std::string> &names = vehicleNames();
    if (!section.has("control"))
        throw Error(file.string(),
                    ": this is a geometric problem, since [problem] has no control; kite plans with "
                    "controls, for one of ",
                    joined(names));
    const IniLine &line = section["control"];
    const std::optional<std::size_t> found = findName(line.value, names);
    if (!found)
        throw Error(line.place, "unknown control ", inQuotes(line.value), "; the known ones are ", joined(names));
    return static_cast<Vehicle>(*found);
}

Eigen::Isometry3d readPose(const Section &section, const std::string &name, Vehicle vehicle)
{
    Point position(section.number(name + ".x"), section.number(name + ".y"), 0), axis = Point::UnitZ();
    const double angle = section.number(name + ".theta");
    if (!isPlanar(vehicle))
    {
        position.z() = section.number(name + ".z");
        for (unsigned index = 0; index < 3; ++index)
            axis[index] = section.number(name + ".axis." + AXES[index], 0);
        if (axis.norm() < 1e-9 && angle != 0)
            throw Error(section[name + ".theta"].place, name, ".theta needs a ", name, ".axis that is not zero");
    }
    return Eigen::Translation3d(position) * Eigen::AngleAxisd(angle, axis.normalized());
}

Mesh readMesh(const IniLine &line, const fs::path &file)
{
    std::string name = line.value;
    std::replace(name.begin(), name.end(), '\\', '/');
    const fs::path path = file.parent_path() / name;
    std::error_code unreachable;
    if (!fs::is_regular_file(path, unreachable))
        throw Error(line.place, "the ", line.key, "'s mesh is missing: there is no file ", path.string());
    try
    {
        return meshSupport().read(path);
    }
    catch (const Error &error)
    {
        throw Error(line.place, "cannot read the ", line.key, "'s mesh ", path.string(), ": ", error.what());
    }
}

/// The robot's position is the mean of its vertices.
void centre(Mesh &robot, Vehicle vehicle)
{
    Point mean = std::accumulate(robot.vertices.begin(), robot.vertices.end(), Point(Point::Zero())) /
                 static_cast<double>(robot.vertices.size());
    if (isPlanar(vehicle))
        mean.z() = 0;
    for (Point &vertex : robot.vertices)
        vertex -= mean;
}

Eigen::AlignedBox3d readVolume(const Section &section, const Problem &problem, const fs::path &file)
{
    const Eigen::AlignedBox3d world = problem.world.bounds();
    Eigen::AlignedBox3d volume(Point::Zero(), Point::Zero());
    for (unsigned index = 0; index < (isPlanar(problem.vehicle) ? 2 : 3); ++index)
    {
        const std::string low = "volume.min." + AXES[index], high = "volume.max." + AXES[index];
        const double from = section.number(low, world.min()[index]), to = section.number(high, world.max()[index]);
        if (from > to)
            throw Error(section[section.has(low) ? low : high].place, low, " is above ", high);
        volume.min()[index] = std::min({from, problem.start[index], problem.goal[index]});
        volume.max()[index] = std::max({to, problem.start[index], problem.goal[index]});
        if (const double size = volume.sizes()[index]; size < 1e-6 || size > 2 * MAX_EXTENT)
            throw Error(file.string(), ": the volume's extent in ", AXES[index], " is ", size, "; set ", low, " and ",
                        high);
    }
    return volume;
}

std::string fullPlannerName(const std::string &name)
{
    static const std::map<std::string, std::string> stock = {{"rrt", "control::RRT"},
                                                             {"est", "control::EST"},
                                                             {"kpiece", "control::KPIECE1"},
                                                             {"pdst", "control::PDST"},
                                                             {"sst", "control::SST"},
                                                             {"sycloprrt", "control::SyclopRRT"},
                                                             {"syclopest", "control::SyclopEST"}};
    return stock.count(name) > 0 ? stock.at(name) : name;
}

std::vector<PlannerEntry> readPlanners(const std::vector<IniLine> &lines, Warnings &warnings)
{
    std::vector<PlannerEntry> entries;
    for (const IniLine &line : lines)
    {
        const std::size_t dot = line.key.find('.');
        const std::string planner = fullPlannerName(line.key.substr(0, dot));
        if (planner == "problem")
        {
            warnings.push_back(text(line.place, "the key ", inQuotes(line.key), " is not used"));
            continue;
        }
        // A parameter belongs to the latest planner of its kind, and adds one if there is none.
        auto latest = std::find_if(entries.rbegin(), entries.rend(),
                                   [&](const PlannerEntry &entry) { return entry.planner == planner; });
        if (dot == std::string::npos || latest == entries.rend())
        {
            entries.push_back({planner, planner, {}});
            latest = entries.rbegin();
        }
        if (dot == std::string::npos)
            continue;
        if (const std::string key = line.key.substr(dot + 1); key == "name")
            latest->label = line.value;
        else
            latest->settings.push_back(key + "=" + line.value);
    }
    return entries;
}

BenchmarkSection readBenchmark(const Ini &ini, const fs::path &file, Warnings &warnings)
{
    const Section section(ini, "benchmark", {"time_limit", "mem_limit", "run_count", "output", "save_paths"}, file,
                          warnings);
    const BenchmarkSection defaults;
    return {section.positive("time_limit", defaults.timeLimit), section.positive("mem_limit", defaults.memoryLimit),
            section.count("run_count", defaults.runCount, MAX_EXTENT), section.word("output"),
            section.word("save_paths")};
}
}  // namespace

bool isProblemFile(const fs::path &path)
{
    return folded(path.extension().string()) == ".cfg";
}

Problem readProblem(const fs::path &path, Warnings *warnings)
{
    Warnings unheard;
    Warnings &notes = warnings ? *warnings : unheard;
    const Ini ini = readIni(path);
    if (ini.count("problem") == 0)
        throw Error(path.string(), ": there is no [problem] section");
    for (const auto &[name, lines] : ini)
        if (name != "problem" && name != "benchmark" && name != "planner")
            notes.push_back(text(path.string(), ": the section ", inQuotes(name), " is not used"));
    const Section section(ini, "problem", problemKeys(), path, notes);

    Problem problem;
    problem.name = section.word("name", path.stem().string());
    problem.vehicle = readVehicle(section, path);
    const Eigen::Isometry3d start = readPose(section, "start", problem.vehicle);
    const Eigen::Isometry3d goal = readPose(section, "goal", problem.vehicle);
    problem.start = restingState(problem.vehicle, start);
    problem.goal = restingState(problem.vehicle, goal);
    problem.threshold = section.positive("threshold", problem.threshold);
    problem.stepSize = section.positive("propagation_step_size", problem.stepSize, 100);
    problem.minSteps = section.count("min_control_duration", problem.minSteps, 10000);
    problem.maxSteps = section.count("max_control_duration", std::max(problem.maxSteps, problem.minSteps), 10000);
    if (problem.minSteps > problem.maxSteps)
        throw Error(section["max_control_duration"].place, "max_control_duration is below min_control_duration");
    problem.benchmark = readBenchmark(ini, path, notes);
    if (ini.count("planner") > 0)
        problem.planners = readPlanners(ini.at("planner"), notes);

    problem.robot = readMesh(section["robot"], path);
    problem.world = readMesh(section["world"], path);
    centre(problem.robot, problem.vehicle);
    problem.volume = readVolume(section, problem, path);

    const MeshSupport::Collider collides = meshSupport().makeCollider(problem.robot, problem.world);
    if (collides(start))
        throw Error(section["start.x"].place, "at its start the robot is in collision with the world");
    if (collides(goal))
        notes.push_back(section["goal.x"].place +
                        "at its goal the robot is in collision with the world, so a path can only end near it");
    return problem;
}
}  // namespace kite::app
