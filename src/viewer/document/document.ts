import { LinkworkError } from '../../base/errors.ts';
import { CELL_VERSION, type Cell } from '../../cell/cell.ts';
import type { CellModel } from '../../simulation/cells/load-cell.ts';
import type { SimulationOptions } from '../../simulation/options.ts';
import { Simulation } from '../../simulation/simulation.ts';
import type { App } from '../app.ts';
import type { CellFileStamp } from '../launch.ts';
import { Signal } from '../signal.ts';
import { type Contents, contentsOfSimulation } from './contents.ts';
import type { Draft } from './draft.ts';
import { Shelf } from './shelf.ts';

export interface EditOptions {
  /** Joins it to the edit before, if that has the same label and has just been made: a slider's drag, or typing. */
  readonly merge?: boolean;
  /** The caller has changed the shown simulation to match, so it runs on. */
  readonly isApplied?: boolean;
}

/** Where a cell came from, which decides how it is kept. */
export interface Provenance {
  /** Its place in the browser's store, where that is settled. */
  readonly id?: string;
  /** The count of writes that the store had made of it. */
  readonly revision?: number;
  /** The address that opens it as it is. It then needs no keeping until it is edited. */
  readonly address?: { readonly query: Readonly<Record<string, string>>; readonly hash?: string };
  /** The file that Save writes. */
  readonly file?: CellFileStamp;
  /** It is the page's own example, and nothing of the user's. */
  readonly isSample?: boolean;
}

interface Step {
  readonly label: string;
  readonly draft: Draft;
}

const MOST_STEPS = 500;
/** In milliseconds. */
const MERGING_TIME = 1500;
/** What stands in the world. A change to anything else, such as the program, leaves the simulation running. */
const PHYSICAL = ['settings', 'robots', 'props', 'surfaces', 'constraints', 'suction', 'cameras', 'lidars'] as const;
const LINE_AND_ENTRY = /^cell\.json:\d+: (in \S+: )?/;

const FIELDS = new Map([
  ['floatingBase', '“Floating base”'],
  ['initialPositions', '“Home”'],
  ['bodyA', '“To”'],
  ['bodyB', '“Holds”'],
]);

const physicalOf = (cell: Cell): string => JSON.stringify(PHYSICAL.map((key) => cell[key]));

/** The cell that the page edits. The shown simulation is a run of it, and is built anew after each change. */
export class CellDocument {
  /** After another cell has been opened. `onChange` follows. */
  readonly onOpen = new Signal<[Provenance]>();
  /** After `draft` has become another one. */
  readonly onChange = new Signal<['open' | 'edit']>();
  readonly #app: App;
  #draft: Draft = { name: 'cell', cell: { version: CELL_VERSION, robots: [{ model: 'cobot' }] }, script: '' };
  #shelf = new Shelf();
  #provenance: Provenance | undefined;
  #sim: Simulation | undefined;
  #past: Step[] = [];
  #future: Step[] = [];
  #lastEdit = 0;
  #queue: Promise<unknown> = Promise.resolve();

  constructor(app: App) {
    this.#app = app;
  }

  get draft(): Draft {
    return this.#draft;
  }

  get cell(): Cell {
    return this.#draft.cell;
  }

  get shelf(): Shelf {
    return this.#shelf;
  }

  /** False until a cell has been opened. The draft is then the bundled arm alone. */
  get isOpen(): boolean {
    return this.#provenance !== undefined;
  }

  /** Whether the running simulation is this cell's, and not a scene's, a script's or a branch. */
  get isShown(): boolean {
    return this.#sim !== undefined && this.#app.live === this.#sim;
  }

  /** Whether it is the page's example, as it came. */
  get isSample(): boolean {
    return this.#provenance?.isSample === true && this.#past.length + this.#future.length === 0;
  }

