import type { LineSettings } from '../links/line.js';
import type { Link } from '../links/link.js';
import type { Direction, Protocol } from '../protocol/protocol.js';
import type { Micros } from '../time/duration.js';
import { DeviceClock } from './faults/device-clock.js';
import type { Session } from './session.js';

/** One of a program's links, seen from the program. */
export interface HostPort {
  link: Link;
  line: LineSettings | undefined;
  protocol: Protocol;
  /** Those that the bench file names for it to switch to, and the first under the name `default`. */
  protocols: ReadonlyMap<string, Protocol>;
  /** The direction of what the program sends. */
  sends: Direction;
}

export interface Running {
  stop(): void | Promise<void>;
}

/** A model or a firmware, loaded once for the whole run. */
export interface Program {
  /** Starts it afresh. It reports a failure through `host.session.crash`. */
  start(host: Host): Running | Promise<Running>;
}

/** Runs one device's program through one scenario, and through its resets. */
export class Host {
  /** By name. The device's own comes first, and then its further ports and its wires. */
  readonly ports = new Map<string, HostPort>();
  /** What survives a reset. */
  readonly storage = new Map<string, unknown>();
  /** What to do for each of its links when it is reset. */
  readonly onReset: (() => void)[] = [];
  /** The program's own time, which steps may give an uptime and a drift. */
  readonly clock: DeviceClock;
  /** How many times it has been started. */
  starts = 0;
  /** Set by a model: if an error's stack runs through its code, this reports it as its crash, and says so. */
  blame: (error: unknown) => boolean = () => false;
  private running: Running | undefined;

  constructor(
    readonly session: Session,
    readonly name: string,
    private readonly program: Program,
    uptime?: Micros,
  ) {
    this.clock = new DeviceClock(session.clock, uptime);
    session.cleanUps.push(() => this.stop());
  }

  async start(): Promise<void> {
    this.starts++;
    this.running = await this.program.start(this);
  }

  async reset(): Promise<void> {
    await this.stop();
    this.session.inside.forget(this.name);
    for (const restart of this.onReset) restart();
    await this.start();
  }

  private async stop(): Promise<void> {
    const { running } = this;
    this.running = undefined;
    await running?.stop();
  }
}
