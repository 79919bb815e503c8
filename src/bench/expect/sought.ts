import type { Packet, Value } from '../../protocol/protocol.js';
import type { Micros } from '../../time/duration.js';
import type { Receiver } from '../traffic/receiver.js';

/** `leave` passes it by. `more` and `done` claim it, and say whether to go on. */
export type Take<T> = (item: T) => 'leave' | 'more' | 'done';

/** Something that happened, and that a step can claim. */
export interface Match {
  time: Micros;
  /** From the session's count, which orders the events of one instant. */
  order: number;
  show(): string;
  /** For a packet: itself, and where it came in. */
  packet?: Packet;
  receiver?: Receiver;
  /** For text: what was matched, as `text`, and the named groups. */
  groups?: Record<string, Value>;
}

/** What a step waits for, or must not see. The timing rules are the same for all of them. */
export interface Sought {
  /** As in `PONG with token = 1`. */
  readonly what: string;
  /** Where it would come in, if it comes over a link. */
  readonly receiver?: Receiver;
  /** Offers `take` each unclaimed match in the window, earliest first, and then each that comes. Returns how to stop. */
  watch(take: Take<Match>): () => void;
  /** A match that only lacks its end, such as a last line with no line end. It breaks a silence too. */
  unfinished?(): Match | undefined;
  /** Sentences on what came nearest up to `deadline`, when nothing later in order than `after` matched, even late. */
  explain(deadline: Micros, after: number): string[];
}
