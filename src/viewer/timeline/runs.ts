import type { Recording } from '../library.ts';
import { notify } from '../ui/notices.ts';

export interface Run {
  readonly name: string;
  readonly recording: Recording;
}

const MOST_KEPT = 6;

/** The recordings that the page holds: the running simulation's, the one before it, and those that the user keeps. */
export class Runs {
  live: Run | undefined;
  #previous: Run | undefined;
  readonly #kept: Run[] = [];

  get all(): Run[] {
    return [...new Set([this.live, this.#previous, ...this.#kept])].filter((run) => run !== undefined);
  }

  /** The live run becomes the previous one, unless it never ran, as between two edits. */
  begin(name: string, recording: Recording): void {
    const { live } = this;
    if (live && live.recording.range.lastTick > 0 && !this.#kept.includes(live)) this.#previous = live;
    this.live = undefined;
    this.live = { name: this.#freeName(name), recording };
  }

  add(name: string, recording: Recording): Run {
    const run = { name: this.#freeName(name), recording };
    this.keep(run);
    return run;
  }

  /** Holds on to a run through changes of scene. */
  keep(run: Run): void {
    if (this.#kept.includes(run)) return;
    if (this.#kept.push(run) > MOST_KEPT) this.#kept.shift();
    if (this.#kept.length < MOST_KEPT) return;
    const warning = `The page holds ${MOST_KEPT} runs, and the next that you open or branch from will replace`;
    notify('caution', `${warning} “${this.#kept[0].name}”. Save it now to keep it.`);
  }

  #freeName(name: string): string {
    const taken = this.all.map((run) => run.name);
    let free = name;
    for (let number = 2; taken.includes(free); number++) free = `${name} ${number}`;
    return free;
  }
}
