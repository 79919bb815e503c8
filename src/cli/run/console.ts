// What `run` shows while it runs.
import { running } from '../../bench/cucumber/running.js';
import { plural } from '../../support/wording.js';
import { formatDuration, ms, seconds, type Micros } from '../../time/duration.js';
import type { RecordOf, RunManifest } from '../../trace/format.js';
import { Progress } from '../progress.js';
import { paint, printable } from '../style.js';

export type Entry = RunManifest['scenarios'][number];

const TICK_MS = 100;
/** Where there is no terminal to draw a bar on, as in CI. */
const LINE_EVERY_MS = 10_000;
const MARKS = { passed: paint('green', '✔'), failed: paint('red', '✘'), skipped: paint('yellow', '-') };

/** To three figures or so. */
function roughly(duration: Micros): string {
  const unit = duration < ms(10) ? 100 : duration < seconds(1) ? ms(1) : duration < seconds(120) ? ms(100) : seconds(1);
  return formatDuration(Math.round(duration / unit) * unit);
}

export class RunConsole {
  private readonly counts = { passed: 0, failed: 0, skipped: 0 };
  private simulated: Micros = 0;
  private feature: string | undefined;
  private current: Entry | undefined;
  private progress: Progress | undefined;
  private ticker: NodeJS.Timeout | undefined;
  private lastLineAt = performance.now();

  /** `out` is standard error where a formatter has standard output. */
  constructor(private readonly out: NodeJS.WriteStream) {}

  begin(total: number): void {
    this.progress = new Progress('Running', total);
    this.ticker = setInterval(() => this.tick(), TICK_MS).unref();
  }

  started(entry: Entry): void {
    this.current = entry;
  }

  finished({ feature, name, realMs = 0 }: Entry, { status, message, t, worstLag, tolerated }: RecordOf<'end'>): void {
    this.counts[status]++;
    const simulated = worstLag === undefined && status !== 'skipped';
    if (simulated) this.simulated += t;
    const notes = [
      status === 'skipped' ? message : `${simulated ? `${roughly(t)} simulated in ` : ''}${roughly(ms(realMs))}`,
      ...(tolerated ? [`${plural(tolerated, 'check')} passed only thanks to the tolerance`] : []),
    ];
    if (feature !== this.feature) this.print(paint('bold', printable((this.feature = feature))));
    this.print(`  ${MARKS[status]} ${printable(name)}  ${paint('dim', printable(`(${notes.join('; ')})`))}`);
    if (status === 'failed') this.print(`${printable(message ?? '').replace(/^/gm, '      ')}\n`);
  }

  stop(): void {
    clearInterval(this.ticker);
    this.progress?.clear();
  }

  summarise(total: number, realMs: number, report: string): void {
    const { passed, failed, skipped } = this.counts;
    const left = total - passed - failed - skipped;
    const tally = `${passed} passed, ${failed} failed${skipped > 0 ? `, ${skipped} skipped` : ''}${left > 0 ? `, ${left} not run` : ''}`;
    this.print(`\n${paint(failed + left > 0 || passed === 0 ? 'red' : 'green', tally)}`);
    this.print(
      `${this.simulated > 0 ? `${roughly(this.simulated)} simulated in ` : ''}${roughly(ms(realMs))} of real time. Report: ${report}`,
    );
  }

  private tick(): void {
    const session = running.scenario?.session;
    const time = session ? `, at ${roughly(session.clock.now)}${session.live ? '' : ' simulated'}` : '';
    const note = printable(`${this.current?.name ?? ''}${time}`);
    const { passed, failed, skipped } = this.counts;
    this.progress?.update(passed + failed + skipped, note);
    if (!process.stderr.isTTY && performance.now() - this.lastLineAt > LINE_EVERY_MS) this.print(`  … ${note}`);
  }

  private print(line: string): void {
    this.progress?.clear();
    this.lastLineAt = performance.now();
    this.out.write(`${line}\n`);
  }
}
