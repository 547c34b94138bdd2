// One client's requests, answered in order.
import { checkName, show } from '../../base/checks.ts';
import { LinkworkError, messageOf } from '../../base/errors.ts';
import { RobotHandle } from '../../simulation/robot-handle.ts';
import { Simulation } from '../library.ts';
import { Attachments, badMessage, encodeFrame, type Frame } from './frames.ts';
import { ownerOf, ROOT, stepInSlices } from './members.ts';
import { type Call, parseRequest, type Request, type Use } from './requests.ts';
import { decode, Each, encode, type Referents, stack } from './values.ts';

/** So few ticks are run with no look at the clock. */
const TICKS_AT_ONCE = 10;

interface Job {
  readonly request: Request;
  readonly bytes: Buffer;
  isInterrupted: boolean;
}

export class Session implements Referents {
  readonly #send: (frame: Buffer) => void;
  readonly #held = new Map<unknown, unknown>([[0, ROOT]]);
  /** The first is under way. */
  readonly #jobs: Job[] = [];
  #nextId = 1;
  /** Ends the call that is being awaited. */
  #stop: (() => void) | undefined;

  constructor(send: (frame: Buffer) => void) {
    this.#send = send;
  }

  /** Throws if the frame is no request, since its sender may then await no answer. */
  receive({ text, bytes }: Frame): void {
    const request = parseRequest(text);
    if (request.interrupt !== undefined) {
      for (const job of this.#jobs) job.isInterrupted = true;
      this.#stop?.();
      if (request.interrupt === true) return;
    }
    if (this.#jobs.push({ request, bytes, isInterrupted: false }) === 1) void this.#work();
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

  /** It awaits only what a call promises, so a loop's request is answered at once. */
  async #work(): Promise<void> {
    for (; this.#jobs.length > 0; this.#jobs.shift()) {
      const { request, bytes } = this.#jobs[0];
      if (request.interrupt !== undefined) {
        this.#send(encodeFrame({ interrupted: request.interrupt }));
        continue;
      }
      const attachments = new Attachments();
      const results: unknown[] = [];
      let error: Failure | undefined;
      try {
        if (request.cwd !== undefined) process.chdir(request.cwd);
        for (const call of request.calls) {
          const result = this.#perform(call, bytes);
          results.push(encode(result instanceof Promise ? await result : result, attachments, this));
        }
      } catch (thrown) {
        error = describe(thrown);
      }
      this.#stop = undefined;
      for (const id of request.release) if (id !== 0) this.#release(id);
      try {
        this.#send(encodeFrame({ results, error }, attachments));
      } catch (thrown) {
        this.#send(encodeFrame({ results: [], error: describe(thrown) }));
      }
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

  #perform(call: Call, bytes: Buffer): unknown {
    const decoded = ({ args }: Use) => args?.map((arg) => decode(arg, bytes, this));
    if ('target' in call) return this.#call(call.target, call.names, decoded(call));
    return this.#callEach(call.targets, call.uses, call.uses.map(decoded));
  }

  /** One object has all its turns before the next, while it is in the processor's cache. */
  async #callEach(ids: number[], uses: readonly Use[], given: (unknown[] | undefined)[]): Promise<unknown> {
    if (given.flat().some((arg) => arg instanceof Each && arg.rows.length !== ids.length)) {
      throw badMessage(`An array marked "each" needs a row for each of the ${ids.length} handles.`);
    }
    const varies = given.map((args) => args?.some((arg) => arg instanceof Each));
    const results = uses.map((): unknown[] => []);
    for (let i = 0; i < ids.length; i++) {
      for (let k = 0; k < uses.length; k++) {
        const args = varies[k] ? given[k]?.map((arg) => (arg instanceof Each ? arg.rows[i] : arg)) : given[k];
        const result = this.#call(ids[i], uses[k].names, args);
        results[k].push(result instanceof Promise ? await result : result);
      }
    }
    return results.map(stack);
  }

  #call(id: number, names: readonly string[], args: unknown[] | undefined): unknown {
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
    const [job] = this.#jobs;
    const count = args[0] as number;
    if (name === 'step' && target instanceof Simulation && Number.isSafeInteger(count) && count > TICKS_AT_ONCE) {
      return stepInSlices(target, count, () => job.isInterrupted);
    }
    const result = member.apply(owner, args);
    if (result instanceof Promise && target instanceof RobotHandle) {
      this.#stop = () =>
        name === 'manualControl' ? void endManualControl() : target.context.runner.interrupt('stop()');
      if (job.isInterrupted) this.#stop();
    }
    return result;
  }
}

async function endManualControl(): Promise<void> {
  (await import('../scenario/manual-control.ts')).endManualControl();
}

interface Failure {
  readonly code: string;
  readonly message: string;
}

function describe(error: unknown): Failure {
  if (error instanceof LinkworkError) return { code: error.code, message: error.message };
  return { code: 'ENGINE_FAULT', message: (error instanceof Error && error.stack) || messageOf(error) };
}
