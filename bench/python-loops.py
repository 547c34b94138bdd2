"""Times the Python package beside PyBullet, on the work that python.mjs describes, and prints JSON."""

import json
import os
import statistics
import sys
import time
from collections.abc import Callable
from typing import Any

import numpy as np

from linkwork import Simulation

ROUNDS, WARM_UP_ROUNDS = 7, 3
SECONDS_PER_TURN = 0.25
WORLDS_PER_CORE = 64
SAME_MOTION = 0.15

# Does some work, and gives the number of steps in it.
Side = Callable[[], int]

job = json.loads(sys.argv[1])
waypoints = np.array(job["waypoints"])
sides: dict[str, Side] = {}
skipped: list[str] = []


def linkwork_loop() -> int:
    for waypoint in waypoints:
        sim.set_joint_positions(waypoint)
        sim.step()
        sim.get_joint_positions()
    return len(waypoints)


def linkwork_trajectory() -> int:
    sim.run_trajectory(long_way)
    return len(long_way)


def pybullet_loop() -> Side:
    import pybullet

    pybullet.connect(pybullet.DIRECT)
    pybullet.setGravity(0, 0, -9.81)
    pybullet.setTimeStep(0.01)
    pybullet.createMultiBody(0, pybullet.createCollisionShape(pybullet.GEOM_PLANE))
    robot = pybullet.loadURDF(job["urdf"], useFixedBase=True, flags=pybullet.URDF_USE_INERTIA_FROM_FILE)
    index_of = {pybullet.getJointInfo(robot, i)[1].decode(): i for i in range(pybullet.getNumJoints(robot))}
    joints = [index_of[name] for name in sim.joint_names]
    # It takes lists faster than arrays.
    rows, forces = waypoints.tolist(), sim.robot.torque_limits[:, 1].tolist()

    def lap(count: int = len(rows)) -> int:
        for row in rows[:count]:
            pybullet.setJointMotorControlArray(robot, joints, pybullet.POSITION_CONTROL, row, forces=forces)
            pybullet.stepSimulation()
            pybullet.getJointStates(robot, joints)
        return count

    sim.run_trajectory(waypoints[: lap(len(rows) // 4)])
    apart = np.abs([state[0] for state in pybullet.getJointStates(robot, joints)] - sim.get_joint_positions()).max()
    if not apart < SAME_MOTION:
        raise RuntimeError(f"The two arms were {apart} rad apart.")
    return lap


def vector_sides() -> dict[str, Side]:
    import gymnasium

    from linkwork.gym import CellEnv, CellVectorEnv

    class Follow(CellEnv):
        def command(self, state: Any, actions: Any) -> Any:
            return actions

    def side(env: Any, actions: Any) -> Side:
        def lap() -> int:
            for rows in actions:
                env.step(rows)
            return len(actions) * int(env.num_envs)

        env.reset(seed=0)
        return lap

    def following(processes: int) -> Side:
        count = WORLDS_PER_CORE * processes
        env = CellVectorEnv(Follow, count, processes=processes, cell=job["urdf"], ticks=1, **options)
        return side(env, waypoints[:, None].repeat(count, axis=1))

    def task(name: str, ticks: int) -> Side:
        env = gymnasium.make_vec(f"Linkwork/{name}-v0", WORLDS_PER_CORE, processes=1, ticks=ticks)
        return side(env, np.random.default_rng(0).uniform(-1, 1, (51, *(env.action_space.shape or ()))))

    cores = os.cpu_count() or 1
    return {
        f"Vector of {WORLDS_PER_CORE}, one process": following(1),
        f"Vector of {WORLDS_PER_CORE * cores}, {cores} processes": following(cores),
        "Reach, one process, a tick a step": task("Reach", 1),
        **{f"{name}, one process, five ticks a step": task(name, 5) for name in ("Reach", "Push", "PickAndPlace")},
    }


def rate_of(side: Side) -> float:
    steps, start = 0, time.perf_counter()
    while time.perf_counter() - start < SECONDS_PER_TURN:
        steps += side()
    return steps / (time.perf_counter() - start)


options: dict[str, Any] = {"torque_limits": [(-50, 50)] * 6, "log_level": "silent"}
long_way = np.tile(waypoints, (20, 1))
with Simulation(job["urdf"], **options) as sim:
    try:
        sides["PyBullet"] = pybullet_loop()
    except ModuleNotFoundError as error:
        skipped.append(f"PyBullet is skipped: {error}")
    sides["Command, step and read"] = linkwork_loop
    sides["run_trajectory"] = linkwork_trajectory
    try:
        sides |= vector_sides()
    except ModuleNotFoundError as error:
        skipped.append(f"The vector environments are skipped: {error}")
    # They take turns, so that a busy machine slows all alike.
    turns = [{name: rate_of(side) for name, side in sides.items()} for _ in range(WARM_UP_ROUNDS + ROUNDS)]

rounds = turns[WARM_UP_ROUNDS:]
results = {
    name: {
        "rate": statistics.median(rates[name] for rates in rounds),
        "ratio": statistics.median(rates[name] / rates["PyBullet"] for rates in rounds)
        if "PyBullet" in sides
        else None,
    }
    for name in sides
}
print("\nRESULT " + json.dumps({"results": results, "skipped": skipped}))
