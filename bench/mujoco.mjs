// The peer for benchmarks and tests: a Linkwork robot and its props, written out as a MuJoCo model.
import loadMujoco from '@mujoco/mujoco';

export const mujoco = await loadMujoco();

/** A servo's damping over its joint's inertia, and its stiffness over its damping, per second. */
const DAMPING_RATE = 100;
const TRACKING_RATE = 50;
/** Rotor inertia, without which a light wrist's servo is either limp or unstable at its torque limit. */
const ARMATURE = 0.2;

const list = (values) => Array.from(values).join(' ');
const place = ({ position, quaternion: [x, y, z, w] = [0, 0, 0, 1] }) =>
  `pos="${list(position)}" quat="${w} ${x} ${y} ${z}"`;
const range = (name, [lower, upper]) => (Number.isFinite(upper - lower) ? `${name}="${lower} ${upper}"` : '');
/** MuJoCo takes the larger of two coefficients, unless one surface has priority. */
const rubbing = (friction) => `friction="${friction}" priority="${friction < 1 ? 1 : 0}"`;

function geometry(shape, meshes) {
  if (shape.type === 'box') return [`type="box" size="${list(shape.size.map((side) => side / 2))}"`];
  if (shape.type === 'sphere') return [`type="sphere" size="${shape.radius}"`];
  if (shape.type !== 'mesh') return [`type="${shape.type}" size="${shape.radius} ${shape.length / 2}"`];
  // MuJoCo would take one hull of a whole file, so it gets the same pieces, thinned to the same size.
  return shape.parts.map(({ positions }) => {
    meshes.push(`<mesh name="m${meshes.length}" maxhullvert="128" vertex="${list(positions)}"/>`);
    return `type="mesh" mesh="m${meshes.length - 1}"`;
  });
}

function describeLink(sim, index, meshes) {
  const { links, jointNames } = sim.model;
  const { name, joint, inertial, collisions } = links[index];
  const { mass, center, tensor } = inertial;
  const lines = [];
  if (joint && joint.type !== 'fixed') {
    const limits = sim.robot.jointLimits[jointNames.indexOf(joint.name)];
    lines.push(`<joint name="j${index}" type="${joint.type === 'prismatic' ? 'slide' : 'hinge'}"
      axis="${list(joint.axis)}" damping="${joint.damping}" frictionloss="${joint.friction}"
      ${limits ? range('range', limits) : ''}/>`);
  }
  if (mass > 0) {
    const entries = [0, 4, 8, 1, 2, 5].map((at) => tensor[at]);
    lines.push(`<inertial pos="${list(center)}" mass="${mass}" fullinertia="${list(entries)}"/>`);
  }
  for (const { shape, origin } of collisions) {
    lines.push(...geometry(shape, meshes).map((text) => `<geom class="link" ${text} ${place(origin)}/>`));
  }
  if (name === sim.endEffector) lines.push('<site name="tip"/>');
  for (const [child, { parent }] of links.entries()) if (parent === index) lines.push(describeLink(sim, child, meshes));
  return `<body name="b${index}" ${place(joint?.origin ?? sim.getLinkPose(name))}>${lines.join('\n')}</body>`;
}

function describeProp({ shape, mass = 1, fixed, friction = 1, ...pose }) {
  const geom = `<geom ${geometry(shape, [])} mass="${mass}" ${rubbing(friction)}/>`;
  return `<body ${place(pose)}>${fixed ? '' : '<freejoint/>'}${geom}</body>`;
}

/**
 * The first robot of `sim`, on a fixed base, at its present positions and with its settings. `props` are `addBody`'s
 * options; their coordinates follow the robot's. `ctrl` holds position targets, or with `torques` set, torques.
 * `limited` applies the torque limits.
 * Site 0 is the end effector. `coordinates` gives each of `sim.jointNames`' place in `qpos`.
 */
