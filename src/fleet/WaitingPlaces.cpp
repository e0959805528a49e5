#include "fleet/WaitingPlaces.h"

#include <ompl/base/goals/GoalSampleableRegion.h>

#include <queue>

namespace kite
{
namespace
{
constexpr std::size_t MOST_PLACES = 3;
/// It looks at no more than this many, once it has one.
constexpr unsigned MOST_CANDIDATES = 300;
/// A place counts as this many lanes further away if it cuts the way past it, or is beside a goal.
constexpr double LANES_FOR_PARTING = 20, LANES_FOR_CROWDING = 8;
/// And further by this share of what the robot could drive while it waits for the traffic there to pass.
constexpr double TRAFFIC_SHARE = 0.3;
/// In traffic, a way takes this many times as long as at top speed.
constexpr double LATENESS_FACTOR = 1.5;
/// With no roadmap, a robot parks within this share of its size, and each candidate lies this many lanes further out.
constexpr double PARKING_SHARE = 0.7, LANES_PER_CANDIDATE = 0.04;

/// The states whose positions are near that of one.
class Surroundings final : public ob::GoalSampleableRegion
{
public:
    Surroundings(MemberPtr robot, std::vector<double> centre, double radius)
      : GoalSampleableRegion(robot->si), robot_(std::move(robot)), centre_(std::move(centre)), values_(centre_)
    {
        threshold_ = radius;
    }

    double distanceGoal(const ob::State *state) const override
    {
        robot_->states->read(state, values_.data());
        return (robot_->position(values_.data()) - robot_->position(centre_.data())).norm();
    }
    void sampleGoal(ob::State *state) const override { robot_->states->write(centre_.data(), state); }
    unsigned maxSampleCount() const override { return 1; }

private:
    MemberPtr robot_;
    std::vector<double> centre_;
    mutable std::vector<double> values_;
};

bool isWithinAny(const std::vector<Shape> &balls, const Point &position, double distance)
{
    return std::any_of(balls.begin(), balls.end(),
                       [&](const Shape &ball)
                       { return (ball.centre - position).squaredNorm() < std::pow(ball.radius + distance, 2); });
}

class PlaceSearch
{
public:
    PlaceSearch(const WaitingQuery &query, const LegPlanner &planner, const Timetable &timetable)
      : query_(query), robot_(*query.member), kind_(planner.roadmaps().kind(query.kind)), timetable_(timetable),
        rest_(timetable[query.robot].state(timetable[query.robot].end())), probe_(robot_, rest_, false),
        radius_(kind_.map ? kind_.actuation->pace.tolerance
                          : PARKING_SHARE * std::max(robot_.body.reach, 2 * robot_.stride))
    {
        double largest = robot_.stride;
        for (const auto &[owner, course] : timetable.courses())
        {
            largest = std::max(largest, course.track->robot() ? course.track->reach() : 0);
            if (owner != query.robot && course.track->robot())
                parked_.push_back(Shape::ball(course.position(course.end()), course.track->reach()));
        }
        room_ = robot_.body.reach + planner.team().rules().clearance + (kind_.map ? 2 : 1) * radius_;
        passing_ = largest + planner.team().rules().clearance + radius_;
    }

    std::vector<Destination> run()
    {
        if (kind_.map && kind_.map->box().contains(query_.anchor))
            searchRoadmap();
        if (best_.empty())
            searchAround();
        std::vector<Destination> places;
        for (const auto &[cost, position] : best_)
            places.push_back({std::make_shared<Surroundings>(query_.member, restAt(position), radius_), position});
        return places;
    }

private:
    double lane() const { return 2 * passing_; }

    bool isOver(double distance) const
    {
        return (best_.size() == MOST_PLACES && distance >= best_.rbegin()->first) ||
               (!best_.empty() && candidates_ >= MOST_CANDIDATES);
    }

    /// Dijkstra's search from a position. It goes on while `visit` returns true, along the edges that `isOpen` takes.
    template <class Visit, class IsOpen>
    void spread(const Point &from, const Visit &visit, const IsOpen &isOpen)
    {
        const Roadmap &map = *kind_.map;
        std::vector<double> distances(map.size(), INFINITY);
        std::priority_queue<std::pair<double, Vertex>, std::vector<std::pair<double, Vertex>>, std::greater<>> open;
        for (const Vertex vertex : map.inSight(from, probe_))
            open.emplace(distances[vertex] = (map[vertex] - from).norm(), vertex);
        while (!open.empty())
        {
            const auto [distance, vertex] = open.top();
            open.pop();
            if (distance > distances[vertex])
                continue;
            if (!visit(vertex, distance))
                return;
            for (const Roadmap::Edge &edge : map.edges(vertex))
                if (distance + edge.length < distances[edge.to] && !map.isPrivate(edge.to) && isOpen(edge, distance))
                    open.emplace(distances[edge.to] = distance + edge.length, edge.to);
        }
    }

