import * as check from '../base/checks.ts';
import { LinkworkError, type Warning } from '../base/errors.ts';
import type { PropSpec } from '../components/bodies.ts';
import type { Engine } from '../engine/engine.ts';
import { checkTriangleCount, countTriangles } from '../engine/features/bodies/collision.ts';
import { checkHasVolume, checkScale, loadedPartOf, partKeyOf } from '../engine/features/props/loaded-shape.ts';
import { BODY_OPTIONS, type BodyOptions, checkProp } from '../engine/features/props/prop-spec.ts';
import { SOURCE_OPTIONS, type SourceOptions } from '../engine/features/robots/robot-options.ts';
import { fingerprintOf } from '../engine/features/robots/robot-spec.ts';
import { checkFreeName } from '../engine/names.ts';
import type { Vector } from '../math/checks.ts';
import { subtract, type Vec3 } from '../math/vector.ts';
import { brief } from '../model/diagnostics.ts';
import { extentOf } from '../model/extent.ts';
import { refuseLostMeshes } from '../model/mesh-model.ts';
import { partSurfaceOf } from '../model/rigid-part.ts';
import type { RobotModel } from '../model/robot-model.ts';
import { loadPart } from './load-model.ts';

/** `model` is a mesh file, or a description with no moving joint. `color` replaces the file's materials. */
export interface LoadBodyOptions extends Omit<BodyOptions, 'shape'>, SourceOptions {
  /** 0.001 for a file in millimetres. A mesh file also takes [x, y, z]. */
  readonly scale?: number | Vector;
  /** In kg/m³, in the place of `mass`. */
  readonly density?: number;
  readonly convexDecomposition?: boolean;
  /** One fixture or loose object of an MJCF scene, as the file has it. */
  readonly part?: string;
}

const OWN_OPTIONS = [...SOURCE_OPTIONS, 'scale', 'density', 'convexDecomposition', 'part'];
/** In metres. A fixed body may be a room. */
const LONGEST_LIKELY = { loose: 3, fixed: 20 };

export async function loadBody(engine: Engine, given: LoadBodyOptions): Promise<void> {
  const { world } = engine;
  const shared = BODY_OPTIONS.filter((option) => option !== 'shape');
  check.checkOptions('loadBody', given, [...shared, ...OWN_OPTIONS]);
  const name = checkFreeName(world, check.checkName("A body's name", given.name));
  const model = await loadPart(given);
  engine.checkChangeable();
  refuseLostMeshes(model.warnings);
  if (given.part !== undefined) return addScenePart(engine, model, given);
  const scale = checkScale(name, model, given.scale ?? 1);
  if (given.collision !== 'hull' && !given.convexDecomposition) {
    checkTriangleCount(
      `Body "${name}": ${model.bundle.entry}`,
      countTriangles(model.links.flatMap(({ collisions }) => collisions)),
    );
  }
  checkHasVolume(name, model, scale);
  const convexDecomposition = check.checkBoolean('convexDecomposition', given.convexDecomposition ?? false);
  const key = partKeyOf(model);
  const options = Object.fromEntries(
    Object.entries(given).filter(([option, value]) => shared.includes(option) && value !== undefined),
  );
  const spec = checkProp(
    { ...partSurfaceOf(model), ...(options as unknown as BodyOptions), mass: massOf(given, model, scale) },
    { type: 'model', model: key, scale, convexDecomposition, repainted: given.color !== undefined },
  );
  // Another may have taken it while the files were read.
  checkFreeName(world, name);

  const isNew = !world.models.has(key);
  if (isNew) world.models.set(key, model);
  // The size is judged below, at the scale that was given.
  const ofFile = isNew ? model.warnings.filter(({ code }) => code !== 'HUGE_MESH') : [];
  for (const warning of [...ofFile, ...doubtsAbout(spec, model, scale)]) world.log.warn(warning);
  engine.submit({ type: 'addProp', spec });
}

function addScenePart(engine: Engine, model: RobotModel, given: LoadBodyOptions): void {
  const { world } = engine;
  const shared = BODY_OPTIONS.filter((option) => option !== 'shape' && option !== 'color');
  check.checkOptions('loadBody with a part', given, [...shared, ...SOURCE_OPTIONS, 'part']);
  const links = model.scene?.parts.map(({ link }) => link) ?? [];
  const part = links.findIndex(({ name }) => name === given.part);
  if (part < 0)
    throw check.unknownName(
      'part',
      given.part,
      links.map(({ name }) => name),
    );
  const { surface, statedMass } = links[part];
  if (statedMass === 0 && !given.fixed)
    throw check.invalid(`"fixed" of body "${given.name}"`, 'true, as it has no inertia', given.fixed);
  const own = Object.entries(given).filter(([option, value]) => shared.includes(option) && value !== undefined);
  const key = fingerprintOf(model);
  const spec = checkProp({ mass: statedMass, ...surface, ...Object.fromEntries(own) } as BodyOptions, {
    ...{ type: 'model', model: key, part },
    ...{ scale: [1, 1, 1], convexDecomposition: false, repainted: false },
  });
  checkFreeName(world, spec.name);
  if (!world.models.has(key)) world.models.set(key, model);
  engine.submit({ type: 'addProp', spec });
}

function massOf({ name, mass, density, fixed }: LoadBodyOptions, model: RobotModel, scale: Vec3): number | undefined {
  const { stated, uniform } = loadedPartOf(model, scale);
  if (density !== undefined && mass !== undefined) {
    throw new LinkworkError('INVALID_ARGUMENT', `Body "${name}" has both a mass and a density. Give one of them.`);
  }
  if (density !== undefined)
    return check.checkPositive(`The density of body "${name}"`, density) * (uniform?.mass ?? 0);
  if (mass !== undefined || fixed) return mass;
  if (stated.mass > 0) return stated.mass;
  const message = `Body "${name}": ${model.bundle.entry} states no mass. Give a mass or a density, or make it fixed.`;
  throw new LinkworkError('INVALID_ARGUMENT', message);
}

function doubtsAbout({ name, fixed }: PropSpec, model: RobotModel, scale: Vec3): Warning[] {
  const { visuals, collisions, stated, isOpen } = loadedPartOf(model, scale);
  const { low, high } = extentOf([...visuals, ...collisions]);
  const length = Math.max(...subtract(high, low));
  const warnings: Warning[] = [];
  const warn = (code: string, problem: string, remedy: string): void => {
    warnings.push({ code, message: `Body "${name}" ${problem}.`, file: model.bundle.entry, remedy });
  };
  if (length > LONGEST_LIKELY[fixed ? 'fixed' : 'loose']) {
    warn(
      'HUGE_MESH',
      `is ${brief(length)} m long. If its file is in millimetres, it needs scale: 0.001`,
      'Give that scale, or export it in metres.',
    );
  }
  if (isOpen && !fixed && stated.mass === 0) {
    warn(
      'OPEN_MESH',
      'has a mesh that encloses no volume, so its mass is spread through its hull',
      'Close the holes, and turn all faces outwards.',
    );
  }
  if (collisions.length === 0 && !fixed) {
    warn(
      'PART_WITHOUT_COLLISION',
      'has no <collision>, so it will fall through everything',
      'Add one, or load its mesh file.',
    );
  }
  return warnings;
}
