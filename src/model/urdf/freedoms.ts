import { checkLimit } from '../limits.ts';
import type { JointType, RobotModel } from '../robot-model.ts';

const FREEDOMS: Readonly<Record<JointType, number>> = {
  fixed: 0,
  revolute: 1,
  continuous: 1,
  prismatic: 1,
  planar: 3,
  floating: 6,
  ball: 3,
};

/** A step's memory grows with the square of all freedoms, and its time with the cube of those that carry each other. */
export function checkFreedoms({ links, places }: Pick<RobotModel, 'links' | 'places'>, file: string): void {
  const inChain: number[] = [];
  let total = 0;
  for (const [index, { joint, parent }] of links.entries()) {
    const own = joint && !joint.mimic ? FREEDOMS[joint.type] : 0;
    inChain.push((inChain[parent] ?? 0) + own);
    total += own;
    checkLimit('chainFreedoms', inChain[index], places?.[index] ?? { file });
    checkLimit('freedoms', total, places?.[index] ?? { file });
  }
}
