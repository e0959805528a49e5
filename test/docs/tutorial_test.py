"""The tutorial quotes its programs truly, and its commands run and print what it shows."""
import os
import re
import subprocess
import tempfile
import unittest
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
PAGE = (ROOT / "docs/tutorial.md").read_text(encoding="utf-8")


def blocks(language):
    return re.findall(rf"```{language}\n(.*?)```", PAGE, re.S)


def without_spaces(code):
    return re.sub(r"\s+", "", code)


def without_numbers(text):
    return re.sub(r"\d+(\.\d+)?", "#", text)


class Tutorial(unittest.TestCase):
    def test_each_listing_is_part_of_a_program(self):
        sources = [without_spaces(path.read_text(encoding="utf-8")) for path in (ROOT / "demos/tutorial").iterdir()]
        self.assertGreaterEqual(len(blocks("cpp")), 4)
        for code in blocks("cpp"):
            self.assertTrue(any(without_spaces(code) in source for source in sources), code)

    def test_each_command_prints_what_the_page_shows(self):
        runs = [run for block in blocks("console") for run in re.findall(r"^\$ (.*)\n([^$]*)", block, re.M)]
        self.assertGreaterEqual(len(runs), 4)
        with tempfile.TemporaryDirectory() as name:
            folder = Path(name)
            (folder / "demos").symlink_to(ROOT / "demos")
            (folder / "build").symlink_to(Path(os.environ["KITE"]).parents[1])
            for command, shown in runs:
                done = subprocess.run(command.split(), cwd=folder, capture_output=True, text=True, check=False,
                                      env={**os.environ, "XDG_CACHE_HOME": str(folder / "cache")})
                self.assertEqual(done.returncode, 0, f"{command}: {done.stderr}")
                self.assertEqual(without_numbers(done.stdout), without_numbers(shown), command)


if __name__ == "__main__":
    unittest.main()
