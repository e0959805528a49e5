#include "fleet/RandomCalls.h"

#include <kite/planners/Fleet.h>
#include <kite/scene/Scene.h>
#include <kite/support/Random.h>

#include <deque>
#include <set>

namespace kite::soak
{
namespace
{
constexpr unsigned FEWEST_ROBOTS = 10, MOST_ROBOTS = 18, LATENCY_STEPS = 3;
/// In seconds. A robot is stuck if an errand takes longer than the first. The clock begins just before the fleet
/// renumbers its steps.
constexpr double STUCK_AFTER = 900, RESCUE_AFTER = 10, FIRST_TIME = 26200;
/// A robot that is put down by hand keeps this many metres from the others.
constexpr double ELBOW_ROOM = 2.5;

/// Shelves with aisles of two widths, and a robot of each of three kinds, whose stops are the stations.
Scene store()
{
    Scene scene;
    scene.rules.clearance = 0.05;
    scene.rules.delay = 1.5;
    scene.max = {26, 16, 0};
    std::vector<SceneStop> stations;
    for (const double x : {6.5, 13.0, 19.5})
        for (const double y : {3.5, 6.0, 10.0, 12.5})
        {
            scene.obstacles.push_back(Shape::box({x, y, 0}, {4.5, 1, 0}));
            stations.push_back({{x + (y < 8 ? -1 : 1), y + 1.15}});
        }
    for (const double y : {4.0, 8.0, 12.0})
        for (const double x : {1.0, 25.0})
            stations.push_back({{x, y}});

    RobotModel courier = RobotModel::named("unicycle2_v0"), drone = RobotModel::named("integrator2_2d_v0");
    RobotModel sweeper = RobotModel::named("unicycle");
    courier.footprint = {{-0.3, -0.2}, {0.25, -0.2}, {0.4, 0}, {0.25, 0.2}, {-0.3, 0.2}};
    for (Component *limit : {&courier.state[4], &courier.control[0], &courier.control[1], &sweeper.control[1]})
        std::tie(limit->low, limit->high) = std::pair(-1.5, 1.5);
    std::tie(courier.state[3].low, courier.state[3].high) = std::pair(-0.3, 0.8);
    sweeper.radius = 0.25;
    for (const RobotModel &model : {courier, sweeper, drone})
    {
        std::vector<double> start(model.state.size());
        std::tie(start[0], start[1]) = std::pair(3 + 4 * scene.robots.size(), 1);
        scene.robots.push_back({model, start, {start[0], start[1]}, 0.15, "", stations});
    }
    return scene;
}

class Soak
{
public:
    Soak(std::uint64_t seed, const std::function<void(const Tally &)> &onErrand)
      : onErrand_(onErrand), random_(seed), fleet_(firstRobots(), optionsFor(seed))
    {
        for (const unsigned kind : {0, 1})
            robots_[kind] = {kind, fleet_.trajectory(kind), kinds_[kind].start};
    }

    Tally run(unsigned errands)
    {
        for (; tally_.errands < errands && tally_.fault.empty(); ++step_)
        {
            tally_.time = step_ * STEP;
            call([&] { return fleet_.advanceTo(FIRST_TIME + tally_.time); });
            for (const unsigned robot : fleet_.robots())
                lookAfter(robot);
            disturb();
            drive();
        }
        return tally_;
    }

private:
    struct Driver
    {
        unsigned kind;
        Fleet::Trajectory trajectory;
        std::vector<double> state;
        ob::GoalPtr goal = nullptr;
        double since = 0, safeAt = 0;
    };

    Team firstRobots() const
    {
        Team team(kinds_.rules());
        for (const unsigned kind : {0, 1})
            team.add(robotOf(kind, kinds_[kind].start));
        return team;
    }

    static FleetOptions optionsFor(std::uint64_t seed)
    {
        FleetOptions options;
        options.latency = LATENCY_STEPS * STEP;
        options.timeLimit = INFINITY;
        options.seed = seed;
        options.bundle.edges = 3000;
        return options;
    }

    Robot robotOf(unsigned kind, const std::vector<double> &start) const
    {
        Robot robot = kinds_[kind];
        robot.stops.clear();
        robot.start = start;
        return robot;
    }

    template <class... Words>
    void fail(const Words &...words)
    {
        if (tally_.fault.empty())
            tally_.fault = text("at ", tally_.time, " s: ", words...);
    }

    unsigned stepOn(const Fleet::Trajectory &trajectory, unsigned ahead) const
    {
        const long step = std::lround((FIRST_TIME + tally_.time - trajectory.start) / STEP) + ahead;
        return static_cast<unsigned>(std::min<long>(step, trajectory.track->steps()));
    }

    std::vector<double> stateOn(const Fleet::Trajectory &trajectory, unsigned ahead) const
    {
        const unsigned step = stepOn(trajectory, ahead);
        return {trajectory.track->state(step), trajectory.track->state(step + 1)};
    }

