"""A user's own kind of robot."""
from __future__ import annotations

import ctypes
import math
from typing import Any, Callable, Final, Mapping, Sequence

from numpy.typing import ArrayLike

from . import _core
from ._arguments import array, number
from ._core import Error

#: In place of a coordinate's limits: it wraps after a whole turn.
ANGLE: Final = "angle"

# A Python step is some fifty times slower than a compiled one, and a bundle of this size plans about as well.
_EDGES_IN_PYTHON = 4000
_DOUBLES = ctypes.POINTER(ctypes.c_double)


def _limits(name: str, value: Any) -> tuple[float, float]:
    low, high = array(name, value, 2)
    if not low < high:
        raise Error(f"{name} must be (low, high), but {low:g} is not below {high:g}")
    return low, high


def _function(name: str, function: Any, arguments: tuple[Any, ...], results: tuple[Any, ...], signature: str) -> Any:
    """The address of a compiled function, or else the function itself."""
    pointer = function.ctypes if hasattr(function, "address") else function  # As a numba.cfunc has.
    if not callable(pointer):
        raise Error(f"{name} must be a function, not {function!r}")
    if not hasattr(pointer, "argtypes"):
        return function
    # A function of a library has no types unless they are declared.
    if pointer.argtypes is not None and (tuple(pointer.argtypes) != arguments or pointer.restype not in results):
        raise Error(f"a compiled {name} must have the signature {signature}")
    address = ctypes.cast(pointer, ctypes.c_void_p).value
    if not address:
        raise Error(f"{name} is a null pointer")
    return address


class Model:
    """A kind of robot of your own, to give as a robot's `type` in a scene's dict.

    Args:
        step: `step(state, control, dt)` returns the state after `dt` seconds, which is at most `STEP`. Or a numba.cfunc
            or ctypes function `void(double *state, double *control, double dt, double *result)`, which runs without
            the interpreter's lock. It must give the same answer each time.
        state: Each coordinate's name and limits, in order. The first two or three are the position, and have None: the
            workspace bounds them. Any other has `(low, high)` or `ANGLE`. An angle right after the position is the
            heading.
        control: Each control's name and `(low, high)`.
        radius, size, footprint: The body, as in a scene file. Give one of them.
        velocities: The coordinates that are zero at rest, each with the control that slows it, as in `{"v": "a"}`.
        is_valid: `is_valid(state)`, or a compiled `bool(double *state)`. It is asked at whole steps, in addition to the
            scene's obstacles.
        acceleration: A bound for any point of the body, on which the test between steps relies. By default it is twice
            the most that probing finds.
        name: What pages call this kind.
    """

    def __init__(self, step: Callable[..., Any], *, state: Mapping[str, Sequence[float] | str | None],
                 control: Mapping[str, Sequence[float]], radius: float | None = None, size: ArrayLike | None = None,
                 footprint: ArrayLike | None = None, velocities: Mapping[str, str] | None = None,
                 is_valid: Callable[..., Any] | None = None, acceleration: float | None = None,
                 name: str = "own") -> None:
        for argument, names in (("state", state), ("control", control)):
            if not isinstance(names, Mapping) or not 0 < len(names) <= _core.MAX_SIZE:
                raise Error(f"{argument} must be a dict of 1 to {_core.MAX_SIZE} names and their limits")
        self.name = str(name)
        self._size = len(state)
        self._dimensions = [*(limits is None for limits in state.values()), False].index(False)
        if self._dimensions not in (2, 3):
            raise Error("state must begin with the position: two or three coordinates whose limits are None")
        angles = [index for index, limits in enumerate(state.values()) if isinstance(limits, str) and limits == ANGLE]
        self._has_heading = self._dimensions in angles
        self._body = self._body_of(radius, size, footprint)

        velocities = velocities or {}
        if not (isinstance(velocities, Mapping) and all(v in state and u in control for v, u in velocities.items())):
            raise Error(f"velocities must be a dict from names of the state to names of controls, not {velocities!r}")
        stepper = _function("step", step, (_DOUBLES, _DOUBLES, ctypes.c_double, _DOUBLES), (None,),
                            "void(double *state, double *control, double dt, double *result)")
        checker = None if is_valid is None else _function(
            "is_valid", is_valid, (_DOUBLES,), (ctypes.c_bool, ctypes.c_int), "bool(double *state)")
        self._needs_lock = callable(stepper) or callable(checker)
        self._functions = step, is_valid  # The library only borrows them.
        self._core = _core.Model(
            [(str(key), -math.inf, math.inf) if index < self._dimensions or index in angles
             else (str(key), *_limits(f"state[{key!r}]", limits)) for index, (key, limits) in enumerate(state.items())],
            [(str(key), *_limits(f"control[{key!r}]", limits)) for key, limits in control.items()],
            angles, self._has_heading,
            [(list(state).index(velocity), list(control).index(by)) for velocity, by in velocities.items()],
            stepper, checker, None if acceleration is None else number("acceleration", acceleration, 0, 1e9),
            _EDGES_IN_PYTHON if callable(stepper) else 0)

    def _body_of(self, radius: Any, size: Any, footprint: Any) -> dict[str, Any]:
        if sum(value is not None for value in (radius, size, footprint)) != 1:
            raise Error("give the body as one of radius, size and footprint")
        if radius is not None:
            return {"radius": number("radius", radius, 0, 1e4)}
        if self._dimensions == 3 and self._has_heading:
            raise Error("in space, a robot with a heading needs a radius for its body")
        if size is not None:
            return {"size": array("size", size, self._dimensions)}
        return {"footprint": array("footprint", footprint, None, 2)}

    def _stand_in(self, name: str, robot: Mapping[str, Any], dimensions: int) -> tuple[dict[str, Any], list[float]]:
        """The built-in robot that holds the place of one of this kind in a scene, and the true start."""
        if dimensions != self._dimensions:
            raise Error(f"{name} moves in {self._dimensions} dimensions, but the workspace has {dimensions}")
        for key in ("radius", "size", "footprint", "limits", "wheelbase"):
            if key in robot:
                raise Error(f"{name} is of a Model, which gives its body and limits, so it takes no {key!r}")
        start = array(f"the start of {name}", robot.get("start"), self._size).tolist()
        kind, pose, rest = (("double_integrator_3d", 3, [0, 0, 0]) if dimensions == 3 else
                            ("unicycle", 3, []) if self._has_heading else ("single_integrator_0", 2, []))
        if len(array(f"the goal of {name}", robot.get("goal"), None)) not in (dimensions, pose):
            raise Error(f"the goal of {name} must be a position" + ", or x, y and a heading" * (pose > dimensions))
        return {**robot, **self._body, "type": kind, "start": start[:pose] + rest}, start

    def __repr__(self) -> str:
        return f"<ompl_kite.Model {self.name}>"
