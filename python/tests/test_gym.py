import copy
import gc
import json
import re
import sys

import gymnasium
import numpy as np
import pytest
from gymnasium.envs.registration import EnvSpec
from gymnasium.utils.env_checker import check_env, data_equivalence
from support import ROOT, command_line, count_requests, is_running, refused, run

from linkwork import open_recording
from linkwork.gym import CellEnv, CellVectorEnv

TASKS = ["Linkwork/Reach-v0", "Linkwork/Push-v0", "Linkwork/PickAndPlace-v0"]


@pytest.mark.parametrize("observation", ["state", "camera"])
@pytest.mark.parametrize("task", TASKS)
def test_passes_check_env(task, observation):
    with gymnasium.make(task, observation=observation, render_mode="rgb_array") as env:
        check_env(env.unwrapped, skip_render_check=observation == "camera")
        env.reset(seed=0)
        assert env.render().std() > 10


@pytest.mark.parametrize(("task", "observation"), list(zip(TASKS, ["camera", "state", "state"], strict=True)))
def test_a_vector_gives_the_bits_of_single_environments(task, observation):
    options = {"observation": observation, "max_episode_steps": 15}
    ours = gymnasium.make_vec(task, 3, processes=2, **options)
    theirs = gymnasium.make_vec(task, 3, "sync", **options)
    # One has a past, which must not show.
    ours.reset(seed=99)
    ours.action_space.seed(99)
    ours.step(ours.action_space.sample())
    assert data_equivalence(ours.reset(seed=5), theirs.reset(seed=5), exact=True)
    ours.action_space.seed(0)
    for step in range(40):
        actions = ours.action_space.sample()
        actions[:, 1] = np.abs(actions[:, 1])
        assert data_equivalence(ours.step(actions), theirs.step(actions), exact=True)
        if step == 6:
            results = [env.reset(options={"reset_mask": np.array([False, True, False])})[0] for env in (ours, theirs)]
            assert data_equivalence(*results, exact=True)
    for index in (1, 2):
        ours.save_episode(index, "episode.mcap")
        with open_recording("episode.mcap") as recording:
            assert recording.verify().state_hash == theirs.envs[index].unwrapped.sim.state_hash()
    ours.close()
    theirs.close()
    assert not any(is_running(sim.pid) for sim in ours.sims)


def test_a_vector_step_is_one_round_trip_resets_included(monkeypatch):
    env = gymnasium.make_vec(TASKS[1], 8, processes=1, max_episode_steps=4)
    env.reset(seed=0)
    sent = count_requests(env.sims[0], monkeypatch)
    truncations = sum(env.step(np.zeros((8, 7)))[3].sum() for _ in range(10))
    assert (len(sent), truncations) == (10, 16)
    env.close()


def steer(env, point, finger, steps):
    """Moves the tool in a line, pointing down, by actions alone."""
    sim = env.unwrapped.sim
    for _ in range(steps):
        tip = sim.get_end_effector_position()
        ahead = tip + (point - tip) * min(1, 0.015 / np.linalg.norm(point - tip))
        q = sim.robot.inverse_kinematics({"position": ahead, "quaternion": [1, 0, 0, 0]}, attempts=1).q
        *_, truncated, info = env.step(np.append((q - sim.get_joint_positions())[:6] / 0.075, finger))
    return info["is_success"], truncated


@pytest.mark.parametrize("task", TASKS[1:])
def test_a_script_solves_the_task_and_its_episode_verifies(task):
    with gymnasium.make(task) as env:
        sim, up = env.unwrapped.sim, np.array([0, 0, 0.07])
        for seed in range(3):
            observation, info = env.reset(seed=seed)
            assert not info["is_success"]
            goal, prop = observation[-3:], sim.get_body_pose(sim.body_names[0]).position
            if "Push" in task:
                way = (goal - prop) / np.linalg.norm(goal - prop)
                moves = [(prop - 0.08 * way + up, -1, 20), (prop - 0.08 * way, -1, 10), (goal - 0.055 * way, -1, 70)]
            else:
                moves = [(prop + up, 1, 20), (prop, 1, 10), (prop, -1, 10), (goal, -1, 60)]
            assert [steer(env, *move) for move in moves][-1] == (True, True)
        env.unwrapped.save_episode("episode.mcap")
        summary = json.loads(command_line("replay", "episode.mcap", "--verify", "--json"))
        assert (summary["verified"], summary["ticks"], summary["stateHash"]) == (True, 500, sim.state_hash())


