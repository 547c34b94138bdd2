import contextlib
import subprocess
import time
from pathlib import Path

import pytest

from linkwork import LinkworkError

ROOT = Path(__file__).resolve().parents[2]
LIBRARY = (ROOT / "dist/lib/node.js").as_uri()
CUBE = {"type": "box", "size": [0.04, 0.04, 0.04]}
BENT = [1, -0.3, -1, 0, 0.5, 0]


def run(*command, **options):
    done = subprocess.run(command, capture_output=True, text=True, timeout=400, check=False, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout.strip()


def in_node(code):
    return run("node", "--input-type=module", "-e", f"import {{ Simulation }} from '{LIBRARY}';{code}")


def command_line(*args):
    return run("node", ROOT / "dist/lib/cli.js", *args)


@contextlib.contextmanager
def refused(code, match=None):
    with pytest.raises(LinkworkError, match=match) as caught:
        yield
    assert caught.value.code == code, caught.value


def is_running(pid):
    """An orphan that has ended may wait for ever to be reaped, in a container."""
    try:
        return Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[0] != "Z"
    except (FileNotFoundError, ProcessLookupError):
        return False


def ends(pid):
    deadline = time.monotonic() + 20
    while is_running(pid) and time.monotonic() < deadline:
        time.sleep(0.02)
    return not is_running(pid)


def count_requests(sim, monkeypatch):
    sent, process = [], sim._engine.process
    send = process.send
    monkeypatch.setattr(process, "send", lambda frame: (sent.append(frame), send(frame)))
    return sent
