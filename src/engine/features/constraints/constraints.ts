import { checkDistinct } from '../../../base/checks.ts';
import { type ConstraintSpec, Tension } from '../../../components/constraints.ts';
import type { Feature } from '../../feature.ts';
import { checkBodies, checkConstraintSpec, checkNewConstraint, constraintNamed } from './constraint-spec.ts';
import { bodyNamed, despawnConstraints, isOrphan, keyOf, spawnConstraint } from './spawn.ts';

type ConstraintInput = { type: 'addConstraint'; spec: ConstraintSpec } | { type: 'removeConstraint'; name: string };

/** A snapshot from a release that had none lacks the list. */
export const constraints: Feature<ConstraintInput, { constraints?: readonly ConstraintSpec[] }> = {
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
    describe: (world) => ({ constraints: world.constraints.map(({ spec }) => spec) }),
    check(_, { constraints: specs = [] }) {
      for (const spec of specs) checkConstraintSpec(spec);
      checkDistinct('The constraints in a scene', specs.map(keyOf));
    },
    prune: (world) => despawnConstraints(world, () => true),
    build(world, { constraints: specs = [] }) {
      for (const spec of specs) {
        checkBodies(world, spec);
        spawnConstraint(world, spec);
      }
    },
  },
  reset({ world }) {
    despawnConstraints(world, ({ spec }) => !spec.lasting);
    for (const { entity } of world.constraints) world.entities.add(entity, Tension);
  },
  follow({ world }, { type }) {
    if (type === 'removeProp') despawnConstraints(world, (constraint) => isOrphan(world, constraint));
  },
  afterPhysics({ world }) {
    const all = world.constraints;
    for (let i = 0; i < all.length; i++) {
      const { spec, entity } = all[i];
      if (world.tension.broken[entity] === 0) continue;
      world.breaks.push({ name: spec.name, bodyA: spec.bodyA, bodyB: spec.bodyB });
      if (spec.type === 'seal') world.suction.torn[world.entities.find(`cup ${spec.name}`) ?? world.ground] = 1;
      world.entities.destroy(entity);
      world.revision++;
    }
  },
};
