/** The bytes of a stream that a deframer still needs, with the time at which each came. */
export class Backlog {
  bytes = new Uint8Array(256);
  private times = new Float64Array(256);
  /** The stream offset of `bytes[0]`. */
  base = 0;
  /** The stream offset of the next byte to come. */
  end = 0;

  /** Adds a chunk, and may forget whatever lies before the offset `keep`. */
  add(chunk: Uint8Array, time: number, keep: number): void {
    const { length } = chunk;
    if (this.end - this.base + length > this.bytes.length) this.makeRoom(length, keep);
    const at = this.end - this.base;
    if (length === 1) {
      this.bytes[at] = chunk[0];
      this.times[at] = time;
    } else {
      this.bytes.set(chunk, at);
      this.times.fill(time, at, at + length);
    }
    this.end += length;
  }

  /** When the byte before this offset came. */
  timeBefore(offset: number): number {
    return this.times[offset - 1 - this.base];
  }

  slice(from: number, to = this.end): Uint8Array {
    return this.bytes.slice(from - this.base, to - this.base);
  }

  private makeRoom(more: number, keep: number): void {
    const [from, to] = [keep - this.base, this.end - this.base];
    const size = 2 * (to - from + more);
    if (size > this.bytes.length) {
      const { bytes, times } = this;
      (this.bytes = new Uint8Array(size)).set(bytes.subarray(from, to));
      (this.times = new Float64Array(size)).set(times.subarray(from, to));
    } else {
      this.bytes.copyWithin(0, from, to);
      this.times.copyWithin(0, from, to);
    }
    this.base = keep;
  }
}
