"""scripts/compare's verdict on two sweeps."""
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

SCRIPT = Path(__file__).resolve().parents[2] / "scripts" / "compare_trials.py"


def compare(status="solved", time=1, path_time=1, setup="a"):
    """Compares four trials with the same four, changed as given."""
    with tempfile.TemporaryDirectory() as folder:
        for name, row in ("old", ("solved", 1, 1, "a")), ("new", (status, time, path_time, setup)):
            sweep = Path(folder, name, "quick")
            sweep.mkdir(parents=True)
            rows = [f"Swap,4,LNS,{seed},{row[0]},{seed * row[1]},{10 * row[2]},{row[3]}\n" for seed in range(1, 5)]
            (sweep / "trials.csv").write_text(
                "scene,robots,planner,seed,status,planning_time,path_time,setup\n" + "".join(rows), encoding="utf-8")
        return subprocess.run([sys.executable, SCRIPT, Path(folder, "old"), Path(folder, "new")],
                              capture_output=True, encoding="utf-8", check=False)


class Compare(unittest.TestCase):
    def test_a_quicker_checkout_passes(self):
        done = compare(time=0.5)
        self.assertEqual(done.returncode, 0)
        self.assertIn("| **All** | LNS | 4 to 4 of 4 | 0.50 | 1.00 |  |", done.stdout)

    def test_slower_runs_longer_paths_and_lost_trials_fail(self):
        for change in {"time": 1.4}, {"path_time": 1.1}, {"status": "timeout"}:
            done = compare(**change)
            self.assertEqual(done.returncode, 1, change)
            self.assertIn("worse", done.stdout)

    def test_different_problems_are_not_compared(self):
        self.assertIn("another problem: Swap, 4, LNS, 1", compare(setup="b").stderr)


if __name__ == "__main__":
    unittest.main()
