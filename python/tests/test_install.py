"""Installs the package outside the checkout. The git URL gives the last commit, and needs the npm registry."""

import json
import shutil
import sys
from pathlib import Path

import pytest
from support import ROOT, run

import linkwork

# The build tools and NumPy are those at hand, so no index of Python packages is needed.
PIP = [sys.executable, "-m", "pip", "--disable-pip-version-check"]
OFFLINE = ["--no-build-isolation", "--no-deps", "--no-index"]

# Each of these loads a part of the engine on demand.
TOUR = """
import sys, urllib.request, linkwork
assert "installed" in linkwork.__file__ and "gymnasium" not in sys.modules
with linkwork.Simulation("cobot-gripper", record=True) as sim:
    sim.step(10)
    sim.capture(position=[1, 0, 1], look_at=[0, 0, 0])
    sim.save_cell("cell.zip")
    sim.save_recording()
    with sim.open_viewer(open=False) as viewer:
        urllib.request.build_opener(urllib.request.ProxyHandler({})).open(viewer.url).read()
assert linkwork.open_recording("recording.mcap").verify().verified
linkwork.Simulation("cell.zip", convex_decomposition=True)
linkwork.Viewer("quick-start", open=False)
import gymnasium
gymnasium.make("linkwork.gym:Linkwork/Push-v0").reset()
"""


@pytest.mark.parametrize("origin", ["wheel", "git URL"])
def test_installs_and_runs_the_quick_start(origin, monkeypatch):
    monkeypatch.delenv("PYTHONPATH")
    source = f"git+{ROOT.as_uri()}#subdirectory=python"
    if origin == "wheel":
        run(*PIP, "wheel", *OFFLINE, ROOT / "python")
        [source] = Path().glob("linkwork-*-py3-none-any.whl")
    run(*PIP, "install", *OFFLINE, "--target", "installed", source)
    monkeypatch.setenv("PYTHONPATH", str(Path("installed").absolute()))
    shutil.copy(ROOT / "python/examples/quick_start.py", ".")
    assert run(sys.executable, "quick_start.py") == "The tip ends at [0.207 0.    0.112]"
    assert Path("joint_states.csv").read_text().startswith("Position,Velocity\n")
    run(sys.executable, "-c", TOUR)


def test_has_the_version_of_the_engine():
    assert linkwork.__version__ == json.loads((ROOT / "package.json").read_bytes())["version"]
