import type { LineSettings } from '../../links/line.js';
import type { Direction, Protocol } from '../../protocol/protocol.js';
import type { Way } from '../../trace/format.js';
import type { Faults } from '../faults/faults.js';
import type { Session } from '../session.js';

export const DIRECTIONS: Record<Way, Direction> = { tx: 'toDevice', rx: 'fromDevice' };

/** A link as scenarios know it: to a device, or a wire between two. */
export interface Channel {
  readonly session: Session;
  readonly name: string;
  readonly protocol: Protocol;
  readonly line: LineSettings | undefined;
  readonly datagrams: boolean;
  readonly faults: Faults;
  /** Whether a step has taken it down. */
  readonly down: boolean;
  /** Bad frames so far, in either direction. */
  badFrames: number;
  setDown(down: boolean): void;
}
