import type { Simulation } from '../../simulation/simulation.ts';

export interface Profile {
  readonly milliseconds: number;
  /** Milliseconds in each system, in their order. */
  readonly systems: Record<string, number>;
  /** In bytes. */
  readonly memory: { readonly heap: number; readonly buffers: number; readonly peakResident: number };
}

/** Starts the timing, and returns the function that ends it. */
export function startProfile(sim: Simulation): () => Profile {
  sim.takeProfile();
  const start = performance.now();
  return () => {
    const { heapUsed, external } = process.memoryUsage();
    const memory = { heap: heapUsed, buffers: external, peakResident: 1024 * process.resourceUsage().maxRSS };
    return { milliseconds: performance.now() - start, systems: sim.takeProfile(), memory };
  };
}

export function describeProfile({ milliseconds, systems, memory }: Profile, ticks: number): string[] {
  const rest = Object.values(systems).reduce((left, spent) => left - spent, milliseconds);
  const rows: [string, number][] = [...Object.entries(systems), ['(between ticks)', rest], ['total', milliseconds]];
  const width = Math.max(...rows.map(([name]) => name.length));
  const line = (name: string, ...cells: string[]): string =>
    name.padEnd(width) + cells.map((cell) => cell.padStart(10)).join('');
  const megabytes = (bytes: number): string => `${(bytes / 1e6).toFixed(1)} MB`;
  return [
    '',
    line('System', 'ms', 'µs/tick', 'share'),
    ...rows.map(([name, spent]) => {
      const perTick = ticks > 0 ? ((1000 * spent) / ticks).toFixed(1) : '-';
      return line(name, spent.toFixed(1), perTick, `${Math.round((100 * spent) / milliseconds)}%`);
    }),
    `Memory: heap ${megabytes(memory.heap)}, buffers ${megabytes(memory.buffers)}, peak of the process ${megabytes(memory.peakResident)}`,
  ];
}
