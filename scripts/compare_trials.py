"""Compares two folders of sweeps that `kite bench` has made, and exits 1 if the second is worse.

usage: compare_trials.py BEFORE AFTER
"""
import csv
import sys
from collections import defaultdict
from pathlib import Path
from statistics import geometric_mean

Trial = dict[str, str]
Pair = tuple[Trial, Trial]

# A planner is worse on a suite if its times or its path times grow by these factors, or if it solves this much less of
# the trials. Timing one program twice can differ by a fifth.
MOST_TIME, MOST_PATH_TIME, MOST_LOST = 1.25, 1.05, 0.1


def read_trials(folder: Path) -> dict[tuple[str, ...], Trial]:
    with open(folder / "trials.csv", encoding="utf-8", newline="") as stream:
        return {(row["scene"], row["robots"], row["planner"], row["seed"]): row for row in csv.DictReader(stream)}


def ratio(pairs: list[Pair], column: str) -> float:
    """After over before: the geometric mean over the trials that both solved."""
    ratios = [float(after[column]) / float(before[column]) for before, after in pairs
              if before["status"] == after["status"] == "solved" and float(before[column]) * float(after[column]) > 0]
    return geometric_mean(ratios) if ratios else float("nan")


def print_row(scene: str, planner: str, pairs: list[Pair]) -> bool:
    """Returns whether these trials got worse."""
    before, after = (sum(pair[side]["status"] == "solved" for pair in pairs) for side in (0, 1))
    time, path_time = ratio(pairs, "planning_time"), ratio(pairs, "path_time")
    is_worse = time > MOST_TIME or path_time > MOST_PATH_TIME or before - after > MOST_LOST * len(pairs)
    print(f"| {scene} | {planner} | {before} to {after} of {len(pairs)} | {time:.2f} | {path_time:.2f} |"
          f" {'worse' if is_worse else ''} |")
    return is_worse


def compare_suite(before: Path, after: Path) -> bool:
    """Returns whether a planner got worse over the whole suite. A single scene has too few trials to tell."""
    cells: dict[tuple[str, str], list[Pair]] = defaultdict(list)
    planners: dict[str, list[Pair]] = defaultdict(list)
    new = read_trials(after)
    for key, old in read_trials(before).items():
        if key not in new or new[key]["setup"] != old["setup"]:
            sys.exit(f"{after} lacks this trial, or ran it on another problem: {', '.join(key)}")
        cells[f"{old['scene']}, {old['robots']} robots", old["planner"]].append((old, new[key]))
        planners[old["planner"]].append((old, new[key]))

    print(f"\n## {after.name}: {after.parent.name} over {before.parent.name}\n")
    print("| Scene | Planner | Solved | Time | Path time | |\n|---|---|---|---|---|---|")
    for (scene, planner), pairs in cells.items():
        print_row(scene, planner, pairs)
    return any([print_row("**All**", planner, pairs) for planner, pairs in planners.items()])


def main() -> int:
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    before, after = Path(sys.argv[1]), Path(sys.argv[2])
    suites = sorted(path.parent.name for path in before.glob("*/trials.csv"))
    if not suites:
        sys.exit(f"{before} holds no sweeps")
    return int(any([compare_suite(before / suite, after / suite) for suite in suites]))


if __name__ == "__main__":
    sys.exit(main())
