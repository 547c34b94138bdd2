"""Trajectories and paths. docs/planning.md has every option."""

from collections.abc import Iterable, Mapping
from typing import Any

from numpy.typing import ArrayLike

from ._remote import Remote, Waypoints, as_array
from .results import Array, Plan, Trajectory

_ROWS = ("positions", "velocities", "accelerations", "times")


class Planner(Remote):
    """`sim.planner`. Nothing here changes the simulation, and a `start` defaults to where the robot is.

    A trajectory takes the time that it is given. A move or a path takes the least that these limits allow:
    max_velocity, max_acceleration, max_torque and speed.
    """

    def joint_trajectory(
        self,
        start: ArrayLike | None = None,
        end: ArrayLike | None = None,
        duration: float | None = None,
        samples: int | None = None,
        method: int | str | None = None,
    ) -> Trajectory:
        """A straight line in joint space to `end`. `method` is 5 or "quintic", 3 or "cubic", or "trapezoidal"."""
        options = {"start": start, "end": end, "duration": duration, "samples": samples, "method": method}
        return Trajectory(self._call("joint_trajectory", options))

    def joint_trajectories(self, batch: Iterable[Mapping[str, Any]]) -> list[Trajectory]:
        """A trajectory for each mapping of `joint_trajectory`'s arguments."""
        return [Trajectory(each) for each in self._call("joint_trajectories", batch)]

    def via_trajectory(self, points: ArrayLike, duration: float, **options: Any) -> Trajectory:
        """A cubic spline through joint vectors, from rest to rest. Options: samples, times."""
        return Trajectory(self._call("via_trajectory", {"points": points, "duration": duration, **options}))

    def cartesian_trajectory(self, end: Mapping[str, ArrayLike], duration: float, **options: Any) -> Plan:
        """A straight line of a link to a pose. Options: start, samples, method, link, keep_orientation."""
        return self._plan("cartesian_trajectory", {"end": end, "duration": duration, **options})

    def joint_move(self, end: ArrayLike, **options: Any) -> Trajectory:
        """A straight line in joint space, blind to obstacles. Options: start, and the limits."""
        return Trajectory(self._call("joint_move", {"end": end, **options}))

    def cartesian_move(self, end: Mapping[str, ArrayLike], **options: Any) -> Plan:
        """A straight line of a link to a pose. Options: start, link, keep_orientation, and the limits."""
        return self._plan("cartesian_move", {"end": end, **options})

    def retime(self, waypoints: Waypoints, **limits: Any) -> Trajectory:
        """A smooth curve through the waypoints, whatever their timing was."""
        return Trajectory(self._call("retime", waypoints, limits))

    def plan_path(self, goal: ArrayLike | Mapping[str, ArrayLike], **options: Any) -> Plan:
        """A path around obstacles, to a joint vector or a pose.

        Options: start, method, budget, random_seed, clearance, ignore, holding, and the limits.
        """
        return self._plan("plan_path", {"goal": goal, **options})

    def inverse_dynamics_trajectory(self, trajectory: Mapping[str, Any]) -> Array:
        """The rigid-body torques of each row."""
        return as_array(self._call("inverse_dynamics_trajectory", trajectory))

    def forward_dynamics_trajectory(self, torques: ArrayLike, **options: Any) -> Trajectory:
        """The rigid-body motion under rows of torques. Options: start, start_velocity, time_step."""
        return Trajectory(self._call("forward_dynamics_trajectory", {"torques": torques, **options}))

    def _plan(self, member: str, options: Mapping[str, Any]) -> Plan:
        plan = self._call(member, options)
        return Plan(plan, **{name: as_array(plan[name]) for name in _ROWS})