    /// Only a robot that is `reported` may have its next steps changed.
    template <class Call>
    Fleet::Answer call(const Call &work, std::optional<unsigned> reported = std::nullopt)
    {
        Fleet::Answer answer = work();
        ++tally_.calls;
        tally_.refusals += answer.isAccepted ? 0 : 1;
        if (!answer.isAccepted && !answer.changed.empty())
            fail("a refused call changed the plan");
        for (const unsigned robot : answer.changed)
        {
            const auto known = robots_.find(robot);
            if (known == robots_.end())
                continue;
            const Fleet::Trajectory next = fleet_.trajectory(robot);
            for (unsigned ahead = 0; ahead <= LATENCY_STEPS && robot != reported; ++ahead)
                if (stateOn(next, ahead) != stateOn(known->second.trajectory, ahead))
                    fail("robot ", robot, " had its plan changed within the latency");
            known->second.trajectory = next;
        }
        if (answer.isAccepted)
        {
            tally_.dangers += endangered_.empty() && !answer.endangered.empty() ? 1 : 0;
            endangered_ = {answer.endangered.begin(), answer.endangered.end()};
        }
        return answer;
    }

    bool isValid(unsigned kind, const std::vector<double> &values) const
    {
        const OwnedState state = newState(*kinds_[kind].si);
        kinds_[kind].states->write(values.data(), state.get());
        return kinds_[kind].si->isValid(state.get());
    }

    std::vector<double> freePlace(unsigned kind)
    {
        for (std::vector<double> state(kinds_[kind].start.size());;)
        {
            std::tie(state[0], state[1]) = std::pair(random_.uniform(1, 25), random_.uniform(1, 15));
            const Shape room = Shape::ball({state[0], state[1], 0}, 0.6);
            const auto isNear = [&](const Shape &shape) { return gap(room, shape) < 0; };
            if (std::none_of(scene_.obstacles.begin(), scene_.obstacles.end(), isNear) &&
                std::none_of(places_.begin(), places_.end(), [&](const auto &place) { return isNear(place.second); }) &&
                std::all_of(robots_.begin(), robots_.end(),
                            [&](const auto &other) {
                                return std::hypot(other.second.state[0] - state[0], other.second.state[1] - state[1]) >
                                       ELBOW_ROOM;
                            }))
                return state;
        }
    }

    void move(unsigned robot, const std::vector<double> &state)
    {
        if (call([&] { return fleet_.reportState(robot, state); }, robot).isAccepted)
            robots_.at(robot).state = state;
    }

    void send(unsigned robot)
    {
        Driver &driver = robots_.at(robot);
        const std::vector<Stop> &stations = kinds_[driver.kind].stops;
        const ob::GoalPtr goal = stations[random_.below(stations.size())].goal;
        if (call([&] { return fleet_.setGoal(robot, goal, random_.uniform(0, 3)); }).isAccepted)
            std::tie(driver.goal, driver.since) = std::tie(goal, tally_.time);
    }

    void lookAfter(unsigned robot)
    {
        Driver &driver = robots_.at(robot);
        if (endangered_.count(robot) == 0)
            driver.safeAt = tally_.time;
        else if (tally_.time - driver.safeAt > RESCUE_AFTER)
        {
            ++tally_.rescues;
            move(robot, freePlace(driver.kind));
        }
        if (driver.goal && tally_.time - driver.since > STUCK_AFTER)
            fail("robot ", robot, " is stuck at ", driver.state[0], ", ", driver.state[1]);
        const OwnedState state = newState(*kinds_[driver.kind].si);
        kinds_[driver.kind].states->write(driver.state.data(), state.get());
        const Fleet::Status status = fleet_.status(robot);
        if (driver.goal && status == Fleet::Status::Idle)
        {
            if (!driver.goal->isSatisfied(state.get()) && tally_.time > driver.since && !hasBeenMoved_.count(robot))
                fail("robot ", robot, " is idle outside its goal");
            tally_.longestErrand = std::max(tally_.longestErrand, tally_.time - driver.since);
            driver.goal = nullptr;
            if (++tally_.errands; onErrand_)
                onErrand_(tally_);
        }
        if (status != Fleet::Status::Staying)
            hasBeenMoved_.erase(robot);
        if (!driver.goal && random_.chance(0.03))
            send(robot);
    }

