import type { LinkListener } from '../../links/link.js';
import { showBytes, toHex } from '../../support/bytes.js';
import { UserError } from '../../support/errors.js';
import { formatDuration, ms, seconds, type Micros } from '../../time/duration.js';
import type { RecordOf, TraceHeader, TraceRecord } from '../../trace/format.js';
import type { Trace } from '../../trace/reader.js';
import { showPacket, showTextOrBytes } from '../describe.js';
import type { Session } from '../session.js';
import type { Attachment } from '../traffic/device.js';
import { Player } from './player.js';
import { isDoing, readScript, type RecordedStep, type Script } from './script.js';

const MOST_LATENESS = seconds(1);

/** How late a timer on the wall clock may be without any stall being recorded. */
const TIMER_JITTER = ms(15);

/** Stands in for the devices of one recorded scenario, and keeps the scenario to the times on record. */
export class Replay {
  readonly header: TraceHeader;
  readonly script: Script;
  private session!: Session;
  private player!: Player;
  private readonly listeners = new Map<string, LinkListener>();
  /** The recorded step that the present one is, unless it is new or edited. */
  private step: RecordedStep | undefined;
  private stepsPassed = 0;
  private begun = false;
  private actions: Iterator<RecordOf<'action'>, undefined>;

  constructor(private readonly trace: Trace) {
    this.header = trace.header;
    this.script = readScript(trace);
    this.actions = this.script.prelude.values();
  }

  attachment(name: string): Attachment {
    const recorded = this.header.devices[name];
    if (!recorded)
      throw new UserError(
        `The recording has no device named "${name}".${this.script.end?.message ? ` It ended with: ${this.script.end.message}` : ''}`,
      );
    const listen = this.listeners.set.bind(this.listeners, name);
    return {
      link: {
        name: 'the recording',
        up: true,
        datagrams: recorded.datagrams,
        listen,
        write() {},
        close: async () => {},
      },
      reset() {},
    };
  }

  play(session: Session): void {
    this.session = session;
    this.player = new Player(session, this.trace.records(), this.listeners);
    this.player.resume();
  }

  /** Waits for the time at which this step began on record. With no text, for the time at which the scenario ended. */
  async beginStep(text: string | undefined): Promise<void> {
    const { steps, end } = this.script;
    this.begun = true;
    if (text === undefined) {
      const endedHere = this.step !== undefined && this.step === steps.at(-1) && this.step.end?.status === 'passed';
      return this.reach(endedHere ? end?.t : undefined);
    }
    const index = steps.findIndex((step, place) => place >= this.stepsPassed && step.text === text);
    this.step = steps[index];
    this.actions = (this.step?.actions ?? []).values();
    if (!this.step) return;
    // A later twin of a step that was only just added is not this step.
    if (index > this.stepsPassed + 1 && this.player.awaited) return void (this.step = undefined);
    this.stepsPassed = index + 1;
    await this.reach(this.step.start);
  }

  /** Waits for the time at which the last step passed on record. */
  endSteps(): Promise<void> {
    const end = this.step?.end;
    return this.reach(end?.status === 'passed' ? end.t : undefined);
  }

  nextAction(): Promise<void> {
    return this.reach(this.actions.next().value?.t);
  }

  /** Lets the time pass that work in the real world took, and gives its outcome. */
  async outside(): Promise<unknown> {
    const { player, session } = this;
    const action = this.actions.next().value;
    player.resetsAllowed = true;
    player.resume();
    try {
      // On the simulated clock a reset takes no turn: whatever else is due in that instant comes after the step.
      if (session.realTime || !player.playToReset())
        await session.timeline.until(Math.max((action?.t ?? 0) + player.shift, session.clock.now));
    } finally {
      player.resetsAllowed = false;
    }
    player.resume();
    if (action?.error !== undefined) throw new UserError(action.error);
    if (!this.step && this.begun) throw new UserError('This step acts on the device, and is not in the recording.');
    return action?.result;
  }

  /** For a step that looks inside a model, which is not there to be looked at: the verdict on record. */
  async repeatVerdict(): Promise<void> {
    const end = this.step?.end;
    if (!end)
      throw new UserError(
        'This step looks inside a model, which a replay cannot, and the recording has no verdict for it.',
      );
    await this.reach(end.t);
    if (end.status === 'failed') throw new UserError(end.cause ?? 'It failed in the recording.');
  }

  /** Lets the recording go on past a command that the scenario has now given too. */
  commanded(text: string): void {
    const recorded = this.player.nextCommand();
    if (recorded?.text === text) this.player.noteMade(recorded);
  }

