import { expect, it } from 'vitest';
import { Random } from '../../src/math/random.ts';
import { motionError, openText, staticErrors } from '../support/oracle.ts';
import { randomModel } from './random-model.ts';

/** Set LINKWORK_MODELS for a longer search. */
const seeds = Array.from({ length: Number(process.env.LINKWORK_MODELS ?? 8) }, (_, i) => i + 1);

it.each(seeds)("has MuJoCo's poses, masses, mass matrix and gravity torques for random model %i", async (seed) => {
  const random = new Random(seed);
  const errors = staticErrors(await openText(randomModel(random)), random);
  expect(Math.max(...Object.values(errors)), JSON.stringify(errors)).toBeLessThan(1e-9);
});

it.each(seeds)('weighs the meshes of random model %i as MuJoCo does', async (seed) => {
  const random = new Random(1000 + seed);
  const errors = staticErrors(await openText(randomModel(random, { meshes: true })), random);
  expect(Math.max(...Object.values(errors)), JSON.stringify(errors)).toBeLessThan(1e-6);
});

it.each(seeds)('moves random model %i as MuJoCo does for 2 s', async (seed) => {
  const pair = await openText(randomModel(new Random(2000 + seed), { actuated: true }));
  const controlsAt = (time) => pair.sim.actuatorNames.map((_, i) => 0.6 * Math.sin(2 * time + i));
  expect(motionError(pair, controlsAt)).toBeLessThan(2e-3);
});
