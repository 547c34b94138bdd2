import { type LoadedShape, Mover, type Part, Prop, type PropSpec } from '../../../components/bodies.ts';
import { Orientation } from '../../../components/state.ts';
import type { World } from '../../../ecs/world.ts';
import { decompose } from '../../../geometry/decomposition.ts';
import type { Solid } from '../../../geometry/piece.ts';
import { solidOf } from '../../../geometry/solid.ts';
import { MASSLESS } from '../../../math/inertia.ts';
import { invertMatrix } from '../../../math/matrix3.ts';
import { IDENTITY_POSE } from '../../../math/pose.ts';
import type { PlacedShape, Shape } from '../../../model/robot-model.ts';
import { solidInertial, withMass } from '../../../model/solid-inertia.ts';
import { spawnPart } from '../bodies/parts.ts';
import { placeBody } from '../bodies/placement.ts';
import { loadedForm } from './loaded-shape.ts';

/** A row of like props shares one solid, which keeps a large scene within the processor's cache. */
let last: { shape: string; solid: Solid | undefined } | undefined;

function sharedSolid({ shape }: PropSpec, collisions: readonly PlacedShape[]): Solid | undefined {
  if (shape.type === 'mesh' || shape.type === 'model') return solidOf(collisions);
  if (last?.shape !== JSON.stringify(shape)) last = { shape: JSON.stringify(shape), solid: solidOf(collisions) };
  return last.solid;
}

export function visualsOf(shape: Exclude<PropSpec['shape'], LoadedShape>, color: PropSpec['color']): PlacedShape[] {
  const drawn: Shape =
    shape.type === 'mesh'
      ? {
          type: 'mesh',
          parts: shape.parts.map((part) => ({
            positions: Float32Array.from(part.positions),
            indices: Uint32Array.from(part.indices),
          })),
        }
      : shape;
  return [{ origin: IDENTITY_POSE, shape: drawn, material: { color } }];
}

function formOf(world: World, { shape, color }: PropSpec): ReturnType<typeof loadedForm> {
  if (shape.type === 'model') return loadedForm(world, shape, color);
  const visuals = visualsOf(shape, color);
  const collisions = shape.type === 'mesh' && shape.convexDecomposition ? decompose(visuals) : visuals;
  return { visuals, collisions, spread: solidInertial(visuals) };
}

export function spawnProp(world: World, spec: PropSpec): void {
  const { visuals, collisions, spread } = formOf(world, spec);
  const solid = sharedSolid(spec, collisions);
  const inertial = spread && !spec.fixed ? withMass(spread, spec.mass) : MASSLESS;
  const dofCount = spec.fixed ? 0 : 6;
  const links: Part[] = [];
  const prop: Prop = {
    kind: 'prop',
    dofCount,
    nextVelocity: new Float64Array(dofCount),
    correction: new Float64Array(dofCount),
    index: 0,
    offset: 0,
    spec,
    links,
    inertial,
    center: Float64Array.from(inertial.center),
    tensor: Float64Array.from(inertial.tensor),
    inverseTensor: Float64Array.from(invertMatrix(inertial.tensor)),
  };
  const { name, fixed } = spec;
  links.push(
    spawnPart(world, `prop ${name}`, { name, owner: prop, link: 0, moves: !fixed, visuals, collisions, solid }),
  );
  const { entity } = links[0];
  world.entities.add(entity, Orientation);
  for (const type of [Prop, Mover]) world.entities.attach(entity, type, prop);
  world.surface.friction[entity] = spec.friction;
  world.surface.restitution[entity] = spec.restitution;
  sendToStart(world, prop);
}

export function sendToStart(world: World, prop: Prop): void {
  placeBody(world, prop, prop.spec.pose, prop.spec.velocity, prop.spec.angularVelocity);
}
