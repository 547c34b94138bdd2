// What other programs find in a recording, by MCAP's own reader, Foxglove's schemas and glTF Transform.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import * as schemas from '@foxglove/schemas/jsonschema';
import { getBounds, WebIO } from '@gltf-transform/core';
import { McapIndexedReader, McapStreamReader, TempBuffer } from '@mcap/core';
import { Ajv } from 'ajv';
import fc from 'fast-check';
import { decode } from 'fast-png';
import { decompress } from 'fzstd';
import { openRecording } from 'linkwork';
import { describe, expect, it } from 'vitest';
import { DECIMAL, JsonForm, WHOLE } from '../../src/recording/display/json-form.ts';
import { folderWith } from '../support/files.ts';
import { cube, gap } from '../support/worlds.ts';
import { FIXTURES, recorded, recordedPendulum, wave } from './support.ts';

const SCHEMAS = new Map(Object.values(schemas).map((schema) => [schema.title, schema]));
const ajv = new Ajv({ strict: false });
const text = (bytes) => new TextDecoder().decode(bytes);
const WEDGE = { type: 'mesh', vertices: [0, 0, 0, 0.1, 0, 0, 0, 0.2, 0, 0, 0, 0.3] };
const CAMERA = {
  name: 'link6',
  link: 'link6',
  position: [0, 0, 0.1],
  lookAt: [0.1, 0, 1],
  width: 32,
  height: 24,
  fov: 1,
};

/** The messages by topic. Every channel must be in one of Foxglove's schemas, and every message must fit it. */
async function read(bytes) {
  const decompressHandlers = { zstd: (packed) => decompress(packed) };
  const whole = new McapStreamReader({ decompressHandlers, validateCrcs: true });
  whole.append(bytes);
  while (whole.nextRecord());
  expect(whole.done()).toBe(true);
  const reader = await McapIndexedReader.Initialize({ readable: new TempBuffer(bytes), decompressHandlers });
  const topics = {};
  for (const { topic, messageEncoding, schemaId } of reader.channelsById.values()) {
    const { name, encoding, data } = reader.schemasById.get(schemaId);
    expect([messageEncoding, encoding]).toEqual(['json', 'jsonschema']);
    expect(JSON.parse(text(data))).toEqual(SCHEMAS.get(name));
    topics[topic] = [];
  }
  for await (const { channelId, logTime, data } of reader.readMessages()) {
    const { topic, schemaId } = reader.channelsById.get(channelId);
    const value = JSON.parse(text(data));
    const schema = SCHEMAS.get(reader.schemasById.get(schemaId).name);
    expect(ajv.validate(schema, value) || ajv.errorsText()).toBe(true);
    topics[topic].push({ time: Number(logTime) / 1e9, ...value });
  }
  expect(Object.values(topics).flat()).toHaveLength(Number(reader.statistics.messageCount));
  return topics;
}

