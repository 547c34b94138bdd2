// What can be plotted, read from a recording's series.
import { POSITION_MODE, TORQUE_MODE, VELOCITY_MODE } from '../../components/state.ts';
import { XYZ } from '../../math/vector.ts';
import { slidingJoints } from '../../model/robot-model.ts';
import type { SeriesOptions } from '../../recording/recording.ts';
import type { App } from '../app.ts';
import type { Recording } from '../library.ts';
import type { JointTrace } from '../timeline/timeline.ts';

export interface Curve {
  readonly label: string;
  readonly unit: string;
  /** NaN where there is none. */
  readonly values: Float64Array;
  /** Drawn dashed, in the same colour. */
  readonly target?: Float64Array;
}

interface Source {
  readonly app: App;
  readonly recording: Recording;
  readonly ticks: Required<SeriesOptions>;
  readonly times: Float64Array;
  readonly ghost: Recording | undefined;
  readonly trace: JointTrace | undefined;
}

/** The curves, or why there are none. */
type Quantity = (source: Source) => Curve[] | string;

/** Beside degrees, millimetres are of a size that shows on the same axis. */
function unitOf(mode: number, slides: boolean, angles: App['angles']): { unit: string; factor: number } {
  if (mode === TORQUE_MODE) return { unit: slides ? 'N' : 'N·m', factor: 1 };
  const rate = mode === VELOCITY_MODE ? '/s' : '';
  if (angles === 'rad') return { unit: (slides ? 'm' : 'rad') + rate, factor: 1 };
  return slides ? { unit: `mm${rate}`, factor: 1e3 } : { unit: `°${rate}`, factor: 180 / Math.PI };
}

const prefixOf = ({ robot, sim }: App): string => (robot === sim ? '' : `${robot.name}/`);

/** The chosen robot's joints that the recording has. A robot that was added in this very tick is not in it yet. */
function jointsIn(recording: Recording, app: App, mode: number) {
  const [known, sliding] = [new Set(recording.seriesNames), slidingJoints(app.robot.model)];
  return app.robot.jointNames
    .map((label, i) => ({ label, series: prefixOf(app) + label, ...unitOf(mode, sliding[i], app.angles) }))
    .filter(({ series }) => known.has(`${series}.position`));
}

/** A joint's target shows where its drive is in the mode that commands this quantity. */
function ofJoints(field: string, mode: number): Quantity {
  return ({ app, recording, ticks }) => {
    const joints = jointsIn(recording, app, mode);
    const names = joints.flatMap(({ series }) => [field, 'target', 'mode'].map((each) => `${series}.${each}`));
    const columns = recording.series(names, ticks);
    const curves = joints.map(({ label, unit, factor }, i) => {
      const [values, target, modes] = columns.slice(3 * i);
      const commanded = target.map((value, k) => (modes[k] === mode ? factor * value : Number.NaN));
      return { label, unit, values: values.map((value) => factor * value), target: commanded };
    });
    return curves.length > 0 ? curves : 'This robot has no movable joint.';
  };
}

const signals: Quantity = ({ recording, ticks }) => {
  const names = recording.seriesNames.filter((name) => name.startsWith('signal.'));
  if (names.length === 0) return 'This run has no signals. A script adds one with sim.addSignal(name, read).';
  return recording
    .series(names, ticks)
    .map((values, i) => ({ label: names[i].slice('signal.'.length), unit: '', values }));
};

/** The series at the given times, linear between ticks, and NaN outside the recording. */
function seriesAt(recording: Recording, names: readonly string[], times: Float64Array): Float64Array[] {
  const from = recording.tickAt(times[0]);
  const to = Math.min(recording.range.lastTick, recording.tickAt(times[times.length - 1]) + 1);
  const [own, ...columns] = recording.series(['time', ...names], { from, to });
  return columns.map((values) => {
    let at = 0;
    return times.map((time) => {
      while (own[at + 1] <= time + 1e-9) at++;
      if (Math.abs(time - own[at]) <= 1e-9) return values[at];
      const share = (time - own[at]) / (own[at + 1] - own[at]);
      return share >= 0 ? values[at] + share * (values[at + 1] - values[at]) : Number.NaN;
    });
  });
}

/** As `seriesAt` gives the tip's three coordinates, then the joints. */
function traceAt({ robot, jointNames }: App['robot'], trace: JointTrace, times: Float64Array): Float64Array[] {
  const rows = Array.from(times, (time) => {
    const q = trace.at(time);
    return q && [...robot.forwardKinematics(q).position, ...q];
  });
  return [...XYZ, ...jointNames].map((_, i) => times.map((_, k) => rows[k]?.[i] ?? Number.NaN));
}

const difference: Quantity = ({ app, recording, ticks, times, ghost, trace }) => {
  if (!ghost && trace?.robot !== app.robot.name)
    return 'Choose a ghost run under Recording, or drop a second recording or a ROS 2 bag.';
  const other = ghost ?? recording;
  const shared = new Set(jointsIn(other, app, POSITION_MODE).map(({ series }) => series));
  const joints = jointsIn(recording, app, POSITION_MODE).filter(({ series }) => shared.has(series));
  const names = [
    ...XYZ.map((axis) => `${prefixOf(app)}tip.${axis}`),
    ...joints.map(({ series }) => `${series}.position`),
  ];
  if (![recording, other].every(({ seriesNames }) => seriesNames.includes(names[0])))
    return 'Only one of the two runs has this robot.';
  const theirs = ghost ? seriesAt(ghost, names, times) : traceAt(app.robot, trace as JointTrace, times);
  const [x, y, z, ...gaps] = recording
    .series(names, ticks)
    .map((ours, i) => ours.map((value, k) => value - theirs[i][k]));
  const { unit, factor } = unitOf(POSITION_MODE, true, app.angles);
  return [
    ...joints.map(({ label, unit, factor }, i) => ({ label, unit, values: gaps[i].map((gap) => factor * gap) })),
    { label: 'tip', unit, values: x.map((_, k) => factor * Math.hypot(x[k], y[k], z[k])) },
  ];
};

export const QUANTITIES = {
  Position: ofJoints('position', POSITION_MODE),
  Velocity: ofJoints('velocity', VELOCITY_MODE),
  Torque: ofJoints('torque', TORQUE_MODE),
  'Contact force': ({ recording, ticks }) => [
    { label: 'all contacts', unit: 'N', values: recording.series(['contact.force'], ticks)[0] },
  ],
  Signals: signals,
  Difference: difference,
} satisfies Record<string, Quantity>;

export type QuantityName = keyof typeof QUANTITIES;
