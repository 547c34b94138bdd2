import { checkDistinct } from '../../../base/checks.ts';
import { GROUND } from '../../../components/bodies.ts';
import { type ConstraintSpec, Tension } from '../../../components/constraints.ts';
import type { World } from '../../../ecs/world.ts';
import type { Feature } from '../../feature.ts';
import { checkBodies, checkConstraintSpec, checkNewConstraint, constraintNamed } from './constraint-spec.ts';
import {
  bodyNamed,
  despawnConstraints,
  forgetBroken,
  isOrphan,
  joinWelded,
  keepBroken,
  keyOf,
  spawnConstraint,
} from './spawn.ts';

type ConstraintInput = { type: 'addConstraint'; spec: ConstraintSpec } | { type: 'removeConstraint'; name: string };

/** A snapshot from a release that had none lacks the lists. */
type StoredConstraints = { constraints?: readonly ConstraintSpec[]; broken?: readonly ConstraintSpec[] };

function dropOrphans(world: World): void {
  despawnConstraints(world, (constraint) => isOrphan(world, constraint));
  forgetBroken(world, ({ bodyA, bodyB }) => [bodyA, bodyB].some((name) => name !== GROUND && !world.findPart(name)));
}

export const constraints: Feature<ConstraintInput, StoredConstraints> = {
  components: [Tension],
  inputs: {
    addConstraint: {
      check: (world, { spec }) => checkNewConstraint(world, spec),
      apply({ world, detector }, { spec }) {
        for (const part of [spec.bodyA, spec.bodyB].map((name) => bodyNamed(world, name)))
          if (part) detector.wake(part);
        spawnConstraint(world, spec);
      },
    },
    removeConstraint: {
      check: (world, { name }) => constraintNamed(world, name),
      apply({ world }, { name }) {
        const removed = constraintNamed(world, name);
        despawnConstraints(world, (constraint) => constraint === removed);
      },
    },
  },
  scene: {
    describe: (world) => ({
      constraints: world.constraints.map(({ spec }) => spec),
      ...(world.broken.length > 0 && { broken: world.broken }),
    }),
    check(_, { constraints: specs = [], broken = [] }) {
      for (const spec of [...specs, ...broken]) checkConstraintSpec(spec);
      checkDistinct('The constraints in a scene', [...specs, ...broken].map(keyOf));
    },
    prune(world) {
      despawnConstraints(world, () => true);
      forgetBroken(world, () => true);
    },
    build(world, { constraints: specs = [], broken = [] }) {
      for (const spec of [...specs, ...broken]) checkBodies(world, spec);
      for (const spec of specs) spawnConstraint(world, spec);
      for (const spec of broken) keepBroken(world, spec);
    },
  },
  reset({ world }) {
    despawnConstraints(world, ({ spec }) => !spec.lasting);
    for (const { entity } of world.constraints) world.entities.add(entity, Tension);
    for (const spec of world.broken) spawnConstraint(world, spec);
    joinWelded(world);
  },
  followed: ['removeProp'],
  follow: ({ world }) => dropOrphans(world),
  afterPhysics({ world }) {
    const all = world.constraints;
    for (let i = 0; i < all.length; i++) {
      const { spec, entity } = all[i];
      if (world.tension.broken[entity] === 0) continue;
      world.breaks.push({ name: spec.name, bodyA: spec.bodyA, bodyB: spec.bodyB });
      if (spec.type === 'seal') world.suction.torn[world.entities.find(`cup ${spec.name}`) ?? world.ground] = 1;
      world.entities.destroy(entity);
      if (spec.lasting) keepBroken(world, spec);
      world.revision++;
    }
  },
};
