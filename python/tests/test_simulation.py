import json
import pickle
import shutil
import urllib.error
import urllib.request
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from support import BENT, CUBE, ROOT, command_line, in_node, refused

import linkwork
from linkwork import Simulation
from linkwork._names import snake

SWING = """<mujoco><worldbody><body name="arm" pos="0 0 1"><joint name="{0}" axis="0 1 0" damping="1"/>
<geom size="0.05" pos="0 0 -0.3"/></body></worldbody><actuator><position name="{0}" joint="{0}" kp="200"/></actuator>
<keyframe><key name="rest"/><key name="out" qpos="0.5" ctrl="0.5"/></keyframe></mujoco>"""


def test_has_every_member_of_the_library(sim):
    members = json.loads(
        in_node("""
        const sim = await Simulation.create({ record: true });
        const of = (it) => it === Object.prototype ? [] : [...Object.getOwnPropertyNames(it), ...of(it.__proto__)];
        const { robot, dynamics, planner, controllers: all, recording } = sim;
        const parts = [sim, robot, dynamics, planner, all, all.attach({ type: 'pd' }), recording];
        console.log(JSON.stringify(parts.map(of)));""")
    )
    sim.start_recording()
    parts = [sim, sim.robot, sim.dynamics, sim.planner, sim.controllers, sim.controllers.attach("pd"), sim.recording]
    absent = {snake(name) for part, names in zip(parts, members, strict=True) for name in names} - {
        name for part in parts for name in dir(part)
    }
    internal = {"constructor", "context", "recording_session"}
    assert absent - internal == {"advance", "view", "paused", "draw", "add_system", "add_signal"}


def test_runs_a_program_and_a_trajectory_file(sim, tmp_path):
    move = {"type": "joint", "joints": {"joint1": 0.5}, "avoid_obstacles": False}
    outcome = sim.run_program({"steps": [move, {"type": "wait", "seconds": 0.2}]})
    assert (outcome.cycle_time, len(outcome.faults)) == (pytest.approx(sim.time), 0)
    assert sim.get_joint_positions()[0] == pytest.approx(0.5)
    steps = [{"type": "joint", "joints": {"joint1": 0}, "avoidObstacles": False}]
    sim.save_cell(tmp_path / "cell.json")
    saved = json.loads((tmp_path / "cell.json").read_text())
    (tmp_path / "cell.json").write_text(json.dumps({**saved, "program": {"steps": steps}}))
    with Simulation.load(tmp_path / "cell.json") as cell:
        assert (sim.program, cell.program) == (None, {"steps": steps})
        assert len(cell.run_program().durations) == 1
    file = tmp_path / "path.csv"
    file.write_text(f"time,{','.join(sim.joint_names)}\n0,30,0,0,0,0,0\n1,60,0,0,0,0,0\n")
    assert_allclose(sim.load_trajectory(file, degrees=True)[[0, -1], 0], np.radians([30, 60]))


def test_gives_the_state_hash_of_node():
    rows = np.random.default_rng(1).uniform(-0.6, 0.15, (80, 6))
    expected = in_node(f"""
        const sim = await Simulation.create({{ timeStep: 0.005, seed: 3, enableSelfCollision: true }});
        sim.addBody({{ name: 'cube', shape: {json.dumps(CUBE)}, mass: 0.1, position: [0.25, -0, 0.05] }});
        sim.addCamera({{ name: 'eye', position: [1, 0, 1], lookAt: [0, 0, 0], noise: {{ depth: 0.01 }} }});
        for (const row of {rows.tolist()}) {{ sim.setJointPositions(row); sim.step(); }}
        sim.controllers.attach({{ type: 'computedTorque', kp: [1, 2, 3, 4, 5, 6] }});
        await sim.runTrajectory(sim.planner.jointTrajectory({{ end: {BENT}, duration: 0.5 }}));
        sim.random(); sim.step(50);
        console.log(sim.stateHash());""")
    with Simulation(time_step=0.005, seed=3, enable_self_collision=True) as sim:
        sim.add_body("cube", CUBE, np.array([0.25, -0.0, 0.05]), mass=0.1)
        sim.add_camera("eye", position=(1, 0, 1), look_at=np.zeros(3), noise={"depth": 0.01})
        for row in rows:
            sim.set_joint_positions(row)
            sim.step()
        sim.controllers.attach("computed_torque", kp=np.arange(1, 7))
        sim.run_trajectory(sim.planner.joint_trajectory(end=BENT, duration=0.5))
        sim.random()
        sim.step(50)
        assert sim.state_hash() == expected


