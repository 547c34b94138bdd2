"""What calls give. Each is a dict whose keys are also attributes: `pose["position"]` is `pose.position`."""

import inspect
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]


class Record(dict[str, Any]):
    """A result with named fields. One that its class declares and that is absent reads as None."""

    def __getattr__(self, name: str) -> Any:
        if name in self or any(name in inspect.get_annotations(kind) for kind in type(self).__mro__):
            return self.get(name)
        raise AttributeError(f'There is no field "{name}". Use one of: {", ".join(self)}.')

    def __setattr__(self, name: str, value: Any) -> None:
        self[name] = value

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *self]


class Pose(Record):
    """A frame in the world. The quaternion is [x, y, z, w]."""

    position: Array
    quaternion: Array


class Wrench(Record):
    """In world axes."""

    force: Array
    torque: Array


class Contact(Record):
    """`force` is in newtons along `normal`, the way that `link_a` is pushed; `friction` is a vector on `link_a`."""

    link_a: str
    link_b: str
    point: Array
    normal: Array
    depth: float
    force: float
    friction: Array


class Trajectory(Record):
    """A row for each sample, both ends included."""

    positions: Array
    velocities: Array
    accelerations: Array
    times: Array
    duration: float


class Plan(Trajectory):
    """A trajectory that may have failed. A line's rows then cover its `fraction`."""

    success: bool
    fraction: float | None
    reason: str | None
    message: str | None


class IkResult(Record):
    """`q` is within the limits. After a failure it is the best that was found."""

    success: bool
    q: Array
    position_error: float
    orientation_error: float
    reason: str | None
    message: str | None


class CameraImage(Record):
    """Arrays of height by width, in rows from the top: RGBA bytes, metres along z, and indices into `names`."""

    width: int
    height: int
    color: NDArray[np.uint8]
    depth: NDArray[np.float32]
    segmentation: NDArray[np.uint16]
    names: list[str]
    intrinsics: Record
    pose: Pose


class LidarScan(Record):
    """Arrays with a row for each of the `elevations`, and a column for each of the `azimuths`."""

    ranges: NDArray[np.float32]
    segmentation: NDArray[np.uint16]
    names: list[str]
    azimuths: Array
    elevations: Array
    pose: Pose


class Verification(Record):
    """`mismatch` is the first tick and component that differ."""

    verified: bool
    state_hash: str | None
    mismatch: Record | None
    reason: str | None
