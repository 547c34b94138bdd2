import { describePlace } from '../../model/diagnostics.ts';
import type { readJointCsv } from '../../simulation/csv-waypoints.ts';
import type { App } from '../app.ts';
import { checkHasJoints } from '../joints.ts';
import type { RobotHandle } from '../library.ts';
import { button, checkbox, element } from '../ui/dom.ts';
import { Panel } from '../ui/panel.ts';
import { MotionView } from './motion-view.ts';
import type { Preview } from './preview.ts';

const EXTENSION = /\.(csv|tsv)$/i;
/** The share of the fastest at which the robot goes to the file's first row. */
const APPROACH_SPEED = 0.5;

/** A dropped trajectory CSV is checked, drawn and played. */
export function trajectoryFile(app: App, preview: Preview): void {
  let file: { readonly name: string; readonly bytes: Uint8Array } | undefined;
  /** The joints of the robot that it was dropped on. */
  let readFor = '';
  /** Loaded with the first file. */
  let reader: typeof readJointCsv;
  const read = (robot: RobotHandle, { name, bytes }: NonNullable<typeof file>, inDegrees: boolean) => {
    const { waypoints, warnings } = reader(robot, bytes, name, inDegrees);
    const texts = warnings.map(({ file = name, line, message, code, remedy }) => {
      const advice = code === 'LOOKS_LIKE_DEGREES' ? 'If it is in degrees, tick the box, and play it.' : remedy;
      return `${describePlace({ file, line })}: ${message} ${advice ?? ''}`;
    });
    notes.replaceChildren(...texts.map((text) => element('p', { className: 'warning' }, text)));
    return { waypoints, isDoubtful: warnings.some(({ code }) => code === 'LOOKS_LIKE_DEGREES') };
  };
  const update = () => {
    const shown = file;
    panel.root.hidden = !shown;
    title.textContent = shown?.name ?? '';
    view.show(
      shown && {
        rows: (robot) => read(robot, shown, degrees.input.checked).waypoints,
        approach: ({ planner }, start, end) => planner.jointMove({ start, end, speed: APPROACH_SPEED }).positions,
      },
    );
  };
  const open = async (dropped: File) => {
    checkHasJoints(app.robot, 'to follow a trajectory');
    reader = (await import('../../simulation/csv-waypoints.ts')).readJointCsv;
    const next = { name: dropped.name, bytes: new Uint8Array(await dropped.arrayBuffer()) };
    const { isDoubtful } = read(app.robot, next, false);
    file = next;
    degrees.input.checked = false;
    readFor = app.robot.jointNames.join();
    update();
    panel.reveal();
    if (!isDoubtful) await view.play();
  };
  const close = () => {
    file = undefined;
    update();
  };

  const title = element('p');
  const notes = element('div', { className: 'stack' });
  const degrees = checkbox('Angles are in degrees', false, update);
  const view = new MotionView(app, preview, () => panel.open && file !== undefined);
  const panel = new Panel('Trajectory', title, degrees.label, notes, view.root, button('Close the file', close));
  panel.root.hidden = true;
  app.onSimulation.add(() => {
    if (file && app.live?.robots.every(({ jointNames }) => jointNames.join() !== readFor)) close();
  });
  app.fileHandlers.push({
    accepts: (files) => files.size === 1 && EXTENSION.test([...files.keys()][0]),
    open: (files) => open([...files.values()][0]),
  });
}
