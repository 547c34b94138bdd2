import type { RobotModel } from './robot-model.ts';

/**
 * The link that a person would call the tip: the end of the longest chain of joints, or if that is one of several
 * fingers, the last frame on their hand.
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

/**
 * The last link, unless no joint moves it. In a ROS-Industrial file, such as a UR arm's, it is a frame in the base.
 * MJCF always has the tip, as its last link is most often a finger, a camera's head or a site.
 */
export function defaultEndEffector(model: RobotModel): string {
  const { links } = model;
  let at = links.length - 1;
  while (links[at].joint?.type === 'fixed') at = links[at].parent;
  return links[at].joint && !model.scene ? links[links.length - 1].name : tipLinkOf(model);
}
