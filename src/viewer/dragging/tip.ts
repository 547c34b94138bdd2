import type { Pose } from '../../math/pose.ts';
import type { RobotHandle } from '../../simulation/robot-handle.ts';
import type { App } from '../app.ts';
import { commanded } from '../joints.ts';
import { checkbox, element, field, fixed, select, setOptions } from '../ui/dom.ts';
import { Panel } from '../ui/panel.ts';
import { PoseFields } from '../ui/pose-fields.ts';
import { tasks } from '../ui/tasks.ts';
import type { Handle } from '../viewport/handle.ts';
import { COLORS } from '../viewport/sketch.ts';
import { addToggle } from './toggle.ts';

/** In metres and radians: finer than anyone drags. */
const TOLERANCE = 1e-4;
/** Surfaces that merely rest on each other do not count as a collision. */
const OVERLAP = 1e-3;
const POSE_FREEDOMS = 6;

/** The indices of the joints that move a link. */
function chainOf(robot: RobotHandle, link: string): number[] {
  const rows = robot.robot.jacobian(robot.getJointPositions(), link);
  return robot.jointNames.flatMap((_, joint) => (rows.some((row) => row[joint] !== 0) ? joint : []));
}

function overlapsAt({ robot, model }: RobotHandle, q: number[]): { pair: string; isOwn: boolean }[] {
  const overlaps = robot.distances(q, { within: 0 }).filter(({ distance }) => distance < -OVERLAP);
  return overlaps.map(({ linkA, linkB }) => ({
    pair: `${linkA} with ${linkB}`,
    isOwn: model.links.some(({ name }) => name === linkB),
  }));
}

/** Sends a link towards a pose, and returns what is wrong with that pose, if anything. */
function reach(robot: RobotHandle, link: string, goal: Pick<Pose, 'position'>, dragged: boolean): string {
  // A drag must never flip the arm into another posture.
  const search = { link, seed: commanded(robot), tolerance: TOLERANCE, attempts: dragged ? 1 : undefined };
  const { success, q, positionError, orientationError } = robot.robot.inverseKinematics(goal, search);
  const chain = chainOf(robot, link).map((joint) => [robot.jointNames[joint], q[joint]]);
  if (chain.length === 0) return `No joint moves ${link}`;
  if (success || dragged) robot.setJointPositions(Object.fromEntries(chain));
  if (!success) {
    const turn = orientationError > TOLERANCE ? ` and ${fixed((orientationError * 180) / Math.PI, 1)}°` : '';
    return `Out of reach by ${fixed(1e3 * positionError, 1)} mm${turn}`;
  }
  // Rough shapes that overlap even at home would be reported everywhere.
  const usual = overlapsAt(robot, robot.homePositions).filter(({ isOwn }) => isOwn);
  const found = overlapsAt(robot, q).find(({ pair }) => !usual.some((other) => other.pair === pair));
  return found ? `Collides: ${found.pair}` : '';
}

/** Moves a link by a gizmo or by typed values, with inverse kinematics. */
export function tip(app: App): void {
  const { viewport } = app;
  let handle: Promise<Handle> | undefined;
  const link = select([], () => chooseLink());
  const holdsOrientation = checkbox('Hold the orientation', true, () => undefined);
  const status = element('p', { className: 'caution', role: 'status' });
  /** The last pose asked for that has a fault, and the commands that it led to. */
  let faulty: { goal: Pose; commands: string } | undefined;
  let dragged: Pose | undefined;

  const tipPose = () => app.robot.robot.forwardKinematics(commanded(app.robot), link.value);
  const report = (fault: string, goal?: Pose) => {
    faulty = fault && goal ? { goal, commands: commanded(app.robot).join() } : undefined;
    status.textContent = fault;
    viewport.invalidate();
  };
  const move = (goal: Pose, byDrag: boolean) =>
    app.attempt(() => {
      app.takeOver();
      const wanted = holdsOrientation.input.checked ? goal : { position: goal.position };
      report(reach(app.robot, link.value, wanted, byDrag), goal);
    });
  const chooseLink = () => {
    holdsOrientation.input.checked = chainOf(app.robot, link.value).length >= POSE_FREEDOMS;
    report('');
  };

  const fields = new PoseFields('Tip', (goal) => move(goal, false));
  const panel = new Panel('Tip', field('Link', link), fields.root, holdsOrientation.label, status);
  const tool = addToggle(app, { key: 'i', button: 'Move tip', description: 'Drag the tip by a gizmo' }, (on) => {
    if (on) panel.reveal();
    report('');
    handle ??= makeHandle();
    return handle;
  });

  const makeHandle = async () => {
    const made = new (await import('../viewport/handle.ts')).Handle(viewport);
    // The pointer may move many times in a frame, and only its last place needs solving.
    made.onDrag.add((pose) => {
      dragged = pose;
    });
    // Under Build, the gizmo is the selected thing's.
    const isShown = () => tool.on && tasks.shown !== 'Build';
    app.onFrame.add(() => made.show(isShown() ? tipPose() : undefined, holdsOrientation.input.checked));
    return made;
  };
  let listed: RobotHandle | undefined;
  const followRobot = () => {
    if (listed === app.robot) return;
    listed = app.robot;
    setOptions(
      link,
      listed.model.links.map(({ name }) => name),
    );
    link.value = listed.endEffector;
    chooseLink();
  };
  app.onFrame.add(() => {
    followRobot();
    if (dragged) void move(dragged, true);
    dragged = undefined;
  });
  app.onRefresh.add(() => {
    followRobot();
    if (faulty && faulty.commands !== commanded(app.robot).join()) report('');
    // A typed pose that is out of reach stays in the fields, so that its other values can follow.
    fields.show(faulty?.goal ?? tipPose());
  });
  viewport.onDraw.add(() => {
    if (!faulty) return;
    const { position } = faulty.goal;
    viewport.xray.point(position, COLORS.danger, 12);
    viewport.xray.line(tipPose().position, position, COLORS.danger);
    viewport.label(position, status.textContent, COLORS.danger);
  });
}
