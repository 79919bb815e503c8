import { showBytes } from '../../support/bytes.js';
import { formatDuration, type Micros } from '../../time/duration.js';
import type { Agenda } from '../agenda.js';
import { DelayLine } from './delay-line.js';
import type { Note } from './packet-faults.js';
import { Picker, type Fate } from './picker.js';

/** Bytes that stay together. A fault can only be at their start. */
interface Piece {
  bytes: number[];
  pause: Micros;
  damaged: boolean;
}

/** The faults of the bytes that go one way. */
export class ByteFaults {
  readonly picker = new Picker();
  /** Whether damaged bytes have been passed on since the last good frame. */
  damaging = false;
  private readonly line: DelayLine;
  private quietAt: Micros = 0;

  /** `timeOnLine` is how long bytes take after they leave here, so that a pause can follow their end. */
  constructor(
    private readonly agenda: Agenda,
    private readonly note: Note,
    private readonly timeOnLine: (count: number) => Micros,
  ) {
    this.line = new DelayLine(agenda);
  }

  /** A datagram is `whole`: it is damaged or delayed in one piece. */
  pass(bytes: Uint8Array, whole: boolean, deliver: (bytes: Uint8Array) => void): void {
    if (!this.picker.active && !this.line.busy) return deliver(bytes);
    const { now } = this.agenda;
    const pieces = this.cut(bytes, whole);
    // All or none go out at once, so that a send's end is never taken from its first piece alone.
    const later = this.line.busy || pieces.some(({ pause }) => pause > 0);
    for (const piece of pieces) {
      const release = (): void => {
        this.damaging ||= piece.damaged;
        if (piece.bytes.length > 0) deliver(Uint8Array.from(piece.bytes));
      };
      const start = Math.max(now, this.quietAt) + piece.pause;
      this.quietAt = start + this.timeOnLine(piece.bytes.length);
      if (later) this.line.add(piece.pause > 0 ? start : now, release);
      else release();
    }
  }

  discard(): void {
    this.line.discard();
    this.quietAt = 0;
  }

  private cut(bytes: Uint8Array, whole: boolean): Piece[] {
    const pieces: Piece[] = [];
    for (const byte of bytes) {
      const { effect, delay } = this.picker.pick('byte');
      if (pieces.length === 0 || (!whole && (effect || delay > 0)))
        pieces.push({ bytes: [], pause: 0, damaged: false });
      const piece = pieces.at(-1)!;
      piece.pause += delay;
      piece.damaged ||= effect !== undefined;
      if (delay > 0) this.note('pause', `paused for ${formatDuration(delay)} before the byte ${show(byte)}`);
      if (effect) for (const result of this.damage(byte, effect)) piece.bytes.push(result);
      else piece.bytes.push(byte);
    }
    return pieces;
  }

  private damage(byte: number, effect: NonNullable<Fate['effect']>): number[] {
    const becomes = (bytes: number[], text: string): number[] => (this.note(effect.kind, text), bytes);
    switch (effect.kind) {
      case 'corrupt': {
        const flipped = byte ^ (1 << (effect.bit ?? 0));
        return becomes([flipped], `turned the byte ${show(byte)} into ${show(flipped)}`);
      }
      case 'insert':
        return becomes([...effect.noise, byte], `inserted ${showBytes(effect.noise)} before the byte ${show(byte)}`);
      case 'duplicate':
        return becomes([byte, byte], `duplicated the byte ${show(byte)}`);
      default:
        return becomes([], `dropped the byte ${show(byte)}`);
    }
  }
}

const show = (byte: number): string => showBytes(Uint8Array.of(byte));
