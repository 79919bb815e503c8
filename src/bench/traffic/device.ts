import { formatLine, type LineSettings } from '../../links/line.js';
import type { Link } from '../../links/link.js';
import type { Protocol } from '../../protocol/protocol.js';
import { UserError } from '../../support/errors.js';
import type { Timer } from '../../time/clock.js';
import { formatDuration, ms, type Micros } from '../../time/duration.js';
import { Faults } from '../faults/faults.js';
import type { Host } from '../host.js';
import type { Session } from '../session.js';
import type { Channel } from './channel.js';
import { Receiver } from './receiver.js';
import { Sender, type Outgoing, type Sent } from './sender.js';

/** How long before the computed end of a send a device behind a socket or an emulator may act on it. */
const EARLIEST_ANSWER = ms(100);

/** What stands behind a device for one scenario: a model or firmware, a board, or a recording. */
export interface Attachment {
  link: Link;
  /** Tells the far end of a planned outage, where that can be done. */
  cut?(down: boolean): void;
  /** Resets the device, and calls its `restart` at the moment that this takes effect. */
  reset(device: Device): void | Promise<void>;
}

export interface DeviceSetUp {
  name: string;
  protocol: Protocol;
  line: LineSettings | undefined;
  attachment: Attachment;
  /** Loads another protocol by its name in the bench file, or as a file or built-in name. */
  loadProtocol(source: string): Promise<Protocol>;
}

interface Repeat {
  name: string;
  timer: Timer;
  /** Sends what is due by then, though the timer has not had its turn yet. */
  catchUp(now: Micros): void;
}

/** One device in one scenario, as the bench sees it. */
export class Device implements Channel {
  readonly name: string;
  readonly link: Link;
  readonly datagrams: boolean;
  readonly faults: Faults;
  readonly sender: Sender;
  readonly receiver: Receiver;
  protocol: Protocol;
  line: LineSettings | undefined;
  down = false;
  badFrames = 0;
  /** What runs it, if it is a model or firmware. */
  host: Host | undefined;
  /** Set by an unplanned loss of the link. It fails the scenario, unless a step that awaits the link's return clears it. */
  lost: UserError | undefined;
  /** While this is set, it is told of losses and returns, and they fail nothing. */
  onLinkChange: ((up: boolean) => void) | undefined;
  /** While this is set, the bench itself may cut the link, as by a reset. That fails nothing, and is not replayed. */
  lossPlanned = false;
  /** When the link came back, unless it has been lost again. */
  backAt: Micros | undefined;
  private readonly repeats = new Set<Repeat>();

  constructor(
    readonly session: Session,
    private readonly setUp: DeviceSetUp,
  ) {
    ({ name: this.name, protocol: this.protocol, line: this.line } = setUp);
    this.link = setUp.attachment.link;
    this.datagrams = this.link.datagrams ?? false;
    this.faults = new Faults(session, this.name);
    this.sender = new Sender(this);
    this.receiver = new Receiver(this, 'rx', this.name);
    session.devices.set(this.name, this);
  }

  listen(): void {
    this.link.listen({
      data: this.receiver.receive,
      down: (reason) => this.linkChanged(reason),
      up: () => this.linkChanged(),
    });
  }

  /**
   * Sends, and returns when the last byte has left. Moves the mark there, and the window unless it follows a send.
   * A packet that takes a count is given as a function, since background sends that are due go before it.
   */
  async send(what: Outgoing | (() => Outgoing)): Promise<Sent> {
    const { session } = this;
    const start = await session.act();
    const opens = !session.sending;
    // A send that takes no time would overtake what the device has already sent in this instant.
    if (opens && !session.realTime && !this.line && session.timeline.eventsDue) await session.timeline.until(start);
    const outgoing = typeof what === 'function' ? what() : what;
    if (!outgoing.packet && outgoing.bytes(false).length === 0) throw new UserError('There is nothing to send.');
    if (opens) session.openWindow(start);
    const sent = this.sender.send(outgoing, start, false);
    if (opens) session.windowOpensAt = sent.earliestAnswer;
    session.sending = true;
    session.setMark(sent.end, `the end of sending${sent.packet ? ` ${sent.packet.name}` : ''}`);
    try {
      if (!session.realTime || sent.end > start) await session.timeline.until(sent.end);
      session.checkHealth();
    } catch (error) {
      // The loss may be the device's answer, as to "reboot". It fails the next step, unless that awaits the link's return.
      if (error !== this.lost || sent.end - session.clock.now > EARLIEST_ANSWER) throw error;
    }
    return sent;
  }

