import { combineInertials, type Inertial, MASSLESS, transformInertial } from '../math/inertia.ts';
import { diagonalMatrix, multiplyMatrices, transpose } from '../math/matrix3.ts';
import { composePoses, type Pose } from '../math/pose.ts';
import { vec3 } from '../math/vector.ts';
import { brief } from '../model/diagnostics.ts';
import { principalAxes } from '../model/urdf/inertials.ts';
import type { XmlElement } from '../model/xml.ts';
import type { Context } from './context.ts';
import type { Geom } from './geoms.ts';
import { invalidMjcf, Spec } from './spec.ts';

export function readInertial({ compiler }: Context, element: XmlElement, frame: Pose): Inertial {
  const spec = new Spec([element]);
  spec.require('mass');
  const full = spec.numbers('fullinertia', [...spec.vector('diaginertia'), 0, 0, 0]);
  const tensor = [0, 3, 4, 3, 1, 5, 4, 5, 2].map((at) => full[at]);
  if (Math.min(...principalAxes(tensor).moments) < 0) {
    throw invalidMjcf(element, 'the inertia has a negative principal moment. Export it again, in kg·m².');
  }
  return transformInertial(composePoses(frame, compiler.poseOf(spec)), {
    mass: spec.nonNegative('mass'),
    center: [0, 0, 0],
    tensor,
  });
}

/** What is stated or what the geoms give, within the compiler's bounds. */
export function inertialOf(
  { compiler: { spec }, warnings }: Context,
  body: { name: string; element: XmlElement; geoms: readonly Geom[] },
  stated: Inertial | undefined,
): Inertial {
  const source = spec.choice('inertiafromgeom', ['auto', 'true', 'false']);
  const [first, last] = spec.numbers('inertiagrouprange', [0, 5]);
  const counted = source === 'true' || (source === 'auto' && !stated) ? body.geoms : [];
  const shares = counted.filter(({ group }) => group >= first && group <= last).map((geom) => geom.inertial());
  const found = shares.some(({ mass }) => mass > 0) ? shares.reduce(combineInertials) : (stated ?? MASSLESS);
  const { moments, axes } = principalAxes(found.tensor);
  let bounded = moments.map((moment) => Math.max(moment, spec.number('boundinertia')));
  const total = bounded[0] + bounded[1] + bounded[2];
  const excess = 2 * Math.max(...bounded) - total;
  if (excess > 0 && spec.flag('balanceinertia')) bounded = bounded.map(() => total / 3);
  else if (excess > 1e-4 * total) {
    const message = `Body "${body.name}" has the principal moments ${bounded.map(brief).join(', ')}. No real body has one above the sum of the other two; they are used as written.`;
    warnings.add('IMPOSSIBLE_INERTIA', body.element, message, 'Export the inertia again, or set balanceinertia.');
  }
  const isKept = bounded.every((moment, k) => moment === moments[k]);
  return {
    mass: Math.max(found.mass, spec.number('boundmass')),
    center: found.center,
    tensor: isKept
      ? found.tensor
      : multiplyMatrices(multiplyMatrices(axes, diagonalMatrix(vec3(bounded))), transpose(axes)),
  };
}
