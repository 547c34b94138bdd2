import { expect, it } from 'vitest';
import { Random } from '../../src/math/random.ts';
import { near } from '../model/support.ts';
import { openText, staticErrors } from '../support/oracle.ts';

it('keeps a later section of defaults out of the classes that came before it', async () => {
  const pair = await openText(`<mujoco>
    <default><default class="robot"><joint armature=".01"/></default><geom density="500"/></default>
    <default><geom density="3000"/><joint armature="1"/><default class="late"/></default>
    <worldbody>${['robot', 'main', 'late'].map((name) => `<body name="${name}" childclass="${name}"><joint name="${name}"/><geom size=".1"/></body>`).join('')}</worldbody>
  </mujoco>`);
  expect(Math.max(...Object.values(staticErrors(pair, new Random(1))))).toBeLessThan(1e-9);
});

const ACTUATORS = [
  'general',
  'general gainprm="3" biastype="affine" biasprm=".3 -3 -.5" dyntype="filter" dynprm=".2"',
  'general gaintype="affine" gainprm="3 .1 -.2"',
  'motor',
  'position',
  'position kp="7" kv="2" timeconst=".3"',
  'position dampratio=".5"',
  'velocity',
  'velocity kv="5"',
  'intvelocity',
  'intvelocity kp="6"',
  'damper kv="2" ctrlrange="0 1"',
];

it("gives an actuator MuJoCo's gains, whatever kinds its classes have", async () => {
  const random = new Random(1);
  const pick = () => ACTUATORS[Math.floor(random.next() * ACTUATORS.length)];
  const chains = Array.from({ length: 400 }, () => [pick(), pick(), pick()]);
  // Every other pair shares one class, which takes a tag only once.
  const classes = chains.map(([outer, inner], i) =>
    i % 2 && outer.split(' ')[0] !== inner.split(' ')[0]
      ? `<default class="c${i}"><${outer}/><${inner}/></default>`
      : `<default class="o${i}"><${outer}/><default class="c${i}"><${inner}/></default></default>`,
  );
  const { sim, peer } = await openText(`<mujoco><default>${classes.join('')}</default>
    <worldbody><body><joint name="j"/><geom size=".1"/></body></worldbody>
    <actuator>${chains.map(([, , own], i) => `<${own} class="c${i}" joint="j"/>`).join('')}</actuator></mujoco>`);
  const { actuator_gainprm, actuator_biasprm, actuator_dyntype } = peer.model;
  for (const [i, { gain, bias, dynamics }] of sim.model.machinery.actuators.entries()) {
    const theirs = [actuator_gainprm, actuator_biasprm].map((list) => near([...list.slice(10 * i, 10 * i + 3)]));
    const kind = ['none', 'integrator', 'filter', 'filterexact'][actuator_dyntype[i]];
    expect([gain, bias, dynamics], chains[i].join(' > ')).toEqual([...theirs, kind]);
  }
});
