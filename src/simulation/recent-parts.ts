// Many copies of a part, in one simulation or in a batch's many, are parsed once and share their shapes.
import type { RobotSource } from '../model/load-robot.ts';
import type { RobotModel } from '../model/robot-model.ts';

const PARTS_KEPT = 16;

type Reads = Map<string, Uint8Array | undefined>;

const recent = new Map<string, { model: RobotModel; reads: Reads }>();

function isSame(a: Uint8Array | undefined, b: Uint8Array | undefined): boolean {
  if (!a || !b || a.length !== b.length) return a === b;
  for (let i = 0; i < a.length; i++) if (a[i] !== b[i]) return false;
  return true;
}

async function isUnchanged(source: RobotSource, reads: Reads): Promise<boolean> {
  for (const [path, bytes] of reads) if (!isSame(await source.read(path), bytes)) return false;
  return true;
}

/** The files are read each time, so one that has been edited is parsed again. */
export async function loadUnlessKnown(
  source: RobotSource,
  options: object,
  load: (source: RobotSource) => Promise<RobotModel>,
): Promise<RobotModel> {
  // What a folder holds may have changed in ways that no read shows.
  if (source.entry === undefined) return load(source);
  const key = JSON.stringify([source.entry, source.packages, source.packagePath, options]);
  let known = recent.get(key);
  if (!known || !(await isUnchanged(source, known.reads))) {
    const reads: Reads = new Map();
    const read = async (path: string): Promise<Uint8Array | undefined> =>
      reads.set(path, await source.read(path)).get(path);
    known = { model: await load({ ...source, read }), reads };
  }
  recent.delete(key);
  recent.set(key, known);
  if (recent.size > PARTS_KEPT) recent.delete([...recent.keys()][0]);
  return known.model;
}
