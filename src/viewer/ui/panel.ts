import { type Child, element } from './dom.ts';
import { type Task, tasks } from './tasks.ts';

const byTitle = new Map<string, Panel>();

export const revealPanel = (title: string): void => byTitle.get(title)?.reveal();

/** A collapsing section of the sidebar. Its title gives it its tab. */
export class Panel {
  readonly root: HTMLDetailsElement;
  readonly body: HTMLElement;
  /** A short note beside the title, which shows while the panel is collapsed too. */
  readonly badge = element('span', { className: 'badge' });
  readonly #task: Task | undefined;

  constructor(title: string, ...content: Child[]) {
    this.body = element('div', { className: 'panel-body' }, ...content);
    const summary = element('summary', {}, title, this.badge);
    this.root = element('details', { className: 'panel', ariaLabel: title }, summary, this.body);
    byTitle.set(title, this);
    this.#task = tasks.mount(title, this.root);
  }

  get open(): boolean {
    return this.root.open;
  }

  set open(open: boolean) {
    this.root.open = open;
  }

  /** Whether it is open, in the tab that is shown. */
  get isSeen(): boolean {
    return this.open && (this.#task ?? tasks.shown) === tasks.shown;
  }

  /** Opens it, and scrolls the sidebar to it. */
  reveal(): void {
    this.open = true;
    if (this.#task) tasks.show(this.#task);
    this.root.scrollIntoView({ block: 'nearest' });
  }
}
