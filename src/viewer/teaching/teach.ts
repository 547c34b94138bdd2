import { DEFAULT_SPEED, isMove, type Program, type ProgramStep } from '../../cell/program.ts';
import { platform } from '../../engine/platform.ts';
import { robotOf } from '../../simulation/program/check-steps.ts';
import { cupsOf, fingersOf } from '../../simulation/program/gripper.ts';
import { looseParts } from '../../simulation/program/pick.ts';
import type { App } from '../app.ts';
import type { CellDocument } from '../document/document.ts';
import { button, checkbox, element, fixed, select, setOptions } from '../ui/dom.ts';
import { Panel } from '../ui/panel.ts';
import { COLORS } from '../viewport/sketch.ts';
import { PATH_COLOR, PATH_POINTS, type Preview } from './preview.ts';
import { type Rehearsal, Rehearsals } from './rehearsal.ts';
import { refill, StepList, speedField, TITLES } from './step-list.ts';
import { Teacher } from './teacher.ts';
import { trajectoryCsv } from './trajectory-csv.ts';
import './teaching.css';

function verdictOn(outcome: Rehearsal | undefined): { text: string; tone: string } {
  if (!outcome) return { text: 'Checking…', tone: 'hint' };
  const { cycleTime, faults, refusal } = outcome;
  if (cycleTime === undefined)
    return { text: refusal ?? `Step ${faults[faults.length - 1].step + 1} cannot be done.`, tone: 'fault' };
  const count = `${faults.length || 'no'} fault${faults.length > 1 ? 's' : ''}`;
  return { text: `Cycle time ${fixed(cycleTime, 2)} s, with ${count}.`, tone: faults.length > 0 ? 'caution' : 'good' };
}

/** The tip's path, red in the steps that have a fault, with a number where each move ends. */
function drawPaths({ viewport }: App, { steps }: Program, { paths, faults, rows, durations }: Rehearsal): void {
  const stride = Math.ceil(rows.length / PATH_POINTS);
  const ends = new Map<string, { at: (typeof paths)[0][0]; numbers: number[] }>();
  for (const [index, path] of paths.entries()) {
    if (!isMove(steps[index]) || index >= durations.length) continue;
    const at = path[path.length - 1];
    const points = [...path.filter((_, k) => k % stride === 0), at];
    if (faults.some(({ step }) => step === index)) viewport.xray.path(points, COLORS.danger, 4);
    else viewport.sketch.path(points, PATH_COLOR);
    const place = at.map((metres) => fixed(metres, 2)).join();
    ends.set(place, { at, numbers: [...(ends.get(place)?.numbers ?? []), index + 1] });
  }
  for (const { at, numbers } of ends.values()) {
    viewport.xray.point(at, COLORS.y, 10);
    viewport.label(at, numbers.join(', '));
  }
}

/** The buttons that add steps, for what the robot has to hold things with. */
function adders(app: App, teacher: Teacher, keep: HTMLElement): HTMLElement[] {
  const adding = (label: string, step: ProgramStep) => button(label, () => app.attempt(() => teacher.addAction(step)));
  const row = (...buttons: HTMLElement[]) => element('div', { className: 'row' }, ...buttons);
  const straight = button(
    TITLES.straight,
    () => app.attempt(() => teacher.addMove('straight')),
    'Add a straight line to this pose',
  );
  const fingers = row(adding(TITLES.grip, { type: 'grip' }), adding(TITLES.release, { type: 'release' }));
  const cups = row(
    adding('Suction on', { type: 'suction', on: true }),
    adding('Suction off', { type: 'suction', on: false }),
  );
  const parts = Object.assign(select<string>([]), { ariaLabel: 'Part to pick' });
  let isPicking = false;
  const pick = async () => {
    if (isPicking) return;
    isPicking = true;
    await app.attempt(() => teacher.addPick(parts.value));
    isPicking = false;
  };
  const picking = row(parts, button('Pick it', pick, 'Find a grasp, and add the steps that lift the part'));
  let [known, selected]: unknown[] = [];
  let hasFingers = false;
  app.onRefresh.add(() => {
    const { context } = app.robot;
    if (known !== context) [known, hasFingers] = [context, fingersOf(context).length > 0];
    const loose = looseParts(app.sim).map(({ name }) => name);
    if (loose.join('\n') !== Array.from(parts.options, ({ value }) => value).join('\n')) setOptions(parts, loose);
    if (selected !== app.selected && loose.includes(app.selected as string)) parts.value = app.selected as string;
    selected = app.selected;
    fingers.hidden = !hasFingers;
    cups.hidden = cupsOf(context).length === 0;
    picking.hidden = loose.length === 0 || (fingers.hidden && cups.hidden);
  });
  return [picking, row(keep, straight, adding('Wait', { type: 'wait', seconds: 1 })), fingers, cups];
}

