"""Requests to one engine, and their answers."""

import contextlib
import itertools
import json
import math
import os
import sys
import threading
import weakref
from collections.abc import Callable, Iterator, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._answer import Decoder
from ._names import respell
from ._process import Process, pack
from ._request import ByName, Request, Tag, call_text
from .errors import LinkworkError
from .results import Record

ROOT = 0
_MOST_WAITING = 64
_DOUBLE = np.dtype("<f8")
_NO_COPIES = "An object in Linkwork's engine cannot be pickled or copied. Use a snapshot or a cell file."

_engines: "weakref.WeakSet[Engine]" = weakref.WeakSet()


class Handle:
    """An object in the engine, which is kept there for as long as this is kept here."""

    def __init__(self, engine: "Engine", number: int) -> None:
        self.engine = engine
        self.id = number
        # The simulation that this is a part of.
        self.parent: Handle | None = None

    def __del__(self) -> None:
        self.engine.released.append(self.id)

    def __reduce__(self) -> Any:
        raise TypeError(_NO_COPIES)

    def tag(self, path: str | None = None) -> Tag:
        """This object, or a member of it, as an argument."""
        return Tag({"$": "handle", "id": self.id, **({"path": path} if path else {})})


class Engine:
    """One process. A loop of command, step and read takes one round trip, since `step` carries the other two."""

    def __init__(self) -> None:
        self.process = Process()
        self.lock = threading.RLock()
        self.released: list[int] = []
        self.listeners: dict[int, Callable[[Any], object]] = {}
        self._listener_ids = itertools.count()
        self._owners: weakref.WeakSet[Handle] = weakref.WeakSet()
        self.parts: weakref.WeakValueDictionary[int, Handle] = weakref.WeakValueDictionary()
        self._waiting = Request()
        self._is_deferring = False
        self._sent = ""
        self._served = ROOT
        self._folder = _working_folder()
        self._accepted: dict[tuple[int, str], tuple[int, ...]] = {}
        self._read_since_step: dict[str, None] = {}
        self._read_ahead: dict[str, Any] = {}
        self._events: list[Record] = []
        # With no cycle of references, a dropped simulation ends its process at once.
        engine: Any = weakref.ref(self)
        self._decoder = Decoder(lambda number: Handle(engine(), number))
        weakref.finalize(self, self.process.close)
        _engines.add(self)

    def __reduce__(self) -> Any:
        raise TypeError(_NO_COPIES)

    def call(self, target: int, member: str, args: Sequence[object] | None, *, respelt: bool = True) -> Any:
        """Calls a method, or with no `args` reads a property. Keys in the result are `respelt` in snake case."""
        with self.lock:
            self._waiting.add(target, member, args)
            self._served = target
            return self.receive(self.send(), respelt)[-1]

    def do(self, target: int, member: str, args: Sequence[object]) -> None:
        """Calls a method that gives nothing."""
        with self.lock:
            if self._is_deferring:
                self.next_request().add(target, member, args)
            else:
                self.call(target, member, args)

    def command(self, target: int, member: str, values: object) -> None:
        """A vector that differs from an accepted one by finite numbers alone cannot be refused, so it can wait."""
        vector = _as_finite_vector(values)
        with self.lock:
            if vector is None or self._accepted.get((target, member)) != vector.shape or not self._can_wait():
                self.call(target, member, [ByName(values)])
                if vector is not None:
                    self._accepted[target, member] = vector.shape
            else:
                self.next_request().add_command(target, member, vector)

    def step(self, target: int, args: Sequence[object]) -> None:
        """Steps, and reads again whatever was read after the last step."""
        with self.lock:
            request = self._waiting
            if args:
                request.add(target, "step", args)
            else:
                request.calls.append(call_text(target, "step", ()))
            needed = len(request.calls)
            readings, self._read_since_step = self._read_since_step, {}
            request.calls += readings
            self._served = target
            self._send("")
            results = self._await_answer(needed, True)
            self._read_ahead = dict(zip(readings, results[needed:], strict=False))
            if self._events:
                self._tell_listeners()

    def read(self, target: int, member: str, args: tuple[str, ...] | None) -> Any:
        """As `call`, for a cheap member that changes nothing."""
        if args and not isinstance(args[0], str):
            return self.call(target, member, args)
        reading = call_text(target, member, args)
        with self.lock:
            value = self._read_ahead.pop(reading, None)
            if value is None:
                value = self.call(target, member, args)
            self._read_since_step[reading] = None
            return value

    def next_request(self) -> Request:
        """For adding calls that may change the state. The caller holds the lock."""
        self._read_ahead = {}
        return self._waiting

    @contextlib.contextmanager
    def deferring(self) -> Iterator[None]:
        """Within this, calls that give nothing wait for the next request. An exception drops them."""
        with self.lock:
            self._is_deferring = True
            try:
                yield
            except BaseException:
                self._waiting = Request()
                raise
            finally:
                self._is_deferring = False

    def send(self) -> int:
        """Sends the calls that wait, and gives their number. The caller holds the lock until `receive`."""
        count, folder = len(self._waiting.calls), _working_folder() or self._folder
        self._send("" if folder == self._folder else f',"cwd":{json.dumps(folder)}')
        self._folder = folder
        return count

    def receive(self, count: int, respelt: bool = True) -> list[Any]:
        """The results of the calls that were sent."""
        results = self._await_answer(count, respelt)
        self._tell_listeners()
        return results

    def listen(self, listener: Callable[[Any], object]) -> int:
        """Gives the number by which the engine knows this listener."""
        number = next(self._listener_ids)
        self.listeners[number] = listener
        return number

    def forget_commands(self) -> None:
        """After this, a command that was accepted may be refused."""
        self._accepted = {}

    def own(self, handle: Handle) -> Handle:
        """The process runs until each of its owners is closed."""
        self._owners.add(handle)
        return handle

    def stop(self, owner: Handle) -> None:
        """Ends a run of this simulation or of its robots, and leaves alone one of another in the same process."""
        part = self.parts.get(self._served)
        if self.process.unanswered and (self._served == owner.id or (part and part.parent is owner)):
            self.process.interrupt()

    def close(self, owner: Handle, member: str | None = None) -> None:
        """Calls the owner's `member`, and ends the process if no other owner is open."""
        if owner not in self._owners:
            return
        self._owners.discard(owner)
        is_last = not self._owners
        if not is_last:
            self.stop(owner)
        # The last owner does not wait for another thread's run, nor for one that was interrupted.
        has_lock = self.lock.acquire(blocking=not is_last)
        try:
            if member and has_lock and self.process.is_running and not (is_last and self.process.unanswered):
                self.call(owner.id, member, ())
        except LinkworkError as error:
            if error.code != "ENGINE_DIED":
                raise
        finally:
            self._accepted, self._read_ahead = {}, {}
            if has_lock:
                self.lock.release()
            if is_last:
                self.process.close()

    def disown(self) -> None:
        """In a forked child, where another thread may have held the lock."""
        self.lock = threading.RLock()
        self._read_ahead = {}
        self.process.disown()

    def _send(self, extras: str) -> None:
        request, self._waiting, self._read_ahead = self._waiting, Request(), {}
        if self.released:
            extras += f',"release":{[self.released.pop() for _ in range(len(self.released))]}'
        self._sent = f'{{"calls":[{",".join(request.calls)}]{extras}}}'
        self.process.send(pack(self._sent, request.data))

    def _can_wait(self) -> bool:
        return len(self._waiting.calls) < _MOST_WAITING and self.process.is_running

    def _await_answer(self, needed: int, respelt: bool) -> list[Any]:
        """An error after the first `needed` calls is that of a reading which nobody has asked for yet."""
        try:
            while True:
                text, data = self.process.read()
                message = self._decoder.decode(text, data, respelt or not text.startswith('{"results"'))
                if "results" in message:
                    break
                if "print" in message:
                    print(message["print"], end="", file=sys.stderr, flush=True)
                else:
                    self._events.append(message)
        except BaseException:
            self.process.interrupt()
            raise
        self.process.unanswered = False
        results: list[Any] = message["results"]
        if len(results) < needed:
            self._tell_listeners()
            error = message["error"]
            raise LinkworkError(error["code"], respell(error["code"], error["message"], self._sent))
        return results

    def _tell_listeners(self) -> None:
        while self._events:
            message = self._events.pop(0)
            if listener := self.listeners.get(message["listener"]):
                listener(message["event"])


def _as_finite_vector(values: Any) -> NDArray[np.float64] | None:
    if type(values) is np.ndarray:
        if values.ndim != 1 or values.dtype.kind not in "fiu":
            return None
        vector = values.astype(_DOUBLE, copy=False)
    elif type(values) in (list, tuple) and all(isinstance(value, float) or type(value) is int for value in values):
        try:
            vector = np.array(values, _DOUBLE)
        except OverflowError:
            return None
    else:
        return None
    return vector if math.isfinite(sum(vector.tolist())) else None


def _working_folder() -> str:
    try:
        return os.getcwd()
    except FileNotFoundError:
        return ""


def _disown_all() -> None:
    for engine in _engines:
        engine.disown()


if sys.platform != "win32":
    os.register_at_fork(after_in_child=_disown_all)
