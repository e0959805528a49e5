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
    /// The coordinates that are zero at rest, each with the control that slows it.
    std::vector<std::pair<unsigned, unsigned>> velocities;
    /// For a duration of up to STEP. `result` is not `state`, and its angles need not be wrapped.
    std::function<void(const double *state, const double *control, double duration, double *result)> step;
    /// If given, asked at whole steps about each state that the scene allows.
    std::function<bool(const double *state)> isValid;
    /// As in Robot and BundleOptions.
    std::optional<double> acceleration;
    unsigned edges = 0;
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
    /// As for makeTeam.
    explicit RobotMaker(Scene scene, double tolerance = 0) : scene_(std::move(scene)), tolerance_(tolerance) {}

    /// With own robots in the places of their stand-ins. Throws Error if the start of one is not valid.
    Team makeTeam(const std::map<unsigned, OwnRobot> &own);
    Robot makeRobot(const SceneRobot &robot, const OwnRobot &own);
    /// For a robot of a kind that has been made.
    ob::GoalPtr makeGoal(const SceneRobot &robot, const std::shared_ptr<const OwnModel> &model);

private:
    const Member &builtInLike(const SceneRobot &robot);

    Scene scene_;
    double tolerance_;
    /// The first robot of each kind.
    std::vector<std::pair<RobotModel, MemberPtr>> builtIn_;
    std::map<std::shared_ptr<const OwnModel>, Robot> own_;
};
}  // namespace kite
