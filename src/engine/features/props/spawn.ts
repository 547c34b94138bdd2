import {
  atRest,
  type LoadedShape,
  type MeshShape,
  Mover,
  type Part,
  Prop,
  type PropSpec,
} from '../../../components/bodies.ts';
import { Orientation, Wakeful } from '../../../components/state.ts';
import { placeOf, workspaceWith } from '../../../dynamics/kernel/workspace.ts';
import { SweptBoxes } from '../../../dynamics/swept-boxes.ts';
import type { World } from '../../../ecs/world.ts';
import { decompose } from '../../../geometry/decomposition.ts';
import { type Solid, solidOf } from '../../../geometry/solid.ts';
import { FRAME_SIZE } from '../../../math/frame.ts';
import { MASSLESS } from '../../../math/inertia.ts';
import { invertMatrix } from '../../../math/matrix3.ts';
import { IDENTITY_POSE } from '../../../math/pose.ts';
import type { MeshPart, PlacedShape, Shape } from '../../../model/robot-model.ts';
import { solidInertial, withMass } from '../../../model/solid-inertia.ts';
import { spawnPart } from '../bodies/parts.ts';
import { placeBody } from '../bodies/placement.ts';
import { writeSurface } from '../surfaces/surfaces.ts';
import { loadedForm } from './loaded-shape.ts';
import { sharedShape } from './mesh-shape.ts';

/** A row of like props shares one solid, which keeps a large scene within the processor's cache. */
let last: { shape: string; solid: Solid | undefined } | undefined;

function sharedSolid({ shape, collision }: PropSpec, collisions: readonly PlacedShape[]): Solid | undefined {
  if (shape.type === 'mesh' || shape.type === 'model') return solidOf(collisions, collision);
  if (last?.shape !== JSON.stringify(shape)) last = { shape: JSON.stringify(shape), solid: solidOf(collisions) };
  return last.solid;
}

type OwnShape = Exclude<PropSpec['shape'], LoadedShape>;
type Form = ReturnType<typeof loadedForm>;

const forms = new WeakMap<OwnShape, Form>();

/** Of a shape that is in no file, as yet unpainted. */
export function ownForm(shape: OwnShape): Form {
  const known = forms.get(shape);
  if (known) return known;
  const typed = ({ positions, indices }: MeshShape['parts'][number]): MeshPart => ({
    positions: Float32Array.from(positions),
    indices: Uint32Array.from(indices),
  });
  const drawn: Shape = shape.type === 'mesh' ? { type: 'mesh', parts: shape.parts.map(typed) } : shape;
  const visuals = [{ origin: IDENTITY_POSE, shape: drawn }];
  const collisions = shape.type === 'mesh' && shape.convexDecomposition ? decompose(visuals) : visuals;
  const form = { visuals, collisions, spread: solidInertial(visuals) };
  forms.set(shape, form);
  return form;
}

function formOf(world: World, { shape, color }: PropSpec): Form {
  if (shape.type === 'model') return loadedForm(world, shape, color);
  const form = ownForm(shape);
  return { ...form, visuals: form.visuals.map((placed) => ({ ...placed, material: { color } })) };
}

export function spawnProp(world: World, given: PropSpec): void {
  // A spec from a file has a mesh of its own.
  const spec =
    given.shape.type === 'mesh' && !forms.has(given.shape) ? { ...given, shape: sharedShape(given.shape) } : given;
  const { visuals, collisions, spread, rule } = formOf(world, spec);
  const solid = sharedSolid(spec, collisions);
  const inertial = spread && !spec.fixed ? withMass(spread, spec.mass) : MASSLESS;
  const workspace = workspaceWith(FRAME_SIZE + 6 + SweptBoxes.slotsFor(1));
  const motion = workspace.take(FRAME_SIZE + 6);
  const frame = placeOf(motion);
  const swept = new SweptBoxes(workspace, [{ solid, frame, twist: frame + FRAME_SIZE, end: frame }]);
  const links: Part[] = [];
  const prop: Prop = {
    kind: 'prop',
    ...atRest(spec.fixed ? 0 : 6),
    spec,
    links,
    swept,
    motion,
    inertial,
    center: Float64Array.from(inertial.center),
    tensor: Float64Array.from(inertial.tensor),
    inverseTensor: Float64Array.from(invertMatrix(inertial.tensor)),
    centre: new Float64Array(3),
    velocity: new Float64Array(6),
    freeVelocity: new Float64Array(6),
    nextQuaternion: new Float64Array(4),
    isSupported: false,
  };
  const { name, fixed } = spec;
  links.push(
    spawnPart(
      world,
      `prop ${name}`,
      { name, owner: prop, link: 0, moves: !fixed, visuals, collisions, solid, rule },
      swept.views[0],
    ),
  );
  const { entity } = links[0];
  world.entities.add(entity, Orientation);
  if (!fixed) world.entities.add(entity, Wakeful);
  for (const type of [Prop, Mover]) world.entities.attach(entity, type, prop);
  writeSurface(world, entity, spec);
  sendToStart(world, prop);
}

export function sendToStart(world: World, prop: Prop): void {
  placeBody(world, prop, prop.spec.pose, prop.spec.velocity, prop.spec.angularVelocity);
}
