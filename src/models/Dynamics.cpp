#include "models/Dynamics.h"

#include "models/ModelBody.h"
#include "models/SinCos.h"

namespace kite
{
namespace
{
using Dynamics = RobotModel::Dynamics;

/// No acceleration need cancel a velocity to the last bit, so what rounding leaves of one is dropped.
inline double accelerated(double velocity, double acceleration, double duration)
{
    const double result = velocity + duration * acceleration;
    return std::abs(result) < 1e-13 ? 0 : result;
}

/// Writes x and y together, as they will be read: two separate writes would stall that.
inline void shift(const double *state, double x, double y, double *result)
{
    Eigen::Vector2d::Map(result) = Eigen::Vector2d::Map(state) + Eigen::Vector2d(x, y);
}

/// Moves x and y along `direction`, and turns the heading.
inline void roll(const double *state, double direction, double distance, double turn, double *result)
{
    const SinCos way = sinCos(direction);
    shift(state, distance * way.cos, distance * way.sin, result);
    result[2] = wrapAngle(state[2] + turn);
}

void unicycleEuler(const double *state, const double *control, double h, double, double *result)
{
    roll(state, state[2], h * control[0], h * control[1], result);
}

/// RK4's four stages sum to a chord along the heading at half time.
void unicycleRk4(const double *state, const double *control, double h, double, double *result)
{
    const double turn = h * control[1], half = turn / 2;
    const double cos = std::abs(half) <= SMALL_ANGLE ? smallCos(half * half) : sinCos(half).cos;
    roll(state, state[2] + half, h * control[0] * (1.0 / 3) * (2 + cos), turn, result);
}

void secondOrderUnicycleEuler(const double *state, const double *control, double h, double, double *result)
{
    roll(state, state[2], h * state[3], h * state[4], result);
    result[3] = accelerated(state[3], control[0], h);
    result[4] = accelerated(state[4], control[1], h);
}

/// Speed and steering change evenly, so RK4's four stages can be worked side by side.
void carRk4(const double *state, const double *control, double h, double wheelbase, double *result)
{
    const Stages time = h * Stages(0, 0.5, 0.5, 1), weight(1.0 / 6, 1.0 / 3, 1.0 / 3, 1.0 / 6);
    const Stages distance = h * (state[3] + time * control[0]), phi = state[4] + time * control[1];
    const Stages turn = distance * (1 / wheelbase) * tanOf(phi);
    const auto [cos, sin] = stageSinCos({0, turn[0] / 2, turn[1] / 2, turn[2]});
    const double along = (weight * distance * cos).sum(), across = (weight * distance * sin).sum();
    const SinCos heading = sinCos(state[2]);
    shift(state, along * heading.cos - across * heading.sin, along * heading.sin + across * heading.cos, result);
    result[2] = wrapAngle(state[2] + (weight * turn).sum());
    result[3] = accelerated(state[3], control[0], h);
    result[4] = phi[3];
}

void trailerEuler(const double *state, const double *control, double h, double wheelbase, double *result)
{
    const double distance = h * control[0];
    result[3] = wrapAngle(state[3] + distance / HITCH_LENGTH * sinCos(state[2] - state[3]).sin);
    roll(state, state[2], distance, distance / wheelbase * sinCos(control[1]).tan(), result);
}

/// RK4 is exact here.
template <unsigned Axes, bool Euler>
void integrator(const double *state, const double *control, double h, double, double *result)
{
    const auto travel = [&](unsigned axis)
    { return h * (Euler ? state[Axes + axis] : state[Axes + axis] + h / 2 * control[axis]); };
    shift(state, travel(0), travel(1), result);
    if constexpr (Axes == 3)
        result[2] = state[2] + travel(2);
    for (unsigned axis = 0; axis < Axes; ++axis)
        result[Axes + axis] = accelerated(state[Axes + axis], control[axis], h);
}

template <Advance advance>
class Propagator final : public oc::StatePropagator
{
public:
    Propagator(oc::SpaceInformation *si, double wheelbase) : StatePropagator(si), wheelbase_(wheelbase) {}

    void propagate(const ob::State *state, const oc::Control *control, double duration,
                   ob::State *result) const override
    {
        if (std::abs(duration) > STEP + 1e-9)
            propagateSteps(state, control, duration, result);
        else
            advance(valuesOf(state), valuesOf(control), duration, wheelbase_, valuesOf(result));
    }

    /// A step backwards does not undo a step forwards exactly.
    bool canPropagateBackward() const override { return false; }

private:
    [[gnu::noinline]] void propagateSteps(const ob::State *state, const oc::Control *control, double duration,
                                          ob::State *result) const
    {
        const double step = std::copysign(STEP, duration);
        for (; std::abs(duration) > STEP + 1e-9; duration -= step, state = result)
            propagate(state, control, step, result);
        propagate(state, control, duration, result);
    }

