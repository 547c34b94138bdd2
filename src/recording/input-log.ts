// A block's inputs as bytes. Drive commands, the commonest, have a packing of their own.
import type { Input } from '../engine/inputs.ts';
import { withRoom } from '../math/buffers.ts';
import { type Fields, type Form, formOf, hasForm, readForm } from './input-form.ts';

/** After which built-in systems a plugin may submit an input. A place is an index into this, plus 1; 0 is between ticks. */
export const PLACES = ['physics', 'kinematics', 'control', 'collision'] as const;

export interface LoggedInput {
  /** The last tick that had ended. */
  readonly tick: number;
  readonly place: number;
  /** Unchecked, where it comes from a file. */
  readonly input: Input;
  /** Where it ends in the log. */
  readonly end: number;
}

const [DRIVE, OTHER, RESTORE] = [0, 1, 2];
/** The ticks since the block's start (16-bit), the place and kind (8-bit), and the payload's size (32-bit). */
const HEAD_SIZE = 8;
/** The robot and the count of values (16-bit), the mode and whether joint indices follow (8-bit). */
const DRIVE_HEAD_SIZE = 6;

export class InputLog {
  size = 0;
  /** The last of each type. */
  readonly #forms = new Map<string, Form>();
  #bytes = new Uint8Array(4096);
  #view = new DataView(this.#bytes.buffer);

  add(ticks: number, place: number, input: Input): void {
    if (input.type === 'drive') this.#addDrive(ticks, place, input);
    else if (input.type === 'restore') {
      const at = this.#open(ticks, place, RESTORE, input.snapshot.length);
      this.#bytes.set(input.snapshot, at);
    } else this.#addOther(ticks, place, input as Input & Fields);
  }

  #addOther(ticks: number, place: number, input: Input & Fields): void {
    let form = this.#forms.get(input.type);
    if (!form || !hasForm(input, form)) {
      form = formOf(input);
      this.#forms.set(input.type, form);
    }
    let at = this.#open(ticks, place, OTHER, 4 + form.text.length + 8 * form.count);
    const view = this.#view;
    view.setUint32(at, form.text.length, true);
    this.#bytes.set(form.text, at + 4);
    at += 4 + form.text.length;
    for (const key of form.lists.keys()) {
      const list = input[key] as ArrayLike<number>;
      for (let i = 0; i < list.length; i++, at += 8) view.setFloat64(at, list[i], true);
    }
  }

  #addDrive(ticks: number, place: number, input: Extract<Input, { type: 'drive' }>): void {
    const { values, joints } = input;
    const count = values.length;
    let at = this.#open(ticks, place, DRIVE, DRIVE_HEAD_SIZE + (joints ? 10 : 8) * count);
    const view = this.#view;
    view.setUint16(at, input.robot, true);
    view.setUint16(at + 2, count, true);
    view.setUint8(at + 4, input.mode);
    view.setUint8(at + 5, joints ? 1 : 0);
    at += DRIVE_HEAD_SIZE;
    for (let i = 0; i < count; i++, at += 8) view.setFloat64(at, values[i], true);
    for (let i = 0; joints && i < count; i++, at += 2) view.setUint16(at, joints[i], true);
  }

  /** Valid until the log changes. */
  first(size: number): Uint8Array {
    return this.#bytes.subarray(0, size);
  }

  /** Drops the first `size` bytes. What stays came after the last tick, so it now has no tick before it. */
  drop(size: number): void {
    this.#bytes.copyWithin(0, size, this.size);
    this.size -= size;
    const view = this.#view;
    for (let at = 0; at < this.size; at += HEAD_SIZE + view.getUint32(at + 4, true)) view.setUint16(at, 0, true);
  }

  #open(ticks: number, place: number, kind: number, size: number): number {
    const at = this.size;
    this.size += HEAD_SIZE + size;
    if (this.size > this.#bytes.length) {
      this.#bytes = withRoom(this.#bytes, this.size);
      this.#view = new DataView(this.#bytes.buffer);
    }
    const view = this.#view;
    view.setUint16(at, ticks, true);
    view.setUint8(at + 2, place);
    view.setUint8(at + 3, kind);
    view.setUint32(at + 4, size, true);
    return at + HEAD_SIZE;
  }
}

export function readInputs(bytes: Uint8Array, startTick: number): LoggedInput[] {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const inputs: LoggedInput[] = [];
  for (let at = 0, end = 0; at < bytes.length; at = end) {
    end = at + HEAD_SIZE + view.getUint32(at + 4, true);
    if (end > bytes.length) throw new RangeError('an input runs past the end of its block');
    const input = decode(view.getUint8(at + 3), bytes.subarray(at + HEAD_SIZE, end));
    inputs.push({ tick: startTick + view.getUint16(at, true), place: view.getUint8(at + 2), input, end });
  }
  return inputs;
}

function decode(kind: number, payload: Uint8Array): Input {
  if (kind === RESTORE) return { type: 'restore', snapshot: payload };
  if (kind === OTHER) return readForm(payload) as Input;
  if (kind !== DRIVE) throw new RangeError(`an input is of the unknown kind ${kind}`);
  const view = new DataView(payload.buffer, payload.byteOffset, payload.length);
  const count = view.getUint16(2, true);
  const values: number[] = [];
  const joints: number[] | undefined = view.getUint8(5) ? [] : undefined;
  for (let i = 0; i < count; i++) {
    values.push(view.getFloat64(DRIVE_HEAD_SIZE + 8 * i, true));
    joints?.push(view.getUint16(DRIVE_HEAD_SIZE + 8 * count + 2 * i, true));
  }
  return { type: 'drive', robot: view.getUint16(0, true), mode: view.getUint8(4), values, joints };
}
