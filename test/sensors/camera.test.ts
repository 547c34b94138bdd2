import { encode } from 'fast-png';
import { encode as encodeJpeg } from 'jpeg-js';
import { Simulation } from 'linkwork';
import { describe, expect, it } from 'vitest';
import { composePoses } from '../../src/math/pose.ts';
import { Random } from '../../src/math/random.ts';
import { add, norm, scale } from '../../src/math/vector.ts';
import { folderWith } from '../support/files.ts';
import { emptyWorld } from '../support/worlds.ts';
import { colorAt, distanceTo, march, pixelRay, randomTurn, randomVector, scatter } from './support.ts';

const DOWN = { position: [0, 0, 1], lookAt: [0, 0, 0], width: 41, height: 41, fov: 0.5 };
const slab = (name, z, more = {}) => ({
  name,
  shape: { type: 'box', size: [0.2, 0.2, 0.02] },
  position: [0, 0, z],
  fixed: true,
  ...more,
});

describe('depth and labels', () => {
  it('agree with marched rays within 0.5 mm, from afar, from close by and from inside, and the points lie on the surfaces', async () => {
    const seen = new Set();
    for (let seed = 0; seed < 24; seed++) {
      const random = new Random(seed);
      const sim = await emptyWorld();
      const bodies = scatter(sim, random);
      const position = add(randomVector(random, [0.3, 1, 4][seed % 3]), [0, 0, 0.7]);
      const aim = seed % 3 === 0 ? { quaternion: randomTurn(random) } : { lookAt: [0, 0, 0.5] };
      const focus = [10, 25, 70][seed % 3];
      const intrinsics = { fx: focus, fy: 1.2 * focus, cx: random.between(8, 20), cy: random.between(5, 15) };
      const [near, far] = [random.between(0.001, 0.3), random.between(1, 20)];
      const image = sim.capture({ position, ...aim, width: 25 + (seed % 4), height: 21, intrinsics, near, far });
      const cloud = sim.pointCloud(image);
      let [worst, points] = [0, 0];
      for (const [at, depth] of image.depth.entries()) {
        const expected = march(bodies, position, pixelRay(image, at), near, far);
        const name = image.names[image.segmentation[at]];
        if (name !== expected.name) expect.fail(`seed ${seed}, pixel ${at}: ${name} for ${expected.name}`);
        seen.add(name);
        if (depth === expected.at) continue;
        const point = [...cloud.subarray(3 * points, 3 * ++points)];
        const body = bodies.find((each) => each.name === name);
        worst = Math.max(worst, Math.abs(depth - expected.at), Math.abs(body ? distanceTo(body, point) : point[2]));
      }
      expect(worst).toBeLessThan(5e-4);
      expect(cloud.length).toBe(3 * points);
    }
    expect(seen.size).toBe(6);
  });

  it("show a robot's meshes as a lidar's ray through each pixel meets them, from the wrist too", async () => {
    const sim = await Simulation.create({ model: 'cobot-gripper', initialPositions: [0, -0.4, -0.7, 0, 1.1, 0, 0.04] });
    const tip = sim.getLinkPose('tool').position;
    for (const position of [[0.9, -0.5, 0.6], add(tip, [0.04, 0.01, 0.03])]) {
      const image = sim.capture({
        position,
        lookAt: add(tip, [-0.1, 0, 0.1]),
        width: 32,
        height: 24,
        fov: 1,
        near: 1e-3,
      });
      let onRobot = 0;
      for (const [at, depth] of image.depth.entries()) {
        const ray = pixelRay(image, at);
        const [azimuth, elevation] = [Math.atan2(ray[1], ray[0]), Math.asin(ray[2] / norm(ray))];
        sim.addLidar({
          name: 'ray',
          position,
          samples: 1,
          sweep: [azimuth, azimuth],
          elevations: [elevation],
          near: 1e-3,
        });
        const { ranges, segmentation } = sim.scan('ray');
        sim.removeSensor('ray');
        if (image.segmentation[at] < 2 && segmentation[0] < 2) continue;
        onRobot++;
        expect([segmentation[0], ranges[0]]).toEqual([image.segmentation[at], expect.closeTo(depth * norm(ray), 4)]);
      }
      expect(onRobot).toBeGreaterThan(40);
    }
  });

  it('leave no crack where edges run through the centres of pixels', async () => {
    const sim = await emptyWorld();
    sim.addBody(slab('floor', 0.49, { shape: { type: 'box', size: [500, 500, 0.02] } }));
    const { depth } = sim.capture(DOWN);
    expect(depth.filter((value) => Math.abs(value - 0.5) > 1e-5)).toHaveLength(0);
  });

  it('have x to the right and y down, and a vertical field of view', async () => {
    const sim = await emptyWorld();
    sim.addBody({ name: 'ball', shape: { type: 'sphere', radius: 0.01 }, position: [2, -0.4, 1.2], fixed: true });
    const image = sim.capture({ position: [0, 0, 1], lookAt: [1, 0, 1], width: 201, height: 100, fov: Math.PI / 2 });
    expect(image.intrinsics).toEqual({ fx: expect.closeTo(50), fy: expect.closeTo(50), cx: 100, cy: 49.5 });
    const matrix = [
      [50, 0, 100],
      [0, 50, 49],
      [0, 0, 1],
    ];
    const { segmentation, names } = sim.capture({ ...image.pose, width: 201, height: 100, intrinsics: matrix });
    expect(segmentation.indexOf(names.indexOf('ball'))).toBe(44 * 201 + 110);
  });

  it('follow the link that the camera is on', async () => {
    const sim = await Simulation.create();
    const mount = { position: [0.05, 0, 0.02], quaternion: randomTurn(new Random(1)) };
    sim.addCamera({ name: 'wrist', link: 'link6', ...mount, width: 32, height: 24 });
    sim.setJointPositions([0.4, -0.3, -0.8, 0.2, 1, 0]);
    sim.step(30);
    const [image, pose] = [sim.capture('wrist'), composePoses(sim.getLinkPose('link6'), mount)];
    expect(norm(add(image.pose.position, scale(pose.position, -1)))).toBeLessThan(1e-12);
    expect(image.segmentation).toEqual(sim.capture({ ...pose, width: 32, height: 24 }).segmentation);
  });
});

