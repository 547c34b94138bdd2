import { join } from 'node:path';
import { Simulation } from 'linkwork';
import { inertial, joint, link, robot, shape } from '../model/support.ts';
import { boxObj } from '../simulation/cell-support.ts';

export const QUIET = { logLevel: 'silent' } as const;

const box = shape('collision', '<box size="0.1 0.1 0.1"/>');

/** A xacro whose mesh lies in another package, a tool, a mechanism and a part. */
export const FILES = {
  'arm/urdf/arm.xacro': robot(`<xacro:arg name="reach" default="0.2"/>
    ${link('base', '')}${link('arm', inertial() + shape('collision', '<mesh filename="package://shapes/bar.obj"/>'))}
    ${joint('swing', 'base', 'arm', '<origin xyz="$(arg reach) 0 1"/><axis xyz="0 0 1"/>', 'continuous')}`),
  'far/away/shapes/bar.obj': boxObj([0.3, 0.05, 0.05]),
  'chest.urdf': robot(link('case', inertial() + box) + link('lid', inertial()) + joint('hinge', 'case', 'lid')),
  'parts/block.obj': `mtllib block.mtl\nusemtl red\n${boxObj([40, 40, 40])}`,
  'parts/block.mtl': 'newmtl red\nKd 1 0 0\n',
};

/** With something of every kind. `number` gives each free value. */
export async function assemble(folder, number = (low, high) => (low + high) / 2) {
  const turn = () => [number(-1, 1), number(-1, 1), number(-1, 1), number(0.1, 1)];
  const sim = await Simulation.create({
    ...QUIET,
    model: join(folder, 'arm/urdf/arm.xacro'),
    packages: { shapes: join(folder, 'far/away/shapes') },
    xacroArgs: { reach: 0.25 },
    tools: [{ model: 'gripper', prefix: 'g_', position: [0.3, 0, 0], quaternion: turn(), centerOffset: [0, 0, 0.01] }],
    joints: { swing: { armature: number(0, 1) } },
    jointLimits: [
      [-Infinity, 2],
      [0, 0.03],
    ],
    initialPositions: [number(-1, 1), 0.02],
    poses: { open: [0, 0.03] },
    collision: 'exact',
    timeStep: 0.005,
    gravity: [0, number(-1, 1), -9],
  });
  const model = join(folder, 'chest.urdf');
  await sim.addRobot({ name: 'chest', model, passive: true, basePosition: [1, 1, 0.2], baseQuaternion: turn() });
  await sim.addRobot({ name: 'loose', model, floatingBase: true, basePosition: [2, 1, 0.2], baseQuaternion: turn() });
  const part = { model: join(folder, 'parts/block.obj'), scale: 0.001, quaternion: turn() };
  await sim.loadBody({ ...part, name: 'block', density: 700, position: [1, 0, 0.1], spinningFriction: 0.01 });
  await sim.loadBody({ ...part, name: 'blue', mass: 1, position: [2, 0, 0.1], color: [0, 0, 1], collision: 'hull' });
  const ball = { type: 'sphere', radius: number(0.01, 0.05) };
  sim.addBody({ name: 'ball', shape: ball, mass: 0.1, position: [3, 0, 0.1], restitution: number(0, 1) });
  const wedge = { type: 'mesh', vertices: [0, 0, 0, 0.1, 0, 0, 0, 0.1, 0, 0, 0, 0.1] };
  sim.addBody({ name: 'wedge', shape: wedge, fixed: true, position: [3, 0, 0], quaternion: turn() });
  sim.setSurface('ground', { friction: number(0, 1) });
  sim.setSurface('chest/case', { rollingFriction: 0.002 });
  sim.setSurface('g_left_finger', { spinningFriction: 0 });
  sim.setSurface('wedge', { velocity: [number(0, 1), 0, 0] });
  sim.addConstraint({
    name: 'cord',
    type: 'point',
    bodyA: 'ball',
    bodyB: 'ground',
    point: [3, 0.5, 1],
    breakForce: 50,
  });
  sim.addSuction({ name: 'cup', link: 'arm', position: [0, 0, 0.1], radius: 0.02, force: 30 });
  sim.configure({ disablePairs: [['blue', 'chest/case']] });
  sim.robots[1].namePose('ajar', [0.3]);
  return sim;
}

/** All that a user can tell two simulations apart by, a while later. */
export function outcomeOf(sim) {
  sim.step(40);
  const robots = sim.robots.map(({ name, poses, endEffector, jointNames }) => ({
    name,
    poses,
    endEffector,
    jointNames,
  }));
  const looks = sim.context.world.props.map(({ links }) => links[0].visuals);
  return { robots, looks, settings: sim.settings, bodies: sim.bodyNames, hash: sim.stateHash() };
}
