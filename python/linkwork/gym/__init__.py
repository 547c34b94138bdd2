"""Gymnasium environments. Importing this registers Linkwork/Reach-v0, Linkwork/Push-v0 and Linkwork/PickAndPlace-v0."""

try:
    import gymnasium  # noqa: F401 - for the message below
except ModuleNotFoundError as error:
    raise ModuleNotFoundError('linkwork.gym needs Gymnasium: pip install "gymnasium>=1.1"', name=error.name) from error

from .env import CellEnv
from .state import State
from .tasks import PickAndPlaceEnv, PushEnv, ReachEnv
from .vector import CellVectorEnv, register

register("Linkwork/Reach-v0", ReachEnv, max_episode_steps=50)
register("Linkwork/Push-v0", PushEnv, max_episode_steps=100)
register("Linkwork/PickAndPlace-v0", PickAndPlaceEnv, max_episode_steps=100)

__all__ = ["CellEnv", "CellVectorEnv", "PickAndPlaceEnv", "PushEnv", "ReachEnv", "State", "register"]
