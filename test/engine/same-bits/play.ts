import { ScenarioRun } from '../../../src/scenario/scenario-run.ts';
import pickAndPlace from '../../../src/scenes/pick-and-place.ts';

/** What the page's sliders call, each over a span of ticks. */
const SLIDERS = [
  { from: 230, to: 260, move: (sim, share) => sim.setGravity(-9.81 - 2 * share) },
  {
    from: 330,
    to: 350,
    move: (sim, share) => sim.setJointPositions({ joint6: sim.getJointTargets()[5] + share / 50 }),
  },
  { from: 700, to: 705, move: (sim, share) => sim.setTimeStep(0.01 - 0.002 * share) },
];

/** Plays pick-and-place with frames of these lengths in turn, or with no frames at all. Gives a hash every 50 ticks. */
export async function playWithSliders(frames?: number[]) {
  const run = await ScenarioRun.prepare(pickAndPlace, { simulation: { record: true, logLevel: 'silent' } });
  const { sim } = run;
  const hashes = [];
  const slide = () => {
    for (const { from, to, move } of SLIDERS) {
      if (sim.tick >= from && sim.tick <= to) move(sim, (sim.tick - from) / (to - from));
    }
    if (sim.tick % 50 === 0) hashes.push(sim.stateHash());
  };
  sim.addSystem({ name: 'sliders', before: 'physics', run: slide });
  if (frames) {
    sim.realTimeFactor = 1;
    // The page takes the view, which adds the render system.
    void sim.view;
  }
  const outcome = run.start().finally(() => {
    sim.paused = true;
  });
  for (let frame = 0; frames && !sim.paused; frame++) await sim.advance(frames[frame % frames.length]);
  await outcome;
  return { sim, hashes: [...hashes, sim.stateHash()] };
}
