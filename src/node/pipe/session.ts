// One client's requests, answered in order.
import { checkName, checkOptions, show } from '../../base/checks.ts';
import { LinkworkError, messageOf } from '../../base/errors.ts';
import { RobotHandle } from '../../simulation/robot-handle.ts';
import { Simulation } from '../library.ts';
import { Attachments, badMessage, encodeFrame, type Frame } from './frames.ts';
import { ownerOf, ROOT, stepInSlices } from './members.ts';
import { decode, Each, encode, type Referents, stack } from './values.ts';

/** With arguments, a method is called or a property is set. Without, a property is read. */
type Call = readonly [target: number | number[], member: string, args?: unknown[]];

interface Request {
  readonly calls?: readonly Call[];
  readonly release?: readonly number[];
  readonly cwd?: string;
  /** Ends the request under way. A string comes back, once that has been answered. */
  readonly interrupt?: string | true;
}

const REQUEST_KEYS = ['calls', 'release', 'cwd', 'interrupt'];
/** So few ticks are run with no look at the clock. */
const TICKS_AT_ONCE = 10;

export class Session implements Referents {
  readonly #send: (frame: Buffer) => void;
  readonly #held = new Map<unknown, unknown>([[0, ROOT]]);
  #nextId = 1;
  #last: Promise<void> = Promise.resolve();
  #interrupts = 0;
  /** Ends the call that is being awaited. */
  #stop: (() => void) | undefined;

  constructor(send: (frame: Buffer) => void) {
    this.#send = send;
  }

  /** Throws if the frame is no request, since its sender may then await no answer. */
  receive({ text, bytes }: Frame): void {
    const request: Request = JSON.parse(text);
    checkOptions('A request', request, REQUEST_KEYS);
    const { interrupt } = request;
    if (interrupt !== undefined) {
      this.#interrupts++;
      this.#stop?.();
      if (interrupt !== true) this.#last = this.#last.then(() => this.#send(encodeFrame({ interrupted: interrupt })));
      return;
    }
    const interrupts = this.#interrupts;
    this.#last = this.#last.then(() => this.#answer(request, bytes, () => this.#interrupts > interrupts));
  }

  hold(value: object): number {
    this.#held.set(this.#nextId, value);
    return this.#nextId++;
  }

  find(id: unknown, path?: unknown): unknown {
    const held = this.#held.get(id);
    if (!held) throw badMessage(`There is no handle ${show(id)}. Use 0, or one that was given and not released.`);
    if (path === undefined) return held;
    const names = checkName("A handle's path", path).split('.');
    return ownerOf(held, names)[names[names.length - 1]];
  }

  listener(id: unknown): (event: unknown) => void {
    return (event) => {
      const attachments = new Attachments();
      this.#send(encodeFrame({ listener: id, event: encode(event, attachments, this) }, attachments));
    };
  }

  async #answer(request: Request, bytes: Buffer, isInterrupted: () => boolean): Promise<void> {
    const { calls = [], release = [], cwd } = request;
    const attachments = new Attachments();
    const results: unknown[] = [];
    let error: Failure | undefined;
    try {
      if (!Array.isArray(calls) || !calls.every(isCall) || !Array.isArray(release)) {
        throw badMessage('"calls" must be a list of [handle, member, arguments?], and "release" one of handles.');
      }
      if (cwd !== undefined) process.chdir(cwd);
      for (const [target, member, given] of calls) {
        const args = decode(given, bytes, this) as unknown[] | undefined;
        const names = member.split('.');
        let result = Array.isArray(target)
          ? this.#callEach(target, names, args, isInterrupted)
          : this.#call(target, names, args, isInterrupted);
        if (result instanceof Promise) result = await result;
        results.push(encode(result, attachments, this));
      }
    } catch (thrown) {
      error = describe(thrown);
    }
    this.#stop = undefined;
    if (Array.isArray(release)) for (const id of release) if (id !== 0) this.#release(id);
    try {
      this.#send(encodeFrame({ results, error }, attachments));
    } catch (thrown) {
      this.#send(encodeFrame({ results: [], error: describe(thrown) }));
    }
  }

  /** A simulation's WebAssembly memory is not collected with it. */
  #release(id: number): void {
    const value = this.#held.get(id);
    this.#held.delete(id);
    if (!(value instanceof Simulation) || [...this.#held.values()].includes(value)) return;
    try {
      value.dispose();
    } catch (thrown) {
      console.error(`error ${describe(thrown).code}: ${messageOf(thrown)}`);
    }
  }

  async #callEach(ids: number[], names: string[], args: unknown[] | undefined, isInterrupted: () => boolean) {
    if (args?.some((arg) => arg instanceof Each && arg.rows.length !== ids.length)) {
      throw badMessage(`An array marked "each" needs a row for each of the ${ids.length} handles.`);
    }
    const results: unknown[] = [];
    for (let i = 0; i < ids.length; i++) {
      const own = args?.map((arg) => (arg instanceof Each ? arg.rows[i] : arg));
      const result = this.#call(ids[i], names, own, isInterrupted);
      results.push(result instanceof Promise ? await result : result);
    }
    return stack(results);
  }

  #call(id: number, names: string[], args: unknown[] | undefined, isInterrupted: () => boolean): unknown {
    const target = this.find(id);
    // A function that the library gave, such as the one that ends a listener, is called by no name.
    if (typeof target === 'function' && names[0] === '') return target();
    const name = names[names.length - 1];
    const owner = ownerOf(target, names);
    const member = owner[name];
    if (typeof member !== 'function') {
      if (!args) return member;
      if (name !== 'realTimeFactor') throw badMessage(`"${name}" is no method, and cannot be set. Give no arguments.`);
      owner[name] = args[0];
      return undefined;
    }
    if (!args) throw badMessage(`"${name}" is a method. Give it a list of arguments.`);
    const count = args[0] as number;
    if (name === 'step' && target instanceof Simulation && count > TICKS_AT_ONCE && Number.isSafeInteger(count)) {
      return stepInSlices(target, count, isInterrupted);
    }
    const result = member.apply(owner, args);
    if (result instanceof Promise && target instanceof RobotHandle) {
      this.#stop = () =>
        name === 'manualControl' ? void endManualControl() : target.context.runner.interrupt('stop()');
      if (isInterrupted()) this.#stop();
    }
    return result;
  }
}

async function endManualControl(): Promise<void> {
  (await import('../scenario/manual-control.ts')).endManualControl();
}

const isCall = (call: unknown): boolean =>
  Array.isArray(call) && call.length <= 3 && typeof call[1] === 'string' && Array.isArray(call[2] ?? []);

interface Failure {
  readonly code: string;
  readonly message: string;
}

function describe(error: unknown): Failure {
  if (error instanceof LinkworkError) return { code: error.code, message: error.message };
  return { code: 'ENGINE_FAULT', message: (error instanceof Error && error.stack) || messageOf(error) };
}
