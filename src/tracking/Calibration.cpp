#include "tracking/Calibration.h"

#include "tracking/PathFollower.h"

#include <Eigen/Cholesky>

namespace kite
{
namespace
{
/// The tolerance, as a share of the robot's reach or, for a small and quick one, of its way in this many periods.
constexpr double TOLERANCE = 0.12, PERIODS_FOR_SIZE = 2;
/// A robot that needs more periods than this to reach a speed or to stop is not followed further.
constexpr unsigned MOST_PERIODS = 5000;
/// The least reverse speed, as a share of the forward one, at which it reverses instead of turning round.
constexpr double REVERSES_FROM = 0.9;

class Calibrator
{
public:
    Calibrator(const Member &robot, FlatSystem &system, bool steers)
      : robot_(robot), system_(system), result_(initial(robot, steers)), controller_(robot, result_)
    {
    }

    std::optional<Actuation> run()
    {
        findGains();
        if (!reach(result_.rest, Twist::Zero(), 1e-9 * robot_.stride))
            return std::nullopt;
        Pace &pace = result_.pace;
        pace.speed = INFINITY;
        for (unsigned axis = 0; axis < robot_.pose->position.size(); ++axis)
            for (const double sign : {1, -1})
                if (!pace.steers || axis == 2 || (axis == 0 && sign > 0))
                    limit(sign * Twist::Unit(axis), 2 * robot_.stride, pace.speed, pace.acceleration);
        if (robot_.pose->heading)
        {
            pace.turnRate = INFINITY;
            for (const double sign : {1, -1})
                limit(sign * Twist::Unit(3), PI / 2 / result_.period, pace.turnRate, pace.turnAcceleration);
        }
        if (pace.speed < 0.1 * robot_.stride || (pace.steers && pace.turnRate < 1e-3))
            return std::nullopt;
        if (double speed = pace.speed, acceleration = pace.acceleration; pace.steers)
        {
            limit(-Twist::UnitX(), 2 * robot_.stride, speed, acceleration);
            if ((pace.reverses = speed >= REVERSES_FROM * pace.speed))
                std::tie(pace.speed, pace.acceleration) = std::tie(speed, acceleration);
        }
        pace.tolerance = TOLERANCE * std::max(robot_.body.reach, PERIODS_FOR_SIZE * result_.period * pace.speed);
        return followsTrialRoute() ? std::optional(result_) : std::nullopt;
    }

private:
    static Actuation initial(const Member &robot, bool steers)
    {
        Actuation actuation;
        actuation.pace.steers = steers;
        actuation.period = std::max(robot.si->getMinControlDuration(), 1U);
        actuation.hasInertia = robot.states->size() > robot.pose->position.size() + (robot.pose->heading ? 1 : 0);
        for (const Coordinate &c : robot.controls->coordinates())
            actuation.neutral.push_back(std::clamp(0.0, c.low, c.high));
        actuation.rest = robot.start;
        recentre(robot, actuation.rest);
        return actuation;
    }

    /// Trials take place in the middle of the workspace, where no propagator clamps the position.
    static void recentre(const Member &robot, std::vector<double> &state)
    {
        for (const unsigned axis : robot.pose->position)
            state[axis] = (*robot.states)[axis].middle();
    }

    void findGains()
    {
        const auto count = static_cast<Eigen::Index>(result_.neutral.size());
        const Twist base = controller_.twistUnder(result_.rest.data(), result_.neutral.data(), system_);
        // With each control over its range, and a turn as the way that it swings a point one stride away.
        const Twist scale(1 / robot_.stride, 1 / robot_.stride, 1 / robot_.stride, 1);
        std::vector<Twist> columns;
        Eigen::Matrix4d normal = Eigen::Matrix4d::Zero();
        for (Eigen::Index i = 0; i < count; ++i)
        {
            const Coordinate &c = (*robot_.controls)[i];
            std::vector<double> control = result_.neutral;
            const double share = control[i] <= c.middle() ? 1e-3 : -1e-3;
            control[i] += share * (c.high - c.low);
            const Twist column =
                (controller_.twistUnder(result_.rest.data(), control.data(), system_) - base).cwiseProduct(scale) /
                share;
            normal += column * column.transpose();
            columns.push_back(column);
        }
        normal.diagonal().array() += 1e-12 * normal.trace() + 1e-300;
        const Eigen::LLT<Eigen::Matrix4d> solver(normal);
        for (Eigen::Index i = 0; i < count; ++i)
        {
            Twist gain = solver.solve(columns[i]);
            // What rounding leaves would couple turning into speed.
            gain = (gain.array().abs() < 1e-5 * gain.norm()).select(0, gain);
            result_.gains.emplace_back(((*robot_.controls)[i].high - (*robot_.controls)[i].low) *
                                       gain.cwiseProduct(scale));
        }
    }

