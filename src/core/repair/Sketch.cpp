#include "repair/Sketch.h"

#include <algorithm>

namespace kite
{
namespace
{
/// A sketch takes this share of the steps that its travel needs at the usual speed, and so many times those that the
/// slowest coordinate needs to cross half its range. Variety makes that longer, by up to this factor.
constexpr double TRAVEL = 0.6, LAG = 1.8, MOST_SLOWDOWN = 8, FEWEST_STEPS = 4, MOST_STEPS = 1e5;
/// The greatest swing of an angle in radians, and of the position in units. It has up to so many half waves. There is
/// always this share of one, as a sketch that is symmetric gives the optimizer no side to choose.
constexpr double SWING = 2, POSITION_SWING = 20, LEAST_SWING = 0.02;
constexpr unsigned MOST_WAVES = 6;
/// The draws that it chooses from, and the states of each that it looks at.
constexpr unsigned DRAWS = 100, LOOKS = 128;

/// Points joined by straight lines.
class Polyline
{
public:
    explicit Polyline(std::vector<Point> points) : points_(std::move(points)), lengths_{0}
    {
        for (std::size_t i = 1; i < points_.size(); ++i)
            lengths_.push_back(lengths_.back() + (points_[i] - points_[i - 1]).norm());
    }

    double length() const { return lengths_.back(); }
    Point at(double share) const
    {
        const double length = std::clamp(share, 0.0, 1.0) * lengths_.back();
        const auto i = static_cast<std::size_t>(std::lower_bound(lengths_.begin() + 1, lengths_.end() - 1, length) -
                                                lengths_.begin());
        const double leg = lengths_[i] - lengths_[i - 1];
        return points_[i] + (leg > 0 ? (lengths_[i] - length) / leg : 0) * (points_[i - 1] - points_[i]);
    }

private:
    std::vector<Point> points_;
    std::vector<double> lengths_;
};

Polyline wayOf(const SketchGoal &to, const double *from)
{
    Point start = Point::Zero(), end = start;
    for (unsigned axis = 0; axis < to.position.size(); ++axis)
    {
        const unsigned i = to.position[axis];
        start[axis] = from[i];
        end[axis] = to.isFixed[i] ? to.target[i] : from[i];
    }
    std::vector<Point> points = {start};
    points.insert(points.end(), to.corners.begin(), to.corners.end());
    points.push_back(end);
    return Polyline(std::move(points));
}

/// One draw of a way on from a state.
class Stroke
{
public:
    Stroke(const double *from, const SketchGoal &to, const Polyline &way, const TangentSpace &space, double variety,
           Random &random)
      : from_(from), to_(&to), way_(&way), space_(&space), change_(space.size()), swing_(space.size()),
        waves_(random.between(1, MOST_WAVES))
    {
        space.subtract(to.target, from, change_.data());
        const double swing = LEAST_SWING + variety * random.uniform();
        double travel = 0, lag = 0;
        for (Eigen::Index i = 0; i < space.size(); ++i)
        {
            const TangentSpace::Axis &axis = space[i];
            const bool isPosition = std::count(to.position.begin(), to.position.end(), axis.coordinate) > 0;
            const bool isAngle = axis.kind == Coordinate::Kind::Angle;
            const double span = axis.isShift || isPosition ? 0 : axis.span();
            if (!to.isFixed[axis.coordinate] || isPosition)
                change_[i] = 0;
            else if (isAngle && random.chance(variety * std::abs(change_[i]) * axis.unit / PI))
                change_[i] -= std::copysign(2 * PI / axis.unit, change_[i]);
            travel = std::max(travel, isPosition ? way.length() / axis.unit : std::abs(change_[i]));
            lag = std::max(lag, std::isfinite(span) ? span : 0);
            const double most = isPosition ? POSITION_SWING : isAngle ? SWING * span : std::isfinite(span) ? span : 0;
            swing_[i] = swing * most * random.uniform(-1, 1);
        }
        steps_ = std::max(TRAVEL * travel + LAG * lag, FEWEST_STEPS);
        // The target is mostly a state that the robot can keep up, unlike those on the way there. So that comes first.
        const double brisk = std::clamp(change_.lpNorm<Eigen::Infinity>() / steps_, LEAST_SWING, 1.0);
        changeTime_ = std::pow(brisk, 1 - variety * random.uniform());
        changeStart_ = random.chance(variety) ? random.uniform(0, 1 - changeTime_) : 0;
        // A vehicle with a heading mostly goes where it points, or else backs.
        const auto &rotation = space.symmetry().rotation;
        if (rotation && !rotation->isQuaternion && to.position.size() > 1 && way.length() > 0 &&
            !random.chance(variety / 2))
            facing_ = random.chance(variety / 2) ? PI : 0;
    }

