import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { Simulation } from 'linkwork';
import { expect, it } from 'vitest';
import { quatFromRpy, rotationVector } from '../../src/math/pose.ts';
import { dragged } from '../../src/viewer/editing/snapping.ts';
import { draftOf, hashOf } from '../../src/viewer/keeping/link.ts';
import { wrongKindOf } from '../../src/viewer/opening/file-kinds.ts';
import { SAMPLE } from '../../src/viewer/opening/sample.ts';
import { folderWith } from '../support/files.ts';

it('has an example whose program puts every block in the bin, with no fault or warning', async () => {
  const file = join(folderWith(), 'cell.json');
  writeFileSync(file, JSON.stringify(SAMPLE));
  const sim = await Simulation.load(file);
  expect([(await sim.runProgram()).faults, sim.warnings]).toEqual([[], []]);
  for (const block of [1, 2, 3]) expect(sim.getDistance(`block ${block}`, 'bin')).toBeLessThan(1e-3);
  sim.dispose();
});

it('gives a viewport its turn after one heavy tick', async () => {
  const sim = await Simulation.create({ realTimeFactor: 10 });
  const run = () => {
    for (const end = performance.now() + 15; performance.now() < end; );
  };
  sim.addSystem({ name: 'heavy', run });
  await sim.advance(0.02);
  expect(sim.tick).toBe(1);
  sim.dispose();
});

it('snaps what a drag changed, and leaves the rest to the bit', () => {
  const from = { position: [0.1234, 0.5678, 0.0321], quaternion: [0, 0, 0, 1] };
  const to = { position: [Math.fround(0.1234), 0.6137, Math.fround(0.0321)], quaternion: quatFromRpy([0, 0, 0.55]) };
  const { position, quaternion } = dragged(from, to, true);
  expect(position).toEqual([0.1234, 0.61, 0.0321]);
  expect(rotationVector(quaternion)[2]).toBeCloseTo(Math.PI / 6, 12);
  expect(dragged(from, to, false).position).toEqual([0.1234, 0.6137, 0.0321]);
});

it('carries any name and script in a link, and refuses one that is cut short', () => {
  const text = fc.string({ unit: 'grapheme' });
  const property = fc.property(text, text, fc.nat(300), (name, script, cut) => {
    const draft = { name, script, cell: SAMPLE };
    const hash = hashOf(draft);
    expect(draftOf(new URL(hash, 'http://localhost').hash)).toEqual(draft);
    expect(() => draftOf(hash.slice(0, -2 - cut))).toThrow('cut short');
  });
  fc.assert(property, { seed: 1, numRuns: 40 });
  expect(() => draftOf(hashOf({ name: '', script: ' '.repeat(2e7), cell: SAMPLE }))).toThrow('damaged');
});

it.each([
  ['bracket.STEP', 'ISO-10303-21;', 'a CAD file. Export it as STL'],
  ['arm.urdf', '\n<!DOCTYPE html><html>', 'a web page'],
  ['part.stl', Uint8Array.of(0x89, 0x50, 0x4e, 0x47), 'a picture'],
  ['robot.tar.gz', 'x', 'an archive, but no zip'],
  ['arm.urdf', '', 'empty'],
])('names %s for what it is', async (name, content, kind) => {
  expect(await wrongKindOf(new File([content], name))).toContain(`${name} is ${kind}`);
});
