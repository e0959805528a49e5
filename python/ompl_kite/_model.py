"""A user's own kind of robot."""
from __future__ import annotations

import copy
import ctypes
import math
import warnings
from typing import Any, Callable, Final, Mapping, Sequence

from numpy.typing import ArrayLike

from . import _core
from ._arguments import array, number
from ._core import STEP, Error

#: In place of a coordinate's limits: it wraps after a whole turn.
ANGLE: Final = "angle"

# A Python step is some fifty times slower than a compiled one, and a bundle of this size plans about as well.
_EDGES_IN_PYTHON = 4000
_DOUBLES = ctypes.POINTER(ctypes.c_double)
_VERDICTS = (ctypes.c_bool, ctypes.c_int8, ctypes.c_uint8, ctypes.c_int16, ctypes.c_uint16, ctypes.c_int32,
             ctypes.c_uint32, ctypes.c_int64, ctypes.c_uint64)


def _limits(name: str, value: Any) -> tuple[float, float]:
    low, high = array(name, value, 2)
    if not low < high:
        raise Error(f"{name} must be (low, high), but {low:g} is not below {high:g}")
    return low, high


def _function(name: str, function: Any, arguments: tuple[Any, ...], results: tuple[Any, ...],
              signature: str) -> tuple[Any, int]:
    """The address of a compiled function and the bytes of its result, or else the function itself and 0."""
    pointer = function.ctypes if hasattr(function, "address") else function  # As a numba.cfunc has.
    if not callable(pointer):
        raise Error(f"{name} must be a function, not {function!r}")
    if not hasattr(pointer, "argtypes"):
        return function, 0
    # A function of a library has no types unless they are declared, and then seems to give an int.
    is_declared = pointer.argtypes is not None or pointer.restype is not ctypes.c_int
    declared = arguments if pointer.argtypes is None else tuple(pointer.argtypes)
    if declared != arguments or (is_declared and pointer.restype not in results):
        raise Error(f"a compiled {name} must have the signature {signature}")
    address = ctypes.cast(pointer, ctypes.c_void_p).value
    if not address:
        raise Error(f"{name} is a null pointer")
    if None in results:
        return address, 0
    if not is_declared:
        warnings.warn(f"{name} is taken to return a bool; if it returns an int, set its argtypes", stacklevel=3)
    return address, ctypes.sizeof(pointer.restype) if is_declared else 1


def _velocities(velocities: Any, state: Mapping[str, Any], control: Mapping[str, Any]) -> list[tuple[int, int | None]]:
    """The place of each in the state, and that of any control that is named for it."""
    states, controls = list(state), list(control)
    if isinstance(velocities, Mapping) and all(v in states and u in controls for v, u in velocities.items()):
        return [(states.index(velocity), controls.index(by)) for velocity, by in velocities.items()]
    if not isinstance(velocities, (list, tuple)) or not all(name in states for name in velocities):
        raise Error("velocities must be a list of names of the state, or a dict from those to names of controls, "
                    f"not {velocities!r}")
    for name in velocities:
        limits = state[name]
        if limits is None or not (isinstance(limits, str) or _limits(f"state[{name!r}]", limits)[0] <= 0 <= limits[1]):
            raise Error(f"velocities holds {name!r}, which must be an angle or have limits that allow 0")
    return [(states.index(name), None) for name in velocities]


class Model:
    """A kind of robot of your own, to give as a robot's `type` in a scene's dict.

    Args:
        step: `step(state, control, dt)` returns the state after `dt` seconds, which is at most `step_size`. Or a
            numba.cfunc or ctypes function `void(double *state, double *control, double dt, double *result)`, which
            runs without the interpreter's lock. It must give the same answer each time.
        state: Each coordinate's name and limits, in order. The first two or three are the position, and have None: the
            workspace bounds them. Any other has `(low, high)` or `ANGLE`. An angle right after the position is the
            heading.
        control: Each control's name and `(low, high)`.
        radius, size, footprint: The body, as in a scene file. Give one of them.
        velocities: The coordinates that are zero at rest, each with the control that slows it, as in `{"v": "a"}`.
            Where no one control does that, as for a drone, a list of them: its speeds, rates and tilts.
        is_valid: `is_valid(state)`, or a compiled `bool(double *state)`, which may also return an int. It is asked at
            whole steps, in addition to the scene's obstacles.
        acceleration: A bound for any point of the body, on which the test between steps relies. By default it is twice
            the most that probing finds.
        name: What pages call this kind.
        step_size: The seconds from one row of a plan to the next. The robots of a scene must agree on it.
    """

    def __init__(self, step: Callable[..., Any], *, state: Mapping[str, Sequence[float] | str | None],
                 control: Mapping[str, Sequence[float]], radius: float | None = None, size: ArrayLike | None = None,
                 footprint: ArrayLike | None = None, velocities: Mapping[str, str] | Sequence[str] | None = None,
                 is_valid: Callable[..., Any] | None = None, acceleration: float | None = None,
                 name: str = "own", step_size: float = STEP) -> None:
        for argument, names in (("state", state), ("control", control)):
            if not isinstance(names, Mapping) or not 0 < len(names) <= _core.MAX_SIZE:
                raise Error(f"{argument} must be a dict of 1 to {_core.MAX_SIZE} names and their limits")
        self.name = str(name)
        self.step_size = number("step_size", step_size, 1e-4, 10)
        self._size = len(state)
        self._dimensions = [*(limits is None for limits in state.values()), False].index(False)
        if self._dimensions not in (2, 3):
            raise Error("state must begin with the position: two or three coordinates whose limits are None")
        angles = [index for index, limits in enumerate(state.values()) if isinstance(limits, str) and limits == ANGLE]
        self._has_heading = self._dimensions in angles
        self._body = self._body_of(radius, size, footprint)

        resting = _velocities(velocities or {}, state, control)
        stepper, _ = _function("step", step, (_DOUBLES, _DOUBLES, ctypes.c_double, _DOUBLES), (None,),
                               "void(double *state, double *control, double dt, double *result)")
        checker, verdict_bytes = (None, 0) if is_valid is None else _function(
            "is_valid", is_valid, (_DOUBLES,), _VERDICTS, "bool(double *state)")
        self._needs_lock = callable(stepper) or callable(checker)
        # To make it again. They also keep the functions alive, which the library only borrows.
        self._arguments = dict(self._body, step=step, state=dict(state), control=dict(control), is_valid=is_valid,
                               velocities=copy.copy(velocities), acceleration=acceleration, step_size=step_size)
        self._core = _core.Model(
            [(str(key), -math.inf, math.inf) if index < self._dimensions or index in angles
             else (str(key), *_limits(f"state[{key!r}]", limits)) for index, (key, limits) in enumerate(state.items())],
            [(str(key), *_limits(f"control[{key!r}]", limits)) for key, limits in control.items()],
            angles, self._has_heading, resting, stepper, checker, verdict_bytes,
            None if acceleration is None else number("acceleration", acceleration, 0, 1e9),
            _EDGES_IN_PYTHON if callable(stepper) else 0, self.step_size)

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

    def __getstate__(self) -> dict[str, Any]:
        return {**self._arguments, "name": self.name}

    def __setstate__(self, state: dict[str, Any]) -> None:
        Model.__init__(self, **state)

    def __deepcopy__(self, memo: Any) -> Model:
        """Nothing in it changes, and a compiled function cannot be copied."""
        return self

    def __repr__(self) -> str:
        return f"<ompl_kite.Model {self.name}>"