    /// About the least that it could take.
    double steps() const { return steps_; }

    /// At a share of its duration.
    void stateAt(double time, Eigen::Ref<Eigen::VectorXd> state) const
    {
        constexpr double AHEAD = 0.05;
        const double share = (time + time * time * (3 - 2 * time)) / 2;
        state = Eigen::VectorXd::Map(from_, state.size());
        space_->add(state.data(), change_.data(), std::clamp((time - changeStart_) / changeTime_, 0.0, 1.0));
        if (const Point ahead = way_->at(share + AHEAD) - way_->at(share - AHEAD); facing_ && time < 1)
            space_->symmetry().turn(state.data(), std::atan2(ahead.y(), ahead.x()) + *facing_ -
                                                      state[space_->symmetry().rotation->heading]);
        const Point place = way_->at(share);
        for (unsigned axis = 0; axis < to_->position.size(); ++axis)
            state[to_->position[axis]] = place[axis];
        space_->add(state.data(), swing_.data(), time < 1 ? std::sin(waves_ * PI * time) : 0);
        space_->clamp(state.data());
    }

private:
    const double *from_;
    const SketchGoal *to_;
    const Polyline *way_;
    const TangentSpace *space_;
    Eigen::VectorXd change_, swing_;
    unsigned waves_;
    double steps_;
    /// When the coordinates other than the position change, as shares of the duration.
    double changeStart_, changeTime_;
    std::optional<double> facing_;
};
}  // namespace

Sketch continued(const Sketch &sketch, const SketchGoal &to, const Validity &validity, const TangentSpace &space,
                 double variety, Random &random)
{
    const unsigned first = sketch.steps();
    const double *from = sketch.states.col(first).data();
    const Polyline way = wayOf(to, from);
    Stroke best(from, to, way, space, variety, random);
    const double wanted = best.steps() * std::pow(MOST_SLOWDOWN, variety * random.uniform());
    const unsigned steps =
        std::max(static_cast<unsigned>(std::min(wanted, MOST_STEPS)), to.leastSteps - std::min(first, to.leastSteps));

    Eigen::VectorXd state(sketch.states.rows());
    const auto blockedOf = [&](const Stroke &stroke, unsigned enough)
    {
        unsigned blocked = 0;
        for (unsigned step = 1; step < steps && blocked < enough; step += 1 + steps / LOOKS)
        {
            stroke.stateAt(1.0 * step / steps, state);
            blocked += validity.isFree(state.data(), first + step) ? 0 : 1;
        }
        return blocked;
    };
    for (unsigned draw = 1, least = variety > 0 ? blockedOf(best, steps) : 0; draw < DRAWS && least > 0; ++draw)
    {
        const Stroke stroke(from, to, way, space, variety, random);
        if (const unsigned blocked = blockedOf(stroke, least); blocked < least)
            std::tie(least, best) = std::tie(blocked, stroke);
    }

    Sketch result = sketch;
    result.states.conservativeResize(Eigen::NoChange, first + steps + 1);
    result.controls.conservativeResize(space.middleControl().size(), first + steps);
    result.controls.rightCols(steps).colwise() = space.middleControl();
    for (unsigned step = 1; step <= steps; ++step)
        best.stateAt(1.0 * step / steps, result.states.col(first + step));
    return result;
}
}  // namespace kite
