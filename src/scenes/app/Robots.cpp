#include <kite/app/Robots.h>
#include <kite/bundle/Layout.h>
#include <kite/support/Angle.h>
#include <ompl/base/spaces/SE2StateSpace.h>
#include <ompl/base/spaces/SE3StateSpace.h>
#include <ompl/control/spaces/RealVectorControlSpace.h>

namespace kite::app
{
namespace
{
constexpr double DEGREE = PI / 180;
constexpr double GRAVITY = 9.81;

template <int Size>
using Vector = Eigen::Matrix<double, Size, 1>;

/// RK4, in steps of at most 0.1 s. After each, `Model::settle` wraps angles and holds velocities to their limits.
template <class Model>
void integrate(typename Model::State &state, const double *control, double duration)
{
    const int count = std::max(1, static_cast<int>(std::ceil(std::abs(duration) / 0.1 - 1e-9)));
    const double h = duration / count;
    for (int step = 0; step < count; ++step)
    {
        const auto k1 = Model::rate(state, control);
        const auto k2 = Model::rate(state + h / 2 * k1, control);
        const auto k3 = Model::rate(state + h / 2 * k2, control);
        const auto k4 = Model::rate(state + h * k3, control);
        state += h / 6 * (k1 + 2 * k2 + 2 * k3 + k4);
        Model::settle(state);
    }
}

template <class Velocities>
auto saturated(const Velocities &velocities, double limit)
{
    return velocities.cwiseMax(-limit).cwiseMin(limit);
}

/// Both cars have a wheelbase of 1.
struct KinematicCar
{
    using State = Vector<3>;

    /// The exact arc.
    static void move(State &state, const double *control, double duration)
    {
        const double length = control[0] * duration, half = length * std::tan(control[1]) / 2;
        const double chord = half == 0 ? length : length * std::sin(half) / half;
        state[0] += chord * std::cos(state[2] + half);
        state[1] += chord * std::sin(state[2] + half);
        state[2] = wrapAngle(state[2] + 2 * half);
    }
};

/// A state past the limits of speed or steering is invalid.
struct DynamicCar
{
    using State = Vector<5>;
    static constexpr auto move = integrate<DynamicCar>;

    static State rate(const State &state, const double *control)
    {
        const double heading = state[2], speed = state[3], steering = state[4];
        State rate;
        rate << speed * std::cos(heading), speed * std::sin(heading), speed * std::tan(steering), control[0],
            control[1];
        return rate;
    }
    static void settle(State &state) { state[2] = wrapAngle(state[2]); }
};

/// It turns about the vertical only. Its velocity is in the world's frame, and saturates.
struct Blimp
{
    using State = Vector<11>;
    static constexpr auto move = integrate<Blimp>;
    static constexpr double SPEED = 1, YAW_RATE = 0.2;

    static State rate(const State &state, const double *control)
    {
        const Eigen::Quaterniond attitude(state.segment<4>(3));
        const Eigen::Quaterniond spin(0, 0, 0, std::clamp(state[10], -YAW_RATE, YAW_RATE));
        const Eigen::Vector3d nose = attitude.normalized() * Eigen::Vector3d::UnitX();
        State rate;
        rate << saturated(state.segment<3>(7), SPEED), (spin * attitude).coeffs() / 2,
            control[0] * nose.head<2>().normalized(), control[1], control[2];
        return rate;
    }
    static void settle(State &state)
    {
        state.segment<4>(3).normalize();
        state.segment<3>(7) = saturated(state.segment<3>(7), SPEED);
        state[10] = std::clamp(state[10], -YAW_RATE, YAW_RATE);
    }
};

/// Of mass 1 and linear drag 1, with thrust along its own z axis and gravity against the world's. Its velocity is in
/// the world's frame and its angular velocity in its own; both saturate.
struct Quadrotor
{
    using State = Vector<13>;
    static constexpr auto move = integrate<Quadrotor>;
    static constexpr double SPEED = 1;

    static State rate(const State &state, const double *control)
    {
        const Eigen::Quaterniond attitude(state.segment<4>(3));
        const Vector<6> velocity = saturated(state.tail<6>(), SPEED);
        const Eigen::Quaterniond spin(0, velocity[3], velocity[4], velocity[5]);
        const Eigen::Vector3d up = Eigen::Vector3d::UnitZ();
        State rate;
        rate << velocity.head<3>(), (attitude * spin).coeffs() / 2,
            control[0] * (attitude.normalized() * up) - GRAVITY * up - velocity.head<3>(), control[1], control[2],
            control[3];
        return rate;
    }
    static void settle(State &state)
    {
        state.segment<4>(3).normalize();
        state.tail<6>() = saturated(state.tail<6>(), SPEED);
    }
};

template <class Model>
class Propagator : public oc::StatePropagator
{
public:
    explicit Propagator(oc::SpaceInformation *si) : StatePropagator(si), layout_(*si->getStateSpace()) {}

    void propagate(const ob::State *state, const oc::Control *control, double duration,
                   ob::State *result) const override
    {
        typename Model::State values;
        layout_.read(state, values.data());
        Model::move(values, control->as<oc::RealVectorControlSpace::ControlType>()->values, duration);
        layout_.write(values.data(), result);
    }

