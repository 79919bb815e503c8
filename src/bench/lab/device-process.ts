import { setTimeout as delay } from 'node:timers/promises';
import { Child, type Surroundings } from './child.js';
import type { Command } from './schema.js';

/** A process that dies drops its link first. Its status and last output follow within this time. */
const INQUEST_MS = 250;

/** The emulator or host build that stands for a board, through its restarts. */
export class DeviceProcess {
  /** Why it is not running, if that was not our doing. */
  death: string | undefined;
  /** The last wait that `holdInquest` began. */
  inquest: Promise<unknown> | undefined;
  private child: Child | undefined;

  constructor(
    private readonly device: string,
    private readonly command: Command,
    private readonly surroundings: Surroundings,
    private readonly onDeath: (message: string) => void,
  ) {}

  start(): void {
    const child = (this.child = new Child(this.command, this.surroundings));
    this.death = undefined;
    void child.ended.then((how) => {
      if (child === this.child) this.onDeath((this.death = child.explain(`The process of ${this.device}`, how)));
    });
  }

  async stop(): Promise<void> {
    const { child } = this;
    this.child = undefined;
    await child?.stop();
  }

  /** Its link has been lost: waits a moment to see whether it has died. */
  holdInquest(): Promise<unknown> | undefined {
    const { child } = this;
    return child && !child.over ? (this.inquest = Promise.race([child.ended, delay(INQUEST_MS)])) : undefined;
  }
}
