import type { SettingsOptions } from '../../engine/features/settings/setting-checks.ts';
import type { App } from '../app.ts';
import type { CellDocument } from './document.ts';

/** Changes the running simulation at once. If that is the open cell's, the cell keeps the change. */
export function changeSettings(app: App, doc: CellDocument, settings: SettingsOptions): Promise<void> | undefined {
  app.sim.configure(settings);
  if (!doc.isShown) return undefined;
  return doc.editCell('Change a setting', (cell) => ({ ...cell, settings: { ...cell.settings, ...settings } }), {
    merge: true,
    isApplied: true,
  });
}
