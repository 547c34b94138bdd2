"""The page in a browser."""

import atexit
import contextlib
import os
import sys
import time
from collections.abc import Callable

from ._remote import FilePath, start_with

_SECONDS_BETWEEN_LOOKS = 0.5


class Viewer:
    """Serves the page on 127.0.0.1, with a robot, a cell, a scenario or a recording, until `close` or Python's end.

    `open` starts a browser. Port 0 is any free one.
    """

    def __init__(self, subject: FilePath | None = None, *, port: int = 0, open: bool = True) -> None:
        self._engine, url = start_with("serve_viewer", subject, {"port": port, "open": open})
        self.url: str = url
        self._cleanup: Callable[[], None] | None = None
        self._creator = os.getpid()
        # This also keeps the page served when the caller drops the object.
        atexit.register(self.close)
        print(f"The viewer is at {url}", file=sys.stderr, flush=True)

    def wait(self) -> None:
        """Keeps a script alive until Ctrl-C, and then closes."""
        with contextlib.suppress(KeyboardInterrupt), self:
            while self._engine.process.is_running:
                with self._engine.lock:
                    self._engine.receive(self._engine.send())
                time.sleep(_SECONDS_BETWEEN_LOOKS)

    def close(self) -> None:
        """Stops serving."""
        atexit.unregister(self.close)
        self._engine.process.close()
        if self._cleanup and os.getpid() == self._creator:
            self._cleanup()

    def __enter__(self) -> "Viewer":
        return self

    def __exit__(self, *_: object) -> None:
        self.close()
