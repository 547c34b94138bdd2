import type { Scenario } from '../index.ts';

export interface Scene {
  /** One line on what it teaches. */
  readonly summary: string;
  load(): Promise<Scenario>;
}

function scene(summary: string, file: () => Promise<{ default: Scenario }>): Scene {
  return { summary, load: async () => (await file()).default };
}

/** The bundled scenes, by name. Each is loaded when it is asked for. */
export const SCENES: Readonly<Record<string, Scene>> = {
  'quick-start': scene('Follow a list of waypoints, one a tick.', () => import('./quick-start.ts')),
};
