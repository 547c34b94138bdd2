import { invalid, listNames, unknownName } from '../../base/checks.ts';
import { LinkworkError, type Warning } from '../../base/errors.ts';
import { checkStoredPose, checkVec3 } from '../../math/checks.ts';
import { MASSLESS } from '../../math/inertia.ts';
import { IDENTITY_POSE, type Pose } from '../../math/pose.ts';
import { add } from '../../math/vector.ts';
import { checkLimit } from '../limits.ts';
import type { Machinery } from '../machinery.ts';
import { checkIsDescription } from '../mesh-model.ts';
import type { JointModel, LinkModel, Mount, RobotModel } from '../robot-model.ts';
import { checkFreedoms } from '../urdf/freedoms.ts';
import { joinBundles } from './tool-bundle.ts';
import { estimatedCenter, namedCenter } from './tool-center.ts';
import { joinMachinery } from './tool-machinery.ts';

const UNLIMITED = { lower: -Infinity, upper: Infinity, effort: Infinity, velocity: Infinity };

export function fixedJoint(name: string, origin: Pose): JointModel {
  return { name, type: 'fixed', origin, axis: [1, 0, 0], ...UNLIMITED, damping: 0, friction: 0 };
}

const linkNamesOf = (links: readonly LinkModel[]): string[] => links.map(({ name }) => name);
const jointNamesOf = (links: readonly LinkModel[]): string[] => links.flatMap(({ joint }) => joint?.name ?? []);

/** For what mounting adds, which the user has not named. */
function freeName(wanted: string, taken: readonly string[]): string {
  let name = wanted;
  for (let count = 2; taken.includes(name); count++) name = `${wanted}_${count}`;
  return name;
}

function renamed({ joint, ...link }: LinkModel, prefix: string, shift: number): LinkModel {
  const mimic = joint?.mimic && { ...joint.mimic, joint: prefix + joint.mimic.joint };
  return {
    ...link,
    name: prefix + link.name,
    parent: shift + link.parent,
    ...(joint && { joint: { ...joint, name: prefix + joint.name, ...(mimic && { mimic }) } }),
  };
}

function checkNoClash(arm: RobotModel, tool: RobotModel, added: readonly LinkModel[], machinery?: Machinery): void {
  const clashes = [linkNamesOf, jointNamesOf].flatMap((namesOf) => {
    const taken = new Set(namesOf([...arm.links, ...(arm.scene?.parts.map(({ link }) => link) ?? [])]));
    return namesOf(added).filter((name) => taken.has(name));
  });
  for (const things of machinery ? [machinery.actuators, machinery.closures, machinery.cameras] : []) {
    clashes.push(...things.map(({ name }) => name).filter((name, i, all) => all.indexOf(name) < i));
  }
  if (clashes.length === 0) return;
  const message =
    `The tool ${tool.bundle.entry} has names that the robot has already: ${listNames(clashes)}. ` +
    'Give the tool a prefix of its own, such as "tool_".';
  throw new LinkworkError('NAME_TAKEN', message);
}

function warnOfScene({ scene, bundle }: RobotModel): Warning[] {
  if (!scene?.parts.length) return [];
  const message = `A tool brings no scene, so these are left out: ${listNames(scene.parts.map(({ link }) => link.name))}.`;
  return [{ code: 'MJCF_NOT_MODELLED', message, file: bundle.entry, remedy: "Give the tool's own file." }];
}

/** An MJCF hand often has a free joint, for a mocap body to carry it. On that it would drop off the arm. */
function boltedDown(tool: RobotModel): RobotModel {
  const warnings = [...tool.warnings];
  const links = tool.links.map((link, i) => {
    if (!tool.scene || link.joint?.type !== 'floating') return link;
    const message = `A tool is fixed to its arm, so the free joint of "${link.name}" and its pose are left out.`;
    const remedy = 'Place the tool with its position and quaternion.';
    warnings.push({ code: 'MJCF_NOT_MODELLED', message, ...tool.places?.[i], remedy });
    return { ...link, joint: fixedJoint(link.joint.name, IDENTITY_POSE) };
  });
  return { ...tool, links, warnings };
}

/** One robot of the two. The tool's links follow the arm's, and its centre is the default end effector. */
function mountTool(arm: RobotModel, given: RobotModel, mount: Mount): RobotModel {
  const tool = boltedDown(given);
  const { link, origin, prefix, centerOffset } = mount;
  for (const model of [arm, tool]) checkIsDescription(model);
  checkStoredPose("A tool's", origin);
  if (typeof prefix !== 'string') throw invalid("A tool's prefix", 'a string', prefix);
  const parent = linkNamesOf(arm.links).indexOf(link);
  if (parent < 0) throw unknownName('link', link, linkNamesOf(arm.links));
  const first = arm.links.length;
  checkLimit('links', first + tool.links.length, { file: tool.bundle.entry });
  const added = tool.links.map((each) => renamed(each, prefix, first));
  // Every MJCF model has a root called "world".
  if (tool.scene)
    added[0] = { ...added[0], name: freeName(`${prefix}tool_root`, linkNamesOf([...arm.links, ...added])) };
  const machinery = joinMachinery(arm, tool, prefix, new Map(tool.links.map(({ name }, i) => [name, added[i].name])));
  checkNoClash(arm, tool, added, machinery);
  const links = [...arm.links, ...added];
  const jointFor = (name: string, pose: Pose): JointModel =>
    fixedJoint(freeName(`${name}_mount`, jointNamesOf(links)), pose);
  links[first] = { ...links[first], parent, joint: jointFor(links[first].name, origin) };

  const named = tool.endEffector ? linkNamesOf(tool.links).indexOf(tool.endEffector) : namedCenter(tool.links);
  const needsFrame = named < 0 || centerOffset !== undefined;
  if (needsFrame) {
    const center = named < 0 ? estimatedCenter(tool.links) : { link: named, position: IDENTITY_POSE.position };
    const position = add(center.position, checkVec3("A tool's centerOffset", centerOffset ?? [0, 0, 0]));
    const name = freeName(`${prefix}tool_center`, linkNamesOf(links));
    const joint = jointFor(name, { ...IDENTITY_POSE, position });
    links.push({
      name,
      parent: first + center.link,
      joint,
      inertial: MASSLESS,
      statedMass: 0,
      visuals: [],
      collisions: [],
    });
  }
  return {
    name: arm.name,
    links,
    ...(arm.places &&
      tool.places && { places: [...arm.places, ...tool.places, ...(needsFrame ? [tool.places[0]] : [])] }),
    jointNames: [...arm.jointNames, ...tool.jointNames.map((name) => prefix + name)],
    endEffector: links[needsFrame ? links.length - 1 : first + named].name,
    ...(machinery && { machinery }),
    ...(arm.scene && { scene: arm.scene }),
    warnings: [...arm.warnings, ...tool.warnings, ...warnOfScene(tool)],
    bundle: joinBundles(arm.bundle, tool.bundle, mount),
  };
}

/** The end effector is the centre of the last tool that has joints, so that a camera does not take it from a gripper. */
export function mountTools(arm: RobotModel, tools: readonly { tool: RobotModel; mount: Mount }[]): RobotModel {
  let model = arm;
  let betweenFingers: string | undefined;
  for (const { tool, mount } of tools) {
    model = mountTool(model, tool, mount);
    if (tool.jointNames.length > 0) betweenFingers = model.endEffector;
  }
  checkFreedoms(model, model.bundle.entry);
  return betweenFingers ? { ...model, endEffector: betweenFingers } : model;
}
