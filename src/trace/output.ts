import { closeSync, mkdirSync, openSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';

const BUFFER_BYTES = 32 * 1024;
const DIGITS = Buffer.from('0123456789abcdef');
const ZERO = 0x30;

/** A file that is written through a buffer. It formats numbers and hex in place, since strings of them cost far more. */
export class Output {
  private readonly descriptor: number;
  private buffer = Buffer.allocUnsafe(BUFFER_BYTES);
  private size = 0;

  constructor(path: string) {
    mkdirSync(dirname(path), { recursive: true });
    this.descriptor = openSync(path, 'w');
  }

  get full(): boolean {
    return this.size >= BUFFER_BYTES / 2;
  }

  text(text: string): this {
    this.reserve(3 * text.length);
    this.size += this.buffer.write(text, this.size);
    return this;
  }

  bytes(bytes: Uint8Array): this {
    this.reserve(bytes.length);
    this.buffer.set(bytes, this.size);
    this.size += bytes.length;
    return this;
  }

  /** A whole number, 0 or more. */
  number(value: number): this {
    if (value < 1e8) return this.digits(value, 1);
    // In parts that are small integers, whose arithmetic is quick.
    const high = Math.floor(value / 1e8);
    return this.digits(high, 1).digits(value - high * 1e8, 8);
  }

  hex(bytes: Uint8Array, count = bytes.length): this {
    this.reserve(2 * count);
    const { buffer } = this;
    let at = this.size;
    for (let index = 0; index < count; index++) {
      buffer[at++] = DIGITS[bytes[index] >> 4];
      buffer[at++] = DIGITS[bytes[index] & 15];
    }
    this.size = at;
    return this;
  }

  /** `before` goes ahead of what is in the buffer. */
  flush(before?: string): void {
    const { size } = this;
    this.size = 0;
    if (before) writeFileSync(this.descriptor, before);
    if (size > 0) writeFileSync(this.descriptor, this.buffer.subarray(0, size));
  }

  close(): void {
    closeSync(this.descriptor);
  }

  private digits(value: number, least: number): this {
    let count = least;
    for (let limit = least === 1 ? 10 : 1e8; value >= limit; limit *= 10) count++;
    this.reserve(count);
    const { buffer, size } = this;
    for (let at = size + count - 1, rest = value | 0; at >= size; at--, rest = (rest / 10) | 0)
      buffer[at] = ZERO + (rest % 10);
    this.size += count;
    return this;
  }

  private reserve(count: number): void {
    if (this.size + count > this.buffer.length) this.buffer = Buffer.concat([this.buffer], 2 * (this.size + count));
  }
}
