import { type Inertial, MASSLESS, transformInertial } from '../math/inertia.ts';
import { composePoses, IDENTITY_POSE, type Pose } from '../math/pose.ts';
import { scale, type Vec3, vec3 } from '../math/vector.ts';
import type { ContactPair, ContactRule } from '../model/machinery.ts';
import { toColor } from '../model/meshes/mesh.ts';
import type { Material, PlacedShape, Shape, SurfaceModel } from '../model/robot-model.ts';
import { withMass } from '../model/solid-inertia.ts';
import type { XmlElement } from '../model/xml.ts';
import type { Context } from './context.ts';
import {
  fitPrimitive,
  hollowPrimitive,
  type Primitive,
  primitiveShape,
  SIZE_COUNTS,
  solidPrimitive,
} from './primitives.ts';
import { invalidMjcf, type Spec, unsupported } from './spec.ts';

const TYPES = ['sphere', 'capsule', 'cylinder', 'box', 'ellipsoid', 'mesh', 'plane', 'hfield', 'sdf'] as const;
const GREY = [0.5, 0.5, 0.5, 1];
/** MuJoCo's viewers show the groups up to this one. */
const LAST_SHOWN_GROUP = 2;
/** In metres: the slab that stands for a plane, and what is drawn of one that has no size. */
const SLAB: Vec3 = [40, 40, 1];
const SHEET: Vec3 = [6, 6, 1e-3];

/** Poses are in its body's frame. */
export interface Geom {
  readonly element: XmlElement;
  readonly isPlane: boolean;
  readonly pose: Pose;
  readonly group: number;
  readonly rule: ContactRule;
  readonly visual?: PlacedShape;
  readonly collision?: PlacedShape;
  /** Whether a <pair> names it, which makes it collide whatever its rule says. */
  isPaired: boolean;
  inertial(): Inertial;
}

interface Form {
  readonly drawn?: Omit<PlacedShape, 'material'>;
  readonly solid?: PlacedShape;
  /** At density 1, in the geom's frame. */
  readonly spread?: () => Inertial;
}

/** `condim` says which of the coefficients count. */
export function surfaceOf(
  spec: Spec,
  [sliding, spinning, rolling]: readonly number[],
): NonNullable<ContactPair['surface']> {
  const dimensions = Number(spec.choice('condim', ['3', '1', '4', '6']));
  if (Math.min(sliding, spinning, rolling) < 0) throw invalidMjcf(spec.element, 'friction must be 0 or more.');
  return {
    friction: dimensions > 1 ? sliding : 0,
    spinningFriction: dimensions > 3 ? spinning : 0,
    rollingFriction: dimensions > 4 ? rolling : 0,
  };
}

function primitiveForm(spec: Spec, type: Primitive, size: Vec3, origin: Pose): Form {
  const count = SIZE_COUNTS[type];
  if (!size.slice(0, count).every((half) => half > 0)) {
    throw invalidMjcf(
      spec.element,
      `a ${type} needs a size of ${count === 1 ? 'one number' : `${count} numbers`} above 0.`,
    );
  }
  const placed = { origin, shape: primitiveShape(type, size) };
  const spread = (): Inertial => {
    if (!spec.flag('shellinertia')) return solidPrimitive(type, size);
    if (type !== 'ellipsoid') return hollowPrimitive(type, size);
    throw unsupported(spec.element, 'the inertia of a hollow ellipsoid', 'Give its body an <inertial>.');
  };
  return { drawn: placed, solid: placed, spread: () => transformInertial(origin, spread()) };
}

function planeForm([x, y]: Vec3): Form {
  const below = (size: Vec3): PlacedShape => ({
    origin: { ...IDENTITY_POSE, position: [0, 0, -size[2] / 2] },
    shape: { type: 'box', size },
  });
  return { drawn: below([x > 0 ? 2 * x : SHEET[0], y > 0 ? 2 * y : SHEET[1], SHEET[2]]), solid: below(SLAB) };
}

