"""The built-in control laws. docs/control.md has their gains."""

import builtins
from collections.abc import Mapping
from typing import Any

from numpy.typing import ArrayLike

from ._names import camel
from ._remote import Remote, start_with
from ._request import Tag
from .results import Pose, Record


class Controller(Remote):
    """Stands for the robot's controller of this name, so it outlasts a restore."""

    @property
    def name(self) -> str:
        """Unique on its robot."""
        return str(self._get("name"))

    @property
    def type(self) -> str:
        """The law, as the library spells it."""
        return str(self._get("type"))

    @property
    def joints(self) -> list[str]:
        """The joints that it drives."""
        return list(self._get("joints"))

    @property
    def gains(self) -> Record:
        """Every gain in use, defaults too."""
        return Record(self._get("gains"))

    @property
    def payload(self) -> float:
        """Kilograms: the option, plus what an adaptive controller has found."""
        return float(self._get("payload"))

    @property
    def target(self) -> Pose:
        """Where the reference puts the controller's link."""
        return Pose(self._get("target"))

    def tune(self, **gains: ArrayLike | None) -> None:
        """Changes these gains from the next step on. None goes back to the default."""
        self._do("tune", {name: Tag({"$": "null"}) if gain is None else gain for name, gain in gains.items()})

    def set_target(self, target: Mapping[str, ArrayLike]) -> None:
        """Sends an impedance controller's link to a `position`, a `quaternion` or both."""
        self._do("set_target", target)

    def remove(self) -> None:
        """The joints' own drives take over."""
        self._do("remove")


class Controllers(Remote):
    """`sim.controllers`."""

    def attach(self, type: str, **options: Any) -> Controller:
        """Replaces the joints' drives with a law such as "pid", "computed_torque" or "impedance".

        Options: the law's gains, joints, name, compensate_gravity, payload, link.
        """
        law = camel(type) if isinstance(type, str) else type
        return Controller(self._call("attach", {"type": law, **options}), parent=self)

    def list(self) -> builtins.list[Controller]:
        """Those that are attached."""
        return [Controller(handle, parent=self) for handle in self._call("list")]

    def get(self, name: str) -> Controller:
        """The one of this name."""
        return Controller(self._call("get", name), parent=self)

    def clear(self) -> None:
        """Gives every joint back to its own drive."""
        self._do("clear")


def step_response(values: ArrayLike, target: float, **options: Any) -> Record:
    """The `rise_time`, `overshoot`, `peak_time`, `settling_time` and `steady_state_error` of a step to `target`.

    Options: time_step or times, and tolerance. Each call starts an engine.
    """
    engine, response = start_with("step_response", {"values": values, "target": target, **options})
    engine.process.close()
    return Record(response)
