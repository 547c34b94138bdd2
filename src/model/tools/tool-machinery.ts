// The machinery of an arm and its tool, as one.
import { type Keyframe, type Machinery, NO_MACHINERY, type Transmission } from '../machinery.ts';
import type { RobotModel } from '../robot-model.ts';

/** `linkNames` gives each of the tool's links its name on the robot. What concerns any other body is left behind. */
function renamed(tool: Machinery, prefix: string, linkNames: ReadonlyMap<string, string>): Machinery {
  const named = <Thing extends { name: string }>(thing: Thing): Thing => ({ ...thing, name: prefix + thing.name });
  const onJoints = (terms: Transmission): Transmission =>
    terms.map((term) => ({ ...term, joint: prefix + term.joint }));
  const between = <Pair extends { bodyA: string; bodyB: string }>(pair: Pair): Pair | [] => {
    const [bodyA, bodyB] = [linkNames.get(pair.bodyA), linkNames.get(pair.bodyB)];
    return bodyA && bodyB ? { ...pair, bodyA, bodyB } : [];
  };
  return {
    actuators: tool.actuators.map((each) => ({ ...named(each), transmission: onJoints(each.transmission) })),
    tendons: tool.tendons.map((each) => ({ ...each, transmission: onJoints(each.transmission) })),
    couplings: tool.couplings.map((each) => ({
      ...each,
      follower: onJoints(each.follower),
      leader: onJoints(each.leader),
    })),
    closures: tool.closures.map(named).flatMap(between),
    keyframes: tool.keyframes.map(({ name, joints, actuators }) => ({
      name,
      joints: joints.map(named),
      actuators: actuators.map(named),
      parts: [],
    })),
    pairs: tool.pairs.flatMap(between),
    cameras: tool.cameras.flatMap((each) => {
      const link = linkNames.get(each.link);
      return link ? { ...named(each), link } : [];
    }),
  };
}

/** Where one of the two has no keyframe of a name, its first stands in. */
function joinKeyframes(arm: readonly Keyframe[], tool: readonly Keyframe[]): Keyframe[] {
  return [...new Set([...arm, ...tool].map(({ name }) => name))].map((name) => {
    const both = [arm, tool].flatMap((list) => list.find((each) => each.name === name) ?? list.slice(0, 1));
    return {
      name,
      joints: both.flatMap(({ joints }) => joints),
      actuators: both.flatMap(({ actuators }) => actuators),
      parts: both.flatMap(({ parts }) => parts),
    };
  });
}

export function joinMachinery(
  arm: RobotModel,
  tool: RobotModel,
  prefix: string,
  linkNames: ReadonlyMap<string, string>,
): Machinery | undefined {
  if (!tool.machinery) return arm.machinery;
  const [own, added] = [arm.machinery ?? NO_MACHINERY, renamed(tool.machinery, prefix, linkNames)];
  return {
    actuators: [...own.actuators, ...added.actuators],
    tendons: [...own.tendons, ...added.tendons],
    couplings: [...own.couplings, ...added.couplings],
    closures: [...own.closures, ...added.closures],
    keyframes: joinKeyframes(own.keyframes, added.keyframes),
    pairs: [...own.pairs, ...added.pairs],
    cameras: [...own.cameras, ...added.cameras],
  };
}
