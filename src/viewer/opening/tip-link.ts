import type { RobotModel } from '../../model/robot-model.ts';

/**
 * The link that a person would call the tip: the end of the longest chain of joints, or if that is one of several
 * fingers, the last frame on their hand. The library's default, the last link, is on a UR arm a frame in the base.
 */
export function tipLinkOf({ links }: RobotModel): string {
  /** For each link, the links from the root to it that have a movable joint. */
  const chains: number[][] = [];
  for (const [i, { parent, joint }] of links.entries()) {
    chains.push(!joint ? [] : joint.type === 'fixed' ? chains[parent] : [...chains[parent], i]);
  }
  const longest = chains.reduce((best, chain) => (chain.length >= best.length ? chain : best));
  const forksAt = (link: number, depth: number) =>
    chains.some(
      (chain) => chain[depth] === link && chain.length > depth + 1 && chain[depth + 1] !== longest[depth + 1],
    );
  // A fork in the first half is a torso.
  const hand = longest.find((link, depth) => depth >= (longest.length - 1) / 2 && forksAt(link, depth));
  return links[chains.findLastIndex((chain) => chain.at(-1) === (hand ?? longest.at(-1)))].name;
}
