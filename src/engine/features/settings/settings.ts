import { checkOptions } from '../../../base/checks.ts';
import { DEFAULT_SETTINGS, type Settings } from '../../../components/settings.ts';
import type { Feature } from '../../feature.ts';
import { checkSettings, SETTING_OPTIONS } from './setting-checks.ts';

function checkStored(given: Partial<Settings>): void {
  checkOptions('The settings', given, SETTING_OPTIONS);
  checkSettings(given);
}

export const settings: Feature<{ type: 'settings'; changes: Partial<Settings> }, { settings: Settings }> = {
  inputs: {
    settings: {
      check: (_, { changes }) => checkStored(changes),
      apply({ world, detector }, { changes }) {
        // Pending additions are met under the old settings, whether or not anyone has looked at the contacts since.
        detector.refresh();
        if (changes.timeStep !== undefined && changes.timeStep !== world.settings.timeStep) {
          world.clock.startEpoch(world.settings.timeStep);
        }
        world.settings = { ...world.settings, ...changes };
        if ('ground' in changes || 'enableSelfCollision' in changes || 'disablePairs' in changes) world.revision++;
        detector.detect();
      },
    },
  },
  scene: {
    describe: ({ settings }) => ({ settings }),
    check: (_, scene) => checkStored(scene.settings),
    build(world, scene) {
      // Defaults stand in for settings that were added since the scene was stored.
      world.settings = { ...DEFAULT_SETTINGS, ...checkSettings(scene.settings) };
    },
  },
};
