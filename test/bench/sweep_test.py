"""`kite bench` as a user runs it: killed, crashed, split up, and read by other tools."""
import csv
import os
import shutil
import signal
import sqlite3
import subprocess
import tempfile
import time
import unittest
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

KITE = os.environ["KITE"]
DEMOS = Path(__file__).resolve().parents[2] / "demos"
TRIALS = 32

# Every trial here is solved long before its limit, so its cost depends on its seed alone.
SUITE = """
time: 600
seeds: 4
scenes:
  - {name: "=1+1 <b>", generate: {kind: swap, type: unicycle, rules: paper}, robots: [2, 3]}
planners:
  - LNS
  - {name: KCBS, set: {extend: [kite, random]}}
  - Prioritized
"""
# This one runs until it is stopped.
ENDLESS = "{improve: 100000, seeds: 2, scenes: [{generate: small_cluttered, robots: 6}], planners: [LNS]}"


def rows(path: Path) -> list[dict[str, str]]:
    with open(path, newline="", encoding="utf-8") as stream:
        return list(csv.DictReader(stream))


def outcomes(folder: Path) -> list[tuple[str, ...]]:
    columns = ("scene", "robots", "planner", "seed", "status", "path_time", "makespan", "extensions")
    return sorted(tuple(row[column] for column in columns) for row in rows(folder / "trials.csv"))


def wait_until(condition: Callable[[], object]) -> None:
    for _ in range(300000):
        if condition():
            return
        time.sleep(0.001)
    raise TimeoutError


def children(process: int) -> list[int]:
    found = []
    for stat in (Path("/proc", name, "stat") for name in os.listdir("/proc") if name.isdigit()):
        with suppress(OSError):  # A process may end at any moment.
            if int(stat.read_bytes().rpartition(b")")[2].split()[1]) == process:
                found.append(int(stat.parent.name))
    return found


