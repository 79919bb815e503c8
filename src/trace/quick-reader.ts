import type { RecordOf, TraceRecord } from './format.js';

const MOST_SHAPES = 16;
const [OPEN, FIRST] = ['{"t":', ',"first":'].map((text) => Buffer.from(text));
const [LF, QUOTE, BRACE, ZERO] = Buffer.from('\n"}0');
const MOST_DIGITS = 15;
const IS_HEX = Uint8Array.from({ length: 256 }, (_, byte) => Number(/[\da-f]/.test(String.fromCharCode(byte))));

/**
 * Reads the lines that make up nearly all of a long trace, several times faster than JSON.parse: received bytes
 * and packets, written just as one that was seen before but for their times and their hex.
 */
export class QuickReader {
  /** After a line has been read: where the next begins. */
  next = 0;
  private readonly shapes: { label: Buffer; model: RecordOf<'rx' | 'packet'> }[] = [];

  learn(record: TraceRecord): void {
    if (record.type !== 'rx' && record.type !== 'packet') return;
    const { type, device } = record;
    const keys = type === 'rx' ? { type, device } : { type, device, way: record.way, name: record.name };
    this.shapes.unshift({ label: Buffer.from(`,${JSON.stringify(keys).slice(1, -1)},"hex":"`), model: { ...record } });
    this.shapes.length = Math.min(this.shapes.length, MOST_SHAPES);
  }

  /** Undefined for any other line. */
  read(lines: Buffer, start: number): TraceRecord | undefined {
    this.next = start;
    const t = this.skip(lines, OPEN) ? this.number(lines) : undefined;
    if (t === undefined) return undefined;
    for (const { label, model } of this.shapes) {
      if (!this.skip(lines, label)) continue;
      let end = this.next;
      while (IS_HEX[lines[end]] === 1) end++;
      if (lines[end] !== QUOTE) return undefined;
      const hex = lines.toString('latin1', this.next, end);
      this.next = end + 1;
      if (model.type === 'packet') {
        return this.ends(lines)
          ? { t, type: 'packet', device: model.device, way: model.way, name: model.name, hex }
          : undefined;
      }
      if (this.ends(lines)) return { t, type: 'rx', device: model.device, hex };
      const first = this.skip(lines, FIRST) ? this.number(lines) : undefined;
      return first !== undefined && this.ends(lines) ? { t, type: 'rx', device: model.device, hex, first } : undefined;
    }
    return undefined;
  }

  private skip(lines: Buffer, expected: Buffer): boolean {
    const { next } = this;
    const { length } = expected;
    for (let index = 0; index < length; index++) if (lines[next + index] !== expected[index]) return false;
    this.next += length;
    return true;
  }

  private number(lines: Buffer): number | undefined {
    const start = this.next;
    let value = 0;
    let at = start;
    for (let digit; (digit = lines[at] - ZERO) >= 0 && digit <= 9; at++) value = value * 10 + digit;
    this.next = at;
    return at > start && at - start <= MOST_DIGITS ? value : undefined;
  }

  private ends(lines: Buffer): boolean {
    if (lines[this.next] !== BRACE || lines[this.next + 1] !== LF) return false;
    this.next += 2;
    return true;
  }
}
