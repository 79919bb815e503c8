const CR = 0x0d;
const LF = 0x0a;
const MOST_AWAITED = 256;

/** One sent line, with a single LF standing for its line end, or text that had none. */
type Echo = string;

/**
 * Hides a device's echo of what was sent. Bytes that may be an echo are held back until it is whole, so that a
 * device that does not echo, or that says something else first, loses nothing.
 */
export class EchoFilter {
  private awaited: Echo[] = [];
  private held = '';
  /** An echo does not begin in the middle of a word. */
  private mayBegin = true;
  private hideLineFeed = false;

  sent(bytes: Uint8Array): void {
    const text = Buffer.from(bytes).toString('latin1').replace(/\r\n?/g, '\n');
    this.awaited = [...this.awaited, ...(text.match(/[^\n]*\n|[^\n]+/g) ?? [])].slice(-MOST_AWAITED);
    this.mayBegin = true;
  }

  /** What is left of a chunk from the device, cut wherever a hidden echo ended a line. */
  filter(chunk: Uint8Array): Uint8Array[] {
    const kept: number[][] = [[]];
    for (const byte of chunk) this.offer(byte, kept);
    return kept.map((piece) => Uint8Array.from(piece));
  }

  get holding(): boolean {
    return this.held !== '';
  }

  /** Gives up on what began like an echo and then stopped. */
  release(): Uint8Array {
    const bytes = Buffer.from(this.held, 'latin1');
    this.held = '';
    return bytes;
  }

  private offer(byte: number, kept: number[][]): void {
    const hide = this.hideLineFeed && (byte === LF || byte === CR);
    this.hideLineFeed = hide && byte === CR;
    if (hide) return;

    const text = this.held + (byte === CR ? '\n' : String.fromCharCode(byte));
    const index = this.held !== '' || this.mayBegin ? this.awaited.findIndex((echo) => echo.startsWith(text)) : -1;
    if (index < 0) {
      const [first, ...rest] = [...Buffer.from(this.held, 'latin1'), byte];
      this.held = '';
      kept.at(-1)!.push(first);
      this.mayBegin = !/\w/.test(String.fromCharCode(first));
      for (const next of rest) this.offer(next, kept);
    } else if (this.awaited[index] === text) {
      // Earlier ones were not echoed, as a password is not.
      this.awaited.splice(0, index + 1);
      this.held = '';
      this.mayBegin = true;
      this.hideLineFeed = byte === CR;
      if (text.endsWith('\n')) kept.push([]);
    } else {
      this.held = text;
    }
  }
}
