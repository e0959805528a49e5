#include "scene/Dynamics.h"

#include "scene/Outline.h"
#include "scene/Turn.h"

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

/// An Euler step of x, y and the heading.
inline void roll(const double *state, double distance, double turn, double *result)
{
    const Turn heading = turnOf(state[2]);
    result[0] = state[0] + distance * heading.cos;
    result[1] = state[1] + distance * heading.sin;
    result[2] = wrapAngle(state[2] + turn);
}

void unicycleEuler(const double *state, const double *control, double h, double, double *result)
{
    roll(state, h * control[0], h * control[1], result);
}

/// RK4's four stages sum to a chord along the heading at half time.
void unicycleRk4(const double *state, const double *control, double h, double, double *result)
{
    const double turn = h * control[1];
    const Turn middle = turnOf(state[2] + turn / 2);
    const double chord = h * control[0] * (1.0 / 3) * (2 + turnOf(turn / 2).cos);
    result[0] = state[0] + chord * middle.cos;
    result[1] = state[1] + chord * middle.sin;
    result[2] = wrapAngle(state[2] + turn);
}

void secondOrderUnicycleEuler(const double *state, const double *control, double h, double, double *result)
{
    roll(state, h * state[3], h * state[4], result);
    result[3] = accelerated(state[3], control[0], h);
    result[4] = accelerated(state[4], control[1], h);
}

/// Speed and steering change evenly, so RK4's second and third stages differ in their headings alone.
void carRk4(const double *state, const double *control, double h, double wheelbase, double *result)
{
    const double theta = state[2], v0 = state[3], phi = state[4], scale = h / wheelbase;
    const double v1 = v0 + h / 2 * control[0], v2 = accelerated(v0, control[0], h), lastPhi = phi + h * control[1];
    const double turn0 = scale * v0 * turnOf(phi).tan();
    const double turn1 = scale * v1 * turnOf(phi + h / 2 * control[1]).tan();
    const double turn2 = scale * v2 * turnOf(lastPhi).tan();
    result[2] = wrapAngle(theta + (turn0 + 4 * turn1 + turn2) * (1.0 / 6));
    result[3] = v2;
    result[4] = lastPhi;
    const Turn a = turnOf(theta), b = turnOf(theta + turn0 / 2), c = turnOf(theta + turn1 / 2);
    const Turn d = turnOf(theta + turn1);
    result[0] = state[0] + h * (1.0 / 6) * (v0 * a.cos + 2 * v1 * (b.cos + c.cos) + v2 * d.cos);
    result[1] = state[1] + h * (1.0 / 6) * (v0 * a.sin + 2 * v1 * (b.sin + c.sin) + v2 * d.sin);
}

void trailerEuler(const double *state, const double *control, double h, double wheelbase, double *result)
{
    const double distance = h * control[0];
    result[3] = wrapAngle(state[3] + distance / HITCH_LENGTH * turnOf(state[2] - state[3]).sin);
    roll(state, distance, distance / wheelbase * turnOf(control[1]).tan(), result);
}

/// RK4 is exact here.
template <unsigned Axes, bool Euler>
void integrator(const double *state, const double *control, double h, double, double *result)
{
    for (unsigned axis = 0; axis < Axes; ++axis)
    {
        const double velocity = state[Axes + axis];
        result[axis] = state[axis] + h * (Euler ? velocity : velocity + h / 2 * control[axis]);
        result[Axes + axis] = accelerated(velocity, control[axis], h);
    }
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
