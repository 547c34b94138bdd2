"""The base of the classes that stand for objects in the engine."""

import os
from collections.abc import Mapping
from typing import Any, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from ._engine import ROOT, Engine, Handle
from .results import Array

FilePath = str | os.PathLike[str]
JointValues = ArrayLike | Mapping[str, float]
Waypoints = ArrayLike | Mapping[str, Any]

_Self = TypeVar("_Self", bound="Remote")


class Remote:
    """An object in the engine, or the member of one that `path` leads to."""

    def __init__(self, handle: Handle, path: str = "", parent: "Remote | None" = None) -> None:
        self._handle = handle
        self._engine = handle.engine
        self._path = path
        # A simulation is disposed once nothing here refers to it.
        self._parent = parent
        if parent is not None:
            handle.parent = (parent._parent or parent)._handle
            self._engine.parts[handle.id] = handle

    def _part(self, kind: type[_Self], name: str) -> _Self:
        return kind(self._handle, f"{name}.", self._parent)

    def _call(self, member: str, *args: object) -> Any:
        return self._engine.call(self._handle.id, self._path + member, args)

    def _do(self, member: str, *args: object) -> None:
        self._engine.do(self._handle.id, self._path + member, args)

    def _get(self, member: str) -> Any:
        return self._engine.call(self._handle.id, self._path + member, None)

    def _read(self, member: str, *names: str) -> Any:
        return self._engine.read(self._handle.id, member, names)


def start_with(member: str, *args: object) -> tuple[Engine, Any]:
    """Starts an engine with this call, and leaves no process behind if it fails."""
    engine = Engine()
    try:
        return engine, engine.call(ROOT, member, args)
    except BaseException:
        engine.process.close()
        raise


def as_array(value: Any) -> Array:
    """An empty list does not cross as an array, since nothing says that it is one of numbers."""
    return value if type(value) is np.ndarray else np.array(value, np.float64)
