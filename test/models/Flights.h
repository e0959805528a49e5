#pragma once

#include "models/Scenes.h"

namespace kite::test
{
inline const std::vector<std::string> ROTORS = {"quad2d_v0", "quad2dpole_v0", "quad3d_v0", "quad3d_omplapp"};
inline const std::vector<std::string> UNDERACTUATED = {"quad2d_v0", "quad2dpole_v0", "quad3d_v0", "quad3d_omplapp",
                                                       "acrobot_v0"};

/// The path that some controls give a robot from its start, one step for each.
inline TrackPtr rollOut(const Scene &scene, const std::vector<Values> &controls, unsigned robot = 0)
{
    Scene alone = scene;
    alone.robots = {scene.robots[robot]};
    Rig rig(alone);
    Values state = rig->start, states = state, rows;
    for (const Values &control : controls)
    {
        state = rig.advance(state, control);
        states.insert(states.end(), state.begin(), state.end());
        rows.insert(rows.end(), control.begin(), control.end());
    }
    return std::make_shared<Track>(makeTeam(scene).member(robot), states, rows);
}

inline Values lastState(const Track &track)
{
    return {track.state(track.steps()), track.state(track.steps() + 1)};
}

/// Half a second of random controls near a hover, or near no torque. The scene's goal becomes the last state.
inline Plan wobble(Scene &scene, Random &random)
{
    SceneRobot &robot = scene.robots[0];
    Rig rig(scene);
    std::vector<Values> controls(50, rig->brake ? rig.brake(robot.start) : Values{0});
    for (Values &control : controls)
        for (std::size_t index = 0; index < control.size(); ++index)
            control[index] += robot.model.control[index].high * random.uniform(-0.015, 0.015);
    const TrackPtr track = rollOut(scene, controls);
    robot.goal = lastState(*track);
    robot.goalRadius = 0.03;
    return {{track}};
}

/// What checkPlan says.
inline std::string verdictOn(const Scene &scene, const Plan &plan, double tolerance = 1e-6)
{
    const std::optional<Fault> fault = checkPlan(scene, plan, tolerance);
    return fault ? fault->describe() : "valid";
}
}  // namespace kite::test
