import os
import signal

import pytest
from support import ROOT

from linkwork import Simulation


@pytest.fixture(autouse=True)
def in_scratch_folder(tmp_path, monkeypatch):
    folder = tmp_path / "a földer with spaces"
    folder.mkdir()
    monkeypatch.chdir(folder)
    monkeypatch.setenv("PYTHONPATH", str(ROOT / "python"), prepend=os.pathsep)


@pytest.fixture(scope="session")
def model():
    with Simulation("cobot") as first:
        yield first.model


@pytest.fixture
def sim(model):
    """It shares a process with the others, which saves starting one."""
    with Simulation(model) as made:
        yield made


def pytest_configure():
    # A background job starts with Ctrl-C ignored, and so would its children: a test's endless run would fill the disk.
    signal.signal(signal.SIGINT, signal.default_int_handler)
