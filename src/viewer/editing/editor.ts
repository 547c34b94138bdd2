import type { Cell } from '../../cell/cell.ts';
import type { Simulation } from '../../simulation/simulation.ts';
import type { App } from '../app.ts';
import type { CellDocument, EditOptions } from '../document/document.ts';
import { freeName } from '../document/draft.ts';
import { Signal } from '../signal.ts';
import { tasks } from '../ui/tasks.ts';
import { type Entries, entryOf, type Item, itemsOf, type Kind, stemOf, withEntry } from './items.ts';

type Change<Value> = (value: Value, cell: Cell) => Value | Promise<Value>;

/** What is selected in the open cell, and the edits that act on it. */
export class Editor {
  readonly app: App;
  readonly doc: CellDocument;
  /** After the selection, the cell or the shown simulation has changed, and no edit is under way. */
  readonly onUpdate = new Signal();
  #selected: Item | undefined;
  #outline = '';
  #pending = 0;

  constructor(app: App, doc: CellDocument) {
    this.app = app;
    this.doc = doc;
    doc.onChange.add((kind) => {
      // An index means another entry once any have come or gone.
      const outline = JSON.stringify(itemsOf(doc.cell));
      const isMoved = kind === 'open' || outline !== this.#outline;
      this.#outline = outline;
      this.select(isMoved ? undefined : this.#selected);
    });
    // The document's own signal follows, where it has shown a new run.
    app.onSimulation.add(() => queueMicrotask(() => this.#update()));
    app.onPick.add(() => app.attempt(async () => doc.isShown && this.#follow(app.selected)));
  }

  get selected(): Item | undefined {
    return this.doc.isShown ? this.#selected : undefined;
  }

  /** The cell's running simulation, while `doc.isShown`. */
  get sim(): Simulation {
    return this.app.live as Simulation;
  }

  /** The chosen robot, or if that is a mechanism, the first that is not. */
  get armIndex(): number {
    const isDriven = this.app.sim.robots.map(({ context }) => !context.robot.spec.passive);
    return isDriven[this.app.robotIndex] ? this.app.robotIndex : Math.max(0, isDriven.indexOf(true));
  }

  select(item: Item | undefined): void {
    this.#selected = item;
    if (this.doc.isShown) {
      this.app.selected = item?.kind === 'props' ? this.nameOf(item) : undefined;
      if (item?.kind === 'robots' || item?.kind === 'tools') this.app.robotIndex = item.index;
    }
    this.#update();
  }

  /** Selects it, where it can be edited. */
  reveal(item: Item): void {
    tasks.show('Build');
    this.select(item);
  }

  nameOf(item: Item): string {
    if (item.kind === 'robots') return this.sim.robots[item.index].name;
    if (item.kind !== 'tools') return entryOf(this.doc.cell, item).name;
    const names: string[] = [];
    for (const tool of this.doc.cell.robots[item.index].tools ?? [])
      names.push(freeName(stemOf(this.doc.shelf.entryOf(tool)), names));
    return names[item.tool ?? 0];
  }

  /** The names of a robot's, a tool's or a part's bodies. */
  async bodiesOf(item: Item): Promise<string[]> {
    if (item.kind === 'props') return [this.nameOf(item)];
    if (item.kind !== 'robots' && item.kind !== 'tools') return [];
    const { links, model } = this.sim.context.world.robots[item.index];
    if (item.kind === 'robots') return links.map(({ name }) => name);
    const tool = entryOf(this.doc.cell, item);
    const own = (await this.doc.shelf.modelOf(tool, 'tool')).links.map(({ name }) => (tool.prefix ?? '') + name);
    return links.filter(({ link }) => own.includes(model.links[link].name)).map(({ name }) => name);
  }

  /** Edits the cell that is shown. A scene becomes a cell first. `select` names what to select afterwards. */
  async edit(label: string, change: Change<Cell>, select?: (cell: Cell) => Item, options?: EditOptions): Promise<void> {
    this.#pending++;
    try {
      await this.doc.adoptShown();
      await this.doc.editCell(label, (cell) => change(cell, cell), options);
      if (select) this.reveal(select(this.doc.cell));
    } finally {
      this.#pending--;
      this.#update();
    }
  }

  editEntry<Of extends Kind>(item: Item<Of>, label: string, change: Change<Entries[Of]>): Promise<void> {
    return this.edit(label, async (cell) => withEntry(cell, item, await change(entryOf(cell, item), cell)));
  }

  /** Reads from a run of `cell` that nobody sees, at its start. */
  async measure<Result>(cell: Cell, read: (sim: Simulation) => Result): Promise<Result> {
    const sim = await this.doc.build({}, cell);
    try {
      return read(sim);
    } finally {
      sim.dispose();
    }
  }

  /** A tool's links are its robot's too, so the last item that has the body is meant. */
  async #follow(body: string | undefined): Promise<void> {
    let found: Item | undefined;
    for (const item of itemsOf(this.doc.cell)) if ((await this.bodiesOf(item)).includes(body as string)) found = item;
    this.select(found);
    this.app.selected = body;
  }

  #update(): void {
    if (this.#pending === 0) this.onUpdate.emit();
  }
}