    bool canPropagateBackward() const override { return false; }

private:
    StateLayout layout_;
};

ob::RealVectorBounds plusOrMinus(const std::vector<double> &limits)
{
    ob::RealVectorBounds bounds(limits.size());
    bounds.high = limits;
    std::transform(limits.begin(), limits.end(), bounds.low.begin(), std::negate());
    return bounds;
}

template <class PoseSpace>
ob::StateSpacePtr poseSpace(const Eigen::AlignedBox3d &volume, unsigned dimensions)
{
    ob::RealVectorBounds bounds(dimensions);
    bounds.low.assign(volume.min().data(), volume.min().data() + dimensions);
    bounds.high.assign(volume.max().data(), volume.max().data() + dimensions);
    const auto space = std::make_shared<PoseSpace>();
    space->setBounds(bounds);
    return space;
}

/// The pose, followed by a real vector for each list of limits.
ob::StateSpacePtr withVelocities(const ob::StateSpacePtr &pose, const std::vector<std::vector<double>> &limits)
{
    const auto space = std::make_shared<ob::CompoundStateSpace>();
    space->addSubspace(pose, 1);
    for (const std::vector<double> &group : limits)
    {
        const auto velocities = std::make_shared<ob::RealVectorStateSpace>(group.size());
        velocities->setBounds(plusOrMinus(group));
        space->addSubspace(velocities, 0.3);
    }
    space->lock();
    space->registerDefaultProjection(std::make_shared<ob::SubspaceProjectionEvaluator>(space.get(), 0));
    return space;
}

template <class Model>
oc::SpaceInformationPtr makeSystem(const ob::StateSpacePtr &states, const ob::RealVectorBounds &controlBounds)
{
    const auto controls = std::make_shared<oc::RealVectorControlSpace>(states, controlBounds.low.size());
    controls->setBounds(controlBounds);
    auto si = std::make_shared<oc::SpaceInformation>(states, controls);
    si->setStatePropagator(std::make_shared<Propagator<Model>>(si.get()));
    si->setPropagationStepSize(0.2);
    si->setMinMaxControlDuration(1, 20);
    return si;
}

Eigen::Isometry3d planarPose(double x, double y, double heading)
{
    return Eigen::Translation3d(x, y, 0) * Eigen::AngleAxisd(heading, Eigen::Vector3d::UnitZ());
}
}  // namespace

const std::vector<std::string> &vehicleNames()
{
    static const std::vector<std::string> names = {"kinematic_car", "dynamic_car", "blimp", "quadrotor"};
    return names;
}

oc::SpaceInformationPtr makeSpaceInformation(Vehicle vehicle, const Eigen::AlignedBox3d &volume)
{
    const ob::StateSpacePtr pose =
        isPlanar(vehicle) ? poseSpace<ob::SE2StateSpace>(volume, 2) : poseSpace<ob::SE3StateSpace>(volume, 3);
    if (vehicle == Vehicle::KinematicCar)
        return makeSystem<KinematicCar>(pose, plusOrMinus({5, 30 * DEGREE}));
    if (vehicle == Vehicle::DynamicCar)
        return makeSystem<DynamicCar>(withVelocities(pose, {{1, 30 * DEGREE}}), plusOrMinus({0.5, 2 * DEGREE}));
    if (vehicle == Vehicle::Blimp)
        return makeSystem<Blimp>(withVelocities(pose, {std::vector<double>(3, Blimp::SPEED), {Blimp::YAW_RATE}}),
                                 plusOrMinus({1, 1, 0.3}));
    ob::RealVectorBounds controls = plusOrMinus({15, 1, 1, 1});
    controls.low[0] = 5;
    return makeSystem<Quadrotor>(withVelocities(pose, {std::vector<double>(6, Quadrotor::SPEED)}), controls);
}

std::vector<double> restingState(Vehicle vehicle, const Eigen::Isometry3d &pose)
{
    const Eigen::Vector3d &place = pose.translation();
    const double heading = std::atan2(pose(1, 0), pose(0, 0));
    if (isPlanar(vehicle))
    {
        std::vector<double> state = {place.x(), place.y(), wrapAngle(heading)};
        state.resize(vehicle == Vehicle::KinematicCar ? 3 : DynamicCar::State::SizeAtCompileTime);
        return state;
    }
    // A blimp turns about the vertical only, so it could never leave a tilt, nor reach one.
    const Eigen::Quaterniond attitude = vehicle == Vehicle::Blimp
                                            ? Eigen::Quaterniond(Eigen::AngleAxisd(heading, Eigen::Vector3d::UnitZ()))
                                            : Eigen::Quaterniond(pose.linear()).normalized();
    std::vector<double> state = {place.x(),    place.y(),    place.z(),   attitude.x(),
                                 attitude.y(), attitude.z(), attitude.w()};
    state.resize(vehicle == Vehicle::Blimp ? Blimp::State().size() : Quadrotor::State().size());
    return state;
}

Eigen::Isometry3d poseOf(Vehicle vehicle, const double *coordinates)
{
    if (isPlanar(vehicle))
        return planarPose(coordinates[0], coordinates[1], coordinates[2]);
    return Eigen::Translation3d(Eigen::Vector3d(coordinates)) * Eigen::Quaterniond(coordinates + 3).normalized();
}

Eigen::Isometry3d poseOf(Vehicle vehicle, const ob::State *state)
{
    const ob::State *pose = vehicle == Vehicle::KinematicCar ? state : (*state->as<ob::CompoundState>())[0];
    if (isPlanar(vehicle))
    {
        const auto &planar = *pose->as<ob::SE2StateSpace::StateType>();
        return planarPose(planar.getX(), planar.getY(), planar.getYaw());
    }
    const auto &spatial = *pose->as<ob::SE3StateSpace::StateType>();
    const auto &turn = spatial.rotation();
    const double coordinates[] = {spatial.getX(), spatial.getY(), spatial.getZ(), turn.x, turn.y, turn.z, turn.w};
    return poseOf(vehicle, coordinates);
}
}  // namespace kite::app
