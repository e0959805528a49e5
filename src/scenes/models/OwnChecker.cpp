#include "models/OwnChecker.h"

#include "models/Dynamics.h"
#include "models/Intrusion.h"

namespace kite
{
OwnChecker::OwnChecker(const Member &robot, std::shared_ptr<const OwnModel> model, const Scene &scene, double tolerance)
  : StepValidityChecker(robot.si.get()), model_(std::move(model)), body_(robot.body.parts.at(0)),
    reach_(robot.body.reach), sag_(robot.sag), stride_(std::max({robot.stride, reach_ / 4, 1e-3})),
    tolerance_(tolerance), rules_(scene.rules), dimensions_(scene.dimensions), min_(scene.min), max_(scene.max),
    obstacles_(scene.obstacles, min_, max_, reach_ + rules_.clearance + sag_ + stride_ + TOUCH), map_(scene.map)
{
    const Point size = max_ - min_, middle = min_ + size / 2;
    for (unsigned axis = 0; axis < dimensions_; ++axis)
        for (const double side : {-2, 2})
            walls_.push_back(Shape::box(middle + side * size[axis] * Point::Unit(axis), 3 * size));
}

Shape OwnChecker::placed(const Shape &shape, const double *state) const
{
    const bool turns = model_->hasHeading && !(shape.isBall() && shape.centre.isZero(0));
    return shape.placed(positionOf(state, dimensions_), turns ? state[dimensions_] : 0);
}

template <class Test>
auto OwnChecker::withSweep(const Shape &shape, const Motion &motion, const Test &test) const
{
    const auto at = [&](double fraction)
    {
        std::array<double, OwnModel::MAX_SIZE> state;
        model_->step(motion.from, motion.control, fraction * model_->stepSize, state.data());
        return placed(shape, state.data());
    };
    return test(Sweep{placed(shape, motion.from), placed(shape, motion.to), sag_, at});
}

bool OwnChecker::keepsClear(const Shape &shape, const Motion &motion, const Shape &obstacle, double clearance) const
{
    const auto test = [&](const Sweep &sweep) { return stayApart(sweep, {obstacle, obstacle}, clearance); };
    return motion.from ? withSweep(shape, motion, test) : areApart(placed(shape, motion.to), obstacle, clearance);
}

bool OwnChecker::staysInside(const Motion &motion, double travel) const
{
    const Point position = positionOf(motion.to, dimensions_);
    const double room = leastOf((position - min_).cwiseMin(max_ - position), dimensions_);
    const auto isClear = [&](const Shape &wall)
    { return keepsClear(rules_.bodyInBounds ? body_ : Shape(), motion, wall, -tolerance_); };
    return room >= travel + (rules_.bodyInBounds ? reach_ : 0) || std::all_of(walls_.begin(), walls_.end(), isClear);
}

/// Nothing bounds a user's step, so one that is longer than the grid allows for is looked up at several points.
std::optional<unsigned> OwnChecker::findObstacle(const Motion &motion, double chord) const
{
    const Point to = positionOf(motion.to, dimensions_), from = motion.from ? positionOf(motion.from, dimensions_) : to;
    const double distance = reach_ + rules_.clearance + sag_ + std::min(chord, stride_) + TOUCH;
    const auto points = 1 + static_cast<std::size_t>(chord / stride_);
    for (std::size_t index = 0; index < points; ++index)
    {
        const Point point = to + (from - to) * (static_cast<double>(index) / static_cast<double>(points));
        for (const std::uint32_t number : obstacles_.near(point))
            if (isWithin(point, obstacles_[number], distance) &&
                !keepsClear(body_, motion, obstacles_[number], rules_.clearance - tolerance_))
                return obstacles_.sourceOf(number);
    }
    return std::nullopt;
}

bool OwnChecker::accepts(const ob::State *from, const oc::Control *control, const ob::State *to, std::string *fault,
                         bool heedsSolids) const
{
    const auto refuse = [fault](const auto &...words)
    {
        if (fault)
            *fault = text(words...);
        return false;
    };
    if (!si_->satisfiesBounds(to))
        return refuse("is outside its limits or the workspace");
    const bool moves = rules_.continuous && from && control;
    const Motion motion{moves ? valuesOf(from) : nullptr, moves ? valuesOf(control) : nullptr, valuesOf(to)};
    const Point position = positionOf(motion.to, dimensions_);
    const double chord = moves ? (position - positionOf(motion.from, dimensions_)).norm() : 0;
    if (!staysInside(motion, chord + sag_))
        return refuse("leaves the workspace");

    const char *const meets = rules_.clearance > 0 ? "comes too close to " : "hits ";
    if (const auto obstacle = heedsSolids ? findObstacle(motion, chord) : std::nullopt)
        return refuse(meets, "obstacle ", *obstacle);
    if (heedsSolids && map_ && map_->distanceBound(position) <= reach_ + rules_.clearance + chord + sag_)
    {
        const auto test = [this](const auto &body) { return map_->findContact(body, rules_.clearance - tolerance_); };
        if (const auto cell = moves ? withSweep(body_, motion, test) : test(placed(body_, motion.to)))
            return refuse(meets, fault ? map_->describe(*cell) : "");
    }
    return !model_->isValid || model_->isValid(motion.to) || refuse("is in a state that its validity function refuses");
}

double OwnChecker::clearance(const ob::State *state) const
{
    const double *values = valuesOf(state);
    return -intrusionOf(placed(body_, values), positionOf(values, dimensions_), obstacles_, map_.get(),
                        rules_.clearance - tolerance_);
}

std::string OwnChecker::describeFault(const ob::State *from, const oc::Control *control, const ob::State *to) const
{
    std::string fault;
    accepts(from, control, to, &fault);
    return fault;
}

SolidsChecker::Solids OwnChecker::solids() const
{
    return {obstacles_, map_.get(), {rules_.continuous, rules_.clearance}, tolerance_, stride_};
}

std::string OwnChecker::describeOtherFault(const ob::State *from, const oc::Control *control, const ob::State *to) const
{
    std::string fault;
    accepts(from, control, to, &fault, false);
    return fault;
}
}  // namespace kite
