import { setTimeout as delay } from 'node:timers/promises';
import type { LineSettings } from '../../links/line.js';
import type { Link } from '../../links/link.js';
import { openLink, type LinkOptions } from '../../links/open.js';
import { BusyError } from '../../links/serial/open-errors.js';
import { untilUp } from '../../links/until-up.js';
import { parseLinkUrl } from '../../links/url.js';
import { messageOf, UserError } from '../../support/errors.js';
import { formatDuration, ms, seconds, type Micros } from '../../time/duration.js';
import { FRAME_PAUSE } from '../traffic/receiver.js';
import type { Device } from '../traffic/device.js';
import type { Surroundings } from './child.js';
import type { Commands } from './commands.js';
import { need } from './controls.js';
import { DeviceProcess } from './device-process.js';
import type { Output } from './output.js';
import { awaitReady } from './ready.js';
import type { BoardSpec } from './schema.js';

const PULSE = ms(100);
/** For a link that is on its way: a process's, a client's, or any after a reset. */
const APPEAR_WITHIN = seconds(30);
/** For one that was lost in an earlier scenario. Short, since every later scenario waits for a board that has gone. */
const RETURN_WITHIN = seconds(2);
const RETRY_MS = 20;

/** What the boards of one run share. */
export interface Room {
  folder: string;
  commands: Commands;
  output: Output;
  /** The run has been interrupted. */
  signal: AbortSignal;
}

export function linkOptions(
  { flow, dtr, rts, connectTimeout, writeTimeout }: Partial<BoardSpec>,
  line: LineSettings | undefined,
): LinkOptions {
  return { line, flow, dtr, rts, connectTimeout, writeTimeout };
}

/** No step may take what has come so far for the new firmware's. A replay does the same at each reset on record. */
function forgetOldFirmware(device: Device): void {
  device.receiver.forget();
  device.restart();
}

/** A real device. Its link stays open from the first scenario that uses it to the end of the run. */
export class Board {
  link!: Link;
  /** When, in the scenario under way, it was last let out of a reset. */
  bootedAt: Micros | undefined;
  private readonly process: DeviceProcess | undefined;
  private lossPlanned = false;
  /** Whether its process is dead, and a scenario has failed for that. */
  private deathTold = false;
  /** `booting` if it has only just been started, and `unknown` if it was running when we came. */
  private state: 'unknown' | 'booting' | 'ready' = 'unknown';

  constructor(
    readonly name: string,
    private readonly spec: BoardSpec,
    private readonly room: Room,
  ) {
    const crash = (message: string): void => {
      const { session } = room.output;
      if (!session?.devices.has(name)) return;
      this.deathTold = true;
      session.crash(name, message);
      // The loss of its link is told next. A replay has stopped by then, and must give the same message.
      session.recent.freeze(session.clock.now);
    };
    if (spec.process) this.process = new DeviceProcess(name, spec.process, this.surroundings, crash);
  }

  async open(line: LineSettings | undefined, folder: string): Promise<void> {
    const { spec, room } = this;
    const { connectTimeout = spec.process ? APPEAR_WITHIN : 0, waitIfBusy = 0 } = spec;
    const serving = parseLinkUrl(spec.link).scheme === 'tcp-server';
    // Short tries, so that a process that has died is not waited for.
    const options = {
      ...linkOptions(spec, line),
      folder,
      signal: room.signal,
      fresh: spec.process !== undefined,
      inquest: () => (this.lossPlanned ? undefined : this.process?.holdInquest()),
      connectTimeout: connectTimeout ? Math.min(connectTimeout, seconds(2)) : undefined,
    };
    if (!serving) this.startProcess();
    const began = performance.now();
    while (!this.link) {
      try {
        this.link = await openLink(spec.link, options);
      } catch (error) {
        this.checkProcess();
        room.signal.throwIfAborted();
        const patience = error instanceof BusyError ? waitIfBusy : connectTimeout;
        if (patience === 0) throw error;
        if (ms(performance.now() - began) >= patience)
          throw new UserError(`${messageOf(error)}\nThe bench tried for ${formatDuration(patience)} in all.`);
        await delay(RETRY_MS);
      }
    }
    if (!serving) return;
    this.startProcess();
    await this.awaitLink(APPEAR_WITHIN, 'Nothing connected to', room.signal);
  }

  /** At a scenario's start. `hook` may cut the link for a while, as a power switch does. */
  async prepare(device: Device, hook: Promise<void> | undefined): Promise<void> {
    const { reset, resetBeforeScenario, ready } = this.spec;
    this.bootedAt = undefined;
    device.session.finalChecks.push(() => this.outwaitDoubt(device));
    await this.expectingLoss(device, async (signal) => {
      await hook;
      const { state } = this;
      // A board that booted long ago will not say again that it is ready.
      const wanted =
        state === 'unknown'
          ? resetBeforeScenario || ready
          : resetBeforeScenario && (state === 'ready' || hook || this.process?.death);
      const revive = reset?.process && this.deathTold;
      if (reset && (wanted || revive)) return this.restart(device, signal);
      await this.awaitLink(hook ? APPEAR_WITHIN : RETURN_WITHIN, 'The link is still down:', signal);
      if (state === 'booting' && !hook) this.bootedAt = 0;
      if (state !== 'ready') await this.becomeReady(device, signal);
    });
  }

