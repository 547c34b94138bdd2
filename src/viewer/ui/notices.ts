import { button, element, region } from './dom.ts';

const MOST_NOTICES = 4;

export interface Notice {
  update(text: string): void;
  close(): void;
  /** For a fault that is still there after a good load. */
  outlastLoads(): void;
}

/** A message over the viewport. `info` fades; `caution` and `error` stay until dismissed, and `busy` until closed. */
export function notify(kind: 'info' | 'caution' | 'error' | 'busy', text: string, ...actions: Node[]): Notice {
  const list = region('notices');
  const message = element('span', {}, text);
  const node = element('div', { className: `notice ${kind}`, role: kind === 'error' ? 'alert' : 'status' }, message);
  const close = () => node.remove();
  node.append(...actions);
  if (kind === 'error' || kind === 'caution') node.append(Object.assign(button('×', close), { ariaLabel: 'Dismiss' }));
  if (kind === 'info') setTimeout(close, 6000);
  for (const old of [...list.children]) if (old.firstChild?.textContent === text) old.remove();
  list.append(node);
  if (list.children.length > MOST_NOTICES) list.querySelector('.notice:not(.lasting)')?.remove();
  return { update: (next) => message.replaceChildren(next), close, outlastLoads: () => node.classList.add('lasting') };
}

/** What went wrong before no longer describes what is shown. */
export function clearErrors(): void {
  for (const node of region('notices').querySelectorAll('.error:not(.lasting)')) node.remove();
}
