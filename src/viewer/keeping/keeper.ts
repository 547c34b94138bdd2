import { LinkworkError, messageOf } from '../../base/errors.ts';
import type { App } from '../app.ts';
import type { Contents } from '../document/contents.ts';
import type { CellDocument, Provenance } from '../document/document.ts';
import { type Draft, freeName } from '../document/draft.ts';
import type { CellFileStamp } from '../launch.ts';
import { readAddress, writeAddress } from '../scene-picker/address.ts';
import { Signal } from '../signal.ts';
import { button } from '../ui/dom.ts';
import { type Notice, notify } from '../ui/notices.ts';
import { claim } from './locks.ts';
import { listCells, readCell, writeCell } from './store.ts';

/** One opened cell's place in the store. It outlives the opening of the next, until its last write is done. */
interface Place extends Contents {
  readonly provenance: Provenance;
  id: string;
  revision: number;
  file?: CellFileStamp;
  draft: Draft;
  isBehind: boolean;
  lock: ReturnType<typeof claim>;
  failure?: Notice;
}

const newId = (): string =>
  Array.from(crypto.getRandomValues(new Uint32Array(2)), (word) => word.toString(36)).join('');

/** Writes the open cell to the browser's store after each change, and keeps the address pointing at it. */
export class Keeper {
  /** After a write, or its failure. */
  readonly onChange = new Signal();
  readonly #app: App;
  readonly #doc: CellDocument;
  #place: Place | undefined;
  #queue: Promise<unknown> = Promise.resolve();
  #sharing: Notice | undefined;

  constructor(app: App, doc: CellDocument) {
    this.#app = app;
    this.#doc = doc;
    doc.onOpen.add((provenance) => this.#begin(provenance));
    doc.onChange.add((kind) => {
      const { provenance } = this.#place as Place;
      if (kind === 'edit' || !(provenance.address || provenance.id)) this.#keep();
      this.#point();
      this.onChange.emit();
    });
    app.onSimulation.add(() => queueMicrotask(() => this.#point()));
    addEventListener('beforeunload', (event) => this.#place?.failure && event.preventDefault());
  }

  /** The open cell's, once it is in the store. */
  get id(): string | undefined {
    return this.#place?.revision ? this.#place.id : undefined;
  }

  get state(): 'unchanged' | 'keeping' | 'kept' | 'failed' {
    const { failure, isBehind, revision } = this.#place ?? {};
    return failure ? 'failed' : isBehind ? 'keeping' : revision ? 'kept' : 'unchanged';
  }

  /** The file of `linkwork view` that the open cell came from, as it was last read or written. */
  get file(): CellFileStamp | undefined {
    return this.#place?.file;
  }

  set file(file: CellFileStamp) {
    Object.assign(this.#place as Place, { file });
    this.#keep();
  }

  async open(id: string): Promise<void> {
    await this.#queue;
    const kept = await readCell(id).catch(() => undefined);
    const message = 'This address names a cell that this browser does not keep. To send a cell, use Share, or Save.';
    if (!kept) throw new LinkworkError('FILE_NOT_FOUND', message);
    await this.#doc.open(kept, { id, revision: kept.revision, file: kept.file });
    this.#app.holdForEditing();
  }

  /** Opens the cell that was last changed, if there is one that no other tab has. */
  async resume(): Promise<void> {
    const [last] = await listCells().catch(() => []);
    const release = last && (await claim(last.id));
    release?.();
    if (release) await this.open(last.id);
  }

  #begin(provenance: Provenance): void {
    const [last, { draft, shelf }] = [this.#place, this.#doc];
    const { id = newId(), revision = 0, file } = provenance;
    const released = this.#queue.then(async () => (await last?.lock)?.());
    const lock = released.then(() => claim(id));
    const place = { provenance, id, revision, file, draft, shelf, isBehind: false, lock };
    this.#place = place;
    this.#sharing?.close();
    void lock.then((release) => {
      if (release || this.#place !== place) return;
      this.#sharing = notify(
        'caution',
        `“${draft.name}” is open in another tab. What you change here is kept as a copy.`,
      );
    });
  }

  #keep(): void {
    const place = this.#place as Place;
    Object.assign(place, { draft: this.#doc.draft, isBehind: true });
    this.#queue = this.#queue.then(async () => {
      if (!place.isBehind) return;
      await this.#write(place).catch((error) => this.#fail(place, error));
      this.#point();
      this.onChange.emit();
    });
  }

  async #write(place: Place): Promise<void> {
    const release = await place.lock;
    const { id, draft, file, shelf } = place;
    const revision = place.revision + 1;
    if (release && (await writeCell({ id, revision, time: Date.now(), draft, file }, shelf))) {
      place.failure?.close();
      Object.assign(place, { revision, isBehind: place.draft !== draft || place.file !== file, failure: undefined });
      return;
    }
    release?.();
    const name = freeName(
      `${draft.name} copy`,
      (await listCells()).map((kept) => kept.draft.name),
    );
    const copy = newId();
    Object.assign(place, { id: copy, revision: 0, lock: claim(copy), draft: { ...place.draft, name } });
    this.#sharing?.close();
    this.#sharing = notify(
      'caution',
      `Another tab has “${draft.name}”, which is left as it is. Your changes are kept as “${name}”.`,
    );
    if (this.#place === place) void this.#doc.retitle(name);
    return this.#write(place);
  }

  #fail(place: Place, error: unknown): void {
    const isFull = error instanceof DOMException && error.name === 'QuotaExceededError';
    const problem = isFull ? 'This browser’s store is full' : `This browser’s store failed (${messageOf(error)})`;
    const remedy = isFull ? 'Save a zip, or delete a cell under Recent cells.' : 'Save a zip.';
    const save = () => this.#app.attempt(async () => (await import('./save.ts')).saveZip(place));
    place.failure?.close();
    const text = `${problem}, so the latest changes to “${place.draft.name}” are not kept. What was kept before is safe. ${remedy}`;
    place.failure = notify('error', text, button('Save a zip', save));
    place.failure.outlastLoads();
  }

  /** Tries again, after room has been made. */
  retry(): void {
    if (this.#place?.failure) this.#keep();
  }

  #point(): void {
    const [place, doc] = [this.#place, this.#doc];
    // The cell's own script counts as the cell.
    if (!place || !(doc.isShown || (doc.draft.script !== '' && !readAddress().scene))) return;
    if (this.id) writeAddress({ cell: this.id });
    else writeAddress(place.provenance.address?.query ?? {}, place.provenance.address?.hash);
  }
}
