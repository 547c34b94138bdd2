// The sidebar's tabs: one for each task, with its panels in order.
import { Signal } from '../signal.ts';
import { button, element, region, stepByArrows } from './dom.ts';

const PANELS = {
  Build: ['Cell', 'Properties', 'Recent cells'],
  Teach: ['Tip', 'Program', 'Trajectory'],
  Run: ['Scene', 'Recording', 'Physics', 'Gains'],
  Inspect: ['Overlays', 'Entities', 'Performance'],
} satisfies Record<string, string[]>;

export type Task = keyof typeof PANELS;

const TASKS = Object.keys(PANELS) as Task[];

class Tasks {
  readonly onChange = new Signal();
  readonly #tabs = TASKS.map((task) => button(task, () => this.show(task)));
  readonly #pages = TASKS.map((task) => element('div', { id: `task-${task}`, role: 'tabpanel', ariaLabel: task }));
  #shown: Task = 'Build';

  constructor() {
    for (const [i, tab] of this.#tabs.entries()) {
      tab.role = 'tab';
      tab.setAttribute('aria-controls', this.#pages[i].id);
    }
    stepByArrows(region('tabs'), 'ArrowLeft', 'ArrowRight');
    region('tabs').append(...this.#tabs);
    region('panels').append(...this.#pages);
    this.show(this.#shown);
  }

  get shown(): Task {
    return this.#shown;
  }

  show(task: Task): void {
    this.#shown = task;
    for (const [i, each] of TASKS.entries()) {
      Object.assign(this.#tabs[i], { ariaSelected: String(each === task), tabIndex: each === task ? 0 : -1 });
      this.#pages[i].hidden = each !== task;
    }
    this.onChange.emit();
  }

  /** Puts a panel in its place, by its title. One that belongs to no task shows above them all. */
  mount(title: string, panel: HTMLElement): Task | undefined {
    const task = TASKS.find((each) => PANELS[each].includes(title));
    if (!task) {
      region('panels').prepend(panel);
      return undefined;
    }
    const page = this.#pages[TASKS.indexOf(task)];
    const rank = ({ ariaLabel }: Element) => PANELS[task].indexOf(ariaLabel as string);
    page.insertBefore(panel, [...page.children].find((other) => rank(other) > rank(panel)) ?? null);
    return task;
  }
}

export const tasks = new Tasks();
