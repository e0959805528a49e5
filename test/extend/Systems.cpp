#include "extend/Systems.h"

#include <ompl/base/goals/GoalSampleableRegion.h>
#include <ompl/base/spaces/SE2StateSpace.h>
#include <ompl/base/spaces/SE3StateSpace.h>
#include <ompl/control/spaces/DiscreteControlSpace.h>
#include <ompl/control/spaces/RealVectorControlSpace.h>

#include <Eigen/Geometry>
#include <algorithm>

namespace kite::test
{
namespace
{
/// Steps a system by the classic Runge-Kutta rule.
class Propagator : public oc::StatePropagator
{
public:
    Propagator(oc::SpaceInformation *si, const System &system)
      : StatePropagator(si), states_(*si->getStateSpace()), controls_(*system.controls), rate_(system.rate),
        clamps_(system.clamps)
    {
    }

    void propagate(const ob::State *from, const oc::Control *control, double h, ob::State *to) const override
    {
        Flat x = {}, u = {}, rate = {}, end;
        states_.read(from, x.data());
        controls_.read(control, u.data());
        end = x;
        for (const auto &[ahead, weight] : {std::pair(0.0, 1.0), {0.5, 2.0}, {0.5, 2.0}, {1.0, 1.0}})
        {
            for (unsigned i = 0; i < states_.size(); ++i)
                rate[i] = x[i] + ahead * h * rate[i];
            rate = rate_(rate, u);
            for (unsigned i = 0; i < states_.size(); ++i)
                end[i] += weight * h / 6 * rate[i];
        }
        for (unsigned i = 0; i < states_.size(); ++i)
            if (states_[i].kind == Coordinate::Kind::Angle)
                end[i] = wrapAngle(end[i]);
            else if (states_[i].kind == Coordinate::Kind::Quaternion)
                Eigen::Map<Eigen::Vector4d>(&end[std::exchange(i, i + 3)]).normalize();
        states_.write(end.data(), to);
        if (clamps_)
            si_->enforceBounds(to);
    }

private:
    StateLayout states_;
    ControlLayout controls_;
    System::Rate rate_;
    bool clamps_;
};

/// A ball in the position, whatever the rest of the state.
class PositionGoal : public ob::GoalSampleableRegion
{
public:
    PositionGoal(const ob::SpaceInformationPtr &si, std::vector<unsigned> position, const Flat &centre)
      : GoalSampleableRegion(si), layout_(*si->getStateSpace()), position_(std::move(position)), centre_(centre),
        sampler_(si->allocStateSampler())
    {
        threshold_ = position_.size() == 2 ? 0.4 : 0.8;
    }

    double distanceGoal(const ob::State *state) const override
    {
        Flat x;
        layout_.read(state, x.data());
        double sum = 0;
        for (const unsigned i : position_)
            sum += (x[i] - centre_[i]) * (x[i] - centre_[i]);
        return std::sqrt(sum);
    }
    unsigned maxSampleCount() const override { return ~0U; }
    void sampleGoal(ob::State *state) const override
    {
        Flat x;
        sampler_->sampleUniform(state);
        layout_.read(state, x.data());
        for (const unsigned i : position_)
            x[i] = centre_[i];
        layout_.write(x.data(), state);
    }

private:
    StateLayout layout_;
    std::vector<unsigned> position_;
    Flat centre_;
    ob::StateSamplerPtr sampler_;
};

/// Onto the position, or for a system without one onto its first two coordinates.
class Projection final : public ob::ProjectionEvaluator
{
public:
    Projection(const ob::StateSpacePtr &space, const std::vector<unsigned> &position)
      : ProjectionEvaluator(space), layout_(*space), axes_(position.empty() ? std::vector{0U, 1U} : position)
    {
        ob::RealVectorBounds bounds(axes_.size());
        Values sides;
        for (std::size_t i = 0; i < axes_.size(); ++i)
        {
            std::tie(bounds.low[i], bounds.high[i]) = std::pair(layout_[axes_[i]].low, layout_[axes_[i]].high);
            sides.push_back((bounds.high[i] - bounds.low[i]) / 16);
        }
        setBounds(bounds);
        // Unless its cell sizes are set, the space's setup() puts its own projection, which may be random, in its
        // place.
        setCellSizes(sides);
    }

