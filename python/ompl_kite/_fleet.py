"""Replanning."""
from __future__ import annotations

import threading
from dataclasses import dataclass
from typing import Any, Mapping, NamedTuple, NoReturn

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._arguments import Array, array, number, pass_on_warnings, whole
from ._core import Error
from ._scene import Scene, SceneLike, as_scene
from ._solve import count_threads

_STATUSES = "waiting", "driving", "staying", "idle"
_LONGEST, _FARTHEST = 1e12, 1e7


@dataclass(frozen=True)
class Answer:
    """What a call on a `Fleet` did. It is true if all is well.

    Attributes:
        reason: Otherwise why the call failed, or who is in danger.
        accepted: Whether it was carried out. If not, the old plan is in force.
        changed: The robots that need their new trajectories.
        endangered: The robots that cannot keep the rules, and brake or drive clear; or that could not have, if it
            was refused.
        number: Of the robot or the place that it added.
    """

    reason: str
    accepted: bool
    changed: list[int]
    endangered: list[int]
    number: int | None = None

    def __bool__(self) -> bool:
        return not self.reason


class Trajectory(NamedTuple):
    """What a robot does from the time `start`, with a row for each step. It then stays at rest."""

    start: float
    states: Array
    actions: Array


def _place(name: str, value: Any, *shape: int | None) -> Any:
    values = array(name, value, *shape)
    if (np.abs(values) > _FARTHEST).any():
        raise Error(f"{name} must be within {_FARTHEST:g} of 0")
    return values.tolist()


