"""One robot of a simulation."""

from typing import Any

from numpy.typing import ArrayLike

from ._remote import FilePath, JointValues, Remote, Waypoints, as_array
from .controllers import Controllers
from .kinematics import Dynamics, Kinematics
from .planning import Planner
from .results import Array, Contact, Pose, Record, Wrench


class Model(Remote):
    """The robot that was loaded. Another simulation of it loads nothing, and shares this one's process."""

    @property
    def name(self) -> str:
        """As in its file."""
        return str(self._get("name"))

    @property
    def links(self) -> list[Record]:
        """Each with its `name`, `joint`, `inertial` and shapes."""
        return list(self._get("links"))


class Robot(Remote):
    """A simulation is its own first robot, and `add_robot` gives others.

    A joint vector has a value for each of `joint_names`.
    """

    @property
    def robot(self) -> Kinematics:
        """Limits, kinematics and collisions."""
        return self._part(Kinematics, "robot")

    @property
    def dynamics(self) -> Dynamics:
        """Mass matrix, and inverse and forward dynamics."""
        return self._part(Dynamics, "dynamics")

    @property
    def planner(self) -> Planner:
        """Trajectories and paths."""
        return self._part(Planner, "planner")

    @property
    def controllers(self) -> Controllers:
        """Control laws in place of the drives."""
        return self._part(Controllers, "controllers")

    @property
    def model(self) -> Model:
        """What was loaded."""
        return self._part(Model, "model")

    @property
    def name(self) -> str:
        """An added robot's links are "name/link" in the world's calls."""
        return str(self._get("name"))

    @property
    def joint_names(self) -> list[str]:
        """The movable joints that are not mimics."""
        return list(self._get("joint_names"))

    @property
    def end_effector(self) -> str:
        """The link that "the tip" means."""
        return str(self._get("end_effector"))

    @property
    def home_positions(self) -> Array:
        """The joint vector that a reset goes back to."""
        return as_array(self._get("home_positions"))

    @property
    def poses(self) -> dict[str, Array]:
        """Joint vectors by name. A saved cell keeps them."""
        return dict(self._engine.call(self._handle.id, "poses", None, respelt=False))

    def name_pose(self, name: str, q: ArrayLike | None = None) -> None:
        """Adds to `poses`; by default the present positions."""
        self._do("name_pose", name, q)

    def remove_pose(self, name: str) -> None:
        """Takes one out of `poses`."""
        self._do("remove_pose", name)

    def set_joint_positions(self, q: JointValues) -> None:
        """Sets the drives' targets: a joint vector, or some by name. One beyond a limit is clamped, with a warning."""
        self._engine.command(self._handle.id, "set_joint_positions", q)

    def set_joint_velocities(self, qd: JointValues) -> None:
        """Drives the joints at these speeds."""
        self._engine.command(self._handle.id, "set_joint_velocities", qd)

    def set_joint_torques(self, tau: JointValues) -> None:
        """Applies torques, and turns those joints' other drives off."""
        self._engine.command(self._handle.id, "set_joint_torques", tau)

    def set_joint_reference(
        self, positions: ArrayLike, velocities: ArrayLike | None = None, accelerations: ArrayLike | None = None
    ) -> None:
        """Position targets, with the rates that a controller feeds forward over the next tick."""
        reference = {"positions": positions, "velocities": velocities, "accelerations": accelerations}
        self._do("set_joint_reference", reference)

    def reset_joint_state(self, q: ArrayLike, qd: ArrayLike | None = None) -> None:
        """Teleports the joints, which then hold that position."""
        self._do("reset_joint_state", q, qd)

    @property
    def actuator_names(self) -> list[str]:
        """Of an MJCF file, in its order."""
        return list(self._get("actuator_names"))

    def set_controls(self, values: JointValues) -> None:
        """As MuJoCo's `ctrl`: a value for each actuator, or some by name."""
        self._engine.command(self._handle.id, "set_controls", values)

    def get_controls(self) -> Array:
        """A value for each actuator."""
        return as_array(self._read("get_controls"))

    @property
    def keyframe_names(self) -> list[str]:
        """Of an MJCF file."""
        return list(self._get("keyframe_names"))

    def reset_to_keyframe(self, name: str) -> None:
        """Teleports the robot and its scene's objects, and sets that keyframe's controls."""
        self._do("reset_to_keyframe", name)

    def get_joint_positions(self) -> Array:
        """As measured."""
        return as_array(self._read("get_joint_positions"))

    def get_joint_velocities(self) -> Array:
        """As measured."""
        return as_array(self._read("get_joint_velocities"))

    def get_joint_torques(self) -> Array:
        """What the drives applied over the last step."""
        return as_array(self._read("get_joint_torques"))

    def get_joint_targets(self) -> Array:
        """Each joint's command, after clamping."""
        return as_array(self._read("get_joint_targets"))

    def get_joint_state(self, name: str) -> Record:
        """The `position` and `velocity` of any joint that turns or slides, passive ones and mimics too."""
        return Record(self._read("get_joint_state", name))

    def get_drive_modes(self) -> list[str]:
        """For each joint "position", "velocity", "torque" or "actuator"."""
        return list(self._call("get_drive_modes"))

    def get_end_effector_position(self) -> Array:
        """In the world."""
        return as_array(self._read("get_end_effector_position"))

    def get_link_pose(self, name: str) -> Pose:
        """Of the link's frame, not its centre of mass."""
        return Pose(self._read("get_link_pose", name))

    def get_joint_wrench(self, joint: str) -> Wrench:
        """What a joint, a fixed one too, exerts on its child link, about that link's origin."""
        return Wrench(self._read("get_joint_wrench", joint))

    def check_collisions(self) -> list[Contact]:
        """The robot's contacts with itself. It needs `enable_self_collision`."""
        return [Contact(each) for each in self._call("check_collisions")]

    def validate_trajectory(self, waypoints: Waypoints, **options: Any) -> Record:
        """Whether the waypoints are `valid`, and their `violations` of limits and clearance. Nothing moves."""
        return Record(self._call("validate_trajectory", waypoints, options))

    def run_trajectory(self, waypoints: Waypoints) -> Array:
        """Sets one waypoint a tick, from rows or a planner's trajectory, and gives the tip's last position."""
        return as_array(self._call("run_trajectory", waypoints))

    def load_trajectory(self, file: FilePath | bytes, **options: Any) -> Array:
        """The waypoints of a CSV file or a ROS 2 bag, one a tick. The options are `topic` and `degrees`."""
        return as_array(self._call("load_trajectory", file, options))

    def run_controller(self, waypoints: Waypoints) -> Array:
        """As `run_trajectory`."""
        return as_array(self._call("run_controller", waypoints))

    def save_joint_states(self, file: FilePath | None = None) -> None:
        """Writes each joint's position and velocity at this instant, by default to joint_states.csv."""
        self._do("save_joint_states", file)
