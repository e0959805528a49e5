#include <kite/scene/Export.h>

#include "export/Peaks.h"
#include "files/Text.h"
#include "models/Arrival.h"
#include "models/ModelGoal.h"
#include "support/Spelling.h"

#include <kite/support/Angle.h>
#include <kite/support/Files.h>
#include <kite/support/Names.h>

#include <Eigen/Geometry>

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
/// A spline's fourth coordinate is the yaw times this length, in metres, so that it follows a drone's rim as well.
constexpr double YAW_ARM = 0.125;
/// The firmware points a drone along its acceleration plus gravity, so a fall near 9.81 m/s^2 would turn it over.
constexpr double FASTEST_FALL = 8.8;
/// A flight that is slowed down stays this share below its limits, for the firmware's rounding.
constexpr double LIMIT_RESERVE = 1e-4;
constexpr double LEAST_FLIGHT_LIMIT = 0.01;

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
    std::vector<double> last = equationsOf(model).hover.control;
    last.resize(model.control.size());
    for (unsigned step = 0; step <= track.steps(); ++step)
    {
        appendNumber(out += '\n', std::round(step * model.step * 1e9) / 1e9);
        appendCells(out, track.state(step), model.state.size());
        appendCells(out, step < track.steps() ? track.control(step) : last.data(), last.size());
    }
    return out + '\n';
}

std::string pieceTable(const Spline &spline)
{
    std::string out = "duration";
    for (const char *axis : {"x", "y", "z", "yaw"})
        for (unsigned power = 0; power < 8; ++power)
            out += text(',', axis, '^', power);
    for (const Spline::Piece &piece : spline.pieces)
    {
        appendNumber(out += '\n', piece.duration);
        Eigen::Matrix<double, 8, 4> coefficients = piece.coefficients;
        // Adding zero keeps a minus sign off a yaw of zero.
        coefficients.col(3) = coefficients.col(3).array() / YAW_ARM + 0.0;
        appendCells(out, coefficients.data(), coefficients.size());
    }
    return out + '\n';
}

void checkFlight(const Scene &scene, const Plan &plan)
{
    if (scene.dimensions != 3)
        throw Error("Crazyswarm's files are for drones, and this scene is planar: export it as csv, or plan for a "
                    "double_integrator_3d or a quad3d_v0");
    if (scene.rules.clearance == 0)
        throw Error("smooth polynomials leave the plan a little, and the scene has no clearance for that: give it "
                    "'rules: {clearance: 0.1}', and plan again");
    for (std::size_t robot = 0; robot < scene.robots.size(); ++robot)
    {
        const Track &track = *plan.tracks[robot];
        const SceneRobot &drone = scene.robots[robot];
        const auto moves = [&, &equations = equationsOf(drone.model)](unsigned step)
        {
            const double *const first = track.state(step) + equations.velocities.first;
            return !equations.hover.holds(track.state(step), REST_SPEED) ||
                   std::any_of(first, first + equations.velocities.count,
                               [](double v) { return std::abs(v) > REST_SPEED; });
        };
        if (moves(0))
            throw Error(
                scene.label(robot),
                " starts in motion, and a trajectory must start at rest: set the velocities of its start to 0, ",
                drone.model.isRotor() ? "make it level, " : "", "and plan again");
        // A rotor may end just short of a hover that is its whole goal, and the spline then brings it to rest.
        if (moves(track.steps()) && !(hasWholeGoal(drone) && canHoverAtGoal(drone)))
            throw Error(scene.label(robot), " ends in motion, and a trajectory must end at rest: give the scene "
                                            "'rules: {arrive: at_rest}' and goals at rest, and plan again");
    }
}

/// The yaw at each step, with no jump of a whole turn. As in the firmware, it is the direction in the level plane that
/// is square to the body's y axis.
std::vector<double> yawsOf(const RobotModel &model, const Track &track)
{
    std::vector<double> yaws(track.steps() + 1);
    for (unsigned step = 0; model.hasAttitude() && step <= track.steps(); ++step)
    {
        const Point left = Eigen::Quaterniond(track.state(step) + ATTITUDE.first).normalized() * Point::UnitY();
        const double before = step > 0 ? yaws[step - 1] : 0;
        yaws[step] = before + wrapAngle(std::atan2(-left.x(), left.y()) - before);
    }
    return yaws;
}

