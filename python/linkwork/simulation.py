"""A world with a robot in it."""

import tempfile
from collections.abc import Callable, Mapping, Sized
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._engine import ROOT, Handle
from ._remote import FilePath, as_array, start_with
from ._request import Tag
from .errors import LinkworkError
from .recording import Recording
from .results import Array, CameraImage, Contact, LidarScan, Pose, Record, Wrench
from .robot import Model, Robot
from .viewer import Viewer


def _flat(rows: Any) -> object:
    """Anything but rows of three is left for the engine to judge."""
    if isinstance(rows, np.ndarray):
        return rows.ravel() if rows.shape[1:] == (3,) else rows
    if isinstance(rows, (list, tuple)) and all(isinstance(row, Sized) and len(row) == 3 for row in rows):
        return [value for row in rows for value in row]
    return rows


def _with_flat_lists(shape: object) -> object:
    if not isinstance(shape, Mapping):
        return shape
    flat = {key: _flat(value) for key, value in shape.items() if key in ("vertices", "indices")}
    if isinstance(shape.get("parts"), (list, tuple)):
        return {**shape, **flat, "parts": [_with_flat_lists(part) for part in shape["parts"]]}
    return {**shape, **flat}


class Simulation(Robot):
    """A world with a robot in it, simulated by a child process. Use it in `with`, or `close` it.

    `model` is a URDF, xacro, MJCF, zip or cell file, a folder, a URL, "cobot" (the default), "cobot-gripper", or
    another simulation's `model`. The options are those of docs/reference.md in snake case, such as time_step, gravity,
    joint_limits, torque_limits, initial_positions, end_effector, tools, enable_self_collision, seed and record.
    """

    def __init__(self, model: FilePath | Model | None = None, **options: Any) -> None:
        if isinstance(model, Model):
            handle = model._engine.call(ROOT, "create", [{"model": model._handle.tag("model"), **options}])
        else:
            _, handle = start_with("create", {"model": model, **options})
        super().__init__(handle.engine.own(handle))

    @classmethod
    def load(cls, file: FilePath, **options: Any) -> "Simulation":
        """Builds a cell from its .json or .zip. The options win over its settings and those of its first robot."""
        engine, handle = start_with("load", file, options)
        return cls._of(engine.own(handle))

    @classmethod
    def _of(cls, handle: Handle) -> "Simulation":
        sim = cls.__new__(cls)
        Robot.__init__(sim, handle)
        return sim

    def save_cell(self, file: FilePath) -> None:
        """Writes the cell as it stands, at rest. A .json names its files by relative paths, and a .zip holds them."""
        self._do("save_cell", file)

    @property
    def program(self) -> dict[str, Any] | None:
        """A copy of the cell's program, spelt as in its file."""
        program = self._engine.call(self._handle.id, "program", None, respelt=False)
        return None if program is None else dict(program)

    def run_program(self, program: Mapping[str, Any] | None = None) -> Record:
        """Runs a program of docs/programs.md, by default the cell's. Gives `cycle_time`, `durations` and `faults`."""
        return Record(self._call("run_program", program))

    def close(self) -> None:
        """Completes a streamed recording, and ends the process unless another simulation shares it."""
        self._engine.close(self._handle, "dispose")

    dispose = close

    def __enter__(self) -> "Simulation":
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    @property
    def pid(self) -> int:
        """The id of the engine's process."""
        return self._engine.process.pid

    # Time

    @property
    def time(self) -> float:
        """Simulated seconds."""
        return float(self._engine.read(self._handle.id, "time", None))

    @property
    def tick(self) -> int:
        """Ticks so far."""
        return int(self._engine.read(self._handle.id, "tick", None))

    def step(self, count: int = 1) -> None:
        """Runs ticks at once, unpaced."""
        self._engine.step(self._handle.id, () if type(count) is int and count == 1 else (count,))

    @property
    def real_time_factor(self) -> float:
        """Simulated seconds a second in `run_trajectory`. The default, infinity, is unpaced."""
        return float(self._get("real_time_factor"))

    @real_time_factor.setter
    def real_time_factor(self, factor: float) -> None:
        self._do("real_time_factor", factor)

    def stop(self) -> None:
        """From another thread: ends a `run_trajectory` or a long `step`, which raises INTERRUPTED."""
        self._engine.stop(self._handle)

    def reset(self) -> None:
        """Time goes back to zero, robots home, and props to where they were added. Settings stay."""
        self._do("reset")

    # Settings

    @property
    def settings(self) -> Record:
        """A copy of the settings."""
        return Record(self._get("settings"))

    def configure(self, **changes: Any) -> None:
        """Changes any of the `settings`."""
        self._do("configure", changes)

    def set_gravity(self, gravity: ArrayLike) -> None:
        """A vector, or its z alone."""
        self._do("set_gravity", gravity)

    def set_time_step(self, seconds: float) -> None:
        """The length of a tick."""
        self._do("set_time_step", seconds)

    @property
    def warnings(self) -> list[Record]:
        """The `code` and `message` of each so far, at any `log_level`."""
        return list(self._get("warnings"))

    # Robots and props

    @property
    def robots(self) -> list[Robot]:
        """This simulation first, then the robots that were added."""
        return [self, *(Robot(handle, parent=self) for handle in self._get("robots")[1:])]

    def add_robot(self, name: str, model: FilePath | Model | None = None, **options: Any) -> Robot:
        """Takes the constructor's options for a robot, such as base_position, tools and passive."""
        if isinstance(model, Model) and model._engine is not self._engine:
            raise LinkworkError("INVALID_ARGUMENT", "This model was loaded by another process. Give its file.")
        source = model._handle.tag("model") if isinstance(model, Model) else model
        return Robot(self._call("add_robot", {"name": name, "model": source, **options}), parent=self)

    @property
    def body_names(self) -> list[str]:
        """The props."""
        return list(self._get("body_names"))

    def add_body(self, name: str, shape: Mapping[str, Any], position: ArrayLike, **options: Any) -> None:
        """Adds a prop, with a shape such as {"type": "box", "size": [x, y, z]} or {"type": "sphere", "radius": r}.

        A mesh's `vertices` and `indices` may be rows of three.
        Options: mass or fixed, quaternion, velocity, angular_velocity, friction, restitution, color, collision.
        """
        self._do("add_body", {"name": name, "shape": _with_flat_lists(shape), "position": position, **options})

    def load_body(self, name: str, model: FilePath, position: ArrayLike, **options: Any) -> None:
        """As `add_body`, from a mesh file or a description with no moving joint. It also takes scale and density."""
        self._do("load_body", {"name": name, "model": model, "position": position, **options})

    def remove_body(self, name: str) -> None:
        """Removes a prop."""
        self._do("remove_body", name)

    def get_body_pose(self, name: str) -> Pose:
        """Of a prop or any link."""
        return Pose(self._read("get_body_pose", name))

    def get_body_velocity(self, name: str) -> Record:
        """The `linear` and `angular` velocity of a prop's or link's origin, in world axes."""
        return Record(self._read("get_body_velocity", name))

    def reset_body_state(self, name: str, **state: ArrayLike) -> None:
        """Teleports a prop or a floating base: position, quaternion, velocity, angular_velocity."""
        self._do("reset_body_state", name, state)

    def set_surface(self, name: str, **surface: ArrayLike) -> None:
        """Of a link, a prop or "ground": friction, restitution, rolling_friction, spinning_friction, velocity."""
        self._do("set_surface", name, surface)

    def set_external_force(self, name: str, **load: ArrayLike) -> None:
        """Pushes with a force, a torque and a point until they are replaced. With none, it ends."""
        self._do("set_external_force", name, load)

    # Constraints and suction

    @property
    def constraint_names(self) -> list[str]:
        """Those that were added and have not broken."""
        return list(self._get("constraint_names"))

    def add_constraint(self, name: str, type: str, body_a: str, body_b: str, **options: Any) -> None:
        """Joins two bodies as they stand, by a "weld" or a "point". Options: point, break_force."""
        self._do("add_constraint", {"name": name, "type": type, "body_a": body_a, "body_b": body_b, **options})

    def remove_constraint(self, name: str) -> None:
        """Parts its bodies."""
        self._do("remove_constraint", name)

    def get_constraint_wrench(self, name: str) -> Wrench:
        """On its `body_b`, over the last step."""
        return Wrench(self._read("get_constraint_wrench", name))

    def on_break(self, listener: Callable[[Record], object]) -> Callable[[], None]:
        """Tells of each constraint that breaks, once the call that stepped is over. Gives a function that ends this."""
        return self._listen("on_break", listener)

    def add_suction(self, name: str, link: str, radius: float, force: float, **options: Any) -> None:
        """A cup that faces along the link's z, switched off. Option: position."""
        self._do("add_suction", {"name": name, "link": link, "radius": radius, "force": force, **options})

    def set_suction(self, name: str, on: bool) -> None:
        """Switches a cup."""
        self._do("set_suction", name, on)

    def get_suction(self, name: str) -> Record:
        """Whether a cup is `on`, and the body that it is `holding`, or None."""
        return Record(self._read("get_suction", name))

    # Contact

    def get_contacts(self) -> list[Contact]:
        """Each point at which two bodies touch."""
        return [Contact(each) for each in self._read("get_contacts")]

    def on_contact(self, listener: Callable[[Record], object]) -> Callable[[], None]:
        """As `on_break`, with the `type`, "begin" or "end", and `link_a` and `link_b` of each contact."""
        return self._listen("on_contact", listener)

    def get_distance(self, name_a: str, name_b: str) -> float:
        """Between two links, props or "ground"; negative for an overlap."""
        return float(self._call("get_distance", name_a, name_b))

    def cast_ray(self, origin: ArrayLike, direction: ArrayLike, max_distance: float | None = None) -> Record | None:
        """The `name`, `distance`, `point` and `normal` of the first collision shape along a ray, or None."""
        hit: Record | None = self._call("cast_ray", origin, direction, max_distance)
        return hit

    def _listen(self, member: str, listener: Callable[[Record], object]) -> Callable[[], None]:
        if not callable(listener):
            raise LinkworkError("INVALID_ARGUMENT", f"The listener must be a function, but got {listener!r}.")
        number = self._engine.listen(listener)
        ending = self._call(member, Tag({"$": "listener", "id": number}))

        def end() -> None:
            if ending.engine.listeners.pop(number, None) and ending.engine.process.is_running:
                ending.engine.call(ending.id, "", ())

        return end

    # Sensors

    @property
    def sensor_names(self) -> list[str]:
        """Cameras and lidars."""
        return list(self._get("sensor_names"))

    def add_camera(self, name: str, **options: Any) -> None:
        """Options: link, position, quaternion or look_at, width, height, fov or intrinsics, near, far, noise.

        Also shadows and antialias.
        """
        self._do("add_camera", {"name": name, **options})

    def add_lidar(self, name: str, **options: Any) -> None:
        """Options: link, position, quaternion, samples, sweep, elevations, near, far, noise."""
        self._do("add_lidar", {"name": name, **options})

    def remove_sensor(self, name: str) -> None:
        """Removes a camera or a lidar."""
        self._do("remove_sensor", name)

    def capture(self, name: str | None = None, **camera: Any) -> CameraImage:
        """Through the camera of this name, or through one that `add_camera`'s options describe."""
        if name is not None and camera:
            raise LinkworkError("INVALID_ARGUMENT", "capture takes a camera's name or its options, and not both.")
        image = self._call("capture", camera if name is None else name)
        size = (image.height, image.width)
        planes = {key: image[key].reshape(size) for key in ("depth", "segmentation")}
        return CameraImage(image, color=image.color.reshape(*size, 4), pose=Pose(image.pose), **planes)

    def scan(self, name: str) -> LidarScan:
        """A lidar's ranges, in metres; infinite where there is nothing."""
        scan = self._call("scan", name)
        rings = {key: scan[key].reshape(len(scan.elevations), -1) for key in ("ranges", "segmentation")}
        return LidarScan(scan, pose=Pose(scan.pose), **rings)

    def point_cloud(self, reading: CameraImage | LidarScan) -> NDArray[np.float32]:
        """A row of x, y, z in the world for each pixel or ray that met something."""
        source: object = reading
        if isinstance(reading, Mapping):
            needed = {key: value for key, value in reading.items() if key not in ("color", "segmentation")}
            source = needed | {key: np.ravel(needed[key]) for key in ("depth", "ranges") if key in needed}
        points: NDArray[np.float32] = self._call("point_cloud", source).reshape(-1, 3)
        return points

    # State

    def snapshot(self) -> bytes:
        """All that decides the future, for `restore` in any simulation of the same robots, in Node too."""
        return bytes(self._call("snapshot"))

    def restore(self, snapshot: bytes) -> None:
        """Goes back to a snapshot."""
        with self._engine.lock:
            self._engine.forget_commands()
            self._do("restore", snapshot)

    def state_hash(self) -> str:
        """The same for the same run, from Python, Node or a browser."""
        return str(self._call("state_hash"))

    def random(self) -> float:
        """Uniform in [0, 1), from the `seed`. The generator is part of the state."""
        return float(self._call("random"))

    def take_profile(self) -> dict[str, float]:
        """Milliseconds in each system since the last call. The first call starts the timing."""
        return dict(self._call("take_profile"))

    # Recording

    @property
    def recording(self) -> Recording | None:
        """The run so far, or the last one that was recorded. It serves until the simulation is closed."""
        handle = self._get("recording")
        return None if handle is None else Recording(handle, parent=self)

    def start_recording(self, file: FilePath | None = None, **options: Any) -> None:
        """Records from now on; with a `file`, straight to it. Options: display_rate, memory_limit."""
        self._do("start_recording", {"file": file, **options})

    def stop_recording(self) -> None:
        """Completes a streamed file. `close` does so too."""
        self._do("stop_recording")

    def save_recording(self, file: FilePath | None = None) -> None:
        """Writes the run so far, by default to recording.mcap, and goes on recording."""
        self._do("save_recording", file)

    def set_signal(self, name: str, value: float) -> None:
        """Records this value after each tick from now on, as the series "signal.NAME"."""
        self._engine.do(ROOT, "set_signal", [self._handle.tag(), name, value])

    # The viewer

    def open_viewer(self, *, port: int = 0, open: bool = True) -> Viewer:
        """Shows the recording so far in a browser, or if there is none, the cell as it stands. It does not block."""
        folder = tempfile.TemporaryDirectory(prefix="linkwork-")
        try:
            recording = self.recording
            file = Path(folder.name, "run.mcap" if recording else "cell.zip")
            (recording.save if recording else self.save_cell)(file)
            viewer = Viewer(file, port=port, open=open)
        except BaseException:
            folder.cleanup()
            raise
        viewer._cleanup = folder.cleanup
        return viewer

    def manual_control(self, *, port: int = 0, open: bool = True) -> None:
        """Hands the simulation to a person in a browser, and returns with it in the state where they left it."""
        self._call("manual_control", {"port": port, "open": open})

    def plot_trajectory_in_scene(self, waypoints: ArrayLike, **style: Any) -> Array:
        """Gives the tip's position at each waypoint."""
        return as_array(self._call("plot_trajectory_in_scene", waypoints, style))

    # ManipulaPy's names

    def initialize_robot(self) -> None:
        """There is nothing left to do: the robot is ready once the simulation is made."""

    def initialize_planner_and_controller(self) -> None:
        """There is nothing left to do: `planner` and `controllers` are ready once the simulation is made."""

    close_simulation = close
