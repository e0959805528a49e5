"""Checks of arguments, each of which names the one at fault, and the library's warnings."""
from __future__ import annotations

import math
import numbers
import os
import reprlib
import warnings
from typing import Any, Union

import numpy as np
from numpy.typing import NDArray

from ._core import Error, take_warnings

Array = NDArray[np.float64]
PathLike = Union[str, "os.PathLike[str]"]


def number(name: str, value: Any, low: float = 0, high: float = math.inf) -> float:
    if isinstance(value, bool) or not isinstance(value, numbers.Real) or not low <= float(value) <= high:
        span = f"of at least {low:g}" if high == math.inf else f"from {low:g} to {high:g}"
        raise Error(f"{name} must be a number {span}, not {reprlib.repr(value)}")
    return float(value)


def whole(name: str, value: Any, low: int, high: int) -> int:
    if isinstance(value, bool) or not isinstance(value, numbers.Integral) or not low <= int(value) <= high:
        raise Error(f"{name} must be a whole number from {low} to {high}, not {reprlib.repr(value)}")
    return int(value)


def array(name: str, value: Any, *shape: int | None) -> Array:
    """A copy that is finite and has this shape, in which None stands for any length."""
    try:
        result = np.array(value, dtype=np.float64, order="C")
    except (TypeError, ValueError):
        raise Error(f"{name} must be an array of numbers, not {reprlib.repr(value)}") from None
    if result.ndim != len(shape) or any(wanted not in (None, side) for wanted, side in zip(shape, result.shape)):
        raise Error(f"{name} must have the shape {str(shape).replace('None', 'n')}, not {result.shape}")
    if not np.isfinite(result).all():
        raise Error(f"{name} must be finite, but holds {result[~np.isfinite(result)][0]}")
    return result


def path(name: str, value: Any) -> bytes:
    if not isinstance(value, (str, os.PathLike)) or b"\0" in os.fsencode(value):
        raise Error(f"{name} must be a path, not {reprlib.repr(value)}")
    return os.fsencode(value)


def pass_on_warnings() -> None:
    for message in take_warnings():
        warnings.warn(message, stacklevel=3)
