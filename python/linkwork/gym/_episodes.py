"""The episodes under way in a task's worlds: one for an environment, and many for a vector of them."""

import copy
from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
from gymnasium.error import ResetNeeded
from numpy.typing import ArrayLike, NDArray

from .._remote import FilePath
from ..errors import LinkworkError
from ..results import Array
from ..simulation import Simulation
from ._worlds import Images, Worlds
from .state import State

if TYPE_CHECKING:
    from .env import CellEnv


@dataclass(frozen=True)
class _Start:
    """All that it takes to begin an episode again."""

    rng: np.random.Generator
    rng_state: Mapping[str, Any]
    options: dict[str, Any]


class Episodes:
    """Keeps each episode's start and commands, so that it can be run again, with a recorder, after the fact."""

    def __init__(self, task: "CellEnv", count: int, processes: int) -> None:
        self.worlds = Worlds(task._recipe, task.sim, count, processes)
        self.steps = np.zeros(count, np.int64)
        self._task = task
        self._starts: dict[int, _Start] = {}
        self._goals: list[Array] = [np.zeros(0)] * count
        self._goal = np.zeros((count, 0))
        self._history: list[Array] = []
        self._state: State | None = None
        self._images: Images = {}

    @property
    def state(self) -> State:
        """As of the last step."""
        if self._state is None:
            raise ResetNeeded("Call reset() first: there has been none, or the last call was interrupted or failed.")
        return self._state

    def advance(
        self, actions: Array | None, starts: Mapping[int, np.random.Generator], options: dict[str, Any]
    ) -> None:
        """Steps every world if there are actions, and then starts these anew: one round trip to each process."""
        task, worlds = self._task, self.worlds
        if actions is None and len(starts) < len(worlds.sims):
            _ = self.state
        targets = None if actions is None else np.array(task.command(self.state, actions), np.float64)
        self._state = None
        with worlds.together():
            if targets is not None:
                self._history.append(targets)
                self.steps += 1
                if starts:
                    worlds.advance(targets, task.ticks)
                    targets = None
            for index, rng in starts.items():
                self._starts[index] = _Start(rng, rng.bit_generator.state, options)
                self._goals[index] = self._begin(worlds.sims[index], rng, options)
                self.steps[index] = 0
            if starts:
                self._goal = np.array(self._goals)
                del self._history[: len(self._history) - self.steps.max()]
            self._state, self._images = worlds.read(task.bodies, self._goal, task._observed_camera, targets, task.ticks)

    def observe(self) -> Any:
        """The observations, with a row for each world."""
        task = self._task
        if task._observed_camera is None:
            return np.asarray(task.observe(self.state), np.float32)
        size = (-1, *task._image_size)
        return {
            "color": np.ascontiguousarray(self._images["color"].reshape(*size, 4)[..., :3]),
            "depth": np.minimum(self._images["depth"].reshape(size), np.float32(task.max_depth)),
            "state": np.asarray(task.observe_beside_camera(self.state), np.float32),
        }

    def save(self, index: int, file: FilePath) -> None:
        """Runs a world's episode again in a copy that records, and saves it if it ends where the world did."""
        _ = self.state
        sim, start = self.worlds.sims[index], self._starts[index]
        rng = copy.deepcopy(start.rng)
        rng.bit_generator.state = start.rng_state
        with self.worlds.recipes[index].create(record=False) as twin:
            goal = self._begin(twin, rng, start.options)
            for k, value in enumerate(goal):
                twin.set_signal(f"goal{k}", value)
            twin.start_recording()
            for targets in self._history[len(self._history) - self.steps[index] :]:
                twin.set_joint_positions(targets[index])
                twin.step(self._task.ticks)
            if twin.state_hash() != sim.state_hash():
                message = (
                    "This episode does not repeat from its start and its actions. Either `place` depends on more than "
                    "its arguments, or the simulation was changed from outside. Use sim.start_recording() instead."
                )
                raise LinkworkError("EPISODE_DIFFERS", message)
            twin.save_recording(file)

    def _begin(self, sim: Simulation, rng: np.random.Generator, options: dict[str, Any]) -> Array:
        sim.reset()
        goal = self._task.place(sim, rng, options)
        return np.array(() if goal is None else goal, np.float64, ndmin=1)


def checked_numbers(what: str, given: ArrayLike, shape: tuple[int, ...]) -> NDArray[np.float64]:
    """Refuses bad numbers before any world has moved."""
    try:
        values = np.asarray(given).astype(np.float64, casting="same_kind")
    except (TypeError, ValueError) as error:
        raise LinkworkError("INVALID_ARGUMENT", f"{what} must be real numbers of shape {shape}: {error}") from None
    if values.shape != shape:
        raise LinkworkError("WRONG_LENGTH", f"{what} must have the shape {shape}, but has {values.shape}.")
    if not np.isfinite(values).all():
        place = np.argwhere(~np.isfinite(values))[0].tolist()
        raise LinkworkError("NOT_FINITE", f"{what} at {place} is {values[tuple(place)]}; give a finite number.")
    return values
