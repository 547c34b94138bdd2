// Finds all that the reader does not read, so that nothing is dropped in silence.
import { words } from '../model/text.ts';
import type { XmlElement } from '../model/xml.ts';
import type { Context } from './context.ts';
import { ACTUATOR_TAGS } from './defaults.ts';
import { unsupported } from './spec.ts';

const setOf = (names: string): Set<string> => new Set(names.split(/\s+/));
const POSE = 'pos quat axisangle euler xyaxes zaxis';
const IN_BODY = 'body frame inertial joint freejoint geom site camera light';
const ACTUATORS = ACTUATOR_TAGS.join(' ');
const ACTUATOR = `joint jointinparent tendon gear ctrllimited ctrlrange forcelimited forcerange actlimited actrange actearly
  dyntype gaintype biastype dynprm gainprm biasprm kp kv dampratio timeconst inheritrange lengthrange armature damping delay`;
const TENDON = `joint limited range actuatorfrclimited actuatorfrcrange frictionloss springlength stiffness damping armature
  width material rgba`;

/** By element: the attributes and children that are read, or that only bear on MuJoCo's display or memory. */
const KNOWN = new Map(
  Object.entries({
    mujoco:
      'model compiler option size statistic visual custom default asset worldbody contact equality tendon actuator keyframe',
    compiler: `angle eulerseq coordinate meshdir texturedir assetdir strippath autolimits boundmass boundinertia settotalmass
      balanceinertia inertiafromgeom inertiagrouprange discardvisual usethread saveinertial lengthrange`,
    option: 'timestep gravity integrator actuatorgroupdisable magnetic apirate jacobian flag',
    flag: `constraint equality frictionloss limit contact passive spring damper gravity clampctrl actuation warmstart refsafe
      sensor midphase eulerdamp autoreset nativeccd island multiccd energy fwdinv invdiscrete sleep`,
    default: `default mesh material joint geom site camera light pair equality tendon ${ACTUATORS}`,
    asset: 'mesh material texture',
    mesh: 'file content_type scale inertia refpos refquat vertex face normal texcoord smoothnormal builtin params material',
    material: 'rgba texture layer texrepeat texuniform emission specular shininess reflectance metallic roughness',
    layer: 'texture role',
    texture: 'type file content_type colorspace builtin rgb1 rgb2 mark markrgb random width height nchannel',
    worldbody: IN_BODY,
    body: `childclass mocap gravcomp sleep ${POSE} ${IN_BODY}`,
    frame: `childclass ${POSE} ${IN_BODY}`,
    inertial: `mass diaginertia fullinertia ${POSE}`,
    joint: `type pos axis range limited ref springref stiffness damping armature frictionloss springdamper actuatorfrcrange
      actuatorfrclimited actuatorgravcomp joint coef joint1 joint2 polycoef active`,
    freejoint: '',
    geom: `type size fromto mesh hfield fitscale material rgba mass density shellinertia contype conaffinity condim priority friction ${POSE}`,
    site: `type size fromto material rgba ${POSE}`,
    camera: `mode target fovy resolution sensorsize focal focalpixel ipd output ${POSE}`,
    contact: 'pair exclude',
    pair: 'geom1 geom2 condim friction',
    exclude: 'body1 body2',
    equality: 'connect weld joint tendon active',
    connect: 'body1 body2 site1 site2 anchor active',
    weld: 'body1 body2 site1 site2 anchor relpose torquescale active',
    tendon: `fixed tendon1 tendon2 polycoef active ${TENDON}`,
    fixed: TENDON,
    actuator: ACTUATORS,
    ...Object.fromEntries(ACTUATOR_TAGS.map((tag) => [tag, ACTUATOR])),
    keyframe: 'key',
    key: 'time qpos qvel ctrl act mpos mquat',
  }).map(([tag, names]) => [tag, setOf(`name class group user ${names}`)]),
);

