import { Simulation } from 'linkwork';
import { expect, test } from 'vitest';
import { tipLinkOf } from '../../src/model/tip-link.ts';
import { shortNames } from '../../src/viewer/ui/short-names.ts';
import { folderWith } from '../support/files.ts';

const INERTIAL = '<inertial><mass value="1"/><inertia ixx="1" iyy="1" izz="1" ixy="0" ixz="0" iyz="0"/></inertial>';

/** "a>b" is a hinge from a to b, and "a=b" a fixed joint. */
function tree(joints) {
  const links = [...new Set(joints.split(/\W/))].map((name) => `<link name="${name}">${INERTIAL}</link>`);
  const tags = joints.split(' ').map((joint) => {
    const [[parent, child], type] = [joint.split(/\W/), joint.includes('>') ? 'continuous' : 'fixed'];
    return `<joint name="to_${child}" type="${type}"><parent link="${parent}"/><child link="${child}"/></joint>`;
  });
  return Simulation.create({
    urdf: folderWith({ 'tree.urdf': `<robot name="tree">${links.join('')}${tags.join('')}</robot>` }),
  });
}

test.each([
  ['an arm whose last link is in its base', 'root>a a>b b=tool root=base', 'tool'],
  ['an arm with fingers', 'root>a a>b b=hand hand=tcp hand>left hand>right', 'tcp'],
  ['two arms on a waist', 'root>torso torso>a a>b b>c torso>d d>e e>f', 'f'],
  ['a hand alone', 'root>left root>right', 'right'],
  ['a robot with no movable joint', 'root=top', 'top'],
])('the tip of %s', async (_, joints, tip) => {
  expect(tipLinkOf((await tree(joints)).model)).toBe(tip);
});

test.each([
  ['arm_lift_joint arm_elbow_joint', 'lift elbow'],
  ['a_joint b_joint', 'a_joint b_joint'],
  ['long_long_joint long_long_joint_2', 'joint joint_2'],
  ['one_long_name_alone', 'one_long_name_alone'],
])('in a narrow place, %s read %s', (names, shown) => {
  expect(shortNames(names.split(' '), 12).join(' ')).toBe(shown);
});
