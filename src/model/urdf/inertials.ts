import { type Inertial, MASSLESS, transformInertial } from '../../math/inertia.ts';
import { diagonalMatrix, type Mat3, multiplyMatrices, transpose } from '../../math/matrix3.ts';
import { type Vec3, vec3 } from '../../math/vector.ts';
import { brief, type Place, type WarningList } from '../diagnostics.ts';
import type { LinkModel } from '../robot-model.ts';
import { isPositiveDefinite, solidInertial, solidSphere, withMass } from '../solid-inertia.ts';
import { child, type XmlElement } from '../xml.ts';
import { leaveOut, readNumber, readOrigin } from './attributes.ts';

type Shapes = Pick<LinkModel, 'visuals' | 'collisions'>;

/** Water's, in kg/m³: between a printed part and a housing full of motor. */
const DENSITY = 1000;
const SMALL_BALL = withMass(solidSphere(0.01), 0.001);
/** Below this many kilograms a mass is a placeholder, and its products would vanish. */
const LIGHTEST = 1e-30;
const TENSOR_ENTRIES = ['ixx', 'ixy', 'ixz', 'ixy', 'iyy', 'iyz', 'ixz', 'iyz', 'izz'];

const TENSOR_REMEDY = 'Export the inertia again, in kg·m² about the centre of mass.';

/** Jacobi's method. The columns of `axes` belong to `moments`. */
export function principalAxes(tensor: Mat3): { moments: Vec3; axes: Mat3 } {
  let [rest, axes] = [tensor, diagonalMatrix([1, 1, 1])];
  for (let step = 0; step < 18; step++) {
    const [p, q] = [step % 3, (step + 1) % 3];
    if (rest[3 * p + q] === 0) continue;
    const theta = (rest[4 * q] - rest[4 * p]) / (2 * rest[3 * p + q]);
    const tangent = (theta < 0 ? -1 : 1) / (Math.abs(theta) + Math.sqrt(theta * theta + 1));
    const cosine = 1 / Math.sqrt(tangent * tangent + 1);
    const turn = [...diagonalMatrix([1, 1, 1])];
    [turn[4 * p], turn[4 * q], turn[3 * p + q], turn[3 * q + p]] = [
      cosine,
      cosine,
      tangent * cosine,
      -tangent * cosine,
    ];
    rest = multiplyMatrices(multiplyMatrices(transpose(turn), rest), turn);
    axes = multiplyMatrices(axes, turn);
  }
  return { moments: [rest[0], rest[4], rest[8]], axes };
}

const solidOf = (shapes: Shapes): Inertial | undefined =>
  solidInertial(shapes.collisions) ?? solidInertial(shapes.visuals);

/** Keeps a positive-definite tensor, and changes another as little as will do. */
function checkedTensor(stated: Inertial, shapes: Shapes, name: string, place: XmlElement, warnings: WarningList): Mat3 {
  const { moments, axes } = principalAxes(stated.tensor);
  const [least, middle, most] = moments.toSorted((a, b) => a - b);
  const subject = `Link "${name}" has the principal moments ${[least, middle, most].map(brief).join(', ')}`;
  if (isPositiveDefinite(stated.tensor)) {
    const message = `${subject}. No real body has one above the sum of the other two; they are used as written.`;
    if (least + middle < most * (1 - 1e-4)) warnings.add('IMPOSSIBLE_INERTIA', place, message, TENSOR_REMEDY);
    return stated.tensor;
  }
  if (most < LIGHTEST) {
    const solid = solidOf(shapes);
    const model = solid ? 'its geometry' : 'a ball of 1 cm radius';
    const message = `Link "${name}" has mass but no positive inertia; that of ${model} with the same mass is used.`;
    warnings.add('INERTIA_REPAIRED', place, message, TENSOR_REMEDY);
    return withMass(solid ?? SMALL_BALL, stated.mass).tensor;
  }
  const floor = Math.max(middle > 1e-6 * most ? most - middle : most / 2, 1e-4 * most);
  const raised = vec3(moments.map((moment) => (moment > 1e-6 * most ? moment : floor)));
  const message = `${subject}; those that are not positive were raised to ${brief(floor)}.`;
  warnings.add('INERTIA_REPAIRED', place, message, TENSOR_REMEDY);
  return multiplyMatrices(multiplyMatrices(axes, diagonalMatrix(raised)), transpose(axes));
}

export function readInertial(link: XmlElement, shapes: Shapes, warnings: WarningList): Inertial {
  const element = child(link, 'inertial');
  const name = `${link.attributes.name}`;
  try {
    return element ? statedInertial(element, name, shapes, warnings) : MASSLESS;
  } catch (error) {
    return leaveOut(error, element ?? link, `Link "${name}"`, warnings) ?? MASSLESS;
  }
}

function statedInertial(element: XmlElement, name: string, shapes: Shapes, warnings: WarningList): Inertial {
  const inertia = child(element, 'inertia');
  const mass = readNumber(child(element, 'mass'), 'value', 0);
  const tensor = TENSOR_ENTRIES.map((entry) => readNumber(inertia, entry, 0));
  if (mass < 0) {
    warnings.add(
      'NEGATIVE_MASS',
      element,
      `Link "${name}" has a mass of ${mass} kg, taken as none.`,
      'Give its real mass.',
    );
  }
  if (mass < LIGHTEST) return MASSLESS;
  const stated = transformInertial(readOrigin(element), { mass, center: [0, 0, 0], tensor });
  return { ...stated, tensor: checkedTensor(stated, shapes, name, inertia ?? element, warnings) };
}

/** The indices of the links in each moving body: a link, and all that are fixed to it. */
function movingBodies(links: readonly LinkModel[]): number[][] {
  const bodyOf: number[][] = [];
  links.forEach(({ parent, joint }, index) => {
    bodyOf[index] = joint?.type === 'fixed' ? bodyOf[parent] : [];
    bodyOf[index].push(index);
  });
  return [...new Set(bodyOf)].slice(1);
}

/** Gives mass to each moving body that has none, so that the mass matrix is positive definite. */
export function supplyMasses(links: LinkModel[], places: readonly Place[], warnings: WarningList): void {
  for (const body of movingBodies(links)) {
    if (body.some((index) => links[index].inertial.mass > 0)) continue;
    let total = 0;
    for (const index of body) {
      const solid = solidOf(links[index]);
      if (!solid) continue;
      links[index] = { ...links[index], inertial: withMass(solid, DENSITY * solid.mass) };
      total += DENSITY * solid.mass;
    }
    const [first] = body;
    if (total === 0) links[first] = { ...links[first], inertial: SMALL_BALL };
    const outcome =
      total > 0
        ? `; ${brief(total)} kg was estimated from the geometry, at ${DENSITY} kg/m³`
        : ' and no geometry; it is simulated as a ball of 1 g and 1 cm radius';
    const message = `Link "${links[first].name}" moves but has no mass${outcome}.`;
    warnings.add('MASS_ESTIMATED', places[first], message, 'Add an <inertial> with its mass and inertia.');
  }
}