describe.each(['saved', 'streamed'])('a %s recording', (kind) => {
  it('shows the robot, the props and the cameras, and each mesh once', async () => {
    const file = join(folderWith(), 'run.mcap');
    const sim = await recorded({ record: { displayRate: 4, imageRate: 0.5, ...(kind === 'streamed' && { file }) } });
    sim.addBody(cube('"cube"', [1, 0, 1], { color: [1, 0.5, 0] }));
    sim.addBody({ name: 'wedge', shape: WEDGE, fixed: true, position: [0, 1, 0] });
    sim.addCamera(CAMERA);
    wave(sim, 110);
    sim.addBody({ name: 'pill', shape: { type: 'capsule', radius: 0.01, length: 0.1 }, mass: 1, position: [1, 1, 1] });
    wave(sim, 100);
    sim.removeBody('wedge');
    wave(sim, 390);
    await sim.saveRecording(file);
    const topics = await read(readFileSync(file));
    const timesOn = (topic) => topics[topic].map(({ time }) => time);

    const quarters = Array.from({ length: 25 }, (_, i) => i / 4);
    expect(timesOn('/tf')).toEqual([...quarters, 1.11, 2.11].sort((a, b) => a - b));
    const { transforms } = topics['/tf'].at(-1);
    const { pose, color, intrinsics } = sim.capture('link6');
    const frames = [...sim.model.links.map(({ name }) => name), ...sim.bodyNames, 'link6/sensor'];
    expect(transforms.map(({ child_frame_id }) => child_frame_id)).toEqual(frames);
    for (const { timestamp, parent_frame_id, child_frame_id: frame, translation, rotation } of transforms) {
      const { position, quaternion } = frame === 'link6/sensor' ? pose : sim.getBodyPose(frame);
      const sign = Math.sign(Object.values(rotation).reduce((sum, value, i) => sum + value * quaternion[i], 0));
      expect([timestamp, parent_frame_id]).toEqual([{ sec: 6, nsec: 0 }, 'world']);
      expect(
        gap([Object.values(translation), Object.values(rotation)], [position, quaternion.map((v) => sign * v)]),
      ).toBeLessThan(1e-6);
    }
    const { joints } = topics['/joints'].at(-1);
    expect(joints.map(({ name }) => name)).toEqual(sim.jointNames);
    expect(
      gap(
        joints.map(({ effort }) => effort),
        sim.getJointTorques(),
      ),
    ).toBeLessThan(1e-6);

    expect([timesOn('/scene/cobot'), timesOn('/scene/wedge'), timesOn('/scene/props')]).toEqual([
      [0],
      [0, 2.11],
      [0, 1.11],
    ]);
    const { entities } = topics['/scene/cobot'][0];
    expect(entities.map((each) => [each.frame_id, each.frame_locked, each.models.length])).toEqual(
      sim.model.links.flatMap(({ name, visuals }) => (visuals.length > 0 ? [[name, true, 1]] : [])),
    );
    const [added, removed] = topics['/scene/wedge'];
    expect(removed).toMatchObject({ deletions: [{ type: 1 }], entities: [] });
    const glb = await new WebIO().readBinary(new Uint8Array(Buffer.from(added.entities[0].models[0].data, 'base64')));
    const { min, max } = getBounds(glb.getRoot().getDefaultScene());
    // glTF has y up, and −z where we have y.
    expect(
      gap(
        [min, max],
        [
          [0, 0, -0.2],
          [0.1, 0.3, 0],
        ],
      ),
    ).toBeLessThan(1e-6);
    expect(topics['/scene/props'][1].entities).toMatchObject([
      { id: '"cube"', cubes: [{ size: { x: 0.04 }, color: { r: 1, g: 0.5, b: 0, a: 1 } }] },
      {
        id: 'pill',
        cylinders: [{ size: { x: 0.02, z: 0.1 } }],
        spheres: [-0.05, 0.05].map((z) => ({ pose: { position: { z } } })),
      },
    ]);

    const { fx, fy, cx, cy } = intrinsics;
    expect(topics['/cameras/link6/calibration']).toMatchObject([
      { frame_id: 'link6/sensor', K: [fx, 0, cx, 0, fy, cy, 0, 0, 1] },
    ]);
    expect(timesOn('/cameras/link6/image')).toEqual([0, 2, 4, 6]);
    const image = decode(Buffer.from(topics['/cameras/link6/image'][3].data, 'base64'));
    expect([...image.data]).toEqual([...color].filter((_, at) => at % 4 < 3));
    sim.dispose();
  });
});

it('has no channel at the rate 0, also when it is saved again', async () => {
  const sim = await recordedPendulum();
  wave(sim, 20);
  expect(await read(await (await openRecording(await sim.recording.toBytes())).toBytes())).toEqual({});
});

it('gives a recording of format 1 its shapes when it is saved again', async () => {
  const first = await openRecording(join(FIXTURES, 'v1/recording.mcap'));
  const bytes = await first.toBytes();
  expect(Object.keys(await read(bytes))).toEqual(expect.arrayContaining(['/tf', '/scene/props', '/scene/wedge']));
  expect((await openRecording(bytes)).series(first.seriesNames)).toEqual(first.series(first.seriesNames));
});

it('writes any number over any other, to six decimals or nine digits', () => {
  const form = new JsonForm(`[${WHOLE},${DECIMAL}]`);
  const fits = (whole, decimal) => {
    form.setWhole(0, whole);
    form.setDecimal(1, decimal);
    const [first, second] = JSON.parse(text(form.bytes));
    return first === whole && Math.abs(second - decimal) <= Math.max(0.51e-6, 3e-9 * Math.abs(decimal));
  };
  fc.assert(fc.property(fc.nat(), fc.double({ min: -1e18, max: 1e18, noNaN: true }), fits), { seed: 1, numRuns: 2000 });
});
