import { invalid } from '../base/checks.ts';
import type { World } from '../ecs/world.ts';
import type { Feature, InputKind } from './feature.ts';
import { FEATURES, type FeatureInput } from './features.ts';
import { restoreSnapshot } from './snapshot.ts';

/** These two go across the features. */
type EngineInput = { type: 'reset' } | { type: 'restore'; snapshot: Uint8Array };

/** Every way in which a running world is changed from outside, as data that has already been checked. */
export type Input = FeatureInput | EngineInput;

const OWN: Feature<EngineInput>['inputs'] = {
  reset: {
    check() {},
    apply(core) {
      for (const feature of FEATURES) feature.reset?.(core);
    },
  },
  // A snapshot is checked as it is restored.
  restore: { check() {}, apply: (core, { snapshot }) => restoreSnapshot(core, snapshot) },
};

export const INPUT_KINDS = new Map(
  [OWN, ...FEATURES.map(({ inputs }) => inputs)].flatMap((inputs) => Object.entries(inputs)),
) as ReadonlyMap<string, InputKind<Input>>;

/** For an input from a file. */
export function checkInput(world: World, input: Input): Input {
  const kind = INPUT_KINDS.get(input.type);
  if (!kind) throw invalid("An input's type", 'one that this release knows', input.type);
  kind.check(world, input);
  return input;
}
