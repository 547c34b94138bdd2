import { expect, it } from 'vitest';
import { near } from '../model/support.ts';
import { motionError, openText, simulate } from '../support/oracle.ts';

const link = (name, joint, inside = '') =>
  `<body name="${name}" pos=".2 0 0" gravcomp="1"><joint name="${name}" axis="0 1 0" damping=".3" armature=".02" ${joint}/>
  <geom type="capsule" size=".01" fromto="0 0 0 .2 0 0" mass=".3" contype="0"/>${inside}</body>`;
const model = (a, b, actuators, rest = '') =>
  `<mujoco><option timestep=".0005"/><worldbody>${link('a', a, link('b', b))}</worldbody><actuator>${actuators}</actuator>${rest}</mujoco>`;
const SHARED = 'actuatorfrcrange="-.4 .7"';
const WEIGHED = 'actuatorfrcrange="-.25 .3" actuatorgravcomp="true"';
const servo = (joint) => `<position joint="${joint}" kp="5"/>`;
const three = (joint) =>
  `${servo(joint)}<velocity joint="${joint}" kv=".2" gear="-2"/><motor joint="${joint}" forcerange="-.5 .5"/>`;
const MIMIC =
  '<equality><joint joint1="b" joint2="a" polycoef="0 -2 0 0 0" solref=".001 1" solimp=".999 .999 .001"/></equality>';

it.each([
  ['several actuators', model(SHARED, '', three('a') + servo('b'))],
  ['gravity compensation', model(WEIGHED, WEIGHED, servo('a') + servo('b'))],
  ['both', model('', WEIGHED, servo('a') + three('b'))],
  ['both, on a mimic', model('', WEIGHED, servo('a') + three('b'), MIMIC)],
])("moves as MuJoCo does where a joint's range is used up by %s", async (_, text) => {
  const both = await openText(text);
  const controlsAt = (time) => both.sim.actuatorNames.map((_, i) => Math.sin(3 * time + i));
  expect(motionError(both, controlsAt, 1.5)).toBeLessThan(1e-3);
  expect(both.sim.warnings.filter(({ message }) => message.includes('actuator'))).toEqual([]);
});

it('keeps stiff actuators, and then the drive, within the range at a long step', async () => {
  const stiff = '<position joint="a" kp="1e4"/><velocity joint="a" kv="1e3"/>';
  const sim = await simulate(model(SHARED, '', stiff + servo('b')), { timeStep: 0.01 });
  expect(sim.robot.torqueLimits[0]).toEqual([-0.4, 0.7]);
  sim.setControls([0.3, 0, 0]);
  sim.step();
  expect(sim.getJointTorques()[0]).toBeCloseTo(0.7, 9);
  sim.step(400);
  expect([sim.getJointPositions(), sim.getJointVelocities()]).toEqual([near([0.3, 0], 4), near([0, 0], 4)]);
});

it.each([
  [/"a" bounds each actuator alone.*tendon/, SHARED, '', `${servo('a')}<motor tendon="t"/>`],
  [/"a" bounds each actuator alone.*no actuator/, WEIGHED, '', servo('b')],
  [/share a tendon's/, '', SHARED, '<motor tendon="t"/><motor tendon="t"/>'],
])('warns that %s', async (pattern, joint, tendon, actuators) => {
  const fixed = `<tendon><fixed name="t" ${tendon}><joint joint="a" coef="1"/><joint joint="b" coef="1"/></fixed></tendon>`;
  const { warnings } = await simulate(model(joint, '', actuators, fixed));
  expect(warnings).toMatchObject([{ code: 'MJCF_NOT_MODELLED', message: expect.stringMatching(pattern) }]);
});
