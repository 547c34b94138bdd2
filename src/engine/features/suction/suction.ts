import * as check from '../../../base/checks.ts';
import { LinkworkError } from '../../../base/errors.ts';
import { Cup, type CupSpec, Suction } from '../../../components/constraints.ts';
import type { World } from '../../../ecs/world.ts';
import { checkVec3, type Vector } from '../../../math/checks.ts';
import type { Feature } from '../../feature.ts';
import { partNamed } from '../../names.ts';
import { despawnConstraints } from '../constraints/spawn.ts';
import { sealOf, trySeal } from './seal.ts';

export interface SuctionOptions {
  readonly name: string;
  /** The cup faces along this link's z. */
  readonly link: string;
  /** The middle of its rim, in the link's frame. Default: the origin. */
  readonly position?: Vector;
  readonly radius: number;
  /** In newtons: the straight pull that tears it off. */
  readonly force: number;
}

type SuctionInput = { type: 'addSuction'; spec: CupSpec } | { type: 'setSuction'; name: string; on: boolean };

export function cupNamed(world: World, name: string): Cup {
  const names = world.cups.map(({ spec }) => spec.name);
  if (!names.includes(name)) throw check.unknownName('suction cup', name, names);
  return world.cups[names.indexOf(name)];
}

function checkCupSpec({ name, link, position, radius, force }: CupSpec): CupSpec {
  return {
    name: check.checkName("A suction cup's name", name),
    link,
    position: checkVec3('position', position),
    radius: check.checkPositive('radius', radius),
    force: check.checkPositive('force', force),
  };
}

export function makeCupSpec(world: World, given: SuctionOptions): CupSpec {
  check.checkOptions('addSuction', given, ['name', 'link', 'position', 'radius', 'force']);
  const spec = checkCupSpec({ ...given, position: checkVec3('position', given.position ?? [0, 0, 0]) });
  partNamed(world, spec.link);
  if (world.cups.every((cup) => cup.spec.name !== spec.name)) return spec;
  throw new LinkworkError('NAME_TAKEN', `There is already a suction cup "${spec.name}". Choose another name.`);
}

export function switchInput(world: World, name: string, on: boolean): SuctionInput {
  return { type: 'setSuction', name: cupNamed(world, name).spec.name, on: check.checkBoolean('on', on) };
}

function spawnCup(world: World, spec: CupSpec): void {
  const part = partNamed(world, spec.link);
  const entity = world.entities.create(`cup ${spec.name}`, Suction);
  world.entities.attach(entity, Cup, { spec, entity, part });
}

/** A cup's seal is a constraint, which it makes and takes away. */
export const suction: Feature<SuctionInput, { cups?: readonly CupSpec[] }> = {
  components: [Suction],
  inputs: {
    addSuction: {
      check: (world, { spec }) => makeCupSpec(world, { ...spec, position: spec.position ?? [] }),
      apply: ({ world }, { spec }) => spawnCup(world, spec),
    },
    setSuction: {
      check: (world, { name, on }) => switchInput(world, name, on),
      apply(core, { name, on }) {
        const { world } = core;
        const cup = cupNamed(world, name);
        world.suction.on[cup.entity] = on ? 1 : 0;
        if (on) return trySeal(core, cup);
        world.suction.torn[cup.entity] = 0;
        const seal = sealOf(world, cup);
        despawnConstraints(world, (constraint) => constraint === seal);
      },
    },
  },
  scene: {
    describe: (world) => ({ cups: world.cups.map(({ spec }) => spec) }),
    check: (_, { cups = [] }) => cups.forEach(checkCupSpec),
    prune(world) {
      for (const { entity } of world.cups) world.entities.destroy(entity);
    },
    build(world, { cups = [] }) {
      for (const spec of cups) spawnCup(world, spec);
    },
  },
  reset({ world }) {
    for (const { entity } of world.cups) world.entities.add(entity, Suction);
  },
  followed: ['removeProp'],
  follow({ world }) {
    for (const { entity, part } of world.cups) if (world.findPart(part.name) !== part) world.entities.destroy(entity);
  },
  afterPhysics(core) {
    const { cups } = core.world;
    for (let i = 0; i < cups.length; i++) trySeal(core, cups[i]);
  },
};
