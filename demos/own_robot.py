"""Three cars that are not built in, on a map made with NumPy. It writes own_robot.html, which plays their plan."""
import math
from typing import Any

import numpy as np

import ompl_kite as kite

try:
    from numba import cfunc
except ImportError:
    cfunc = None


def advance(state: Any, control: Any, dt: float, result: Any) -> None:
    """One step of the midpoint rule."""
    speed, steering = state[3] + dt / 2 * control[0], state[4] + dt / 2 * control[1]
    turn = dt * speed * math.tan(steering) / 0.7
    result[0] = state[0] + dt * speed * math.cos(state[2] + turn / 2)
    result[1] = state[1] + dt * speed * math.sin(state[2] + turn / 2)
    result[2] = state[2] + turn
    result[3] = state[3] + dt * control[0]
    result[4] = state[4] + dt * control[1]


def step_in_python(state: Any, control: Any, dt: float) -> list[float]:
    result = [0.0] * 5
    advance(state.tolist(), control.tolist(), dt, result)
    return result


def make_car(compiled: bool) -> kite.Model:
    signature = "void(CPointer(float64), CPointer(float64), float64, CPointer(float64))"
    return kite.Model(
        cfunc(signature)(advance) if compiled else step_in_python,
        state={"x": None, "y": None, "theta": kite.ANGLE, "v": (-1, 1), "phi": (-math.pi / 3, math.pi / 3)},
        control={"a": (-2, 2), "phi_rate": (-0.5, 0.5)},
        size=(0.7, 0.4),
        velocities={"v": "a"},
        name="car")


def main() -> None:
    car = make_car(compiled=cfunc is not None)
    walls = np.zeros((80, 120), dtype=bool)  # 12 x 8 m, with a wall across the middle and a door in that.
    walls[:30, 58:62] = walls[50:, 58:62] = True
    scene = kite.Scene({
        "rules": {"clearance": 0.05},
        "environment": {"map": kite.Map(walls, resolution=0.1)},
        "robots": [{"type": car, "start": [1, y, 0, 0, 0], "goal": [11, 8 - y], "goal_radius": 0.3} for y in (1, 4, 7)],
    })
    plan = kite.plan(scene)
    print(plan, "\nThe first car ends at", dict(zip(scene.state_names[0], plan.states[0][-1].round(2).tolist())))
    kite.view(scene, plan, out="own_robot.html")


if __name__ == "__main__":
    main()
