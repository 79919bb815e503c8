import { suggest, UserError } from '../../support/errors.js';
import { plural } from '../../support/wording.js';
import { formatDuration } from '../../time/duration.js';
import type { Timing } from '../expect/expect.js';
import { failure } from '../expect/seek.js';
import type { Session } from '../session.js';
import { Journal, look } from './journal.js';
import { sameWord } from './words.js';

const MOST_SHOWN = 5;

export interface Reported {
  /** Who reported it, which within an application is one of its components. */
  by: string;
  code: string;
  details?: Readonly<Record<string, number>>;
}

const showDetails = (details: Reported['details'] = {}): string =>
  Object.entries(details)
    .map(([name, value], index) => `${index === 0 ? ' with' : ','} ${name} = ${value}`)
    .join('');

/** The errors that one machine, stream or application has reported. */
export class ErrorLog {
  private readonly journal: Journal<Reported>;
  private readonly counts = new Map<string, number>();

  /** `subject` is as in `the stream "toMaster"`. `codes` are all that it could report. */
  constructor(
    private readonly session: Session,
    private readonly subject: string,
    private readonly codes: readonly string[],
  ) {
    this.journal = new Journal(session, ({ by, code, details }) => `${code}${showDetails(details)} from "${by}"`);
  }

  add(report: Reported): void {
    this.counts.set(report.code, (this.counts.get(report.code) ?? 0) + 1);
    this.journal.add(report);
  }

  openWindow(): void {
    this.journal.openWindow();
  }

  async expectNone(): Promise<void> {
    await look(this.session);
    if (this.journal.total > 0) throw failure(`Expected no error from ${this.subject}.`, this.summary());
  }

  /** At any time in the scenario: exactly `times`, or else at least once. */
  async expectReported(written: string, details: Reported['details'], times: number | undefined): Promise<void> {
    const { code, matches } = this.pattern(written, details);
    await look(this.session);
    if (details && times !== undefined && this.journal.total > this.journal.kept.length) {
      throw new UserError(`Too many errors came from ${this.subject} to count them by their details.`);
    }
    const count = details ? this.journal.kept.filter(matches).length : (this.counts.get(code) ?? 0);
    if (times === undefined ? count > 0 : count === times) return;
    const often = times === undefined ? '' : ` ${plural(times, 'time')}, not ${count}`;
    throw failure(`Expected ${this.subject} to have reported ${code}${showDetails(details)}${often}.`, this.summary());
  }

  async expectReport(written: string, details: Reported['details'], timing: Timing): Promise<void> {
    const { code, matches } = this.pattern(written, details);
    await this.journal.expect(`${code}${showDetails(details)} from ${this.subject}`, timing, matches, () =>
      this.summary(),
    );
  }

  private pattern(written: string, wanted: Reported['details'] = {}) {
    const code = this.codes.find((known) => sameWord(known, written));
    if (!code)
      throw new UserError(`${written} is no error that ${this.subject} could report. ${suggest(written, this.codes)}`);
    const known = Object.keys(this.journal.kept.find((report) => report.code === code)?.details ?? {});
    const unknown = this.counts.has(code) && Object.keys(wanted).find((name) => !known.includes(name));
    if (unknown) throw new UserError(`${code} has no detail "${unknown}". ${suggest(unknown, known)}`);
    const matches = (report: Reported): boolean =>
      report.code === code && Object.entries(wanted).every(([name, value]) => report.details?.[name] === value);
    return { code, matches };
  }

  private summary(): string[] {
    const { total, kept } = this.journal;
    if (total === 0) return ['It has reported no error.'];
    const shown = kept.slice(-MOST_SHOWN).map((entry) => `  ${formatDuration(entry.time)}  ${entry.show()}`);
    return [
      `It has reported ${plural(total, 'error')}${total > MOST_SHOWN ? ', of which the last are' : ''}:`,
      ...shown,
    ];
  }
}
