"""Gives each source file all of clang-tidy's checks, and compiles it on its own.

usage: tidy.py BUILD_FOLDER JOBS FILE...    BUILD_FOLDER is configured with Clang and -DKITE_UNITY=OFF.

Most of clang-tidy's time goes to the headers of OMPL and Eigen. So the files that share a folder and a target are
joined and checked as one. They are copied, not included, since some checks look at the main file alone.
"""
import json
import re
import shlex
import subprocess
import sys
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

CONFIG = Path(__file__).resolve().parent.parent / ".clang-tidy"
TIDY = ["clang-tidy", "--quiet", f"--config-file={CONFIG}"]

Words = list[str]
# A job gives what it found wrong, or nothing.
Job = Callable[[], str]


def run(command: Words, folder: Path) -> str:
    done = subprocess.run(command, cwd=folder, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True, check=False)
    if done.returncode == 0:
        return ""
    output = re.sub(r"\d+ warnings? generated\.\n", "", done.stdout)
    return f"{output}{command[0]} ended with status {done.returncode}\n"


def check_joined(files: list[Path], flags: Words, joined: Path) -> str:
    texts = [file.read_text(encoding="utf-8").removesuffix("\n") + "\n" for file in files]
    joined.write_text("".join(texts), encoding="utf-8")
    places = [f"{file}:{line + 1}" for file, text in zip(files, texts) for line in range(text.count("\n"))]
    found = run([*TIDY, str(joined), "--", *flags, f"-iquote{files[0].parent}"], joined.parent)
    return re.sub(re.escape(str(joined)) + r":(\d+)", lambda match: places[int(match[1]) - 1], found)


def check_alone(file: Path, compiler: str, flags: Words, build: Path) -> str:
    """What joining hides: a missing include, and a using-declaration that only a later file needs."""
    if re.search(r"\busing (?!namespace\b)[^=;]*;", file.read_text(encoding="utf-8")):
        return run([*TIDY, "--checks=-*,misc-unused-using-decls", str(file), "--", *flags], build)
    return run([compiler, *flags, "-fsyntax-only", "-w", str(file)], build)


def plan_jobs(build: Path, files: list[Path]) -> tuple[list[Job], list[Job]]:
    """Those that make the precompiled headers, and the checks, longest first."""
    headers: list[Job] = []
    units: dict[tuple[Path, str, tuple[str, ...]], list[Path]] = {}
    for entry in json.loads((build / "compile_commands.json").read_text(encoding="utf-8")):
        file, words = Path(entry["file"]), shlex.split(entry["command"])
        end = words.index("-o")
        output = Path(entry["directory"], words[end + 1])
        if output.suffix == ".pch":
            output.parent.mkdir(parents=True, exist_ok=True)
            headers.append(partial(run, words, Path(entry["directory"])))
        elif file.resolve() in files:
            target = str(output).partition(".dir/")[0]
            units.setdefault((file.parent, target, tuple(words[:end])), []).append(file.resolve())

    checks: list[Job] = []
    alone: list[Job] = []
    for (_, _, (compiler, *flags)), unit in sorted(units.items(), key=lambda item: -len(item[1])):
        if len(unit) == 1:
            checks.append(partial(run, [*TIDY, str(unit[0]), "--", *flags], build))
        else:
            checks.append(partial(check_joined, unit, flags, build / f"joined{len(checks)}.cpp"))
            alone += [partial(check_alone, file, compiler, flags, build) for file in unit]
    # For a file that this build leaves out, clang-tidy takes the command of a file near it.
    for file in set(files).difference(*units.values()):
        checks.append(partial(run, [*TIDY, "-p", str(build), str(file)], build))
    return headers, checks + alone


def main(build: str, jobs: str, *files: str) -> int:
    with ThreadPoolExecutor(int(jobs)) as pool:
        for stage in plan_jobs(Path(build).resolve(), [Path(file).resolve(strict=True) for file in files]):
            failed = False
            for started in [pool.submit(job) for job in stage]:
                if found := started.result():
                    print(found, flush=True)
                    failed = True
            if failed:
                return 1
    return 0


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