@pytest.mark.parametrize(
    "form",
    [
        tuple,
        iter,
        lambda q: np.array(q, np.float32),
        lambda q: np.array(q, ">f8"),
        lambda q: np.repeat(q, 2)[::2],
        lambda q: [np.float16(value) for value in q],
        lambda q: {f"joint{i + 1}": np.array(value) for i, value in enumerate(q)},
    ],
)
def test_takes_a_vector_in_any_form(sim, form):
    for q in ([0.5, -0.25, -1, 0, 0.125, 2], [0.25, 0.5, -2, 1, 0, 0]):
        sim.set_joint_positions(form(q))
        assert sim.get_joint_targets().tolist() == q


@pytest.mark.parametrize(
    ("given", "code"),
    [
        (np.zeros(5), "WRONG_LENGTH"),
        (np.zeros((1, 6)), "WRONG_LENGTH"),
        (np.zeros((6, 1)), "NOT_FINITE"),
        (np.full(6, np.nan), "NOT_FINITE"),
        ([0, 0, 0, 0, 0, -np.inf], "NOT_FINITE"),
        ([0, 0, 0, 0, 0, None], "NOT_FINITE"),
        ([0, 0, 0, 0, 0, 10**400], "NOT_FINITE"),
        (np.ma.masked_less(np.arange(6.0), 1), "NOT_FINITE"),
        (np.zeros(6, bool), "NOT_FINITE"),
        (["0"] * 6, "NOT_FINITE"),
        (np.zeros(6, complex), "INVALID_ARGUMENT"),
        ({0, 1, 2, 3, 4, 5}, "INVALID_ARGUMENT"),
        ({0: 1}, "INVALID_ARGUMENT"),
        (print, "INVALID_ARGUMENT"),
        ({"joint_7": 1}, "UNKNOWN_JOINT"),
        (None, "WRONG_LENGTH"),
    ],
)
def test_refuses_a_bad_command_at_its_own_call(sim, given, code):
    sim.set_joint_positions(np.zeros(6))
    sim.set_joint_positions(BENT)
    with refused(code):
        sim.set_joint_positions(given)
    assert sim.get_joint_targets().tolist() == BENT


def test_errors_spell_names_as_python_does(sim):
    with refused("UNKNOWN_OPTION", r'"timestep".* time_step, '):
        sim.configure(timestep=1)
    with refused("UNKNOWN_OPTION", '"time_stop"'):
        sim.configure(time_stop=1)
    with refused("INVALID_ARGUMENT", "time_step must"):
        sim.configure(time_step=-1)
    with refused("WRONG_LENGTH", "set_joint_torques needs"):
        sim.set_joint_torques([1])
    with refused("NOT_RECORDING", r"start_recording\(\)"):
        sim.save_recording()
    with refused("UNKNOWN_BODY", '"timeStep"'):
        sim.get_body_pose("timeStep")
    assert pickle.loads(pickle.dumps(linkwork.LinkworkError("A", "b"))).code == "A"


@pytest.mark.parametrize("name", ["left_hinge", "leftHinge", "$", "results", "é €"])
def test_users_names_keep_their_spelling(model, name):
    Path("swing.xml").write_text(SWING.format(name), encoding="utf8")
    with Simulation(model) as world:
        arm = world.add_robot("swing", Path("swing.xml"), poses={name: [0.25]}, joints={name: {"spring_position": 0}})
        arm.set_controls({name: 0.3})
        assert (arm.joint_names, arm.actuator_names, list(arm.poses)) == ([name], [name], [name])
        world.step(1000)
        assert arm.get_joint_state(name).position == pytest.approx(0.3, abs=0.01)
        arm.reset_to_keyframe(arm.keyframe_names[1])
        assert arm.get_controls().tolist() == [0.5]
        assert [each.name for each in world.robots] == [world.name, "swing"]


def test_prints_and_keeps_warnings(sim, capsys):
    sim.set_joint_positions([0, 0, 1, 0, 0, 0])
    assert "TARGET_CLAMPED" in capsys.readouterr().err
    assert [warning.code for warning in sim.warnings] == ["TARGET_CLAMPED"]


def test_kinematics_and_dynamics_agree(sim):
    robot, dynamics, (q, qd, qdd) = sim.robot, sim.dynamics, np.random.default_rng(0).uniform(-1, 0, (3, 6))
    pose = robot.forward_kinematics(q)
    nudged = robot.batch_forward_kinematics(q + 1e-6 * np.eye(6), backend="f64")
    assert_allclose((nudged - pose.position).T / 1e-6, robot.jacobian(q)[:3], atol=1e-5)
    found = robot.inverse_kinematics(pose, random_seed=1)
    assert (found.success, found.reason) == (True, None)
    assert_allclose(robot.forward_kinematics(found.q)["position"], pose.position, atol=1e-5)
    assert_allclose(dynamics.forward_dynamics(q, qd, dynamics.inverse_dynamics(q, qd, qdd)), qdd, atol=1e-8)
    assert_allclose(
        dynamics.mass_matrix(q) @ qdd + dynamics.gravity_torques(q), dynamics.inverse_dynamics(q, 0 * q, qdd)
    )
    cloud = robot.sample_workspace(count=50_000)
    assert_allclose(robot.batch_forward_kinematics(cloud.q), cloud.positions, atol=1e-5)
    with refused("WRONG_LENGTH"):
        robot.batch_forward_kinematics(cloud.q[:12].T)
    assert robot.joint_limits.shape == robot.torque_limits.shape == (6, 2)
    assert robot.collides([0, 2, -1, 0, 0, 0])
    assert robot.distances([0, 2, -1, 0, 0, 0], within=0.001)[0].distance < 0


