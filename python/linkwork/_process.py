"""The engine's process, and the frames on its pipes. docs/python.md has the protocol."""

import _thread
import contextlib
import io
import os
import re
import secrets
import signal
import struct
import subprocess
import sys
import tempfile
import threading
from typing import cast

from ._launch import engine_command
from .errors import EngineError, LinkworkError

PROTOCOL_VERSION = 1

_HEADER = struct.Struct("<II")
_MOST_TEXT = 1 << 28
_MOST_BYTES = 1 << 30
# An empty pipe takes this much in one write, which Ctrl-C then cannot cut in two.
_WHOLE_WRITE = 1 << 14
_SECONDS_TO_START = 60
_SECONDS_TO_END_IDLE = 30
_SECONDS_TO_END_BUSY = 2
_LOG_TAIL = 2000


def pack(text: str, data: bytes | bytearray = b"") -> bytes:
    """A frame of ASCII JSON and the bytes of its arrays."""
    if len(text) > _MOST_TEXT or len(data) > _MOST_BYTES:
        sizes = f"{len(text)} and {len(data)} bytes"
        message = (
            f"A message holds at most 256 MiB of JSON and 1 GiB of arrays, and this has {sizes}. Send it in parts."
        )
        raise LinkworkError("MESSAGE_TOO_LARGE", message)
    return _HEADER.pack(len(text), len(data)) + text.encode() + data


class Process:
    """A running engine. One thread at a time sends and reads; any may `interrupt` or `close`."""

    def __init__(self) -> None:
        command = engine_command()
        self.unanswered = False
        self._ended: LinkworkError | None = None
        self._write_lock = threading.Lock()
        self._outbox: list[bytes] = []
        self._log = tempfile.TemporaryFile()  # noqa: SIM115 - it lives as long as the process
        # In a group of its own, Ctrl-C reaches Python alone, and the simulation survives it.
        self._child = subprocess.Popen(
            command,
            bufsize=0,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=self._log,
            start_new_session=True,
            creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
        )
        self.pid = self._child.pid
        self._input = cast(io.FileIO, self._child.stdin)
        self._output = cast(io.FileIO, self._child.stdout)
        self._reader = io.BufferedReader(self._output, 1 << 16)
        try:
            self._await_greeting()
        except BaseException:
            self._kill()
            self.close()
            raise

    @property
    def is_running(self) -> bool:
        """False once the process is known to have ended."""
        return self._ended is None

    def send(self, frame: bytes) -> None:
        """Sends a request. The caller clears `unanswered` once it has read the answer."""
        if self._ended is not None:
            raise self._failure()
        if self.unanswered:
            self._skip_old_answer()
        self.unanswered = True
        self._post(frame)

    def read(self) -> tuple[str, bytearray]:
        """The next frame's JSON and bytes."""
        reader = self._reader
        try:
            text_size, data_size = _HEADER.unpack(reader.read(_HEADER.size))
            text, data = reader.read(text_size), bytearray(data_size)
            if len(text) == text_size and reader.readinto(data) == data_size:
                return text.decode(), data
        except (struct.error, ValueError):
            pass
        raise self._failure()

    def interrupt(self, token: str | None = None) -> None:
        """Ends the request under way, if it is one that takes simulated time."""
        if self._ended is None:
            self._post(pack(f'{{"interrupt":"{token}"}}' if token else '{"interrupt":true}'))

    def close(self) -> None:
        """Ends the process, which first completes its recordings. It is killed if it does not end."""
        if self._ended is None:
            self._ended = LinkworkError("DISPOSED", "This has been closed, and its engine has ended. Make a new one.")
            self._end(_SECONDS_TO_END_BUSY if self.unanswered else _SECONDS_TO_END_IDLE)
            self._log.close()

    def disown(self) -> None:
        """In a forked child: lets go of the pipes, so that the parent's engine still ends with the parent."""
        message = "This belongs to the process that was forked. Make a simulation in each process."
        self._ended = EngineError("FORKED", message)
        self._child.returncode = 0
        for file in (self._input, self._output, self._log):
            file.close()

    def _await_greeting(self) -> None:
        timer = threading.Timer(_SECONDS_TO_START, self._kill)
        timer.daemon = True
        timer.start()
        try:
            # A version manager may print something first.
            for line in self._reader:
                if found := re.match(rb"linkwork protocol (\d+) ", line):
                    break
            else:
                raise self._failure()
        finally:
            timer.cancel()
        if int(found[1]) != PROTOCOL_VERSION:
            versions = f"The engine speaks protocol {int(found[1])}, and this package {PROTOCOL_VERSION}."
            raise EngineError("PROTOCOL_MISMATCH", f"{versions} Build or install both from the same source.")

    def _post(self, frame: bytes) -> None:
        with self._write_lock:
            if len(frame) <= _WHOLE_WRITE and not self._outbox:
                self._write(frame)
                return
            self._outbox.append(frame)
        # Signals reach the main thread alone. Unlike Thread.start, this call is not itself open to them.
        _thread.start_new_thread(self._empty_outbox, ())

    def _empty_outbox(self) -> None:
        with self._write_lock:
            while self._outbox:
                self._write(self._outbox.pop(0))

    def _write(self, frame: bytes) -> None:
        try:
            written = self._input.write(frame)
            while written < len(frame):
                written += self._input.write(memoryview(frame)[written:])
        except (BrokenPipeError, ValueError):
            pass  # The engine is gone, as the read that follows will say.

    def _skip_old_answer(self) -> None:
        """An interrupted read may have lost any part of a frame, so this looks for a token in the raw bytes."""
        token = secrets.token_hex(16)
        self.interrupt(token)
        ending, tail = f'{token}"}}'.encode(), b""
        with contextlib.suppress(ValueError):
            while chunk := self._reader.peek():
                at = (tail + chunk).find(ending)
                self._reader.read(len(chunk) if at < 0 else at + len(ending) - len(tail))
                if at >= 0:
                    return
                tail = (tail + chunk)[-len(ending) :]
        raise self._failure()

    def _failure(self) -> LinkworkError:
        if self._ended is None:
            self._end(_SECONDS_TO_END_BUSY)
            with self._log as log:
                log.seek(max(0, log.seek(0, os.SEEK_END) - _LOG_TAIL))
                said = log.read().decode(errors="replace").strip()
            code = self._child.returncode
            how = f"was killed by signal {-code}" if code < 0 else f"ended with exit code {code}"
            message = f"The engine {how}, and its simulations are lost. Make a new one."
            self._ended = EngineError("ENGINE_DIED", f"{message} It said:\n{said}" if said else message)
        return type(self._ended)(self._ended.code, self._ended.message)

    def _end(self, patience: float) -> None:
        self._input.close()
        self._output.close()
        try:
            with contextlib.suppress(subprocess.TimeoutExpired):
                self._child.wait(patience)
        finally:
            self._kill()
            self._child.wait()

    def _kill(self) -> None:
        if self._child.poll() is not None:
            return
        if sys.platform == "win32":
            self._child.kill()
        else:
            # The whole group, since "node" may be a script that started the real one.
            with contextlib.suppress(ProcessLookupError):
                os.killpg(self.pid, signal.SIGKILL)
