import { button, type Child, element } from './dom.ts';

/** Shows a modal form, and resolves with whether it was confirmed. With no `confirm` label it only informs. */
export function showDialog(
  title: string,
  content: readonly Child[],
  confirm?: string,
  dismiss = confirm ? 'Cancel' : 'Close',
): Promise<boolean> {
  const dialog = element('dialog', { ariaLabel: title });
  const actions = element(
    'footer',
    {},
    button(dismiss, () => dialog.close()),
  );
  if (confirm) actions.append(element('button', { value: 'confirmed', className: 'primary' }, confirm));
  dialog.append(element('form', { method: 'dialog' }, element('h2', {}, title), ...content, actions));
  document.body.append(dialog);
  dialog.showModal();
  return new Promise((resolve) => {
    dialog.onclose = () => {
      dialog.remove();
      resolve(dialog.returnValue === 'confirmed');
    };
  });
}
