import { CdrWriter } from '@foxglove/cdr';
import { expect, it } from 'vitest';
import { Budget } from '../../src/model/limits.ts';
import { bagTrajectory } from '../../src/planning/ros-bag/bag-trajectory.ts';
import { JointTopic, TOPIC_TYPES } from '../../src/planning/ros-bag/joint-topic.ts';

const [STATE, COMMAND] = TOPIC_TYPES;
const OPTIONS = { jointNames: ['a', 'b'], mimics: [], resting: [0, 0], endless: [false, false], timeStep: 1 };

/** Each message is [when it was recorded, its stamp, its joint, its positions]. A trajectory's points are 2 s apart. */
function follow(type, messages) {
  const topic = new JointTopic('/joints', type, new Budget('bagValues'), { file: 'bag' });
  for (const [logged, stamp, joint, positions] of messages) {
    const out = new CdrWriter().int32(stamp).uint32(0).string('').sequenceLength(1).string(joint);
    if (type === STATE) out.float64Array(positions, true);
    else {
      out.sequenceLength(positions.length);
      for (const [k, position] of positions.entries()) {
        for (const list of [[position], [], [], []]) out.float64Array(list, true);
        out.int32(2 * k).uint32(0);
      }
    }
    topic.add(out.data, logged, 0);
  }
  const { waypoints, warnings } = bagTrajectory(
    { file: 'bag', topics: [topic], otherTopics: [], warnings: [] },
    OPTIONS,
  );
  return [waypoints.map(([a]) => a), warnings.some(({ code }) => code === 'LOG_REPAIRED')];
}

const RAMP = [0, 1, 2, 3, 4, 5];

it('times states by the recording when their clock is reset', () => {
  const messages = RAMP.map((k) => [10 + k, 10 + (k % 3), 'a', [k]]);
  expect(follow(STATE, messages)).toEqual([RAMP, true]);
});

it.each([
  [20, true],
  [0, false],
])('keeps two publishers together whose clocks are %d s apart', (offset, isRepaired) => {
  const messages = RAMP.flatMap((k) => [
    [10 + k, 10 + k, 'a', [k]],
    [10 + k, 10 + k + offset, 'b', [k]],
  ]);
  expect(follow(STATE, messages)).toEqual([RAMP, isRepaired]);
});

it.each([
  ['replaced before its start', [10, 15, 'a', [7, 9]], [11, 11, 'a', [0, 2]], [0, 1, 2]],
  ['called off before its start', [10, 15, 'a', [7, 9]], [11, 11, 'a', []], [7]],
  ['replaced by one with an old stamp', [10, 10, 'a', [0, 2]], [12, 9, 'a', [0, 2, 4, 6]], [0, 1, 3, 4, 5, 6]],
])('follows a trajectory that is %s', (_, first, second, expected) => {
  expect(follow(COMMAND, [first, second])[0]).toEqual(expected);
});
