// Random calls on random small maps, which have dead ends and stations in their corridors.
#include <kite/planners/Fleet.h>
#include <kite/scene/Scene.h>
#include <kite/support/Random.h>

#include <gtest/gtest.h>

#include <set>

namespace kite::test
{
namespace
{
/// In cells of 1 m. The first columns are a hall, in which the robots can pass each other in any order.
constexpr int COLUMNS = 12, ROWS = 7, HALL = 3;
constexpr double RADIUS = 0.3, CLEARANCE = 0.05;
/// In steps: for how long calls come, and how long the errands may take after the last.
constexpr unsigned CALLING = 1500, FINISHING = 6000;

struct Interruption
{
};

/// Corridors branch off the hall and each other, and a few join up again.
std::vector<Point> carveMaze(Random &random, Scene &scene)
{
    std::set<std::pair<int, int>> free;
    std::vector<std::pair<int, int>> junctions;
    for (int y = 0; y < ROWS; ++y)
    {
        for (int x = 0; x < HALL; ++x)
            free.emplace(x, y);
        if (y % 2 == 0)
            junctions.emplace_back(HALL - 1, y);
    }
    for (unsigned tries = random.between(30, 120); tries > 0; --tries)
    {
        const auto [x, y] = junctions[random.below(junctions.size())];
        const int way = random.chance(0.5) ? 1 : -1, dx = random.chance(0.6) ? way : 0, dy = dx == 0 ? way : 0;
        const std::pair next(x + 2 * dx, y + 2 * dy);
        if (next.first < HALL || next.first >= COLUMNS || next.second < 0 || next.second >= ROWS ||
            (free.count(next) > 0 && !random.chance(0.05)))
            continue;
        free.insert({next, {x + dx, y + dy}});
        junctions.push_back(next);
    }
    std::vector<Point> cells;
    for (int x = 0; x < COLUMNS; ++x)
        for (int y = 0; y < ROWS; ++y)
            if (const Point centre(x + 0.5, y + 0.5, 0); free.count({x, y}) > 0)
                cells.push_back(centre);
            else
                scene.obstacles.push_back(Shape::box(centre, {1, 1, 0}));
    return cells;
}

/// Robots that cannot reverse, robots with inertia, or both.
Scene mazeOf(Random &random, bool runsLate)
{
    Scene scene;
    scene.rules = {true, true, true, CLEARANCE, runsLate ? 1.0 : 0};
    scene.max = {COLUMNS, ROWS, 0};
    std::vector<Point> cells = carveMaze(random, scene);
    random.shuffle(cells);
    std::vector<SceneStop> stations;
    for (std::size_t i = 0; i < cells.size() && stations.size() < 6; ++i)
        if (cells[i].x() > HALL || stations.size() % 3 == 0)
            stations.push_back({{cells[i].x(), cells[i].y()}});
    random.shuffle(cells);

    RobotModel cart = RobotModel::named("unicycle"), puck = RobotModel::named("integrator2_2d_v0");
    std::tie(cart.control[0].low, cart.control[0].high) = std::pair(0, 1);
    std::tie(cart.control[1].low, cart.control[1].high) = std::pair(-1.5, 1.5);
    const double pucks = runsLate ? random.uniform() : 0;
    for (unsigned robot = 0, count = random.between(3, 8); robot < count; ++robot)
    {
        RobotModel model = random.chance(pucks) ? puck : cart;
        model.radius = RADIUS;
        std::vector<double> start(model.state.size());
        std::tie(start[0], start[1]) = std::pair(cells[robot].x(), cells[robot].y());
        scene.robots.push_back({model, start, {start[0], start[1]}, 0.1, "", stations});
    }
    return scene;
}

class MazeShift
{
public:
    explicit MazeShift(unsigned seed)
      : random_(seed), scene_(mazeOf(random_, seed % 2 == 0)), team_(makeTeam(scene_)),
        fleet_(crew(), optionsFor(seed)), goals_(team_.size())
    {
        for (const unsigned robot : fleet_.robots())
            sent_.push_back(fleet_.trajectory(robot));
    }

    /// Gives the errands that were done.
    unsigned run()
    {
        for (unsigned step = 0; step < CALLING + FINISHING && !testing::Test::HasFailure(); ++step)
        {
            call([&] { return fleet_.advanceTo(step * STEP); });
            checkGaps();
            const bool isBusy = collectErrands();
            if (step < CALLING)
                makeCalls();
            else if (place_)
                reopen();
            else if (!isBusy)
                return done_;
        }
        for (const unsigned robot : fleet_.robots())
            EXPECT_FALSE(goals_[robot]) << "robot " << robot << " is stuck at " << at(robot).transpose();
        return done_;
    }

private:
    /// Its robots' test of rest throws when the fuse burns down, as a user's function would at Ctrl-C.
    Team crew()
    {
        Team team(team_.rules());
        for (unsigned number = 0; number < team_.size(); ++number)
        {
            Robot robot = team_[number];
            robot.stops.clear();
            robot.atRest = [this, own = robot.atRest](const ob::State *state)
            {
                if (fuse_ > 0 && --fuse_ == 0)
                    throw Interruption();
                return !own || own(state);
            };
            team.add(robot);
        }
        return team;
    }

