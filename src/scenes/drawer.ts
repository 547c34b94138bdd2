// Open a drawer by its handle, put a part in, and shut it. The drawer has no drive: only the grip moves it.
import { defineScenario, type Vec3 } from '../index.ts';

const OPEN = 0.04;
const PULL = 0.14;
const CABINET = 0.56;
const PART: Vec3 = [0.34, 0.26, 0.02];
/** The height of the part's middle when it lies on the drawer's floor. */
const INSIDE = 0.04;

export default defineScenario({
  name: 'drawer',
  params: {
    friction: { default: 3, min: 0, max: 100, step: 1, description: "The friction of the drawer's slide (N)" },
  },
  simulation: { tools: [{ model: 'gripper' }], initialPositions: [0, -0.4, -0.7, 0, 1.1, 0, OPEN] },
  robots: ({ friction }) => [
    {
      name: 'cabinet',
      model: 'demo-cabinet',
      passive: true,
      basePosition: [CABINET, 0, 0],
      joints: { slide: { friction } },
    },
  ],
  props: [{ name: 'part', shape: { type: 'box', size: [0.04, 0.04, 0.04] }, mass: 0.2, position: PART }],

  async script({ sim, wait, check }) {
    const opening = (): number => sim.getJointState('cabinet/slide').position;
    sim.addSignal('opening', opening);

    /** In a straight line, with the tool pointing down. The fingers keep their target. */
    async function moveTo(position: Vec3, duration = 0.7): Promise<void> {
      const end = { position, quaternion: [1, 0, 0, 0] };
      await sim.runTrajectory(sim.planner.cartesianTrajectory({ end, duration }));
    }
    /** Comes down on a point, moves the fingers, and goes on from there. */
    async function reach([x, y, z]: Vec3, finger: number): Promise<void> {
      await moveTo([x, y, 0.2], 1);
      await moveTo([x, y, z]);
      sim.setJointPositions({ finger });
      await wait(0.3);
    }
    async function rise(): Promise<void> {
      const [x, y] = sim.getEndEffectorPosition();
      await moveTo([x, y, 0.2]);
    }
    async function slide(distance: number): Promise<void> {
      const [x, y, z] = sim.getBodyPose('cabinet/handle').position;
      await reach([x, y, z], 0);
      await moveTo([x - distance, y, z], 1.5);
      sim.setJointPositions({ finger: OPEN });
      await wait(0.3);
      await rise();
    }

    await slide(PULL);
    check.near('the drawer opens (m)', opening(), PULL, 2e-3);
    if (opening() < PULL - 0.02) return { opening: opening() };

    await reach(PART, 0);
    await rise();
    await reach([CABINET - PULL / 2, 0, INSIDE], OPEN);
    await rise();
    await slide(-opening());

    check.near('the drawer shuts (m)', opening(), 0, 1e-3);
    check.near(
      'the part rides in with it (m)',
      sim.getBodyPose('part').position,
      [CABINET + PULL / 2, 0, INSIDE],
      2e-3,
    );
    return { opening: opening() };
  },
});
