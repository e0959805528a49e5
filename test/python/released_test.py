"""A program written for the Python package of the second release. It must pass with every later version."""
import math
import tempfile
import unittest
from pathlib import Path

import numpy as np
import ompl_kite as kite

STORED = Path(__file__).resolve().parents[1] / "release" / "second"
TUG = {"name": "tug", "type": "unicycle", "start": [1, 1, 0], "goal": [7, 1]}
YARD = {"min": [0, 0], "max": [8, 6]}


class Released(unittest.TestCase):
    def test_plan_check_and_view(self):
        walls = np.zeros((6, 8), dtype=bool)
        walls[:3, 4] = True
        cells = kite.Map(walls, resolution=1, origin=(0, 0), unknown="blocked")
        robots = [TUG, {**TUG, "name": "spare"}]
        scene = kite.Scene({"environment": {"map": cells}, "robots": robots}, robots=1, goal_radius=0.3)
        self.assertEqual((list(scene.names), list(scene.state_names[0]), list(scene.action_names[0])),
                         (["tug"], ["x", "y", "theta"], ["v", "omega"]))
        plan = kite.plan(scene, planner="KCBS", seed=1, time=600, improve=0, threads=1, low_level="guided")
        self.assertAlmostEqual(plan.cost, len(plan.actions[0]) * kite.STEP)
        self.assertEqual(plan.makespan, plan.cost)
        self.assertGreater(plan.planning_time, 0)
        with tempfile.TemporaryDirectory() as folder:
            plan.save(Path(folder, "plan.json"))
            self.assertIsNone(kite.check(scene, Path(folder, "plan.json"), tolerance=1e-6))
            self.assertIn("<html", kite.view(plan.scene, plan, out=Path(folder, "plan.html")))
        fault = kite.check(scene, kite.Plan(scene, [plan.states[0][:2]], [plan.actions[0][:1]]))
        self.assertIsInstance(fault, kite.Fault)
        self.assertEqual((fault.robot, fault.other, round(fault.time, 6), fault.message), (0, None, 0.1, str(fault)))

    def test_stored_files_open(self):
        plan = kite.Plan.load(STORED / "scene.yaml", STORED / "plan.json")
        self.assertIsNone(kite.check(STORED / "scene.yaml", plan))

    def test_failures(self):
        self.assertIn("kite::LNS", kite.planners())
        self.assertRegex(kite.__version__, r"\d+\.\d+\.\d+")
        self.assertRaises(ValueError, kite.plan, {"environment": YARD, "robots": [TUG]}, "no such planner")
        self.assertTrue(issubclass(kite.Error, ValueError))
        wall = {"type": "box", "center": [4, 3], "size": [1, 9]}
        with self.assertRaises(kite.NoPlan) as raised:
            kite.plan({"environment": {**YARD, "obstacles": [wall]}, "robots": [TUG]}, time=600)
        self.assertEqual(list(raised.exception.unplaced), [0])

    def test_an_own_robot(self):
        def step(state, control, dt):
            x, y, heading, speed = state
            return (x + dt * speed * math.cos(heading), y + dt * speed * math.sin(heading),
                    heading + dt * control[1], speed + dt * control[0])

        boat = kite.Model(step, state={"x": None, "y": None, "heading": kite.ANGLE, "speed": (-1, 1)},
                          control={"thrust": (-1, 1), "turn": (-1, 1)}, radius=0.3, size=None, footprint=None,
                          velocities={"speed": "thrust"}, is_valid=lambda state: state[1] < 5, acceleration=3,
                          name="boat")
        plan = kite.plan({"environment": YARD, "robots": [{"type": boat, "start": [1, 1, 0, 0], "goal": [4, 2]}]},
                         time=600, bundle_size=500)
        np.testing.assert_allclose(plan.states[0][-1, [0, 1, 3]], [4, 2, 0], atol=0.2)

    def test_a_fleet(self):
        fleet = kite.Fleet({"environment": YARD, "robots": [TUG]}, latency=0.5, time_limit=600, seed=1, threads=1)
        blocked = fleet.block((4, 5), size=(1, 0.5), angle=0.1)
        answers = [blocked, fleet.unblock(blocked.number), fleet.block((1, 5), radius=0.3),
                   fleet.block(points=[(7, 5), (8, 5), (8, 6)]), fleet.report_state(0, [1, 1, 0]),
                   fleet.report_stay(0, 1), fleet.set_goal(0, (6, 2), wait=1, goal_radius=0.1)]
        answers += [fleet.advance_to(second) for second in range(60)]
        for answer in answers:
            self.assertIsInstance(answer, kite.Answer)
            self.assertTrue(answer and answer.accepted and not answer.endangered, answer.reason)
        self.assertIn(0, [robot for answer in answers for robot in answer.changed])
        self.assertEqual((fleet.status(0), round(fleet.now), len(fleet.control(0))), ("idle", 59, 2))
        np.testing.assert_allclose(fleet.state(0)[:2], [6, 2], atol=0.1)
        self.assertIsInstance(fleet.trajectory(0), kite.Trajectory)
        _, states, actions = fleet.trajectory(0)
        self.assertEqual(len(states), len(actions) + 1)
        self.assertTrue(fleet.remove(fleet.add({**TUG, "name": "other"}).number))
        self.assertEqual(fleet.robots, [0])


if __name__ == "__main__":
    unittest.main()
