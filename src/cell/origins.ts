// Where each model came from, so that a saved cell can name it. A bundle holds no path of this machine.
import type { RobotModel } from '../model/robot-model.ts';

export interface Origin {
  /** A bundled model's name; a URL; or a real path, from the top of the disk. `packages` are of the same kind. */
  readonly kind: 'bundled' | 'url' | 'disk';
  readonly model: string;
  readonly packages?: Readonly<Record<string, string>>;
  readonly xacroArgs?: Readonly<Record<string, string | number | boolean>>;
  readonly entry?: string;
  readonly gltfUp?: 'y' | 'z';
}

type Origins = readonly (Origin | undefined)[];

const known = new WeakMap<RobotModel, Origins>();

/** The arm's, then each tool's. A model from a zip of a cell, a recording or dropped files has none. */
export function originsOf(model: RobotModel): Origins {
  return known.get(model) ?? [undefined, ...(model.bundle.tools ?? []).map(() => undefined)];
}

/** For a tool or a part, whose entry in a cell has no tools of its own. */
export function soleOriginOf(model: RobotModel): Origin | undefined {
  return model.bundle.tools ? undefined : originsOf(model)[0];
}

export function withOrigins(model: RobotModel, origins: Origins): RobotModel {
  known.set(model, origins);
  return model;
}
