from typing import Any, Callable, Sequence

from ._arguments import Array

VERSION: str
STEP: float
MAX_SIZE: int

_Limits = Sequence[tuple[str, float, float]]
_Function = Callable[..., Any] | int

class Error(ValueError): ...

class Model:
    def __init__(self, state: _Limits, control: _Limits, angles: Sequence[int], has_heading: bool,
                 velocities: Sequence[tuple[int, int]], step: _Function, is_valid: _Function | None,
                 acceleration: float | None, edges: int, /) -> None: ...

class Map:
    def __init__(self, cells: Any, resolution: float, x: float, y: float, unknown_is_free: bool, /) -> None: ...

class Interrupt:
    def set(self) -> None: ...

class Stats:
    planner: str
    seed: int
    planning_time: float
    def __init__(self, planner: str, seed: int, planning_time: float, /) -> None: ...

class Plan:
    def arrays(self) -> tuple[list[Array], list[Array]]: ...
    def write(self, path: bytes, stats: Stats, /) -> None: ...

class Fault:
    robot: int
    time: float
    other: int | None
    def describe(self) -> str: ...

class Unplaced:
    robot: int
    reason: str

class Outcome:
    plan: Plan | None
    failure: str
    unplaced: list[Unplaced]
    def stats(self) -> Stats: ...

class Drawing:
    def page(self) -> str: ...
    def write(self, path: bytes, /) -> None: ...

class Problem:
    def robots(self) -> list[tuple[str, list[str], list[str]]]: ...
    def read_plan(self, path: bytes, /) -> tuple[Plan, Stats]: ...
    def make_plan(self, states: Sequence[Array], actions: Sequence[Array], /) -> Plan: ...
    def check(self, plan: Plan, tolerance: float, /) -> Fault | None: ...
    def draw(self, title: str, plan: Plan | None, stats: Stats, /) -> Drawing: ...
    def solve(self, planner: str, settings: Sequence[str], seed: int, time: float, improve: float, threads: int,
              interrupt: Interrupt, /) -> Outcome: ...

def make_problem(name: bytes, yaml: str | None, map: Map | None, robots: int, goal_radius: float | None,
                 own: dict[int, tuple[str, Model, list[float]]], /) -> Problem: ...
def planners() -> list[str]: ...
def take_warnings() -> list[str]: ...
