import { describe, it } from 'vitest';
import { controlledArmTests, expectDefaultsToSettle } from '../control/support.ts';
import { corpusPath, hasCorpus, vendorRobot } from '../support/corpus.ts';
import { create } from '../support/worlds.ts';

describe.skipIf(!hasCorpus)('controllers on the xArm6', () =>
  controlledArmTests(corpusPath('robots', 'xarm6', 'xarm6_robot.urdf'), 0.001),
);

describe.skipIf(!hasCorpus)("default gains on vendors' robots", () => {
  it.each(['xarm6', 'ur5_xacro', 'panda', 'kuka_iiwa', 'so101', 'robotiq_2f85_xacro', 'solo8', 'barrett_hand'])(
    'settle %s at steps from 0.001 to 0.1',
    async (id) => {
      const { model } = await create(vendorRobot(id));
      // The Panda's last link is a finger, too light to bear a useful spring.
      const options = { urdf: model, endEffector: id === 'panda' ? 'panda_hand' : undefined };
      // The UR5's light flange bears only a weak turning spring, which is slow against the joints' damping.
      const slowness = id === 'ur5_xacro' ? { impedance: 5 } : {};
      for (const timeStep of [0.001, 0.1]) await expectDefaultsToSettle(options, timeStep, undefined, slowness);
    },
  );
});