/** The names of a kind, what follows from leaving it out, and what to do. */
const KINDS = [
  [
    `solref solimp solmix solreflimit solimplimit solreffriction solimpfriction margin gap impratio cone solver iterations tolerance
     ls_iterations ls_tolerance noslip_iterations noslip_tolerance ccd_iterations ccd_tolerance mpr_iterations mpr_tolerance
     sdf_iterations sdf_initpoints sleep_tolerance o_margin o_solref o_solimp o_friction override`,
    'Soft contact and solver settings are not used: contacts, stops and equalities are rigid, so nothing sinks in or creeps.',
    'Nothing needs doing, unless the model relies on that give.',
  ],
  [
    'spatial',
    'Spatial tendons are left out, so they neither hold nor pull anything.',
    'Use a fixed tendon, or addConstraint.',
  ],
  [
    'flex flexcomp flexvert flexstrain deformable composite skin',
    'Flexes, composites and skins are left out: only rigid bodies are simulated.',
    'Use bodies and joints.',
  ],
  [
    'extension plugin',
    'Plugins are not run, so their forces, shapes and readings are missing.',
    'Use addSystem for a force of your own.',
  ],
  [
    'sensor',
    "The file's sensors are not read, which leaves the motion as it is.",
    'Use getJointState, getJointWrench or getContacts.',
  ],
  [
    'viscosity density wind fluidshape fluidcoef',
    'The surrounding fluid is left out, so bodies feel no drag.',
    'Use joint damping, or setExternalForce.',
  ],
  [
    'fusestatic',
    'Bodies with no joint stay links of their own, with their own masses and contact filters, where MuJoCo merges them into their parents.',
    'Remove the setting to compare bodies one by one.',
  ],
  [
    'align alignfree',
    'Free bodies keep the frames that the file gives them, and are not aligned with their inertia.',
    'Remove the setting to compare poses.',
  ],
  [
    'fitaabb',
    "Primitives are fitted to a mesh's inertia, and not to its bounding box, so their sizes differ.",
    'Give their sizes.',
  ],
  [
    'maxhullvert',
    'Hulls are not cut down to this count, so they fit their meshes more closely, and a convex inertia is larger.',
    'Give a coarser mesh, where that matters.',
  ],
  ['filterparent', 'A link never collides with the moving link that carries it.', 'Name the two geoms in a <pair>.'],
  [
    'gridsize gridlayout fileright fileleft fileup filedown filefront fileback hflip vflip',
    'Textures are drawn as their files hold them, with no flip or cube layout.',
    'Give a plain image.',
  ],
].map(([names, message, remedy]) => ({ names: setOf(names), message, remedy }));

/** Values with which a setting does nothing. */
const IDLE = /^(false|auto|[0. ]+)$/;
/** Elements whose geoms are warned of where they are used. */
const ASSETS_OF_GEOMS = ['hfield', 'model'];

export function reportUnmodelled(context: Context, element: XmlElement = context.root): void {
  const known = KNOWN.get(element.name);
  if (!known) return;
  const report = (name: string, place: XmlElement, written: string, isIdle: boolean): void => {
    const { message, remedy } = KINDS.find(({ names }) => names.has(name)) ?? {};
    if (!message || !remedy) {
      context.notModelled(
        written,
        place,
        `${written} is unknown here, and has no effect.`,
        "Check it against MuJoCo's XML reference.",
      );
    } else if (!isIdle) context.notModelled(message, place, `${written}: ${message}`, remedy);
  };
  for (const [name, value = ''] of Object.entries(element.attributes)) {
    const [lower, upper] = words(value).map(Number);
    if (/^(|ctrl|force|act|actuatorfrc)range$/.test(name) && lower >= upper && (lower || upper)) {
      const message = `${name}="${lower} ${upper}" is empty, so as in MuJoCo it limits nothing.`;
      context.notModelled('empty range', element, message, 'Give the lower end first.');
    }
    if (known.has(name) || /^(xmlns|xsi)\b/.test(name)) continue;
    report(
      name,
      element,
      `${name} of <${element.name}>`,
      IDLE.test(value) || (name === 'filterparent' && value === 'enable'),
    );
  }
  for (const inner of element.children) {
    if (inner.name === 'attach' || inner.name === 'replicate') {
      throw unsupported(
        inner,
        `<${inner.name}>`,
        'Save the model from MuJoCo, which writes these bodies out, or use the option tools.',
      );
    }
    if (known.has(inner.name)) reportUnmodelled(context, inner);
    else if (!ASSETS_OF_GEOMS.includes(inner.name)) report(inner.name, inner, `<${inner.name}>`, false);
  }
}
