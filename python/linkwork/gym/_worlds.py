"""Copies of one cell, spread over processes, which are stepped together."""

import contextlib
import threading
from collections.abc import Iterator, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._remote import start_with
from .._request import Each
from ..results import Array
from ..simulation import Simulation
from .state import Body, State

Images = dict[str, NDArray[Any]]
_Use = tuple[str, Sequence[object]]


def _motion(targets: Array, ticks: int) -> list[_Use]:
    return [("set_joint_positions", [Each(targets)]), ("step", [ticks])]


class Recipe:
    """A cell that a new process has loaded, and makes simulations of."""

    def __init__(self, options: Mapping[str, Any]) -> None:
        self.options = options
        self.engine, self._handle = start_with("prepare", options)

    def create(self, **changes: Any) -> Simulation:
        """The process ends once all that it has made are closed."""
        return Simulation._of(self.engine.own(self.engine.call(self._handle.id, "create", [changes])))


class Worlds:
    """`first`, which the recipe made, and its copies. Each process has a run of them."""

    def __init__(self, recipe: Recipe, first: Simulation, count: int, processes: int) -> None:
        self._shares = [slice(count * i // processes, count * (i + 1) // processes) for i in range(processes)]
        groups: list[list[Simulation]] = [[first], *([] for _ in range(processes - 1))]
        recipes = {0: recipe}
        given_up = threading.Event()

        def fill(index: int) -> None:
            group, share = groups[index], self._shares[index]
            if index > 0:
                recipes[index] = Recipe(recipe.options)
            while len(group) < share.stop - share.start and not given_up.is_set():
                group.append(recipes[index].create(record=False))

        pool = ThreadPoolExecutor(processes)
        try:
            list(pool.map(fill, range(processes)))
        except BaseException:
            given_up.set()
            pool.shutdown()
            for each in recipes.values():
                each.engine.process.close()
            raise
        pool.shutdown()
        self.recipes = [recipes[i] for i, group in enumerate(groups) for _ in group]
        self.sims = [sim for group in groups for sim in group]
        self._engines = [group[0]._engine for group in groups]
        self._ids = [str([sim._handle.id for sim in group]) for group in groups]

    @contextlib.contextmanager
    def together(self) -> Iterator[None]:
        """Within this, calls that give nothing wait for `read`, and go with it in one request to each process."""
        with contextlib.ExitStack() as stack:
            for engine in self._engines:
                stack.enter_context(engine.deferring())
            yield

    def advance(self, targets: Array, ticks: int) -> None:
        """Gives each world its row of targets, and steps."""
        for engine, ids, share in zip(self._engines, self._ids, self._shares, strict=True):
            engine.next_request().add_for_each(ids, _motion(targets[share], ticks))

    def read(
        self, bodies: Sequence[str], goal: Array, camera: str | None, targets: Array | None, ticks: int
    ) -> tuple[State, Images]:
        """The state of all, and their flat images if there is a `camera`. With `targets`, each advances first."""
        readings: list[_Use] = [
            ("get_joint_positions", []),
            ("get_joint_velocities", []),
            ("get_end_effector_position", []),
            *((member, [name]) for name in bodies for member in ("get_body_pose", "get_body_velocity")),
            *([("capture", [camera])] if camera else []),
        ]
        counts = []
        for engine, ids, share in zip(self._engines, self._ids, self._shares, strict=True):
            motion = [] if targets is None else _motion(targets[share], ticks)
            engine.next_request().add_for_each(ids, motion + readings)
            counts.append(engine.send())
        pairs = zip(self._engines, counts, strict=True)
        answers = [engine.receive(count)[-1][-len(readings) :] for engine, count in pairs]

        def joined(at: int, key: str | None = None) -> NDArray[Any]:
            return np.concatenate([answer[at] if key is None else answer[at][key] for answer in answers])

        found = {
            name: Body(
                joined(at, "position"), joined(at, "quaternion"), joined(at + 1, "linear"), joined(at + 1, "angular")
            )
            for name, at in zip(bodies, range(3, len(readings), 2), strict=False)
        }
        images = {key: joined(-1, key) for key in ("color", "depth")} if camera else {}
        return State(joined(0), joined(1), joined(2), found, goal), images

    def close(self) -> None:
        """Ends every process."""
        for sim in self.sims:
            sim.close()
