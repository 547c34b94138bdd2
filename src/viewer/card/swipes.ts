/** CSS pixels that a finger travels before its direction counts. */
const SWIPE = 8;

type Change = () => void;

/**
 * Scrolls `list` by vertical swipes on the part of the canvas under `place`. A finger on a slider may mean either, so
 * the returned function holds a slider's change back until the finger goes sideways or lifts.
 */
export function scrollBySwipes(canvas: HTMLElement, place: HTMLElement, list: HTMLElement): (change: Change) => void {
  let touch: { last: PointerEvent; intent?: 'scroll' | 'slide'; held?: Change } | undefined;
  const press = (event: PointerEvent) => {
    const { left, right, top, bottom } = place.getBoundingClientRect();
    const isInside = event.x > left && event.x < right && event.y > top && event.y < bottom;
    touch = event.pointerType === 'touch' && isInside ? { last: event } : undefined;
  };
  const move = (event: PointerEvent) => {
    if (!touch) return;
    const [across, down] = [event.x - touch.last.x, event.y - touch.last.y];
    if (!touch.intent && Math.hypot(across, down) < SWIPE) return;
    touch.intent ??= Math.abs(down) > Math.abs(across) ? 'scroll' : 'slide';
    if (touch.intent === 'scroll') list.scrollBy(0, -down);
    touch.last = event;
  };
  const lift = ({ type }: PointerEvent) => {
    if (type === 'pointerup' && !touch?.intent) touch?.held?.();
    touch = undefined;
  };
  // Capturing puts these ahead of Babylon's own listeners.
  canvas.addEventListener('pointerdown', press, true);
  canvas.addEventListener('pointermove', move, true);
  canvas.addEventListener('pointerup', lift, true);
  canvas.addEventListener('pointercancel', lift, true);
  return (change) => {
    if (!touch || touch.intent === 'slide') change();
    else touch.held = change;
  };
}
