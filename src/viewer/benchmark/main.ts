// A page on which people measure their own computer.
import { messageOf } from '../../base/errors.ts';
import { element, region, select, table } from '../ui/dom.ts';
import type { Measurement } from './measurement.ts';

function offer(section: string, unit: string, sizes: readonly number[], measure: Measurement): void {
  const size = select(sizes.map((count) => count.toLocaleString('en')));
  size.selectedIndex = 1;
  const start = element('button', { className: 'primary' }, 'Measure');
  const status = element('span', { role: 'status' });
  const results = element('div');
  const form = element('form', {}, element('label', {}, size, ` ${unit}`), start, status);
  form.onsubmit = async (event) => {
    event.preventDefault();
    // Two measurements at once would slow each other down.
    const buttons = document.querySelectorAll('button');
    for (const button of buttons) button.disabled = true;
    try {
      const { rows, notes } = await measure(sizes[size.selectedIndex], (doing) => status.replaceChildren(doing));
      results.replaceChildren(table(rows), ...notes.map((note) => element('p', {}, note)));
      status.textContent = 'Done.';
    } catch (error) {
      status.textContent = `It failed: ${messageOf(error)}`;
    }
    for (const button of buttons) button.disabled = false;
  };
  region(section).append(form, results);
}

// On demand, or the build would count the whole library among what the viewer needs first.
const measureKinematics: Measurement = async (...given) =>
  (await import('./kinematics.ts')).measureKinematics(...given);
const measureSimulation: Measurement = async (...given) =>
  (await import('./simulation.ts')).measureSimulation(...given);

offer('kinematics', 'poses', [100_000, 1_000_000, 5_000_000], measureKinematics);
offer('simulation', 'runs', [10, 200, 1000], measureSimulation);
