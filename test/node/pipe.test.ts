// The protocol of docs/python.md, spoken with no help from the code under test.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { text } from 'node:stream/consumers';
import fc from 'fast-check';
import { Simulation } from 'linkwork';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { FrameReader } from '../../src/node/pipe/frames.ts';
import { ROOT } from '../support/command-line.ts';

function frame(message, bytes = Buffer.alloc(0)) {
  const json = Buffer.from(typeof message === 'string' ? message : JSON.stringify(message));
  return Buffer.concat([Buffer.from(new Uint32Array([json.length, bytes.length]).buffer), json, bytes]);
}

const doubles = (values) => Buffer.from(new Float64Array(values).buffer);
const start = () => spawn(process.execPath, [`${ROOT}dist/lib/pipe.js`]);

let child: ReturnType<typeof start>;
let greeting = '';

async function take(size) {
  for (;;) {
    const bytes = size === 0 ? Buffer.alloc(0) : child.stdout.read(size);
    if (bytes) return bytes;
    await once(child.stdout, 'readable');
  }
}

async function next() {
  const header = await take(8);
  const message = JSON.parse(await take(header.readUInt32LE(0)));
  return { ...message, bytes: new Uint8Array(await take(header.readUInt32LE(4))) };
}

function ask(calls, bytes?) {
  child.stdin.write(frame({ calls }, bytes));
  return next();
}

const create = async () => (await ask([[0, 'create', [{}]]])).results[0].id;

beforeAll(async () => {
  child = start();
  while (!/.\n/.test(greeting)) greeting += await take(1);
});
afterAll(async () => {
  child.stdin.end();
  expect(await once(child, 'exit')).toEqual([0, null]);
});

it('greets with its version', () => {
  expect(greeting).toMatch(/^\nlinkwork protocol 1 version [\d.]+\n$/);
});

it('moves several worlds in one request, with the bits of the library', async () => {
  const rows = [0.1, -0.2].map((angle) => [angle, 0, -0.3, 0, 0, 0]);
  const each = { $: 'array', type: 'f8', shape: [2, 6], at: 0, each: true };
  const uses = [['setJointPositions', [each]], ['step', [20]], ['getJointPositions', []], ['stateHash', []], ['tick']];
  const { results, bytes } = await ask([[[await create(), await create()], ...uses]], doubles(rows.flat()));
  const sims = [await Simulation.create(), await Simulation.create()];
  for (const [i, sim] of sims.entries()) {
    sim.setJointPositions(rows[i]);
    sim.step(20);
  }
  const arrayAt = (at, shape) => ({ $: 'array', type: 'f8', shape, at });
  expect(results).toEqual([[null, null, arrayAt(0, [2, 6]), sims.map((sim) => sim.stateHash()), arrayAt(96, [2])]]);
  expect([...new Float64Array(bytes.buffer)]).toEqual([...sims.flatMap((sim) => sim.getJointPositions()), 20, 20]);
});

it.each([
  [['setGravity', [{ $: 'NaN' }]], 'NOT_FINITE'],
  [['setGravity', [{ $: 'array', type: 'f8', shape: [3], at: 0 }]], 'BAD_MESSAGE'],
  [['setGravity', [{ $: 'other' }]], 'BAD_MESSAGE'],
  [['step'], 'BAD_MESSAGE'],
  [['time', [1]], 'BAD_MESSAGE'],
  [['fly', []], 'UNKNOWN_MEMBER'],
  [['context.world'], 'UNKNOWN_MEMBER'],
])('stops a request at %j, with the results so far', async (use, code) => {
  const id = await create();
  const answer = await ask([
    [id, 'tick'],
    [id, ...use],
    [id, 'step', []],
  ]);
  expect(answer).toMatchObject({ results: [0], error: { code } });
  expect((await ask([[id, 'tick']])).results).toEqual([0]);
});

it('interrupts a run, and forgets what is released', async () => {
  const id = await create();
  child.stdin.write(frame({ calls: [[id, 'step', [1e12]]], release: [id] }));
  child.stdin.write(frame({ interrupt: 'token' }));
  expect([await next(), await next()]).toMatchObject([{ error: { code: 'INTERRUPTED' } }, { interrupted: 'token' }]);
  expect((await ask([[id, 'tick']])).error.code).toBe('BAD_MESSAGE');
});

it.each([frame('{"calls": 1}'), Buffer.from('plain text, and no frame')])(
  'ends on what is no request',
  async (bytes) => {
    const other = start();
    other.stdin.write(bytes);
    const [said, [code]] = await Promise.all([text(other.stderr), once(other, 'exit')]);
    expect([code, said]).toEqual([2, expect.stringContaining('BAD_MESSAGE')]);
  },
);

it('reads the same frames wherever the stream is cut', () => {
  const frames = fc.array(
    fc.record({ text: fc.string({ unit: 'grapheme' }), bytes: fc.uint8Array().map(Buffer.from) }),
  );
  const holds = fc.property(frames, fc.integer({ min: 1, max: 40 }), (sent, size) => {
    const stream = Buffer.concat(sent.map(({ text, bytes }) => frame(text, bytes)));
    const reader = new FrameReader();
    const read = [];
    for (let at = 0; at < stream.length; at += size) read.push(...reader.push(stream.subarray(at, at + size)));
    expect(read).toEqual(sent);
  });
  fc.assert(holds, { seed: 1 });
});
