"""Finds Node and the engine's script."""

import functools
import json
import os
import re
import shutil
import subprocess
from pathlib import Path

from .errors import EngineError

_PACKAGE = Path(__file__).resolve().parent
_SCRIPT = Path("dist", "lib", "pipe.js")
_SECONDS_TO_ANSWER = 20


def engine_command() -> list[str]:
    """The program and arguments that start an engine."""
    root = _find_engine()
    least = json.loads((root / "package.json").read_bytes())["engines"]["node"].removeprefix(">=")
    remedy = f"Linkwork needs Node {least} or later. Install it from nodejs.org, or set LINKWORK_NODE to its path."
    name = os.environ.get("LINKWORK_NODE") or "node"
    node = shutil.which(name)
    if node is None:
        raise EngineError("NODE_NOT_FOUND", f'There is no program "{name}". {remedy}')
    version = _version_of(node, remedy)
    if _numbers(version) < _numbers(least):
        raise EngineError("NODE_TOO_OLD", f"{node} is version {version}. {remedy}")
    return [node, str(root / _SCRIPT)]


def _find_engine() -> Path:
    """A wheel holds the engine. In a checkout it is the build beside this package."""
    for root in (_PACKAGE / "engine", _PACKAGE.parent.parent):
        if (root / _SCRIPT).is_file():
            return root
    raise EngineError("ENGINE_NOT_BUILT", f'There is no {root / _SCRIPT}. Run "npm ci" in the checkout to build it.')


@functools.cache
def _version_of(node: str, remedy: str) -> str:
    try:
        answer = subprocess.run(
            [node, "--version"], stdin=subprocess.DEVNULL, capture_output=True, timeout=_SECONDS_TO_ANSWER, check=False
        )
    except (OSError, subprocess.TimeoutExpired) as error:
        raise EngineError("NODE_NOT_FOUND", f"{node} does not run: {error}. {remedy}") from error
    found = re.search(rb"^v(\d+\.\d+\.\d+)", answer.stdout, re.MULTILINE)
    if found is None:
        said = (answer.stdout + answer.stderr).decode(errors="replace").strip()[:300]
        raise EngineError("NODE_NOT_FOUND", f'"{node} --version" says {said!r}, and no version of Node. {remedy}')
    return found[1].decode()


def _numbers(version: str) -> list[int]:
    return [int(part) for part in version.split(".")]
