"""The Python package with the built-in robots."""
import gc
import html
import json
import math
import os
import re
import signal
import subprocess
import sys
import tempfile
import threading
import unittest
from pathlib import Path

import numpy as np

import ompl_kite as kite

ROOT = Path(__file__).resolve().parents[2]
CARS = ROOT / "demos/scenes/cars30.yaml"


def crossing(**environment):
    return {"environment": environment or {"min": [0, 0], "max": np.array([8, 6])},
            "robots": [{"name": "tug", "type": "unicycle", "start": (1, 1, 0), "goal": np.array([7.0, 1.0])},
                       {"type": "unicycle", "start": [7, 2, np.float32(3)], "goal": [1, 2]}]}


class Case(unittest.TestCase):
    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)

    def refuses(self, cause, call, *arguments, **keywords):
        with self.subTest(cause), self.assertRaisesRegex(kite.Error, re.escape(cause)):
            call(*arguments, **keywords)


class Planning(Case):
    def test_the_same_seed_gives_the_commands_plan(self):
        subprocess.run([os.environ["KITE"], "plan", CARS, "--seed", "4", "--out", self.folder / "a.json"], check=True)
        plan = kite.plan(CARS, seed=4)
        plan.save(self.folder / "b.json")
        theirs, ours = (json.loads((self.folder / name).read_text()) for name in ("a.json", "b.json"))
        self.assertEqual(ours["result"], theirs["result"])
        self.assertEqual((plan.cost, plan.makespan), (theirs["cost"], theirs["stats"]["makespan"]))
        self.assertEqual(plan.states[29].tolist(), theirs["result"][29]["states"])
        self.assertEqual((ours["stats"]["planner"], ours["stats"]["seed"]), ("kite::LNS", 4))
        self.assertNotEqual(kite.plan(str(CARS), seed=5).cost, plan.cost)

    def test_any_planner_takes_its_parameters(self):
        self.assertLessEqual({"kite::LNS", "kite::KCBS", "control::RRT"}, set(kite.planners()))
        plans = [kite.plan(crossing(), "kcbs", pruning=False, goal_bias=0.2, extend=how) for how in ("kite", "random")]
        self.assertEqual(plans[0].planner, "kite::KCBS")
        self.assertNotEqual(plans[0].cost, plans[1].cost)
        alone = kite.Scene(crossing(), robots=1, goal_radius=0.6)
        self.assertIsNone(kite.check(alone, kite.plan(alone, "control::RRT")))

    def test_arrays_are_named_and_outlive_the_plan(self):
        plan = kite.plan(crossing())
        self.assertEqual(plan.scene.names, ["tug", "1"])
        self.assertEqual(plan.scene.state_names[0] + plan.scene.action_names[0], ["x", "y", "theta", "v", "omega"])
        states, actions, numbers = plan.states[0], plan.actions[0], plan.states[0].tolist()
        del plan
        gc.collect()
        kite.plan(crossing(), seed=2)
        self.assertEqual(states.tolist(), numbers)
        self.assertEqual(actions.shape, (len(states) - 1, 2))

    def test_a_map_is_an_array_with_row_0_at_its_origin(self):
        cells = np.zeros((60, 80), dtype=bool)
        cells[:40, 38:42] = True
        for same in (cells, np.asfortranarray(cells), np.where(cells, -1, 0)):
            path = kite.plan(crossing(map=kite.Map(same, 0.1))).states[0]
            self.assertGreater(path[:, 1].max(), 4.39)
        path = kite.plan(crossing(map=kite.Map(np.where(cells, -1, 0), 0.1, unknown="free"))).states[0]
        self.assertLess(path[:, 1].max(), 4)
        self.refuses("robot tug hits an occupied", kite.Scene, crossing(map=kite.Map(cells, 0.1, origin=(-3, 0))))

    def test_a_dict_may_name_a_maps_file(self):
        (self.folder / "a.map").write_text("type octile\nheight 4\nwidth 8\nmap\n" + "........\n" * 4)
        self.assertEqual(len(kite.Scene(crossing(map=self.folder / "a.map"))), 2)

    def test_no_plan_says_why(self):
        with self.assertRaisesRegex(kite.NoPlan, "found no plan in 0 s\n  robot tug: "):
            kite.plan(crossing(), time=0)
        wall = {"type": "box", "center": [4, 3], "size": [1, 9]}
        with self.assertRaisesRegex(kite.NoPlan, "found that there is no plan") as caught:
            kite.plan(crossing(min=[0, 0], max=[8, 6], obstacles=[wall]))
        self.assertRegex(" ".join(caught.exception.unplaced.values()), "obstacles part its start from its goal")

    def test_other_threads_run_and_ctrl_c_ends_the_search(self):
        # The timer can fire only if the lock is released, and nothing else ends this search. Its own thread takes the
        # signal, as any thread may.
        timer = threading.Timer(0.2, signal.raise_signal, (signal.SIGINT,))
        self.addCleanup(signal.signal, signal.SIGINT, signal.signal(signal.SIGINT, signal.default_int_handler))
        with self.assertRaises(KeyboardInterrupt):
            timer.start()
            kite.plan(crossing(), improve=1e6)
        timer.join()
        self.assertEqual(threading.active_count(), 1)

    def test_threads_may_plan_for_one_scene_at_once(self):
        scene, costs = kite.Scene(CARS), []
        threads = [threading.Thread(target=lambda: costs.append(kite.plan(scene).cost)) for _ in range(3)]
        for thread in threads:
            thread.start()
        for thread in threads:
            thread.join()
        self.assertEqual(costs, [kite.plan(scene).cost] * 3)

    def test_warnings_are_pythons_and_nothing_is_printed(self):
        with self.assertWarnsRegex(UserWarning, "colour"):
            kite.Scene({**crossing(), "colour": "red"})
        code = f"import ompl_kite as k; k.plan(k.Scene({str(CARS)!r}, robots=1), 'control::RRT'); k.plan({str(CARS)!r})"
        run = subprocess.run([sys.executable, "-c", code], capture_output=True, check=True)
        self.assertEqual(run.stdout + run.stderr, b"")