/** The Program panel: the cell's steps, checked as they change. */
export function teach(app: App, doc: CellDocument, preview: Preview): Teacher {
  const teacher = new Teacher(app, doc);
  const rehearsals = new Rehearsals(doc);
  const list = new StepList(app, teacher);
  const outcomeNow = () => (doc.isShown ? rehearsals.outcome : undefined);

  const keepMove = async () => {
    await teacher.addMove('joint');
    panel.reveal();
  };
  const keep = app.addCommand({ key: 'k', description: 'Add a joint move to this pose', run: keepMove });
  const play = app.addCommand({ key: 'm', description: 'Play the program from the start', run: () => teacher.play() });
  keep.textContent = TITLES.joint;
  Object.assign(play, { textContent: 'Play program', className: 'primary' });
  const togglePreview = () => {
    const { rows = [] } = outcomeNow() ?? {};
    if (preview.rows === rows) return preview.stop();
    app.robotIndex = app.sim.robots.indexOf(robotOf(app.sim.robots, teacher.program));
    preview.show(rows);
  };
  const saveCsv = () => {
    const { jointNames } = robotOf(app.sim.robots, teacher.program);
    const text = trajectoryCsv(jointNames, outcomeNow()?.rows ?? [], app.sim.settings.timeStep);
    return platform.writeFile(`${doc.draft.name}-motion.csv`, text);
  };
  const previewing = button('Preview', () => app.attempt(togglePreview), 'Show the motion as a ghost');
  const exporting = button('Export CSV', () => app.attempt(saveCsv), 'The joints’ targets at each tick');
  const change = (changes: Partial<Program>) =>
    app.attempt(() => teacher.change('Change the program', (program) => ({ ...program, ...changes })));

  const hint = element(
    'p',
    { className: 'hint' },
    'Pose the robot by its sliders or its tip, and add a move to there.',
  );
  const back = button('Back to the cell’s program', () => app.attempt(() => doc.show()));
  const verdict = element('p', { role: 'status' });
  const settings = element('div', { className: 'stack' });
  const running = element(
    'div',
    { className: 'stack' },
    verdict,
    element('div', { className: 'row' }, play, previewing, exporting),
    settings,
  );
  const panel = new Panel('Program', back, hint, ...adders(app, teacher, keep), list.root, running);
  panel.body.classList.add('program');
  panel.open = true;

  let shown: { settings?: string; outcome?: Rehearsal; isVisible?: boolean } = {};
  const update = () => {
    const [{ steps, speed = DEFAULT_SPEED, avoidObstacles = false }, outcome] = [teacher.program, outcomeNow()];
    const now = { settings: `${speed} ${avoidObstacles}`, outcome, isVisible: panel.isSeen };
    if (now.isVisible && doc.isShown) void rehearsals.update();
    list.update(outcome);
    const { text, tone } = verdictOn(outcome);
    if (verdict.textContent !== text) Object.assign(verdict, { textContent: text, className: `cycle ${tone}` });
    panel.badge.textContent = steps.length > 0 ? `${steps.length} step${steps.length > 1 ? 's' : ''}` : '';
    back.hidden = !teacher.isAway;
    hint.hidden = steps.length > 0;
    running.hidden = list.root.hidden = steps.length === 0;
    previewing.disabled = !outcome?.rows.length;
    exporting.disabled = outcome?.cycleTime === undefined;
    if (shown.outcome !== outcome && preview.rows === shown.outcome?.rows) preview.stop();
    previewing.ariaPressed = String(outcome !== undefined && preview.rows === outcome.rows);
    if (shown.outcome !== outcome || shown.isVisible !== now.isVisible) app.viewport.invalidate();
    if (shown.settings !== now.settings) {
      const avoids = checkbox('Avoid obstacles', avoidObstacles, (avoidObstacles) => change({ avoidObstacles }));
      refill(settings, [speedField('Pace (%)', speed, (speed) => change({ speed })), avoids.label]);
    }
    shown = now;
  };
  app.onRefresh.add(update);
  doc.onChange.add(() => app.hasSimulation && update());
  app.viewport.onDraw.add(() => {
    const outcome = outcomeNow();
    if (outcome && shown.isVisible) drawPaths(app, teacher.program, outcome);
  });
  return teacher;
}
