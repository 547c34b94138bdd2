import { LinkworkError, type Warning } from '../../base/errors.ts';
import type { ScenarioOutcome, ScenarioRun } from '../../scenario/scenario-run.ts';
import { describeProfile, type Profile } from './profile.ts';

/** What `linkwork run --json` prints. */
export interface RunSummary extends Omit<ScenarioOutcome, 'sim'> {
  readonly name: string;
  readonly ticks: number;
  readonly time: number;
  readonly endEffector: number[];
  readonly jointNames: string[];
  readonly jointPositions: number[];
  readonly stateHash: string;
  readonly warnings: Warning[];
  readonly profile?: Profile;
}

/** A run that ended by a timeout has no results, and one more failed check. */
export function summarize(run: ScenarioRun, ending: ScenarioOutcome | LinkworkError, profile?: Profile): RunSummary {
  const { sim, params, scenario } = run;
  const { passed, checks, results } =
    ending instanceof LinkworkError
      ? {
          passed: false,
          checks: [...run.checks, { name: 'until', passed: false, detail: ending.message }],
          results: {},
        }
      : ending;
  return {
    name: scenario.name,
    ticks: sim.tick,
    time: sim.time,
    endEffector: sim.getEndEffectorPosition(),
    jointNames: sim.jointNames,
    jointPositions: sim.getJointPositions(),
    stateHash: sim.stateHash(),
    warnings: sim.warnings,
    params,
    passed,
    checks,
    results,
    profile,
  };
}

const short = (value: unknown): string => String(typeof value === 'number' ? Number(value.toPrecision(6)) : value);
const vector = (values: number[]): string => values.map((value) => Number(value.toFixed(5))).join(', ');

export function describeRun(summary: RunSummary): string[] {
  const { name, ticks, time, checks, profile } = summary;
  const failed = checks.filter(({ passed }) => !passed).length;
  return [
    `${name}: ${ticks} ticks, ${short(time)} s`,
    `End effector: ${vector(summary.endEffector)}`,
    `Joint positions: ${vector(summary.jointPositions)}`,
    `State hash: ${summary.stateHash}`,
    ...Object.entries(summary.results).map(([result, value]) => `${result} = ${short(value)}`),
    ...checks.map(
      (check) => `${check.passed ? 'pass' : 'FAIL'}  ${check.name}${check.detail ? `: ${check.detail}` : ''}`,
    ),
    ...(failed > 0 ? [`${failed} of ${checks.length} checks failed.`] : []),
    ...(profile ? describeProfile(profile, ticks) : []),
  ];
}
