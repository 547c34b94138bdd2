"""Writes the ROS 2 bags in test/fixtures/bags, with the rosbags package. Run it with a Python that has that."""

import math
import shutil
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any

import lz4.frame
import numpy as np
from rosbags.rosbag2 import CompressionFormat, CompressionMode, StoragePlugin, Writer
from rosbags.typesys import Stores, get_typestore

FOLDER = Path(__file__).parent.parent / "test" / "fixtures" / "bags"
STORE = get_typestore(Stores.ROS2_JAZZY)
TYPES = STORE.types
JOINTS = [f"joint{number}" for number in range(1, 7)]
EPOCH = 1_700_000_000

# A topic, the second at which it was recorded, and the message.
Entry = tuple[str, float, Any]


def nanoseconds(seconds: float, epoch: int = 0) -> int:
    return epoch * 10**9 + round(seconds * 1e9)


def header(seconds: float | None, epoch: int = EPOCH) -> Any:
    stamp = divmod(0 if seconds is None else nanoseconds(seconds, epoch), 10**9)
    return TYPES["std_msgs/msg/Header"](TYPES["builtin_interfaces/msg/Time"](*stamp), "base")


def floats(values: Sequence[float] = ()) -> Any:
    return np.array(values, dtype=np.float64)


def state(stamp: Any, positions: dict[str, float]) -> Any:
    values = floats(list(positions.values()))
    return TYPES["sensor_msgs/msg/JointState"](stamp, list(positions), values, floats(), floats())


def trajectory(stamp: Any, names: list[str], points: Iterable[tuple[float, list[list[float]]]]) -> Any:
    """Each point is its time, and its positions, which velocities and accelerations may follow."""
    point, duration = TYPES["trajectory_msgs/msg/JointTrajectoryPoint"], TYPES["builtin_interfaces/msg/Duration"]
    made = [
        point(*map(floats, [*lists, [], [], []][:4]), duration(*divmod(nanoseconds(time), 10**9)))
        for time, lists in points
    ]
    return TYPES["trajectory_msgs/msg/JointTrajectory"](stamp, names, made)


def wave(time: float) -> dict[str, float]:
    """In another order than the robot's."""
    return {name: -0.05 * (i + 1) * (1 - math.cos(math.pi * time)) for i, name in reversed(list(enumerate(JOINTS)))}


def states() -> Iterator[Entry]:
    """One second at 20 Hz, recorded with an uneven delay, beside another topic."""
    yield "/chatter", 0, TYPES["std_msgs/msg/String"]("hello")
    for k in range(21):
        yield "/joint_states", k / 20 + 0.002 + 0.01 * (k % 3), state(header(k / 20), wave(k / 20))


def controller() -> Iterator[Entry]:
    """joint1 is sent to 0.5 in a second, from rest to rest. The arm starts early, and falls a tenth short."""
    for k in range(31):
        share = min(1, max(0, k / 20 - 0.25))
        positions = dict.fromkeys(JOINTS, 0.0) | {"joint1": 0.45 * share**2 * (3 - 2 * share)}
        yield "/joint_states", k / 20, state(header(k / 20), positions)
        if k == 5:
            points = [(0.0, [[0.0] * 6, [0.0] * 6]), (1.0, [[0.5] + [0.0] * 5, [0.0] * 6])]
            yield "/arm/joint_trajectory", k / 20, trajectory(header(None), JOINTS, points)


def oddities() -> Iterator[Entry]:
    for k in range(3):
        yield "/unstamped", k, state(header(None), {"joint1": 0.1 * k})
        yield "/sim_time", k / 10, state(header(5 + k, 0), {"joint1": 0.1 * k})
        yield "/two_publishers", k, state(header(k), {"joint1": math.nan if k == 1 else 0.1 * k})
        yield "/two_publishers", k + 0.5, state(header(k + 0.5), {"joint2": -0.1 * k, "wheel": 1})
    broken = state(header(0), {"joint1": 0})
    broken.name.append("joint2")
    yield "/broken", 0, broken
    yield "/quintic", 0, trajectory(header(0), ["joint1"], [(0, [[0], [0], [0]]), (2, [[1], [0], [0]])])
    yield "/replaced", 0, trajectory(header(0), ["joint1"], [(0, [[0]]), (4, [[0.4]])])
    yield "/replaced", 0.5, trajectory(header(1), ["joint1"], [(1, [[-0.1]]), (5, [[-0.5]])])
    yield "/replaced", 3, trajectory(header(None), [], [])


def write(name: str, entries: Iterable[Entry], mode: str = "STORAGE", *, little_endian: bool = True) -> None:
    writer = Writer(FOLDER / name, version=9, storage_plugin=StoragePlugin.MCAP)
    writer.set_compression(CompressionMode["NONE" if mode == "LZ4" else mode], CompressionFormat.ZSTD)
    with writer:
        if mode == "LZ4":
            # rosbags has no option for it, though ROS has.
            storage: Any = writer.storage
            storage.compression = "lz4"
            storage.compressor = lambda data: lz4.frame.compress(data, block_checksum=True)
        connections = {}
        for topic, time, message in sorted(entries, key=lambda entry: entry[1]):
            kind = message.__msgtype__
            if topic not in connections:
                connections[topic] = writer.add_connection(topic, kind, typestore=STORE)
            data = STORE.serialize_cdr(message, kind, little_endian=little_endian)
            writer.write(connections[topic], nanoseconds(time, EPOCH), data)


if __name__ == "__main__":
    shutil.rmtree(FOLDER, ignore_errors=True)
    write("plain", states(), "NONE")
    write("zstd-chunks", states())
    write("lz4-chunks", states(), "LZ4")
    write("zstd-file", states(), "FILE")
    write("zstd-messages", states(), "MESSAGE")
    write("big-endian", states(), little_endian=False)
    write("first-half", list(states())[:11])
    write("second-half", list(states())[11:])
    write("controller", controller())
    write("oddities", oddities())
