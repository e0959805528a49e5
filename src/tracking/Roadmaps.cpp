#include "tracking/Roadmaps.h"

#include "tracking/Calibration.h"

namespace kite
{
namespace
{
/// The side of a cell of the clearance grid, as a share of the robot's reach, by the number of axes.
constexpr double CELL_PER_REACH[] = {0, 0.2, 0.4, 1};
/// Cells grow where there would be more than this many. No roadmap is made once they are this many reaches wide.
constexpr double MOST_CELLS = 8e6, COARSEST_CELL = 3;
/// The roadmap covers the starts and goals, and around them this many reaches and this share of their spread.
constexpr double WINDOW_REACHES = 20, WINDOW_SHARE = 0.25, WIDENING = 4;
/// From this many vertices and robots on, landmarks cost less than exact distances for each robot.
constexpr std::size_t LANDMARKS_FROM = 6000, LANDMARKS_FROM_ROBOTS = 50;
/// The factor on the spacing of vertices, the tolerance and the cells at each level of detail.
constexpr double PER_DETAIL = 0.6;
/// Robots that come and go park anywhere, and others need more lanes to get round them.
constexpr double DENSITY_FOR_ANY_TRIP = 4;

/// While some trip is not connected, these are tried in turn.
struct BuildAttempt
{
    unsigned widenings;
    double refinement;
    /// Whether the robot must be able to turn round everywhere, and if so, whether doors are excepted.
    bool turning, threadsDoors = false;
};
constexpr BuildAttempt ATTEMPTS[] = {{0, 1, true}, {1, 1, true}, {2, 1, true}, {2, 0.5, true, true}, {2, 0.5, false}};

/// For a robot of no size, a little of its way.
double sizeOf(const Member &robot)
{
    return std::max(robot.body.reach, 2 * robot.stride);
}

double cellsIn(const Box &box, double side, std::size_t axes)
{
    const Point counts = box.sizes().array() / side + 3;
    return counts.x() * (axes > 1 ? counts.y() : 1) * (axes > 2 ? counts.z() : 1);
}

std::size_t connectedTrips(const Roadmap &map, std::size_t trips)
{
    std::size_t count = 0;
    for (unsigned trip = 0; trip < trips; ++trip)
        count += map.connects(trip) ? 1 : 0;
    return count;
}

/// The state of its goal that is nearest to a position.
const std::vector<double> &targetNear(const Member &robot, const GoalProfile &goal, const Point &position)
{
    const auto &targets = goal.survey.targets;
    const auto distance = [&](const std::vector<double> &target)
    { return (robot.position(target.data()) - position).squaredNorm(); };
    const auto nearest = std::min_element(targets.begin(), targets.end(),
                                          [&](const auto &a, const auto &b) { return distance(a) < distance(b); });
    return nearest == targets.end() ? robot.start : *nearest;
}
}  // namespace

Roadmaps::Roadmaps(SearchContext &context, unsigned detail, bool anyTrip)
  : context_(context), detail_(detail), anyTrip_(anyTrip)
{
    std::map<std::pair<const oc::SpaceInformation *, double>, unsigned> known;
    for (unsigned robot = 0; robot < context.team.size(); ++robot)
    {
        const auto [entry, isNew] =
            known.try_emplace({context.team[robot].si.get(), context.team[robot].body.reach}, kinds_.size());
        if (isNew)
            kinds_.push_back({entry->second, {}});
        std::vector<unsigned> &robots = kinds_[entry->second].robots;
        kindOf_.push_back(entry->second);
        tripOf_.push_back(static_cast<unsigned>(robots.size()));
        robots.push_back(robot);
    }
    builds_.resize(kinds_.size());
}

Roadmap::Trip Roadmaps::tripOf(unsigned robot) const
{
    const Member &member = context_.team[robot];
    const Point start = member.position(member.start.data());
    return {start, member.position(targetNear(member, context_.guidance.goal(robot), start).data())};
}

Box Roadmaps::windowOf(const Kind &kind, unsigned widenings) const
{
    const Member &first = context_.team[kind.robots.front()];
    if (const std::size_t axes = first.pose->position.size();
        anyTrip_ && cellsIn(workspaceOf(first), CELL_PER_REACH[axes] * sizeOf(first), axes) <= MOST_CELLS)
        return workspaceOf(first);
    Box ends;
    for (const unsigned robot : kind.robots)
        for (const Point &end : tripOf(robot))
            ends.extend(end);
    const double margin =
        (WINDOW_REACHES * sizeOf(first) + WINDOW_SHARE * ends.sizes().maxCoeff()) * std::pow(WIDENING, widenings);
    return boxAround(ends.min(), ends.max(), margin).intersection(workspaceOf(first));
}

double Roadmaps::cost(unsigned robot) const
{
    const Member &member = context_.team[robot];
    const std::size_t axes = member.pose->position.size();
    return std::min(cellsIn(windowOf(kind(robot), 0), CELL_PER_REACH[axes] * sizeOf(member), axes), MOST_CELLS);
}

bool Roadmaps::build(unsigned robot, Worker &worker)
{
    Kind &kind = kinds_[kindOf_[robot]];
    Build &build = builds_[kindOf_[robot]];
    if (!build.isDone && !kind.actuation)
    {
        kind.actuation = calibrate(context_.team[kind.robots.front()], worker.extender(robot).dynamics());
        build.isDone = !kind.actuation;
        if (kind.actuation)
            kind.actuation->pace.tolerance *= std::pow(PER_DETAIL, detail_);
    }
    while (!build.isDone && (build.builder || begin(kind, build)))
    {
        if (!build.builder->run())
            return false;
        Roadmap map = std::exchange(build.builder, nullptr)->take();
        const std::size_t trips = kind.robots.size(), connected = connectedTrips(map, trips);
        if (!kind.map || connected > connectedTrips(*kind.map, trips))
            kind.map.emplace(std::move(map));
        if (connected == trips)
            build.attempt = std::size(ATTEMPTS);
    }
    if (build.isDone || !kind.map)
        return build.isDone = true;
    if (anyTrip_)
        kind.map->addSpareTrip();
    else if (!kind.landmarks && kind.map->size() >= LANDMARKS_FROM && kind.robots.size() >= LANDMARKS_FROM_ROBOTS &&
             detail_ == 0)
        kind.landmarks.emplace(*kind.map, context_.stop);
    if (kind.landmarks && !kind.landmarks->build())
        return false;
    build.lease.emplace(context_.memory).set(kind.map->bytes());
    return build.isDone = true;
}

/// Sets up the next attempt that differs from the last, if there is one.
bool Roadmaps::begin(Kind &kind, Build &build)
{
    const Member &first = context_.team[kind.robots.front()];
    const std::size_t axes = first.pose->position.size();
    while (build.attempt < std::size(ATTEMPTS))
    {
        const BuildAttempt &attempt = ATTEMPTS[build.attempt++];
        const Box window = windowOf(kind, attempt.widenings);
        double side = std::pow(PER_DETAIL, detail_) * attempt.refinement * CELL_PER_REACH[axes] * sizeOf(first);
        while (cellsIn(window, side, axes) > MOST_CELLS)
            side *= 1.05;
        const bool isRepeat =
            attempt.refinement == 1 && attempt.widenings > 0 && windowOf(kind, attempt.widenings - 1).contains(window);
        const bool needsNoDoors =
            attempt.threadsDoors && (axes != 2 || !kind.actuation->pace.steers || first.body.isBall());
        if (isRepeat || needsNoDoors || side > COARSEST_CELL * sizeOf(first))
            continue;

        std::vector<Roadmap::Trip> trips;
        trips.reserve(kind.robots.size());
        for (const unsigned robot : kind.robots)
            trips.push_back(tripOf(robot));
        const double tolerance = kind.actuation->pace.tolerance;
        const Roadmap::Sizes sizes{2 * (first.body.reach + tolerance) + context_.team.rules().clearance, tolerance,
                                   std::pow(PER_DETAIL, detail_), anyTrip_ ? DENSITY_FOR_ANY_TRIP : 1};
        build.builder =
            std::make_unique<RoadmapBuilder>(StaticProbe(first, kind.actuation->rest, attempt.turning), window, side,
                                             sizes, std::move(trips), context_.stop, attempt.threadsDoors);
        return true;
    }
    return false;
}

PathFollower Roadmaps::follower(unsigned robot, const std::vector<Point> &corners, bool careful) const
{
    return followerFor(context_.team[robot], context_.guidance.goal(robot), *kind(robot).actuation, corners, careful);
}

PathFollower followerFor(const Member &robot, const GoalProfile &goal, const Actuation &actuation,
                         const std::vector<Point> &corners, bool careful)
{
    std::optional<double> heading;
    if (robot.pose->heading && goal.survey.heeds(*robot.pose->heading))
        heading = targetNear(robot, goal, corners.back())[*robot.pose->heading];
    return {robot, actuation, corners, robot.start.data(), heading, goal.extent / 4, careful};
}
}  // namespace kite