  /** Returns once the device is ready again. */
  async reset(device: Device): Promise<void> {
    if (!this.spec.reset) {
      throw new UserError(
        `${this.name} cannot be reset: the target gives no reset method for it. Beside its link, add "reset: dtr", "reset: rts" or "reset: { run: COMMAND }".`,
      );
    }
    await this.process?.inquest;
    device.session.checkHealth();
    await this.expectingLoss(device, (signal) => this.restart(device, signal));
  }

  async close(): Promise<void> {
    await this.link?.close();
    await this.process?.stop();
  }

  private async restart(device: Device, signal: AbortSignal): Promise<void> {
    const { session, receiver } = device;
    this.state = 'unknown';
    forgetOldFirmware(device);
    // Nobody knows the instant at which the old firmware stops. A frame that it leaves unfinished is void.
    const watch = session.clock.every(FRAME_PAUSE / 5, () => {
      const stale = receiver.pending.length > 0 && session.clock.now - receiver.lastByteAt! > FRAME_PAUSE;
      if (stale && !device.protocol.text.framed) forgetOldFirmware(device);
    });
    const since = await this.applyReset(device, signal).finally(() => watch.cancel());
    device.restartCounters();
    await this.awaitLink(APPEAR_WITHIN, 'The link did not come back after the reset:', signal);
    this.bootedAt = session.clock.now;
    await this.becomeReady(device, signal, since);
  }

  /** Gives the earliest time at which the device can have begun to boot. */
  private async applyReset(device: Device, signal: AbortSignal): Promise<Micros> {
    const { pulse, hold = PULSE, run, releasePort, discard } = this.spec.reset!;
    const { link, room } = this;
    const { clock, timeline } = device.session;
    const released = (work: () => Promise<void>): Promise<void> => link.lend?.(work) ?? work();
    const began = clock.now;
    if (run) {
      const command = (): Promise<void> =>
        room.commands.run(`The reset command of ${this.name}`, run, this.surroundings, signal);
      await (releasePort ? released(command) : command());
      if (!discard) return began;
      forgetOldFirmware(device);
      return clock.now;
    }
    if (!pulse) {
      await released(async () => {
        await this.process?.stop();
        forgetOldFirmware(device);
        this.startProcess();
      });
      return clock.now;
    }
    const set = need(link, 'setSignals', `reset ${this.name} by ${pulse.toUpperCase()}`);
    const idle = parseLinkUrl(this.spec.link).settings[pulse] ?? this.spec[pulse] ?? true;
    await this.awaitLink(RETURN_WITHIN, 'The link is still down:', signal);
    await set({ [pulse]: !idle });
    const end = clock.now + hold;
    await timeline.until(end).finally(() => set({ [pulse]: idle }));
    return end;
  }

  private async becomeReady(device: Device, signal: AbortSignal, since: Micros = 0): Promise<void> {
    if (this.spec.ready) await awaitReady(device, this.spec.ready, since);
    await this.awaitLink(APPEAR_WITHIN, 'The link did not come back:', signal);
    this.state = 'ready';
  }

  private async expectingLoss(device: Device, work: (signal: AbortSignal) => Promise<void>): Promise<void> {
    const failing = new AbortController();
    const stopListening = device.session.timeline.onFailure((error) => failing.abort(error));
    this.lossPlanned = device.lossPlanned = true;
    try {
      await work(failing.signal);
    } finally {
      this.lossPlanned = device.lossPlanned = false;
      stopListening();
    }
  }

  private async awaitLink(usually: Micros, failure: string, signal: AbortSignal): Promise<void> {
    const { connectTimeout = usually } = this.spec;
    const up = await untilUp(this.link, connectTimeout, () => signal.aborted || this.process?.death !== undefined);
    signal.throwIfAborted();
    this.checkProcess();
    if (!up)
      throw new UserError(
        `${failure} ${this.link.name} (${this.name}). The bench waited ${formatDuration(connectTimeout)}; connectTimeout sets that.`,
      );
  }

  private get surroundings(): Surroundings {
    const { name, room } = this;
    const env = { HILBENCH_DEVICE: name, HILBENCH_LINK: this.spec.link };
    return { cwd: room.folder, env, printed: (line) => room.output.print(name, line) };
  }

  private startProcess(): void {
    if (!this.process) return;
    this.process.start();
    this.deathTold = false;
    this.state = 'booting';
  }

  /** A scenario must not pass while the device has yet to take what it was sent, or a loss has yet to be told. */
  private async outwaitDoubt({ session: { clock, timeline } }: Device): Promise<void> {
    const taken = this.link.watchQueue?.();
    while (taken && !taken()) await timeline.until(clock.now + ms(RETRY_MS));
    await this.process?.inquest;
  }

  private checkProcess(): void {
    if (this.process?.death === undefined) return;
    this.deathTold = true;
    throw new UserError(this.process.death);
  }
}
