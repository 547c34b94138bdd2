import { sin } from '../math/elementary.ts';

const SHARES = [1, 0.8, 0.6, 0.4, 0.2, 0.1];

/** One period of a sinusoid, in 300 waypoints. It asks more of joint 3 than its stop allows, which is reported. */
export const QUICK_START_WAYPOINTS = Array.from({ length: 300 }, (_, i) => {
  return SHARES.map((share) => share * 0.5 * sin((2 * Math.PI * i) / 299));
});

export const QUICK_START_OPTIONS = {
  jointLimits: SHARES.map(() => [-3.14, 3.14]),
  torqueLimits: SHARES.map(() => [-50, 50]),
};
