// What comes with Linkwork, to add to a cell.
import { LinkworkError } from '../../base/errors.ts';
import type { Cell } from '../../cell/cell.ts';
import type { BodyShape } from '../../engine/features/props/prop-spec.ts';
import type { SourceOptions } from '../../engine/features/robots/robot-options.ts';
import { transformPoint } from '../../math/pose.ts';
import type { Vec3 } from '../../math/vector.ts';
import { type Choice, choose } from '../ui/choose.ts';
import { lengthOf } from '../viewport/framing.ts';
import { addPart, freeNameIn } from './actions.ts';
import type { Editor } from './editor.ts';
import { bin, conveyor, table } from './furniture.ts';
import { lastItem, withAdded } from './items.ts';
import { rounded, WORKING_SHARE } from './placing.ts';
import { addRobot, addTool, CUP } from './robots.ts';

const SHAPES = {
  Box: { type: 'box', size: [0.05, 0.05, 0.05] },
  Cylinder: { type: 'cylinder', radius: 0.02, length: 0.06 },
  Sphere: { type: 'sphere', radius: 0.025 },
  Capsule: { type: 'capsule', radius: 0.015, length: 0.04 },
} satisfies Record<string, BodyShape>;
const PALETTE = [
  [0.93, 0.6, 0.2],
  [0.3, 0.75, 0.55],
  [0.9, 0.38, 0.42],
  [0.6, 0.5, 0.92],
];

function addShape(editor: Editor, shape: BodyShape): Promise<void> {
  const color = () => PALETTE[(editor.doc.cell.props?.length ?? 0) % PALETTE.length];
  return addPart(editor, () => ({ name: shape.type, shape, mass: 0.1, color: color() }));
}

export const addBox = (editor: Editor): Promise<void> => addShape(editor, SHAPES.Box);

/** Asks first, if the arm has a tool already. */
export async function offerTool(editor: Editor, source: () => SourceOptions): Promise<void> {
  await editor.doc.adoptShown();
  const index = editor.armIndex;
  const names = editor.doc.cell.robots[index].tools?.map((_, tool) => editor.nameOf({ kind: 'tools', index, tool }));
  if (!names?.length) return addTool(editor, source, false);
  return choose('The arm has a tool already', [
    { name: 'Replace it', summary: `Takes off ${names.join(' and ')}.`, run: () => addTool(editor, source, true) },
    {
      name: 'Keep both',
      summary: 'The new one can then be moved or turned on its link.',
      run: () => addTool(editor, source, false),
    },
  ]);
}

/** A point in the chosen robot's frame, in multiples of its working reach. */
function nearArm({ sim, armIndex }: Editor, point: Vec3): Vec3 {
  const arm = sim.robots[armIndex];
  const reach = Math.max(WORKING_SHARE * lengthOf(arm), 0.15);
  const local = point.map((share) => Math.round(100 * share * reach) / 100) as Vec3;
  return rounded(transformPoint(arm.context.robot.spec.base, local));
}

function addSensor(editor: Editor, kind: 'cameras' | 'lidars'): Promise<void> {
  const change = (cell: Cell) =>
    kind === 'cameras'
      ? withAdded(cell, kind, {
          name: freeNameIn(editor, 'camera'),
          position: nearArm(editor, [1.9, 0, 1.2]),
          lookAt: nearArm(editor, [1, 0, 0]),
        })
      : withAdded(cell, kind, { name: freeNameIn(editor, 'lidar'), position: nearArm(editor, [1.9, 0, 0.1]) });
  return editor.edit('Add a sensor', change, (cell) => lastItem(cell, kind));
}

function addSuction(editor: Editor): Promise<void> {
  const change = (cell: Cell) => {
    const { links, tip } = editor.sim.context.world.robots[editor.armIndex];
    return withAdded(cell, 'suction', { name: freeNameIn(editor, 'cup'), link: links[tip].name, ...CUP });
  };
  return editor.edit('Add suction', change, (cell) => lastItem(cell, 'suction'));
}

function addWeld(editor: Editor): Promise<void> {
  const change = (cell: Cell) => {
    const loose = (cell.props ?? []).filter(({ fixed }) => !fixed).map(({ name }) => name);
    const bodyB = loose.find((name) => name === editor.app.selected) ?? loose.at(-1);
    if (!bodyB) throw new LinkworkError('INVALID_ARGUMENT', 'A weld holds a loose part. Add one first.');
    return withAdded(cell, 'constraints', { name: freeNameIn(editor, 'weld'), type: 'weld', bodyA: 'ground', bodyB });
  };
  return editor.edit('Add a weld', change, (cell) => lastItem(cell, 'constraints'));
}

export function showLibrary(editor: Editor): Promise<void> {
  const withBelt = (cell: Cell, name: string): Cell => ({
    ...cell,
    surfaces: [...(cell.surfaces ?? []), { name, velocity: [0, 0.1, 0] }],
  });
  const offers: [name: string, summary: string, run: Choice['run']][] = [
    ['Arm', 'Another robot, with six joints.', () => addRobot(editor, () => ({ model: 'cobot' }), 'cobot')],
    ['Gripper', 'Two fingers, for the chosen arm.', () => offerTool(editor, () => ({ model: 'gripper' }))],
    ['Suction cup', 'Holds 40 N, for the chosen arm.', () => offerTool(editor, () => ({ model: 'suction-cup' }))],
    ['Table', 'A low bench to work on.', () => addPart(editor, () => table([0.4, 0.6, 0.12]))],
    ['Bin', 'An open box to drop parts in.', () => addPart(editor, () => bin([0.2, 0.26, 0.08]))],
    ['Conveyor', 'A belt that runs at 0.1 m/s.', () => addPart(editor, () => conveyor([0.16, 0.8, 0.06]), withBelt)],
    ['Camera', 'Colour, depth and labels.', () => addSensor(editor, 'cameras')],
    ['Lidar', 'A ring of 360 rays.', () => addSensor(editor, 'lidars')],
    [
      'Cabinet',
      'A mechanism with a drawer.',
      () => addRobot(editor, () => ({ model: 'demo-cabinet', passive: true }), 'cabinet'),
    ],
    ...Object.entries(SHAPES).map(([name, shape]): (typeof offers)[number] => [
      name,
      'A loose part, of any size.',
      () => addShape(editor, shape),
    ]),
    ['Vacuum', 'Suction at the tip of your own tool.', () => addSuction(editor)],
    ['Weld', 'Holds a part to another body.', () => addWeld(editor)],
  ];
  const note = 'For a robot, a tool or a part of your own, drop its files on the page, or use Open.';
  return choose(
    'Add to the cell',
    offers.map(([name, summary, run]) => ({ name, summary, run })),
    note,
  );
}
