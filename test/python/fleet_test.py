"""Replanning from Python."""
import gc
import itertools
import math
import unittest

import numpy as np

import ompl_kite as kite
from own_robot_test import slider, trip
from package_test import Case, crossing


class Fleets(Case):
    def run_until_idle(self, fleet, gap=0.8):
        """Gives each robot's positions, having checked that they keep apart."""
        paths = {robot: [] for robot in fleet.robots}
        for _ in range(3000):
            answer = fleet.advance_to(fleet.now + kite.STEP)
            self.assertTrue(answer, answer.reason)
            for robot, path in paths.items():
                path.append(fleet.state(robot)[:2])
            for one, other in itertools.combinations(paths.values(), 2):
                self.assertGreater(math.dist(one[-1], other[-1]), gap - 1e-6)
            if all(fleet.status(robot) == "idle" for robot in paths):
                return {robot: np.array(path) for robot, path in paths.items()}
        self.fail("a robot is stuck")

    def test_a_new_goal_changes_nothing_before_the_latency(self):
        fleet = kite.Fleet(crossing(), latency=1, time_limit=math.inf)
        self.assertEqual(fleet.advance_to(0).changed, [0, 1])
        fleet.advance_to(4)
        self.assertEqual(fleet.status(0), "driving")
        old = fleet.trajectory(0)
        self.assertIn(0, fleet.set_goal(0, np.array([1, 5, 0]), goal_radius=0.1, wait=2).changed)
        fleet.advance_to(4.9)
        step = round((4.9 - old.start) / kite.STEP)
        self.assertEqual(fleet.state(0).tolist(), old.states[step].tolist())
        self.assertEqual(fleet.control(0).tolist(), old.actions[step].tolist())
        path = self.run_until_idle(fleet)[0]
        self.assertLessEqual(np.hypot(*(path[-20:] - (1, 5)).T).max(), 0.1)

    def test_places_are_blocked_and_freed(self):
        for place in ({"center": (4, 1), "radius": 1}, {"center": (4, 1), "size": (2, 3), "angle": math.pi / 2},
                      {"points": [(3, 0), (5, 0), (5, 2), (3, 2)]}):
            fleet = kite.Fleet(kite.Scene(crossing(), robots=1), time_limit=math.inf)
            number = fleet.block(**place).number
            self.assertGreater(self.run_until_idle(fleet)[0][:, 1].max(), 2.39)
            self.assertTrue(fleet.unblock(number) and fleet.set_goal(0, (1, 1)))
            self.assertLess(self.run_until_idle(fleet)[0][:, 1].max(), 2.39)
        here = fleet.state(0)[:2]
        caught = fleet.block(here, radius=0.5)
        self.assertEqual((bool(caught), caught.accepted, caught.changed, caught.endangered), (False, True, [0], [0]))
        self.assertIn("tug", caught.reason)
        self.assertTrue(fleet.advance_to(fleet.now + 30))
        self.assertGreater(math.dist(fleet.state(0)[:2], here), 0.9)

    def test_robots_of_any_kind_come_report_and_go(self):
        fleet = kite.Fleet(crossing(), time_limit=math.inf)
        own = fleet.add({"type": slider(), "start": (4, 5), "stops": [(1, 5)], "goal": (7, 5)}).number
        gc.collect()
        self.assertEqual(fleet.robots, [0, 1, own])
        self.assertFalse(fleet.add({"type": "unicycle", "start": (1, 1.1, 0), "goal": (4, 4)}).accepted)
        self.assertLess(self.run_until_idle(fleet, gap=0.6)[own][:, 0].min(), 1.2 + 1e-6)
        self.assertTrue(fleet.remove(1) and fleet.report_state(own, (6, 4)) and fleet.report_stay(own, 5))
        self.assertEqual((fleet.status(own), fleet.state(own).tolist()), ("staying", [6, 4]))
        self.assertTrue(fleet.set_goal(own, (1, 2)))
        self.assertLessEqual(math.dist(self.run_until_idle(fleet, gap=0.6)[own][-1], (1, 2)), 0.2)

    def test_plan_serves_an_own_robots_stops(self):
        scene = trip(slider())
        direct = kite.plan(scene)
        scene["robots"][0]["stops"] = [{"goal": (4, 5), "wait": 1}]
        self.assertGreaterEqual((np.hypot(*(kite.plan(scene).states[0] - (4, 5)).T) <= 0.3).sum(), 11)
        self.assertIn("stop", str(kite.check(scene, direct)))

    def test_a_bad_argument_is_named(self):
        self.refuses("latency must be", kite.Fleet, crossing(), latency=math.nan)
        fleet = kite.Fleet(crossing())
        self.refuses("time must be", fleet.advance_to, math.nan)
        self.refuses("no robot 2", fleet.set_goal, 2, (1, 1))
        self.refuses("robot must be", fleet.state, -1)
        self.refuses("goal must have 2 or 3 numbers", fleet.set_goal, 0, (1, 1, 1, 1))
        self.refuses("state must have the shape (3,)", fleet.report_state, 0, (1, 1))
        self.refuses("center must be finite", fleet.block, (1, math.nan), radius=1)
        self.refuses("give a center with a radius", fleet.block, (1, 1))
        self.refuses("no blocked place 5", fleet.unblock, 5)
        self.refuses("the start of robot 0", fleet.add, {"type": "unicycle", "start": (1, 1), "goal": (2, 2)})


if __name__ == "__main__":
    unittest.main()
