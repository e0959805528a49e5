"""Scenes from files and dicts, and maps from arrays."""
from __future__ import annotations

import html
import json
import os
import re
from pathlib import Path
from typing import Any, Mapping, Union

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._arguments import PathLike, array, number, pass_on_warnings, path, whole
from ._core import Error
from ._model import Model


class Map:
    """A floor plan, to give as `map` in the `environment` of a scene's dict.

    Args:
        cells: `cells[y, x]`, with row 0 at the origin. Booleans, which are True where blocked; or whole numbers as in
            a nav_msgs/OccupancyGrid: free up to 25, occupied from 65, and unknown between those or at -1.
        resolution: A cell's side, in metres.
        origin: The lower left corner.
        unknown: Whether unknown cells are "blocked" or "free".
    """

    def __init__(self, cells: ArrayLike, resolution: float, origin: ArrayLike = (0, 0),
                 unknown: str = "blocked") -> None:
        try:
            grid = np.asarray(cells)
        except ValueError:
            raise Error("cells must have rows of one length") from None
        if grid.ndim != 2 or grid.size == 0:
            raise Error(f"cells must have the shape (height, width), not {grid.shape}")
        if grid.dtype.kind == "b":
            grid = grid * np.int8(100)
        elif grid.dtype.kind not in "iu" or grid.min() < -1 or grid.max() > 100:
            raise Error("cells must be booleans, or whole numbers from -1 to 100; for an image, give `image < 128`")
        elif grid.max() == 1:
            raise Error("cells are in percent, so those of 1 would be free; give `cells == 1` if they are blocked")
        if unknown not in ("blocked", "free"):
            raise Error(f"unknown must be 'blocked' or 'free', not {unknown!r}")
        x, y = array("origin", origin, 2)
        self._core = _core.Map(np.ascontiguousarray(grid, np.int8), number("resolution", resolution, 1e-4, 1e4), x, y,
                               unknown == "free")

    def __getstate__(self) -> tuple[Any, float, float, float, bool]:
        return self._core.arguments()

    def __setstate__(self, state: tuple[Any, float, float, float, bool]) -> None:
        self._core = _core.Map(*state)


def _plain(value: Any) -> Any:
    if isinstance(value, (np.ndarray, np.generic)):
        return value.tolist()
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    if isinstance(value, Mapping):
        return dict(value)
    raise TypeError(f"it cannot hold {value!r}")


def in_frame(page: str) -> str:
    """A whole page, as a notebook can show it."""
    return f'<iframe srcdoc="{html.escape(page)}" style="width: 100%; height: 600px; border: 0"></iframe>'


class Scene:
    """A problem that has been read and checked. Each function that takes one also takes its source.

    Args:
        source: A scene file, or a dict with its keys. In a dict, a list may be a NumPy array, `map` a `Map`, and a
            robot's `type` a `Model`; a map's file is sought from the current folder.
        robots: Keeps only the first so many.
        goal_radius: For robots that state none.

    Attributes:
        names: Each robot's name, or its number if it has none.
        state_names, action_names: For each robot, what the columns of a plan's arrays hold.
        step_size: The seconds from one row of those arrays to the next.
    """

    def __init__(self, source: PathLike | Mapping[str, Any], *, robots: int | None = None,
                 goal_radius: float | None = None) -> None:
        count = 0 if robots is None else whole("robots", robots, 1, 2**31)
        radius = None if goal_radius is None else number("goal_radius", goal_radius)
        self._own: dict[int, tuple[Model, list[float]]] = {}  # With each one's true start.
        if isinstance(source, Mapping):
            self._title = "scene"
            self._core = self._from_dict(dict(source), count, radius)
        else:
            self._core = _core.make_problem(path("scene", source), None, None, count, radius, {})
            self._title = os.fsencode(Path(source).stem).decode(errors="replace")
        pass_on_warnings()
        described = self._core.robots()
        self.names = [name or str(index) for index, (name, _, _) in enumerate(described)]
        self.state_names = [state for _, state, _ in described]
        self.action_names = [control for _, _, control in described]
        self.step_size = self._core.step_size()

    def _from_dict(self, scene: dict[str, Any], robots: int, goal_radius: float | None) -> _core.Problem:
        environment, floor = scene.get("environment"), None
        environment = dict(environment) if isinstance(environment, Mapping) else {}
        if isinstance(environment.get("map"), np.ndarray):
            raise Error("the scene's map is an array: give ompl_kite.Map(cells, resolution)")
        if isinstance(environment.get("map"), Map):
            floor = environment.pop("map")._core
            scene["environment"] = environment
        if isinstance(scene.get("robots"), (list, tuple)):
            scene["robots"] = list(scene["robots"])
            for index, robot in enumerate(scene["robots"]):
                if isinstance(robot, Mapping) and isinstance(model := robot.get("type"), Model):
                    dimensions = len(array("the workspace's 'min'", environment.get("min", (0, 0)), None))
                    label = f"robot {robot.get('name', index)}"
                    scene["robots"][index], start = model._stand_in(label, robot, dimensions)
                    self._own[index] = model, start
        try:
            text = json.dumps(scene, default=_plain, ensure_ascii=False)
        except (TypeError, ValueError) as error:
            raise Error(f"scene: {error}") from None
        try:
            return self._from_text(text, floor, robots, goal_radius)
        except Error as error:
            # A line's number means nothing in a dict.
            raise Error(re.sub(r"^scene[:\d]*", "scene:", str(error))) from None

    def _from_text(self, text: str, floor: _core.Map | None, robots: int, goal_radius: float | None) -> _core.Problem:
        own = {index: (model.name, model._core, start) for index, (model, start) in self._own.items()}
        return _core.make_problem(b"scene", text, floor, robots, goal_radius, own)

    @property
    def _models(self) -> list[Model]:
        return [model for model, _ in self._own.values()]

    def __getstate__(self) -> dict[str, Any]:
        """It holds all that was read, since the files may have changed or gone when it is loaded."""
        floor = self._core.map()
        return {**vars(self), "_core": (self._core.yaml_without_map(), None if floor is None else floor.arguments())}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        text, floor = state["_core"]
        self._core = self._from_text(text, None if floor is None else _core.Map(*floor), 0, None)
        _core.take_warnings()  # They were given when it was first read.

    def __len__(self) -> int:
        return len(self.names)

    def __repr__(self) -> str:
        return f"<ompl_kite.Scene {self._title}: {len(self)} robot{'s' * (len(self) > 1)}>"

    def _repr_html_(self) -> str:
        return in_frame(self._core.draw(self._title, None, _core.Stats("", 0, 0)).page())


SceneLike = Union[Scene, PathLike, Mapping[str, Any]]


def as_scene(scene: SceneLike) -> Scene:
    return scene if isinstance(scene, Scene) else Scene(scene)
