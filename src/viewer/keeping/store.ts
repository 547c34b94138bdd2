// The cells that this browser keeps. A write is one transaction, so it happens whole or not at all.
import { type DBSchema, type IDBPDatabase, openDB } from 'idb';
import type { RobotBundle } from '../../model/robot-model.ts';
import type { Contents } from '../document/contents.ts';
import { type Draft, keysOf } from '../document/draft.ts';
import { Shelf } from '../document/shelf.ts';
import type { CellFileStamp } from '../launch.ts';

export interface KeptCell {
  readonly id: string;
  /** The count of its writes. */
  readonly revision: number;
  /** In milliseconds since 1970. */
  readonly time: number;
  readonly draft: Draft;
  readonly file?: CellFileStamp;
}

interface Schema extends DBSchema {
  cells: { key: string; value: KeptCell };
  files: { key: [id: string, key: string]; value: RobotBundle };
}

let database: Promise<IDBPDatabase<Schema>> | undefined;

function connect(): Promise<IDBPDatabase<Schema>> {
  database ??= openDB<Schema>('linkwork', 1, {
    upgrade(fresh) {
      fresh.createObjectStore('cells', { keyPath: 'id' });
      fresh.createObjectStore('files');
    },
    terminated() {
      database = undefined;
    },
  });
  return database;
}

/** Lists sort after all strings. */
const filesOf = (id: string): IDBKeyRange => IDBKeyRange.bound([id], [id, []]);

/** The latest first. */
export async function listCells(): Promise<KeptCell[]> {
  return (await (await connect()).getAll('cells')).sort((a, b) => b.time - a.time);
}

export async function readCell(id: string): Promise<(KeptCell & Contents) | undefined> {
  const reading = (await connect()).transaction(['cells', 'files']);
  const files = reading.objectStore('files');
  const [kept, keys, bundles] = await Promise.all([
    reading.objectStore('cells').get(id),
    files.getAllKeys(filesOf(id)),
    files.getAll(filesOf(id)),
  ]);
  return kept && { ...kept, shelf: new Shelf(keys.map(([, key], i) => [key, bundles[i]])) };
}

/** Resolves with false, and writes nothing, if the store holds another revision than the one before this. */
export async function writeCell(cell: KeptCell, shelf: Shelf): Promise<boolean> {
  const writing = (await connect()).transaction(['cells', 'files'], 'readwrite');
  const [cells, files] = [writing.objectStore('cells'), writing.objectStore('files')];
  const write = async () => {
    const stored = await cells.get(cell.id);
    if (stored && stored.revision !== cell.revision - 1) return false;
    const [needed, held] = [keysOf(cell.draft.cell), await files.getAllKeys(filesOf(cell.id))];
    for (const key of held) if (!needed.includes(key[1])) await files.delete(key);
    for (const key of needed) {
      if (!held.some((each) => each[1] === key)) await files.put(shelf.bundles.get(key) as RobotBundle, [cell.id, key]);
    }
    await cells.put(cell);
    return true;
  };
  const abort = (error: unknown) => {
    // A request that fails ends the transaction, but one that is refused outright does not.
    if (writing.error) throw writing.error;
    writing.abort();
    throw error;
  };
  return (await Promise.all([write().catch(abort), writing.done]))[0];
}

export async function forgetCell(id: string): Promise<void> {
  const writing = (await connect()).transaction(['cells', 'files'], 'readwrite');
  await Promise.all([
    writing.objectStore('cells').delete(id),
    writing.objectStore('files').delete(filesOf(id)),
    writing.done,
  ]);
}
