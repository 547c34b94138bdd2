import { LinkworkError } from '../../base/errors.ts';
import { platform } from '../../engine/platform.ts';
import type { App } from '../app.ts';
import { checkHasJoints, commanded } from '../joints.ts';
import type { RobotHandle } from '../library.ts';
import { settingControl } from '../scene-picker/setting.ts';
import { button, checkbox, element } from '../ui/dom.ts';
import { notify } from '../ui/notices.ts';
import { Panel } from '../ui/panel.ts';
import { COLORS } from '../viewport/sketch.ts';
import { type Lesson, referenceTo, scenarioFile, trajectoryCsv } from './export.ts';
import { type Motion, MotionView, runRows, withinLimits } from './motion-view.ts';
import type { Preview } from './preview.ts';

/** In per cent of the fastest that the limits allow. */
const SPEED = { default: 50, min: 5, max: 100, step: 5 };

/** From pose to pose, with a stop at each. */
function motionOf({ poses, speed, avoidsObstacles }: Lesson): Motion {
  const nameOf = (q: readonly number[]) => {
    const index = poses.findIndex((pose) => pose.every((value, i) => value === q[i]));
    return index < 0 ? 'the present pose' : `pose ${index + 1}`;
  };
  const approach: Motion['approach'] = ({ planner, robot }, start, end) => {
    if (!avoidsObstacles) return planner.jointMove({ start, end, speed }).positions;
    const { success, positions, reason } = planner.planPath({ start, goal: end, speed });
    if (success) return positions;
    const stuck = reason === 'start collides' ? start : reason === 'goal collides' ? end : undefined;
    const [nearest] = stuck ? robot.distances(stuck) : [];
    const why =
      stuck && nearest
        ? `In ${nameOf(stuck)}, ${nearest.linkA} hits ${nearest.linkB}`
        : `No way was found from ${nameOf(start)} to ${nameOf(end)} (${reason})`;
    throw new LinkworkError('NO_PATH', `${why}. Change the pose, or turn “Avoid obstacles” off.`);
  };
  const rows = (robot: RobotHandle) =>
    poses.flatMap((pose, i) => (i === 0 ? [[...pose]] : approach(robot, poses[i - 1], pose).slice(1)));
  return { rows, approach };
}

/** Keeps poses as waypoints, and makes a motion of them. */
export function teach(app: App, preview: Preview): void {
  /** By robot, so that a look at another one loses nothing. */
  const taught = new Map<string, number[][]>();
  const poses = (): number[][] => {
    const key = JSON.stringify([app.robot.model.name, app.robot.jointNames]);
    if (!taught.has(key)) taught.set(key, []);
    return taught.get(key) as number[][];
  };
  let speed = SPEED.default;
  const lesson = (): Lesson => ({ poses: [...poses()], speed: speed / 100, avoidsObstacles: avoids.input.checked });
  const here = () => withinLimits(app.robot, commanded(app.robot));

  const entry = (pose: number[], index: number) => {
    const name = `pose ${index + 1}`;
    const action = (text: string, label: string, run: () => unknown) =>
      Object.assign(
        button(text, () => app.attempt(run), label),
        { ariaLabel: label },
      );
    const splice = (start: number, count: number, ...inserted: number[][]) => {
      poses().splice(start, count, ...inserted);
      update();
    };
    const go = () => runRows(app, motionOf(lesson()).approach(app.robot, here(), pose));
    const earlier = action('↑', `Move ${name} earlier`, () => splice(index - 1, 2, pose, poses()[index - 1]));
    return element(
      'div',
      { className: 'pose' },
      action(`Go to ${name}`, `Go to ${name}`, go),
      action('Set', `Replace ${name} by the present one`, () => splice(index, 1, here())),
      Object.assign(earlier, { disabled: index === 0 }),
      action('×', `Remove ${name}`, () => splice(index, 1)),
    );
  };
  let listed: number[][] | undefined;
  const update = () => {
    listed = poses();
    list.replaceChildren(...listed.map(entry));
    panel.badge.textContent = listed.length > 0 ? `${listed.length} pose${listed.length > 1 ? 's' : ''}` : '';
    hint.hidden = listed.length > 1;
    options.hidden = listed.length < 2;
    view.show(listed.length > 1 ? motionOf(lesson()) : undefined);
  };
  const keep = () => {
    checkHasJoints(app.robot, 'to pose');
    poses().push(here());
    update();
    panel.reveal();
  };
  const play = () => (poses().length > 1 ? view.play() : notify('info', 'Keep two poses or more first, with K.'));
  const saveCsv = () => {
    const { robot, sim } = app;
    const text = trajectoryCsv(robot.jointNames, motionOf(lesson()).rows(robot), sim.settings.timeStep);
    return platform.writeFile(`${robot.model.name}-motion.csv`, text);
  };
  const saveScenario = async () => {
    const { robot, sim } = app;
    const name = `${robot.model.name}.scenario.ts`;
    await platform.writeFile(name, await scenarioFile(sim, robot, lesson()));
    const { entry } = robot.model.bundle;
    const place = (await referenceTo(robot.model)) === entry ? `Put it in the folder that holds ${entry}. ` : '';
    notify('info', `${place}Run it with: linkwork run ${name}`);
  };

  const keeping = app.addCommand({ key: 'k', description: 'Keep this pose as a waypoint', run: keep });
  keeping.textContent = 'Keep pose';
  app.addCommand({ key: 'm', description: 'Play the taught motion', run: play });
  const hint = element(
    'p',
    { className: 'hint' },
    'Pose the robot by its sliders or its tip, and keep two poses or more.',
  );
  const list = element('div', { className: 'stack' });
  const avoids = checkbox('Avoid obstacles', false, update);
  const changeSpeed = (value: unknown) => {
    speed = value as number;
    update();
  };
  const view = new MotionView(app, preview, () => panel.open);
  const options = element(
    'div',
    { className: 'stack' },
    settingControl({ label: 'Pace (%)', spec: SPEED, value: speed, whileDragged: false, change: changeSpeed }),
    avoids.label,
    view.root,
    element(
      'div',
      { className: 'row' },
      button('Export CSV', () => app.attempt(saveCsv)),
      button('Export scenario', () => app.attempt(saveScenario)),
    ),
  );
  const panel = new Panel('Teach', hint, keeping, list, options);
  panel.open = true;

  app.onRefresh.add(() => listed === poses() || update());
  app.viewport.onDraw.add(() => {
    for (const [i, pose] of (panel.open ? poses() : []).entries()) {
      const { position } = app.robot.robot.forwardKinematics(pose);
      app.viewport.xray.point(position, COLORS.y, 10);
      app.viewport.label(position, String(i + 1));
    }
  });
}
