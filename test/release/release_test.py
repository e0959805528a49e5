"""The first release's planners, parameters, flags and stored sweeps still work."""
import csv
import os
import shutil
import subprocess
import tempfile
import unittest
from pathlib import Path

HERE = Path(__file__).resolve().parent
SCENE = HERE.parent / "files" / "format1" / "scene.yaml"
KINDS = "swap corridor small_cluttered large_cluttered swap_3d cluttered_3d warehouse"
TYPES = """unicycle second_order_car double_integrator_3d unicycle_first_order_0 unicycle1_v0 unicycle1_v1 unicycle1_v2
    unicycle_first_order_0_sphere unicycle1_sphere_v0 unicycle_second_order_0 unicycle2_v0 double_integrator_0
    integrator2_2d_v0 integrator2_3d_v0 car_first_order_with_1_trailers_0 car1_v0"""
# Between them these have every flag of the release. Each may use the files of those before it.
COMMANDS = """
--version
planners --names --verbose
scene swap --robots 3 --type unicycle --rules paper --clearance 0.01 --seed 2 --out s.yaml --verbose
plan s.yaml --planner KCBS --robots 2 --seed 3 --time 600 --improve 0.01 --threads 2 --out p.json --view p.html
plan s.yaml --planner KCBS --set extend=random --set node_order=cost --set low_level=guided --time 600 --verbose
check s.yaml p.json --robots 2 --tolerance 0.001 --verbose
bundle s.yaml --robot 1 --set bundle_size=100 --out u.bundle --verbose
bundle u.bundle --for unicycle
view s.yaml p.json --robots 2 --at 1 --title Swap --out p.svg --verbose
view s.yaml --edges --out e.svg
bench b.yaml --seeds 1 --time 600 --match LNS --shard 1/1 --fresh --out b --verbose
bench b.yaml --seeds 1 --time 600 --merge --out b
"""


class Release(unittest.TestCase):
    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)

    def kite(self, *words, statuses=(0,)):
        done = subprocess.run([os.environ["KITE"], *words], cwd=self.folder, capture_output=True, text=True,
                              env={**os.environ, "XDG_CACHE_HOME": str(self.folder / "cache")}, check=False)
        self.assertIn(done.returncode, statuses, f"{words}: {done.stderr}")
        return done

    def test_each_planner_takes_its_parameters(self):
        planners = [line.split() for line in (HERE / "planners.txt").read_text().splitlines()]
        self.assertEqual(len(planners), 15)
        for name, *settings in planners:
            # With no time there may be no plan, which is status 1. An unknown name or value is status 2.
            self.kite("plan", SCENE, "--robots", "1", "--time", "0", "--planner", name,
                      *(f"--set={setting}" for setting in settings), statuses=(0, 1))
        self.kite("plan", SCENE, "--time", "0", "--set=no_such_parameter=1", statuses=(2,))

    def test_each_command_takes_its_flags(self):
        (self.folder / "b.yaml").write_text("{scenes: [{file: s.yaml}], planners: [LNS]}")
        for command in COMMANDS.strip().splitlines():
            self.kite(*command.split())
        for name in ("p.html", "p.svg", "e.svg", "b/trials.csv", "b/report.html"):
            self.assertTrue((self.folder / name).is_file(), name)

    def test_each_kind_of_scene_and_type_of_robot_is_known(self):
        for kind in KINDS.split():
            self.assertIn("robots:", self.kite("scene", kind, "--robots", "1").stdout)
        for name in TYPES.split():
            scene = self.kite("scene", "swap_3d" if "3d" in name else "swap", "--robots", "1", "--type", name).stdout
            self.assertIn(f"type: {name},", scene)

    def test_a_stored_sweep_resumes_and_keeps_its_trials(self):
        trials = Path(shutil.copy(HERE / "sweep" / "trials.csv", self.folder))
        stored = list(csv.DictReader(trials.read_text().splitlines()))
        done = self.kite("bench", HERE / "sweep" / "suite.yaml", "--out", self.folder)
        self.assertIn("16 of 32 trials are already in", done.stderr)
        rows = list(csv.DictReader(trials.read_text().splitlines()))
        self.assertCountEqual([{key: row[key] for key in stored[0]} for row in rows if row["seed"] == "1"], stored)
        self.assertEqual([row["status"] for row in rows if row["seed"] == "2"], ["solved"] * 16)


if __name__ == "__main__":
    unittest.main()
