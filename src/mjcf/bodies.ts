// The tree of bodies as MuJoCo has it, with frames and defaults worked in.
import { type Inertial, MASSLESS } from '../math/inertia.ts';
import { composePoses, IDENTITY_POSE, type Pose } from '../math/pose.ts';
import { checkLimit } from '../model/limits.ts';
import { withMass } from '../model/solid-inertia.ts';
import { descendants, type XmlElement } from '../model/xml.ts';
import type { Context } from './context.ts';
import { MAIN_CLASS } from './defaults.ts';
import { type Geom, readGeom } from './geoms.ts';
import { inertialOf, readInertial } from './inertials.ts';
import { type Joint, readJoint } from './joints.ts';
import { entriesOf, FreeNames, invalidMjcf, Names, Spec, unsupported } from './spec.ts';

export const WORLD = 'world';

/** A site or a camera. */
export interface Marker {
  readonly spec: Spec;
  readonly body: Body;
  readonly pose: Pose;
}

export interface Body {
  readonly name: string;
  readonly element: XmlElement;
  readonly parent?: Body;
  /** In its parent's frame, and in the world, with each joint at its reference. */
  readonly pose: Pose;
  readonly inWorld: Pose;
  readonly isMocap: boolean;
  readonly gravityCompensation: number;
  readonly joints: Joint[];
  readonly geoms: Geom[];
  readonly sites: Marker[];
  readonly children: Body[];
  inertial: Inertial;
}

export const subtreeOf = (body: Body): Body[] => [body, ...body.children.flatMap(subtreeOf)];

export class BodyTree {
  /** Depth first, which is the order of MuJoCo's coordinates. The world comes first. */
  readonly list: Body[] = [];
  readonly bodies = new Names<Body>('body');
  readonly joints = new Names<Joint>('joint');
  readonly geoms = new Names<Geom>('geom');
  readonly sites = new Names<Marker>('site');
  readonly cameras: Marker[] = [];
  /** Links and props share one set of names. */
  readonly linkNames: FreeNames;
  readonly jointNames: FreeNames;
  readonly #context: Context;

  constructor(context: Context) {
    this.#context = context;
    const elements = entriesOf(context.root, 'worldbody').flatMap((element) => descendants(element));
    const namesOf = (...tags: string[]): (string | undefined)[] =>
      elements.filter(({ name }) => tags.includes(name)).map(({ attributes }) => attributes.name);
    this.linkNames = new FreeNames([WORLD, 'ground', ...namesOf('body')]);
    this.jointNames = new FreeNames(namesOf('joint', 'freejoint'));
  }

  async read(): Promise<void> {
    const { root, compiler } = this.#context;
    const world = { ...root, name: 'worldbody', attributes: { name: WORLD }, children: entriesOf(root, 'worldbody') };
    await this.#readBody(world, undefined, IDENTITY_POSE, MAIN_CLASS);
    const wanted = compiler.spec.number('settotalmass', -1);
    const total = this.list.reduce((sum, { inertial }) => sum + inertial.mass, 0);
    for (const body of wanted > 0 ? this.list : []) {
      if (body.inertial.mass > 0) body.inertial = withMass(body.inertial, (body.inertial.mass * wanted) / total);
    }
  }

  async #readBody(element: XmlElement, parent: Body | undefined, frame: Pose, inherited: string): Promise<void> {
    const context = this.#context;
    const spec = new Spec([element]);
    const pose = composePoses(frame, context.compiler.poseOf(spec));
    const given = spec.text('name');
    const body: Body = {
      name: given && given !== 'ground' ? given : this.linkNames.take(given ?? `body_${this.list.length}`),
      element,
      parent,
      pose,
      inWorld: composePoses(parent?.inWorld ?? IDENTITY_POSE, pose),
      isMocap: spec.flag('mocap'),
      gravityCompensation: spec.number('gravcomp'),
      joints: [],
      geoms: [],
      sites: [],
      children: [],
      inertial: MASSLESS,
    };
    checkLimit('links', this.list.push(body), element);
    this.bodies.add(given, body, element);
    parent?.children.push(body);
    const stated = await this.#readContents(body, element, IDENTITY_POSE, inherited);
    if (parent) body.inertial = inertialOf(context, body, stated);
    checkBody(body);
  }

  /** Of a body, or of a frame in it. Returns the <inertial> among them. */
  async #readContents(body: Body, holder: XmlElement, frame: Pose, outer: string): Promise<Inertial | undefined> {
    const context = this.#context;
    const { compiler, defaults } = context;
    const inherited = defaults.childClass(holder, outer);
    let stated: Inertial | undefined;
    for (const element of holder.children) {
      const {
        name: tag,
        attributes: { name },
      } = element;
      if (tag === 'body') await this.#readBody(element, body, frame, inherited);
      else if (tag === 'inertial') stated = readInertial(context, element, frame);
      else if (tag === 'frame') {
        const inner = composePoses(frame, compiler.poseOf(new Spec([element])));
        stated = (await this.#readContents(body, element, inner, inherited)) ?? stated;
      } else if (tag === 'joint' || tag === 'freejoint') {
        const joint = readJoint(context, element, name || this.jointNames.take(`${body.name}_joint`), inherited, frame);
        body.joints.push(joint);
        this.joints.add(name, joint, element);
      } else if (tag === 'geom') {
        const geom = await readGeom(context, defaults.specOf(element, inherited), frame);
        body.geoms.push(geom);
        this.geoms.add(name, geom, element);
      } else if (tag === 'site' || tag === 'camera') {
        const spec = defaults.specOf(element, inherited);
        const marker = { spec, body, pose: composePoses(frame, compiler.placementOf(spec).pose) };
        (tag === 'site' ? body.sites : this.cameras).push(marker);
        if (tag === 'site') this.sites.add(name, marker, element);
      }
    }
    return stated;
  }
}

function checkBody(body: Body): void {
  const { name, element, parent, joints, isMocap } = body;
  const isOnWorld = parent !== undefined && !parent.parent;
  const refuse = (place: XmlElement, fault: string): never => {
    throw invalidMjcf(place, `body "${name}" ${fault}`);
  };
  if (!parent && joints.length > 0) refuse(joints[0].element, 'cannot move. Put the joint in a <body>.');
  if (isMocap && (!isOnWorld || joints.length > 0))
    refuse(element, 'is mocap, so it must stand in the world, with no joint.');
  const free = joints.find(({ type }) => type === 'free');
  if (free && (!isOnWorld || joints.length > 1))
    refuse(free.element, 'has a free joint, so it must stand in the world, with no other joint.');
  if (isMocap && subtreeOf(body).some((each) => each.joints.length > 0)) {
    throw unsupported(
      element,
      'joints on a mocap body',
      'Give the mechanism a free joint, and weld it to the mocap body.',
    );
  }
  const rigidWith = (each: Body): Body[] => [
    each,
    ...each.children.filter((inner) => inner.joints.length === 0).flatMap(rigidWith),
  ];
  if (joints.length > 0 && !rigidWith(body).some(({ inertial: { mass, tensor } }) => mass > 0 && tensor[0] > 0)) {
    refuse(element, 'moves, but has no mass or no inertia. Give it a geom or an <inertial>.');
  }
}
