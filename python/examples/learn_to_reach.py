"""Learns Linkwork/Reach-v0 from its rewards alone, in plain NumPy, and saves an episode as reach.mcap.

The method is random search over linear policies (Mania, Guy and Recht, 2018): try a change of the weights and its
opposite on the same goals, and move towards the better one.
"""

import argparse
import time
from typing import Any

import gymnasium
import numpy as np
from numpy.typing import NDArray

import linkwork.gym

Array = NDArray[Any]

CHANGES, GOALS = 32, 2
WORLDS = 2 * CHANGES * GOALS
NOISE, LEARNING_RATE = 0.1, 0.1
TEST_SEED, TEST_ROUNDS = 10**6, 8


def play(env: gymnasium.vector.VectorEnv[Any, Any, Any], weights: Array, seeds: Any) -> tuple[Array, Array]:
    """An episode in each world, under its own weights. Gives the returns, and whether each ended at its goal."""
    observations, _ = env.reset(seed=seeds)
    returns = np.zeros(WORLDS)
    while True:
        error = observations[:, -3:] - observations[:, -6:-3]
        actions = np.einsum("wjk,wk->wj", weights, 10 * error)
        observations, rewards, _, truncated, info = env.step(actions)
        returns += rewards
        if truncated.all():
            return returns, info["is_success"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rounds", type=int, default=30)
    parser.add_argument("--seed", type=int, default=0)
    arguments = parser.parse_args()
    started, rng = time.perf_counter(), np.random.default_rng(arguments.seed)
    env = gymnasium.make_vec("Linkwork/Reach-v0", num_envs=WORLDS)
    assert isinstance(env, linkwork.gym.CellVectorEnv)

    weights = np.zeros((6, 3))
    for done in range(1, arguments.rounds + 1):
        changes = rng.standard_normal((CHANGES, *weights.shape))
        tried = weights + NOISE * np.concatenate([changes, -changes]).repeat(GOALS, axis=0)
        returns, successes = play(env, tried, np.tile(rng.integers(TEST_SEED, size=CHANGES * GOALS), 2))
        ahead, behind = returns.reshape(2, CHANGES, GOALS).mean(axis=2)
        gains = ahead - behind
        weights += LEARNING_RATE * np.tensordot(gains / gains.std(), changes, 1) / np.sqrt(CHANGES)
        if done % 5 == 0:
            print(f"Round {done}: mean return {returns.mean():.2f}, {successes.mean():.0%} at their goals")

    learnt = np.broadcast_to(weights, (WORLDS, *weights.shape))
    tests = np.concatenate([play(env, learnt, TEST_SEED + i * WORLDS)[1] for i in range(TEST_ROUNDS)])
    env.save_episode(0, "reach.mcap")
    env.close()
    print(f"Success rate: {tests.mean():.1%} of {tests.size} new goals, after {time.perf_counter() - started:.0f} s")


if __name__ == "__main__":
    main()
