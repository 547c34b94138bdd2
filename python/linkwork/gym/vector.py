"""Many worlds of one task."""

import copy
import functools
import os
from collections.abc import Callable, Sequence
from typing import Any

import gymnasium
import numpy as np
from gymnasium.utils.seeding import np_random
from gymnasium.vector import AutoresetMode, VectorEnv
from gymnasium.vector.utils import batch_space
from numpy.typing import ArrayLike, NDArray

from .._remote import FilePath
from ._episodes import Episodes, checked_numbers
from .env import CellEnv, _check


class CellVectorEnv(VectorEnv[Any, Any, Any]):
    """Steps `num_envs` worlds of `task(**options)` in one round trip to each of `processes`, by default one a core.

    World i gives the bits that a single environment gives with the seed plus i. One whose episode has ended is reset
    by the next step, which ignores its action.
    """

    def __init__(
        self,
        task: Callable[..., CellEnv],
        num_envs: int,
        *,
        processes: int | None = None,
        max_episode_steps: int | None = None,
        **options: Any,
    ) -> None:
        # Gymnasium closes even one that could not be made.
        self.closed = True
        for what, count in (("num_envs", num_envs), ("processes", processes), ("max_episode_steps", max_episode_steps)):
            is_count = isinstance(count, (int, np.integer)) and count > 0
            _check(what, count, bool(is_count) or (count is None and what != "num_envs"), "a whole number above 0")
        self.task = task(**options)
        self._episodes = Episodes(self.task, num_envs, min(processes or _cores(), num_envs))
        self.closed = False
        self.sims = self._episodes.worlds.sims
        self.num_envs, self.max_episode_steps = num_envs, max_episode_steps
        self.metadata = {**self.task.metadata, "autoreset_mode": AutoresetMode.NEXT_STEP}
        self.render_mode = self.task.render_mode
        self.single_action_space = self.task.action_space
        self.single_observation_space = self.task.observation_space
        self.action_space = batch_space(self.single_action_space, num_envs)
        self.observation_space = batch_space(self.single_observation_space, num_envs)
        self._rngs = [np_random()[0] for _ in range(num_envs)]
        self._ended = np.zeros(num_envs, np.bool_)

    def reset(
        self, *, seed: int | Sequence[int | None] | None = None, options: dict[str, Any] | None = None
    ) -> tuple[Any, dict[str, Any]]:
        """Starts every world, or those of the option `reset_mask`. `seed` is the first world's, or one for each."""
        count = self.num_envs
        options = copy.deepcopy(options or {})
        mask = np.asarray(options.pop("reset_mask", np.ones(count, np.bool_)))
        _check("reset_mask", mask, mask.dtype == np.bool_ and mask.shape == (count,), f"{count} booleans")
        seeds: Sequence[int | None] = [None] * count if seed is None else np.ravel(np.array(seed, object)).tolist()
        if isinstance(seed, (int, np.integer)):
            super().reset(seed=int(seed))
            seeds = range(int(seed), int(seed) + count)
        _check("seed", seed, len(seeds) == count, f"a number, or a list of {count}")
        chosen = np.flatnonzero(mask).tolist()
        for index in chosen:
            if seeds[index] is not None:
                self._rngs[index] = np_random(seeds[index])[0]
        self._episodes.advance(None, {index: self._rngs[index] for index in chosen}, options)
        self._ended &= ~mask
        return self._episodes.observe(), self._info()

    def step(self, actions: ArrayLike) -> tuple[Any, NDArray[Any], NDArray[Any], NDArray[Any], dict[str, Any]]:
        """Takes a row of actions for each world."""
        rows = checked_numbers("The action", actions, self.action_space.shape or ())
        episodes, fresh = self._episodes, self._ended
        episodes.advance(rows, {index: self._rngs[index] for index in np.flatnonzero(fresh).tolist()}, {})
        rewards = np.where(fresh, 0.0, self.task.reward(episodes.state, rows))
        terminated = self.task.terminated(episodes.state) & ~fresh
        truncated = episodes.steps >= (self.max_episode_steps or np.inf)
        self._ended = terminated | truncated
        return episodes.observe(), rewards, terminated, truncated, self._info()

    def render(self) -> Any:
        """An RGB image of each world, if there is a `render_mode`."""
        return tuple(self.task._picture(sim) for sim in self.sims) if self.render_mode else None

    def save_episode(self, index: int, file: FilePath) -> None:
        """Writes a world's episode so far, or the one that the last step ended, as a recording."""
        _check("index", index, index in range(self.num_envs), f"from 0 to {self.num_envs - 1}")
        self._episodes.save(int(index), file)

    def close_extras(self, **_: Any) -> None:
        """Ends the engines' processes."""
        self._episodes.worlds.close()

    def _info(self) -> dict[str, Any]:
        return {
            "is_success": self.task.succeeded(self._episodes.state),
            "_is_success": np.ones(self.num_envs, np.bool_),
        }


def register(name: str, task: Callable[..., CellEnv], *, max_episode_steps: int | None = None) -> None:
    """Registers a task for `gymnasium.make`, and its vector environment for `gymnasium.make_vec`."""
    vector = functools.partial(CellVectorEnv, task)
    gymnasium.register(name, task, max_episode_steps=max_episode_steps, vector_entry_point=vector)


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
