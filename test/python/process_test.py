"""Pickles, process pools, and threads at the interpreter's end."""
import copy
import json
import pickle
import subprocess
import sys
import textwrap
import unittest
from concurrent.futures import ProcessPoolExecutor

import numpy as np

import ompl_kite as kite
from package_test import Case, crossing

PRELUDE = """
import atexit, threading
import ompl_kite as kite
def room(kind="unicycle", start=(1, 1, 0)):
    return {"environment": {"min": [0, 0], "max": [5, 5]}, "robots": [{"type": kind, "start": start, "goal": [4, 4]}]}
"""


class Pickles(Case):
    def test_a_scene_outlives_its_files(self):
        (self.folder / "floor.map").write_text("type octile\nheight 4\nwidth 8\nmap\n" + "....@...\n" * 2
                                               + "........\n" * 2)
        (self.folder / "hall.json").write_text(json.dumps(crossing(map="floor.map"), default=lambda a: a.tolist()))
        scene = kite.Scene(self.folder / "hall.json", robots=1, goal_radius=0.1)
        for file in self.folder.iterdir():
            file.unlink()
        plan = kite.plan(scene)
        for loaded in [copy.copy(plan), copy.deepcopy(plan),
                       *(pickle.loads(pickle.dumps(plan, protocol)) for protocol in (0, 2, 5))]:
            self.assertEqual((repr(loaded), repr(loaded.scene)), (repr(plan), repr(scene)))
            self.assertEqual(kite.plan(loaded.scene).states[0].tolist(), plan.states[0].tolist())

    def test_a_pool_plans_and_hands_back_failures(self):
        cells = np.zeros((6, 8), dtype=np.int8)
        cells[:, 4] = -1
        with ProcessPoolExecutor(1) as pool:
            scene = crossing(map=kite.Map(cells, 1, unknown="free"))
            self.assertIsNone(kite.check(scene, pool.submit(kite.plan, scene).result()))
            failure = pool.submit(kite.plan, crossing(map=kite.Map(cells, 1)), time=0).exception()
            self.assertTrue(isinstance(failure, kite.NoPlan) and failure.unplaced)
            self.assertIsInstance(pool.submit(kite.plan, {}).exception(), kite.Error)

    def test_a_fleet_says_that_it_cannot_be_pickled(self):
        with self.assertRaisesRegex(TypeError, "a Fleet cannot"):
            pickle.dumps(kite.Fleet(crossing()), 0)


class Exit(Case):
    def output_of(self, program):
        done = subprocess.run([sys.executable, "-c", PRELUDE + textwrap.dedent(program)], capture_output=True,
                              text=True, check=False)
        self.assertEqual((done.returncode, done.stderr), (0, ""))
        return done.stdout

    def test_planning_goes_on_after_the_main_thread(self):
        self.assertEqual("1\n1\n", self.output_of("""
            atexit.register(lambda: print(len(kite.plan(room()).states)))
            threading.Thread(target=lambda: print(threading.main_thread().join() or len(kite.plan(room()).states))
                             ).start()"""))

    def test_a_daemon_may_be_in_any_call(self):
        for call in ["fleet.advance_to(fleet.now + 0.1)", "kite.plan(room(), improve=1000)", "kite.Scene(room())",
                     "kite.plan(room(puck, (1, 1)), improve=1000)"]:
            with self.subTest(call):
                self.output_of(f"""
                    puck = kite.Model(lambda x, u, dt: x + dt * u, state=dict.fromkeys("xy"), radius=0.1,
                                      control=dict.fromkeys("uv", (-1, 1)))
                    fleet = kite.Fleet(room())
                    def work():
                        while True:
                            {call}
                    worker = threading.Thread(target=work, daemon=True)
                    worker.start()
                    worker.join(0.2)""")


if __name__ == "__main__":
    unittest.main()
