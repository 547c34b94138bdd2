import copy
import os
import signal
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest
from support import BENT, ends, is_running, refused, run

from linkwork import EngineError, Simulation, open_recording

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="These read /proc.")
FOR_EVER = 10**12


@pytest.fixture
def fake_node(monkeypatch):
    def install(version, otherwise=""):
        script = Path("node").absolute()
        script.write_text(f'#!/bin/sh\n[ "$1" = --version ] && echo "{version}" && exit\n{otherwise}\n')
        script.chmod(0o755)
        monkeypatch.setenv("LINKWORK_NODE", str(script))

    return install


def start_python(code):
    program = f"from linkwork import *\nsim = Simulation(record='run.mcap')\nsim.step(7)\n{code}"
    return subprocess.Popen([sys.executable, "-uc", program], stdout=subprocess.PIPE, text=True, start_new_session=True)


def children():
    return {pid for file in Path("/proc/self/task").glob("*/children") for pid in file.read_text().split()}


def after_next_request(sim, action):
    """A stop that comes before its run has been sent ends nothing, and no sleep can rule that out."""
    process = sim._engine.process

    def send(frame):
        del process.send
        process.send(frame)
        action()

    process.send = send


def test_says_that_node_is_missing(monkeypatch):
    monkeypatch.setenv("PATH", "")
    monkeypatch.delenv("LINKWORK_NODE", raising=False)
    with refused("NODE_NOT_FOUND", "needs Node 20.19"):
        Simulation()


@pytest.mark.parametrize(
    ("version", "otherwise", "code", "words"),
    [
        ("v18.19.0", "", "NODE_TOO_OLD", "18.19.0"),
        ("v20.9.0", "", "NODE_TOO_OLD", "20.9.0"),
        ("Python 3", "", "NODE_NOT_FOUND", "Python 3"),
        ("v22.0.0", "echo no memory >&2; exit 7", "ENGINE_DIED", "(?s)exit code 7.*no memory"),
        ("v22.0.0", "echo linkwork protocol 2 version 9; sleep 99", "PROTOCOL_MISMATCH", "protocol 2"),
    ],
)
def test_explains_a_node_that_will_not_do(fake_node, version, otherwise, code, words):
    fake_node(version, otherwise)
    with refused(code, words):
        Simulation()


def test_starts_through_a_script_that_talks(fake_node):
    fake_node("v22.0.0", 'printf "Now using Node"; node "$@"')
    with Simulation() as sim:
        assert sim.tick == 0


def test_opens_no_socket_and_leaves_no_process():
    before = children()
    with Simulation() as sim:
        assert children() - before == {str(sim.pid)}
        assert not any("socket" in os.readlink(file) for file in Path(f"/proc/{sim.pid}/fd").iterdir())
    with refused("DISPOSED"):
        sim.step()
    sim.close()
    with refused("UNKNOWN_OPTION"):
        Simulation(colour=1)
    dropped = Simulation().pid
    assert not is_running(dropped)
    assert children() == before


@pytest.mark.parametrize("busy", [False, True])
def test_a_killed_engine_raises(busy):
    with Simulation() as sim:
        killer = threading.Timer(0.2 * busy, os.kill, [sim.pid, signal.SIGKILL])
        killer.start()
        if not busy:
            assert ends(sim.pid)
        with refused("ENGINE_DIED", "signal 9"):
            sim.step(FOR_EVER) if busy else sim.run_trajectory(np.zeros((50_000, 6)))
        with pytest.raises(EngineError):
            sim.get_joint_positions()


@pytest.mark.parametrize("work", ["import time; time.sleep(99)", f"sim.step({FOR_EVER})"])
def test_the_engine_ends_with_a_killed_python_and_completes_its_recording(work):
    with start_python(f"print(sim.pid)\n{work}") as python:
        pid = int(python.stdout.readline())
        time.sleep(0.05)
        python.kill()
    assert ends(pid)
    with open_recording("run.mcap") as recording:
        assert recording.complete
        assert recording.range.last_tick >= 7


