import { LinkworkError } from '../../base/errors.ts';
import type { RobotContext } from '../../engine/robot-context.ts';
import { button, element } from '../ui/dom.ts';

/** Inline, because a page that embeds the library has none of the viewer's styles. */
const STYLE = `position: absolute; z-index: 2; top: 1rem; right: 1rem; display: flex; gap: 0.8rem; align-items: center;
  max-width: calc(100% - 2rem); padding: 0.6rem 0.9rem; border-radius: 0.4rem; background: var(--surface, Canvas);
  border: 1px solid var(--accent, currentColor)`;
/** Milliseconds. */
const WATCH_PERIOD = 100;

/** Shows a Continue button over the viewport. Returns the function that takes it away. */
export function showPrompt(onContinue: () => void): () => void {
  const prompt = element('div', { role: 'status' }, 'The script is waiting for you.', button('Continue', onContinue));
  prompt.style.cssText = STYLE;
  (document.getElementById('view') ?? document.body).append(prompt);
  return () => prompt.remove();
}

/** `manualControl` in a browser. It is no task of the runner's, because Reset, which ends those, is part of it. */
export function awaitContinue({ engine, runner }: RobotContext): Promise<undefined> {
  if (typeof document === 'undefined') {
    throw new LinkworkError('NO_MANUAL_CONTROL', 'manualControl needs a page. In a worker, skip it by a parameter.');
  }
  return new Promise((resolve, reject) => {
    const watch = setInterval(() => {
      try {
        engine.checkAlive();
      } catch {
        close();
        reject(new LinkworkError('INTERRUPTED', 'Manual control was interrupted by dispose().'));
      }
    }, WATCH_PERIOD);
    const hide = showPrompt(() => {
      close();
      runner.paused = false;
      resolve(undefined);
    });
    function close(): void {
      clearInterval(watch);
      hide();
    }
  });
}
