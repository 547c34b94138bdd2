import { describe, expect, it } from 'vitest';
import { decodeSnapshot, encodeSnapshot } from '../../src/ecs/snapshot-format.ts';
import { checkInput } from '../../src/engine/inputs.ts';
import { arm } from '../control/support.ts';
import { expectRefusal } from '../support/worlds.ts';

describe('controllers from a file', () => {
  it.each([
    { type: 'lqr' },
    { robot: 1 },
    { joints: [6] },
    { joints: [0, 0] },
    { link: 99 },
    { gains: { kp: [1] } },
    { gains: { kp: 1 } },
    { gains: { ki: [1] } },
  ])('a snapshot whose controller has %o is refused', async (changes) => {
    const sim = await arm();
    sim.controllers.attach({ type: 'computedTorque' });
    const snapshot = decodeSnapshot(sim.snapshot());
    Object.assign(snapshot.scene.controllers[0], changes);
    sim.step(3);
    await expectRefusal(sim, () => sim.restore(encodeSnapshot(snapshot)), 'BAD_SNAPSHOT', 'contradicts itself');
  });

  it.each([
    [{ type: 'removeController', name: 'gone' }, 'gone'],
    [{ type: 'controlTorques', torques: [1] }, 'torques'],
    [{ type: 'controlTarget', pose: { position: [0, 0, 1] } }, 'quaternion'],
    [{ type: 'tuneController', gains: { stiffness: [1, 1, -1] } }, 'stiffness for z'],
    [{ type: 'referenceRates', velocities: [0], accelerations: [0] }, 'velocities'],
  ])('the recorded input %o is refused', async (input, word) => {
    const sim = await arm();
    sim.controllers.attach({ type: 'impedance' });
    expect(() => checkInput(sim.context.world, { robot: 0, name: 'impedance', ...input })).toThrow(word);
  });
});
