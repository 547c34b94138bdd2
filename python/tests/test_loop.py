"""Commands wait for the step, and readings come with it. Neither may show."""

import numpy as np
import pytest
from support import CUBE, count_requests, refused

from linkwork import LinkworkError, Simulation


def test_command_step_and_read_take_one_round_trip(sim, monkeypatch):
    sim.add_body("cube", CUBE, [1, 0, 1], mass=1)
    sent = count_requests(sim, monkeypatch)
    for tick in range(1, 51):
        if tick == 2:
            sent.clear()
        sim.set_joint_positions(np.full(6, -0.001 * tick))
        sim.step()
        assert sim.get_joint_positions()[0] == pytest.approx(-0.001 * tick)
        assert (sim.tick, sim.get_body_pose("cube").position[0]) == (tick, pytest.approx(1))
    assert len(sent) == 49


@pytest.mark.parametrize("seed", range(4))
def test_any_order_of_calls_gives_what_single_calls_give(model, seed):
    def outcomes(is_plain):
        rng = np.random.default_rng(seed)
        with Simulation(model, log_level="silent") as sim:
            start, other = sim.snapshot(), sim.add_robot("other", model, base_position=[2, 0, 0])
            calls = [
                *[sim.step] * 6,
                *[lambda: sim.set_joint_positions(rng.normal(size=rng.choice([6, 6, 6, 5])))] * 3,
                lambda: sim.set_joint_torques(rng.normal(size=6).tolist()),
                lambda: other.set_joint_velocities(rng.normal(size=6)),
                *[sim.get_joint_positions, sim.get_joint_targets, other.get_joint_velocities] * 2,
                lambda: sim.get_joint_positions().fill(7),
                lambda: sim.get_body_pose("cube"),
                lambda: sim.add_body("cube", CUBE, [1, 0, 0.1], mass=1),
                lambda: sim.remove_body("cube"),
                lambda: sim.reset_joint_state(rng.uniform(-1, 0, 6)),
                lambda: sim.time,
            ]
            for turn in range(400):
                try:
                    yield repr(sim.restore(start) if turn == 300 else calls[rng.integers(len(calls))]())
                except LinkworkError as error:
                    yield error.code
                if is_plain:
                    sim._engine.forget_commands()
                    sim.state_hash()
            yield sim.state_hash()

    assert list(outcomes(False)) == list(outcomes(True))


def test_a_closed_simulation_takes_no_command(sim):
    sim.set_joint_positions(np.zeros(6))
    sim.close()
    with refused("DISPOSED"):
        sim.set_joint_positions(np.zeros(6))