    static FleetOptions optionsFor(unsigned seed)
    {
        FleetOptions options;
        options.latency = seed % 2 == 0 ? 0.3 : 0;
        options.timeLimit = INFINITY;
        options.seed = seed;
        options.bundle.edges = 2000;
        return options;
    }

    Point at(unsigned robot) const { return team_[robot].position(fleet_.state(robot).data()); }

    /// As a client that reads only `changed`. Gives nothing if the call was interrupted.
    template <class Work>
    std::optional<Fleet::Answer> call(const Work &work)
    {
        std::optional<Fleet::Answer> answer;
        fuse_ = random_.chance(0.05) ? random_.between(1, 30) : 0;
        try
        {
            answer = work();
            for (const unsigned robot : answer->changed)
                sent_[robot] = fleet_.trajectory(robot);
            endangered_ = {answer->endangered.begin(), answer->endangered.end()};
            EXPECT_TRUE(answer->isAccepted) << answer->reason;
        }
        catch (const Interruption &)
        {
            EXPECT_EQ(fuse_, 0U);
        }
        fuse_ = 0;
        for (const unsigned robot : fleet_.robots())
        {
            EXPECT_EQ(fleet_.trajectory(robot).track, sent_[robot].track) << "at " << fleet_.now();
            EXPECT_EQ(fleet_.trajectory(robot).start, sent_[robot].start);
        }
        return answer;
    }

    /// Returns whether any is left.
    bool collectErrands()
    {
        for (const unsigned robot : fleet_.robots())
            if (goals_[robot] && fleet_.status(robot) == Fleet::Status::Idle)
            {
                EXPECT_TRUE(hasBeenThere_.count(robot) > 0) << "robot " << robot << " skipped its station";
                goals_[robot].reset();
                ++done_;
            }
        return std::any_of(goals_.begin(), goals_.end(), [](const auto &goal) { return goal.has_value(); });
    }

    void makeCalls()
    {
        const unsigned robot = random_.below(team_.size()), choice = random_.below(400);
        if (choice < (goals_[robot] ? 2 : 100))
        {
            const unsigned station = random_.below(team_[robot].stops.size());
            const double wait = random_.chance(0.5) ? random_.uniform(0, 8) : 0;
            if (!call([&] { return fleet_.setGoal(robot, team_[robot].stops[station].goal, wait); }))
                return;
            const std::vector<double> &goal = scene_.robots[robot].stops[station].goal;
            goals_[robot] = Point(goal[0], goal[1], 0);
            hasBeenThere_.erase(robot);
        }
        else if (choice == 100 || choice == 101)
            call([&] { return fleet_.reportStay(robot, choice == 100 ? random_.uniform(0, 30) : 0); });
        else if (choice == 102 || choice == 103)
        {
            std::vector<double> state = fleet_.state(robot);
            state[random_.below(2)] += random_.uniform(-CLEARANCE, CLEARANCE) / 2;
            call([&] { return fleet_.reportState(robot, state); });
        }
        else if (choice == 104 && place_)
            reopen();
        else if (choice == 104)
        {
            const Shape shape = Shape::ball({random_.uniform(0, COLUMNS), random_.uniform(0, ROWS), 0}, 0.7);
            if (const std::optional<Fleet::Answer> answer = call([&] { return fleet_.block(shape); }))
                place_.emplace(answer->number, shape);
        }
    }

    void reopen()
    {
        if (call([&] { return fleet_.unblock(place_->first); }))
            place_.reset();
    }

    /// A robot that is named as in danger may be inside the clearance, or a closed place.
    void checkGaps()
    {
        for (const unsigned robot : fleet_.robots())
        {
            const Shape body = Shape::ball(at(robot), RADIUS);
            const bool isEndangered = endangered_.count(robot) > 0;
            double least = place_ && !isEndangered ? gap(body, place_->second) : INFINITY;
            for (const Shape &wall : scene_.obstacles)
                least = std::min(least, gap(body, wall));
            for (unsigned other = 0; other < robot; ++other)
                least = std::min(least, gap(body, Shape::ball(at(other), RADIUS)));
            EXPECT_GE(least, isEndangered ? 0 : CLEARANCE - 1e-6) << "robot " << robot << " at " << fleet_.now();
            if (goals_[robot] && (at(robot) - *goals_[robot]).norm() < 0.1 + CLEARANCE)
                hasBeenThere_.insert(robot);
        }
    }

    Random random_;
    const Scene scene_;
    const Team team_;
    unsigned fuse_ = 0;
    Fleet fleet_;
    std::vector<Fleet::Trajectory> sent_;
    std::vector<std::optional<Point>> goals_;
    std::set<unsigned> endangered_, hasBeenThere_;
    std::optional<std::pair<unsigned, Shape>> place_;
    unsigned done_ = 0;
};

class Mazes : public testing::TestWithParam<unsigned>
{
};

TEST_P(Mazes, RandomCallsKeepRobotsApartAndEveryErrandEnds)
{
    EXPECT_GE(MazeShift(GetParam()).run(), 3U);
}

INSTANTIATE_TEST_SUITE_P(Seeds, Mazes, testing::Range(1U, 401U));
}  // namespace
}  // namespace kite::test
