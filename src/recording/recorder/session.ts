import { checkName, invalid } from '../../base/checks.ts';
import { LinkworkError } from '../../base/errors.ts';
import type { Engine } from '../../engine/engine.ts';
import { platform } from '../../engine/platform.ts';
import { ENGINE_REVISION } from '../../engine/revision.ts';
import { type Block, entryInMemory, type Tape } from '../file/format.ts';
import { Recording } from '../recording.ts';
import type { Adopt } from '../replay/stage.ts';
import { detach, History } from './history.ts';
import { checkRecordOptions, openStorage, type RecordOptions } from './record-options.ts';
import { Recorder, type Signal } from './recorder.ts';

/** One simulation's recording, from its start to its file, and its signals. */
export class RecordingSession<Sim> {
  recording: Recording<Sim> | undefined;
  /** Set by the viewer, which records unasked: a script that starts a recording of its own then replaces that one. */
  givesWay = false;
  readonly #engine: Engine;
  readonly #adopt: Adopt<Sim>;
  #signals: readonly Signal[] = [];
  #recorder: Recorder | undefined;
  #history: History | undefined;
  #starting = false;
  #stopTending: (() => void) | undefined;
  /** From a write that no caller was waiting for. */
  #failure: unknown;

  constructor(engine: Engine, adopt: Adopt<Sim>) {
    this.#adopt = adopt;
    this.#engine = engine;
  }

  /** `past` is what a branch keeps of its original. */
  async start(given: true | string | RecordOptions, past: Iterable<Block> = []): Promise<void> {
    const options = checkRecordOptions(given);
    this.#engine.checkAlive();
    if (this.givesWay) this.stop();
    this.givesWay = false;
    if (this.#recorder || this.#starting) {
      throw new LinkworkError('ALREADY_RECORDING', 'This simulation is being recorded. Call stopRecording() first.');
    }
    this.#starting = true;
    const storage = await openStorage(options).finally(() => {
      this.#starting = false;
    });
    const { world } = this.#engine;
    const history = new History(storage, world.log);
    for (const [key, model] of world.models) history.models.set(key, model);
    storage.stream?.addModels(history.models);
    for (const block of past) history.add(block);
    const recorder = new Recorder(this.#engine, history, this.#signals);
    recorder.onFailure = () => this.#release();
    [this.#recorder, this.#history, this.#failure] = [recorder, history, undefined];
    const { models } = world;
    const liveOrNot = (): Recorder | undefined => (this.#recorder === recorder ? recorder : undefined);
    this.recording = new Recording(
      () => ({ ...tapeOf(history, liveOrNot()), models }),
      this.#adopt,
      () => liveOrNot()?.flush(),
    );
    if (storage.stream) this.#stopTending = platform.disk?.tend(this.#flushUnawaited, () => this.stop());
  }

  addSignal(name: string, read: Signal['read']): () => void {
    checkName("A signal's name", name);
    if (typeof read !== 'function') throw invalid(`Signal "${name}"`, 'a function that gives a number', read);
    if (this.#signals.some((signal) => signal.name === name)) {
      throw new LinkworkError('NAME_TAKEN', `There is already a signal "${name}". Choose another name.`);
    }
    const signal = { name, read };
    this.#setSignals([...this.#signals, signal]);
    return () => this.#setSignals(this.#signals.filter((other) => other !== signal));
  }

  async save(file: string): Promise<void> {
    checkName('The file name', file);
    this.#reportFailure();
    if (!this.recording) {
      const message = 'Nothing has been recorded. Create the simulation with record: true, or call startRecording().';
      throw new LinkworkError('NOT_RECORDING', message);
    }
    const stream = this.#history?.options.stream;
    if (!stream?.file.isAt(file)) return this.recording.save(file);
    this.#engine.checkBetweenTicks('saveRecording');
    this.#recorder?.flush();
    if (this.#recorder) stream.finish();
  }

  stop(): void {
    this.#reportFailure();
    if (!this.#recorder) return;
    try {
      this.#recorder.flush();
      this.#history?.options.stream?.finish();
    } finally {
      this.#release();
    }
  }

  #setSignals(signals: readonly Signal[]): void {
    this.#signals = signals;
    this.#recorder?.setSignals(signals);
  }

  #release(): void {
    this.#recorder?.stop();
    this.#stopTending?.();
    this.#history?.options.stream?.close();
    this.#recorder = this.#stopTending = undefined;
  }

  /** A failure is thrown by the next tick, save or stop, whichever comes first. */
  readonly #flushUnawaited = (): void => {
    try {
      this.#recorder?.flushIfLate();
    } catch (error) {
      const { world } = this.#engine;
      this.#failure = error;
      const reporter = {
        name: 'failed recorder',
        sample: (): void => {
          world.removeLogger(reporter);
          this.#reportFailure();
        },
      };
      world.addLogger(reporter);
      if (error instanceof LinkworkError) world.log.warn({ code: error.code, message: error.message });
    }
  };

  #reportFailure(): void {
    const failure = this.#failure;
    this.#failure = undefined;
    if (failure) throw failure;
  }
}

function tapeOf({ blocks, models, options }: History, recorder: Recorder | undefined): Tape {
  const open = recorder?.peek();
  return {
    name: options.stream?.file.name ?? 'The recording',
    engineRevision: ENGINE_REVISION,
    complete: true,
    display: options.display,
    blocks: open?.states.length ? [...blocks, entryInMemory(detach(open))] : [...blocks],
    robots: new Map(Array.from(models, ([key, { bundle }]) => [key, async () => bundle])),
  };
}
