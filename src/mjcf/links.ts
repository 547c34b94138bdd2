// From MuJoCo's bodies, which have any number of joints anywhere, to links, which have one joint at their origin.
import { MASSLESS } from '../math/inertia.ts';
import { composePoses, IDENTITY_POSE, type Pose, quatFromAxisAngle } from '../math/pose.ts';
import { scale, subtract, type Vec3 } from '../math/vector.ts';
import { checkLimit } from '../model/limits.ts';
import type { JointModel, JointType, LinkModel, RobotModel } from '../model/robot-model.ts';
import { fixedJoint } from '../model/tools/mount.ts';
import type { XmlElement } from '../model/xml.ts';
import type { Body, BodyTree } from './bodies.ts';
import type { Context } from './context.ts';
import { shapesOf } from './geoms.ts';
import type { Joint } from './joints.ts';

const BARE = { inertial: MASSLESS, statedMass: 0, visuals: [], collisions: [] };
const shiftBy = (position: Vec3): Pose => ({ ...IDENTITY_POSE, position });

function typeOf({ type, range }: Joint): JointType {
  if (type === 'hinge') return range[1] < Infinity ? 'revolute' : 'continuous';
  return type === 'slide' ? 'prismatic' : type === 'free' ? 'floating' : 'ball';
}

/** The file places a body with its joint at the reference, and a link's origin is where the joint is at zero. */
function jointModelOf(joint: Joint, atReference: Pose): JointModel {
  const { name, axis, reference, range, armature, damping, friction, stiffness, springPosition, mimic } = joint;
  const back =
    joint.type === 'slide'
      ? shiftBy(scale(axis, -reference))
      : { ...IDENTITY_POSE, quaternion: quatFromAxisAngle(axis, -reference) };
  const effortRange = joint.effortRange ?? joint.actuatorRange;
  return {
    ...{ name, type: typeOf(joint), origin: composePoses(atReference, back), axis, lower: range[0], upper: range[1] },
    ...{ effort: Math.max(-effortRange[0], effortRange[1]), velocity: Infinity },
    ...{ armature, damping, friction, stiffness, springPosition, reference },
    ...(effortRange[0] !== -effortRange[1] && {
      effortRange: [Math.min(0, effortRange[0]), Math.max(0, effortRange[1])],
    }),
    ...(mimic && { mimic }),
  };
}

/** The world is the root, and `tops` are the bodies on it that belong to the robot. */
export function linksOf(
  context: Context,
  tree: BodyTree,
  tops: readonly Body[],
): Required<Pick<RobotModel, 'links' | 'places'>> {
  const links: LinkModel[] = [];
  const places: { file: string; line: number }[] = [];
  const append = (link: LinkModel, { file, line }: XmlElement): number => {
    checkLimit('links', places.push({ file, line }), { file, line });
    return links.push(link) - 1;
  };
  const fixing = (link: string, origin: Pose): JointModel => fixedJoint(tree.jointNames.take(`${link}_fixed`), origin);

  function addSites({ sites }: Body, parent: number): void {
    for (const { spec, pose } of sites) {
      const given = spec.text('name');
      if (!given) continue;
      const name = tree.linkNames.take(tree.bodies.has(given) ? `${given}_site` : given);
      const message = `The site "${given}" is the link "${name}", as its own name is taken.`;
      if (name !== given)
        context.warnings.add('SITE_RENAMED', spec.element, message, 'Use that name, or rename the site.');
      append({ name, parent, joint: fixing(name, pose), ...BARE }, spec.element);
    }
  }

  function addBody(body: Body, carrier: number): void {
    const { name, element, joints, inertial, gravityCompensation } = body;
    let [parent, outer, pivot]: [number, Pose, Vec3] = [carrier, body.pose, [0, 0, 0]];
    let own: JointModel | undefined;
    for (const joint of joints) {
      const model = jointModelOf(joint, composePoses(outer, shiftBy(subtract(joint.position, pivot))));
      [outer, pivot] = [IDENTITY_POSE, joint.position];
      if (joint === joints.at(-1) && !pivot.some(Boolean)) own = model;
      else
        parent = append(
          { name: tree.linkNames.take(`${joint.name}_frame`), parent, joint: model, ...BARE, isAuxiliary: true },
          joint.element,
        );
    }
    own ??= fixing(name, composePoses(outer, shiftBy(subtract([0, 0, 0], pivot))));
    const link = {
      name,
      parent,
      joint: own,
      inertial,
      statedMass: inertial.mass,
      ...shapesOf(context, name, body.geoms),
    };
    const index = append({ ...link, ...(gravityCompensation !== 0 && { gravityCompensation }) }, element);
    for (const child of body.children) addBody(child, index);
    addSites(body, index);
  }

  const [world] = tree.list;
  append({ name: world.name, parent: -1, ...BARE }, world.element);
  addSites(world, 0);
  for (const body of tops) addBody(body, 0);
  return { links, places };
}
