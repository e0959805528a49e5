"""Robots with a step of their own: the rotors, the acrobot, and drones that a user writes."""
import math
import unittest

import numpy as np

import ompl_kite as kite
from package_test import Case

GRAVITY = 9.81
LEVEL = [0, 0, 0, 1, 0, 0, 0, 0, 0, 0]


def room(*robots, dimensions=2, **environment):
    return {"environment": {"min": [-4] * dimensions, "max": [4] * dimensions, **environment}, "robots": list(robots)}


def planar_step(state, control, dt):
    lift, spin = control
    return state + dt * np.array([*state[3:], -lift * math.sin(state[2]), lift * math.cos(state[2]) - GRAVITY, spin])


def spatial_step(state, control, dt):
    roll, pitch, yaw = state[3:6]
    ahead, left = math.cos(roll) * math.sin(pitch), -math.sin(roll)
    up = np.array([ahead * math.cos(yaw) - left * math.sin(yaw), ahead * math.sin(yaw) + left * math.cos(yaw),
                   math.cos(roll) * math.cos(pitch)])
    return state + dt * np.array([*state[6:], *control[1:], *(control[0] * up - [0, 0, GRAVITY])])


def planar_drone(step=planar_step, step_size=0.02):
    return kite.Model(step, state={"x": None, "y": None, "tilt": kite.ANGLE, "vx": (-3, 3), "vy": (-3, 3),
                                   "spin": (-6, 6)},
                      control={"lift": (0, 20), "torque": (-30, 30)}, size=(0.5, 0.1), step_size=step_size)


def spatial_drone(step_size=0.02):
    state = {**dict.fromkeys("xyz"), **dict.fromkeys(("roll", "pitch", "yaw"), kite.ANGLE),
             **dict.fromkeys(("vx", "vy", "vz"), (-3, 3))}
    return kite.Model(spatial_step, state=state, control={"lift": (0, 20), **dict.fromkeys("pqr", (-3, 3))},
                      radius=0.2, step_size=step_size)


def rolled(step, start, control, count, dt):
    states = [np.array(start, float)]
    for _ in range(count):
        states.append(step(states[-1], np.array(control, float), dt))
    return np.array(states), np.array([control] * count, float)


class BuiltIn(Case):
    def test_a_plan_has_the_scenes_step(self):
        start = [0, 0, 0, 0, 0, 0, 1, 0.5, 0, 0, 0, 0, 0]
        states = np.array([[0.005 * step, *start[1:]] for step in range(26)])
        scene = kite.Scene(room({"type": "quad3d_v0", "start": start, "goal": states[-1]}, dimensions=3))
        plan = kite.Plan(scene, [states], [np.ones((25, 4))])
        self.assertEqual((scene.step_size, plan.cost, plan.makespan), (0.01, 0.25, 0.25))
        self.assertEqual(scene.state_names[0][3:7], ["qx", "qy", "qz", "qw"])
        self.assertIsNone(kite.check(scene, plan))
        self.assertIn('"attitude"', kite.view(scene, plan))
        plan.actions[0][10] = 1.2
        self.assertAlmostEqual(kite.check(scene, plan).time, 0.11)

    def test_a_team_is_checked_by_its_distance_alone(self):
        drones = [{"type": "quad2d_v0", "start": [x, 0, 0, 0.01, 0, 0], "goal": [x, 0, 0, 0, 0, 0]} for x in (0, 2)]
        states = [[[x, 0, 0, 0.01, 0, 0], [x + 1e-4, 0, 0, 0.01, 0, 0]] for x in (0, 2)]
        scene = kite.Scene(room(*drones))
        self.assertIsNone(kite.check(scene, kite.Plan(scene, states, [[[1, 1]]] * 2), tolerance=0))

    def test_an_acrobot_is_checked_and_drawn(self):
        scene = kite.Scene(room({"type": "acrobot_v0", "start": [0] * 4, "goal": [3, 0, 0, 0]}))
        plan = kite.Plan(scene, [np.zeros((2, 4))], [[[0]]])
        self.assertIn("at a distance of 1.5", str(kite.check(scene, plan)))
        self.assertIn("q2_rate", kite.view(scene, plan))

    def test_a_fleet_has_the_scenes_step(self):
        fleet = kite.Fleet(room({"type": "quad3d_v0", "start": [0, 0, 0, *LEVEL], "goal": [0, 0, 0]}, dimensions=3))
        self.assertEqual(fleet.step_size, 0.01)
        self.assertEqual(fleet.control(0).tolist(), [1] * 4)
        self.refuses("a step of 0.1 s, but the fleet has one of 0.01 s", fleet.add,
                     {"type": "double_integrator_3d", "start": [2, 0, 0, 0, 0, 0], "goal": [2, 0, 0]})


class Own(Case):
    def test_a_planar_drone_is_stepped_and_swept_at_its_own_step(self):
        durations = set()

        def step(state, control, dt):
            durations.add(dt)
            return planar_step(state, control, dt)

        states, actions = rolled(planar_step, [0, 0, 0, 2, 0, 0], [GRAVITY, 0], 30, 0.02)
        drone = {"type": planar_drone(step), "start": states[0], "goal": states[-1, :3]}
        plan = kite.Plan(room(drone), [states], [actions])
        self.assertEqual((plan.scene.step_size, plan.cost), (0.02, 0.6))
        self.assertIsNone(kite.check(plan.scene, plan))
        self.assertIn("0.6 s", kite.view(plan.scene, plan))
        fault = kite.check(room(drone, obstacles=[{"type": "sphere", "center": [0.76, 0], "size": [0.01]}]), plan)
        self.assertAlmostEqual(fault.time, 0.26)
        self.assertEqual(max(durations), 0.02)

    def test_a_drone_with_euler_angles_shares_a_team_with_a_built_in_one(self):
        states, actions = rolled(spatial_step, [0] * 9, [11, 0.5, -0.3, 2], 40, 0.01)
        scene = kite.Scene(room({"type": spatial_drone(0.01), "start": states[0], "goal": states[-1, :3]},
                                {"type": "quad3d_v0", "start": [2, 0, 0, *LEVEL], "goal": [2, 0, 0]}, dimensions=3))
        plan = kite.Plan(scene, [states, [[2, 0, 0, *LEVEL]] * 2], [actions, [[1] * 4]])
        self.assertIsNone(kite.check(scene, plan))
        self.assertIn("pitch", kite.view(scene, plan))

    def test_drones_without_velocities_are_planned_for(self):
        for drone, size, dimensions in ((planar_drone(), 6, 2), (spatial_drone(), 9, 3)):
            goal = [0.5] * dimensions
            plan = kite.plan(room({"type": drone, "start": [0] * size, "goal": goal, "goal_radius": 0.4},
                                  dimensions=dimensions))
            self.assertLessEqual(math.dist(plan.states[0][-1, :dimensions], goal), 0.4)
            self.assertAlmostEqual(plan.makespan, 0.02 * len(plan.actions[0]))

    def test_bad_steps_are_refused(self):
        self.refuses("step_size", planar_drone, step_size=0)
        self.refuses("robot 1 has a step of 0.1 s, but robot 0 has one of 0.02 s", kite.Scene,
                     room({"type": planar_drone(), "start": [0] * 6, "goal": [1, 1]},
                          {"type": "unicycle", "start": [2, 2, 0], "goal": [3, 3]}))


if __name__ == "__main__":
    unittest.main()
