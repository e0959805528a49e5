"""Each release's planners, parameters, flags and stored files still work."""
import csv
import os
import shutil
import subprocess
import tempfile
import unittest
from pathlib import Path

HERE = Path(__file__).resolve().parent
SCENE = HERE.parent / "files" / "format1" / "scene.yaml"
SECOND = HERE / "second"
KINDS = "swap corridor small_cluttered large_cluttered swap_3d cluttered_3d warehouse aisles rooms"
TYPES = """unicycle second_order_car double_integrator_3d unicycle_first_order_0 unicycle1_v0 unicycle1_v1 unicycle1_v2
    unicycle_first_order_0_sphere unicycle1_sphere_v0 unicycle_second_order_0 unicycle2_v0 double_integrator_0
    integrator2_2d_v0 integrator2_3d_v0 car_first_order_with_1_trailers_0 car1_v0
    kinematic_car car_first_order_0 car2_v0 single_integrator_0 integrator1_2d_v0"""
# Between them these have every flag of the releases. Each may use the files of those before it.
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
scene second/map.yaml --robots 1 --unknown free --radius 0.2 --goal-radius 0.1 --out m.yaml
scene w.map --robots 1 --cell-size 2 --out w.yaml
scene c.yaml --headings anticlockwise --out d.yaml
plan m.yaml --goal-radius 0.1 --time 600 --out m.json
check m.yaml m.json --goal-radius 0.1
view m.yaml m.json --goal-radius 0.1 --out m.svg
export m.yaml m.json --format csv --robots 1 --goal-radius 0.1 --out csv --verbose
simulate second/scene.yaml --overstay 1 --seed 2 --threads 1 --goal-radius 0.2 --out e.json --view e.html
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
        planners = [line.split() for folder in (HERE, SECOND)
                    for line in (folder / "planners.txt").read_text().splitlines()]
        self.assertEqual(len(planners), 30)
        for name, *settings in planners:
            # With no time there may be no plan, which is status 1. An unknown name or value is status 2.
            self.kite("plan", SCENE, "--robots", "1", "--time", "0", "--planner", name,
                      *(f"--set={setting}" for setting in settings), statuses=(0, 1))
        self.kite("plan", SCENE, "--time", "0", "--set=no_such_parameter=1", statuses=(2,))

    def test_each_command_takes_its_flags(self):
        (self.folder / "b.yaml").write_text("{scenes: [{file: s.yaml}], planners: [LNS]}")
        (self.folder / "w.map").write_text("type octile\nheight 2\nwidth 3\nmap\n...\n...\n")
        (self.folder / "c.yaml").write_text("{agents: [{name: a, start: [5, 5, 0], goal: [15, 5, 0]}],"
                                            " map: {dimensions: [20, 10], obstacles: [[10, 9, 0.5]]}}")
        shutil.copytree(SECOND, self.folder / "second")
        for command in COMMANDS.strip().splitlines():
            self.kite(*command.split())
        for name in ("p.html", "p.svg", "e.svg", "b/trials.csv", "b/report.html", "csv/0.csv", "e.html"):
            self.assertTrue((self.folder / name).is_file(), name)

    def test_each_kind_of_scene_and_type_of_robot_is_known(self):
        for kind in KINDS.split():
            self.assertIn("robots:", self.kite("scene", kind, "--robots", "1").stdout)
        for name in TYPES.split():
            scene = self.kite("scene", "swap_3d" if "3d" in name else "swap", "--robots", "1", "--type", name).stdout
            self.assertIn(f"type: {name},", scene)

    def test_the_second_releases_files_open(self):
        for plan in ("plan.json", "shift.yaml"):
            self.assertEqual(self.kite("check", SECOND / "scene.yaml", SECOND / plan).stderr, "")
        self.assertIn("50 edges", self.kite("bundle", SECOND / "car.bundle", "--for", "kinematic_car").stdout)

    def test_the_first_releases_sweep_resumes_and_keeps_its_trials(self):
        self.resume(HERE / "sweep", 16)

    def test_the_second_releases_sweep_resumes_and_keeps_its_trials(self):
        self.resume(SECOND / "sweep", 8)

    def resume(self, sweep, count):
        trials = Path(shutil.copy(sweep / "trials.csv", self.folder))
        stored = list(csv.DictReader(trials.read_text().splitlines()))
        done = self.kite("bench", sweep / "suite.yaml", "--out", self.folder)
        self.assertIn(f"{count} of {2 * count} trials are already in", done.stderr)
        rows = list(csv.DictReader(trials.read_text().splitlines()))
        self.assertCountEqual([{key: row[key] for key in stored[0]} for row in rows if row["seed"] == "1"], stored)
        self.assertEqual([row["status"] for row in rows if row["seed"] == "2"], ["solved"] * count)


if __name__ == "__main__":
    unittest.main()
