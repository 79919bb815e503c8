import type { Value } from '../protocol/protocol.js';
import { messageOf, suggest, UserError } from '../support/errors.js';
import type { Clock } from '../time/clock.js';
import { formatDuration, ms, type Micros } from '../time/duration.js';
import { Random } from '../time/random.js';
import type { TimingCheck, TraceRecord } from '../trace/format.js';
import { TraceWriter } from '../trace/writer.js';
import { Agenda } from './agenda.js';
import type { Match } from './expect/sought.js';
import { Inside } from './inside/inside.js';
import { HostLag } from './lag.js';
import { RecentEvents } from './recent.js';
import type { Replay } from './replay/replay.js';
import { Timeline } from './timeline.js';
import type { Device } from './traffic/device.js';
import type { Receiver } from './traffic/receiver.js';
import type { Sent } from './traffic/sender.js';
import type { Wire } from './traffic/wire.js';

const TRACE_FLUSH_PERIOD = ms(250);
const SENDS_KEPT = 1000;

export interface SessionOptions {
  /** Whether the scenario runs on the wall clock, or did so when it was recorded. */
  realTime: boolean;
  /** Of the bench file. Paths in steps are relative to it. */
  folder: string;
  seed: number;
  tolerance: Micros;
  /** Where the trace goes. With none, it is not kept. */
  tracePath?: string;
  replay?: Replay;
}

/** A time that bounds count from, and how a message names it. */
export interface Origin {
  time: Micros;
  text: string;
}

/** The state of one scenario: its time, its devices, its mark and window, and its record. */
export class Session {
  readonly timeline: Timeline;
  readonly clock: Clock;
  readonly agenda: Agenda;
  readonly realTime: boolean;
  readonly folder: string;
  readonly tolerance: Micros;
  readonly replay: Replay | undefined;
  /** Take a named stream of it for each use, so that one use does not shift another. */
  readonly random: Random;
  readonly trace: TraceWriter;
  readonly recent = new RecentEvents();
  readonly lag: HostLag;
  readonly inside = new Inside(this);

  readonly devices = new Map<string, Device>();
  readonly wires = new Map<string, Wire>();
  readonly receivers: Receiver[] = [];
  /** Checks that run once the last step has passed. One that throws fails the scenario. */
  readonly finalChecks: (() => void | Promise<void>)[] = [];
  readonly cleanUps: (() => void | Promise<void>)[] = [];

  /** When the scenario proper began, which is later than 0 if a board had to be made ready. */
  start: Micros = 0;
  mark: Origin = { time: 0, text: "the scenario's start" };
  /** Only what arrives at this time or later can be claimed. */
  windowOpensAt: Micros = 0;
  /** Whether the last action was a send, so that another leaves the window as it is. */
  sending = false;
  /** Numbers sends and arrivals, to order those that share an instant. */
  order = 0;
  /** What the last expectation claimed. */
  previous: Match | undefined;
  /** How many checks passed only thanks to the tolerance. */
  tolerated = 0;
  /** The last sends, oldest first. */
  readonly sends: Sent[] = [];

  /** The one that `I use the device` chose. */
  defaultDevice: Device | undefined;
  /** Sees what `record` is given. */
  onRecord: ((record: TraceRecord) => void) | undefined;

  private readonly remembered = new Map<string, Value>();
  private outsideWork = 0;

  constructor({ realTime, folder, seed, tolerance, tracePath, replay }: SessionOptions) {
    this.folder = folder;
    this.realTime = realTime;
    this.tolerance = tolerance;
    this.replay = replay;
    this.random = new Random(seed);
    this.trace = new TraceWriter(tracePath, (error) => this.timeline.fail(error));
    this.timeline = new Timeline(!realTime || replay !== undefined);
    this.clock = this.timeline.clock;
    this.agenda = new Agenda(this.clock, this.live, (error) => this.timeline.fail(error));
    this.lag = new HostLag(
      this.clock,
      (t, duration) => this.trace.write({ t, type: 'lag', duration }),
      replay?.script.stalls,
    );
    if (this.live) {
      this.lag.measure();
      this.clock.every(TRACE_FLUSH_PERIOD, () => this.trace.flush());
    }
  }

  /** Whether the wall clock is really running, as it is not in a replay. */
  get live(): boolean {
    return this.realTime && !this.replay;
  }

  /** The named device, or else the only one, or the one that the scenario chose. */
  device(name?: string): Device {
    if (name !== undefined) return named('device', name, this.devices);
    if (this.defaultDevice) return this.defaultDevice;
    const [only, other] = this.devices.values();
    if (!other) return only;
    throw new UserError(
      `Say which device: ${[...this.devices.keys()].join(', ')}. Write "to ${only.name}" or "from ${only.name}" ` +
        `after the packet's name, or first: Given I use the device "${only.name}"`,
    );
  }

