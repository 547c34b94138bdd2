// Compares a simulation of an MJCF file with MuJoCo's. Each measure is the largest difference that it finds.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { mujoco, openPeer } from '../../bench/mujoco.mjs';
import { Simulation } from '../../src/node/library.ts';
import { loadFiles } from '../model/support.ts';

const [HINGE, SLIDE] = [3, 2];
const largest = (values) => values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
const distance = (a, b) => Math.hypot(...a.map((value, k) => value - b[k]));

function peerOf(files, entry) {
  const peer = openPeer(files, entry);
  onTestFinished(() => peer.dispose());
  const namesOf = (kind, count) =>
    Array.from({ length: count }, (_, id) => mujoco.mj_id2name(peer.model, mujoco.mjtObj[`mjOBJ_${kind}`].value, id));
  const { nbody, njnt, nsite } = peer.model;
  return { ...peer, bodies: namesOf('BODY', nbody), joints: namesOf('JOINT', njnt), sites: namesOf('SITE', nsite) };
}

export const simulate = async (text, options = {}, files = {}) =>
  Simulation.create({ model: await loadFiles({ 'm.xml': text, ...files }), logLevel: 'silent', ...options });

export async function openText(text, options = {}, files = {}) {
  const peer = peerOf(Object.entries({ 'm.xml': text, ...files }), 'm.xml');
  return { sim: await simulate(text, options, files), peer };
}

export async function openFile(folder, entry, options = {}) {
  const paths = readdirSync(folder, { recursive: true, encoding: 'utf8' }).filter((path) =>
    /\.(xml|stl|obj|png)$/i.test(path),
  );
  const peer = peerOf(
    paths.map((path) => [path, readFileSync(join(folder, path))]),
    entry,
  );
  return { sim: await Simulation.create({ model: join(folder, entry), logLevel: 'silent', ...options }), peer };
}

export function poseErrors({ sim, peer: { data, bodies, sites } }) {
  const linkNames = sim.model.links.map(({ name }) => name);
  const ofBodies = bodies.flatMap((name, id) => {
    if (!linkNames.includes(name) && !sim.bodyNames.includes(name)) return [];
    const {
      position,
      quaternion: [x, y, z, w],
    } = sim.getBodyPose(name);
    const theirs = data.xquat.slice(4 * id, 4 * id + 4);
    const turn = Math.min(distance([w, x, y, z], theirs), distance([-w, -x, -y, -z], theirs));
    return { position: distance(position, data.xpos.slice(3 * id, 3 * id + 3)), turn };
  });
  const ofSites = sites.flatMap((name, id) =>
    linkNames.includes(name) ? distance(sim.getBodyPose(name).position, data.site_xpos.slice(3 * id, 3 * id + 3)) : [],
  );
  return {
    position: largest([...ofBodies.map(({ position }) => position), ...ofSites]),
    turn: largest(ofBodies.map(({ turn }) => turn)),
  };
}

/** At a random pose. Masses, the mass matrix and gravity torques are relative, and mimics count with their leaders. */
export function staticErrors({ sim, peer }, random) {
  const { model, data, bodies, joints } = peer;
  const { links, jointNames } = sim.model;
  const q = sim.robot.jointLimits.map(([lower, upper]) => random.between(Math.max(lower, -3), Math.min(upper, 3)));
  sim.resetJointState(q);
  const columns = jointNames.map(() => []);
  for (const [id, name] of joints.entries()) {
    if (![HINGE, SLIDE].includes(model.jnt_type[id])) continue;
    data.qpos[model.jnt_qposadr[id]] = sim.getJointState(name).position;
    const { joint = name, multiplier = 1 } = links.find((link) => link.joint?.name === name).joint.mimic ?? {};
    columns[jointNames.indexOf(joint)]?.push([model.jnt_dofadr[id], multiplier]);
  }
  data.qvel.fill(0);
  mujoco.mj_forward(model, data);
  const full = new mujoco.DoubleBuffer(model.nv * model.nv);
  mujoco.mj_fullM(model, data, full);
  const entries = full.GetView().slice();
  full.delete();
  const along = (column, read) => column.reduce((sum, [dof, share]) => sum + share * read(dof), 0);
  const mass = columns.map((row) =>
    columns.map((column) => along(row, (i) => along(column, (j) => entries[i * model.nv + j]))),
  );
  const weights = columns.map((column) => along(column, (dof) => data.qfrc_bias[dof]));
  const masses = links.flatMap(({ name, inertial }) => {
    const theirs = model.body_mass[bodies.indexOf(name)] ?? 0;
    return (inertial.mass - theirs) / (theirs || 1);
  });
  return {
    ...poseErrors({ sim, peer }),
    mass: largest(masses),
    matrix: largest(
      sim.dynamics
        .massMatrix(q)
        .flatMap((row, i) => row.map((entry, j) => (entry - mass[i][j]) / Math.sqrt(mass[i][i] * mass[j][j]))),
    ),
    gravity:
      largest(sim.dynamics.gravityTorques(q).map((torque, i) => torque - weights[i])) /
      Math.max(largest(weights), 1e-6),
  };
}

/** Runs both under `controlsAt(time)`, MuJoCo with its no-slip pass. Gives the farthest that a body ends from its twin. */
export function motionError({ sim, peer }, controlsAt, seconds = 2) {
  const { model, data } = peer;
  model.opt.noslip_iterations = 20;
  for (let tick = 0; tick < Math.round(seconds / model.opt.timestep); tick++) {
    if (controlsAt) {
      sim.setControls(controlsAt(sim.time));
      data.ctrl.set(sim.getControls());
    }
    sim.step();
    mujoco.mj_step(model, data);
  }
  mujoco.mj_forward(model, data);
  return poseErrors({ sim, peer }).position;
}
