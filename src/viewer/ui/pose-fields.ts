import { matrixFromQuat } from '../../math/matrix3.ts';
import { type Pose, type Quat, quatFromRpy } from '../../math/pose.ts';
import { type Vec3, vec3, XYZ } from '../../math/vector.ts';
import { element, fixed, numberInput, showValue } from './dom.ts';

const DEGREE = Math.PI / 180;

function rpyOf(quaternion: Quat): Vec3 {
  const m = matrixFromQuat(quaternion);
  const level = Math.hypot(m[0], m[3]);
  const pitch = Math.atan2(-m[6], level);
  // Pitched straight up or down, roll and yaw are one turn.
  if (level < 1e-6) return [0, pitch, Math.atan2(-m[1], m[4])];
  return [Math.atan2(m[7], m[8]), pitch, Math.atan2(m[3], m[0])];
}

/** A pose to read and to type: metres, and roll, pitch and yaw in degrees. It is the keyboard's gizmo. */
export class PoseFields {
  readonly root: HTMLElement;
  readonly #inputs: HTMLInputElement[];
  readonly #digits: number;
  #values: number[] = [];

  constructor(subject: string, commit: (pose: Pose) => void, digits = 3) {
    this.#digits = digits;
    this.#inputs = [...XYZ, 'roll', 'pitch', 'yaw'].map((name, i) => {
      const input = numberInput(`${subject} ${name}`, (value) => {
        const values = this.#values.with(i, value);
        this.#values = values;
        commit({ position: vec3(values), quaternion: quatFromRpy(vec3(values.slice(3).map((turn) => turn * DEGREE))) });
      });
      return Object.assign(input, { title: name });
    });
    const row = (label: string, from: number) =>
      element(
        'div',
        { className: 'field' },
        element('span', {}, label),
        element('div', { className: 'row' }, ...this.#inputs.slice(from, from + 3)),
      );
    this.root = element('div', { className: 'pose-fields' }, row('XYZ m', 0), row('RPY °', 3));
  }

  show({ position, quaternion }: Pose): void {
    this.#values = [...position, ...rpyOf(quaternion).map((turn) => turn / DEGREE)];
    for (const [i, input] of this.#inputs.entries()) showValue(input, fixed(this.#values[i], i < 3 ? this.#digits : 1));
  }
}