class CheckingAndViewing(Case):
    def test_check_replays_arrays_and_files(self):
        plan = kite.plan(crossing())
        plan.save(self.folder / "plan.yaml")
        self.assertIsNone(kite.check(crossing(), self.folder / "plan.yaml"))
        loaded = kite.Plan.load(crossing(), self.folder / "plan.yaml")
        self.assertEqual((loaded.states[1].tolist(), loaded.planner), (plan.states[1].tolist(), "kite::LNS"))
        rounded = kite.Plan(crossing(), [rows.round(4) for rows in plan.states], plan.actions)
        self.assertIsNotNone(kite.check(crossing(), rounded))
        self.assertIsNone(kite.check(crossing(), rounded, tolerance=0.001))
        plan.states[0][10, 0] += 0.01
        fault = kite.check(crossing(), plan)
        self.assertEqual((fault.robot, fault.other), (0, None))
        self.assertAlmostEqual(fault.time, 1, delta=0.11)
        self.assertRegex(str(fault), "^robot tug at ")

    def test_pages_and_pictures(self):
        plan = kite.plan(crossing())
        page = kite.view(plan.scene, plan, out=self.folder / "plan.html")
        self.assertIn("tug", page)
        self.assertEqual((self.folder / "plan.html").read_text(encoding="utf-8"), page)
        self.assertEqual(html.unescape(re.fullmatch('<iframe srcdoc="([^"]*)".*', plan._repr_html_())[1]), page)
        self.assertIn("tug", plan.scene._repr_html_())
        kite.view(CARS, out=self.folder / "cars.svg")
        self.assertIn("<svg", (self.folder / "cars.svg").read_text(encoding="utf-8"))

    def test_the_manuals_lines_run(self):
        code = "".join(re.findall("```python\n(.*?)```", (ROOT / "docs/python.md").read_text(encoding="utf-8"), re.S))
        self.assertIn("kite.plan(", code)
        subprocess.run([sys.executable, "-c", code], cwd=self.folder, check=True, stdout=subprocess.DEVNULL)


class BadInput(Case):
    def test_arguments(self):
        for cause, keywords in [("time must be", {"time": math.nan}), ("improve must be", {"improve": -1}),
                                ("seed must be", {"seed": 1.5}), ("threads must be", {"threads": 0}),
                                ("planner must be", {"planner": None}), ("KCBS", {"planner": "KCSB"}),
                                ("did you mean extend", {"extnd": "kite"}), ("epsilon", {"epsilon": math.nan})]:
            self.refuses(cause, kite.plan, crossing(), **keywords)
        self.refuses("scene must be a path", kite.plan, 3)
        self.refuses("lost.yaml: cannot read it", kite.plan, self.folder / "lost.yaml")

    def test_dicts(self):
        for cause, change in [("scene: the start of robot 1 needs 3 numbers", {"start": [1, 2]}),
                              ("the goal of robot 1", {"goal": [1, math.nan]}),
                              ("the goal of robot 1", {"goal": np.ones((2, 2))}),
                              ("cannot hold {1}", {"goal": {1}})]:
            scene = crossing()
            scene["robots"][1].update(change)
            self.refuses(cause, kite.Scene, scene)
        self.refuses("environment", kite.Scene, {})
        self.refuses("give ompl_kite.Map", kite.Scene, crossing(map=np.zeros((2, 2))))

    def test_maps(self):
        for cause, cells in [("cells must have the shape", [0, 0]), ("cells must be booleans", [[math.nan]]),
                             ("cells must be booleans", [[255]]), ("cells are in percent", [[0, 1]])]:
            self.refuses(cause, kite.Map, cells, 0.1)
        self.refuses("resolution must be", kite.Map, [[0]], 0)
        self.refuses("origin must be finite", kite.Map, [[0]], 1, (0, math.inf))
        self.refuses("unknown must be", kite.Map, [[0]], 1, unknown="open")

    def test_plans(self):
        plan = kite.plan(crossing())
        self.refuses("states must hold an array for each", kite.Plan, plan.scene, plan.states[:1], plan.actions)
        self.refuses("actions[0] must have the shape (n, 2)", kite.Plan, plan.scene, plan.states, plan.states)
        self.refuses("states[1] must have the shape", kite.Plan, plan.scene, [plan.states[0], [[0] * 3]], plan.actions)
        self.refuses("cannot write it", plan.save, self.folder / "lost/plan.json")
        self.refuses("must end in .html", kite.view, plan.scene, out=self.folder / "plan.png")
        self.refuses("plan must be a path", kite.check, plan.scene, None)
        plan.actions[1][0, 0] = math.nan
        self.refuses("actions[1] must be finite", kite.check, plan.scene, plan)


if __name__ == "__main__":
    unittest.main()
