"""A robot's geometry and dynamics at any joint vector. Nothing here changes the simulation."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ._remote import Remote, as_array
from .results import Array, IkResult, Pose, Record


class Kinematics(Remote):
    """`sim.robot`."""

    @property
    def joint_limits(self) -> Array:
        """A row of min and max for each joint. A missing limit is infinite."""
        return as_array(self._get("joint_limits"))

    @property
    def torque_limits(self) -> Array:
        """A row of min and max for each joint."""
        return as_array(self._get("torque_limits"))

    @property
    def velocity_limits(self) -> Array:
        """A speed for each joint."""
        return as_array(self._get("velocity_limits"))

    @property
    def filtered_pairs(self) -> list[Record]:
        """The `link_a`, `link_b` and `reason` of each pair that self-collision leaves out."""
        return list(self._get("filtered_pairs"))

    @property
    def last_batch_backend(self) -> str | None:
        """The back end that answered the last batch."""
        backend: str | None = self._get("last_batch_backend")
        return backend

    def forward_kinematics(self, q: ArrayLike, link: str | None = None) -> Pose:
        """The pose of a link's frame; the end effector's by default."""
        return Pose(self._call("forward_kinematics", q, link))

    def jacobian(self, q: ArrayLike, link: str | None = None) -> Array:
        """Rows vx, vy, vz, wx, wy, wz of a link's origin, in world axes."""
        return as_array(self._call("jacobian", q, link))

    def inverse_kinematics(self, target: Mapping[str, ArrayLike], **options: Any) -> IkResult:
        """Solves for a `position`, with a `quaternion` or without.

        Options: seed, link, tolerance, attempts, random_seed, collision_free, clearance, ignore, holding.
        """
        return IkResult(self._call("inverse_kinematics", target, options))

    def collides(self, q: ArrayLike, *, clearance: float | None = None) -> bool:
        """Whether the robot at q overlaps itself or the ground, or is closer than `clearance` to another body."""
        return bool(self._call("collides", q, {"clearance": clearance}))

    def distances(self, q: ArrayLike, *, within: float | None = None) -> list[Record]:
        """The `link_a`, `link_b` and `distance` of each pair at q, nearest first."""
        return list(self._call("distances", q, {"within": within}))

    def batch_forward_kinematics(self, q: ArrayLike, *, link: str | None = None, backend: str | None = None) -> Array:
        """A link's position for each row of q."""
        rows = np.asarray(q)
        if rows.ndim > 1 and rows.size > 0:
            # Laid end to end, rows of the wrong length could pass.
            self.forward_kinematics(rows[0], link)
        flat = self._call("batch_forward_kinematics", rows.ravel(), {"link": link, "backend": backend})
        return as_array(flat).reshape(-1, 3)

    def sample_workspace(self, **options: Any) -> Record:
        """Rows of random `q`, with their `positions` and `manipulability`. Options: count, seed, link, backend."""
        cloud = self._call("sample_workspace", options)
        count = len(cloud.manipulability)
        return Record(cloud, q=cloud.q.reshape(count, -1), positions=cloud.positions.reshape(count, 3))


class Dynamics(Remote):
    """`sim.dynamics`: the terms of M(q)·q̈ + c(q, q̇) + g(q) = τ, with no damping or friction."""

    def mass_matrix(self, q: ArrayLike) -> Array:
        """M."""
        return as_array(self._call("mass_matrix", q))

    def gravity_torques(self, q: ArrayLike) -> Array:
        """The torques g that hold the robot still."""
        return as_array(self._call("gravity_torques", q))

    def inverse_dynamics(self, q: ArrayLike, qd: ArrayLike, qdd: ArrayLike) -> Array:
        """The torques τ."""
        return as_array(self._call("inverse_dynamics", q, qd, qdd))

    def forward_dynamics(self, q: ArrayLike, qd: ArrayLike, tau: ArrayLike) -> Array:
        """The accelerations q̈."""
        return as_array(self._call("forward_dynamics", q, qd, tau))
