// The settings that say how the rest of the file is to be read, and the orientations that depend on them.
import { atan2 } from '../math/elementary.ts';
import {
  IDENTITY_POSE,
  multiplyQuats,
  normalizeQuat,
  type Pose,
  type Quat,
  quatFromAxisAngle,
  rotate,
} from '../math/pose.ts';
import { add, cross, dot, norm, normalize, scale, subtract, type Vec3, vec3 } from '../math/vector.ts';
import { childrenNamed, type XmlElement } from '../model/xml.ts';
import { invalidMjcf, Spec, unsupported } from './spec.ts';

const SPELLINGS = ['quat', 'axisangle', 'euler', 'xyaxes', 'zaxis'];
const TINY = 1e-14;

export function direction(vector: Vec3, place: XmlElement, name: string): Vec3 {
  if (norm(vector) > TINY) return normalize(vector);
  throw invalidMjcf(place, `the ${name} of <${place.name}> gives no direction. Give one with a length.`);
}

/** MJCF writes w first, at any length. */
export function unitQuat([w, x, y, z]: readonly number[], place: XmlElement): Quat {
  if (Math.abs(w) + norm([x, y, z]) > TINY) return normalizeQuat([x, y, z, w]);
  throw invalidMjcf(place, `a quaternion of <${place.name}> is zero. No rotation is "1 0 0 0".`);
}

/** The shortest turn from Z to a unit vector. */
function turnZTo(z: Vec3): Quat {
  const axis = cross([0, 0, 1], z);
  return quatFromAxisAngle(norm(axis) < 1e-10 ? [1, 0, 0] : normalize(axis), atan2(norm(axis), z[2]));
}

export function quatFromAxes(x: Vec3, z: Vec3): Quat {
  const tilt = turnZTo(z);
  const angle = atan2(dot(x, rotate(tilt, [0, 1, 0])), dot(x, rotate(tilt, [1, 0, 0])));
  return multiplyQuats(tilt, quatFromAxisAngle([0, 0, 1], angle));
}

export class Compiler {
  readonly spec: Spec;
  /** Radians in the file's unit of angle. */
  readonly angle: number;
  readonly #sequence: string;

  constructor(root: XmlElement) {
    const spec = new Spec([{ ...root, attributes: {} }, ...childrenNamed(root, 'compiler')]);
    this.spec = spec;
    this.angle = spec.choice('angle', ['degree', 'radian']) === 'degree' ? Math.PI / 180 : 1;
    this.#sequence = spec.text('eulerseq') ?? 'xyz';
    if (!/^[xyz]{3}$/i.test(this.#sequence)) {
      throw invalidMjcf(spec.source('eulerseq') as XmlElement, 'eulerseq must be three of x, y, z, X, Y and Z.');
    }
    if (spec.choice('coordinate', ['local', 'global']) === 'global') {
      throw unsupported(spec.element, 'global coordinates', 'Save the model again with MuJoCo 2.3.3.');
    }
  }

  pathOf(file: string, folderSetting: 'meshdir' | 'texturedir'): string {
    const name = this.spec.flag('strippath') ? file.replace(/^.*[\\/]/, '') : file;
    const folder = this.spec.text(folderSetting) ?? this.spec.text('assetdir');
    return folder && !/^([\\/]|[a-z]:)/i.test(name) ? `${folder.replace(/[\\/]$/, '')}/${name}` : name;
  }

  poseOf(spec: Spec): Pose {
    return { position: spec.vector('pos'), quaternion: this.#orientationOf(spec) };
  }

  /** For a geom or site. With `fromto`, it lies along that line, whose half length is given too. */
  placementOf(spec: Spec): { pose: Pose; halfLength?: number } {
    if (!spec.text('fromto')) return { pose: this.poseOf(spec) };
    const ends = spec.numbers('fromto', [0, 0, 0, 0, 0, 0]);
    const [from, to] = [vec3(ends), vec3(ends, 3)];
    const quaternion = turnZTo(direction(subtract(from, to), spec.element, 'fromto'));
    return { pose: { position: scale(add(from, to), 0.5), quaternion }, halfLength: norm(subtract(from, to)) / 2 };
  }

  #orientationOf(spec: Spec): Quat {
    const spellingsIn = ({ attributes }: XmlElement): string[] => SPELLINGS.filter((name) => attributes[name]);
    for (const layer of spec.layers) {
      if (spellingsIn(layer).length < 2) continue;
      throw invalidMjcf(layer, `<${layer.name}> has several orientations. Give one of ${SPELLINGS.join(', ')}.`);
    }
    const spelling = spec.layers.flatMap(spellingsIn).at(-1) ?? 'quat';
    const place = spec.source(spelling) ?? spec.element;
    if (spelling === 'quat') return unitQuat(spec.numbers('quat', [1, 0, 0, 0]), place);
    if (spelling === 'zaxis') return turnZTo(direction(spec.vector(spelling), place, spelling));
    if (spelling === 'euler') return this.#fromEuler(spec.vector(spelling));
    const values = spec.numbers(spelling, new Array(spelling === 'xyaxes' ? 6 : 4).fill(0));
    const first = direction(vec3(values), place, spelling);
    if (spelling === 'axisangle') return quatFromAxisAngle(first, this.angle * values[3]);
    return quatFromAxes(first, direction(cross(first, vec3(values, 3)), place, spelling));
  }

  /** A small letter turns about the moving axis, and a capital about the fixed one. */
  #fromEuler(angles: Vec3): Quat {
    return [...this.#sequence].reduce((sum, letter, i) => {
      const axis = vec3([...'xyz'].map((name) => Number(name === letter.toLowerCase())));
      const turn = quatFromAxisAngle(axis, this.angle * angles[i]);
      return 'xyz'.includes(letter) ? multiplyQuats(sum, turn) : multiplyQuats(turn, sum);
    }, IDENTITY_POSE.quaternion);
  }
}
