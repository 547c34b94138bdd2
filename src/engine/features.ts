import type { Feature, InputKind } from './feature.ts';
import { actuators } from './features/actuators/actuators.ts';
import { bodies } from './features/bodies/bodies.ts';
import { clock } from './features/clock/clock.ts';
import { constraints } from './features/constraints/constraints.ts';
import { contacts } from './features/contacts/contacts.ts';
import { controllers } from './features/controllers/controllers.ts';
import { drives } from './features/drives/drives.ts';
import { forces } from './features/forces/forces.ts';
import { props } from './features/props/props.ts';
import { robots } from './features/robots/robots.ts';
import { sensors } from './features/sensors/sensors.ts';
import { settings } from './features/settings/settings.ts';
import { sleep } from './features/sleep/sleep.ts';
import { suction } from './features/suction/suction.ts';
import { surfaces } from './features/surfaces/surfaces.ts';

/** Each is built on those before it. The order is that of a snapshot's parts, and so it shows in every state hash. */
const LIST = [
  clock,
  settings,
  robots,
  drives,
  bodies,
  props,
  surfaces,
  forces,
  controllers,
  actuators,
  constraints,
  suction,
  sleep,
  contacts,
  sensors,
] as const;

type Listed = (typeof LIST)[number];
type Kinds<Each extends Listed> = Each extends unknown ? Each['inputs'][keyof Each['inputs']] : never;
type InputOf<Kind> = Kind extends InputKind<infer Input> ? Input : never;

export type FeatureInput = InputOf<Kinds<Listed>>;

export const FEATURES = LIST as readonly Feature<FeatureInput>[];

export const STATE_COMPONENTS = FEATURES.flatMap(({ components = [] }) => components);
