// The cell file. Each entry is the options of the call that makes it; assets/cell.schema.json has them all.
import { show } from '../base/checks.ts';
import { LinkworkError } from '../base/errors.ts';
import type { Range } from '../components/bodies.ts';
import type { ConstraintOptions } from '../engine/features/constraints/constraint-spec.ts';
import type { BodyOptions } from '../engine/features/props/prop-spec.ts';
import type { RobotOptions, SourceOptions } from '../engine/features/robots/robot-options.ts';
import type { CameraOptions } from '../engine/features/sensors/camera-spec.ts';
import type { LidarOptions } from '../engine/features/sensors/lidar-spec.ts';
import type { SettingsOptions } from '../engine/features/settings/setting-checks.ts';
import type { SuctionOptions } from '../engine/features/suction/suction.ts';
import type { SurfaceChange } from '../engine/features/surfaces/surfaces.ts';
import type { Vector } from '../math/checks.ts';
import { refusal } from '../model/diagnostics.ts';
import { checkLimit } from '../model/limits.ts';
import { decodeText } from '../model/text.ts';
import { describePath, formatJson, type JsonPath, type JsonText, lineOf, parseJson } from './json.ts';
import { mistakeInSteps, type Program } from './program.ts';
import { firstMistake } from './schema.ts';

/** A new entry or option keeps the version. Only a change to what an old file means raises it. */
export const CELL_VERSION = 1;

export interface RobotEntry extends Omit<RobotOptions, 'jointLimits' | 'torqueLimits'> {
  readonly name?: string;
  readonly jointLimits?: readonly Range[];
  readonly torqueLimits?: readonly Range[];
}

export interface PropEntry extends Omit<BodyOptions, 'shape'>, SourceOptions {
  readonly shape?: BodyOptions['shape'];
  readonly part?: string;
  readonly density?: number;
  readonly scale?: number | Vector;
  readonly convexDecomposition?: boolean;
}

export interface Cell {
  readonly version: number;
  readonly description?: string;
  readonly settings?: SettingsOptions;
  readonly robots: readonly RobotEntry[];
  readonly props?: readonly PropEntry[];
  readonly surfaces?: readonly (SurfaceChange & { readonly name: string })[];
  readonly constraints?: readonly ConstraintOptions[];
  readonly suction?: readonly (SuctionOptions & { readonly on?: boolean })[];
  readonly cameras?: readonly CameraOptions[];
  readonly lidars?: readonly LidarOptions[];
  readonly program?: Program;
}

export interface CellFile extends JsonText {
  readonly cell: Cell;
}

export function mistakeAt({ file, text }: JsonText, path: JsonPath, code: string, message: string): LinkworkError {
  return refusal(code, { file, line: lineOf(text, path) }, message);
}

export function decodeCell(file: string, bytes: Uint8Array): JsonText {
  checkLimit('cellBytes', bytes.length, { file });
  return { file, text: decodeText(bytes).text };
}

export function encodeCell(file: string, cell: Cell): Uint8Array {
  const bytes = new TextEncoder().encode(`${formatJson(cell)}\n`);
  checkLimit('cellBytes', bytes.length, { file });
  return bytes;
}

export function parseCell(json: JsonText): CellFile {
  const cell = parseJson(json) as Cell;
  if (typeof cell?.version === 'number' && cell.version > CELL_VERSION) {
    const message = `this is a cell of version ${cell.version}, and this Linkwork reads up to version ${CELL_VERSION}. Update Linkwork.`;
    throw mistakeAt(json, ['version'], 'CELL_TOO_NEW', message);
  }
  if (cell?.robots === undefined && typeof cell?.version !== 'number') {
    const message = 'this is not a cell. The least one is { "version": 1, "robots": [{ "model": "arm.urdf" }] }.';
    throw mistakeAt(json, [], 'MALFORMED_CELL', message);
  }
  const mistake = firstMistake(cell) ?? (cell.program && mistakeInSteps(cell.program));
  if (mistake) throw mistakeAt(json, mistake.path, mistake.error.code, mistake.error.message);
  const unnamed = cell.robots.findIndex(({ name }, index) => index > 0 && name === undefined);
  if (unnamed >= 0) throw mistakeAt(json, ['robots', unnamed], 'INVALID_ARGUMENT', `robots[${unnamed}] needs "name".`);
  const unclear = cell.props?.findIndex(({ shape, model }) => (shape === undefined) === (model === undefined)) ?? -1;
  if (unclear < 0) return { ...json, cell };
  throw mistakeAt(json, ['props', unclear], 'INVALID_ARGUMENT', `props[${unclear}] needs either "shape" or "model".`);
}

/** Every key and text in an entry, with the words by which a message would name it. */
function* mentions(value: unknown, path: JsonPath): Generator<{ path: JsonPath; words: string }> {
  if (typeof value === 'string') yield { path, words: show(value) };
  if (typeof value !== 'object' || value === null || (Array.isArray(value) && typeof value[0] === 'number')) return;
  for (const [key, item] of Object.entries(value)) {
    if (!Array.isArray(value)) yield { path: [...path, key], words: key };
    yield* mentions(item, [...path, Array.isArray(value) ? Number(key) : key]);
  }
}

/**
 * The calls know nothing of files, but their refusals name what is wrong: a name in quotes where it is unknown or
 * taken, and otherwise the option first of all.
 */
function culpritOf({ code, message }: LinkworkError, entry: unknown, path: JsonPath): JsonPath {
  const isOfName = /^UNKNOWN_|^NAME_TAKEN$/.test(code);
  const [problem] = message.split(/\. (?=[A-Z])/);
  const words: string[] = problem.match(/"(?:[^"\\]|\\.)*"|\w+/g) ?? [];
  const all = [...mentions(entry, path)];
  for (const word of words.filter((each) => each.startsWith('"') === isOfName)) {
    const found = all.find((mention) => mention.words === word || show(mention.words) === word);
    if (found) return found.path;
  }
  return path;
}

/** Runs what one entry asks for. A refusal keeps its code, and gains its line. */
export async function atEntry<Result>(
  file: CellFile,
  path: JsonPath,
  action: () => Result | Promise<Result>,
): Promise<Result> {
  try {
    return await action();
  } catch (error) {
    if (!(error instanceof LinkworkError)) throw error;
    const entry = path.reduce<unknown>((value, step) => (value as Record<string, unknown>)?.[step], file.cell);
    throw mistakeAt(file, culpritOf(error, entry, path), error.code, `in ${describePath(path)}: ${error.message}`);
  }
}
