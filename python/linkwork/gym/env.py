"""An environment of a cell."""

import copy
import numbers
from collections.abc import Sequence
from typing import Any

import gymnasium
import numpy as np
from gymnasium import spaces
from numpy.typing import ArrayLike, NDArray

from .._remote import FilePath
from ..errors import LinkworkError
from ..results import Array
from ..simulation import Simulation
from ._episodes import Episodes, checked_numbers
from ._worlds import Recipe
from .state import State

_OBSERVATIONS = ("state", "camera")
_LARGEST = float(np.finfo(np.float32).max)


class CellEnv(gymnasium.Env[Any, Any]):
    """Makes an environment of a cell or a robot. A task overrides `place` and `reward`, and any other hook.

    An action has a number from -1 to 1 for each joint: its speed over the next `ticks`, as a share of `max_speed` or of
    the joint's own limit, whichever is lower. `observation` is "state" or "camera". `camera` names the cell's camera
    for observations and for `render`, by default its first. `bodies` are the props in the state, by default all.
    Other options go to the `Simulation`.
    """

    metadata: dict[str, Any] = {"render_modes": ["rgb_array"], "render_fps": 20}  # noqa: RUF012 - as Gymnasium has it

    def __init__(
        self,
        cell: FilePath,
        *,
        observation: str = "state",
        camera: str | None = None,
        bodies: Sequence[str] | None = None,
        ticks: int = 5,
        max_speed: float = 1.5,
        max_depth: float = 3.0,
        render_mode: str | None = None,
        **options: Any,
    ) -> None:
        _check("observation", observation, observation in _OBSERVATIONS, '"state" or "camera"')
        _check("render_mode", render_mode, render_mode in (None, "rgb_array"), '"rgb_array" or None')
        _check("ticks", ticks, isinstance(ticks, (int, np.integer)) and ticks > 0, "a whole number above 0")
        _check("max_speed", max_speed, _is_positive(max_speed), "a finite number above 0")
        _check("max_depth", max_depth, _is_positive(max_depth), "a finite number above 0")
        _check("bodies", bodies, not isinstance(bodies, str), "a list of names")
        self.ticks, self.max_depth, self.render_mode = int(ticks), max_depth, render_mode
        self._recipe = Recipe({"model": cell, **options})
        try:
            self.sim = self._recipe.create()
            self.bodies = self.sim.body_names if bodies is None else list(bodies)
            self._camera = camera or next(iter(self.sim.sensor_names), None)
            if observation == "camera" or render_mode or camera:
                _check("The cell", str(cell), self._camera is not None, "one with a camera")
                self._image_size = self.sim.capture(self._camera).depth.shape
            self._observed_camera = self._camera if observation == "camera" else None
            seconds = self.ticks * self.sim.settings.time_step
            self.metadata = {**self.metadata, "render_fps": 1 / seconds}
            self._limits = self.sim.robot.joint_limits.T
            self._stride = np.minimum(self.sim.robot.velocity_limits, max_speed) * seconds
            self.action_space = spaces.Box(-1, 1, self._stride.shape, np.float32)
            self._episodes = Episodes(self, 1, 1)
            self.observation_space = self._find_observation_space()
        except BaseException:
            self._recipe.engine.process.close()
            raise

    def place(self, sim: Simulation, rng: np.random.Generator, options: dict[str, Any]) -> ArrayLike | None:
        """Sets up one world, which has just been reset, and gives its goal. `options` are those of `reset`.

        It must depend on its arguments alone. What `sim.reset()` keeps, such as surfaces, it must set every time.
        """
        return None

    def command(self, state: State, actions: Array) -> Array:
        """The joints' targets, with a row for each world."""
        targets: Array = state.positions + np.clip(actions, -1, 1) * self._stride
        return targets.clip(self._limits[0], self._limits[1])

    def observe(self, state: State) -> Array:
        """Rows of joint positions and velocities, the tip, each body's pose and velocity, and the goal."""
        bodies = [part for body in state.bodies.values() for part in vars(body).values()]
        return np.concatenate([state.positions, state.velocities, state.tip, *bodies, state.goal], axis=1)

    def observe_beside_camera(self, state: State) -> Array:
        """As `observe`, without the bodies, which the camera shows."""
        return np.concatenate([state.positions, state.velocities, state.tip, state.goal], axis=1)

    def reward(self, state: State, actions: Array) -> Array:
        """For each world, of the step that led to this state."""
        return np.zeros(len(state.tip))

    def succeeded(self, state: State) -> NDArray[np.bool_]:
        """For each world, the `is_success` of the info."""
        return np.zeros(len(state.tip), np.bool_)

    def terminated(self, state: State) -> NDArray[np.bool_]:
        """For each world, whether its episode is over."""
        return np.zeros(len(state.tip), np.bool_)

    def reset(self, *, seed: int | None = None, options: dict[str, Any] | None = None) -> tuple[Any, dict[str, Any]]:
        """Starts an episode. The same seed and actions give the same bits."""
        super().reset(seed=seed)
        self._episodes.advance(None, {0: self.np_random}, copy.deepcopy(options or {}))
        return self._observation(), self._info()

    def step(self, action: ArrayLike) -> tuple[Any, float, bool, bool, dict[str, Any]]:
        """Takes one round trip."""
        actions = checked_numbers("The action", action, self.action_space.shape or ())[None]
        self._episodes.advance(actions, {}, {})
        state = self._episodes.state
        reward, terminated = self.reward(state, actions)[0], self.terminated(state)[0]
        return self._observation(), float(reward), bool(terminated), False, self._info()

    def render(self) -> Any:
        """The camera's RGB image, if there is a `render_mode`."""
        return self._picture(self.sim) if self.render_mode else None

    def save_episode(self, file: FilePath) -> None:
        """Writes the episode so far, or the one that has just ended, as a recording."""
        self._episodes.save(0, file)

    def close(self) -> None:
        """Ends the engine's process."""
        self.sim.close()

    def _picture(self, sim: Simulation) -> NDArray[np.uint8]:
        return np.ascontiguousarray(sim.capture(self._camera).color[..., :3])

    def _observation(self) -> Any:
        rows = self._episodes.observe()
        return {key: value[0] for key, value in rows.items()} if isinstance(rows, dict) else rows[0]

    def _info(self) -> dict[str, Any]:
        return {"is_success": bool(self.succeeded(self._episodes.state)[0])}

    def _find_observation_space(self) -> spaces.Space[Any]:
        trial = Episodes(self, 1, 1)
        trial.advance(None, {0: np.random.default_rng(0)}, {})
        rows = trial.observe()
        if not isinstance(rows, dict):
            return spaces.Box(-_LARGEST, _LARGEST, rows.shape[1:], np.float32)
        return spaces.Dict(
            color=spaces.Box(0, 255, rows["color"].shape[1:], np.uint8),
            depth=spaces.Box(0, self.max_depth, rows["depth"].shape[1:], np.float32),
            state=spaces.Box(-_LARGEST, _LARGEST, rows["state"].shape[1:], np.float32),
        )


def _is_positive(value: Any) -> bool:
    return isinstance(value, numbers.Real) and 0 < float(value) < np.inf


def _check(what: str, given: object, is_right: bool, expected: str) -> None:
    if not is_right:
        raise LinkworkError("INVALID_ARGUMENT", f"{what} must be {expected}, but got {given!r}.")
