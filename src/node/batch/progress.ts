// What `linkwork batch` tells a person.
import { printable } from '../../base/log.ts';
import type { BatchSummary } from '../../batch/execute.ts';
import type { RunResult } from '../../batch/job.ts';

const BAR_WIDTH = 24;
/** Milliseconds between redrawings on a terminal, and between lines in a log. */
const [REDRAW, NEW_LINE] = [100, 5000];
const MOST_TROUBLES_SHOWN = 20;

function duration(seconds: number): string {
  if (seconds < 1) return `${Number((1000 * seconds).toPrecision(3))} ms`;
  if (seconds < 100) return `${Number(seconds.toPrecision(3))} s`;
  return seconds < 6000 ? `${(seconds / 60).toFixed(1)} min` : `${(seconds / 3600).toFixed(1)} h`;
}

function describeTrouble({ run, file, params, seed, error, checks }: RunResult): string {
  const values = Object.entries(params).map(([name, value]) => `${name}=${value}`);
  const label = [file ?? [], values, seed === undefined ? [] : `seed ${seed}`].flat().join(', ');
  const failed = checks.flatMap(({ name, passed, detail }) => (passed ? [] : [detail ? `${name}: ${detail}` : name]));
  return `run ${run}${label && ` (${label})`} ${error ? `error ${error.code}: ${error.message}` : `failed: ${failed.join('; ')}`}`;
}

/** A bar on the error stream, with the first failures and each kind of warning above it. */
export class Progress {
  readonly #total: number;
  readonly #silent: boolean;
  readonly #warned = new Set<string>();
  #start = 0;
  #resumed = 0;
  #done = 0;
  #troubles = 0;
  #drawn = 0;

  constructor(total: number, silent: boolean) {
    this.#total = total;
    this.#silent = silent;
  }

  begin(resumed: number): void {
    this.#resumed = resumed;
    this.#done = resumed;
    this.#start = performance.now();
    this.#drawn = this.#start;
    if (process.stderr.isTTY) this.#draw();
  }

  add(result: RunResult): void {
    for (const { code, message } of result.warnings) {
      if (!this.#warned.has(code)) this.note(`warning ${code} (first in run ${result.run}): ${message}`);
      this.#warned.add(code);
    }
    if (result.status !== 'passed' && this.#troubles++ <= MOST_TROUBLES_SHOWN) {
      this.note(
        this.#troubles > MOST_TROUBLES_SHOWN
          ? 'Further failures are listed by --out and --json alone.'
          : describeTrouble(result),
      );
    }
    this.advance();
  }

  advance(): void {
    this.#done++;
    if (performance.now() - this.#drawn > (process.stderr.isTTY ? REDRAW : NEW_LINE)) this.#draw();
  }

  readonly note = (text: string): void => {
    this.#write(`${printable(text)}\n`);
    if (process.stderr.isTTY) this.#draw();
  };

  end(): void {
    if (this.#done === this.#resumed) {
      this.#write('');
      return;
    }
    this.#draw();
    if (process.stderr.isTTY && !this.#silent) process.stderr.write('\n');
  }

  #draw(): void {
    this.#drawn = performance.now();
    const filled = Math.floor((BAR_WIDTH * this.#done) / this.#total);
    const pace = (this.#drawn - this.#start) / 1000 / (this.#done - this.#resumed);
    const parts = [
      `[${'#'.repeat(filled).padEnd(BAR_WIDTH, '-')}] ${this.#done}/${this.#total}`,
      ...(this.#troubles > 0 ? [`${this.#troubles} not passed`] : []),
      ...(this.#done < this.#total && Number.isFinite(pace)
        ? [`${duration(pace * (this.#total - this.#done))} left`]
        : []),
    ];
    this.#write(parts.join(', ') + (process.stderr.isTTY ? '' : '\n'));
  }

  #write(text: string): void {
    if (!this.#silent) process.stderr.write(process.stderr.isTTY ? `\r\x1b[K${text}` : text);
  }
}

export function describeBatch(summary: BatchSummary & { resumed: number }, out: string | undefined): string[] {
  const { total, passed, failed, errors, resumed, runTime } = summary;
  const done = passed + failed + errors;
  const [mean, spread, min, max] = [runTime.mean, runTime.spread, runTime.min, runTime.max].map(duration);
  const rate = summary.runsPerMinute.toLocaleString('en', { maximumSignificantDigits: 3 });
  const timing = [
    `Run time: mean ${mean}, spread ${spread}, from ${min} to ${max}`,
    `${rate} runs a minute, ${duration(summary.seconds)} in all`,
  ];
  const remainder = out ? 'Add --resume to do the rest.' : 'With --out FILE, a stopped batch can be resumed.';
  return [
    `${done} of ${total} runs${resumed > 0 ? ` (${resumed} from before)` : ''}: ${passed} passed, ${failed} failed, ${errors} with errors`,
    ...(done > resumed ? timing : []),
    ...(out ? [`Results: ${out}`] : []),
    ...(summary.complete ? [] : [`Stopped. ${remainder}`]),
  ];
}