    /// Drives until the twist is within `error` of the wanted one. Gives the way covered, or nothing if the robot
    /// leaves its bounds or gets no nearer.
    std::optional<double> reach(std::vector<double> &state, const Twist &wanted, double error)
    {
        double way = 0, last = INFINITY;
        for (unsigned period = 0; period < MOST_PERIODS; ++period)
        {
            const Twist coasting = controller_.coasting(state.data(), system_);
            const double *control = controller_.control(coasting, wanted);
            const double left =
                ((result_.hasInertia ? coasting : controller_.twistUnder(state.data(), control, system_)) - wanted)
                    .norm();
            way += coasting.norm() * result_.period;
            controller_.advance(state.data(), control, state.data(), system_);
            recentre(robot_, state);
            if (!controller_.isInBounds(state.data()) || !(left < last * (1 - 1e-4)))
                break;
            if ((last = left) <= error)
                return way;
        }
        return std::nullopt;
    }

    /// Lowers `speed` to the greatest that the robot reaches in a direction, and `acceleration` to that of its braking.
    void limit(const Twist &direction, double ceiling, double &speed, double &acceleration)
    {
        double reached = 0;
        std::vector<double> fastest = result_.rest, state;
        for (unsigned halvings = 0; halvings < 14; ++halvings)
        {
            const double tried = (reached + ceiling) / 2;
            const bool reaches = reach(state = fastest, tried * direction, 2e-4 * tried).has_value();
            (reaches ? reached : ceiling) = tried;
            fastest = reaches ? state : fastest;
        }
        const std::optional<double> way = reach(fastest, Twist::Zero(), 1e-3 * reached);
        speed = std::min(speed, way ? reached : 0);
        if (way && result_.hasInertia && *way > 0)
            acceleration = std::min(acceleration,
                                    reached * reached / (2 * std::max(*way - reached * result_.period / 2, *way / 2)));
    }

    bool followsTrialRoute()
    {
        const Pace &pace = result_.pace;
        const double side = 8 * pace.tolerance + 2 * pace.speed * (pace.startDelay() + 2 * result_.period);
        std::vector<double> state = result_.rest;
        std::vector<Point> corners{robot_.position(state.data())};
        for (Point way : {Point(0.8, 0.6, 0), Point(-0.6, 0.8, 0.3), Point(-1, 0.1, -0.3), Point(0.9, -0.5, 0)})
        {
            way.tail(3 - robot_.pose->position.size()).setZero();
            corners.emplace_back(corners.back() + side * way);
        }
        PathFollower follower(robot_, result_, corners, state.data(), std::nullopt, pace.tolerance);
        const double expected =
            4 * (side / pace.speed + pace.corner(PI / 2).delay + 4 * pace.startDelay() + 8 * result_.period);
        for (double steps = 0; steps < 3 * expected && !follower.hasFinished(); steps += result_.period)
        {
            controller_.advance(state.data(), follower.control(state.data(), INFINITY, system_), state.data(), system_);
            double squared = INFINITY;
            for (std::size_t leg = 1; leg < corners.size(); ++leg)
                squared = std::min(
                    squared, Segment(corners[leg - 1], corners[leg]).squaredDistance(robot_.position(state.data())));
            if (!controller_.isInBounds(state.data()) || !(squared < std::pow(1.5 * pace.tolerance, 2)))
                return false;
        }
        return follower.hasFinished();
    }

    const Member &robot_;
    FlatSystem &system_;
    Actuation result_;
    VelocityController controller_;
};
}  // namespace

std::optional<Actuation> calibrate(const Member &robot, FlatSystem &system)
{
    const auto isContinuous = [](const Coordinate &c) { return c.kind == Coordinate::Kind::Real; };
    const std::vector<Coordinate> &controls = robot.controls->coordinates();
    if (system.hasOwnSampler() || !std::all_of(controls.begin(), controls.end(), isContinuous) || !(robot.stride > 0))
        return std::nullopt;
    if (robot.pose->heading)
        if (auto steering = Calibrator(robot, system, true).run())
            return steering;
    return Calibrator(robot, system, false).run();
}
}  // namespace kite