    unsigned getDimension() const override { return axes_.size(); }
    void project(const ob::State *state, Eigen::Ref<Eigen::VectorXd> projection) const override
    {
        Flat x;
        layout_.read(state, x.data());
        std::transform(axes_.begin(), axes_.end(), projection.data(), [&x](unsigned i) { return x[i]; });
    }

private:
    StateLayout layout_;
    std::vector<unsigned> axes_;
};

void describe(oc::SpaceInformation &si, const System &system)
{
    si.setPropagationStepSize(0.1);
    si.setMinMaxControlDuration(1, 15);
    si.setStatePropagator(std::make_shared<Propagator>(&si, system));
}
}  // namespace

ob::RealVectorBounds boundsOf(const Ranges &ranges)
{
    ob::RealVectorBounds bounds(ranges.size());
    for (std::size_t i = 0; i < ranges.size(); ++i)
        std::tie(bounds.low[i], bounds.high[i]) = std::pair(ranges[i][0], ranges[i][1]);
    return bounds;
}

ob::StateSpacePtr reals(const Ranges &ranges)
{
    auto space = std::make_shared<ob::RealVectorStateSpace>(ranges.size());
    space->setBounds(boundsOf(ranges));
    return space;
}

ob::StateSpacePtr angle()
{
    return std::make_shared<ob::SO2StateSpace>();
}

ob::StateSpacePtr poses()
{
    auto space = std::make_shared<ob::SE2StateSpace>();
    space->setBounds(boundsOf(Ranges(2, {0, SIDE})));
    return space;
}

ob::StateSpacePtr spatialPoses()
{
    auto space = std::make_shared<ob::SE3StateSpace>();
    space->setBounds(boundsOf(Ranges(3, {0, SIDE})));
    return space;
}

ob::StateSpacePtr compound(const std::vector<ob::StateSpacePtr> &parts, const Values &weights)
{
    return std::make_shared<ob::CompoundStateSpace>(parts, weights);
}

oc::ControlSpacePtr inputs(const ob::StateSpacePtr &space, const Ranges &ranges)
{
    auto controls = std::make_shared<oc::RealVectorControlSpace>(space, ranges.size());
    controls->setBounds(boundsOf(ranges));
    return controls;
}

System car()
{
    const auto space = compound({poses(), reals({{-0.6, 1.4}, {-0.7, 0.7}})}, {1, 0.3});
    return {"car",
            inputs(space, {{-1.5, 1.5}, {-0.8, 0.8}}),
            [](const Flat &x, const Flat &u) -> Flat {
                return {x[3] * std::cos(x[2]), x[3] * std::sin(x[2]), x[3] * std::tan(x[4]) / 0.6, u[0], u[1]};
            },
            {0, 1}};
}

System hovercraft()
{
    const auto space = compound(
        {reals({{-1.5, 1.5}, {-1.5, 1.5}, {-1.5, 1.5}}), angle(), reals({{0, SIDE}, {0, SIDE}})}, {0.3, 0.3, 1});
    return {"hovercraft",
            inputs(space, {{-0.4, 1}, {-2, 2}}),
            [](const Flat &x, const Flat &u) -> Flat {
                return {u[0] * std::cos(x[3]) - 0.2 * x[0], u[0] * std::sin(x[3]) - 0.2 * x[1], u[1], x[2], x[0], x[1]};
            },
            {4, 5}};
}

System airplane()
{
    const auto space =
        compound({reals(Ranges(3, {0, SIDE})), angle(), reals({{-0.6, 0.6}, {-0.9, 0.9}})}, {1, 0.5, 0.3});
    return {"airplane",
            inputs(space, {{0.6, 1.2}, {-0.6, 0.6}, {-1.5, 1.5}}),
            [](const Flat &x, const Flat &u) -> Flat
            {
                const double level = u[0] * std::cos(x[4]);
                return {
                    level * std::cos(x[3]), level * std::sin(x[3]), u[0] * std::sin(x[4]), std::tan(x[5]), u[1], u[2]};
            },
            {0, 1, 2}};
}

System wheels()
{
    const auto space = compound({poses(), reals({{-1, 1}, {-1, 1}})}, {1, 0.15});
    return {"wheels",
            inputs(space, {{-1, 1}, {-1, 1}}),
            [](const Flat &x, const Flat &u) -> Flat
            {
                const double speed = (x[3] + x[4]) / 2;
                return {speed * std::cos(x[2]), speed * std::sin(x[2]), (x[4] - x[3]) / 0.8, u[0], u[1]};
            },
            {0, 1},
            {},
            true};
}

System trailer()
{
    const auto space = compound({poses(), angle()}, {1, 0.3});
    return {"trailer",
            inputs(space, {{-0.3, 1}, {-0.6, 0.6}}),
            [](const Flat &x, const Flat &u) -> Flat
            {
                return {u[0] * std::cos(x[2]), u[0] * std::sin(x[2]), u[0] * std::tan(u[1]) / 0.5,
                        u[0] * std::sin(x[2] - x[3]) / 0.8};
            },
            {0, 1}};
}

System boat()
{
    return {
        "boat",
        std::make_shared<oc::DiscreteControlSpace>(poses(), -2, 2),
        [](const Flat &x, const Flat &u) -> Flat {
            return {std::cos(x[2]) + 0.4 * std::sin(x[1] / 2), std::sin(x[2]) + 0.4 * std::cos(x[0] / 3), 0.7 * u[0]};
        },
        {0, 1}};
}

System flyer()
{
    const auto space = compound({spatialPoses(), reals(Ranges(6, {-1, 1}))}, {1, 0.3});
    return {"flyer",
            inputs(space, Ranges(6, {-0.7, 0.7})),
            [](const Flat &x, const Flat &u) -> Flat
            {
                const Eigen::Quaterniond q(&x[3]), spin = q * Eigen::Quaterniond(0, x[10] / 2, x[11] / 2, x[12] / 2);
                const Eigen::Vector3d a = q * Eigen::Vector3d(u[0], u[1], u[2]);
                return {x[7],  x[8],  x[9],  spin.x(), spin.y(), spin.z(), spin.w(),
                        a.x(), a.y(), a.z(), u[3],     u[4],     u[5]};
            },
            {0, 1, 2},
            {0, 0, 0, 0, 0, 0, 1}};
}

System pendulum()
{
    return {"pendulum",
            inputs(compound({angle(), reals({{-7, 7}})}, {1, 0.3}), {{-1.5, 1.5}}),
            [](const Flat &x, const Flat &u) -> Flat {
                return {x[1], u[0] - 9.81 * std::sin(x[0]) - 0.1 * x[1]};
            },
            {},
            {},
            true};
}

System unicycle()
{
    return {"unicycle",
            inputs(poses(), {{-0.5, 1}, {-1, 1}}),
            [](const Flat &x, const Flat &u) -> Flat {
                return {u[0] * std::cos(x[2]), u[0] * std::sin(x[2]), u[1]};
            },
            {0, 1},
            {},
            true};
}

System puck()
{
    return {"puck",
            inputs(reals({{-1, 1}, {-1, 1}, {0, SIDE}, {0, SIDE}}), {{-1, 1}, {-1, 1}}),
            [](const Flat &x, const Flat &u) -> Flat {
                return {u[0], u[1], x[0], x[1]};
            },
            {2, 3}};
}

std::vector<System (*)()> allSystems()
{
    return {car, hovercraft, airplane, wheels, trailer, boat, flyer, pendulum, unicycle, puck};
}

World emptyWorld()
{
    return {"empty", {}, {{3, 6, 9, 7}}};
}

World clutter()
{
    return {"clutter",
            {{3.5, 4.7, 0.8, 2.6},
             {7.4, 9.4, 2.4, 3.6},
             {1, 2.6, 4.8, 6},
             {5, 6.6, 4.8, 7},
             {9, 10.2, 6, 8},
             {2.8, 4.4, 8.4, 9.6},
             {6.6, 7.8, 9.2, 11.2}},
            {{1, 3.4, 10.5, 10}, {6, 1.2, 1.5, 10.5}, {1, 7.4, 10.8, 1.5}, {4, 10.8, 10.8, 4.6}}};
}

World trap()
{
    return {"trap", {{7.4, 8, 2.4, 9.6}, {2.6, 8, 2.4, 3}, {2.6, 8, 9, 9.6}}, {{4, 6, 10, 6}, {3.6, 7, 10, 5}}};
}

World maze()
{
    return {"maze", {{0, 9, 3.7, 4.3}, {3, SIDE, 7.7, 8.3}}, {{1.5, 2, 9, 10}, {3, 1.6, 5, 10}}};
}

oc::SpaceInformationPtr makeSystem(const System &system)
{
    auto si = std::make_shared<oc::SpaceInformation>(system.controls->getStateSpace(), system.controls);
    describe(*si, system);
    si->setStateValidityChecker([si = si.get()](const ob::State *state) { return si->satisfiesBounds(state); });
    return si;
}

oc::SimpleSetupPtr makeSetup(const System &system, const World &world, std::size_t trip)
{
    auto setup = std::make_shared<oc::SimpleSetup>(system.controls);
    const oc::SpaceInformationPtr si = setup->getSpaceInformation();
    const ob::StateSpacePtr space = si->getStateSpace();
    const StateLayout layout(*space);
    space->registerDefaultProjection(std::make_shared<Projection>(space, system.position));
    describe(*si, system);
    si->setStateValidityChecker(
        [si = si.get(), layout, at = system.position, walls = world.walls](const ob::State *state)
        {
            Flat x;
            layout.read(state, x.data());
            const auto isHit = [&](const std::array<double, 4> &wall)
            { return x[at[0]] > wall[0] && x[at[0]] < wall[1] && x[at[1]] > wall[2] && x[at[1]] < wall[3]; };
            return si->satisfiesBounds(state) && (at.empty() || std::none_of(walls.begin(), walls.end(), isHit));
        });

    Flat from = system.rest, to = system.rest;
    const auto &[x0, y0, x1, y1] = world.trips[trip % world.trips.size()];
    for (std::size_t i = 0; i < system.position.size(); ++i)
    {
        from[system.position[i]] = std::array{x0, y0, 4.0}[i];
        to[system.position[i]] = std::array{x1, y1, 7.0}[i];
    }
    if (system.position.empty())
        to[0] = -PI;
    ob::ScopedState<> start(space), goal(space);
    layout.write(from.data(), start.get());
    layout.write(to.data(), goal.get());
    setup->setStartState(start);
    if (system.poseGoal)
        setup->setGoalState(goal, system.position.empty() ? 0.15 : 0.5);
    else
        setup->setGoal(std::make_shared<PositionGoal>(si, system.position, to));
    return setup;
}
}  // namespace kite::test
