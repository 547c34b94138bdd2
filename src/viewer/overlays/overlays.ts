import type { App } from '../app.ts';
import { checkbox, element } from '../ui/dom.ts';
import { Panel } from '../ui/panel.ts';

interface Overlay {
  readonly label: string;
  readonly key?: string;
  /** Whether it shows at first. */
  readonly on?: boolean;
  /** Makes its marks, for each drawing while it is on. */
  draw?(): void;
  toggled?(on: boolean): unknown;
}

/** The panel of things that can be shown in the viewport. */
export class Overlays {
  readonly #app: App;
  readonly #list = element('div', { className: 'columns' });

  constructor(app: App) {
    this.#app = app;
    new Panel('Overlays', this.#list).open = true;
  }

  /** Returns its check box. */
  add({ label, key, on = false, draw, toggled }: Overlay): HTMLInputElement {
    const app = this.#app;
    const box = checkbox(label, on, (checked) => {
      void app.attempt(() => toggled?.(checked));
      app.viewport.invalidate();
    });
    this.#list.append(box.label);
    if (draw) app.viewport.onDraw.add(() => box.input.checked && draw());
    if (key) {
      box.label.title = `Key: ${key.toUpperCase()}`;
      app.addCommand({ key, description: `Show or hide: ${label.toLowerCase()}`, run: () => box.input.click() });
    }
    return box.input;
  }
}
