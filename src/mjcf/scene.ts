// What stands around the robot: the floor, fixtures and loose objects.
import { combineInertials, MASSLESS, transformInertial } from '../math/inertia.ts';
import { composePoses, IDENTITY_POSE, invertPose, type Pose, rotate } from '../math/pose.ts';
import { movedBy } from '../model/extent.ts';
import type { ContactRule } from '../model/machinery.ts';
import type { SceneModel, ScenePart } from '../model/robot-model.ts';
import { type Body, type BodyTree, subtreeOf } from './bodies.ts';
import type { Context } from './context.ts';
import { type Geom, shapesOf } from './geoms.ts';
import { invalidMjcf, unsupported } from './spec.ts';

/** The link or part that something of the file has become, and where it is in that. */
export interface Holder {
  readonly name: string;
  readonly pose: Pose;
}

export class Scene {
  /** The bodies on the world that make up the robot. */
  readonly robot: Body[] = [];
  readonly parts: ScenePart[] = [];
  readonly #context: Context;
  readonly #tree: BodyTree;
  readonly #holders = new Map<Body | Geom, Holder>();
  #ground: ContactRule | undefined;

  constructor(context: Context, tree: BodyTree) {
    this.#context = context;
    this.#tree = tree;
    const [world] = tree.list;
    const isJointed = (top: Body): boolean =>
      subtreeOf(top).some(({ joints }) => joints.some(({ type }) => type !== 'free'));
    // In a file with no mechanism, such as a camera's or a part's, what is fixed is the model itself.
    const hasMechanism = world.children.some(isJointed);
    for (const geom of world.geoms) this.#addWorldGeom(geom);
    for (const top of world.children) {
      const isRobot = isJointed(top) || (!hasMechanism && !top.isMocap && top.joints.length === 0);
      if (isRobot) this.robot.push(top);
      else this.#addPart(top);
    }
    for (const body of [world, ...this.robot.flatMap(subtreeOf)]) {
      for (const each of body === world ? [body] : [body, ...body.geoms])
        this.#holders.set(each, { name: body.name, pose: IDENTITY_POSE });
    }
  }

  holderOf(thing: Body | Geom): Holder {
    return this.#holders.get(thing) as Holder;
  }

  get model(): SceneModel {
    const { option, isOn } = this.#context;
    const timeStep = option.number('timestep', 0.002);
    if (!(timeStep > 0 && timeStep <= 10))
      throw invalidMjcf(option.element, 'timestep must be in seconds, above 0 and at most 10.');
    const gravity = isOn('gravity') ? option.vector('gravity', [0, 0, -9.81]) : IDENTITY_POSE.position;
    return { timeStep, gravity, ...(this.#ground && { ground: this.#ground }), parts: this.parts };
  }

  #addWorldGeom(geom: Geom): void {
    const { pose, isPlane, element, rule } = geom;
    const isLevel = pose.position[2] === 0 && rotate(pose.quaternion, [0, 0, 1])[2] > 1 - 1e-15;
    if (isPlane && isLevel && !this.#ground && (rule.type || rule.affinity || geom.isPaired)) {
      this.#ground = rule;
      this.#holders.set(geom, { name: 'ground', pose: IDENTITY_POSE });
      return;
    }
    const name = this.#tree.linkNames.take(element.attributes.name || (isPlane ? 'floor' : 'fixture'));
    this.#holders.set(geom, { name, pose: IDENTITY_POSE });
    this.#push(name, isPlane ? 'floor' : 'fixed', pose, [movedGeom(invertPose(pose), geom)], MASSLESS);
  }

  #addPart(top: Body): void {
    const [free] = top.joints;
    if (free && free.armature + free.damping + free.friction > 0) {
      const message = `Loose objects have no damping, armature or friction loss, so "${top.name}" coasts further.`;
      this.#context.notModelled(
        'free joint',
        free.element,
        message,
        'Use <freejoint>, which takes none from the defaults.',
      );
    }
    const members = subtreeOf(top).map((body) => ({ body, pose: composePoses(invertPose(top.inWorld), body.inWorld) }));
    for (const { body, pose } of members) {
      if (free && body.gravityCompensation !== 0) {
        throw unsupported(
          body.element,
          'gravcomp on a loose object',
          'Remove it, and carry the weight with setExternalForce.',
        );
      }
      for (const each of [body, ...body.geoms]) this.#holders.set(each, { name: top.name, pose });
    }
    const geoms = members.flatMap(({ body, pose }) => body.geoms.map((geom) => movedGeom(pose, geom)));
    const inertial = members.map(({ body, pose }) => transformInertial(pose, body.inertial)).reduce(combineInertials);
    this.#push(top.name, free ? 'loose' : 'fixed', top.pose, geoms, inertial);
  }

  #push(name: string, kind: ScenePart['kind'], pose: Pose, geoms: readonly Geom[], inertial: Body['inertial']): void {
    const link = { name, parent: -1, inertial, statedMass: inertial.mass, ...shapesOf(this.#context, name, geoms) };
    this.parts.push({ link, pose, kind });
  }
}

function movedGeom(pose: Pose, geom: Geom): Geom {
  const [visual, collision] = [geom.visual, geom.collision].map((placed) => placed && movedBy(pose, [placed])[0]);
  return { ...geom, visual, collision };
}
