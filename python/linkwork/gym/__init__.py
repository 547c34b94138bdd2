"""Gymnasium environments. Importing this registers Linkwork/Reach-v0, Linkwork/Push-v0 and Linkwork/PickAndPlace-v0."""

try:
    import gymnasium
except ModuleNotFoundError as error:
    raise ModuleNotFoundError('linkwork.gym needs Gymnasium: pip install "gymnasium>=1.1"', name=error.name) from error

from .env import CellEnv
from .state import State
from .tasks import PickAndPlaceEnv, PushEnv, ReachEnv
from .vector import CellVectorEnv, register

for _task, _vector, _steps in [("Reach", "reach", 50), ("Push", "push", 100), ("PickAndPlace", "pick_and_place", 100)]:
    gymnasium.register(
        f"Linkwork/{_task}-v0",
        f"{__name__}.tasks:{_task}Env",
        max_episode_steps=_steps,
        vector_entry_point=f"{__name__}.tasks:{_vector}_vector",
    )

__all__ = ["CellEnv", "CellVectorEnv", "PickAndPlaceEnv", "PushEnv", "ReachEnv", "State", "register"]
