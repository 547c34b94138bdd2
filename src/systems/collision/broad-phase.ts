import type { Part, Prop, Robot } from '../../components/bodies.ts';
import { type SweptBoxes, WHOLE } from '../../dynamics/swept-boxes.ts';
import type { World } from '../../ecs/world.ts';
import type { Solid } from '../../geometry/solid.ts';
import { copyValues } from '../../math/buffers.ts';
import { FRAME_SIZE } from '../../math/frame.ts';
import { boxesMeet, RestingTree, writeBox } from './boxes.ts';
import { OwnPairs } from './own-pairs.ts';
import type { PairList } from './pair-list.ts';

/** Contacts are sought this many steps' travel ahead, which leaves room for speeding up. */
export const LOOK_AHEAD = 1.5;
/** A link's box has this much to spare, so that a robot in the clear can change its speeds without a second look. */
export const LINK_ROOM = 0.01;

/** A robot or prop that is awake. */
interface Group {
  readonly parts: readonly Part[];
  readonly swept: SweptBoxes;
  readonly prop: Prop | undefined;
  /** Around its parts' boxes. */
  readonly box: Float64Array;
  /** With self-collision. */
  readonly own: OwnPairs | undefined;
}

/** Finds the parts whose boxes meet, of which one at least can move. Those that stand still cost nothing. */
export class BroadPhase {
  readonly #world: World;
  readonly #list: PairList;
  readonly #found: (a: Part | undefined, b: Part) => void;
  readonly #known = new Map<Robot | Prop, Group>();
  /** Sorted by where their boxes start along `#axis`. */
  #groups: Group[] = [];
  #axis = 0;
  #resting = new RestingTree([]);

  constructor(world: World, list: PairList) {
    this.#world = world;
    this.#list = list;
    this.#found = list.note;
  }

  /** Call when parts have come or gone, fallen asleep or woken, or a fixed one has jumped. */
  regroup(isNewStructure: boolean): void {
    const world = this.#world;
    const { awake, parts, settings } = world;
    if (isNewStructure) this.#known.clear();
    this.#groups = awake.map((mover) => this.#groupOf(mover)).filter((group) => group.parts.length > 0);
    const isAlone = world.movers.length === 1 && !settings.enableSelfCollision;
    const resting = isAlone ? [] : parts.filter((part: Part) => part.solid && !(part.moves && part.owner.slot >= 0));
    for (const { box, solid, entity } of resting) {
      writeBox(box, (solid as Solid).bounds, world.transform.frame, FRAME_SIZE * entity);
    }
    this.#resting = new RestingTree(resting);
    this.measure();
    this.#sortAfresh();
  }

  #groupOf(mover: Robot | Prop): Group {
    const known = this.#known.get(mover);
    if (known) return known;
    const parts = mover.links.filter(({ solid, moves }) => solid && moves);
    const own =
      this.#world.settings.enableSelfCollision && parts.length > 1 ? new OwnPairs(parts, this.#list) : undefined;
    const group = {
      parts,
      swept: mover.swept,
      prop: mover.kind === 'prop' ? mover : undefined,
      box: mover.swept.box,
      own,
    };
    this.#known.set(mover, group);
    return group;
  }

  /** Gives each moving part a box around where its present motion and gravity can take it. */
  measure(): void {
    const { transform, velocity, settings, step } = this.#world;
    const { gravity, contactMargin } = settings;
    const groups = this.#groups;
    for (let g = 0; g < groups.length; g++) {
      const { swept, prop, parts } = groups[g];
      const { whole } = swept;
      whole[WHOLE.ahead] = LOOK_AHEAD * step;
      whole[WHOLE.room] = prop ? contactMargin / 2 : LINK_ROOM;
      if (prop) {
        copyValues(prop.motion, 0, transform.frame, FRAME_SIZE * parts[0].entity, FRAME_SIZE);
        copyValues(prop.motion, FRAME_SIZE, velocity.twist, 6 * parts[0].entity, 6);
        for (let k = 0; k < 3; k++) whole[WHOLE.fall + k] = step * gravity[k];
      }
      swept.foresee();
    }
  }

  /** Reports each pair whose boxes meet. */
  findPairs(): void {
    const groups = this.#groups;
    const hasGround = this.#world.settings.ground;
    for (let g = 0; g < groups.length; g++) {
      const { parts, box, own } = groups[g];
      for (let i = 0; hasGround && box[2] <= 0 && i < parts.length; i++)
        if (parts[i].box[2] <= 0) this.#found(undefined, parts[i]);
      this.#resting.search(parts, box, this.#found);
      own?.find();
    }
    if (groups.length > 1) this.#sweepAndPrune();
  }

  #sweepAndPrune(): void {
    const groups = this.#groups;
    const axis = this.#axis;
    for (let g = 1; g < groups.length; g++) {
      const group = groups[g];
      let place = g;
      for (; place > 0 && groups[place - 1].box[axis] > group.box[axis]; place--) groups[place] = groups[place - 1];
      groups[place] = group;
    }
    for (let g = 0; g < groups.length; g++) {
      const { parts, box } = groups[g];
      for (let next = g + 1; next < groups.length && groups[next].box[axis] <= box[axis + 3]; next++) {
        if (!boxesMeet(box, 0, groups[next].box)) continue;
        const other = groups[next];
        if (other.parts.length === 1) this.#meetEach(other.parts[0], parts);
        else for (let i = 0; i < parts.length; i++) this.#meetEach(parts[i], other.parts);
      }
    }
  }

  #meetEach(part: Part, others: readonly Part[]): void {
    const { box } = part;
    const left = box[0];
    const front = box[1];
    const bottom = box[2];
    const right = box[3];
    const back = box[4];
    const top = box[5];
    for (let i = 0; i < others.length; i++) {
      const b = others[i].box;
      if (b[2] <= top && b[5] >= bottom && b[0] <= right && b[3] >= left && b[1] <= back && b[4] >= front)
        this.#found(part, others[i]);
    }
  }

  /** Along the axis on which the groups spread most. */
  #sortAfresh(): void {
    const spreads = [0, 1, 2].map((k) => {
      const starts = this.#groups.map(({ parts }) => parts[0].box[k]).sort((a, b) => a - b);
      return starts[(3 * starts.length) >> 2] - starts[starts.length >> 2] || 0;
    });
    const axis = spreads.indexOf(Math.max(...spreads));
    this.#axis = axis;
    this.#groups.sort((a, b) => a.parts[0].box[axis] - b.parts[0].box[axis]);
  }
}