export function createPeer(sim, { props = [], torques = false, limited = true, groundFriction = 1, option = '' } = {}) {
  const { links, jointNames } = sim.model;
  const { timeStep, gravity, ground, enableSelfCollision } = sim.settings;
  const linkOf = (joint) => links.findIndex((link) => link.joint?.name === joint);
  const linkNamed = (name) => links.findIndex((link) => link.name === name);
  const q = sim.getJointPositions();
  const rest = q.map(() => 0);
  const weight = sim.dynamics.gravityTorques(q);
  const actuators = jointNames.map((name, i) => {
    const common = `joint="j${linkOf(name)}" ${limited ? range('forcerange', sim.robot.torqueLimits[i]) : ''}`;
    const mobility = sim.dynamics.forwardDynamics(q, rest, weight.with(i, weight[i] + 1))[i];
    const damping = DAMPING_RATE * (1 / mobility + ARMATURE);
    return torques ? `<motor ${common}/>` : `<position ${common} kp="${TRACKING_RATE * damping}" kv="${damping}"/>`;
  });
  const mimics = links.flatMap(({ joint }, index) => {
    if (!joint?.mimic) return [];
    const { joint: leader, offset, multiplier } = joint.mimic;
    return `<joint joint1="j${index}" joint2="j${linkOf(leader)}" polycoef="${offset} ${multiplier} 0 0 0"/>`;
  });
  const excluded = (enableSelfCollision ? sim.robot.filteredPairs : []).map(
    ({ linkA, linkB }) => `<exclude body1="b${linkNamed(linkA)}" body2="b${linkNamed(linkB)}"/>`,
  );
  const meshes = [];
  const robot = describeLink(sim, 0, meshes);
  const xml = `<mujoco>
    <compiler angle="radian" balanceinertia="true" inertiafromgeom="auto" fusestatic="true"/>
    <option timestep="${timeStep}" gravity="${list(gravity)}" integrator="implicitfast" ${option}/>
    <default>
      <joint armature="${torques ? 0 : ARMATURE}"/>
      <default class="link"><geom contype="${enableSelfCollision ? 1 : 0}" density="0"/></default>
    </default>
    <asset>${meshes.join('\n')}</asset>
    <worldbody>${ground ? `<geom type="plane" size="0 0 1" ${rubbing(groundFriction)}/>` : ''}${robot}${props.map(describeProp).join('\n')}</worldbody>
    <contact>${excluded.join('')}</contact>
    <equality>${mimics.join('')}</equality>
    <actuator>${actuators.join('\n')}</actuator>
  </mujoco>`;
  const model = mujoco.MjModel.from_xml_string(xml);
  const data = new mujoco.MjData(model);
  const joints = links.map(({ joint }) => joint).filter((joint) => joint && joint.type !== 'fixed');
  for (const [i, { name, mimic: { joint = name, multiplier = 1, offset = 0 } = {} }] of joints.entries()) {
    data.qpos[i] = multiplier * q[jointNames.indexOf(joint)] + offset;
  }
  for (const [i, { velocity = [0, 0, 0] }] of props.filter(({ fixed }) => !fixed).entries()) {
    data.qvel.set(velocity, joints.length + 6 * i);
  }
  if (!torques) data.ctrl.set(q);
  mujoco.mj_forward(model, data);
  return {
    model,
    data,
    xml,
    coordinates: jointNames.map((name) => joints.findIndex((joint) => joint.name === name)),
    dispose() {
      data.delete();
      model.delete();
    },
  };
}

/** MuJoCo's own reading of an MJCF file, at its first keyframe. `files` maps paths to contents. */
export function openPeer(files, entry) {
  const disk = new mujoco.MjVFS();
  for (const [path, content] of files) {
    disk.addBuffer(path, typeof content === 'string' ? new TextEncoder().encode(content) : content);
  }
  const model = mujoco.MjModel.from_xml_path(entry, disk);
  disk.delete();
  const data = new mujoco.MjData(model);
  if (model.nkey > 0) mujoco.mj_resetDataKeyframe(model, data, 0);
  mujoco.mj_forward(model, data);
  return {
    model,
    data,
    dispose() {
      data.delete();
      model.delete();
    },
  };
}
