"""Kinodynamic motion planning for one robot or a team.

    import ompl_kite as kite

    plan = kite.plan("scene.yaml", time=10)
    plan.save("plan.json")
"""
from ._core import STEP, VERSION as __version__, Error
from ._fleet import Answer, Fleet, Trajectory
from ._model import ANGLE, Model
from ._plan import Fault, Plan, check, view
from ._scene import Map, Scene
from ._solve import NoPlan, plan, planners

Error.__module__ = __name__
Error.__doc__ = "Bad input. The message names the place and the cause."

__all__ = ["ANGLE", "STEP", "Answer", "Error", "Fault", "Fleet", "Map", "Model", "NoPlan", "Plan", "Scene",
           "Trajectory", "__version__", "check", "plan", "planners", "view"]
