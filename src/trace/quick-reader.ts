import type { RecordOf, TraceRecord } from './format.js';

const MOST_SHAPES = 16;
const [LF, QUOTE, BRACE, ZERO] = Buffer.from('\n"}0');
const MOST_DIGITS = 15;
const IS_HEX = Uint8Array.from({ length: 256 }, (_, byte) => Number(/[\da-f]/.test(String.fromCharCode(byte))));

/** Text of at least four bytes, which is compared four at a time. */
class Label {
  readonly length: number;
  private readonly words: number[] = [];
  /** The last four bytes, which may overlap the word before. */
  private readonly tail: number;

  constructor(text: string) {
    const bytes = Buffer.from(text);
    this.length = bytes.length;
    for (let at = 0; at + 4 < bytes.length; at += 4) this.words.push(bytes.readInt32LE(at));
    this.tail = bytes.readInt32LE(bytes.length - 4);
  }

  isAt(view: DataView, start: number): boolean {
    const { words, length } = this;
    if (start + length > view.byteLength || view.getInt32(start + length - 4, true) !== this.tail) return false;
    for (let index = 0; index < words.length; index++)
      if (view.getInt32(start + 4 * index, true) !== words[index]) return false;
    return true;
  }
}

const [OPEN, FIRST] = [new Label('{"t":'), new Label(',"first":')];

/**
 * Reads the lines that make up nearly all of a long trace, several times faster than JSON.parse: received bytes
 * and packets, written just as one that was seen before but for their times and their hex.
 */
export class QuickReader {
  /** After a line has been read: where the next begins. */
  next = 0;
  private readonly shapes: { label: Label; model: RecordOf<'rx' | 'packet'> }[] = [];
  private lines: Buffer = Buffer.alloc(0);
  private view: DataView = new DataView(this.lines.buffer);

  learn(record: TraceRecord): void {
    if (record.type !== 'rx' && record.type !== 'packet') return;
    const { type, device } = record;
    const keys = type === 'rx' ? { type, device } : { type, device, way: record.way, name: record.name };
    this.shapes.unshift({ label: new Label(`,${JSON.stringify(keys).slice(1, -1)},"hex":"`), model: { ...record } });
    this.shapes.length = Math.min(this.shapes.length, MOST_SHAPES);
  }

  /** Undefined for any other line. */
  read(lines: Buffer, start: number): TraceRecord | undefined {
    if (lines !== this.lines)
      [this.lines, this.view] = [lines, new DataView(lines.buffer, lines.byteOffset, lines.length)];
    this.next = start;
    const t = this.skip(OPEN) ? this.number(lines) : undefined;
    if (t === undefined) return undefined;
    const { shapes } = this;
    for (let index = 0; index < shapes.length; index++) {
      const { label, model } = shapes[index];
      if (!this.skip(label)) continue;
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
      const first = this.skip(FIRST) ? this.number(lines) : undefined;
      return first !== undefined && this.ends(lines) ? { t, type: 'rx', device: model.device, hex, first } : undefined;
    }
    return undefined;
  }

  private skip(label: Label): boolean {
    if (!label.isAt(this.view, this.next)) return false;
    this.next += label.length;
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