  /** Fails the scenario if these are not the bytes on record. Gives the time at which they will have left. */
  sent(device: string, bytes: Uint8Array, background: boolean): Micros | undefined {
    const { player, session } = this;
    const recorded = player.nextSend(device);
    const due = session.clock.now - player.shift;
    // Past the end of the recording, no step can pass on what the device does or does not say.
    const { lastTime } = this.script;
    if (!recorded && background && (due >= lastTime || this.mayHaveFired(due, lastTime))) return undefined;
    // What the device did next may depend on when a background send came, and such a send moves nothing with it.
    const mistimed = background && recorded && !this.mayHaveFired(due, recorded.t);
    if (recorded?.hex !== toHex(bytes) || mistimed) {
      const error = new UserError(this.explainMismatch(device, bytes, recorded));
      session.timeline.fail(error);
      throw error;
    }
    if (!background) player.shift = session.clock.now - recorded.t;
    player.noteMade(recorded);
    return recorded.end === undefined ? undefined : recorded.end + player.shift;
  }

  /** On the wall clock the bench acts a little after it is due to, as a replay does not. This gives the time on record. */
  asRecorded(record: TraceRecord): TraceRecord {
    if (!isDoing(record)) return record;
    const timeless = (one: TraceRecord): string => JSON.stringify({ ...one, t: 0 });
    const { shift } = this.player;
    const twin = this.script.doings.find((one) => {
      const lateness = one.t + shift - record.t;
      return lateness >= 0 && lateness <= MOST_LATENESS && timeless(one) === timeless(record);
    });
    return twin ? { ...record, t: twin.t + shift } : record;
  }

  /** That nothing came until `time` is known only as far as the recording goes. */
  requireRecordUntil(time: Micros): void {
    const [gap] = this.explainUntil(time);
    if (gap) throw new UserError(`${gap} So it cannot tell what the device did until ${formatDuration(time)}.`);
  }

  explainUntil(time: Micros): string[] {
    const { awaited, shift } = this.player;
    const { lastTime, end } = this.script;
    if (awaited && awaited.t + shift < time)
      return [`The recording goes on with ${this.show(awaited)}, which this run has not made.`];
    // A recording that was cut may lack part of its last instant.
    if (lastTime + shift >= (end ? time : time + 1)) return [];
    return [`The recording ${end ? 'ends' : 'was cut short'} at ${formatDuration(lastTime + shift)}.`];
  }

  /** A scenario that stops short of the recorded sends is another scenario. */
  requireAllSent(): void {
    const left = this.player.awaited ?? this.player.nextSend();
    if (left) throw new UserError(`The recording goes on with ${this.show(left)}, which this run did not make.`);
  }

  /** Whether, in the recorded run, a timer that was due at one time may have had its turn at the other. */
  private mayHaveFired(due: Micros, time: Micros): boolean {
    const { realTime, lag } = this.session;
    if (!realTime) return time === due;
    // A stall is on record only at its end.
    return (
      Math.abs(time - due) <= TIMER_JITTER ||
      (time > due && time - due <= TIMER_JITTER + lag.between(due, lag.endOfStallAt(time) ?? time))
    );
  }

  private async reach(time: Micros | undefined): Promise<void> {
    if (time === undefined) return;
    const due = time + this.player.shift;
    if (due > this.session.clock.now) await this.session.timeline.until(due);
  }

  private show(record: RecordOf<'tx' | 'reset' | 'command'>): string {
    if (record.type === 'command') return `${record.text} at ${formatDuration(record.t)}`;
    const what =
      record.type === 'reset'
        ? 'a reset of'
        : `a send of ${this.showSend(record.device, Buffer.from(record.hex, 'hex'))} to`;
    return `${what} ${record.device} at ${formatDuration(record.t)}`;
  }

  private showSend(device: string, bytes: Uint8Array): string {
    const { protocol } = this.session.device(device);
    let shown = showTextOrBytes(bytes);
    const frame = (content: Uint8Array): void => {
      const packet = protocol.decode('toDevice', content);
      if (packet && !('problem' in packet) && !protocol.text.framed) shown = showPacket(packet, protocol);
    };
    const deframer = protocol.deframer('toDevice', { frame, reject() {} });
    deframer.push(bytes, 0);
    deframer.end(0);
    return shown;
  }

  private explainMismatch(device: string, bytes: Uint8Array, recorded: RecordOf<'tx'> | undefined): string {
    const now = `This run sends ${this.showSend(device, bytes)} to ${device}`;
    if (!recorded) return `${now}, but the recording has no more sends to it.`;
    if (recorded.hex === toHex(bytes))
      return `${now} at ${formatDuration(this.session.clock.now)}, but the recording has ${this.show(recorded)}.`;
    const was = Buffer.from(recorded.hex, 'hex');
    const differs = bytes.findIndex((byte, index) => byte !== was[index]);
    return [
      `${now}, but the recording differs: it has ${this.show(recorded)}.`,
      `The first difference is at byte ${differs < 0 ? bytes.length : differs}:`,
      `  recorded: ${showBytes(was)}`,
      `  now:      ${showBytes(bytes)}`,
    ].join('\n');
  }
}
