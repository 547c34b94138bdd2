"""The registered tasks. Each brings something to a goal, and goes on until its time limit."""

import functools
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..errors import LinkworkError
from ..results import Array
from ..simulation import Simulation
from ._episodes import checked_numbers
from .env import CellEnv, _check
from .state import State
from .vector import CellVectorEnv

_CELLS = Path(__file__).parent / "cells"
# Half the height of the puck and of the cube.
_RESTING = 0.02


def _distance(a: Array, b: Array) -> Array:
    distance: Array = np.sqrt(np.square(a - b).sum(axis=1))
    return distance


def _goal(options: dict[str, Any], drawn: Array) -> Array:
    if unknown := options.keys() - {"goal"}:
        raise LinkworkError("UNKNOWN_OPTION", f"reset has no option {unknown.pop()!r}. Use: goal.")
    return checked_numbers("The goal", options["goal"], (3,)) if options else drawn


class ReachEnv(CellEnv):
    """Bring the tip within 2 cm of a point. The reward is minus the distance."""

    def __init__(self, **options: Any) -> None:
        super().__init__(_CELLS / "reach.json", **options)

    def place(self, sim: Simulation, rng: np.random.Generator, options: dict[str, Any]) -> Array:
        """The goal lies in a box before the arm."""
        return _goal(options, np.array([0.28, -0.2, 0.12]) + rng.random(3) * [0.25, 0.4, 0.3])

    def reward(self, state: State, actions: Array) -> Array:
        """In metres."""
        return -_distance(state.tip, state.goal)

    def succeeded(self, state: State) -> NDArray[np.bool_]:
        """Within 2 cm."""
        return _distance(state.tip, state.goal) < 0.02


class _MoveEnv(CellEnv):
    """Bring the cell's one prop within 3 cm of a point."""

    def __init__(self, cell: Path, prop: str, bodies: Sequence[str] | None = None, **options: Any) -> None:
        _check("bodies", bodies, bodies is None or prop in bodies, f'a list with "{prop}", which the reward needs')
        self._prop = prop
        super().__init__(cell, bodies=bodies, **options)

    def reward(self, state: State, actions: Array) -> Array:
        """Minus the prop's distance from the goal, and a fifth of the tip's from the prop."""
        prop = state.bodies[self._prop].position
        return -_distance(prop, state.goal) - 0.2 * _distance(state.tip, prop)

    def succeeded(self, state: State) -> NDArray[np.bool_]:
        """Within 3 cm."""
        return _distance(state.bodies[self._prop].position, state.goal) < 0.03

    def _scatter(self, sim: Simulation, rng: np.random.Generator) -> Array:
        """Puts the prop near the tip, and gives a point on the ground 8 to 15 cm from it."""
        start = np.array([rng.uniform(0.38, 0.46), rng.uniform(-0.08, 0.08), _RESTING])
        sim.reset_body_state(self._prop, position=start)
        heading, length = rng.uniform(-np.pi, np.pi), rng.uniform(0.08, 0.15)
        goal: Array = start + length * np.array([np.cos(heading), np.sin(heading), 0])
        return goal


class PushEnv(_MoveEnv):
    """Push a puck, which is too wide to grip, to a point on the ground."""

    def __init__(self, **options: Any) -> None:
        super().__init__(_CELLS / "push.json", "puck", **options)

    def place(self, sim: Simulation, rng: np.random.Generator, options: dict[str, Any]) -> Array:
        """The goal lies on the ground, in any direction."""
        return _goal(options, self._scatter(sim, rng))


class PickAndPlaceEnv(_MoveEnv):
    """Grip a cube, and bring it to a point. The fingers squeeze for as long as the last action is negative."""

    def __init__(self, **options: Any) -> None:
        super().__init__(_CELLS / "pick-and-place.json", "cube", **options)

    def place(self, sim: Simulation, rng: np.random.Generator, options: dict[str, Any]) -> Array:
        """Half of the goals lie on the ground, and half 5 to 20 cm above it."""
        goal = self._scatter(sim, rng)
        goal[2] += rng.uniform(0.05, 0.2) * (rng.random() < 0.5)
        return _goal(options, goal)


# Entry points by name, since Gymnasium cannot write a spec that holds a function as JSON.
reach_vector = functools.partial(CellVectorEnv, ReachEnv)
push_vector = functools.partial(CellVectorEnv, PushEnv)
pick_and_place_vector = functools.partial(CellVectorEnv, PickAndPlaceEnv)
