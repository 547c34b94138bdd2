"""Writes calls and their arguments as the protocol has them."""

import functools
import json
import math
import numbers
import os
from collections.abc import Iterable, Mapping, Sequence, Set
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._names import NAME_MAPS, camel
from .errors import LinkworkError

_to_json = json.JSONEncoder(separators=(",", ":")).encode
_MOST_DEPTH = 32
_MOST_TEXTS = 4096


@dataclass(frozen=True)
class Tag:
    """Goes as these fields, unchanged."""

    fields: Mapping[str, object]


@dataclass(frozen=True)
class ByName:
    """If the value is a mapping, its keys are users' names and keep their spelling."""

    value: object


@dataclass(frozen=True)
class Each:
    """In a call on several objects, a row for each."""

    rows: NDArray[Any]


@functools.cache
def member_name(member: str) -> str:
    """A path of members, as the library spells it."""
    return ".".join(camel(name) for name in member.split("."))


@functools.lru_cache(_MOST_TEXTS)
def _command_text(target: int, member: str, length: int, at: int) -> str:
    return f'[{target},"{member_name(member)}",[{{"$":"array","type":"f8","shape":[{length}],"at":{at}}}]]'


@functools.lru_cache(_MOST_TEXTS)
def call_text(target: int, member: str, args: tuple[str, ...] | None) -> str:
    """A call whose arguments are names, for `Request.calls`."""
    request = Request()
    request.add(target, member, args)
    return request.calls[0]


class Request:
    """Calls that are to go in one frame."""

    def __init__(self) -> None:
        self.calls: list[str] = []
        self.data = bytearray()

    def add(self, target: int, member: str, args: Sequence[object] | None) -> None:
        """A method's call, or with no `args` the reading of a property."""
        self.calls.append(f"[{target},{self._use(member, args)}]")

    def add_for_each(self, targets: str, uses: Sequence[tuple[str, Sequence[object]]]) -> None:
        """These methods' calls on each of a JSON list of handles."""
        self.calls.append(f"[{targets},[{'],['.join([self._use(*use) for use in uses])}]]")

    def add_command(self, target: int, member: str, vector: NDArray[np.float64]) -> None:
        """As `add` with one vector, in a third of the time."""
        self.calls.append(_command_text(target, member, len(vector), self._attach(vector.tobytes())))

    def _use(self, member: str, args: Sequence[object] | None) -> str:
        ending = "" if args is None else f",{_to_json([self._encode(arg, 0) for arg in args]) if args else '[]'}"
        return f'"{member_name(member)}"{ending}'

    def _attach(self, data: bytes) -> int:
        at = len(self.data)
        self.data += data
        if spare := len(data) % 8:
            self.data += bytes(8 - spare)
        return at

    def _encode(self, value: object, depth: int) -> object:
        if value is None or isinstance(value, (str, bool, int)):
            return value
        if isinstance(value, (float, numbers.Real)) and not isinstance(value, np.integer):
            number = float(value)
            return number if math.isfinite(number) else {"$": _to_json(number)}
        if depth > _MOST_DEPTH:
            raise _cannot_send(f"a value that is nested more than {_MOST_DEPTH} deep")
        if isinstance(value, Tag):
            return value.fields
        if isinstance(value, Each):
            return {**self._encode_array(value.rows), "each": True}
        if isinstance(value, ByName):
            is_map = isinstance(value.value, Mapping)
            return self._encode_fields(value.value, depth, True) if is_map else self._encode(value.value, depth)
        if isinstance(value, Mapping):
            return self._encode_fields(value, depth, False)
        if isinstance(value, os.PathLike):
            return os.fsdecode(value)
        if isinstance(value, (bytes, bytearray)):
            return {"$": "array", "type": "u1", "shape": [len(value)], "at": self._attach(bytes(value))}
        if isinstance(value, np.ma.MaskedArray):
            return self._encode(value.tolist(), depth + 1)
        if hasattr(value, "__array__") or isinstance(value, memoryview):
            array = np.asarray(value)
            if array.dtype == np.uint8 and array.ndim == 1:
                return self._encode(array.tobytes(), depth)
            if array.dtype.kind in "fiu" and 0 < array.ndim <= 4:
                return self._encode_array(array)
            return self._encode(array.tolist(), depth + 1)
        if isinstance(value, Iterable) and not isinstance(value, Set):
            return [self._encode(item, depth + 1) for item in value]
        raise _cannot_send("a function" if callable(value) else f"a value of type {type(value).__name__}")

    def _encode_array(self, array: NDArray[Any]) -> dict[str, object]:
        at = self._attach(array.astype("<f8", copy=False).tobytes())
        return {"$": "array", "type": "f8", "shape": array.shape, "at": at}

    def _encode_fields(self, given: Any, depth: int, has_own_names: bool) -> object:
        fields = {}
        for key, value in given.items():
            if not isinstance(key, str):
                raise _cannot_send(f"the key {key!r}, which is no string")
            name = key if has_own_names else camel(key)
            is_name_map = not has_own_names and name in NAME_MAPS
            fields[name] = self._encode(ByName(value) if is_name_map else value, depth + 1)
        return {"$": "entries", "entries": list(fields.items())} if "$" in fields else fields


def _cannot_send(what: str) -> LinkworkError:
    message = f"The engine cannot be given {what}. Use numbers, strings, paths, bytes, lists, dicts or real arrays."
    return LinkworkError("INVALID_ARGUMENT", message)