    void disturb()
    {
        const std::vector<unsigned> all = fleet_.robots();
        const unsigned robot = all[random_.below(all.size())], kind = random_.below(kinds_.size());
        const unsigned choice = all.size() < FEWEST_ROBOTS ? 0 : random_.below(600);
        if (choice == 0 && all.size() < MOST_ROBOTS)
        {
            const std::vector<double> start = freePlace(kind);
            if (const Fleet::Answer answer = call([&] { return fleet_.add(robotOf(kind, start)); }); answer.isAccepted)
            {
                robots_[answer.number] = {kind, fleet_.trajectory(answer.number), start, nullptr, 0, tally_.time};
                send(answer.number);
            }
        }
        else if (choice == 1)
        {
            robots_.erase(robot);
            call([&] { return fleet_.remove(robot); });
        }
        else if (choice == 2 && places_.size() < 3)
        {
            const Shape shape =
                Shape::box({random_.uniform(0, 26), random_.uniform(0, 16), 0},
                           {random_.uniform(0.3, 4), random_.uniform(0.3, 2), 0}, random_.uniform(0, 3));
            if (const Fleet::Answer answer = call([&] { return fleet_.block(shape); }); answer.isAccepted)
                places_.emplace_back(answer.number, shape), blockedAt_.push_back(tally_.time);
        }
        else if (!places_.empty() && (choice == 3 || tally_.time - blockedAt_.front() > 120))
        {
            call([&] { return fleet_.unblock(places_.front().first); });
            places_.pop_front();
            blockedAt_.pop_front();
        }
        else if (choice >= 4 && choice < 7)
        {
            std::vector<double> state = robots_.at(robot).state;
            for (const unsigned axis : {0, 1})
                state[axis] += random_.uniform(-0.02, 0.02);
            hasBeenMoved_.insert(robot);
            move(robot, choice == 4 ? freePlace(robots_.at(robot).kind) : state);
        }
        else if (choice >= 7 && choice < 11)
        {
            // One that has only just set out is taken not to have.
            call([&] { return fleet_.reportStay(robot, random_.uniform(0, 15)); }, robot);
            robots_.at(robot).state = fleet_.state(robot);
        }
        else if (choice >= 11 && choice < 15)
            send(robot);
    }

    /// Each robot applies its control through its own propagator, and is tested on the way.
    void drive()
    {
        constexpr unsigned SAMPLES = 4;
        std::vector<std::pair<unsigned, Track>> steps;
        for (auto &[robot, driver] : robots_)
        {
            const Member &member = kinds_[driver.kind];
            const std::vector<double> control = fleet_.control(robot), planned = stateOn(driver.trajectory, 1);
            const OwnedState state = newState(*member.si);
            const OwnedControl applied = newControl(*member.si);
            member.states->write(driver.state.data(), state.get());
            member.controls->write(control.data(), applied.get());
            member.si->propagate(state.get(), applied.get(), 1, state.get());
            const std::vector<double> reached = member.states->values(state.get());
            for (std::size_t i = 0; i < reached.size(); ++i)
                if (std::abs(reached[i] - planned[i]) > 1e-6)
                    fail("robot ", robot, " cannot drive its trajectory");
            if (!isValid(driver.kind, planned) && endangered_.count(robot) == 0)
                fail("robot ", robot, " is in a state that is not valid");
            std::vector<double> rows = std::exchange(driver.state, planned);
            rows.insert(rows.end(), planned.begin(), planned.end());
            steps.emplace_back(robot, Track(kinds_.member(driver.kind), rows, control));
        }
        for (const auto &[robot, step] : steps)
        {
            std::vector<Shape> fixed = scene_.obstacles;
            for (const auto &place : places_)
                if (endangered_.count(robot) == 0)
                    fixed.push_back(place.second);
            double least = INFINITY;
            for (const Shape &shape : fixed)
                least = std::min(least, gap(step.part(1, 0), shape));
            for (const auto &[other, theirs] : steps)
                for (unsigned sample = 1;
                     other != robot && sample <= SAMPLES && (step.position(0) - theirs.position(0)).norm() < 2;
                     ++sample)
                    least = std::min(least, gap(step.partAfter(0, 1.0 * sample / SAMPLES, 0),
                                                theirs.partAfter(0, 1.0 * sample / SAMPLES, 0)));
            tally_.leastGap = std::min(tally_.leastGap, least);
            if (least < (endangered_.count(robot) > 0 ? 0 : scene_.rules.clearance - 1e-6))
                fail("robot ", robot, " has a gap of ", least, endangered_.count(robot) > 0 ? ", in danger" : "");
        }
    }

    const std::function<void(const Tally &)> &onErrand_;
    Random random_;
    const Scene scene_ = store();
    const Team kinds_ = makeTeam(scene_);
    Fleet fleet_;
    std::map<unsigned, Driver> robots_;
    std::deque<std::pair<unsigned, Shape>> places_;
    std::deque<double> blockedAt_;
    std::set<unsigned> endangered_, hasBeenMoved_;
    unsigned step_ = 0;
    Tally tally_;
};
}  // namespace

Tally makeRandomCalls(std::uint64_t seed, unsigned errands, const std::function<void(const Tally &)> &onErrand)
{
    return Soak(seed, onErrand).run(errands);
}
}  // namespace kite::soak
