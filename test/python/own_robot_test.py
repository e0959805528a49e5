"""Robots whose equations are written in Python."""
import ctypes
import gc
import importlib.util
import math
import os
import pickle
import runpy
import signal
import subprocess
import sys
import threading
import unittest

import numpy as np

import ompl_kite as kite
from package_test import ROOT, Case

DEMO = ROOT / "demos/own_robot.py"
DOUBLES = ctypes.POINTER(ctypes.c_double)
COMPILED_STEP = ctypes.CFUNCTYPE(None, DOUBLES, DOUBLES, ctypes.c_double, DOUBLES)


def slide(state, control, dt):
    return state + dt * control


def slider(step=slide, speed=1, **changes):
    return kite.Model(step, **{"state": {"x": None, "y": None}, "control": dict.fromkeys(("vx", "vy"), (-speed, speed)),
                               "radius": 0.2, **changes})


def trip(model, start=(1, 1), goal=(7, 1), rules=None, **environment):
    return {"rules": rules or {}, "environment": {"min": [0, 0], "max": [8, 6], **environment},
            "robots": [{"type": model, "start": start, "goal": goal, "goal_radius": 0.3}]}


class OwnRobots(Case):
    def check_cars(self, compiled):
        demo = runpy.run_path(str(DEMO))
        scene = trip(demo["make_car"](compiled), (1, 1, 0, 0, 0), (7, 1, 0),
                     obstacles=[{"type": "sphere", "center": [4, 1], "size": [1]}])
        scene["robots"].append({"type": "unicycle", "start": [7, 2.5, 3], "goal": [1, 2.5]})
        plan = kite.plan(scene)
        del scene
        gc.collect()
        self.assertIsNone(kite.check(plan.scene, plan))
        states = plan.states[0]
        for before, action, after in zip(states, plan.actions[0], states[1:]):
            error = demo["step_in_python"](before, action, kite.STEP) - after
            self.assertLess(np.abs(np.sin(error / 2)).max(), 1e-9)
        self.assertGreater(np.hypot(states[:, 0] - 4, states[:, 1] - 1).min(), 1.2 - 1e-6)
        self.assertLessEqual(math.dist(states[-1, :2], (7, 1)) + abs(states[-1, 2]) / 2, 0.3)
        self.assertLessEqual(abs(states[-1, 3]), 1e-3)
        self.assertIn("phi_rate", plan._repr_html_())
        plan.save(self.folder / "plan.json")
        self.assertIsNone(kite.check(plan.scene, self.folder / "plan.json"))

    def test_a_car_in_plain_python_beside_a_built_in_robot(self):
        self.check_cars(compiled=False)

    @unittest.skipUnless(importlib.util.find_spec("numba"), "needs Numba")
    def test_the_same_compiled_by_numba(self):
        self.check_cars(compiled=True)

    def test_the_demo_runs(self):
        subprocess.run([sys.executable, DEMO], cwd=self.folder, check=True)
        self.assertIn("</html>", (self.folder / "own_robot.html").read_text(encoding="utf-8"))

    def test_a_heavy_drone_with_drag_comes_to_rest(self):
        def fly(state, force, dt):
            acceleration = force / 20 - 0.1 * state[3:]
            return np.concatenate([state[:3] + dt * (state[3:] + dt / 2 * acceleration), state[3:] + dt * acceleration])

        drone = kite.Model(fly, state={**dict.fromkeys("xyz"), **dict.fromkeys("uvw", (-1, 1))}, size=(0.3, 0.3, 0.1),
                           control=dict.fromkeys("abc", (-30, 30)), velocities=dict(zip("uvw", "abc")))
        plan = kite.plan(trip(drone, (1, 1, 1, 0, 0, 0), (4, 4, 3), min=[0, 0, 0], max=[5, 5, 4]), bundle_size=1000)
        self.assertLessEqual(math.dist(plan.states[0][-1, :3], (4, 4, 3)), 0.3)
        self.assertLessEqual(np.abs(plan.states[0][-1, 3:]).max(), 1e-3)
        self.assertIn("</html>", kite.view(plan.scene, plan))

    def test_a_planar_drone_ends_in_a_hover(self):
        def fly(state, motors, dt):
            lift, tilt = motors.sum(), state[2]
            rates = [-lift * math.sin(tilt), lift * math.cos(tilt) - 9.81, 5 * (motors[1] - motors[0])]
            return state + dt * np.array([*state[3:], *rates])

        drone = kite.Model(fly, state={"x": None, "y": None, "tilt": kite.ANGLE, **dict.fromkeys("uvw", (-3, 3))},
                           control=dict.fromkeys(("left", "right"), (0, 8)), size=(0.4, 0.1), step_size=0.02,
                           velocities=["tilt", "u", "v", "w"])
        plan = kite.plan(trip(drone, (1, 1, 0, 0, 0, 0), (5, 2),
                              obstacles=[{"type": "box", "center": [3, 1], "size": [0.5, 2]}]))
        self.assertIsNone(kite.check(plan.scene, plan))
        self.assertLessEqual(math.dist(plan.states[0][-1, :2], (5, 2)), 0.3)
        self.assertLessEqual(np.abs(plan.states[0][-1, 2:]).max(), 1e-3)
        tilted = kite.Plan(plan.scene, [plan.states[0][:-2]], [plan.actions[0][:-2]])
        self.assertIn("still moving", str(kite.check(plan.scene, tilted)))

    def test_velocities_with_no_control_named_are_braked_and_held_against_gravity(self):
        def lift(state, force, dt):
            return state + dt * np.array([state[2], state[3], force[0] + force[1], force[1] - 3])

        model = kite.Model(lift, state={"x": None, "y": None, "u": (-1, 1), "v": (-1, 1)}, radius=0.1,
                           control=dict.fromkeys("ab", (-6, 6)), velocities=("u", "v"))
        fleet = kite.Fleet(trip(model, (1, 1, 0.2, 0.1)))
        self.assertLess(np.abs(fleet.trajectory(0).states[-1, 2:]).max(), 1e-6)
        np.testing.assert_allclose(fleet.trajectory(0).actions[0], (-4, 2), atol=1e-6)

    def test_a_compiled_verdict_may_be_any_whole_number(self):
        for kind, yes in [(ctypes.c_int, 256), (ctypes.c_int, 2), (ctypes.c_int64, 2**40), (ctypes.c_int8, -2)]:
            model = slider(is_valid=ctypes.CFUNCTYPE(kind, DOUBLES)(lambda state: yes * (state[0] < 1.25)))
            scene = trip(model, goal=(1.1, 1))
            plan = kite.Plan(scene, [[(1, 1), (1.1, 1), (1.2, 1), (1.3, 1)]], [[(1, 0)] * 3])
            self.assertAlmostEqual(kite.check(scene, plan).time, 0.3)

    def test_it_may_start_inside_the_clearance(self):
        wall = {"type": "box", "center": [0, 3], "size": [1.5, 6]}
        with self.assertWarnsRegex(UserWarning, "inside the clearance"):
            scene = kite.Scene(trip(slider(), rules={"clearance": 0.2}, obstacles=[wall]))
        self.assertGreaterEqual(kite.plan(scene, bundle_size=500).states[0][:, 0].min(), 1 - 1e-6)

    def test_it_can_be_pickled_with_its_scene(self):
        plan = kite.plan(trip(slider(step_size=0.05, name="puck")), bundle_size=500)
        loaded = pickle.loads(pickle.dumps(plan))
        self.assertEqual((loaded.scene.step_size, loaded.scene.action_names), (0.05, [["vx", "vy"]]))
        self.assertIsNone(kite.check(loaded.scene, loaded))

    def test_functions_may_be_plain_or_of_ctypes(self):
        def step(state, control, dt, result):
            result[0], result[1] = state[0] + dt * control[0], state[1] + dt * control[1]

        def is_valid(state):
            return not (3 < state[0] < 5 and state[1] < 4)

        plain = kite.plan(trip(slider(is_valid=is_valid)), bundle_size=500)
        self.assertTrue(all(map(is_valid, plain.states[0])))
        compiled = slider(COMPILED_STEP(step), is_valid=ctypes.CFUNCTYPE(ctypes.c_bool, DOUBLES)(is_valid))
        self.assertEqual(kite.plan(trip(compiled), bundle_size=500).states[0].tolist(), plain.states[0].tolist())
        self.assertRegex(str(kite.check(trip(compiled), kite.plan(trip(slider())))), "its validity function refuses")

    def test_the_rules_hold_between_steps(self):
        def fault(scene, start, move):
            return str(kite.check(scene, kite.Plan(scene, [[start, np.add(start, move)]], [[np.multiply(move, 10)]])))

        fast, cells = slider(speed=60), np.zeros((60, 80), dtype=bool)
        cells[:, 30] = True
        for cause, environment in [("obstacle 0", {"obstacles": [{"type": "box", "center": [3, 1], "size": [0, 4]}]}),
                                   ("occupied cell", {"map": kite.Map(cells, 0.1)})]:
            self.assertIn(cause, fault(trip(fast, **environment), (1, 1), (6, 0)))
            self.assertEqual("None", fault(trip(fast, rules={"collisions": "sampled"}, **environment), (1, 1), (6, 0)))
        post = [{"type": "sphere", "center": [4, 1.4], "size": [0.1]}]
        self.assertEqual("None", fault(trip(fast, rules={"clearance": 0.09}, obstacles=post), (1, 1), (6, 0)))
        self.assertIn("too close", fault(trip(fast, rules={"clearance": 0.11}, obstacles=post), (1, 1), (6, 0)))
        self.assertEqual("None", fault(trip(fast, goal=(7, 0.2)), (1, 1), (6, -0.9)))
        self.assertIn("leaves the", fault(trip(fast, goal=(7, 0.2), rules={"bounds": "body"}), (1, 1), (6, -0.9)))

    def test_an_exception_reaches_the_caller(self):
        def is_valid(state):
            return state[0] < 4 or {}["deep in the search"]

        with self.assertRaises(ZeroDivisionError):
            kite.plan(trip(slider(lambda *_: 1 / 0)))
        with self.assertRaisesRegex(KeyError, "deep in the search"):
            kite.plan(trip(slider(is_valid=is_valid)))

    def test_an_exception_on_one_of_the_planners_own_threads_reaches_the_caller(self):
        def is_valid(_):
            return threading.get_ident() in {thread.ident for thread in threading.enumerate()} or {}["on a worker"]

        scene = trip(slider(is_valid=is_valid))
        scene["robots"].append({**scene["robots"][0], "start": (7, 1), "goal": (1, 1)})
        with self.assertRaisesRegex(KeyError, "on a worker"):
            kite.plan(scene, threads=2, improve=300, bundle_size=500)

    def test_ctrl_c_ends_the_making_of_a_bundle(self):
        calls = 0

        def step(state, control, dt):
            nonlocal calls
            calls += 1
            if calls == 20000:
                os.kill(os.getpid(), signal.SIGINT)
            return state + 0.9 * dt * control

        self.addCleanup(signal.signal, signal.SIGINT, signal.signal(signal.SIGINT, signal.default_int_handler))
        with self.assertRaises(KeyboardInterrupt):
            kite.plan(trip(slider(step)), bundle_size=1000000)
        self.assertLess(calls, 1000000)

    def test_a_bad_function_is_named(self):
        for cause, model in [("step must return 2 numbers, not [1]", slider(lambda *_: [1])),
                             ("step must return 2 numbers, not None", slider(lambda *_: None)),
                             ("step must give finite numbers", slider(lambda *_: [0, math.nan])),
                             ("step must give finite numbers", slider(COMPILED_STEP(lambda *_: None))),
                             ("is_valid must return True or False", slider(is_valid=lambda _: None)),
                             ("at its start, robot 0 is in a state that", slider(is_valid=lambda _: False))]:
            self.refuses(cause, kite.plan, trip(model))

    def test_a_bad_argument_is_named(self):
        for cause, changes in [("step must be a function", {"step": 3}),
                               ("a compiled step must have the signature", {"step": ctypes.CFUNCTYPE(None)(print)}),
                               ("state must begin with the position", {"state": {"x": None, "v": (0, 1)}}),
                               ("state['v'] must be finite", {"state": {"x": None, "y": None, "v": (0, math.nan)}}),
                               ("control['a'] must be (low, high)", {"control": {"a": (1, -1)}}),
                               ("control must be a dict", {"control": [(-1, 1)]}),
                               ("one of radius, size and footprint", {"size": (1, 1)}),
                               ("footprint must have the shape (n, 2)", {"radius": None, "footprint": [1, 2]}),
                               ("velocities must be", {"velocities": {"v": "a"}}),
                               ("velocities must be", {"velocities": "x"}),
                               ("velocities holds 'x'", {"velocities": ["x"]})]:
            self.refuses(cause, slider, **changes)
        self.refuses("the start of robot 0 must have the shape (2,)", kite.Scene, trip(slider(), start=(1, 1, 0)))
        self.refuses("the goal of robot 0 must be a position", kite.Scene, trip(slider(), goal=(1, 1, 0)))
        self.refuses("moves in 2 dimensions", kite.Scene, trip(slider(), min=[0, 0, 0], max=[9, 9, 9]))


if __name__ == "__main__":
    unittest.main()