  useDevice(name: string): void {
    this.defaultDevice = this.device(name);
  }

  remember(name: string, value: Value): void {
    this.remembered.set(name, value);
  }

  recall(name: string): Value {
    const value = this.remembered.get(name);
    if (value !== undefined) return value;
    const hint =
      this.remembered.size > 0 ? suggest(name, this.remembered.keys()) : `First: I remember its FIELD as ${name}`;
    throw new UserError(`Nothing is remembered as "${name}". ${hint}`);
  }

  /** Puts an event in the trace, and among those that a failure message shows. */
  record(record: TraceRecord): void {
    this.trace.write(record);
    this.recent.addRecord(this.replay?.asRecorded(record) ?? record);
    this.onRecord?.(record);
  }

  /** Notes something that a device may answer in the same instant, so that a replay does not play the answer first. */
  recordCommand(text: string): void {
    this.trace.write({ t: this.clock.now, type: 'command', text });
    this.replay?.commanded(text);
  }

  recordCheck(check: TimingCheck): void {
    if (check.tolerated) this.tolerated++;
    this.trace.write({ t: this.clock.now, type: 'check', ...check });
  }

  /** Fails the scenario because a model threw or a program died. */
  crash(device: string, message: string): void {
    if (!this.timeline.failure) this.record({ t: this.clock.now, type: 'crash', device, message });
    this.timeline.fail(new UserError(message));
  }

  /** Throws if the scenario cannot go on: it has failed, or a link is lost and no step has awaited its return. */
  checkHealth(): void {
    if (this.timeline.failure) throw this.timeline.failure;
    for (const { lost } of this.devices.values()) if (lost) throw lost;
  }

  /** Every send, wait and expectation begins here, and takes this time as its own. A replay comes to the same time. */
  async act(): Promise<Micros> {
    this.recent.freeze();
    await this.replay?.nextAction();
    this.checkHealth();
    return this.stamp();
  }

  /** Does work in the real world, such as a reset command. A replay leaves it out, and gives its recorded outcome. */
  async outside<T>(work: () => Promise<T>): Promise<T> {
    const outcome: { result?: T; error?: string } = {};
    this.outsideWork++;
    try {
      return (outcome.result = await (this.replay ? (this.replay.outside() as Promise<T>) : work()));
    } catch (error) {
      outcome.error = messageOf(error);
      throw new UserError(outcome.error);
    } finally {
      this.outsideWork--;
      this.stamp(outcome);
    }
  }

  /** Whether a step is waiting for the bench, rather than hanging. */
  get busy(): boolean {
    return this.timeline.waiting || this.outsideWork > 0;
  }

  setMark(time: Micros, text: string): void {
    this.mark = { time, text: `${text} (at ${formatDuration(time)})` };
    this.trace.write({ t: this.clock.now, type: 'mark', at: time });
  }

  /** Forgets what has arrived, and from now on keeps only what arrives at `time` or later. */
  openWindow(time: Micros): void {
    this.windowOpensAt = time;
    for (const receiver of this.receivers) receiver.forget();
    this.inside.openWindow();
  }

  noteSend(sent: Sent): void {
    if (this.sends.push(sent) >= 2 * SENDS_KEPT) this.sends.splice(0, SENDS_KEPT);
  }

  /** Waits out a duration, and moves the mark and the window to its end. */
  async wait(duration: Micros): Promise<void> {
    const end = (await this.act()) + duration;
    this.openWindow(end + 1);
    await this.timeline.until(end);
    this.endQuiet(end, 'the end of the wait');
  }

  /** Ends a wait or a silence, before which the window was set to open just after `end`. */
  endQuiet(end: Micros, text: string): void {
    this.replay?.requireRecordUntil(end);
    // All of that instant is over, so what still comes in it is caused by the next step.
    if (this.windowOpensAt === end + 1) this.windowOpensAt = end;
    this.sending = false;
    this.setMark(end, text);
  }

  /** On the wall clock, before the bench acts or takes input: notes a stall, and does what was due by now. */
  catchUp(now: Micros): void {
    if (!this.live) return;
    this.lag.probe(now);
    this.agenda.catchUp(now);
  }

  private stamp(outcome: { result?: unknown; error?: string } = {}): Micros {
    const t = this.clock.now;
    this.catchUp(t);
    if (this.realTime && this.outsideWork === 0) this.trace.write({ t, type: 'action', ...outcome });
    return t;
  }
}

/** Finds a thing by its name, in any letter case, or says which names there are. */
export function named<T>(kind: string, name: string, things: ReadonlyMap<string, T>): T {
  const thing = things.get(name) ?? [...things].find(([key]) => key.toLowerCase() === name.toLowerCase())?.[1];
  if (thing === undefined) throw new UserError(`There is no ${kind} named "${name}". ${suggest(name, things.keys())}`);
  return thing;
}
