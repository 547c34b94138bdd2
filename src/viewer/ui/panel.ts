import { type Child, element, region } from './dom.ts';

/** A collapsing section of the sidebar. Panels stand in the order in which they are made. */
export class Panel {
  readonly root: HTMLDetailsElement;
  readonly body: HTMLElement;
  /** A short note beside the title, which shows while the panel is collapsed too. */
  readonly badge = element('span', { className: 'badge' });

  constructor(title: string, ...content: Child[]) {
    this.body = element('div', { className: 'panel-body' }, ...content);
    const summary = element('summary', {}, title, this.badge);
    this.root = element('details', { className: 'panel', ariaLabel: title }, summary, this.body);
    region('sidebar').append(this.root);
  }

  get open(): boolean {
    return this.root.open;
  }

  set open(open: boolean) {
    this.root.open = open;
  }

  /** Opens it, and scrolls the sidebar to it. */
  reveal(): void {
    this.open = true;
    this.root.scrollIntoView({ block: 'nearest' });
  }
}