  /** Sends now and then on a fixed grid, until `stopRepeating` is given the same name. */
  async repeat(name: string, period: Micros, next: () => Outgoing): Promise<void> {
    const { session, sender } = this;
    if (period === 0) throw new UserError('The period must be more than 0.');
    const first = next();
    const start = await session.act();
    sender.send(first, start, true);
    let due = start + period;
    const catchUp = (now: Micros, until = now): void => {
      for (; due <= until; due += period) sender.send(next(), now, true);
    };
    const { agenda, clock } = session;
    // One send to a timer, so that after a stall they keep their order among other timers, as in a replay.
    const arm = (at: Micros): Timer =>
      agenda.at(at, () => {
        repeat.timer = arm(at + period);
        catchUp(clock.now, at);
      });
    const repeat = { name, timer: arm(due), catchUp };
    this.repeats.add(repeat);
  }

  async stopRepeating(name: string): Promise<void> {
    const { session } = this;
    const repeats = [...this.repeats].filter((repeat) => repeat.name === name);
    if (repeats.length === 0) throw new UserError(`${name} is not being sent to ${this.name} in the background.`);
    const now = await session.act();
    for (const repeat of repeats) {
      repeat.catchUp(now);
      repeat.timer.cancel();
      this.repeats.delete(repeat);
    }
    session.setMark(now, `the end of repeating ${name}`);
  }

  async reset(): Promise<void> {
    const { session } = this;
    session.openWindow(await session.act());
    session.sending = false;
    await session.outside(async () => this.setUp.attachment.reset(this));
    session.setMark(await session.act(), 'the end of the reset');
  }

  /** The device has been reset: what it had begun to send is void, and its counters start again. */
  restart(): void {
    this.session.record({ t: this.session.clock.now, type: 'reset', device: this.name });
    this.faults.discard();
    // A prompt that it left unfinished is not the start of its next line.
    this.receiver.text.cursor = this.receiver.text.end;
    this.sender.restart();
    this.receiver.restart();
    this.receiver.counters.restart();
  }

  /** A reset that took time is over. The old firmware may have spoken during it, so the counters start again once more. */
  restartCounters(): void {
    this.session.record({ t: this.session.clock.now, type: 'reset', device: this.name, done: true });
    this.receiver.counters.restart();
  }

  /** The link is back. Nothing from before counts, and a line that the loss cut short does not run on into the next. */
  beginAfterLoss(time: Micros): void {
    this.receiver.text.cursor = this.receiver.text.end;
    this.session.openWindow(time);
  }

  setDown(down: boolean): void {
    if (down === this.down) return;
    if (!down) this.session.recordCommand(`the return of the link ${this.name}`);
    // The link's own news of this outage is not a loss.
    this.down = true;
    this.setUp.attachment.cut?.(down);
    this.down = down;
    this.session.record({ t: this.session.clock.now, type: 'link', device: this.name, up: !down, planned: true });
    this.sender.restart();
    if (down) this.faults.discard();
    if (down) this.receiver.restart();
  }

  /** The bench's idea of the line. Setting the link itself is up to the caller. */
  useLine(line: LineSettings): void {
    this.line = line;
    this.session.record({ t: this.session.clock.now, type: 'line', device: this.name, line: formatLine(line) });
    this.sender.restart();
    this.receiver.restart();
  }

  /** What has arrived under the old protocol is dropped, but for text steps. */
  async useProtocol(source: string): Promise<void> {
    const { session } = this;
    const protocol = await this.setUp.loadProtocol(source);
    const t = await session.act();
    this.protocol = protocol;
    session.record({ t, type: 'protocol', device: this.name, protocol: session.trace.store(protocol.dictionary) });
    this.receiver.inbox.forget();
    this.receiver.restart();
    this.receiver.counters.restart();
  }

  private linkChanged(lostFor?: string): void {
    const { session, name } = this;
    const t = session.clock.now;
    if (this.down && this.setUp.attachment.cut) return;
    const planned = this.lossPlanned || undefined;
    session.record({ t, type: 'link', device: name, up: lostFor === undefined, reason: lostFor, planned });
    this.backAt = lostFor === undefined ? t : undefined;
    if (lostFor !== undefined) this.receiver.restart();
    if (planned) return;
    if (this.onLinkChange) return this.onLinkChange(lostFor === undefined);
    if (lostFor === undefined) return this.lost && this.beginAfterLoss(t);
    this.lost ??= new UserError(`The link to ${name} was lost at ${formatDuration(t)}: ${lostFor}`);
    // A replay stops here, so the message must not show what follows.
    session.recent.freeze(t);
    session.timeline.interrupt(this.lost);
  }
}
