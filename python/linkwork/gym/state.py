"""What a task sees of its worlds."""

from dataclasses import dataclass

from ..results import Array


@dataclass(frozen=True)
class Body:
    """A prop's pose and velocity, in the world."""

    position: Array
    quaternion: Array
    velocity: Array
    angular_velocity: Array


@dataclass(frozen=True)
class State:
    """Each array has a row for each world, so one task serves a single environment and a vector of them."""

    positions: Array
    velocities: Array
    tip: Array
    bodies: dict[str, Body]
    goal: Array
