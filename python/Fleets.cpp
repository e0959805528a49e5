#include "Fleets.h"

#include "Log.h"
#include "Problem.h"

#include "run/Run.h"

#include <kite/planners/Fleet.h>
#include <pybind11/stl.h>

#include <set>

namespace kite::python
{
namespace
{
/// A fleet that takes robots and goals as a scene gives them.
class SceneFleet : public Fleet
{
public:
    static std::unique_ptr<SceneFleet> make(const Problem &problem, double latency, double timeLimit,
                                            std::uint64_t seed, unsigned threads)
    {
        FleetOptions options{latency, timeLimit, seed, threads, {}, {}};
        options.bundle.cacheFolder = run::cacheFolder();
        RobotMaker maker(problem.scene);
        const Team team = maker.makeTeam(problem.own);
        return std::make_unique<SceneFleet>(team, options, std::move(maker), problem);
    }

    SceneFleet(const Team &team, const FleetOptions &options, RobotMaker maker, const Problem &problem)
      : Fleet(team, options), maker_(std::move(maker))
    {
        for (unsigned robot = 0; robot < team.size(); ++robot)
            robots_[robot] = {problem.scene.robots[robot], problem.ownRobot(robot)};
    }

    Answer sendTo(unsigned number, std::vector<double> goal, std::optional<double> radius, double wait)
    {
        const auto &[robot, own] = robots_.at(number);
        if (!robot.model.hasPosition() && goal.size() != robot.start.size())
            throw Error("the goal of a robot that is fixed in place must be a whole state");
        return setGoal(number, maker_.makeGoal(robot.boundFor({std::move(goal), wait, radius}), own.model), wait);
    }

    /// The problem's only robot.
    Answer join(const Problem &problem)
    {
        Answer answer = add(maker_.makeRobot(problem.scene.robots.at(0), problem.ownRobot(0)));
        if (answer.isAccepted)
            robots_[answer.number] = {problem.scene.robots[0], problem.ownRobot(0)};
        return answer;
    }

    /// Ctrl-C can strike between a call and the return of its answer. So each answer also names the robots of those
    /// before it, until Python says that one has arrived.
    Answer withUnread(Answer answer)
    {
        if (!unread_.empty())
        {
            const std::vector<unsigned> all = robots();
            unread_.insert(answer.changed.begin(), answer.changed.end());
            answer.changed.clear();
            std::set_intersection(all.begin(), all.end(), unread_.begin(), unread_.end(),
                                  std::back_inserter(answer.changed));
        }
        unread_ = {answer.changed.begin(), answer.changed.end()};
        return answer;
    }
    void markRead() { unread_.clear(); }

private:
    std::set<unsigned> unread_;
    RobotMaker maker_;
    std::map<unsigned, std::pair<SceneRobot, OwnRobot>> robots_;
};

template <class Class, class... Arguments>
auto answering(Fleet::Answer (Class::*call)(Arguments...))
{
    return [call](SceneFleet &fleet, Arguments... arguments) { return fleet.withUnread((fleet.*call)(arguments...)); };
}

Point pointOf(std::vector<double> values)
{
    values.resize(3);
    return Point(values.data());
}

Shape shapeOf(const std::vector<double> &centre, const std::vector<double> &size, double radius, double angle,
              const std::vector<std::array<double, 2>> &points)
{
    std::vector<Point2> corners;
    corners.reserve(points.size());
    for (const auto &[x, y] : points)
        corners.emplace_back(x, y);
    if (centre.empty())
        return Shape::polygon(corners);
    return size.empty() ? Shape::ball(pointOf(centre), radius) : Shape::box(pointOf(centre), pointOf(size), angle);
}
}  // namespace

void bindFleets(pybind11::module_ &module)
{
    pybind11::class_<Shape>(module, "Shape").def(pybind11::init(&shapeOf));
    pybind11::class_<Fleet::Answer>(module, "Answer")
        .def_readonly("reason", &Fleet::Answer::reason)
        .def_readonly("accepted", &Fleet::Answer::isAccepted)
        .def_readonly("changed", &Fleet::Answer::changed)
        .def_readonly("endangered", &Fleet::Answer::endangered)
        .def_readonly("number", &Fleet::Answer::number);
    pybind11::class_<SceneFleet>(module, "Fleet")
        .def("advance_to", answering(&Fleet::advanceTo), Unlocked())
        .def("set_goal", answering(&SceneFleet::sendTo), Unlocked())
        .def("report_stay", answering(&Fleet::reportStay), Unlocked())
        .def("report_state", answering(&Fleet::reportState), Unlocked())
        .def("add", answering(&SceneFleet::join), Unlocked())
        .def("remove", answering(&Fleet::remove), Unlocked())
        .def("block", answering(&Fleet::block), Unlocked())
        .def("unblock", answering(&Fleet::unblock), Unlocked())
        .def("mark_read", &SceneFleet::markRead)
        .def("now", &Fleet::now)
        .def("state", &Fleet::state)
        .def("control", &Fleet::control)
        .def("status", [](const SceneFleet &fleet, unsigned robot) { return static_cast<int>(fleet.status(robot)); })
        .def("trajectory",
             [](const SceneFleet &fleet, unsigned robot)
             {
                 const Fleet::Trajectory trajectory = fleet.trajectory(robot);
                 return std::pair(trajectory.start, Plan{{trajectory.track}});
             });
    module.def("make_fleet", &SceneFleet::make, Unlocked());
}
}  // namespace kite::python
