"""Reads values as the protocol has them."""

import functools
import json
from collections.abc import Callable
from typing import Any

import numpy as np

from ._names import snake
from .results import Record

_DTYPES = {name: np.dtype(f"<{name}") for name in ("f8", "f4", "u4", "u2", "u1")}
_LONGEST_KEPT = 4096


class Decoder:
    """Turns a frame into values."""

    def __init__(self, make_handle: Callable[[int], object]) -> None:
        self._make_handle = make_handle
        self._data = bytearray()
        self._respelt = True
        self._last_text = ""
        self._layout: list[Any] | None = None
        self._scan = json.JSONDecoder(object_hook=self._revive).raw_decode

    def decode(self, text: str, data: bytearray, respelt: bool) -> Any:
        """Arrays are views of `data`. Keys are `respelt` in snake case."""
        if text != self._last_text:
            self._last_text, self._layout = text if len(text) < _LONGEST_KEPT else "", None
        elif layout := self._layout or _layout_of(text):
            self._layout = layout
            return {"results": [each and np.ndarray(each[0], each[1], data, each[2]) for each in layout]}
        self._data, self._respelt = data, respelt
        message = self._scan(text)[0]
        self._data = bytearray()
        return message

    def _revive(self, fields: dict[str, Any]) -> Any:
        tag = fields.get("$")
        if tag is None:
            if not self._respelt or "results" in fields:
                return fields
            return Record({snake(key): value for key, value in fields.items()})
        if tag == "array":
            return np.ndarray(fields["shape"], _DTYPES[fields["type"]], self._data, fields["at"])
        if tag == "handle":
            return self._make_handle(fields["id"])
        return dict(fields["entries"]) if tag == "entries" else float(tag)


@functools.lru_cache(1)
def _layout_of(text: str) -> list[Any] | None:
    """Where an answer's arrays lie, if it holds nothing else. A loop gets the same text with other bytes."""
    message = json.loads(text)
    results = message.get("results", ())
    if "error" in message or not all(
        each is None or (type(each) is dict and each.get("$") == "array") for each in results
    ):
        return None
    return [each and (tuple(each["shape"]), _DTYPES[each["type"]], each["at"]) for each in results]
