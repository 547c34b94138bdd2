import { BACKENDS } from '../../dynamics/batch/backend.ts';
import { Simulation } from '../library.ts';
import type { Measurement } from './measurement.ts';

const ROUNDS = 3;

function worstDistance(a: Float64Array, b: Float64Array): number {
  let worst = 0;
  for (let at = 0; at < a.length; at += 3) {
    const [x, y, z] = [a[at] - b[at], a[at + 1] - b[at + 1], a[at + 2] - b[at + 2]];
    worst = Math.max(worst, x * x + y * y + z * z);
  }
  return Math.sqrt(worst);
}

function rendererName(): string {
  const gl = new OffscreenCanvas(1, 1).getContext('webgl2');
  if (!gl) return 'none';
  const name = gl.getParameter(gl.getExtension('WEBGL_debug_renderer_info')?.UNMASKED_RENDERER_WEBGL ?? gl.RENDERER);
  gl.getExtension('WEBGL_lose_context')?.loseContext();
  return name;
}

export const measureKinematics: Measurement = async (count, announce) => {
  announce('Choosing joint vectors…');
  const sim = await Simulation.create({ logLevel: 'silent' });
  const { q, positions: exact } = await sim.robot.sampleWorkspace({ count, backend: 'f64' });
  const rows = [['Back end', 'Answered by', 'First call (ms)', 'Time (ms)', 'Million poses/s', 'Worst error (m)']];
  for (const backend of [...BACKENDS, 'auto'] as const) {
    announce(`Measuring ${backend}…`);
    const times: number[] = [];
    let positions = exact;
    for (let round = 0; round <= ROUNDS; round++) {
      const start = performance.now();
      positions = await sim.robot.batchForwardKinematics(q, { backend });
      times.push(performance.now() - start);
    }
    const median = times.slice(1).sort((a, b) => a - b)[ROUNDS >> 1];
    const figures = [times[0], median, count / median / 1000].map((value) => value.toFixed(1));
    rows.push([backend, `${sim.robot.lastBatchBackend}`, ...figures, worstDistance(positions, exact).toExponential(1)]);
  }
  const notes = [`WebGL2 renderer: ${rendererName()}`, ...sim.warnings.map(({ message }) => message)];
  sim.dispose();
  return { rows, notes };
};
