import { stepResponse } from 'linkwork';
import { describe, expect, it } from 'vitest';
import { expectRefusal } from '../support/worlds.ts';

describe('stepResponse', () => {
  it.each([
    [0, 1],
    [2, -3],
  ])('measures a first-order lag from %s to %s', (from, target) => {
    const times = Array.from({ length: 2001 }, (_, i) => 7 + i * 0.005);
    const values = times.map((time) => target + (from - target) * Math.exp(-(time - 7) / 0.5));
    const response = stepResponse({ values, times, target });
    expect(response.riseTime).toBeCloseTo(0.5 * Math.log(9), 4);
    expect(response.settlingTime).toBeCloseTo(0.5 * Math.log(50), 4);
    expect(response.overshoot).toBe(0);
    expect(response.steadyStateError).toBeCloseTo(0, 7);
  });

  it('settles only when the response last enters the band', () => {
    const response = stepResponse({ values: [0, 1, 1.5, 1, 1.2, 1, 1], target: 1, timeStep: 1, tolerance: 0.1 });
    expect(response).toMatchObject({ overshoot: 0.5, peakTime: 2, settlingTime: expect.closeTo(4.5) });
  });

  it('gives null for what never happens', () => {
    const response = stepResponse({ values: [0, 0.5, 0.75], target: 1, timeStep: 1 });
    expect(response).toMatchObject({ riseTime: null, settlingTime: null, steadyStateError: 0.25 });
  });

  it.each([
    [{ values: [0] }, 'INVALID_ARGUMENT', 'two'],
    [{ values: [0, NaN] }, 'NOT_FINITE', 'sample 1'],
    [{ target: 0 }, 'INVALID_ARGUMENT', 'first value'],
    [{ timeStep: undefined }, 'INVALID_ARGUMENT', 'timeStep'],
    [{ timeStep: undefined, times: [1, 1] }, 'INVALID_ARGUMENT', 'later'],
    [{ times: [0, 1] }, 'INVALID_ARGUMENT', 'left out'],
  ])('refuses %o', (changes, code, word) =>
    expectRefusal(undefined, () => stepResponse({ values: [0, 1], target: 1, timeStep: 1, ...changes }), code, word),
  );
});
