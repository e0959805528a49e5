// The equations of the built-in robots. New ones are a function like `unicycles`, at the end of the table in
// equationsOf: their place there is their RobotModel::Dynamics, whether or not that has a name.
#include "models/Propagator.h"
#include "models/SinCos.h"
#include "models/Underactuated.h"

#include <kite/support/Angle.h>

namespace kite
{
namespace
{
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
[[gnu::always_inline]] inline void roll(const double *state, double direction, double distance, double turn,
                                        double *result)
{
    const SinCos way = sinCos(direction);
    shift(state, distance * way.cos, distance * way.sin, result);
    result[2] = wrapAngle(state[2] + turn);
}

double mostTurnRate(const RobotModel &model, const Component &phi)
{
    return topSpeed(model) * std::tan(most(phi)) / model.wheelbase;
}

void unicycleEuler(const double *state, const double *control, double h, const Lengths &, double *result)
{
    roll(state, state[2], h * control[0], h * control[1], result);
}

/// RK4's four stages sum to a chord along the heading at half time.
void unicycleRk4(const double *state, const double *control, double h, const Lengths &, double *result)
{
    const double turn = h * control[1], half = turn / 2;
    const double cos = std::abs(half) <= SMALL_ANGLE ? smallCos(half * half) : sinCos(half).cos;
    roll(state, state[2] + half, h * control[0] * (1.0 / 3) * (2 + cos), turn, result);
}

double unicycleAcceleration(const RobotModel &model, double arm, double omega)
{
    return centripetal(arm, omega) + (model.euler ? 0 : topSpeed(model) * omega * (1 + model.step / 3 * omega));
}

Equations unicycles()
{
    Equations equations;
    equations.hasHeading = true;
    equations.angles = {2, 1};
    equations.euler = STEPPER<unicycleEuler>;
    equations.rk4 = STEPPER<unicycleRk4>;
    equations.topSpeed = [](const RobotModel &model) { return most(model.control[0]); };
    equations.acceleration = [](const RobotModel &model, double arm)
    { return unicycleAcceleration(model, arm, most(model.control[1])); };
    return equations;
}

/// With its steering held, a car is a unicycle.
template <Advance unicycleStep>
void kinematicCar(const double *state, const double *control, double h, const Lengths &lengths, double *result)
{
    const double rates[] = {control[0], control[0] / lengths.wheelbase * sinCos(control[1]).tan()};
    unicycleStep(state, rates, h, lengths, result);
}

Equations kinematicCars()
{
    Equations equations = unicycles();
    equations.steersByControl = true;
    equations.euler = STEPPER<kinematicCar<unicycleEuler>>;
    equations.rk4 = STEPPER<kinematicCar<unicycleRk4>>;
    equations.acceleration = [](const RobotModel &model, double arm)
    { return unicycleAcceleration(model, arm, mostTurnRate(model, model.control[1])); };
    equations.longestEdge = 20;
    return equations;
}

void secondOrderUnicycleEuler(const double *state, const double *control, double h, const Lengths &, double *result)
{
    roll(state, state[2], h * state[3], h * state[4], result);
    result[3] = accelerated(state[3], control[0], h);
    result[4] = accelerated(state[4], control[1], h);
}

Equations secondOrderUnicycles()
{
    Equations equations;
    equations.hasHeading = true;
    equations.angles = {2, 1};
    equations.velocities = {3, 2};
    equations.goalTerms = {{0.25, {3, 1}}, {0.25, {4, 1}}};
    equations.euler = STEPPER<secondOrderUnicycleEuler>;
    equations.topSpeed = [](const RobotModel &model) { return most(model.state[3]); };
    equations.acceleration = [](const RobotModel &model, double arm) { return centripetal(arm, most(model.state[4])); };
    return equations;
}

void carEuler(const double *state, const double *control, double h, const Lengths &lengths, double *result)
{
    const double distance = h * state[3];
    roll(state, state[2], distance, distance / lengths.wheelbase * sinCos(state[4]).tan(), result);
    result[3] = accelerated(state[3], control[0], h);
    result[4] = state[4] + h * control[1];
}

/// Speed and steering change evenly, so RK4's two middle stages turn alike. The second and third stages head half the
/// first and the middle turn off the start's heading, and the last one twice as far as the third.
[[gnu::flatten]] void carRk4(const double *state, const double *control, double h, const Lengths &lengths,
                             double *result)
{
    const Pair time(0, h / 2), distance = h * (state[3] + time * control[0]);
    const double lastDistance = h * (state[3] + h * control[0]), phi = state[4] + h * control[1];
    const double curvature = 1 / lengths.wheelbase;
    const Pair turn = distance * curvature * tanOf(state[4] + time * control[1]), angle = turn / 2;
    const double lastTurn = lastDistance * curvature * tanOf(Pair::Constant(phi))[0];
    const Pair square = angle * angle;
    const bool isSmall = square.maxCoeff() <= SMALL_ANGLE * SMALL_ANGLE;
    const Pair cos = isSmall ? smallCos(square) : Pair(std::cos(angle[0]), std::cos(angle[1]));
    const Pair sin = isSmall ? Pair(angle * smallSinc(square)) : Pair(std::sin(angle[0]), std::sin(angle[1]));
    const double along =
        (distance[0] + 2 * distance[1] * cos.sum() + lastDistance * (1 - 2 * sin[1] * sin[1])) * (1.0 / 6);
    const double across = (distance[1] * sin.sum() + lastDistance * sin[1] * cos[1]) * (1.0 / 3);
    const SinCos heading = sinCos(state[2]);
    shift(state, along * heading.cos - across * heading.sin, along * heading.sin + across * heading.cos, result);
    result[2] = wrapAngle(state[2] + (turn[0] + 4 * turn[1] + lastTurn) * (1.0 / 6));
    result[3] = accelerated(state[3], control[0], h);
    result[4] = phi;
}

/// RK4's formula for the car, differentiated twice by the duration and bounded term by term.
double carAcceleration(const RobotModel &model, double arm)
{
    const double v = most(model.state[3]), a = most(model.control[0]), phiRate = most(model.control[1]);
    const double tan = std::tan(most(model.state[4])), tanRate = (1 + tan * tan) * phiRate;
    const double alpha = (a * tan + v * tanRate) / model.wheelbase;
    const double jerk = 2 * tanRate * (a + v * tan * phiRate) / model.wheelbase;
    const double omega = v * tan / model.wheelbase + model.step / 2 * alpha, turning = alpha + model.step / 3 * jerk;
    return a + v * omega + model.step * (omega * (2 * a + v * omega) / 3 + v * turning / 2) +
           arm * (omega * omega + turning);
}

Equations cars()
{
    Equations equations;
    equations.hasHeading = true;
    equations.angles = {2, 1};
    equations.velocities = {3, 1};
    equations.goalTerms = {{0.25, {3, 1}}};
    equations.euler = STEPPER<carEuler>;
    equations.rk4 = STEPPER<carRk4>;
    equations.topSpeed = [](const RobotModel &model) { return most(model.state[3]); };
    equations.acceleration = [](const RobotModel &model, double arm)
    { return model.euler ? centripetal(arm, mostTurnRate(model, model.state[4])) : carAcceleration(model, arm); };
    // The sizes of Gupta et al.
    equations.longestEdge = 20;
    equations.chooseBundle = [](const RobotModel &, BundleOptions &options)
    {
        options.edges = 50'000;
        options.radius = 0.1;
    };
    return equations;
}

void trailerEuler(const double *state, const double *control, double h, const Lengths &lengths, double *result)
{
    const double distance = h * control[0];
    result[3] = wrapAngle(state[3] + distance / lengths.hitch * sinCos(state[2] - state[3]).sin);
    roll(state, state[2], distance, distance / lengths.wheelbase * sinCos(control[1]).tan(), result);
}

/// How far a trailer's corners are from its car's position.
double trailerReach(const Lengths &lengths)
{
    return std::hypot(lengths.hitch + lengths.halfTrailer.x(), lengths.halfTrailer.y());
}

Shape placeTrailer(const double *state, const Lengths &lengths)
{
    const auto [cos, sin] = sinCos(state[3]);
    return {positionOf(state, 2) - lengths.hitch * Point(cos, sin, 0),
            {lengths.halfTrailer.x(), lengths.halfTrailer.y(), 0},
            0,
            cos,
            sin};
}

Equations trailers()
{
    Equations equations;
    equations.hasHeading = true;
    equations.angles = {2, 2};
    equations.links = {{placeTrailer, trailerReach}};
    equations.steersByControl = equations.hasTrailer = true;
    equations.euler = STEPPER<trailerEuler>;
    equations.topSpeed = [](const RobotModel &model) { return most(model.control[0]); };
    equations.acceleration = [](const RobotModel &model, double arm)
    {
        const double swing = topSpeed(model) * std::sin(std::min(model.hitchAngle, PI / 2)) / model.hitchLength;
        return std::max(centripetal(arm, mostTurnRate(model, model.control[1])),
                        centripetal(trailerReach(Lengths(model)), swing));
    };
    equations.chooseBundle = [](const RobotModel &model, BundleOptions &options)
    {
        options.feasible = [most = model.hitchAngle](const ob::State *state)
        { return std::abs(wrapAngle(valuesOf(state)[2] - valuesOf(state)[3])) <= most; };
    };
    return equations;
}

/// RK4 is exact here.
template <unsigned Axes, bool Euler>
void integrator(const double *state, const double *control, double h, const Lengths &, double *result)
{
    const auto travel = [&](unsigned axis)
    { return h * (Euler ? state[Axes + axis] : state[Axes + axis] + h / 2 * control[axis]); };
    shift(state, travel(0), travel(1), result);
    if constexpr (Axes == 3)
        result[2] = state[2] + travel(2);
    for (unsigned axis = 0; axis < Axes; ++axis)
        result[Axes + axis] = accelerated(state[Axes + axis], control[axis], h);
}

template <unsigned Axes>
Equations doubleIntegrators()
{
    Equations equations;
    equations.dimensions = equations.positions = Axes;
    equations.velocities = {Axes, Axes};
    equations.goalTerms = {{0.5, {Axes, Axes}}};
    equations.euler = STEPPER<integrator<Axes, true>>;
    equations.rk4 = STEPPER<integrator<Axes, false>>;
    equations.topSpeed = [](const RobotModel &model) { return mostNorm(model.state, {Axes, Axes}); };
    equations.acceleration = [](const RobotModel &model, double) {
        return model.euler ? 0 : mostNorm(model.control, {0, Axes});
    };
    // The sizes of Gupta et al. A key spans [-1, 1], so their radius of 0.1 m/s is 0.2.
    if (Axes == 3)
        equations.chooseBundle = [](const RobotModel &, BundleOptions &options)
        {
            options.edges = 100'000;
            options.radius = 0.2;
        };
    return equations;
}

void singleIntegrator(const double *state, const double *control, double h, const Lengths &, double *result)
{
    shift(state, h * control[0], h * control[1], result);
}

Equations singleIntegrators()
{
    Equations equations;
    equations.euler = equations.rk4 = STEPPER<singleIntegrator>;
    equations.topSpeed = [](const RobotModel &model) { return mostNorm(model.control, {0, 2}); };
    equations.acceleration = [](const RobotModel &, double) { return 0.0; };
    return equations;
}
}  // namespace

const Equations &equationsOf(const RobotModel &model)
{
    static const std::array table = {unicycles(),      secondOrderUnicycles(), cars(),
                                     trailers(),       doubleIntegrators<2>(), doubleIntegrators<3>(),
                                     kinematicCars(),  singleIntegrators(),    planarRotors(),
                                     rotorsWithPole(), quadrotors(),           torqueQuadrotors(),
                                     acrobots()};
    return table.at(static_cast<std::size_t>(model.dynamics));
}
}  // namespace kite
