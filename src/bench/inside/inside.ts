import type { TracedMachine } from '../../trace/format.js';
import type { Session } from '../session.js';

/** The machines, tasks and streams that models have named for scenarios and reports to look at. */
export class Inside {
  private readonly parts = new Map<string, Record<string, object>>();

  constructor(readonly session: Session) {}

  expose(device: string, parts: Record<string, object>): void {
    this.parts.set(device, { ...this.parts.get(device), ...parts });
  }

  /** A model is about to start afresh. */
  forget(device: string): void {
    this.parts.delete(device);
  }

  openWindow(): void {}

  /** For the trace's first line. */
  machines(): TracedMachine[] {
    return [];
  }
}