def test_the_engine_ends_with_a_killed_python_in_a_long_computation():
    slow = "sim.robot.inverse_kinematics({'position': [0.1, 0.2, 0.3]}, clearance=9, attempts=10**6)"
    wall = "sim.add_body('wall', {'type': 'sphere', 'radius': 1}, [3, 0, 0], fixed=True)"
    with start_python(f"{wall}\nprint(sim.pid)\n{slow}") as python:
        pid = int(python.stdout.readline())
        time.sleep(0.3)
        assert python.poll() is None
        python.kill()
    assert ends(pid)


def test_ctrl_c_ends_the_call_and_keeps_the_simulation():
    code = f"""
rows = [[0] * 6] * 9999
for work in [lambda: sim.step({FOR_EVER}), lambda: sim.run_trajectory(rows), lambda: sim.manual_control(open=False)]:
    try:
        print("busy")
        work()
    except KeyboardInterrupt:
        sim.reset()
        sim.real_time_factor = 1
        sim.step(3)
        print(sim.tick)
"""
    with start_python(code) as python:
        for _ in range(3):
            assert python.stdout.readline() == "busy\n"
            time.sleep(0.3)
            os.killpg(python.pid, signal.SIGINT)
            assert python.stdout.readline() == "3\n"
    assert python.returncode == 0


def test_answers_stay_in_step_wherever_ctrl_c_falls(sim):
    rng, large = np.random.default_rng(0), np.zeros((20_000, 6))
    works = [
        lambda: (sim.set_joint_positions(BENT), sim.step(), sim.get_joint_positions()),
        lambda: sim.robot.batch_forward_kinematics(large, backend="f64"),
        lambda: sim.capture(position=[1, 0, 1], look_at=[0, 0, 0], width=200, height=200),
    ]
    before = signal.signal(signal.SIGALRM, signal.default_int_handler)
    try:
        for turn in range(150):
            with pytest.raises(KeyboardInterrupt):
                signal.setitimer(signal.ITIMER_REAL, rng.uniform(1e-4, 8e-3))
                while True:
                    works[turn % 3]()
            sim.name_pose("turn", [turn] * 6)
            assert sim.poses["turn"][0] == turn
    finally:
        signal.signal(signal.SIGALRM, before)


def test_threads_share_a_simulation(sim):
    def work(angle):
        for _ in range(200):
            sim.step()
            assert sim.robot.forward_kinematics([angle, 0, 0, 0, 0, 0]).position[1] == pytest.approx(
                0.207 * np.sin(angle)
            )

    with ThreadPoolExecutor(4) as pool:
        list(pool.map(work, range(4)))
    assert sim.tick == 800


@pytest.mark.parametrize(("member", "code"), [("stop", "INTERRUPTED"), ("close", "DISPOSED")])
def test_another_thread_ends_a_run(member, code):
    with Simulation() as sim:
        timer = threading.Timer(0.3, getattr(sim, member))
        after_next_request(sim, timer.start)
        with refused(code):
            sim.step(FOR_EVER)
        timer.join()
    assert not is_running(sim.pid)


@pytest.mark.parametrize("member", ["stop", "close"])
def test_in_a_shared_process_a_simulation_ends_its_own_run_alone(member):
    with Simulation() as sim, Simulation(sim.model) as other, ThreadPoolExecutor(2) as pool:
        arm = sim.add_robot("arm", "cobot", base_position=[2, 0, 0])
        sim.real_time_factor = 1
        sent = threading.Event()
        after_next_request(sim, sent.set)
        running = pool.submit(arm.run_trajectory, np.zeros((500, 6)))
        assert sent.wait(30)
        time.sleep(0.1)
        other.stop()
        time.sleep(0.1)
        assert not running.done()
        pool.submit(getattr(sim, member))
        with refused("INTERRUPTED"):
            running.result()
        other.step()


def test_a_forked_child_leaves_its_parents_engine_alone():
    code = """
import os, sys
from linkwork import *
sim = Simulation()
sim.set_joint_positions([0] * 6)
if os.fork() == 0:
    try:
        sim.set_joint_positions([1] * 6)
    except EngineError as error:
        print(error.code, Simulation().tick)
    sim.close()
    sys.exit()
os.wait()
sim.step(2)
print(sim.tick)
"""
    assert run(sys.executable, "-uc", code).split() == ["FORKED", "0", "2"]


def test_a_simulation_cannot_be_copied(sim):
    with pytest.raises(TypeError, match="snapshot"):
        copy.deepcopy(sim)
