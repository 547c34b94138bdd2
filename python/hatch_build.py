"""Builds the engine and puts it into the package, with the npm packages that it imports."""

import json
import re
import shutil
import subprocess
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

# These serve browsers and editors alone. The build has its own copy of Rapier for Node.
UNUSED = re.compile(r"^dist/lib/assets/|^node_modules/@dimforge/.*(?<!LICENSE)$|\.(map|[cm]?ts)$")


class EngineHook(BuildHookInterface[Any]):
    """Runs for a wheel and for a source archive."""

    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        """Adds the engine's files as linkwork/engine. An editable install uses the checkout's own."""
        checkout = Path(self.root).parent
        packed = Path(self.root, "linkwork", "engine")
        if packed.is_dir():
            build_data["force_include"][str(packed)] = "linkwork/engine"
            return
        node = shutil.which("node")
        if node is None:
            raise RuntimeError("Building Linkwork needs Node and npm on the PATH. Install them from nodejs.org.")
        if not (checkout / "package.json").is_file():
            raise RuntimeError(f"{self.root} must lie in a checkout of Linkwork, whose engine goes into the package.")
        subprocess.run([node, "tools/set-up.mjs"], cwd=checkout, check=True)
        if version != "editable":
            for name in engine_files(checkout):
                build_data["force_include"][str(checkout / name)] = f"linkwork/engine/{name}"


def engine_files(checkout: Path) -> Iterator[str]:
    """The paths of what the engine needs, from the checkout's top."""
    locked = json.loads((checkout / "package-lock.json").read_bytes())["packages"]
    installed = [
        name
        for name, entry in locked.items()
        if name.startswith("node_modules/") and not any(entry.get(mark) for mark in ("dev", "devOptional", "link"))
    ]
    yield from ("package.json", "LICENSE")
    for folder in ("dist/lib", "dist/site", *installed):
        for path in sorted((checkout / folder).rglob("*")):
            name = path.relative_to(checkout).as_posix()
            if path.is_file() and not UNUSED.search(name):
                yield name