  /** The labels of the edits that undo and redo would act on. */
  get labels(): { undo?: string; redo?: string } {
    return { undo: this.#past.at(-1)?.label, redo: this.#future.at(-1)?.label };
  }

  /** The cell with its files, which serves wherever a `model` does. */
  model(cell = this.cell): Promise<CellModel> {
    return this.#shelf.load(cell);
  }

  /** A fresh simulation that nothing shows. The caller disposes of it. */
  async build(options: SimulationOptions = {}, cell = this.cell): Promise<Simulation> {
    return Simulation.create({ logLevel: 'silent', ...options, model: await this.model(cell) });
  }

  /** Puts another cell in this one's place. If that cannot be built, or `isWanted` no longer holds, nothing changes. */
  open({ draft, shelf }: Contents, provenance: Provenance = {}, isWanted = () => true): Promise<void> {
    return this.#inTurn(async () => {
      const sim = await Simulation.create({ model: await shelf.load(draft.cell) });
      if (!isWanted()) return sim.dispose();
      [this.#draft, this.#shelf, this.#provenance, this.#sim] = [draft, shelf, provenance, sim];
      [this.#past, this.#future] = [[], []];
      this.#app.show(sim, draft.name);
      this.onOpen.emit(provenance);
      this.onChange.emit('open');
    });
  }

  /** Makes a new cell of the scene or the recording that is shown, unless this cell is. */
  async adoptShown(): Promise<void> {
    if (!this.isShown) await this.open(contentsOfSimulation(this.#app.sim, this.#app.subject));
  }

  /** Shows a new run of the cell, from its start. */
  show(): Promise<void> {
    return this.#inTurn(async () => this.#showRun(await this.build(), this.#draft));
  }

  /**
   * Edits take turns, so `change` gets the draft as the edit before left it. One that cannot be built is refused, and
   * changes nothing.
   */
  edit(label: string, change: (draft: Draft) => Draft | Promise<Draft>, options: EditOptions = {}): Promise<void> {
    return this.#inTurn(async () => {
      const [before, draft] = [this.#draft, await (async () => change(this.#draft))().catch(refuseEdit)];
      if (JSON.stringify(draft) === JSON.stringify(before)) return;
      const isRecent = performance.now() - this.#lastEdit < MERGING_TIME;
      await this.#become(draft, options.isApplied, () => {
        if (!options.merge || !isRecent || this.labels.undo !== label) this.#past.push({ label, draft: before });
        if (this.#past.length > MOST_STEPS) this.#past.shift();
        [this.#future, this.#lastEdit] = [[], performance.now()];
      });
    });
  }

  /** As `edit`, for a change to the description alone. */
  editCell(label: string, change: (cell: Cell) => Cell | Promise<Cell>, options?: EditOptions): Promise<void> {
    return this.edit(label, async (draft) => ({ ...draft, cell: await change(draft.cell) }), options);
  }

  /** Gives it another name, in its past and future too, so that no undo brings the old one back. */
  retitle(name: string): Promise<void> {
    return this.#inTurn(() =>
      this.#become({ ...this.#draft, name }, true, () => {
        const renamed = (steps: Step[]) => steps.map((step) => ({ ...step, draft: { ...step.draft, name } }));
        [this.#past, this.#future] = [renamed(this.#past), renamed(this.#future)];
      }),
    );
  }

  undo(): Promise<void> {
    return this.#inTurn(() => this.#travel(this.#past, this.#future));
  }

  redo(): Promise<void> {
    return this.#inTurn(() => this.#travel(this.#future, this.#past));
  }

  /** Resolves once the edits asked for so far are made or refused. */
  async whenIdle(): Promise<void> {
    await this.#queue;
  }

  async #travel(from: Step[], to: Step[]): Promise<void> {
    const [step, draft] = [from.at(-1), this.#draft];
    if (!step) return;
    await this.#become(step.draft, false, () => {
      from.pop();
      to.push({ label: step.label, draft });
      this.#lastEdit = 0;
    });
  }

  async #become(draft: Draft, isApplied: boolean | undefined, noteHistory: () => void): Promise<void> {
    const isRebuilt = !isApplied && physicalOf(draft.cell) !== physicalOf(this.cell);
    const sim = isRebuilt ? await this.build({}, draft.cell).catch(refuseEdit) : undefined;
    this.#draft = draft;
    noteHistory();
    if (sim) {
      this.#showRun(sim, draft);
      this.#app.holdForEditing();
    } else if (this.isShown) this.#app.rename(draft.name);
    if (!this.#provenance) {
      this.#provenance = {};
      this.onOpen.emit(this.#provenance);
    }
    this.onChange.emit('edit');
  }

  #showRun(sim: Simulation, { name }: Draft): void {
    const isEdit = this.isShown;
    this.#sim = sim;
    this.#app.show(sim, name, { keepCamera: isEdit, keepChoices: isEdit });
  }

  #inTurn(action: () => Promise<void>): Promise<void> {
    const done = this.#queue.then(action);
    this.#queue = done.catch(() => undefined);
    return done;
  }
}

/** The person sees fields, and no file with lines. */
function refuseEdit(error: unknown): never {
  if (!(error instanceof LinkworkError)) throw error;
  const message = error.message.replace(LINE_AND_ENTRY, '').replace(/\w+/g, (word) => FIELDS.get(word) ?? word);
  throw new LinkworkError(error.code, message);
}