async function formOf({ assets, notModelled }: Context, spec: Spec, halfLength: number | undefined): Promise<Form> {
  const type = spec.choice('type', TYPES);
  const size = vec3(spec.numbers('size', [0, 0, 0], 1));
  if (type === 'plane') return planeForm(size);
  if (type === 'hfield' || (type === 'sdf' && !spec.text('mesh'))) {
    const kind = type === 'sdf' ? 'Distance fields' : 'Height fields';
    notModelled(kind, spec.element, `${kind} are left out, so bodies pass through them.`, 'Use a mesh or primitives.');
    return {};
  }
  if (type !== 'mesh' && type !== 'sdf' && !spec.text('mesh')) {
    if (halfLength === undefined) return primitiveForm(spec, type, size, IDENTITY_POSE);
    if (type === 'sphere') throw invalidMjcf(spec.element, 'fromto needs a capsule, cylinder, box or ellipsoid.');
    return primitiveForm(
      spec,
      type,
      [size[0], SIZE_COUNTS[type] === 2 ? halfLength : size[0], halfLength],
      IDENTITY_POSE,
    );
  }
  const mesh = await assets.meshOf(spec);
  if (!mesh) {
    const spread = (): Inertial => {
      throw invalidMjcf(
        spec.element,
        `the mesh "${spec.text('mesh')}" cannot be read, and its body's mass comes from it. Supply its file, or give the body an <inertial>.`,
      );
    };
    return { spread };
  }
  if (type !== 'mesh' && type !== 'sdf') {
    const fit = fitPrimitive(type, mesh.inertial(false));
    return primitiveForm(spec, type, scale(fit.size, spec.number('fitscale', 1)), fit.pose);
  }
  if (type === 'sdf')
    notModelled(
      'sdf',
      spec.element,
      'A distance field collides as the hull of its mesh.',
      'Cut it into convex meshes.',
    );
  const placed = (shape: Shape): PlacedShape => ({ origin: IDENTITY_POSE, shape });
  return {
    drawn: placed({ type: 'mesh', parts: mesh.drawn }),
    solid: placed({ type: 'mesh', parts: mesh.whole }),
    spread: () => mesh.inertial(spec.flag('shellinertia')),
  };
}

/** A colour of its own replaces its material's. */
async function lookOf({ assets }: Context, spec: Spec): Promise<Material> {
  const rgba = spec.numbers('rgba', GREY);
  const material = await assets.materialOf(spec);
  return material && rgba.every((value, k) => value === GREY[k]) ? material : { ...material, color: toColor(rgba) };
}

export async function readGeom(context: Context, spec: Spec, frame: Pose): Promise<Geom> {
  const placement = context.compiler.placementOf(spec);
  const pose = composePoses(frame, placement.pose);
  const { drawn, solid, spread } = await formOf(context, spec, placement.halfLength);
  const [material, group] = [await lookOf(context, spec), spec.number('group')];
  const inBody = ({ origin, shape }: PlacedShape): PlacedShape => ({ origin: composePoses(pose, origin), shape });
  const [mass, density] = [spec.text('mass') ? spec.nonNegative('mass') : undefined, spec.nonNegative('density', 1000)];
  const collides = context.isOn('contact') && context.isOn('constraint');
  return {
    element: spec.element,
    isPlane: spec.text('type') === 'plane',
    pose,
    group,
    rule: {
      type: collides ? spec.number('contype', 1) | 0 : 0,
      affinity: collides ? spec.number('conaffinity', 1) | 0 : 0,
      priority: spec.number('priority'),
      ...surfaceOf(spec, spec.numbers('friction', [1, 0.005, 0.0001], 1)),
    },
    visual: drawn && group <= LAST_SHOWN_GROUP && material.color[3] > 0 ? { ...inBody(drawn), material } : undefined,
    collision: solid && inBody(solid),
    isPaired: false,
    inertial() {
      if (!spread || (mass ?? density) === 0) return MASSLESS;
      const unit = spread();
      return transformInertial(pose, withMass(unit, mass ?? density * unit.mass));
    },
  };
}

/** What a link or part makes of its geoms. It has one surface, where MuJoCo has one for each geom. */
export function shapesOf(
  { notModelled }: Context,
  name: string,
  geoms: readonly Geom[],
): { visuals: PlacedShape[]; collisions: PlacedShape[]; contact?: ContactRule; surface?: SurfaceModel } {
  const visuals = geoms.flatMap(({ visual }) => visual ?? []);
  const solid = geoms.filter(({ collision, rule, isPaired }) => collision && (isPaired || rule.type || rule.affinity));
  if (solid.length === 0) return { visuals, collisions: [] };
  const rules = solid.map(({ rule }) => rule);
  const [leading] = rules.toSorted((a, b) => b.priority - a.priority || b.friction - a.friction);
  const [type, affinity] = (['type', 'affinity'] as const).map((mask) =>
    rules.reduce((bits, rule) => bits | rule[mask], 0),
  );
  const odd = solid.find(({ rule }) => JSON.stringify(rule) !== JSON.stringify({ ...leading, type, affinity }));
  if (odd) {
    const message = `The geoms of one body share one surface: those of "${name}" all rub with ${leading.friction}, and collide with whatever one of them would.`;
    notModelled('surfaces', odd.element, message, 'Put a geom that must differ in a body of its own.');
  }
  return {
    visuals,
    collisions: solid.map(({ collision }) => collision as PlacedShape),
    contact: { ...leading, type, affinity },
    surface: {
      friction: leading.friction,
      rollingFriction: leading.rollingFriction,
      spinningFriction: leading.spinningFriction,
    },
  };
}
