"""Reads, verifies and branches recordings. docs/recording.md has the details."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from ._engine import Handle
from ._remote import FilePath, Remote, as_array, start_with
from .results import Array, Record, Verification

if TYPE_CHECKING:
    from .simulation import Simulation


def open_recording(source: FilePath | bytes) -> "Recording":
    """Opens a path, a URL or a file's bytes in a new process, and checks all of it. Use it in `with`, or `close` it."""
    engine, handle = start_with("open_recording", source)
    return Recording(engine.own(handle))


def _simulation_of(handle: Handle) -> "Simulation":
    from .simulation import Simulation  # A simulation has a recording too.

    return Simulation._of(handle)


class Playback(Remote):
    """Seeks in a recording. `sim` answers for the chosen tick, and cannot be changed."""

    def __init__(self, handle: Handle, parent: Remote) -> None:
        super().__init__(handle, parent=parent)
        self.sim = _simulation_of(self._get("sim"))

    @property
    def tick(self) -> int:
        """The recording's tick."""
        return int(self._get("tick"))

    @property
    def time(self) -> float:
        """The recording's time."""
        return float(self._get("time"))

    def seek(self, tick: int) -> None:
        """Shows this tick."""
        self._do("seek", tick)


class Recording(Remote):
    """A run, opened from a file or still being made. Its ticks and times go on rising through a reset."""

    @property
    def range(self) -> Record:
        """`first_tick`, `last_tick`, `start_time` and `end_time`."""
        return Record(self._get("range"))

    @property
    def complete(self) -> bool:
        """False for a file that was cut short; it holds the run up to there."""
        return bool(self._get("complete"))

    @property
    def engine_revision(self) -> int:
        """Verifying needs the same one."""
        return int(self._get("engine_revision"))

    @property
    def state_hash(self) -> str | None:
        """Of the last state."""
        state_hash: str | None = self._get("state_hash")
        return state_hash

    @property
    def markers(self) -> list[Record]:
        """The `tick`, `time`, `kind` and `text` of each contact, release, warning and jump."""
        return list(self._get("markers"))

    @property
    def series_names(self) -> list[str]:
        """Such as "time", "joint1.position", "tip.x" and "body.cube.z"."""
        return list(self._get("series_names"))

    def series(
        self, names: Sequence[str], *, from_: int | None = None, to: int | None = None, every: int | None = None
    ) -> Array:
        """A row for each name and a column for each tick, with NaN while a body or signal does not exist."""
        return as_array(self._call("series", names, {"from": from_, "to": to, "every": every}))

    def time_at(self, tick: int) -> float:
        """The time of a tick."""
        return float(self._call("time_at", tick))

    def tick_at(self, time: float) -> int:
        """The last tick at or before this time, or else the first."""
        return int(self._call("tick_at", time))

    def play(self) -> Playback:
        """Shows stored states, from the first tick."""
        return Playback(self._call("play"), self)

    def verify(self) -> Verification:
        """Simulates again from the inputs, and compares every tick."""
        return Verification(self._call("verify"))

    def branch(self, tick: int, **options: Any) -> "Simulation":
        """A new simulation that takes over right after this tick. Options: record, real_time_factor, log_level."""
        return _simulation_of(self._engine.own(self._call("branch", tick, options)))

    def save(self, file: FilePath) -> None:
        """Writes a complete MCAP file."""
        self._do("save", file)

    def to_bytes(self) -> bytes:
        """A complete MCAP file."""
        return bytes(self._call("to_bytes"))

    def save_csv(self, file: FilePath) -> None:
        """Writes the time series, a row for each tick."""
        self._do("save_csv", file)

    def close(self) -> None:
        """Ends the process of an opened file, unless a branch still uses it."""
        self._engine.close(self._handle)

    def __enter__(self) -> "Recording":
        return self

    def __exit__(self, *_: object) -> None:
        self.close()