def test_plans_and_runs(sim):
    sim.reset_joint_state([-0.7, 0.3, -0.9, 0, 0.6, -0.7])
    sim.add_body("wall", {"type": "box", "size": [0.4, 0.04, 0.3]}, [0.48, 0, 0.15], fixed=True)
    path = sim.planner.plan_path({"position": [0.38, 0.32, 0.15]}, clearance=0.03, speed=0.5, ignore=[])
    assert sim.validate_trajectory(path).valid
    assert_allclose(sim.run_trajectory(path), [0.38, 0.32, 0.15], atol=1e-3)
    failed = sim.planner.plan_path({"position": [5, 0, 0]})
    assert (failed.reason, failed.positions.size) == ("goal unreachable", 0)
    with refused("PLAN_FAILED"):
        sim.run_trajectory(failed)


def test_makes_each_kind_of_trajectory(sim):
    planner, home = sim.planner, sim.home_positions
    cubic = planner.joint_trajectory(home, BENT, 2, 101, 3)
    assert_allclose(cubic["positions"][25], 0.15625 * np.array(BENT))
    others = [
        *planner.joint_trajectories([{"end": BENT, "duration": 1}]),
        planner.via_trajectory([home, np.array(BENT) / 3, BENT], 2),
        planner.joint_move(BENT, max_velocity=1),
        planner.retime(cubic),
    ]
    assert_allclose([each.positions[-1] for each in others], [BENT] * 4, atol=1e-9)
    rolled = planner.forward_dynamics_trajectory(planner.inverse_dynamics_trajectory(cubic)[:10], time_step=0.02)
    assert_allclose(rolled.positions[5], cubic.positions[5], atol=2e-3)
    sim.reset_joint_state(BENT)
    end = {"position": sim.get_end_effector_position() - [0, 0, 0.05]}
    for line in (planner.cartesian_move(end), planner.cartesian_trajectory(end, 1)):
        assert_allclose(sim.plot_trajectory_in_scene(line.positions)[-1], end["position"], atol=1e-5)


def test_controllers(sim):
    sim.set_time_step(0.001)
    controller = sim.controllers.attach("computed_torque", kp=100, kd=10)
    sim.set_joint_positions({"joint1": 0.5})
    values = [sim.get_joint_positions()[0]]
    for _ in range(1000):
        sim.step()
        values.append(sim.get_joint_positions()[0])
    assert linkwork.step_response(values, 0.5, time_step=0.001).overshoot == pytest.approx(0.163, abs=0.01)
    controller.tune(kp=None)
    assert sim.controllers.get(controller.name).gains.kp[0] > 1000
    controller.remove()
    assert sim.controllers.list() == []


def test_props_constraints_and_listeners(sim):
    heard = []
    sim.add_body("cube", CUBE, [1, 0, 0.5], mass=2)
    sim.add_constraint("hook", "weld", "ground", "cube", break_force=30)
    sim.on_break(lambda event: heard.append(event.name))
    end = sim.on_contact(lambda event: heard.append((event.type, event.link_a, sim.tick)))
    sim.step(20)
    assert_allclose(sim.get_constraint_wrench("hook").force, [0, 0, 2 * 9.81], atol=1e-3)
    sim.set_external_force("cube", force=[0, 0, -20])
    sim.step(100)
    assert heard == ["hook", ("begin", "cube", 120)]
    assert sum(contact.force for contact in sim.get_contacts()) == pytest.approx(2 * 9.81 + 20, rel=1e-3)
    assert sim.cast_ray([1, 0, 1], [0, 0, -1]).name == "cube"
    assert sim.cast_ray([1, 0, 1], [0, 0, 1]) is None
    end()
    sim.reset_body_state("cube", position=[1, 0, 1])
    assert sim.get_distance("cube", "ground") == pytest.approx(0.98)
    sim.step(100)
    assert len(heard) == 2


def test_takes_a_mesh_as_rows(sim):
    faces = [[0, 2, 1], [0, 1, 3], [0, 3, 2], [1, 2, 3]]
    sim.add_body("wedge", {"type": "mesh", "vertices": np.eye(4, 3, -1), "indices": faces}, [2, 0, 0], fixed=True)
    assert sim.cast_ray([2.25, 0.25, 1], [0, 0, -1]).distance == pytest.approx(0.5)


