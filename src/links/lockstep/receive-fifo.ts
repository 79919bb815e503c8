/** The bench's account of one UART's receive FIFO. The bytes that the program has been given lie in its own memory. */
export class ReceiveFifo {
  /** Arrived, but not yet found room. A link with no line rate delivers more at one instant than a FIFO holds. */
  private readonly arriving: Uint8Array[] = [];
  private readonly admitted: Uint8Array[] = [];
  /** What the program held when it last paused, and what has been admitted since. */
  fill = 0;

  constructor(readonly size: number) {}

  arrive(bytes: Uint8Array): void {
    this.arriving.push(bytes);
  }

  /** Moves what has arrived into the FIFO, as far as there is room. */
  admit(): void {
    while (this.arriving.length > 0 && this.fill < this.size) {
      const bytes = this.arriving.shift()!;
      const room = this.size - this.fill;
      if (bytes.length > room) this.arriving.unshift(bytes.subarray(room));
      this.admitted.push(bytes.length > room ? bytes.subarray(0, room) : bytes);
      this.fill += Math.min(bytes.length, room);
    }
  }

  /** Loses what found no room, and returns how many bytes that was. */
  overrun(): number {
    return this.arriving.splice(0).reduce((count, bytes) => count + bytes.length, 0);
  }

  /** The bytes that the program has yet to be given. */
  take(): Uint8Array[] {
    return this.admitted.splice(0);
  }
}