    /// The vertices that it can get to before others park in its way.
    std::vector<char> reachable(const Reservations &reservations, const Point &from)
    {
        std::vector<char> isReached(kind_.map->size());
        const auto isOpen = [&](const Roadmap::Edge &edge, double distance)
        {
            const double time =
                timetable_.stepOf(query_.departure) + LATENESS_FACTOR * distance / kind_.actuation->pace.speed;
            const std::vector<Reservations::Block> &blocks = reservations.atEdge(edge);
            return std::none_of(blocks.begin(), blocks.end(),
                                [&](const Reservations::Block &block) {
                                    return block.last == INFINITY && block.first < time && block.owner != query_.robot;
                                });
        };
        spread(
            from, [&](Vertex vertex, double) { return (isReached[vertex] = 1) != 0; }, isOpen);
        return isReached;
    }

    void searchRoadmap()
    {
        const Roadmap &map = *kind_.map;
        const Reservations &reservations = *timetable_.traffic().reservations(kind_);
        const Point &from = timetable_[query_.robot].position(query_.departure);
        const double speed = kind_.actuation->pace.speed;
        const std::vector<char> isReached = query_.isWithinReach ? reachable(reservations, from) : std::vector<char>();
        const auto visit = [&](Vertex vertex, double distance)
        {
            if (query_.isWithinReach && !isReached[vertex])
                return true;
            const double arrival = timetable_.stepOf(query_.departure) + (map[vertex] - from).norm() / speed;
            double wait = 0;
            for (const Reservations::Block &block : reservations.atVertex(vertex))
                wait = std::max(wait, block.owner == query_.robot ? 0 : block.last - arrival);
            if (wait < INFINITY)
                consider(map[vertex], distance + TRAFFIC_SHARE * speed * wait);
            return !isOver(distance);
        };
        spread(query_.anchor, visit, [](const Roadmap::Edge &, double) { return true; });
    }

    void searchAround()
    {
        Random random(query_.seed);
        for (unsigned count = 0; count < 2 * MOST_CANDIDATES; ++count)
        {
            const double distance = room_ + count * LANES_PER_CANDIDATE * lane();
            if (isOver(distance))
                break;
            Point way = Point::Zero();
            for (unsigned axis = 0; axis < probe_.axes(); ++axis)
                way[axis] = random.uniform(-1, 1);
            const Point position = query_.anchor + distance * way.normalized();
            if (const std::vector<double> state = restAt(position);
                isValidState(robot_, state) && !timetable_.parkedAt(Track(query_.member, state, {}), query_.robot))
                consider(position, distance);
        }
    }

    std::vector<double> restAt(const Point &position) const
    {
        std::vector<double> state = rest_;
        for (unsigned axis = 0; axis < probe_.axes(); ++axis)
            state[robot_.pose->position[axis]] = position[axis];
        return state;
    }

    void consider(const Point &position, double cost)
    {
        ++candidates_;
        if (isWithinAny(query_.goals, position, room_) || isWithinAny(query_.ways, position, room_) ||
            isWithinAny(parked_, position, room_))
            return;
        cost += isWithinAny(query_.goals, position, room_ + lane()) ? LANES_FOR_CROWDING * lane() : 0;
        cost += !isOver(cost) && partsTheWay(position) ? LANES_FOR_PARTING * lane() : 0;
        best_.emplace(cost, position);
        if (best_.size() > MOST_PLACES)
            best_.erase(std::prev(best_.end()));
    }

    /// Whether walls and parked robots cut a lane round the place into several pieces.
    bool partsTheWay(const Point &position)
    {
        constexpr unsigned DIRECTIONS = 16;
        std::array<bool, DIRECTIONS> isFree{};
        for (unsigned i = 0; i < DIRECTIONS; ++i)
        {
            const Point way(std::cos(2 * PI * i / DIRECTIONS), std::sin(2 * PI * i / DIRECTIONS), 0);
            const auto isFreeAt = [&](double distance)
            {
                const Point point = position + distance * way;
                return probe_.fits(point) && !isWithinAny(parked_, point, passing_) &&
                       !isWithinAny(query_.goals, point, passing_);
            };
            isFree[i] = isFreeAt(room_ + passing_) && isFreeAt(room_ + lane());
        }
        unsigned pieces = 0;
        for (unsigned i = 0; i < DIRECTIONS; ++i)
            pieces += isFree[i] && !isFree[(i + 1) % DIRECTIONS] ? 1 : 0;
        return pieces > 1 || (pieces == 0 && !isFree[0]);
    }

    const WaitingQuery &query_;
    const Member &robot_;
    const Roadmaps::Kind &kind_;
    const Timetable &timetable_;
    const std::vector<double> rest_;
    StaticProbe probe_;
    /// Radii: within which the robot parks; that it needs free around the place; and that the largest needs to pass.
    double radius_, room_ = 0, passing_ = 0;
    std::vector<Shape> parked_;
    std::multimap<double, Point> best_;
    unsigned candidates_ = 0;
};
}  // namespace

std::vector<Destination> findWaitingPlaces(const WaitingQuery &query, const LegPlanner &planner,
                                           const Timetable &timetable)
{
    return PlaceSearch(query, planner, timetable).run();
}
}  // namespace kite
