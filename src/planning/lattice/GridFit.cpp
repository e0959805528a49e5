#include "lattice/GridFit.h"

#include "guidance/FreeSpace.h"
#include "lattice/Steering.h"

#include <kite/support/Angle.h>

#include <complex>

namespace kite
{
namespace
{
/// In the least pitch: what it keeps to spare, the pitch that serves best where nothing speaks for another, and how far
/// off a place a start or goal still counts for it.
constexpr double SPARE_PITCH = 1.02, USUAL_PITCH = 1.25, END_SLACK = 0.1;
/// A robot takes at least this many steps from one place to the next.
constexpr double LEAST_STEPS = 4;
/// The most that the starts and goals weigh together, and the passages.
constexpr double END_WEIGHT = 0.4, PASSAGE_WEIGHT = 3;
/// What a pitch gains by being the same along all axes, and by being a whole number of steps at top speed. It loses
/// the third for each factor of e away from the usual, and four times that where it cramps turning.
constexpr double SQUARE_BONUS = 0.1, WHOLE_STEPS_BONUS = 0.03, UNUSUAL_PENALTY = 0.08;

/// No wall is so thin that steps of this length miss it.
double marchOf(const Vehicle &vehicle)
{
    return std::max(2 * std::min(vehicle.half.x(), vehicle.half.y()), vehicle.robot->stride);
}

/// How far a state can be moved along a direction, if that is less than `most`.
std::optional<double> roomOf(Probe &probe, const State &state, const Point &way, double march, double most,
                             unsigned halvings)
{
    double free = 0;
    for (; probe.fits(state.data(), (free + march) * way); free += march)
        if (free + march >= most)
            return std::nullopt;
    for (; halvings > 0; --halvings)
        free += probe.fits(state.data(), (free + (march /= 2)) * way) ? march : 0;
    return free + march / 2;
}

Point drawIn(const Box &box, Random &random)
{
    Point point;
    for (unsigned axis = 0; axis < 3; ++axis)
        point[axis] = random.uniform(box.min()[axis], box.max()[axis]);
    return point;
}
}  // namespace

GridFit::GridFit(const std::vector<Ends> &ends, const Box &window, double clearance, std::uint64_t seed) : random_(seed)
{
    const Vehicle *widest = ends.front().vehicle;
    for (const auto &[vehicle, centres] : ends)
    {
        grid_.axes = std::max(grid_.axes, static_cast<unsigned>(vehicle->robot->pose->position.size()));
        widest = marchOf(*vehicle) > marchOf(*widest) ? vehicle : widest;
    }
    grid_.origin = window.center();
    findAngle(*widest, window);
    for (const Ends &each : ends)
    {
        const Vehicle *vehicle = each.vehicle;
        const Shape box = grid_.local(Shape::box(Point::Zero(), 2 * vehicle->half));
        const auto widthAlong = [&](const Point &way)
        { return 2 * (vehicle->angles.empty() ? std::min(box.extent(way), vehicle->radius) : vehicle->radius); };
        const Point size(widthAlong(Point::UnitX()), widthAlong(Point::UnitY()), 2 * vehicle->half.z());
        turns_ |= !vehicle->angles.empty();
        least_ = least_.cwiseMax(SPARE_PITCH * (size.array() + clearance).matrix())
                     .cwiseMax(LEAST_STEPS * vehicle->robot->stride);
    }
    findPassages(*widest, window);
    for (unsigned axis = 0; axis < grid_.axes; ++axis)
    {
        std::vector<Mark> places;
        for (const auto &[vehicle, centres] : ends)
            for (const Point &centre : centres)
                places.push_back({grid_.local(centre)[axis], END_SLACK * least_[axis], 2, false});
        mergeMarks(marks_[axis], PASSAGE_WEIGHT);
        mergeMarks(places, END_WEIGHT);
        marks_[axis].insert(marks_[axis].end(), places.begin(), places.end());
    }
    const State rest = widest->restAt(grid_.origin, grid_.angle);
    choosePitches(Steering(*widest, grid_).trim(rest, grid_.way(Cell(1, 0, 0)), 2 * widest->robot->stride).stride);
}

/// Two rays side by side give the slope of the wall that they meet. The angle is the one that most slopes share.
void GridFit::findAngle(const Vehicle &vehicle, const Box &window)
{
    constexpr unsigned RAYS = 300, RAYS_PER_SLOPE = 40, ENOUGH = 100, HALVINGS = 22, MARCHES = 12;
    constexpr double SAME = 0.01;
    Probe probe(*vehicle.robot);
    const double march = marchOf(vehicle);
    const Box inside(
        workspaceOf(*vehicle.robot).min() + Point(2, 2, 0) * vehicle.robot->body.reach + Point(march, march, 0) / 8,
        workspaceOf(*vehicle.robot).max() - Point(2, 2, 0) * vehicle.robot->body.reach - Point(march, march, 0) / 8);
    std::vector<double> slopes;
    // The rays that it may cast grow with the walls that it meets.
    for (unsigned ray = 0; ray < RAYS + RAYS_PER_SLOPE * slopes.size() && slopes.size() < ENOUGH &&
                           vehicle.robot->pose->position.size() > 1;
         ++ray)
    {
        const double heading = random_.uniform(-PI, PI), angle = random_.uniform(-PI, PI);
        const Point from = drawIn(window, random_), way(std::cos(angle), std::sin(angle), 0),
                    side = march / 8 * Point(-way.y(), way.x(), 0);
        const State first = vehicle.restAt(from, heading), second = vehicle.restAt(from + side, heading);
        if (!probe.fits(first.data()) || !probe.fits(second.data()))
            continue;
        const std::optional<double> a = roomOf(probe, first, way, march, MARCHES * march, HALVINGS);
        const std::optional<double> b = a ? roomOf(probe, second, way, march, MARCHES * march, HALVINGS) : a;
        if (b && inside.contains(from + *a * way))
            slopes.push_back(std::remainder(angle + std::atan2(side.norm(), *b - *a), PI / 2));
    }
    std::vector<double> most;
    for (const double slope : slopes)
    {
        std::vector<double> near;
        for (const double other : slopes)
            if (const double off = std::remainder(other - slope, PI / 2); std::abs(off) < SAME)
                near.push_back(slope + off);
        most = near.size() > most.size() ? near : most;
    }
    std::sort(most.begin(), most.end());
    const double angle = 8 * most.size() > slopes.size() + ENOUGH / 2 ? most[most.size() / 2] : 0;
    grid_.turnTo(std::abs(angle) < SAME / 100 ? 0 : angle);
}

/// A passage is too narrow for two lanes.
void GridFit::findPassages(const Vehicle &vehicle, const Box &window)
{
    constexpr double SAMPLES_PER_PLACE = 8, LEAST_SAMPLES = 5000, MOST_SAMPLES = 12000;
    constexpr unsigned HALVINGS = 16;
    Probe probe(*vehicle.robot);
    const double places = (window.sizes().array() / least_.array()).max(1).prod();
    const auto samples = static_cast<unsigned>(std::clamp(SAMPLES_PER_PLACE * places, LEAST_SAMPLES, MOST_SAMPLES));
    for (unsigned sample = 0; sample < samples; ++sample)
    {
        const unsigned axis = sample % grid_.axes;
        const Point from = drawIn(window, random_), way = grid_.way(Point(Point::Unit(axis)));
        const State state = vehicle.restAt(from, grid_.angle + (axis == 0 ? PI / 2 : 0));
        const double march = std::min(marchOf(vehicle), least_[axis]), most = 1.2 * least_[axis];
        if (axis >= vehicle.robot->pose->position.size() || !probe.fits(state.data()) ||
            !roomOf(probe, state, way, march, most, 0) || !roomOf(probe, state, -way, march, most, 0))
            continue;
        const double ahead = roomOf(probe, state, way, march, most, HALVINGS).value_or(most);
        const double behind = roomOf(probe, state, -way, march, most, HALVINGS).value_or(most);
        if (ahead + behind >= most)
            continue;
        const double slack = (ahead + behind) / 2;
        marks_[axis].push_back({grid_.local(from)[axis] + ahead - slack, slack, 1, true});
        // A bay needs a place at its end, as far from that as from its sides.
        const double sign = random_.chance(0.5) ? 1 : -1,
                     inset = std::max(slack + vehicle.half.y() - vehicle.half.x(), slack / 4);
        if (const unsigned along = axis == 0 ? 1 : 0; axis < 2)
            if (const auto room =
                    roomOf(probe, state, sign * grid_.way(Point(Point::Unit(along))), march, most, HALVINGS))
                marks_[along].push_back({grid_.local(from)[along] + sign * (*room - inset), inset, 1, false});
    }
}

/// Marks at one place become one, whose weight grows slowly with their number, so that a long aisle does not drown out
/// a bay. Together they weigh `total` at most.
void GridFit::mergeMarks(std::vector<Mark> &marks, double total) const
{
    constexpr std::size_t MOST = 100;
    constexpr double LONE_MARK = 0.03;
    std::sort(marks.begin(), marks.end(), [](const Mark &a, const Mark &b) { return a.at < b.at; });
    std::vector<Mark> merged;
    for (const Mark &mark : marks)
        if (merged.empty() || mark.at - merged.back().at > 1e-3 * least_.x())
            merged.push_back(mark);
        else
            merged.back() = {merged.back().at, std::min(merged.back().slack, mark.slack),
                             merged.back().weight + mark.weight, merged.back().isPassage || mark.isPassage};
    Random(1).shuffle(merged);
    std::stable_sort(merged.begin(), merged.end(), [](const Mark &a, const Mark &b) { return a.weight > b.weight; });
    merged.resize(std::min(merged.size(), MOST));
    double sum = 0;
    for (Mark &mark : merged)
        sum += mark.weight = (LONE_MARK + std::log(mark.weight)) * (mark.isPassage ? 0.25 : 0.125);
    for (Mark &mark : merged)
        mark.weight *= std::min(total / sum, 1.0);
    marks = merged;
}

void GridFit::choosePitches(double stride)
{
    // A robot cruises a hair below its top speed, which leaves room for rounding.
    const double step = stride * (1 - 1e-6);
    std::vector<std::pair<double, double>> pitches;  // With their bonuses.
    for (unsigned axis = 0; axis < grid_.axes; ++axis)
    {
        pitches.emplace_back(USUAL_PITCH * least_[axis], 0);
        for (const double peak : peaksOf(axis))
            pitches.emplace_back(refine(axis, place(axis, peak), false).pitch, 0);
    }
    for (std::size_t i = 0, count = pitches.size(); i < count && step > 0; ++i)
        pitches.emplace_back(std::round(pitches[i].first / step) * step, WHOLE_STEPS_BONUS);
    std::sort(pitches.begin(), pitches.end());
    pitches.erase(std::unique(pitches.begin(), pitches.end()), pitches.end());

    std::array<Lines, 3> own{}, square{};
    std::vector<std::array<Lines, 3>> all;
    own.fill({1, 0, -INFINITY});
    for (const auto &[pitch, bonus] : pitches)
    {
        std::array<Lines, 3> &each = all.emplace_back();
        for (unsigned axis = 0; axis < grid_.axes; ++axis)
        {
            each[axis] = pitch < least_[axis] || pitch > 2 * least_[axis] ? Lines{pitch, 0, -INFINITY}
                                                                          : refine(axis, place(axis, pitch), true);
            const double excess = std::log(pitch / (USUAL_PITCH * least_[axis]));
            each[axis].score += bonus - UNUSUAL_PENALTY * std::max(excess, turns_ ? -4 * excess : -excess);
            own[axis] = each[axis].score > own[axis].score ? each[axis] : own[axis];
        }
    }
    double best = -INFINITY;
    for (std::array<Lines, 3> &each : all)
    {
        double sum = 0;
        for (unsigned axis = 0; axis < grid_.axes; ++axis)
        {
            each[axis].score += SQUARE_BONUS;
            each[axis] = each[axis].score > own[axis].score ? each[axis] : own[axis];
            sum += each[axis].score;
        }
        if (sum > best)
            std::tie(best, square) = std::tie(sum, each);
    }
    Point offset = Point::Zero();
    for (unsigned axis = 0; axis < grid_.axes; ++axis)
        offset[axis] = square[axis].offset;
    grid_.origin += grid_.way(offset);
    for (unsigned axis = 0; axis < grid_.axes; ++axis)
    {
        grid_.pitch[axis] = square[axis].pitch;
        for (Mark &mark : marks_[axis])
            mark.at -= offset[axis];
    }
}

/// The pitches at which the marks are most in step: the highest peaks of their periodogram.
std::vector<double> GridFit::peaksOf(unsigned axis) const
{
    constexpr std::size_t PEAKS = 6;
    double extent = least_[axis];
    for (const Mark &mark : marks_[axis])
        extent = std::max(extent, std::abs(mark.at));
    const auto count = static_cast<unsigned>(std::min(8 * extent / least_[axis], 4000.0));
    const double lowest = 0.5 / least_[axis], spacing = lowest / count;
    std::vector<std::complex<double>> sums(count + 1);
    for (const Mark &mark : marks_[axis])
    {
        const std::complex<double> turn = std::polar(1.0, 2 * PI * spacing * mark.at);
        std::complex<double> term = std::polar(mark.weight, 2 * PI * lowest * mark.at);
        for (std::complex<double> &sum : sums)
            sum += std::exchange(term, {term.real() * turn.real() - term.imag() * turn.imag(),
                                        term.real() * turn.imag() + term.imag() * turn.real()});
    }
    std::vector<std::pair<double, double>> peaks;
    for (unsigned i = 0; i <= count; ++i)
        if (std::norm(sums[i]) >=
            std::max(std::norm(sums[i == 0 ? 0 : i - 1]), std::norm(sums[std::min(i + 1, count)])))
            peaks.emplace_back(-std::norm(sums[i]), 1 / (lowest + i * spacing));
    std::sort(peaks.begin(), peaks.end());
    std::vector<double> pitches;
    for (std::size_t i = 0; i < std::min(peaks.size(), PEAKS); ++i)
        pitches.push_back(peaks[i].second);
    return pitches;
}

/// The best offset for a pitch: the marks' mean phase, or that of one of the weightiest.
GridFit::Lines GridFit::place(unsigned axis, double pitch) const
{
    constexpr std::size_t WEIGHTIEST = 6;
    std::complex<double> sum;
    for (const Mark &mark : marks_[axis])
        sum += std::polar(mark.weight, 2 * PI * mark.at / pitch);
    Lines best{pitch, std::arg(sum) / (2 * PI) * pitch, 0};
    best.score = scoreOf(axis, pitch, best.offset);
    for (std::size_t i = 0; i < std::min(marks_[axis].size(), WEIGHTIEST); ++i)
        if (const double offset = std::remainder(marks_[axis][i].at, pitch), score = scoreOf(axis, pitch, offset);
            score > best.score)
            best = {pitch, offset, score};
    return best;
}

/// Least squares, reweighted so that it settles on the marks that fit exactly.
GridFit::Lines GridFit::refine(unsigned axis, Lines lines, bool keepsPitch) const
{
    Lines best = lines;
    for (const double share : {1e-1, 3e-2, 1e-2, 1e-3, 1e-4, 1e-5})
    {
        Eigen::Matrix2d normal = Eigen::Vector2d(1e-12, keepsPitch ? 1e30 : 1e-9).asDiagonal();
        Eigen::Vector2d right = Eigen::Vector2d::Zero();
        for (const Mark &mark : marks_[axis])
        {
            const Eigen::Vector2d row(1, std::rint((mark.at - lines.offset) / lines.pitch));
            const double miss = mark.at - lines.offset - row[1] * lines.pitch;
            const double weight = mark.weight / (1 + std::pow(miss / (share * lines.pitch), 2));
            normal += weight * row * row.transpose();
            right += weight * miss * row;
        }
        const Eigen::Vector2d change = normal.inverse() * right;
        lines.offset += change[0];
        lines.pitch += keepsPitch ? 0 : change[1];
        lines.score = scoreOf(axis, lines.pitch, lines.offset);
        best = lines.score >= best.score ? lines : best;
    }
    return best;
}

/// A mark counts most with a line on it, and a passage by half as soon as a line leads through it.
double GridFit::scoreOf(unsigned axis, double pitch, double offset) const
{
    double score = 0;
    for (const Mark &mark : marks_[axis])
        if (const double miss = std::abs(mark.at - offset - std::rint((mark.at - offset) / pitch) * pitch) / mark.slack;
            miss < 1)
            score += mark.weight * (1 - miss / (mark.isPassage ? 2 : 1));
    return score;
}

Grid GridFit::grid(int span) const
{
    Grid grid = grid_;
    grid.span = span;
    grid.pitch /= span;
    for (unsigned axis = 0; axis < grid.axes && span > 1; ++axis)
        for (const Mark &mark : marks_[axis])
        {
            std::vector<int> &anchors = grid.anchors[axis];
            const auto place = static_cast<int>(std::lround(mark.at / grid.pitch[axis]));
            const auto next = std::lower_bound(anchors.begin(), anchors.end(), place - span + 1);
            if (mark.isPassage && (next == anchors.end() || *next >= place + span))
                anchors.insert(next, place);
        }
    return grid;
}

double GridFit::threaded(int span) const
{
    double all = 0, hit = 0;
    for (unsigned axis = 0; axis < grid_.axes; ++axis)
        for (const Mark &mark : marks_[axis])
            if (mark.isPassage)
            {
                all += mark.weight;
                hit += std::abs(std::remainder(mark.at, grid_.pitch[axis] / span)) < mark.slack ? mark.weight : 0;
            }
    return all > 0 ? hit / all : 1;
}
}  // namespace kite
