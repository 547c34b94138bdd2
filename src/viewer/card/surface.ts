import { AdvancedDynamicTexture } from '@babylonjs/gui/2D/advancedDynamicTexture.js';
import type { Container } from '@babylonjs/gui/2D/controls/container.js';
import { Control } from '@babylonjs/gui/2D/controls/control.js';
import type { Viewport } from '../viewport/viewport.ts';

/** Controls are measured in units of which one rem has this many, so that they grow with the page. */
export const REM = 14;

const pageStyle = () => getComputedStyle(document.documentElement);
const unitInPixels = () => Number.parseFloat(pageStyle().fontSize) / REM;

/** One of the style sheet's colours. */
export function themeColor(name: string): string {
  return pageStyle().getPropertyValue(`--${name}`);
}

/** Adds a control that is placed from its parent's top left corner. */
export function addControl<T extends Control>(parent: Container, control: T, properties: Partial<T>): T {
  control.horizontalAlignment = Control.HORIZONTAL_ALIGNMENT_LEFT;
  control.verticalAlignment = Control.VERTICAL_ALIGNMENT_TOP;
  control.fontFamily = pageStyle().fontFamily;
  parent.addControl(Object.assign(control, properties));
  return control;
}

export function area(left: number, top: number, width: number, height: number) {
  return { left: `${left}px`, top: `${top}px`, width: `${width}px`, height: `${height}px` };
}

/** The canvas's layer of controls. Empty elements of the page hold their places, so CSS does the layout. */
export class Surface {
  readonly viewport: Viewport;
  readonly #texture: AdvancedDynamicTexture;
  readonly #places = new Map<Control, HTMLElement>();
  readonly #observer = new ResizeObserver(() => this.#layOut());

  constructor(viewport: Viewport) {
    this.viewport = viewport;
    this.#texture = AdvancedDynamicTexture.CreateFullscreenUI('controls', true, viewport.scene);
    // Babylon would keep Tab among its own controls. The page has an element for each of them.
    this.#texture.disableTabNavigation = true;
    this.#texture.rootContainer.color = themeColor('text');
    this.#observer.observe(viewport.canvas);
  }

  /** Keeps a control where `place` is. */
  mount<T extends Control>(control: T, place: HTMLElement, properties: Partial<T> = {}): T {
    this.#places.set(control, place);
    this.#observer.observe(place);
    return addControl(this.#texture.rootContainer, control, properties);
  }

  #layOut(): void {
    const unit = unitInPixels();
    const canvas = this.viewport.canvas.getBoundingClientRect();
    this.#texture.idealWidth = canvas.width / unit;
    for (const [control, place] of this.#places) {
      const { x, y, width, height } = place.getBoundingClientRect();
      Object.assign(control, area((x - canvas.x) / unit, (y - canvas.y) / unit, width / unit, height / unit));
      control.isVisible = height > 0;
    }
    this.viewport.invalidate();
  }
}

export function pixelsToUnits(pixels: number): number {
  return pixels / unitInPixels();
}