    double wheelbase_;
};

struct Stepper
{
    Advance advance;
    std::shared_ptr<oc::StatePropagator> (*makePropagator)(oc::SpaceInformation *si, double wheelbase);
};

template <Advance advance>
constexpr Stepper STEPPER = {advance,
                             [](oc::SpaceInformation *si, double wheelbase) -> std::shared_ptr<oc::StatePropagator>
                             { return std::make_shared<Propagator<advance>>(si, wheelbase); }};

Stepper stepperOf(const RobotModel &model)
{
    if (model.dynamics == Dynamics::Unicycle)
        return model.euler ? STEPPER<unicycleEuler> : STEPPER<unicycleRk4>;
    if (model.dynamics == Dynamics::PlanarIntegrator)
        return model.euler ? STEPPER<integrator<2, true>> : STEPPER<integrator<2, false>>;
    if (model.dynamics == Dynamics::SpatialIntegrator)
        return model.euler ? STEPPER<integrator<3, true>> : STEPPER<integrator<3, false>>;
    if (model.dynamics == Dynamics::Car && !model.euler)
        return STEPPER<carRk4>;
    if (model.dynamics == Dynamics::SecondOrderUnicycle && model.euler)
        return STEPPER<secondOrderUnicycleEuler>;
    if (model.dynamics == Dynamics::Trailer && model.euler)
        return STEPPER<trailerEuler>;
    throw Error(model.type, " has no ", model.euler ? "Euler" : "RK4", " step");
}

double most(const Component &component)
{
    return std::max(std::abs(component.low), std::abs(component.high));
}

/// The greatest norm of the components from `first` on.
double mostNorm(const std::vector<Component> &components, std::size_t first)
{
    double sum = 0;
    for (std::size_t index = first; index < components.size(); ++index)
        sum += most(components[index]) * most(components[index]);
    return std::sqrt(sum);
}

/// RK4's formula for the car, differentiated twice by the duration and bounded term by term.
double carAcceleration(const RobotModel &model, double corner)
{
    const double v = most(model.state[3]), a = most(model.control[0]), phiRate = most(model.control[1]);
    const double tan = std::tan(most(model.state[4])), tanRate = (1 + tan * tan) * phiRate;
    const double alpha = (a * tan + v * tanRate) / model.wheelbase;
    const double jerk = 2 * tanRate * (a + v * tan * phiRate) / model.wheelbase;
    const double omega = v * tan / model.wheelbase + STEP / 2 * alpha, turning = alpha + STEP / 3 * jerk;
    return a + v * omega + STEP * (omega * (2 * a + v * omega) / 3 + v * turning / 2) +
           corner * (omega * omega + turning);
}

/// In an Euler step the position and the angles change evenly, which leaves only the corners' centripetal terms.
double accelerationAtLimits(const RobotModel &model)
{
    const double corner = model.size.norm() / 2, v = topSpeed(model);
    const auto centripetal = [](double arm, double omega) { return arm * omega * omega; };
    switch (model.dynamics)
    {
    case Dynamics::Unicycle:
    {
        const double omega = most(model.control[1]);
        return centripetal(corner, omega) + (model.euler ? 0 : v * omega * (1 + STEP / 3 * omega));
    }
    case Dynamics::SecondOrderUnicycle:
        return centripetal(corner, most(model.state[4]));
    case Dynamics::Car:
        return carAcceleration(model, corner);
    case Dynamics::Trailer:
        return std::max(centripetal(corner, v * std::tan(most(model.control[1])) / model.wheelbase),
                        centripetal(trailerReach(), v * std::sin(HITCH_ANGLE) / HITCH_LENGTH));
    default:
        return model.euler ? 0 : mostNorm(model.control, 0);
    }
}
}  // namespace

Velocities velocitiesOf(const RobotModel &model)
{
    if (!model.hasHeading())
        return {model.dimensions(), model.dimensions()};
    return {3, model.dynamics == Dynamics::SecondOrderUnicycle ? 2U : model.dynamics == Dynamics::Car ? 1U : 0U};
}

Advance advanceOf(const RobotModel &model)
{
    return stepperOf(model).advance;
}

std::shared_ptr<oc::StatePropagator> makePropagator(oc::SpaceInformation *si, const RobotModel &model)
{
    return stepperOf(model).makePropagator(si, model.wheelbase);
}

double topSpeed(const RobotModel &model)
{
    if (!model.hasHeading())
        return mostNorm(model.state, model.dimensions());
    return most(velocitiesOf(model).count > 0 ? model.state[3] : model.control[0]);
}

double accelerationBound(const RobotModel &model)
{
    // The slack covers plans that are past their limits by a tolerance.
    return 1.05 * accelerationAtLimits(model);
}
}  // namespace kite
