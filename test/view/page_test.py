"""The pages of `kite view`, in headless Chromium. Robots are found by their colour in a screenshot."""
import base64
import json
import math
import os
import subprocess
import tempfile
import unittest
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

from browser import Browser

PROBLEMS = Path(__file__).resolve().parents[2] / "demos" / "problems"
BLUE, ORANGE, FLOOR, ALARM = "0x2563eb", "0xf97316", "0xffffff", "0xdc2626"
WALL = "0x334155"


def circling(x: float, y: float, steps: int) -> dict[str, Any]:
    """A Dynobench unicycle that sets out along x, at 0.5 m/s and 0.2 rad/s."""
    states = [[x, y, 0.0]]
    for _ in range(steps):
        x, y, theta = states[-1]
        states.append([x + 0.05 * math.cos(theta), y + 0.05 * math.sin(theta), theta + 0.02])
    return {"states": states, "actions": [[0.5, 0.2]] * steps}


def gliding(start: list[float], velocity: list[float], steps: int) -> dict[str, Any]:
    states = [[p + 0.1 * step * v for p, v in zip(start, velocity)] + velocity for step in range(steps + 1)]
    return {"states": states, "actions": [[0] * len(start)] * steps}


class PageTest(unittest.TestCase):
    browser: Browser

    @classmethod
    def setUpClass(cls) -> None:
        cls.browser = Browser(os.environ["CHROMIUM"], 900, 640)
        cls.addClassCleanup(cls.browser.close)

    def setUp(self) -> None:
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)

    def tearDown(self) -> None:
        self.browser.settle()
        self.assertEqual(self.browser.errors, [])
        self.assertEqual(self.browser.requests, [self.page.as_uri()])

    def view(self, *words: object, out: str = "page.html") -> None:
        self.page = self.folder / out
        subprocess.run([os.environ["KITE"], "view", *map(str, words), "--out", str(self.page)], check=True)
        self.browser.open(self.page)

    def show(self, kind: str, size: list[float], paths: list[dict[str, Any]], name: str = "scene",
             obstacles: tuple[dict[str, Any], ...] = (), out: str = "page.html") -> None:
        """Opens a plan in a scene whose starts and goals are the plan's."""
        robots = [{"type": kind, "start": path["states"][0], "goal": path["states"][-1][:len(size)]} for path in paths]
        scene, plan = self.folder / "scene.yaml", self.folder / "plan.json"
        scene.write_text(json.dumps({"rules": {"arrive": "moving"}, "robots": robots,
                                     "environment": {"min": [0] * len(size), "max": size, "obstacles": obstacles}}))
        plan.write_text(json.dumps({"stats": {"planner": name}, "result": paths}))
        self.view(scene, plan, "--title", name, out=out)

    def show_pair(self) -> list[dict[str, Any]]:
        paths = [circling(2, 1, 120), circling(8, 2, 60)]
        self.show("unicycle1_v0", [12, 7], paths)
        return paths

    def text(self, element: str) -> Any:
        return self.browser.run(f"document.getElementById('{element}').innerText")

    def middle(self, element: str) -> Any:
        return self.browser.run(f"(box => [box.x + box.width / 2, box.y + box.height / 2])"
                                f"(document.getElementById('{element}').getBoundingClientRect())")

    def set(self, element: str, value: object) -> None:
        self.browser.run(f"""(control => {{
            control.value = '{value}';
            for (const kind of ['input', 'change']) control.dispatchEvent(new Event(kind));
        }})(document.getElementById('{element}'))""")
        self.browser.settle()

    def extent(self, colour: str, slack: int = 0) -> Any:
        """[left, top, right, bottom] of a colour's pixels on the stage."""
        picture = base64.b64encode(self.browser.screenshot()).decode()
        return self.browser.run(f"""(async () => {{
            const image = Object.assign(new Image(), {{src: 'data:image/png;base64,{picture}'}});
            await image.decode();
            const context = new OffscreenCanvas(image.width, image.height).getContext('2d');
            context.drawImage(image, 0, 0);
            const {{data}} = context.getImageData(0, 0, image.width, image.height), box = [1e9, 1e9, -1e9, -1e9];
            const stage = document.getElementById('stage').getBoundingClientRect();
            for (let y = Math.ceil(stage.top); y < Math.floor(stage.bottom); y++)
                for (let x = 0; x < Math.floor(stage.right); x++)
                    if ([16, 8, 0].every((shift, i) =>
                            Math.abs(data[4 * (y * image.width + x) + i] - ({colour} >> shift & 255)) <= {slack}))
                        box.splice(0, 4, Math.min(box[0], x), Math.min(box[1], y),
                                   Math.max(box[2], x + 1), Math.max(box[3], y + 1));
            return box[2] > 0 ? box : null;
        }})()""")

    def centre(self, colour: str, slack: int = 0) -> list[float]:
        left, top, right, bottom = self.extent(colour, slack)
        return [(left + right) / 2, (top + bottom) / 2]

    def assert_near(self, found: list[float], expected: list[float], tolerance: float) -> None:
        self.assertLess(math.dist(found, expected), tolerance, f"{found} is not {expected}")

    def test_it_shows_a_map_an_outline_and_a_name_where_they_are(self) -> None:
        rows = ["." * 12] * 4 + ["." * 8 + "@@.."] + ["." * 12]
        (self.folder / "floor.map").write_text("type octile\nheight 6\nwidth 12\nmap\n" + "\n".join(rows))
        robot = {"name": "<b>tug</b>", "type": "unicycle", "footprint": [[0, -1], [2, -1], [0, 0]], "start": [2, 2, 0],
                 "goal": [5, 1]}
        scene = self.folder / "scene.yaml"
        scene.write_text(json.dumps({"environment": {"map": "floor.map"}, "robots": [robot]}))
        self.view(scene)
        wall, body = self.extent(WALL), self.extent(BLUE)
        top = self.browser.run("player.stage.getBoundingClientRect().top")
        for (x, y), place in ((wall[:2], [8, 5]), (wall[2:], [10, 4]), (body[:2], [2, 2]), (body[2:], [4, 1])):
            self.assert_near([x, y - top], self.browser.run(f"player.view.project({place})"), 5)
        self.set("robot", 0)
        self.assertEqual(self.text("robot-name"), "<b>tug</b>")

    def test_it_opens_on_the_part_of_a_large_map_that_is_used(self) -> None:
        (self.folder / "floor.map").write_text("type octile\nheight 200\nwidth 200\nmap\n" + ("." * 200 + "\n") * 200)
        scene = self.folder / "scene.yaml"
        scene.write_text(json.dumps({"environment": {"map": "floor.map"},
                                     "robots": [{"type": "unicycle", "start": [20, 20, 0], "goal": [26, 24]}]}))
        self.view(scene)
        left, _, right, _ = self.extent(BLUE)
        self.assertGreater(right - left, 30)
        self.browser.click(self.middle("fit"))
        self.assertLess(self.browser.run("player.view.scale"), 3)

    def test_it_plays_pauses_and_scrubs(self) -> None:
        self.show_pair()
        self.browser.click(self.middle("scrubber"))
        self.assertEqual(self.text("clock"), "6.0 / 12.0 s")
        paused = self.centre(BLUE)
        self.assertEqual(self.centre(BLUE), paused)

        self.set("speed", 32)
        self.browser.click(self.middle("play"))
        for _ in range(1000):
            if self.text("clock") == "12.0 / 12.0 s":
                break
            self.browser.settle()
        self.assertEqual(self.text("clock"), "12.0 / 12.0 s")
        self.assertLess(self.centre(BLUE)[1], paused[1] - 50)

        self.set("speed", 0.25)
        self.browser.click(self.middle("play"))
        self.browser.click(self.middle("play"))
        time = self.browser.run("player.time")
        self.browser.settle()
        self.assertTrue(0 < time < 12)
        self.assertEqual(self.browser.run("player.time"), time)

    def test_it_draws_true_bodies_where_the_plan_puts_them(self) -> None:
        paths = self.show_pair()
        self.set("trails", "none")
        self.browser.run("document.getElementById('tools').hidden = true")
        left, top, right, bottom = self.extent(FLOOR)
        metre = (right - left) / 12
        for step in (0, 37, 100):
            self.set("scrubber", step / 10)
            for colour, path in ((BLUE, paths[0]), (ORANGE, paths[1])):
                x, y, theta = path["states"][min(step, len(path["actions"]))]
                box = self.extent(colour)
                self.assert_near([(box[0] + box[2]) / 2, (box[1] + box[3]) / 2],
                                 [left + x * metre, bottom - y * metre], 3)
                cos, sin = abs(math.cos(theta)), abs(math.sin(theta))
                self.assert_near([box[2] - box[0], box[3] - box[1]],
                                 [(0.5 * cos + 0.25 * sin) * metre, (0.5 * sin + 0.25 * cos) * metre], 5)

    def test_it_zooms_pans_and_shows_a_picked_robot(self) -> None:
        self.show_pair()
        self.set("scrubber", 3)
        before, (x, y) = self.extent(ORANGE), self.centre(ORANGE)
        self.browser.scroll([x, y], -400)
        after = self.extent(ORANGE)
        self.assertGreater(after[2] - after[0], 2 * (before[2] - before[0]))
        self.assert_near(self.centre(ORANGE), [x, y], 3)
        self.browser.drag([x, y], [x - 150, y - 60])
        self.assert_near(self.centre(ORANGE), [x - 150, y - 60], 3)
        self.assertTrue(self.browser.run("document.getElementById('panel').hidden"))
        self.browser.click([x - 150, y - 60])
        self.assertEqual(self.text("robot-name"), "Robot 1")
        self.assertEqual(self.text("charts").split(), "Speed 0.50 m/s Control v 0.50 Control omega 0.20".split())

    def test_it_marks_the_fault(self) -> None:
        self.show("double_integrator_0", [10, 6], [gliding([1, 3], [0.5, 0], 160)],
                  obstacles=({"type": "box", "center": [6.15, 3], "size": [2, 2]},))
        self.assertRegex(self.text("fault"), r"robot 0 at 8(\.1)? s: .*obstacle 0")
        self.assertRegex(self.text("clock"), r"8\.[01] / 16\.0 s")
        ring, body = self.extent(ALARM), self.extent(BLUE)
        self.assertAlmostEqual((ring[0] + ring[2]) / 2, (body[0] + body[2]) / 2, delta=3)
        self.assertAlmostEqual(ring[3], body[3] + 7, delta=4)

    def test_names_stay_text(self) -> None:
        name = "</script><img src=x onerror=alert(1)><!-- {{data}} \"&amp;\\ é"
        self.show("unicycle1_v0", [12, 7], [circling(2, 1, 10)], name)
        self.assertEqual(self.browser.run("[document.title, document.images.length]"), [name, 0])
        self.assertIn(name, self.text("facts"))
        self.show("unicycle1_v0", [12, 7], [circling(2, 1, 10)], name, out="picture.svg")
        self.assertEqual(ElementTree.parse(self.page).findtext("{*}title"), name)

    def test_a_thousand_robots_are_all_drawn_from_a_small_page(self) -> None:
        paths = [circling(1 + 2 * (i % 40), 1 + 2 * (i // 40), 100) for i in range(1000)]
        self.show("unicycle1_v0", [84, 56], paths)
        self.assertLess(self.page.stat().st_size, 15 * 1000 * 100)
        self.set("scrubber", 8)
        places = json.dumps([path["states"][80] for path in paths])
        self.assertEqual(self.browser.run(f"""(() => {{
            const {{view}} = player, {{width, height}} = view.front;
            const {{data}} = view.front.getContext('2d').getImageData(0, 0, width, height);
            return {places}.map(place => view.project(place).map(Math.floor))
                .filter(([x, y]) => data[4 * (y * width + x) + 3] > 128).length;
        }})()"""), 1000)

    def test_space_is_drawn_and_orbits(self) -> None:
        self.show("integrator2_3d_v0", [3, 3, 2], [gliding([0.5, 1, 0.25], [0.25, 0.125, 0.125], 80)])
        self.set("trails", "none")
        self.set("scrubber", 2)
        if not os.environ["HAS_THREE"]:
            self.assertIn("libjs-three", self.text("notice"))
            self.assertIsNotNone(self.extent(BLUE))
            return
        self.assertEqual(self.browser.run("document.getElementById('notice').textContent"), "")
        places = []
        for _ in range(2):
            places.append(self.centre(BLUE, 70))
            x, y = self.browser.run("player.view.project([1, 1.25, 0.5])")
            self.assert_near(places[-1], [x, y + self.browser.run("player.stage.offsetTop")], 4)
            self.browser.drag([100, 200], [250, 200])
        self.assertGreater(math.dist(*places), 30)
        self.browser.click(self.centre(BLUE, 70))
        self.assertEqual(self.text("robot-name"), "Robot 0")

    @unittest.skipUnless(os.environ["HAS_THREE"], "built without three.js")
    def test_a_quadrotor_rolls_as_its_plan_does(self) -> None:
        half_turns = [math.pi / 4 * step / 25 for step in range(26)]
        states = [[0.5, 0.5, 0.5, math.sin(half), 0, 0, math.cos(half), *[0] * 6] for half in half_turns]
        self.show("quad3d_v0", [1, 1, 1], [{"states": states, "actions": [[1] * 4] * 25}])
        heights = []
        for time in (0, 0.25):
            self.set("scrubber", time)
            _, top, _, bottom = self.extent(BLUE, 70)
            heights.append(bottom - top)
        self.assertEqual(self.text("clock"), "0.25 / 0.25 s")
        self.assertGreater(heights[1], 1.4 * heights[0])

    @unittest.skipUnless(os.environ["HAS_MESHES"], "built without meshes")
    def test_a_mesh_problem_shows_its_walls_and_its_robot(self) -> None:
        self.view(PROBLEMS / "maze.cfg")
        walls, robot = self.extent("0xbfc9d6"), self.centre(BLUE)
        self.assertGreater(walls[3] - walls[1], 300)
        self.assertTrue(walls[0] < robot[0] < walls[2] and walls[1] < robot[1] < walls[3])
        if os.environ["HAS_THREE"]:
            self.browser.click(self.middle("switch"))
            self.assertIn("orbit", self.text("hint"))
            self.assertIsNotNone(self.extent(BLUE, 70))


if __name__ == "__main__":
    unittest.main()
