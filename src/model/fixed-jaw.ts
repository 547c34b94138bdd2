import type { RobotModel } from './robot-model.ts';

/**
 * An arm's longest chain may end in its gripper's one moving jaw. With the end effector there, that joint counts as the
 * arm's. If `tip` is on such a jaw, this gives the link to use instead: a bare frame on the fixed jaw, or that jaw.
 */
export function fixedJawOf({ links }: RobotModel, tip: string): string | undefined {
  const moverOf = (link: number): number => (links[link].joint?.type === 'fixed' ? moverOf(links[link].parent) : link);
  const jaw = links[moverOf(links.findIndex(({ name }) => name === tip))];
  // Only its name tells a jaw from a wrist.
  if (!jaw.joint || !/jaw|finger|claw|gripper(_joint)?$/i.test(jaw.joint.name)) return undefined;
  const hand = moverOf(jaw.parent);
  if (!links[hand].joint) return undefined;
  const frame = links.findLast(
    ({ visuals, collisions }, link) => moverOf(link) === hand && visuals.length + collisions.length === 0,
  );
  return (frame ?? links[jaw.parent]).name;
}
