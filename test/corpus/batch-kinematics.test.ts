import { describe, expect, it } from 'vitest';
import { worstGap, worstMiss } from '../batch/support.ts';
import { corpusRobots, hasCorpus, vendorRobot } from '../support/corpus.ts';
import { create } from '../support/worlds.ts';

describe.skipIf(!hasCorpus)("batch kinematics of vendors' robots", () => {
  it.each(corpusRobots.map(({ id }) => id))('%s is within 1e-5 m with SIMD', async (id) => {
    const sim = await create(vendorRobot(id));
    const { q, positions } = await sim.robot.sampleWorkspace({ count: 100_000, backend: 'f64' });
    expect(worstMiss(sim, q, positions, { every: 499 })).toBe(0);
    expect(worstGap(await sim.robot.batchForwardKinematics(q, { backend: 'simd' }), positions)).toBeLessThan(1e-5);
    expect(sim.robot.lastBatchBackend).toBe('simd');
  });
});
