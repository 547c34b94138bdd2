import { LinkworkError } from '../../base/errors.ts';
import { type Cell, parseCell, type RobotEntry } from '../../cell/cell.ts';
import { formatJson } from '../../cell/json.ts';
import type { SourceOptions } from '../../engine/features/robots/robot-options.ts';
import { loadBundle } from '../../model/load-robot.ts';
import { remember } from '../../model/remember.ts';
import type { RobotBundle, RobotModel } from '../../model/robot-model.ts';
import { loadBundledRobot } from '../../simulation/bundled-robots.ts';
import { asModel, type CellModel } from '../../simulation/cells/load-cell.ts';
import { loadModel, withLoaded } from '../../simulation/load-model.ts';
import { isBundled, keyOf, type Role } from './draft.ts';

/** Each place of a tool makes another robot. */
const MOUNTED_KEPT = 16;

/** The files behind a cell's entries, by `keyOf`. Nothing leaves it, since an undo may need it again. */
export class Shelf {
  readonly bundles: Map<string, RobotBundle>;
  readonly #models = new Map<RobotBundle, Promise<RobotModel>>();
  readonly #mounted = new Map<string, RobotModel>();

  constructor(bundles: Iterable<readonly [string, RobotBundle]> = []) {
    this.bundles = new Map(bundles);
  }

  /** Gives the files a name that no others have here, and returns it as an entry's option. */
  add(bundle: RobotBundle): { model: string } {
    for (let count = 1; ; count++) {
      const source = { model: `${count === 1 ? 'dropped' : `dropped-${count}`}/${bundle.entry}` };
      if (remember(this.bundles, keyOf(source), () => bundle) === bundle) return source;
    }
  }

  /** Spares reading a model's files a second time. With tools, `entry` is the robot that it was made for. */
  know(model: RobotModel, entry?: RobotEntry): void {
    if (entry?.tools?.length) this.#mounted.set(mountingOf(entry), model);
    else this.#models.set(model.bundle, Promise.resolve(model));
  }

  bundleOf(source: SourceOptions): RobotBundle {
    const bundle = this.bundles.get(keyOf(source));
    if (bundle) return bundle;
    const message = `The files of ${source.model} did not come with this cell. Open the zip or the folder that holds both.`;
    throw new LinkworkError('FILE_NOT_FOUND', message);
  }

  /** The name of the file that an entry's model was read from, or its bundled name. */
  entryOf(source: SourceOptions): string {
    return this.bundles.get(keyOf(source))?.entry ?? String(source.model);
  }

  /** One entry's own model, without tools. */
  async modelOf(source: SourceOptions, role: Role): Promise<RobotModel> {
    if (isBundled(source, role)) return loadBundledRobot(source.model as string);
    const bundle = this.bundleOf(source);
    return remember(this.#models, bundle, () => loadBundle(bundle));
  }

  /** With its tools. */
  async robotOf(entry: RobotEntry): Promise<RobotModel> {
    if (!entry.tools?.length) return this.modelOf(entry, 'robot');
    const key = mountingOf(entry);
    const known = this.#mounted.get(key);
    if (known) return known;
    const tools = await Promise.all(
      entry.tools.map(async (tool) => withLoaded(tool, await this.modelOf(tool, 'tool'))),
    );
    const model = await loadModel({ model: await this.modelOf(entry, 'robot'), tools });
    if (this.#mounted.set(key, model).size > MOUNTED_KEPT) this.#mounted.delete([...this.#mounted.keys()][0]);
    return model;
  }

  /** What `Simulation.create` takes as its `model`. */
  async load(cell: Cell): Promise<CellModel> {
    const file = parseCell({ file: 'cell.json', text: formatJson(cell) });
    const { robots, props = [] } = file.cell;
    const parts = props.filter(({ model }) => model !== undefined);
    const models = [...robots.map((robot) => this.robotOf(robot)), ...parts.map((part) => this.modelOf(part, 'part'))];
    return asModel({ ...file, models: await Promise.all(models) });
  }
}

const mountingOf = (entry: RobotEntry): string => keyOf(entry) + JSON.stringify(entry.tools);
