import { showDialog } from './dialog.ts';
import { element } from './dom.ts';

export interface Choice {
  readonly name: string;
  readonly summary: string;
  run(): unknown;
}

/** Shows a card for each choice, and runs the one that is picked. */
export async function choose(title: string, choices: readonly Choice[], note = ''): Promise<void> {
  let chosen: Choice | undefined;
  const cards = choices.map((choice) => {
    const summary = element('span', { className: 'hint' }, choice.summary);
    const onclick = () => {
      chosen = choice;
    };
    return element('button', { onclick }, element('strong', {}, choice.name), ' ', summary);
  });
  await showDialog(
    title,
    [element('p', { className: 'hint', hidden: !note }, note), element('div', { className: 'choices' }, ...cards)],
    undefined,
    'Cancel',
  );
  await chosen?.run();
}
