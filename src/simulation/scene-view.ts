import type { Part } from '../components/bodies.ts';
import { Rendered } from '../components/state.ts';
import type { World } from '../ecs/world.ts';
import type { Engine } from '../engine/engine.ts';
import { tipPosition } from '../engine/queries/world-queries.ts';
import type { Runner } from '../engine/runner.ts';
import type { Piece } from '../geometry/piece.ts';
import type { Inertial } from '../math/inertia.ts';
import { IDENTITY_POSE, normalizeQuat, type Pose } from '../math/pose.ts';
import type { Vec3 } from '../math/vector.ts';
import type { JointModel, MeshPart, PlacedShape } from '../model/robot-model.ts';
import { keepPoses, renderSystem } from '../systems/render.ts';

/** A link or prop. The object stays the same for as long as the body exists. */
export interface ViewBody {
  readonly name: string;
  readonly kind: 'link' | 'prop';
  readonly moves: boolean;
  readonly visuals: readonly PlacedShape[];
  /** As the physics sees them: a mesh is its hulls, or its triangles. */
  readonly collisions: readonly PlacedShape[];
  readonly inertial: Inertial;
  /** A link's joint to its parent. */
  readonly joint: JointModel | undefined;
  /** Between the last two ticks, as far as wall time has got. */
  pose(): Pose;
}

const TRAIL_POINTS = 2000;
const TRAIL_SPACING = 1e-3;
const JUMPS = new Set(['teleportJoints', 'teleportBody', 'addRobot', 'addProp', 'reset', 'restore']);

/** `sim.view`: what a viewport reads. Making it adds the render system and the trail's logger. */
export class SceneView {
  /** Where the first robot's tip has been, oldest first. */
  readonly trail: Vec3[] = [];
  readonly #world: World;
  readonly #runner: Runner;
  readonly #known = new WeakMap<Part, ViewBody>();
  #bodies: readonly ViewBody[] = [];
  #revision = -1;

  /** @internal */
  constructor(engine: Engine, runner: Runner) {
    const { world } = engine;
    this.#world = world;
    this.#runner = runner;
    keepPoses(world, true);
    world.schedule.add(renderSystem(world));
    world.addLogger({ name: 'trail', sample: () => this.#extendTrail() });
    engine.inputListeners.push(({ type }) => {
      if (JUMPS.has(type)) keepPoses(world, true);
      if (type === 'reset' || type === 'restore' || type === 'teleportJoints') this.trail.length = 0;
    });
  }

  /** A new list whenever bodies may have come or gone. */
  get bodies(): readonly ViewBody[] {
    const world = this.#world;
    if (this.#revision !== world.revision) {
      this.#revision = world.revision;
      this.#bodies = world.parts.map((part) => this.#bodyOf(part));
    }
    return this.#bodies;
  }

  /** The keys of all entities, such as "joint joint1" or "prop cube". */
  get entities(): string[] {
    return this.#world.entities.keys;
  }

  /** An entity's components, field by field, as they are now. */
  inspect(key: string): Record<string, Record<string, number[]>> {
    const { entities } = this.#world;
    const entity = entities.find(key);
    if (entity === undefined) return {};
    const types = entities.types.filter((type) => type !== Rendered && entities.has(entity, type));
    return Object.fromEntries(
      types.map((type) => [
        type.name,
        Object.fromEntries(Object.keys(type.fields).map((field) => [field, [...entities.values(entity, type, field)]])),
      ]),
    );
  }

  #bodyOf(part: Part): ViewBody {
    const { name, owner, moves, visuals, link } = part;
    const hulls = part.solid?.pieces.filter(({ kind }) => kind === 'polytope').map(meshOf) ?? [];
    const mesh = part.solid?.tree?.mesh;
    if (mesh)
      hulls.push({
        positions: Float32Array.from(mesh.vertices),
        indices: Uint32Array.from(mesh.corners, (at) => at / 3),
      });
    const body: ViewBody = this.#known.get(part) ?? {
      name,
      kind: owner.kind === 'robot' ? 'link' : 'prop',
      moves,
      visuals,
      collisions: [
        ...part.collisions.filter(({ shape }) => shape.type !== 'mesh' && shape.type !== 'box'),
        ...(hulls.length > 0 ? [{ origin: IDENTITY_POSE, shape: { type: 'mesh' as const, parts: hulls } }] : []),
      ],
      inertial: owner.kind === 'robot' ? owner.model.links[link].inertial : owner.inertial,
      joint: owner.kind === 'robot' ? owner.model.links[link].joint : undefined,
      pose: () => this.#blend(part.entity),
    };
    this.#known.set(part, body);
    return body;
  }

  #blend(entity: number): Pose {
    const previous = this.#world.entities.values(entity, Rendered, 'previous');
    const current = this.#world.entities.values(entity, Rendered, 'current');
    const { fraction } = this.#runner;
    const sameWay = [3, 4, 5, 6].reduce((sum, i) => sum + previous[i] * current[i], 0) >= 0;
    const mix = (i: number): number =>
      (i < 3 || sameWay ? 1 : -1) * (1 - fraction) * previous[i] + fraction * current[i];
    return { position: [mix(0), mix(1), mix(2)], quaternion: normalizeQuat([mix(3), mix(4), mix(5), mix(6)]) };
  }

  #extendTrail(): void {
    const point = tipPosition({ world: this.#world, robot: this.#world.robots[0] });
    if (this.trail.at(-1)?.every((value, i) => Math.abs(value - point[i]) < TRAIL_SPACING)) return;
    if (this.trail.push(point) > TRAIL_POINTS) this.trail.shift();
  }
}

function meshOf({ vertices, faces }: Piece): MeshPart {
  const fans = faces.flatMap((corners) =>
    corners.slice(2).flatMap((corner, i) => [corners[0], corners[i + 1], corner]),
  );
  return { positions: Float32Array.from(vertices), indices: Uint32Array.from(fans) };
}
