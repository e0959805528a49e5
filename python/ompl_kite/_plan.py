"""Plans as arrays: to save, to check and to view."""
from __future__ import annotations

from dataclasses import dataclass
from typing import Sequence

from numpy.typing import ArrayLike

from . import _arguments, _core
from ._arguments import Array, PathLike, array, number, pass_on_warnings
from ._core import Error
from ._scene import Scene, SceneLike, as_scene, in_frame


def _checked(scene: Scene, states: Sequence[ArrayLike],
             actions: Sequence[ArrayLike]) -> tuple[list[Array], list[Array]]:
    for name, arrays in (("states", states), ("actions", actions)):
        if not hasattr(arrays, "__len__") or len(arrays) != len(scene):
            raise Error(f"{name} must hold an array for each of the scene's {len(scene)} robots")
    controls = [array(f"actions[{robot}]", rows, None, len(scene.action_names[robot]))
                for robot, rows in enumerate(actions)]
    for robot, rows in enumerate(controls):
        if len(rows) == 0:
            raise Error(f"actions[{robot}] must have at least one row")
    return [array(f"states[{robot}]", rows, len(controls[robot]) + 1, len(scene.state_names[robot]))
            for robot, rows in enumerate(states)], controls


class Plan:
    """A motion for each robot of a scene. In a notebook it shows itself.

    `plan` makes one. To check or view one from elsewhere, give its arrays here, or use `Plan.load`.

    Attributes:
        scene: Its `Scene`, which names the robots and the columns.
        states: For each robot, an array whose row i is its state at `i * scene.step_size` seconds. It then stays
            where it is.
        actions: For each robot, an array whose row i is the control that leads from state i to the next.
        planner, seed, planning_time: How it was found.
    """

    def __init__(self, scene: SceneLike, states: Sequence[ArrayLike], actions: Sequence[ArrayLike]) -> None:
        self.scene = as_scene(scene)
        self.states, self.actions = _checked(self.scene, states, actions)
        self.planner, self.seed, self.planning_time = "", 0, 0.0

    @classmethod
    def load(cls, scene: SceneLike, path: PathLike) -> Plan:
        """Reads a plan file, of YAML or JSON. It does not check the plan."""
        scene = as_scene(scene)
        plan = cls._of(scene, *scene._core.read_plan(_arguments.path("path", path)))
        pass_on_warnings()
        return plan

    @classmethod
    def _of(cls, scene: Scene, core: _core.Plan, stats: _core.Stats) -> Plan:
        plan = cls.__new__(cls)
        plan.scene = scene
        plan.states, plan.actions = core.arrays()
        plan.planner, plan.seed, plan.planning_time = stats.planner, stats.seed, stats.planning_time
        return plan

    @property
    def cost(self) -> float:
        """The robots' path times, summed, in seconds."""
        return round(self.scene.step_size * sum(map(len, self.actions)), 9)

    @property
    def makespan(self) -> float:
        """When the last robot arrives, in seconds."""
        return round(self.scene.step_size * max(map(len, self.actions)), 9)

    def save(self, path: PathLike) -> None:
        """Replaces a plan file atomically: with JSON if its name ends in .json, else with YAML."""
        self._tracks(self.scene).write(_arguments.path("path", path), self._stats())

    def _tracks(self, scene: Scene) -> _core.Plan:
        """From the arrays as they are now."""
        return scene._core.make_plan(*_checked(scene, self.states, self.actions))

    def _stats(self) -> _core.Stats:
        return _core.Stats(self.planner, self.seed, self.planning_time)

    def __repr__(self) -> str:
        robots = f"{len(self.states)} robot{'s' * (len(self.states) > 1)}"
        return f"<ompl_kite.Plan: {robots}, path time {self.cost} s, makespan {self.makespan} s>"

    def _repr_html_(self) -> str:
        return in_frame(view(self.scene, self))


@dataclass(frozen=True)
class Fault:
    """Why a plan is invalid: a robot's number, the time in seconds, and the robot that it meets, if any."""

    robot: int
    time: float
    other: int | None
    message: str

    def __str__(self) -> str:
        return self.message


def _as_plan(scene: Scene, plan: Plan | PathLike) -> Plan:
    if isinstance(plan, Plan):
        return plan
    _arguments.path("plan", plan)
    return Plan.load(scene, plan)


def check(scene: SceneLike, plan: Plan | PathLike, *, tolerance: float = 1e-6) -> Fault | None:
    """Replays a plan, or a plan file, under a scene's rules. Returns its earliest fault, or None if it is valid.

    `tolerance` is how far a number may be off: 0.001 suits a plan with 4 decimals.
    """
    scene = as_scene(scene)
    fault = scene._core.check(_as_plan(scene, plan)._tracks(scene), number("tolerance", tolerance, 0, 0.1))
    return None if fault is None else Fault(fault.robot, fault.time, fault.other, fault.describe())


def view(scene: SceneLike, plan: Plan | PathLike | None = None, *, out: PathLike | None = None) -> str:
    """Returns a page of HTML that shows a scene and plays its plan, with any fault marked.

    With `out` it also writes that page or, if the name ends in .svg, a picture.
    """
    scene = as_scene(scene)
    if plan is None:
        drawing = scene._core.draw(scene._title, None, _core.Stats("", 0, 0))
    else:
        plan = _as_plan(scene, plan)
        drawing = scene._core.draw(scene._title, plan._tracks(scene), plan._stats())
    if out is not None:
        drawing.write(_arguments.path("out", out))
    return drawing.page()
