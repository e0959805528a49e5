"""Planning."""
from __future__ import annotations

import os
import threading
from concurrent.futures import Future, wait
from typing import Callable, Mapping, TypeVar

from . import _core
from ._arguments import number, pass_on_warnings, whole
from ._core import Error
from ._plan import Plan
from ._scene import Scene, SceneLike, as_scene

_Result = TypeVar("_Result")
_MOST_THREADS, _MOST_LISTED = 256, 10


class NoPlan(Exception):
    """A search ended without a plan. `unplaced` says why, for the number of each robot that has no path."""

    def __init__(self, message: str, unplaced: Mapping[int, str] | None = None) -> None:
        super().__init__(message)
        self.unplaced = dict(unplaced or {})


def interruptibly(work: Callable[[_core.Interrupt], _Result]) -> _Result:
    """Python sees Ctrl-C only in its main thread and outside compiled code, so there another thread does the work."""
    interrupt = _core.Interrupt()
    if threading.current_thread() is not threading.main_thread():
        return work(interrupt)
    future: Future[_Result] = Future()

    def run() -> None:
        try:
            future.set_result(work(interrupt))
        except BaseException as error:
            future.set_exception(error)

    worker = threading.Thread(target=run, name="ompl_kite")
    try:
        try:
            worker.start()
        except RuntimeError:  # No thread starts while the interpreter ends.
            return work(interrupt)
        # A signal that another thread receives would not end a wait that has no limit.
        while not wait([future], timeout=0.05).done:
            pass
        return future.result()
    finally:
        interrupt.set()
        if worker.is_alive():
            worker.join()


def count_threads(scene: Scene, threads: int | None) -> int:
    if threads is not None:
        return whole("threads", threads, 1, _MOST_THREADS)
    if any(model._needs_lock for model in scene._models):
        return 1
    return min(len(os.sched_getaffinity(0)), _MOST_THREADS)


def plan(scene: SceneLike, planner: str = "LNS", *, seed: int = 1, time: float = 60, improve: float = 0,
         threads: int | None = None, **parameters: bool | float | str) -> Plan:
    """Plans for a scene, and checks the plan. Other threads run meanwhile, and Ctrl-C ends the search.

    Args:
        scene: A `Scene`, a scene file, or a dict with its keys.
        planner: One of `planners()`, with or without `kite::`.
        seed: The same seed gives the same first plan, whatever the number of threads.
        time: The limit for finding a first plan, in seconds.
        improve: Seconds to go on shortening it.
        threads: By default all cores, or one if a robot has a function in plain Python.
        parameters: The planner's own, such as `extend="random"`.

    Raises:
        Error: For bad input.
        NoPlan: If the search ends without a plan.
    """
    if not isinstance(planner, str):
        raise Error(f"planner must be a name, not {planner!r}")
    problem = as_scene(scene)
    request = (planner, [f"{key}={value}" for key, value in parameters.items()], whole("seed", seed, 0, 2**64 - 1),
               number("time", time), number("improve", improve, 0, 1e7), count_threads(problem, threads))
    outcome = interruptibly(lambda interrupt: problem._core.solve(*request, interrupt))
    pass_on_warnings()
    if outcome.plan is not None:
        return Plan._of(problem, outcome.plan, outcome.stats())
    unplaced = {each.robot: each.reason for each in outcome.unplaced}
    lines = [f"robot {problem.names[robot]}: {reason}" for robot, reason in unplaced.items()]
    if len(lines) > _MOST_LISTED:
        lines[_MOST_LISTED:] = [f"and {len(lines) - _MOST_LISTED} more robots"]
    raise NoPlan("\n  ".join([outcome.failure, *lines]), unplaced)


def planners() -> list[str]:
    """The names of the package's planners, and of those in the folders of KITE_PLUGIN_PATH."""
    names = _core.planners()
    pass_on_warnings()
    return names
