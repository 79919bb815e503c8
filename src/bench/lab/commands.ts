import { setTimeout as delay } from 'node:timers/promises';
import { UserError } from '../../support/errors.js';
import { formatDuration, type Micros } from '../../time/duration.js';
import { Child, type Surroundings } from './child.js';
import type { Command } from './schema.js';

/** Runs the hooks and reset commands of one run. What they leave in the background is stopped when the run ends. */
export class Commands {
  private children: Child[] = [];

  constructor(private readonly timeout: Micros) {}

  /** Throws unless it succeeds. */
  async run(role: string, command: Command, surroundings: Surroundings, signal?: AbortSignal): Promise<void> {
    signal?.throwIfAborted();
    const child = new Child(command, surroundings);
    child.closeInput();
    this.children.push(child);
    const done = new AbortController();
    const waitMs = Math.min(this.timeout / 1000, 2 ** 31 - 1);
    const impatience = delay(waitMs, undefined, {
      signal: AbortSignal.any(signal ? [signal, done.signal] : [done.signal]),
    });
    const how = await Promise.race([child.ended, impatience.catch(() => {})]);
    done.abort();
    if (typeof how !== 'string') await child.stop();
    this.children = this.children.filter(({ lingers }) => lingers);
    signal?.throwIfAborted();
    if (typeof how !== 'string')
      throw new UserError(child.explain(role, `did not end within ${formatDuration(this.timeout)} (commandTimeout)`));
    if (!child.succeeded) throw new UserError(child.explain(role, how));
  }

  async stop(): Promise<void> {
    await Promise.all(this.children.splice(0).map((child) => child.stop()));
  }
}