describe('colour', () => {
  it('shades a mesh smoothly, as the round shape that it stands for', async () => {
    const ring = (z) =>
      Array.from({ length: 24 }, (_, i) => [0.1 * Math.cos((i * Math.PI) / 12), 0.1 * Math.sin((i * Math.PI) / 12), z]);
    const shapes = [
      { type: 'cylinder', radius: 0.1, length: 1 },
      { type: 'mesh', vertices: [...ring(-0.5), ...ring(0.5)].flat() },
    ];
    const images = [];
    for (const shape of shapes) {
      const sim = await emptyWorld();
      sim.addBody({ name: 'post', shape, position: [0, 0, 1], fixed: true });
      images.push(sim.capture({ position: [0, -1, 1], lookAt: [0, 0, 1], width: 60, height: 1, fov: 0.003 }).color);
    }
    expect(new Set(images[1].filter((_, i) => i % 4 === 0)).size).toBeGreaterThan(20);
    expect(Math.max(...images[0].map((level, i) => Math.abs(level - images[1][i])))).toBeLessThan(6);
  });

  const QUARTERS = [
    [255, 0, 0],
    [0, 255, 0],
    [0, 0, 255],
    [255, 255, 255],
  ];
  const quarters = Array.from({ length: 1024 }, (_, i) => (i % 32 < 16 ? 0 : 1) + (i < 512 ? 0 : 2));
  const rgba = { width: 32, height: 32, data: Uint8Array.from(quarters.flatMap((i) => [...QUARTERS[i], 255])) };
  async function withTile(image) {
    const corners = 'v -1 -1 0\nv 1 -1 0\nv 1 1 0\nv -1 1 0\nvt 0 0\nvt 1 0\nvt 1 1\nvt 0 1\nf 1/1 2/2 3/3 4/4\n';
    const folder = folderWith({
      'tile.obj': `mtllib tile.mtl\nusemtl a\n${corners}`,
      'tile.mtl': 'newmtl a\nmap_Kd a.png\n',
      'a.png': image,
    });
    const sim = await emptyWorld();
    await sim.loadBody({ name: 'tile', model: `${folder}/tile.obj`, scale: 0.25, fixed: true, position: [0, 0, 0.01] });
    return sim;
  }

  it.each([
    ['PNG', encode(rgba)],
    ['16-bit PNG', encode({ ...rgba, depth: 16, data: Uint16Array.from(rgba.data, (level) => 257 * level) })],
    ['indexed PNG', encode({ ...rgba, channels: 1, palette: QUARTERS, data: Uint8Array.from(quarters) })],
    ['JPEG', encodeJpeg(rgba, 95).data],
  ])('has a %s texture the right way up', async (_, bytes) => {
    const image = (await withTile(bytes)).capture(DOWN);
    const found = [
      [10, 10],
      [30, 10],
      [10, 30],
      [30, 30],
    ].map(([u, v]) => colorAt(image, u, v).slice(0, 3));
    expect(found.map((color) => color.map((level) => (level > 128 ? 255 : 0)))).toEqual(QUARTERS);
  });

  it.each(['<box size="1 1 0.01"/>', '<mesh filename="bare.obj"/>'])("gives %s its texture's mean", async (shape) => {
    const red = encode({ width: 2, height: 1, channels: 3, data: Uint8Array.of(255, 0, 0, 153, 0, 0) });
    const middleOf = async (look) => {
      const visual = `<visual><geometry>${shape}</geometry><material name="m">${look}</material></visual>`;
      const folder = folderWith({
        'tile.urdf': `<robot name="tile"><link name="tile">${visual}</link></robot>`,
        'bare.obj': 'v -1 -1 0\nv 1 -1 0\nv 0 1 0\nv 0 0 -1\nf 1 2 3\nf 1 4 2\nf 2 4 3\nf 3 4 1\n',
        'red.png': red,
      });
      const sim = await emptyWorld();
      await sim.loadBody({ name: 'tile', model: `${folder}/tile.urdf`, fixed: true, position: [0, 0, 0.1] });
      return colorAt(sim.capture(DOWN), 20, 20);
    };
    expect(await middleOf('<texture filename="red.png"/>')).toEqual(await middleOf('<color rgba="0.8 0 0 1"/>'));
  });

  it('warns once of a texture that it cannot read, and draws the shape', async () => {
    const sim = await withTile(encode(rgba).slice(0, 60));
    sim.capture(DOWN);
    expect(sim.capture(DOWN).depth[840]).toBeCloseTo(0.99, 5);
    expect(sim.warnings.filter(({ code }) => code === 'TEXTURE_NOT_DRAWN')).toHaveLength(1);
  });

  it('blends what is translucent, and leaves out what is invisible', async () => {
    const middleOf = async (alpha) => {
      const sim = await emptyWorld();
      sim.addBody(slab('glass', 0.3, { color: [1, 0, 0, alpha] }));
      sim.addBody(slab('under', 0.1, { color: [0, 0, 1] }));
      const image = sim.capture(DOWN);
      return { name: image.names[image.segmentation[840]], color: colorAt(image, 20, 20) };
    };
    const [clear, half, solid] = [await middleOf(0), await middleOf(0.5), await middleOf(1)];
    expect([clear.name, half.name]).toEqual(['under', 'glass']);
    for (let k = 0; k < 4; k++)
      expect(Math.abs(half.color[k] - (clear.color[k] + solid.color[k]) / 2)).toBeLessThan(1.1);
  });

  it('has shadows just where the light is blocked, and smooths edges, and neither changes depth or labels', async () => {
    const sim = await emptyWorld();
    const ball = {
      name: 'ball',
      shape: { type: 'sphere', radius: 0.08 },
      position: [0, -0.1, 0.2],
      quaternion: [0, 0, 0, 1],
    };
    sim.addBody({ ...ball, fixed: true });
    const [plain, shadowed, smooth] = [{}, { shadows: true }, { antialias: true }].map((more) =>
      sim.capture({ ...DOWN, ...more }),
    );
    const onGround = [...plain.depth.keys()].filter((at) => plain.segmentation[at] === 1);
    const isBlocked = (at) =>
      march([ball], add(DOWN.position, pixelRay(plain, at)), [-0.2, -0.62, 0.76], 1e-3, 9).name === 'ball';
    expect(onGround.filter(isBlocked).length).toBeGreaterThan(50);
    expect(onGround.filter((at) => shadowed.color[4 * at] < plain.color[4 * at])).toEqual(onGround.filter(isBlocked));
    expect(onGround.filter((at) => smooth.color[4 * at] > plain.color[4 * at] + 20).length).toBeGreaterThan(10);
    for (const { depth, segmentation } of [shadowed, smooth])
      expect([depth, segmentation]).toEqual([plain.depth, plain.segmentation]);
  });
});