class Fleet:
    """Keeps a team at work while its errands, its robots and its floor change.

    It always holds a plan that ends at rest: on a quiet floor in the goals, and on a busy one some seconds ahead.
    Robots have the scene's numbers. The clock is at 0, and from the first `advance_to` on, each makes its stops and
    goes to its goal. Calls from several threads take turns. If one raises, the next answer names whatever it changed.

    Args:
        scene: A `Scene`, a scene file, or a dict with its keys.
        latency: The seconds that an answer takes to reach the robots. No call changes what they do before then.
        time_limit: The seconds for which a call may search. With `math.inf`, the same calls and seed always give the
            same answers.
        threads: Has no effect: a fleet plans on the thread that calls it.

    Attributes:
        step_size: The seconds from one row of a trajectory to the next, as in the scene.
    """

    def __init__(self, scene: SceneLike, *, latency: float = 0.5, time_limit: float = 0.3, seed: int = 1,
                 threads: int | None = None) -> None:
        scene = as_scene(scene)
        self._core = _core.make_fleet(scene._core, number("latency", latency, 0, 1e4), number("time_limit", time_limit),
                                      whole("seed", seed, 0, 2**64 - 1), count_threads(scene, threads))
        pass_on_warnings()
        self.step_size = scene.step_size
        self._lock = threading.Lock()
        self._workspace = scene._core.workspace()
        self._models = set(scene._models)  # The library only borrows their functions.
        self._sizes = {robot: (len(names), scene._core.goal_size(robot))  # Of a state, and of a whole goal.
                       for robot, names in enumerate(scene.state_names)}

    def __reduce__(self) -> NoReturn:
        raise TypeError("a Fleet cannot be pickled or copied; make another from its scene")

    def _known(self, robot: Any) -> int:
        if (index := whole("robot", robot, 0, 2**31)) not in self._sizes:
            raise Error(f"the fleet has no robot {index}")
        return index

    def _answer(self, core: _core.Answer, adds: bool = False) -> Answer:
        pass_on_warnings()
        answer = Answer(core.reason, core.accepted, core.changed, core.endangered,
                        core.number if adds and core.accepted else None)
        self._core.mark_read()
        return answer

    def advance_to(self, time: float) -> Answer:
        """Sets the clock, in seconds, and plans for the robots whose turn has come. Call it often."""
        with self._lock:
            return self._answer(self._core.advance_to(number("time", time, 0, _LONGEST)))

    def set_goal(self, robot: int, goal: ArrayLike, *, wait: float = 0, goal_radius: float | None = None) -> Answer:
        """Replaces a robot's errands: it goes to a goal, given as in a scene, and stays there for `wait` seconds."""
        with self._lock:
            robot, values = self._known(robot), _place("goal", goal, None)
            if len(values) not in (sizes := {len(self._workspace[0]), self._sizes[robot][1]}):
                raise Error(f"goal must have {' or '.join(map(str, sorted(sizes)))} numbers, not {len(values)}")
            radius = None if goal_radius is None else number("goal_radius", goal_radius, 1e-9, _FARTHEST)
            return self._answer(self._core.set_goal(robot, values, radius, number("wait", wait, 0, 86400)))

    def report_stay(self, robot: int, seconds: float) -> Answer:
        """The robot stays for this long from now: where it last stood, or else where braking takes it."""
        with self._lock:
            return self._answer(self._core.report_stay(self._known(robot), number("seconds", seconds)))

    def report_state(self, robot: int, state: ArrayLike) -> Answer:
        """The robot is in this state now, and goes on with its controls until the answer reaches it."""
        with self._lock:
            robot = self._known(robot)
            return self._answer(self._core.report_state(robot, _place("state", state, self._sizes[robot][0])))

    def add(self, robot: Mapping[str, Any]) -> Answer:
        """Adds a robot, given as in a scene's dict, which is at its start now. The answer has its number."""
        low, high = self._workspace
        alone = Scene({"environment": {"min": low, "max": high}, "robots": [robot]})
        if alone.step_size != self.step_size:
            raise Error(f"the robot has a step of {alone.step_size:g} s, but the fleet has one of {self.step_size:g} s")
        with self._lock:
            self._models.update(alone._models)
            answer = self._answer(self._core.add(alone._core), adds=True)
            if answer.number is not None:
                self._sizes[answer.number] = len(alone.state_names[0]), alone._core.goal_size(0)
            return answer

    def remove(self, robot: int) -> Answer:
        """Takes a robot away. Its number may be given out again."""
        with self._lock:
            answer = self._answer(self._core.remove(self._known(robot)))
            del self._sizes[robot]
            return answer

    def block(self, center: ArrayLike | None = None, *, radius: float | None = None, size: ArrayLike | None = None,
              angle: float = 0, points: ArrayLike | None = None) -> Answer:
        """Keeps all robots out of a ball, a box or a polygon. The answer has the place's number.

        A robot that is in the place, or cannot stop short of it, leaves it.
        """
        axes = len(self._workspace[0])
        if sum(part is not None for part in (radius, size, points)) != 1 or (center is None) == (points is None):
            raise Error("give a center with a radius or a size, or else points")
        if points is not None and axes != 2:
            raise Error("points make a polygon, which needs a workspace of 2 dimensions")
        sides = [] if size is None else [number("size", side) for side in _place("size", size, axes)]
        shape = _core.Shape([] if center is None else _place("center", center, axes), sides,
                            0 if radius is None else number("radius", radius, 0, _FARTHEST),
                            number("angle", angle, -_FARTHEST, _FARTHEST),
                            [] if points is None else _place("points", points, None, 2))
        with self._lock:
            return self._answer(self._core.block(shape), adds=True)

    def unblock(self, place: int) -> Answer:
        """Frees a place that `block` gave."""
        with self._lock:
            return self._answer(self._core.unblock(whole("place", place, 0, 2**31)))

    @property
    def now(self) -> float:
        """The clock, in seconds."""
        with self._lock:
            return self._core.now()

    @property
    def robots(self) -> list[int]:
        """Their numbers."""
        with self._lock:
            return sorted(self._sizes)

    def status(self, robot: int) -> str:
        """One of "waiting" for its goal or the way there, "driving" to it, "staying", and "idle"."""
        with self._lock:
            return _STATUSES[self._core.status(self._known(robot))]

    def trajectory(self, robot: int) -> Trajectory:
        """What the robot is to do, from a time that is not after now."""
        with self._lock:
            start, plan = self._core.trajectory(self._known(robot))
        (states,), (actions,) = plan.arrays()
        return Trajectory(start, states, actions)

    def state(self, robot: int) -> Array:
        """By the plan, at the beginning of the step that the clock is in."""
        with self._lock:
            return np.array(self._core.state(self._known(robot)))

    def control(self, robot: int) -> Array:
        """By the plan, during the step that the clock is in."""
        with self._lock:
            return np.array(self._core.control(self._known(robot)))