/// Its error holds between the samples too.
Spline splineFor(const RobotModel &model, const Track &track, double clearance)
{
    const std::vector<double> yaws = yawsOf(model, track);
    std::vector<Eigen::Vector4d> samples;
    for (unsigned sample = 0; sample <= std::max(track.steps(), 1U) * SAMPLES_PER_STEP; ++sample)
    {
        const unsigned step = std::min(sample / SAMPLES_PER_STEP, track.steps()),
                       next = std::min(step + 1, track.steps());
        const double fraction = 1.0 * (sample % SAMPLES_PER_STEP) / SAMPLES_PER_STEP;
        const Point at =
            fraction == 0 || step == next ? track.position(step) : track.partAfter(step, fraction, 0).centre;
        samples.emplace_back(at.x(), at.y(), at.z(), YAW_ARM * (yaws[step] + fraction * (yaws[next] - yaws[step])));
    }
    const double interval = model.step / SAMPLES_PER_STEP;
    Spline spline = fitSpline(samples, interval, MOST_PIECES, WANTED_SHARE * clearance);
    // Each curve stays within A h^2 / 8 of its chord. The spline's A leaves out the yaw, so it is doubled.
    spline.error += 2 * Peaks(spline).acceleration * interval * interval / 8 +
                    track.maxSag() / (SAMPLES_PER_STEP * SAMPLES_PER_STEP);
    return spline;
}

std::vector<Spline> splinesFor(const Scene &scene, const Plan &plan)
{
    checkFlight(scene, plan);
    std::vector<Spline> splines;
    splines.reserve(plan.tracks.size());
    for (std::size_t robot = 0; robot < plan.tracks.size(); ++robot)
        splines.push_back(splineFor(scene.robots[robot].model, *plan.tracks[robot], scene.rules.clearance));
    const auto worst = std::max_element(splines.begin(), splines.end(),
                                        [](const Spline &a, const Spline &b) { return a.error < b.error; });
    if (worst != splines.end() && worst->error > ALLOWED_SHARE * scene.rules.clearance)
        throw Error(scene.label(worst - splines.begin()), " does not fit in ", MOST_PIECES, " pieces: they leave its ",
                    "plan by ", std::setprecision(3), worst->error, " m, more than half the clearance of ",
                    scene.rules.clearance, " m. Plan again with a clearance above ", worst->error / ALLOWED_SHARE,
                    " m, or with shorter trips");
    return splines;
}

/// The least factor on time that keeps every drone within the limits. They share it, and so still pass each other.
double slowdownFor(const std::vector<Spline> &splines, const FlightLimits &limits)
{
    double factor = 0;
    for (const Spline &spline : splines)
    {
        const Peaks peaks(spline);
        factor = std::max({factor, peaks.speed / limits.speed, std::sqrt(peaks.acceleration / limits.acceleration),
                           std::sqrt(peaks.fall / FASTEST_FALL)});
    }
    return std::max(1.0, factor * (1 + LIMIT_RESERVE));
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
    return exportPlan(scene, plan, format, folder, warnings, FlightLimits());
}

Exported exportPlan(const Scene &scene, const Plan &plan, ExportFormat format, const std::filesystem::path &folder,
                    Warnings *warnings, const FlightLimits &limits)
{
    for (const auto &[name, limit] : {std::pair("speed", limits.speed), {"acceleration", limits.acceleration}})
        if (!(limit >= LEAST_FLIGHT_LIMIT))
            throw Error("the limit on a drone's ", name, " must be at least ", LEAST_FLIGHT_LIMIT, ", not ", limit);
    const auto fits = [](const SceneRobot &robot, const TrackPtr &track)
    {
        return track && track->robot() && track->robot()->states->size() == robot.model.state.size() &&
               track->robot()->controls->size() == robot.model.control.size();
    };
    if (!std::equal(scene.robots.begin(), scene.robots.end(), plan.tracks.begin(), plan.tracks.end(), fits))
        throw Error("the plan is not for the robots of this scene");
    std::vector<Spline> splines = format == ExportFormat::Csv ? std::vector<Spline>() : splinesFor(scene, plan);
    Exported exported;
    exported.slowdown = slowdownFor(splines, limits);
    for (Spline &spline : splines)
        spline.slowDown(exported.slowdown);
    if (exported.slowdown > 1 && warnings)
        warnings->push_back(text(std::setprecision(4), "every flight takes ", exported.slowdown,
                                 " times as long as planned, to keep the limits of ", limits.speed, " m/s and ",
                                 limits.acceleration, " m/s^2",
                                 limits.acceleration > FASTEST_FALL ? text(", or ", FASTEST_FALL, " downwards") : ""));

    std::error_code error;
    if (std::filesystem::create_directories(folder, error); error)
        throw Error(folder.string(), ": cannot make this folder: ", error.message());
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
        const Peaks peaks(spline);
        exported.speed = std::max(exported.speed, peaks.speed);
        exported.acceleration = std::max(exported.acceleration, peaks.acceleration);
    }
    return exported;
}
}  // namespace kite
