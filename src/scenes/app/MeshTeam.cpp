#include "app/Meshes.h"
#include "registry/Modules.h"

#include <ompl/base/goals/GoalState.h>

namespace kite::app
{
namespace
{
/// Tests the end of a step. Where a step is long enough to carry the robot through a wall, it also tests poses on
/// the way, no further apart than the robot is thin.
class MeshChecker : public StepValidityChecker
{
public:
    MeshChecker(oc::SpaceInformation *si, const Problem &problem)
      : StepValidityChecker(si), system_(*si), vehicle_(problem.vehicle),
        collides_(meshSupport().makeCollider(problem.robot, problem.world))
    {
        const Point size = problem.robot.bounds().sizes();
        thickness_ = isPlanar(vehicle_) ? size.head<2>().minCoeff() : size.minCoeff();
    }

    bool isValid(const ob::State *state) const override
    {
        return system_.satisfiesBounds(state) && !collides_(poseOf(vehicle_, state));
    }

    bool isStepValid(const ob::State *from, const oc::Control *control, const ob::State *to) const override
    {
        if (!system_.satisfiesBounds(to))
            return false;
        const Eigen::Isometry3d end = poseOf(vehicle_, to);
        if (collides_(end))
            return false;
        const double length = (end.translation() - poseOf(vehicle_, from).translation()).norm();
        if (length <= thickness_)
            return true;
        const auto parts = static_cast<unsigned>(std::min(std::ceil(length / thickness_), MAX_PARTS));
        const OwnedState between = newState(system_);
        for (unsigned part = 1; part < parts; ++part)
        {
            const double time = system_.getPropagationStepSize() * part / parts;
            system_.getStatePropagator()->propagate(from, control, time, between.get());
            if (collides_(poseOf(vehicle_, between.get())))
                return false;
        }
        return true;
    }

    std::string describeFault(const ob::State *, const oc::Control *, const ob::State *to) const override
    {
        return system_.satisfiesBounds(to) ? "hits the world's mesh" : "leaves the volume, or passes a limit";
    }

private:
    /// A flat robot has no thickness to go by.
    static constexpr double MAX_PARTS = 32;

    const oc::SpaceInformation &system_;
    Vehicle vehicle_;
    MeshSupport::Collider collides_;
    double thickness_;
};
}  // namespace

const MeshSupport &meshSupport()
{
    static const void *const support = []
    {
        const std::filesystem::path module = modules::packageFolder() / "meshes.so";
        if (!std::filesystem::exists(module))
            throw Error("this build of ompl_kite reads no meshes: install Assimp and FCL, and build it again");
        return modules::load(module, "kiteMeshSupport");
    }();
    return *static_cast<const MeshSupport *>(support);
}

Team makeTeam(const Problem &problem)
{
    const oc::SpaceInformationPtr si = makeSpaceInformation(problem.vehicle, problem.volume);
    si->setPropagationStepSize(problem.stepSize);
    si->setMinMaxControlDuration(problem.minSteps, problem.maxSteps);
    si->setStateValidityChecker(std::make_shared<MeshChecker>(si.get(), problem));

    const OwnedState target = newState(*si);
    StateLayout(*si->getStateSpace()).write(problem.goal.data(), target.get());
    const auto goal = std::make_shared<ob::GoalState>(si);
    goal->setState(target.get());
    goal->setThreshold(problem.threshold);

    // The body only keeps the robots of a team apart, so a ball around the mesh will do.
    double reach = 0;
    for (Point vertex : problem.robot.vertices)
    {
        vertex.z() *= isPlanar(problem.vehicle) ? 0 : 1;
        reach = std::max(reach, vertex.norm());
    }
    Robot robot(si, problem.start, goal, Body::disc(reach));
    robot.pose = isPlanar(problem.vehicle) ? Pose{{0, 1}, 2} : Pose{{0, 1, 2}, std::nullopt};

    Team team;
    team.add(std::move(robot));
    return team;
}
}  // namespace kite::app
