import { ballMesh } from '../../support/meshes.ts';

/** The state hash after fine meshes, closed and open, have fallen on each other. */
export function dropHeap(sim) {
  for (let i = 0; i < 4; i++) {
    const ball = ballMesh(0.04, 16);
    // Engines round sines differently.
    const vertices = ball.vertices.map((value) => Math.round(1e6 * value) / 1e6);
    const shape = { ...ball, vertices, indices: ball.indices.slice(i < 2 ? 0 : 300) };
    sim.addBody({ name: `mesh ${i}`, shape, mass: 0.1, position: [-1 + 0.01 * i, 0.003 * i * i, 0.05 + 0.09 * i] });
  }
  sim.step(40);
  return sim.stateHash();
}