class SweepTest(unittest.TestCase):
    folder: Path
    suite: Path
    straight: Path

    @classmethod
    def setUpClass(cls) -> None:
        folder = tempfile.TemporaryDirectory()
        cls.addClassCleanup(folder.cleanup)
        cls.folder = Path(folder.name)
        cls.suite, cls.straight = cls.folder / "suite.yaml", cls.folder / "straight"
        cls.suite.write_text(SUITE)
        os.environ["XDG_CACHE_HOME"] = str(cls.folder / "cache")
        subprocess.run([KITE, "bench", cls.suite, "--out", cls.straight], check=True)

    def setUp(self) -> None:
        self.out = self.folder / self.id()

    def bench(self, *words: str, suite: Path | None = None, status: int = 0) -> str:
        done = subprocess.run([KITE, "bench", suite or self.suite, "--out", self.out, *words],
                              capture_output=True, text=True, check=False)
        self.assertEqual(done.returncode, status, done.stderr)
        return done.stderr

    def start(self, suite: Path) -> "subprocess.Popen[bytes]":
        process = subprocess.Popen([KITE, "bench", suite, "--out", self.out])
        self.addCleanup(process.wait)
        self.addCleanup(process.kill)
        return process

    def write_suite(self, text: str) -> Path:
        path = self.folder / f"{self.id()}.yaml"
        path.write_text(text)
        return path

    def start_endless(self) -> "subprocess.Popen[bytes]":
        """Returns once the first trial is running."""
        process = self.start(self.write_suite(ENDLESS))
        wait_until(lambda: (self.out / ".trials.csv.lock").exists() and children(process.pid))
        return process

    def test_a_straight_run_solves_and_measures_each_trial(self) -> None:
        trials = rows(self.straight / "trials.csv")
        self.assertEqual([row["status"] for row in trials], ["solved"] * TRIALS)
        self.assertGreater(len({row["path_time"] for row in trials}), TRIALS / 2)
        self.assertTrue(all(float(row["peak_memory_mb"]) > 1 for row in trials))
        self.assertEqual({row["scene"] for row in trials}, {"'=1+1 <b>"})
        self.assertIn("=1+1 &lt;b&gt;, 3 robots", (self.straight / "report.html").read_text())

    def test_a_killed_sweep_resumes_to_the_same_trials(self) -> None:
        trials = self.out / "trials.csv"
        for _ in range(20):  # On a busy machine the sweep may finish before the kill.
            trials.unlink(missing_ok=True)
            process = self.start(self.suite)
            wait_until(lambda: trials.exists() and len(rows(trials)) >= 3)
            process.kill()
            process.wait()
            if len(rows(trials)) < TRIALS:
                break
        before = trials.read_text()
        self.assertLess(len(rows(trials)), TRIALS)
        trials.write_text(before[:-5])
        self.assertIn("cut short", self.bench())
        self.assertEqual(trials.read_text().splitlines()[:3], before.splitlines()[:3])
        self.assertEqual(outcomes(self.out), outcomes(self.straight))

    @unittest.skipUnless(shutil.which("parallel"), "GNU Parallel is not installed")
    def test_two_shards_under_gnu_parallel_give_the_same_trials(self) -> None:
        subprocess.run(["parallel", "--quote", KITE, "bench", self.suite, "--out", self.out, "--shard", "{}/2",
                        ":::", "1", "2"], check=True, env={**os.environ, "PARALLEL_HOME": str(self.folder)})
        self.assertEqual([len(rows(shard)) for shard in self.out.glob("shard-*.csv")], [TRIALS / 2] * 2)
        for _ in range(2):
            self.bench("--merge")
            self.assertEqual(outcomes(self.out), outcomes(self.straight))

    def test_a_merge_keeps_the_later_of_two_runs(self) -> None:
        shutil.copytree(self.straight, self.out)
        first, second, *_ = rows(self.out / "trials.csv")
        with open(other := self.out / "other.csv", "w", newline="", encoding="utf-8") as stream:
            writer = csv.DictWriter(stream, list(first))
            writer.writeheader()
            writer.writerows([{**first, "started": "1970", "note": "old"},
                              {**second, "started": "9999", "note": "new"}])
        self.bench("--merge", str(other))
        self.assertEqual([row["note"] for row in rows(self.out / "trials.csv")], ["", "new"] + [""] * (TRIALS - 2))

    def test_the_slurm_script_runs_its_task_s_shard(self) -> None:
        for task in "312":
            self.bench("--merge", status=2 if task == "3" else 1)
            slurm = {"SLURM_ARRAY_TASK_ID": task, "SLURM_ARRAY_TASK_MAX": "3"}
            subprocess.run([DEMOS / "suites" / "array.sbatch", self.suite, "--out", self.out], check=True,
                           env={**os.environ, **slurm})
        self.bench("--merge")
        self.assertEqual(outcomes(self.out), outcomes(self.straight))

    def test_tasks_that_are_submitted_again_keep_their_shards(self) -> None:
        def run(task: int, last: int, count: int, **more: str) -> int:
            slurm = {"ID": task, "MAX": last, "COUNT": count}
            variables = {f"SLURM_ARRAY_TASK_{name}": str(value) for name, value in slurm.items()}
            return subprocess.run([DEMOS / "suites" / "array.sbatch", self.suite, "--out", self.out], check=False,
                                  env={**os.environ, **variables, **more}).returncode

        self.assertEqual(run(2, last=2, count=1), 2)
        self.assertEqual([run(3, last=3, count=1, KITE_SHARDS="4"), run(4, last=4, count=4)], [0, 0])
        self.assertEqual([run(1, last=2, count=2), run(2, last=2, count=2)], [0, 0])
        self.assertEqual(sorted(path.name for path in self.out.glob("shard-*.csv")),
                         [f"shard-{task}-of-4.csv" for task in "1234"])
        self.bench("--merge")
        self.assertEqual(outcomes(self.out), outcomes(self.straight))

    def test_a_crashed_trial_is_recorded_and_the_sweep_goes_on(self) -> None:
        process, crashed = self.start_endless(), set[int]()
        for sign in (signal.SIGABRT, signal.SIGKILL):
            wait_until(lambda: set(children(process.pid)) - crashed)
            crashed.add(child := children(process.pid)[0])
            os.kill(child, sign)
        self.assertEqual(process.wait(), 1)
        self.assertEqual([(row["status"], row["note"][:8]) for row in rows(self.out / "trials.csv")],
                         [("crashed", "signal 6"), ("crashed", "signal 9")])
        self.assertIn("seed 2: crashed: signal 9", (self.out / "report.html").read_text())

    def test_a_terminated_trial_stops_the_sweep_and_is_no_crash(self) -> None:
        process = self.start_endless()
        self.assertIn("in use by another sweep", self.bench(status=2))
        os.kill(children(process.pid)[0], signal.SIGTERM)
        self.assertEqual(process.wait(), -signal.SIGTERM)
        self.assertFalse((self.out / "trials.csv").exists())

    def test_trials_of_other_settings_are_never_mixed_in(self) -> None:
        shutil.copytree(self.straight, self.out)
        self.assertIn("other limits", self.bench("--time", "500", status=2))
        self.assertIn("another scene", self.bench(suite=self.write_suite(SUITE.replace("paper", "{}")), status=2))
        self.assertEqual(outcomes(self.out), outcomes(self.straight))
        self.bench("--time", "500", "--fresh", "--match", "2 robots, lns")
        self.assertEqual(len(outcomes(self.out)), 4)
        self.assertEqual(len(list(self.out.glob("logs/*"))), 1)

    def test_a_slip_in_the_suite_is_found_before_any_trial(self) -> None:
        for right, slip, line in (("Prioritized", "Prioritised2", 9), ("extend", "extnd", 8), ("swap", "swop", 5)):
            message = self.bench(suite=self.write_suite(SUITE.replace(right, slip)), status=2)
            self.assertRegex(message, f"yaml:{line}: .*{slip}")
        self.assertFalse(self.out.exists())

    @unittest.skipUnless(shutil.which("ompl_benchmark_statistics"), "ompl-demos is not installed")
    def test_ompl_s_tool_reads_the_logs(self) -> None:
        database = self.folder / "benchmark.db"
        subprocess.run(["ompl_benchmark_statistics", *self.straight.glob("logs/*.log"), "-d", database], check=True)
        runs = sqlite3.connect(database).execute("""
            SELECT robots, plannerConfigs.name, runs.seed, path_time, time FROM runs
            JOIN experiments ON experimentid = experiments.id JOIN plannerConfigs ON plannerid = plannerConfigs.id
            JOIN enums ON status = value WHERE solved AND correct_solution AND description = 'Exact solution'""")
        trials = sorted((int(row["robots"]), row["planner"], int(row["seed"]), float(row["path_time"]),
                         float(row["planning_time"])) for row in rows(self.straight / "trials.csv"))
        for run, trial in zip(sorted(runs), trials, strict=True):
            self.assertEqual(run[:3], trial[:3])
            # SQLite does not always read a decimal as the nearest double.
            for read, written in zip(run[3:], trial[3:], strict=True):
                self.assertAlmostEqual(read, written, delta=1e-12 * written)

    def test_the_shipped_suites_run(self) -> None:
        suites = sorted((DEMOS / "suites").glob("*.yaml"))
        if os.environ["HAS_MESHES"]:
            suites.append(DEMOS / "problems" / "maze.cfg")
        self.assertGreaterEqual(len(suites), 2)
        for suite in suites:
            self.bench("--shard", "1/1000000", "--time", "0.1", "--fresh", suite=suite)
            self.assertIn(rows(self.out / "shard-1-of-1000000.csv")[0]["status"], ("solved", "timeout"))


if __name__ == "__main__":
    unittest.main()
