#include "models/ModelChecker.h"

#include "models/Intrusion.h"
#include "team/Proof.h"

#include <limits>

namespace kite
{
namespace
{
/// As in stayApart.
constexpr unsigned MAX_HALVINGS = 12;

double sagOf(const RobotModel &model)
{
    return accelerationBound(model) * model.step * model.step / 8;
}

/// How far from where a step ends the robot's position can have been during it.
double travelOf(const RobotModel &model, const Rules &rules, double tolerance)
{
    const double chord = topSpeed(model) * model.step;
    return rules.continuous ? chord + std::min(sagOf(model), chord) + 3 * tolerance + TOUCH : 0;
}
}  // namespace

double ModelChecker::marginFor(const RobotModel &model, const Rules &rules, double tolerance)
{
    return ModelBody(model).reach() + rules.clearance + travelOf(model, rules, tolerance);
}

ModelChecker::ModelChecker(ob::SpaceInformation *si, const RobotModel &model, const Scene &scene,
                           std::shared_ptr<const ObstacleGrid> obstacles, double tolerance)
  : StepValidityChecker(si), dimensions_(model.dimensions()), positions_(positionsOf(model)),
    hasHitch_(model.hasTrailer()), hitch_(model.hitchAngle + LIMIT_SLACK + tolerance), obstacles_(std::move(obstacles)),
    map_(scene.map), model_(model), body_(model), advance_(stepperOf(model).advance), rules_(scene.rules),
    min_(scene.min.array() - (tolerance + TOUCH)), max_(scene.max.array() + (tolerance + TOUCH)),
    clearance_(scene.rules.clearance - tolerance), sag_(sagOf(model)), isBall_(body_.isBall())
{
    if (positions_ == 0)  // The workspace does not bound a robot that is fixed in place.
        min_ = -(max_ = Point::Constant(std::numeric_limits<double>::infinity()));
    const double slack = LIMIT_SLACK + tolerance;
    for (unsigned index = 0; index < model.state.size(); ++index)
        if (std::isfinite(model.state[index].low) || std::isfinite(model.state[index].high))
            limits_.at(limitCount_++) = {index, model.state[index].low - slack, model.state[index].high + slack};
    // Whatever its heading, the body holds the ball of its core. Under the sampled rule it may leap in between steps.
    const double leap = (rules_.continuous ? 0 : travelOf(model, Rules(), tolerance)) + PROOF_MARGIN;
    leastInset_ = (rules_.bodyInBounds ? body_.core() : 0) - leap;
    leastDistance_ = body_.core() + clearance_ - leap;
    standing_ = safeZoneFor(0);
    stepping_ = safeZoneFor(travelOf(model, rules_, tolerance));
}

ModelChecker::SafeZone ModelChecker::safeZoneFor(double travel) const
{
    const Point inset = alongAxes(travel + (rules_.bodyInBounds ? body_.reach() : 0), dimensions_);
    // A point is at distance zero from a box that holds it, so the distance must be above that.
    return {min_ + inset, max_ - inset, std::max(body_.reach() + rules_.clearance + travel, TOUCH)};
}

inline ModelChecker::Motion ModelChecker::motionOf(const ob::State *from, const oc::Control *control,
                                                   const ob::State *to) const
{
    if (rules_.continuous && from && control)
        return {valuesOf(from), valuesOf(control), valuesOf(to)};
    return {nullptr, nullptr, valuesOf(to)};
}

bool ModelChecker::isValid(const ob::State *state) const
{
    return accepts(valuesOf(state));
}

bool ModelChecker::isStepValid(const ob::State *from, const oc::Control *control, const ob::State *to) const
{
    return !find(motionOf(from, control, to), stepping_);
}

std::string ModelChecker::describeFault(const ob::State *from, const oc::Control *control, const ob::State *to) const
{
    const Violation violation = find(motionOf(from, control, to), stepping_);
    const std::string meets = rules_.clearance > 0 ? text("comes within ", rules_.clearance, " m of ") : "hits ";
    switch (violation.kind)
    {
    case Violation::PastLimit:
    {
        const Component &limit = model_.state[violation.index];
        return text("has ", limit.name, " = ", valuesOf(to)[violation.index], ", outside its limits [", limit.low, ", ",
                    limit.high, "]");
    }
    case Violation::Hitch:
        return text("bends its hitch past ", model_.hitchAngle == PI / 4 ? "pi/4" : text(model_.hitchAngle, " rad"));
    case Violation::Border:
        return rules_.bodyInBounds ? "has part of its body outside the workspace" : "is outside the workspace";
    case Violation::Obstacle:
        return text(meets, "obstacle ", obstacles_->sourceOf(violation.index));
    case Violation::Cell:
        return meets + map_->describe({violation.index % map_->info().width, violation.index / map_->info().width});
    default:
        return {};
    }
}

SolidsChecker::Solids ModelChecker::solids() const
{
    return {*obstacles_, map_.get(), {rules_.continuous, rules_.clearance}, rules_.clearance - clearance_, INFINITY};
}

std::string ModelChecker::describeOtherFault(const ob::State *from, const oc::Control *control,
                                             const ob::State *to) const
{
    // It looks at the solids last.
    const Violation::Kind kind = find(motionOf(from, control, to), stepping_).kind;
    return kind == Violation::Obstacle || kind == Violation::Cell ? "" : describeFault(from, control, to);
}

double ModelChecker::clearance(const ob::State *state) const
{
    const double *values = valuesOf(state);
    double least = std::min(room(values), 0.0);
    for (unsigned part = 0; part < body_.parts(); ++part)
        least = std::min(least, -intrusionOf(body_.part(values, part), positionOf(values, positions_), *obstacles_,
                                             map_.get(), clearance_));
    return least;
}

bool ModelChecker::isBlocked(const Point &position, double radius) const
{
    if (!position.allFinite())
        return false;
    const double distance = leastDistance_ - radius;
    if (leastOf((position - min_).cwiseMin(max_ - position), dimensions_) + radius < leastInset_ ||
        (map_ && map_->isNear(position, distance)))
        return true;
    const auto isNear = [&](std::uint32_t number)
    {
        const Shape &obstacle = (*obstacles_)[number];
        return isWithin(position, obstacle, std::max(distance, TOUCH)) && gap({position}, obstacle) < distance;
    };
    const ObstacleGrid::Range near = obstacles_->near(position);
    return std::any_of(near.begin(), near.end(), isNear);
}

ModelChecker::Violation ModelChecker::find(const Motion &motion, const SafeZone &zone) const
{
    const double *const state = motion.to;
    for (unsigned index = 0; index < limitCount_; ++index)
    {
        const Limit &limit = limits_[index];
        if (!(state[limit.coordinate] >= limit.low && state[limit.coordinate] <= limit.high))
            return {Violation::PastLimit, limit.coordinate};
    }
    if (hasHitch_ && !(std::abs(wrapAngle(state[2] - state[3])) <= hitch_))
        return {Violation::Hitch};

    const Point position = positionOf(state, positions_);
    const auto isDeep = [&](int axis) { return position[axis] >= zone.min[axis] && position[axis] <= zone.max[axis]; };
    if (!(isDeep(0) && isDeep(1) && isDeep(2)) && !staysInside(motion))
        return {Violation::Border};

    if (map_ && map_->distanceBound(position) < zone.distance)
        if (const Violation violation = findCell(motion))
            return violation;

    for (ObstacleGrid::Range near = obstacles_->near(position); near.first != near.last; ++near.first)
        if (isWithin(position, (*obstacles_)[*near.first], zone.distance))
            return isBall_ ? findObstacleOfBall(motion, near, zone.distance)
                           : findObstacle(motion, near, zone.distance);
    return {};
}

[[gnu::noinline]] ModelChecker::Violation ModelChecker::findCell(const Motion &motion) const
{
    for (unsigned part = 0; part < body_.parts(); ++part)
    {
        const Shape to = body_.part(motion.to, part);
        const auto at = [&](double fraction) { return partAfter(motion, fraction, part); };
        if (const auto cell = motion.from ? map_->findContact({body_.part(motion.from, part), to, sag_, at}, clearance_)
                                          : map_->findContact(to, clearance_))
            return {Violation::Cell, cell->y * map_->info().width + cell->x};
    }
    return {};
}

/// A quick look settles nearly every case, and leaves the rest to findObstacle.
[[gnu::noinline]] ModelChecker::Violation
ModelChecker::findObstacleOfBall(const Motion &motion, ObstacleGrid::Range near, double distance) const
{
    const Point to = positionOf(motion.to, positions_), from = motion.from ? positionOf(motion.from, positions_) : to;
    const double least = body_.own().radius + clearance_ - TOUCH, sag = motion.from ? sag_ : 0;
    for (; near.first != near.last; ++near.first)
    {
        const Shape &obstacle = (*obstacles_)[*near.first];
        const Verdict verdict = judgeChord(inBoxFrame(obstacle, from), inBoxFrame(obstacle, to), sag, obstacle.half,
                                           least + obstacle.radius);
        if (verdict == Verdict::TooClose && !obstacle.outline)
            return {Violation::Obstacle, *near.first};
        if (verdict != Verdict::Apart)
            return findObstacle(motion, near, distance);
    }
    return {};
}

[[gnu::noinline]] ModelChecker::Violation ModelChecker::findObstacle(const Motion &motion, ObstacleGrid::Range near,
                                                                     double distance) const
{
    const Point position = positionOf(motion.to, positions_);
    for (unsigned part = 0; part < body_.parts(); ++part)
    {
        const Shape to = body_.part(motion.to, part), from = motion.from ? body_.part(motion.from, part) : to;
        const auto at = [&](double fraction) { return partAfter(motion, fraction, part); };
        for (const std::uint32_t number : near)
        {
            const Shape &obstacle = (*obstacles_)[number];
            if (isWithin(position, obstacle, distance) &&
                !(motion.from ? stayApart({from, to, sag_, at}, {obstacle, obstacle}, clearance_)
                              : areApart(to, obstacle, clearance_)))
                return {Violation::Obstacle, number};
        }
    }
    return {};
}

Shape ModelChecker::partAfter(const Motion &motion, double fraction, unsigned part) const
{
    double state[MAX_STATE_SIZE];
    advance_(motion.from, motion.control, fraction * model_.step, body_.lengths(), state);
    return body_.part(state, part);
}

[[gnu::noinline]] bool ModelChecker::staysInside(const Motion &motion) const
{
    if (!positionOf(motion.to, positions_).allFinite())
        return false;
    const double endRoom = room(motion.to);
    return motion.from ? keepsRoom(motion, 0, 1, room(motion.from), endRoom, 0) : endRoom >= 0;
}

double ModelChecker::room(const double *state) const
{
    double least = std::numeric_limits<double>::infinity();
    const auto measure = [&](const Point &centre, const Point &below, const Point &above)
    {
        for (unsigned axis = 0; axis < dimensions_; ++axis)
            least = std::min({least, centre[axis] - min_[axis] - below[axis], max_[axis] - centre[axis] - above[axis]});
    };
    if (!rules_.bodyInBounds)
    {
        measure(positionOf(state, positions_), Point::Zero(), Point::Zero());
        return least;
    }
    for (unsigned part = 0; part < body_.parts(); ++part)
    {
        const Shape shape = body_.part(state, part);
        const Point extent = uprightHalf(shape).array() + shape.radius;
        if (shape.outline)
            measure(shape.centre, {shape.extent(-Point::UnitX()), shape.extent(-Point::UnitY()), 0},
                    {shape.extent(Point::UnitX()), shape.extent(Point::UnitY()), 0});
        else
            measure(shape.centre, extent, extent);
    }
    return least;
}

/// The workspace is convex, so a piece of a step stays inside it if both of its ends do by that piece's sag.
bool ModelChecker::keepsRoom(const Motion &motion, double start, double length, double startRoom, double endRoom,
                             unsigned depth) const
{
    const double least = std::min(startRoom, endRoom);
    if (least >= sag_ * length * length)
        return true;
    if (least < 0 || depth == MAX_HALVINGS)
        return false;
    const double half = length / 2;
    double middle[MAX_STATE_SIZE];
    advance_(motion.from, motion.control, (start + half) * model_.step, body_.lengths(), middle);
    const double middleRoom = room(middle);
    return keepsRoom(motion, start, half, startRoom, middleRoom, depth + 1) &&
           keepsRoom(motion, start + half, half, middleRoom, endRoom, depth + 1);
}
}  // namespace kite
