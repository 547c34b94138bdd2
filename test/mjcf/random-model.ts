// Seeded MJCF that mixes every way of saying a thing.
const CORNERS = '0 0 0  .1 0 0  0 .12 0  0 0 .15  .03 .03 .02';
/** A tetrahedron with one face pushed in, so that the four rules of inertia differ. */
const FACES = '0 2 1  0 1 3  0 3 2  1 2 4  2 3 4  3 1 4';

export function randomModel(random, { meshes = false, actuated = false } = {}) {
  const pick = (...choices) => choices[Math.floor(random.next() * choices.length)];
  const maybe = (text) => pick('', text);
  const numbers = (count, least, most) =>
    Array.from({ length: count }, () => random.between(least, most).toFixed(4)).join(' ');
  const angle = pick('degree', 'radian');
  const turn = angle === 'degree' ? 57 : 1;
  const orientation = () =>
    pick(
      '',
      `quat="${numbers(4, -2, 2)}"`,
      `euler="${numbers(3, -3 * turn, 3 * turn)}"`,
      `zaxis="${numbers(3, -1, 1)}"`,
      `axisangle="${numbers(3, -1, 1)} ${numbers(1, -3 * turn, 3 * turn)}"`,
      `xyaxes="${numbers(6, -1, 1)}"`,
    );
  const pose = () => `pos="${numbers(3, -0.2, 0.2)}" ${orientation()}`;
  const inClass = (attribute = 'class') => maybe(`${attribute}="${pick('outer', 'inner')}"`);
  const framed = (text) => pick(text, text, `<frame ${pose()} ${inClass('childclass')}>${text}</frame>`);
  const scalars = [];
  let count = 0;

  function geom() {
    const type = pick('sphere', 'capsule', 'cylinder', 'box', 'ellipsoid');
    const weight = pick('', `mass="${numbers(1, 0.2, 2)}"`, `density="${numbers(1, 500, 3000)}"`);
    if (meshes)
      return `<geom type="${pick('mesh', 'mesh', type)}" mesh="m${pick(0, 1)}" ${pose()} ${weight} ${inClass()}/>`;
    const place = type === 'sphere' ? pose() : pick(pose(), `fromto="${numbers(6, -0.2, 0.2)}"`);
    const hollow = type !== 'ellipsoid' && weight.startsWith('mass') ? maybe('shellinertia="true"') : '';
    return `<geom type="${type}" size="${numbers(pick(1, 2, 3), 0.03, 0.08)}" ${place} ${weight} ${hollow} ${inClass()}/>`;
  }

  function joint(type) {
    const name = `j${count++}`;
    if (type !== 'ball') scalars.push(name);
    const unit = type === 'slide' ? 0.1 : turn;
    const spring = `stiffness="${numbers(1, 1, 5)}" springref="${numbers(1, -unit, unit)}"`;
    const held = type === 'slide' ? 'stiffness="300" damping="20"' : `damping="${numbers(1, 0.5, 2)}" ${maybe(spring)}`;
    return `<joint name="${name}" type="${type}" ${maybe(`pos="${numbers(3, -0.1, 0.1)}"`)} axis="${numbers(3, -1, 1)}"
      ${maybe(`ref="${numbers(1, -unit, unit)}"`)} ${actuated ? held : ''} ${inClass()}/>`;
  }

  function body(depth) {
    const name = `b${count++}`;
    const types = pick(
      ['hinge'],
      ['hinge'],
      ['slide'],
      ['slide', 'hinge'],
      ['hinge', 'hinge'],
      ...(depth > 0 ? [[], ['ball']] : []),
    );
    const tensor = pick(
      `diaginertia="${numbers(3, 0.01, 0.019)}" ${orientation()}`,
      `fullinertia="${numbers(3, 0.015, 0.02)} ${numbers(3, -0.001, 0.001)}"`,
    );
    const inertial = maybe(`<inertial pos="${numbers(3, -0.1, 0.1)}" mass="${numbers(1, 0.5, 2)}" ${tensor}/>`);
    const inside = [
      ...types.map(joint),
      inertial,
      framed(geom()),
      maybe(geom()),
      framed(`<site name="s${count++}" ${pose()}/>`),
    ];
    for (let i = depth < 2 ? pick(1, 1, 2) : 0; i > 0; i--) inside.push(framed(body(depth + 1)));
    return `<body name="${name}" ${pose()} ${inClass('childclass')} ${maybe(`gravcomp="${numbers(1, 0, 1)}"`)}>${inside.join('\n')}</body>`;
  }

  const mesh = (
    name,
  ) => `<mesh name="${name}" vertex="${CORNERS}" face="${FACES}" inertia="${pick('legacy', 'exact', 'convex', 'shell')}"
    ${maybe(`scale="${numbers(3, 0.5, 2)}"`)} ${maybe(`refpos="${numbers(3, -0.1, 0.1)}" refquat="${numbers(4, -1, 1)}"`)} ${inClass()}/>`;

  function actuator(target) {
    const common = `${target} ${maybe(`gear="${numbers(1, 0.5, 2)}"`)} ${maybe('forcerange="-4 6"')} ${maybe('ctrlrange="-.3 .5"')}`;
    return pick(
      `<motor ${common}/>`,
      `<position ${common} kp="30" ${pick('', 'kv="2"', 'dampratio=".7"')} ${maybe('timeconst=".1"')}/>`,
      `<position ${common} class="inner"/>`,
      `<velocity ${common} kv="3"/>`,
      `<intvelocity ${common} kp="20" actrange="-.2 .2"/>`,
      `<general ${common} dyntype="${pick('none', 'filter', 'filterexact')}" dynprm=".05" ${maybe('actearly="true"')}
        gaintype="affine" gainprm="8 1 -.5" biastype="affine" biasprm=".2 -10 -1"/>`,
    );
  }

  const tree = body(0);
  const terms = [scalars[0], scalars.at(-1)]
    .slice(0, scalars.length)
    .map((name) => `<joint joint="${name}" coef="${numbers(1, 0.3, 1)}"/>`);
  const machinery =
    () => `<tendon><fixed name="t" ${maybe(`stiffness="5" ${pick('', 'springlength=".1"', 'springlength="-.1 .2"')}`)} ${maybe('damping=".5"')}>${terms.join('')}</fixed></tendon>
    <actuator>${[...scalars.filter(() => random.next() < 0.7).map((name) => `joint="${name}"`), 'tendon="t"'].map(actuator).join('\n')}</actuator>`;
  return `<mujoco>
    <compiler angle="${angle}" eulerseq="${pick('xyz', 'ZYX', 'zXz')}" ${pick('', '', 'settotalmass="7"', 'boundmass=".6" boundinertia=".012"', 'inertiafromgeom="true"')}/>
    <option integrator="implicitfast" gravity="${numbers(2, -1, 1)} -9"/>
    <default><geom size=".04 .05 .06" contype="0" conaffinity="0"/><joint armature=".02"/>
      <default class="outer"><geom density="1500" size=".07"/><joint armature=".1"/><site ${orientation()}/><mesh scale="2 1 1"/><general biasprm="0 0 -1"/>
        <default class="inner"><geom ${orientation()}/><joint pos=".01 .02 .03"/><position kp="15"/></default>
      </default>
    </default>
    <asset>${meshes ? mesh('m0') + mesh('m1') : ''}</asset>
    <worldbody>${framed(tree)}</worldbody>
    ${actuated ? machinery() : ''}
  </mujoco>`;
}
