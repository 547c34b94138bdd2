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
  'pick-and-place': scene('Grip cubes and stack them, by friction alone.', () => import('./pick-and-place.ts')),
  conveyor: scene('Pick moving boxes by suction, and stack them on a pallet.', () => import('./conveyor.ts')),
  drawer: scene('Open a drawer, put a part in, and shut it.', () => import('./drawer.ts')),
  'bin-picking': scene('Empty a bin with a depth camera and a suction cup.', () => import('./bin-picking.ts')),
  'obstacle-avoidance': scene('Plan a path around obstacles, and run it.', () => import('./obstacle-avoidance.ts')),
  'quintic-tracking': scene('Track a quintic with computed torque.', () => import('./quintic-tracking.ts')),
  'compare-controllers': scene(
    'Four control laws, side by side, under an unknown load.',
    () => import('./compare-controllers.ts'),
  ),
  'impedance-wall': scene('Press on a wall like a spring, and slide along it.', () => import('./impedance-wall.ts')),
  'peg-in-hole': scene('Find a hole by the force at the wrist, and insert a peg.', () => import('./peg-in-hole.ts')),
  'self-collision': scene('Stop at its own body instead of passing through.', () => import('./self-collision.ts')),
  workflow: scene('Plan, adjust by hand, control and save, in one run.', () => import('./workflow.ts')),
  'custom-system': scene('Add motor heat with a component and a system.', () => import('./custom-system.ts')),
};
