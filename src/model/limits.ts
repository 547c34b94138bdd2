import { LinkworkError } from '../base/errors.ts';
import { type Place, refusal } from './diagnostics.ts';

const MEGABYTE = 1_000_000;

/** Each lies well above real use, and keeps a faulty file from exhausting time or memory. */
export const LIMITS = {
  fileBytes: { most: 256 * MEGABYTE, of: 'bytes in one file' },
  robotBytes: { most: 512 * MEGABYTE, of: 'bytes in all files of a robot' },
  descriptionBytes: { most: 16 * MEGABYTE, of: 'bytes in a URDF or MJCF file, or in the files that one includes' },
  cellBytes: { most: 16 * MEGABYTE, of: "bytes in a cell's JSON" },
  yamlBytes: { most: MEGABYTE / 2, of: 'bytes in a YAML file' },
  unpackedBytes: { most: 2000 * MEGABYTE, of: 'bytes in a zip once unpacked' },
  zipEntries: { most: 50_000, of: 'entries in a zip' },
  triangles: { most: 5_000_000, of: 'triangles in a robot' },
  placedTriangles: { most: 30_000_000, of: 'triangles, counting each use of a mesh' },
  references: { most: 20_000, of: 'references to different files' },
  meshNumbers: { most: 45_000_000, of: 'numbers in a mesh' },
  meshNodes: { most: 100_000, of: 'nodes, groups or parts in a mesh' },
  links: { most: 5000, of: 'links' },
  freedoms: { most: 5000, of: 'degrees of freedom' },
  chainFreedoms: { most: 1000, of: 'degrees of freedom in one chain from the base to a tip' },
  depth: { most: 200, of: 'levels of nesting' },
  xmlElements: { most: 500_000, of: 'XML elements' },
  entityCharacters: { most: MEGABYTE, of: 'characters from XML entities' },
  macroDepth: { most: 1000, of: 'nested xacro macro calls and includes' },
  xacroWork: { most: 32 * MEGABYTE, of: 'units of work in xacro (a character is 1, an operation 32)' },
  keyframeValues: { most: 2_000_000, of: 'bodies and actuators, counting each keyframe' },
  yamlValues: { most: 200_000, of: 'values in a YAML file' },
  yamlAliases: { most: 10_000, of: 'YAML alias expansions' },
  bagBytes: { most: 8000 * MEGABYTE, of: 'bytes in a ROS 2 bag, packed or unpacked' },
  bagValues: { most: 40_000_000, of: "numbers in a bag's topics of joints" },
  listValues: { most: 40_000_000, of: "numbers in a trajectory's cells of lists" },
  waypoints: { most: 2_000_000, of: 'waypoints once the times, in seconds, are resampled to the step' },
} as const;

type Limit = keyof typeof LIMITS;

export function checkLimit(limit: Limit, count: number, place: Place): void {
  const { most, of } = LIMITS[limit];
  if (count <= most) return;
  const figure = String(most).replace(/\B(?=(\d{3})+$)/g, ',');
  const message = `more than ${figure} ${of}, which is the most that Linkwork loads. Simplify or correct the file.`;
  throw refusal('LIMIT_EXCEEDED', place, message);
}

export function isLimitError(error: unknown): boolean {
  return error instanceof LinkworkError && error.code === 'LIMIT_EXCEEDED';
}

/** A running total that is held to a limit. */
export class Budget {
  readonly #limit: Limit;
  readonly #most: number;
  #spent = 0;

  constructor(limit: Limit) {
    this.#limit = limit;
    this.#most = LIMITS[limit].most;
  }

  spend(amount: number, place: Place): void {
    this.#spent += amount;
    // This runs for each face of a mesh, where looking the limit up would show.
    if (!(this.#spent <= this.#most)) checkLimit(this.#limit, this.#spent, place);
  }
}
