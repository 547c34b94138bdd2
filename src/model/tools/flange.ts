import { listNames } from '../../base/checks.ts';
import { LinkworkError, type Warning } from '../../base/errors.ts';
import { brief } from '../diagnostics.ts';
import { extentOf } from '../extent.ts';
import { fixedJawOf } from '../fixed-jaw.ts';
import type { LinkModel, RobotModel } from '../robot-model.ts';
import { tipLinkOf } from '../tip-link.ts';

/** In this order, because ROS-Industrial's `flange` points along X, and its `tool0` along Z as tools do. */
const CONVENTIONS = [/(^|[_/-])tool0$/i, /(^|[_/-])attachment_site$/i, /(^|[_/-])flange$/i];
/** In metres. Collision shapes are rough, and flanges have a spigot. */
const PROUD = 0.01;

/** For each link, how many moving joints lie between it and the root. */
function jointDepths(links: readonly LinkModel[]): number[] {
  const depths: number[] = [];
  for (const { parent, joint } of links) depths.push(joint ? depths[parent] + Number(joint.type !== 'fixed') : 0);
  return depths;
}

/** The link that a convention names, or else the end of the arm, short of a moving jaw. */
export function flangeOf(arm: RobotModel): string {
  const { links } = arm;
  const named = CONVENTIONS.map((pattern) => links.filter(({ name }) => pattern.test(name))).find(
    ({ length }) => length,
  );
  if (named?.length === 1) return named[0].name;
  const tip = tipLinkOf(arm);
  const depths = jointDepths(links);
  const depth = depths[links.findIndex(({ name }) => name === tip)];
  const rivals = named ?? links.filter(({ joint }, i) => joint && joint.type !== 'fixed' && depths[i] === depth);
  if (rivals.length < 2) return fixedJawOf(arm, tip) ?? tip;
  const message = `"${arm.name}" has several ends: ${listNames(rivals.map(({ name }) => name))}. Give the tool a link.`;
  throw new LinkworkError('AMBIGUOUS_FLANGE', message);
}

/** Where a file names no flange, its last link's frame may lie at the joint, deep inside the wrist. */
export function warnOfBuriedFlange({ links, places }: RobotModel, flange: string): Warning[] {
  const index = links.findIndex(({ name }) => name === flange);
  const { collisions, visuals } = links[index];
  const height = extentOf(collisions.length > 0 ? collisions : visuals).high[2];
  if (height < PROUD) return [];
  return [
    {
      code: 'TOOL_INSIDE_LINK',
      message: `The tool is at the origin of "${flange}", whose shape goes on for ${brief(height)} m along Z.`,
      ...places?.[index],
      remedy: `Give the tool a link or a position, such as [0, 0, ${Number(height.toFixed(3))}].`,
    },
  ];
}