def test_refuses_bad_use_and_goes_on():
    with gymnasium.make(TASKS[0]).unwrapped as env:
        with pytest.raises(gymnasium.error.ResetNeeded):
            env.step(np.zeros(6))
        with refused("UNKNOWN_OPTION"):
            env.reset(options={"gaol": [0, 0, 0]})
        assert env.reset(options={"goal": [0.5, 0, 0.25]})[0][-3:].tolist() == [0.5, 0, 0.25]
        for action, code in [(np.zeros(5), "WRONG_LENGTH"), ([np.nan] * 6, "NOT_FINITE"), ("up", "INVALID_ARGUMENT")]:
            with refused(code):
                env.step(action)
        env.step(np.ones(6))
        assert env.sim.tick == 5
        env.sim.set_gravity(0)
        with refused("EPISODE_DIFFERS"):
            env.save_episode("episode.mcap")
    with refused("INVALID_ARGUMENT", "camera"):
        CellEnv("cobot", observation="camera")


@pytest.mark.filterwarnings("error::pytest.PytestUnraisableExceptionWarning")
@pytest.mark.parametrize(
    ("options", "code"),
    [
        ({"bodies": []}, "INVALID_ARGUMENT"),
        ({"max_speed": "1"}, "INVALID_ARGUMENT"),
        ({"camera": "x"}, "UNKNOWN_SENSOR"),
    ],
)
def test_refuses_a_bad_option_with_no_second_error(options, code):
    with refused(code):
        gymnasium.make_vec(TASKS[1], 2, **options)
    gc.collect()


def test_is_made_again_from_its_spec_as_json_and_not_by_copying():
    with gymnasium.make(TASKS[1], bodies=["tool", "puck"]) as env:
        with gymnasium.make(EnvSpec.from_json(env.spec.to_json())) as again:
            assert data_equivalence(env.reset(seed=3), again.reset(seed=3), exact=True)
        with pytest.raises(TypeError, match="Use a snapshot"):
            copy.deepcopy(env)


def test_a_task_of_ones_own_terminates():
    class Turn(CellEnv):
        def terminated(self, state):
            return state.positions[:, 0] > 0.2

    env = CellVectorEnv(Turn, 2, processes=1, cell="cobot", tools=[{"model": "gripper"}])
    env.reset()
    actions = np.zeros((2, 7))
    actions[0, 0] = 1
    assert [env.step(actions)[2].tolist() for _ in range(4)] == [[False, False]] * 2 + [[True, False], [False, False]]
    assert [sim.tick for sim in env.sims] == [0, 20]
    env.close()


@pytest.mark.filterwarnings("ignore:.*use of fork")
def test_serves_gymnasiums_own_processes_and_wrappers():
    env = gymnasium.wrappers.vector.RecordEpisodeStatistics(gymnasium.make_vec(TASKS[0], 2, max_episode_steps=3))
    forked = gymnasium.make_vec(TASKS[0], 2, "async")
    assert data_equivalence(env.reset(seed=1), forked.reset(seed=1), exact=True)
    assert [env.step(np.ones((2, 6)))[4] for _ in range(3)][-1]["episode"]["l"].tolist() == [3, 3]
    env.close()
    forked.close()


def test_the_example_learns_to_reach():
    printed = run(sys.executable, ROOT / "python/examples/learn_to_reach.py", "--rounds", "12")
    assert float(re.search(r"Success rate: ([\d.]+)%", printed)[1]) > 95
    assert "Verified" in command_line("replay", "reach.mcap", "--verify")
