#pragma once

#include <kite/scene/Scene.h>

namespace kite
{
/// A user's own equations, for robots of a scene. In the scene a built-in robot stands in for each: it has the body,
/// and its state begins with the same pose, so it gives the goal, the name and the picture.
struct OwnModel
{
    static constexpr std::size_t MAX_SIZE = 64;

    /// A state begins with the position, and then the heading if there is one.
    std::vector<Component> state, control;
    /// The coordinates that wrap after a whole turn.
    std::vector<unsigned> angles;
    bool hasHeading = false;
    /// The coordinates that are zero at rest, each with the control that slows it; or all with none.
    std::vector<std::pair<unsigned, std::optional<unsigned>>> velocities;
    /// For a duration of up to `stepSize`. `result` is not `state`, and its angles need not be wrapped.
    std::function<void(const double *state, const double *control, double duration, double *result)> step;
    /// If given, asked at whole steps about each state that the scene allows.
    std::function<bool(const double *state)> isValid;
    /// As in Robot and BundleOptions.
    std::optional<double> acceleration;
    unsigned edges = 0;
    /// In seconds. Its stand-in has the same.
    double stepSize = STEP;
};

/// A robot of the scene that moves by its own model, from a whole state of that.
struct OwnRobot
{
    std::shared_ptr<const OwnModel> model;
    std::vector<double> start;
};

/// Makes a scene's team, and later robots and goals that share its systems. A null model means a built-in robot. Those
/// that share a model must have one body.
class KITE_EXPORT RobotMaker
{
public:
    /// With a tolerance its robots are those of makeTeamToCheck, and otherwise those of makeTeam.
    explicit RobotMaker(Scene scene, std::optional<double> tolerance = std::nullopt)
      : scene_(std::move(scene)), isToCheck_(tolerance), tolerance_(tolerance.value_or(0))
    {
    }

    /// With own robots in the places of their stand-ins. Throws Error if the start of one is not valid.
    Team makeTeam(const std::map<unsigned, OwnRobot> &own);
    /// One that is to join a fleet, so a rotor ends in a hover if it can.
    Robot makeRobot(const SceneRobot &robot, const OwnRobot &own);
    /// For a robot of a kind that has been made.
    ob::GoalPtr makeGoal(const SceneRobot &robot, const std::shared_ptr<const OwnModel> &model);

private:
    const Member &builtInLike(const SceneRobot &robot);

    Scene scene_;
    bool isToCheck_;
    double tolerance_;
    /// The first robot of each kind.
    std::vector<std::pair<RobotModel, MemberPtr>> builtIn_;
    std::map<std::shared_ptr<const OwnModel>, Robot> own_;
};
}  // namespace kite
