import { LinkworkError } from '../../base/errors.ts';
import { defineScenario, type Scenario } from '../../scenario/scenario.ts';
import { checkSteps, robotOf } from '../../simulation/program/check-steps.ts';
import type { Simulation } from '../../simulation/simulation.ts';

function checkRunnable({ program, robots }: Simulation, file: string): void {
  if (!program?.steps.length) {
    const remedy = `Teach one under "linkwork view ${file}", or give it something to do: --trajectory FILE.csv.`;
    throw new LinkworkError('NO_PROGRAM', `${file} has no program. ${remedy}`);
  }
  try {
    checkSteps(robotOf(robots, program).context, program.steps);
  } catch (error) {
    throw error instanceof LinkworkError ? new LinkworkError(error.code, `${file}: ${error.message}`) : error;
  }
}

/** Runs a cell's program. Each fault is a failed check. A program that cannot start is refused before any output is begun. */
export function programScenario(file: string): Scenario {
  return defineScenario({
    name: file,
    plugins: [({ sim }) => checkRunnable(sim, file)],
    async script({ sim, check }) {
      const { cycleTime, faults } = await sim.runProgram();
      for (const { step, time, message } of faults)
        check(`step ${step + 1}, at ${time.toFixed(2)} s: ${message}`, false);
      if (faults.length === 0) check('the program runs with no fault', true);
      return { cycleTime };
    },
  });
}
