import { inMemory } from '../../base/disk.ts';
import { LinkworkError, type Warning } from '../../base/errors.ts';
import { describePlace } from '../../model/diagnostics.ts';
import { checkLimit } from '../../model/limits.ts';
import { topicsFor } from '../../planning/ros-bag/bag-trajectory.ts';
import { type Bag, bagFilesAmong, readBag } from '../../planning/ros-bag/read-bag.ts';
import { readJointCsv, readJointTopic } from '../../simulation/trajectory-file.ts';
import type { App } from '../app.ts';
import type { RobotHandle } from '../library.ts';
import type { UserFiles } from '../opening/user-files.ts';
import type { Timeline } from '../timeline/timeline.ts';
import { button, checkbox, element, field, select, setOptions } from '../ui/dom.ts';
import { notify } from '../ui/notices.ts';
import { Panel } from '../ui/panel.ts';
import { showTrace, traceOf } from './bag-ghost.ts';
import { type Motion, MotionView } from './motion-view.ts';
import type { Preview } from './preview.ts';

/** The share of the fastest at which the robot goes to the file's first row. */
const APPROACH_SPEED = 0.5;
/** The page holds a bag whole while it reads it. */
const MOST_BAG_BYTES = 1e9;

const approach: Motion['approach'] = ({ planner }, start, end) =>
  planner.jointMove({ start, end, speed: APPROACH_SPEED }).positions;

/** A dropped CSV file or ROS 2 bag is checked, drawn and played. A bag plays as a ghost too. */
export class TrajectoryPanel {
  readonly #app: App;
  readonly #timeline: Timeline;
  readonly #panel: Panel;
  readonly #view: MotionView;
  readonly #title = element('p');
  readonly #notes = element('div', { className: 'stack' });
  readonly #degrees = checkbox('Angles are in degrees', false, () => this.#view.show(this.#motion));
  readonly #followed = select<string>([], () => this.#view.show(this.#motion));
  readonly #ghosted = select<string>([]);
  readonly #topics = element(
    'div',
    { className: 'stack' },
    field('Robot follows', this.#followed),
    field('Ghost shows', this.#ghosted),
  );
  #motion: Motion | undefined;
  /** The joints of the robot that it was dropped on. */
  #readFor = '';

  constructor(app: App, preview: Preview, timeline: Timeline) {
    [this.#app, this.#timeline] = [app, timeline];
    this.#view = new MotionView(app, preview, () => this.#panel.open && this.#motion !== undefined);
    const close = button('Close the file', () => this.#show(undefined));
    const parts = [this.#title, this.#degrees.label, this.#topics, this.#notes, this.#view.root, close];
    this.#panel = new Panel('Trajectory', ...parts);
    this.#panel.root.hidden = true;
    app.onSimulation.add(() => {
      const isForAnother = app.live?.robots.every(({ jointNames }) => jointNames.join() !== this.#readFor);
      if (this.#motion && isForAnother) this.#show(undefined);
    });
    showTrace(app, timeline);
  }

  async openCsv(file: File): Promise<void> {
    checkLimit('fileBytes', file.size, { file: file.name });
    const bytes = new Uint8Array(await file.arrayBuffer());
    const read = ({ context }: RobotHandle, degrees: boolean) => readJointCsv(context, bytes, file.name, degrees);
    const isDoubtful = read(this.#app.robot, false).warnings.some(({ code }) => code === 'LOOKS_LIKE_DEGREES');
    [this.#degrees.input.checked, this.#degrees.label.hidden, this.#topics.hidden] = [false, false, true];
    this.#show({ rows: (robot) => this.#note(read(robot, this.#degrees.input.checked)), approach }, file.name);
    if (!isDoubtful) await this.#view.play();
  }

  /** With several topics it waits: it offers to follow the commands, beside the ghost of what was measured. */
  async openBag(files: UserFiles): Promise<void> {
    const bag = await this.#readBag(files);
    const topics = topicsFor(bag, this.#app.robot.jointNames);
    const measured = topics.find(({ name }) => name === '/joint_states') ?? topics.find(({ isCommand }) => !isCommand);
    const followed = topics.find(({ isCommand, problem }) => isCommand && !problem) ?? measured ?? topics[0];
    const read = ({ context }: RobotHandle, topic: string) => readJointTopic(context, bag, topic);
    read(this.#app.robot, followed.name);
    for (const [list, { name }] of [
      [this.#followed, followed],
      [this.#ghosted, measured ?? followed],
    ] as const) {
      setOptions(
        list,
        topics.map(({ name }) => name),
      );
      list.value = name;
    }
    [this.#degrees.label.hidden, this.#topics.hidden] = [true, topics.length === 1];
    const onPlay: Motion['onPlay'] = (robot, delay) => {
      const [own, ghost] = [this.#followed, this.#ghosted].map(({ value }) => read(robot, value));
      this.#note({ ...own, warnings: [...own.warnings, ...ghost.warnings] });
      this.#timeline.ghost = undefined;
      this.#timeline.trace = traceOf(this.#app, ghost.waypoints, delay, ghost.startTime - own.startTime);
    };
    this.#show({ rows: (robot) => this.#note(read(robot, this.#followed.value)), approach, onPlay }, bag.file);
    if (topics.length === 1) await this.#view.play();
  }

  async #readBag(files: UserFiles): Promise<Bag> {
    const [first] = files.keys();
    const name = files.size === 1 ? first : first.replace(/\/[^/]*$/, '');
    const paths = first.endsWith('.bag') ? [first] : bagFilesAmong([...files.keys()], name);
    const parts = paths.map((path) => files.get(path) as File);
    if (parts.reduce((sum, { size }) => sum + size, 0) > MOST_BAG_BYTES) {
      const remedy = 'Keep its topics of joints with "mcap filter", or use "linkwork run".';
      throw new LinkworkError(
        'LIMIT_EXCEEDED',
        `${name} is over 1 GB, which is the most that the page reads. ${remedy}`,
      );
    }
    const notice = notify('busy', `Reading ${name}…`);
    try {
      const sources = await Promise.all(
        parts.map(async (file) => inMemory(new Uint8Array(await file.arrayBuffer()), file.name)),
      );
      return await readBag(sources, name);
    } finally {
      notice.close();
    }
  }

  #note({ waypoints, warnings }: { waypoints: number[][]; warnings: readonly Warning[] }): number[][] {
    const texts = warnings.map(({ file = '', line, message, code, remedy }) => {
      const advice = code === 'LOOKS_LIKE_DEGREES' ? 'If it is in degrees, tick the box, and play it.' : remedy;
      return `${describePlace({ file, line })}: ${message} ${advice ?? ''}`;
    });
    this.#notes.replaceChildren(...Array.from(new Set(texts), (text) => element('p', { className: 'warning' }, text)));
    return waypoints;
  }

  #show(motion: Motion | undefined, name = ''): void {
    [this.#motion, this.#readFor, this.#timeline.trace] = [motion, this.#app.robot.jointNames.join(), undefined];
    [this.#panel.root.hidden, this.#title.textContent] = [!motion, name];
    this.#view.show(motion);
    if (motion) this.#panel.reveal();
  }
}
