#include <kite/scene/Export.h>

#include "export/Spline.h"
#include "files/Text.h"
#include "models/Dynamics.h"
#include "support/Spelling.h"

#include <kite/support/Files.h>
#include <kite/support/Names.h>

#include <iomanip>
#include <set>

namespace kite
{
namespace
{
/// What a Crazyflie's memory holds.
constexpr unsigned MOST_PIECES = 31;
/// The shares of the clearance by which a spline may leave the plan, and with which it needs no more pieces.
constexpr double ALLOWED_SHARE = 0.5, WANTED_SHARE = 0.1;
constexpr unsigned SAMPLES_PER_STEP = LEAST_INTERVALS;

/// Without what would lead to another folder, hide the file, or be refused by a memory card.
std::string plainName(std::string name)
{
    const auto isSpecial = [](unsigned char letter)
    { return letter < ' ' || std::string_view(R"(/\:*?"<>|)").find(static_cast<char>(letter)) != std::string::npos; };
    std::replace_if(name.begin(), name.end(), isSpecial, '_');
    if (name.front() == '.')
        name.front() = '_';
    return name;
}

/// They differ in more than letter case, which many file systems ignore. Names that need no change go first.
std::vector<std::string> fileNames(const Scene &scene, Warnings *warnings)
{
    std::vector<std::string> files(scene.robots.size());
    std::set<std::string> taken;
    for (std::size_t robot = 0; robot < files.size(); ++robot)
        if (const std::string &name = scene.robots[robot].name;
            !name.empty() && name == plainName(name) && taken.insert(folded(name)).second)
            files[robot] = name + ".csv";
    for (std::size_t robot = 0; robot < files.size(); ++robot)
    {
        if (!files[robot].empty())
            continue;
        const std::string name = scene.robots[robot].name.empty() ? std::to_string(robot) : scene.robots[robot].name;
        std::string stem = plainName(name);
        for (unsigned copy = 2; !taken.insert(folded(stem)).second; ++copy)
            stem = plainName(name) + '_' + std::to_string(copy);
        files[robot] = stem + ".csv";
        if (stem != name && warnings)
            warnings->push_back(text("the file of ", scene.label(robot), " is ", files[robot], ", as ", inQuotes(name),
                                     name == plainName(name) ? " is taken" : " is no plain file name"));
    }
    return files;
}

void appendCells(std::string &out, const double *values, std::size_t count)
{
    for (std::size_t index = 0; index < count; ++index)
        appendNumber(out += ',', values[index]);
}

std::string stepTable(const RobotModel &model, const Track &track)
{
    std::string out = "time";
    for (const auto *components : {&model.state, &model.control})
        for (const Component &component : *components)
            out += ',' + component.name;
    const std::vector<double> none(model.control.size());
    for (unsigned step = 0; step <= track.steps(); ++step)
    {
        appendNumber(out += '\n', std::round(step * STEP * 1e9) / 1e9);
        appendCells(out, track.state(step), model.state.size());
        appendCells(out, step < track.steps() ? track.control(step) : none.data(), none.size());
    }
    return out + '\n';
}

std::string pieceTable(const Spline &spline)
{
    std::string out = "duration";
    for (const char *axis : {"x", "y", "z", "yaw"})
        for (unsigned power = 0; power < 8; ++power)
            out += text(',', axis, '^', power);
    const std::array<double, 8> yaw{};
    for (const Spline::Piece &piece : spline.pieces)
    {
        appendNumber(out += '\n', piece.duration);
        appendCells(out, piece.coefficients.data(), piece.coefficients.size());
        appendCells(out, yaw.data(), yaw.size());
    }
    return out + '\n';
}

void checkFlight(const Scene &scene, const Plan &plan)
{
    if (scene.dimensions != 3)
        throw Error("Crazyswarm's files are for drones, and this scene is planar: export it as csv, or plan for a "
                    "double_integrator_3d");
    if (scene.rules.clearance == 0)
        throw Error("smooth polynomials leave the plan a little, and the scene has no clearance for that: give it "
                    "'rules: {clearance: 0.1}', and plan again");
    for (std::size_t robot = 0; robot < scene.robots.size(); ++robot)
    {
        const Track &track = *plan.tracks[robot];
        const auto moves = [&, velocities = velocitiesOf(scene.robots[robot].model)](unsigned step)
        {
            const double *const first = track.state(step) + velocities.first;
            return std::any_of(first, first + velocities.count, [](double v) { return std::abs(v) > REST_SPEED; });
        };
        if (moves(0))
            throw Error(scene.label(robot), " starts in motion, and a trajectory must start at rest: set the "
                                            "velocities of its start to 0, and plan again");
        if (moves(track.steps()))
            throw Error(scene.label(robot), " ends in motion, and a trajectory must end at rest: give the scene "
                                            "'rules: {arrive: at_rest}' and goals at rest, and plan again");
    }
}

/// Its error holds between the samples too.
Spline splineFor(const Track &track, double clearance)
{
    std::vector<Point> samples;
    for (unsigned step = 0; step < std::max(track.steps(), 1U); ++step)
        for (unsigned sample = 0; sample < SAMPLES_PER_STEP; ++sample)
            samples.push_back(sample == 0 || step == track.steps()
                                  ? track.position(step)
                                  : track.partAfter(step, 1.0 * sample / SAMPLES_PER_STEP, 0).centre);
    samples.push_back(track.position(track.steps()));
    constexpr double INTERVAL = STEP / SAMPLES_PER_STEP;
    Spline spline = fitSpline(samples, INTERVAL, MOST_PIECES, WANTED_SHARE * clearance);
    // Each curve stays within A h^2 / 8 of its chord. The spline's A is known at the samples only, so it is doubled.
    spline.error +=
        2 * spline.acceleration * INTERVAL * INTERVAL / 8 + track.maxSag() / (SAMPLES_PER_STEP * SAMPLES_PER_STEP);
    return spline;
}

std::vector<Spline> splinesFor(const Scene &scene, const Plan &plan)
{
    checkFlight(scene, plan);
    std::vector<Spline> splines;
    splines.reserve(plan.tracks.size());
    for (const TrackPtr &track : plan.tracks)
        splines.push_back(splineFor(*track, scene.rules.clearance));
    const auto worst = std::max_element(splines.begin(), splines.end(),
                                        [](const Spline &a, const Spline &b) { return a.error < b.error; });
    if (worst != splines.end() && worst->error > ALLOWED_SHARE * scene.rules.clearance)
        throw Error(scene.label(worst - splines.begin()), " does not fit in ", MOST_PIECES, " pieces: they leave its ",
                    "plan by ", std::setprecision(3), worst->error, " m, more than half the clearance of ",
                    scene.rules.clearance, " m. Plan again with a clearance above ", worst->error / ALLOWED_SHARE,
                    " m, or with shorter trips");
    return splines;
}
}  // namespace

ExportFormat exportFormatNamed(const std::string &name)
{
    const auto index = findName(name, {"csv", "crazyswarm"});
    if (!index)
        throw Error("the format must be csv or crazyswarm, not ", inQuotes(name));
    return static_cast<ExportFormat>(*index);
}

Exported exportPlan(const Scene &scene, const Plan &plan, ExportFormat format, const std::filesystem::path &folder,
                    Warnings *warnings)
{
    const auto fits = [](const SceneRobot &robot, const TrackPtr &track)
    {
        return track && track->robot() && track->robot()->states->size() == robot.model.state.size() &&
               track->robot()->controls->size() == robot.model.control.size();
    };
    if (!std::equal(scene.robots.begin(), scene.robots.end(), plan.tracks.begin(), plan.tracks.end(), fits))
        throw Error("the plan is not for the robots of this scene");
    const std::vector<Spline> splines = format == ExportFormat::Csv ? std::vector<Spline>() : splinesFor(scene, plan);

    std::error_code error;
    if (std::filesystem::create_directories(folder, error); error)
        throw Error(folder.string(), ": cannot make this folder: ", error.message());
    Exported exported;
    for (const std::string &name : fileNames(scene, warnings))
    {
        const std::size_t robot = exported.files.size();
        replaceFile(exported.files.emplace_back(folder / name),
                    splines.empty() ? stepTable(scene.robots[robot].model, *plan.tracks[robot])
                                    : pieceTable(splines[robot]));
    }
    for (const Spline &spline : splines)
    {
        exported.pieces = std::max(exported.pieces, spline.pieces.size());
        exported.deviation = std::max(exported.deviation, spline.error);
        exported.speed = std::max(exported.speed, spline.speed);
        exported.acceleration = std::max(exported.acceleration, spline.acceleration);
    }
    return exported;
}
}  // namespace kite