def test_suction_holds(sim):
    sim.add_body("cube", CUBE, sim.get_end_effector_position() - [0, 0, 0.02], mass=0.1)
    sim.add_suction("cup", sim.end_effector, radius=0.01, force=20)
    assert sim.get_suction("cup") == {"on": False, "holding": None}
    sim.set_suction("cup", np.True_)
    sim.step(20)
    assert sim.get_suction("cup").holding == "cube"


def test_sensors_give_arrays(sim):
    sim.add_body("ball", {"type": "sphere", "radius": 0.05}, [1, 0, 0.05], fixed=True, color=[1, 0, 0])
    sim.add_camera("top", position=[1, 0, 1], look_at=[1, 0, 0], width=33, height=21, fov=0.4)
    image = sim.capture("top")
    assert (image.color.shape, image.color.dtype, image.depth.dtype) == ((21, 33, 4), np.uint8, np.float32)
    assert (image.names[image.segmentation[10, 16]], image.color[10, 16, :3].argmax()) == ("ball", 0)
    assert image.depth[10, 16] == pytest.approx(0.9)
    assert_allclose(sim.point_cloud(image)[10 * 33 + 16], [1, 0, 0.1], atol=1e-5)
    image.depth[:] = np.inf
    assert sim.point_cloud(image).shape == (0, 3)
    sim.add_lidar("ring", position=[2, 0, 0.05], samples=8, elevations=[0, 1])
    scan = sim.scan("ring")
    assert (scan.ranges.shape, scan.ranges[0, 0]) == ((2, 8), pytest.approx(0.95))
    assert_allclose(sim.point_cloud(scan), [[1.05, 0, 0.05]], atol=1e-5)


def test_a_large_image_crosses_both_ways(sim):
    image = sim.capture(position=[3, 0, 1], look_at=[3, 0, 0], width=4096, height=1024, fov=0.2)
    assert_allclose(image.depth, 1, atol=1e-5)
    assert sim.point_cloud(image).shape == (4096 * 1024, 3)


def test_cells_and_files_follow_the_working_folder(sim, monkeypatch):
    Path("my parts").mkdir()
    monkeypatch.chdir("my parts")
    shutil.copy(ROOT / "assets/cobot/drawer.obj", "part.obj")
    sim.load_body("part", Path("part.obj"), [1, 0, 0.2], mass=1, collision="hull")
    sim.name_pose("bent_arm", BENT)
    sim.save_cell(Path("cell.zip"))
    with Simulation.load("cell.zip", time_step=0.002) as again:
        assert (again.body_names, again.poses["bent_arm"].tolist(), again.settings.time_step) == (["part"], BENT, 0.002)
    with refused("FILE_NOT_FOUND"):
        Simulation("absent.urdf")


def test_snapshots_cross_to_node(sim):
    sim.set_joint_velocities(np.full(6, -0.2))
    sim.step(30)
    Path("state").write_bytes(sim.snapshot())
    sim.step(30)
    assert sim.state_hash() == in_node("""
        const sim = await Simulation.create();
        sim.restore((await import('node:fs')).readFileSync('state')); sim.step(30); console.log(sim.stateHash());""")
    sim.restore(np.fromfile("state", np.uint8))
    assert sim.tick == 30
    with refused("BAD_SNAPSHOT"):
        sim.restore(b"junk")


def test_records_plays_and_branches():
    with Simulation(record=Path("run.mcap")) as sim:
        for tick in range(20):
            sim.set_signal("count", tick)
            sim.set_joint_positions(np.array(BENT) * tick / 100)
            sim.step()
        last = sim.state_hash()
    assert json.loads(command_line("replay", "run.mcap", "--verify", "--json"))["stateHash"] == last
    with linkwork.open_recording(Path("run.mcap").read_bytes()) as recording:
        assert recording.verify().verified
        count, angle = recording.series(["signal.count", "joint1.position"], from_=1)
        assert_array_equal(count, range(20))
        playback = recording.play()
        playback.seek(10)
        assert playback.sim.get_joint_positions()[0] == angle[9]
        with refused("READ_ONLY"):
            playback.sim.step()
        branch = recording.branch(10)
    with branch:
        branch.step(5)
        assert branch.recording.range.last_tick == 15


@pytest.mark.parametrize("records", [False, True])
def test_opens_the_viewer(sim, records):
    if records:
        sim.start_recording()
    sim.step(5)
    browser = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    with sim.open_viewer(open=False) as viewer, browser.open(viewer.url) as page:
        assert ("%22recording%22" if records else "%22inCell%22") in page.read().decode()
    with pytest.raises(urllib.error.URLError):
        browser.open(viewer.url)
