const FIRST_DRAW_MS = 250;
const REDRAW_MS = 100;
const BAR_WIDTH = 24;
const ERASE_LINE = '\r\x1b[K';

type Terminal = Pick<NodeJS.WriteStream, 'isTTY' | 'columns' | 'write'>;

/** A one-line progress bar on standard error. It shows only on a terminal, and never for work that is over at once. */
export class Progress {
  private nextDraw = performance.now() + FIRST_DRAW_MS;
  private drawn = false;

  /** With no `total` there is no bar, only the label and the note. */
  constructor(
    private readonly label: string,
    private readonly total?: number,
    private readonly terminal: Terminal = process.stderr,
  ) {}

  /** Cheap to call often. */
  update(done: number, note = ''): void {
    if (!this.terminal.isTTY || process.env.TERM === 'dumb' || performance.now() < this.nextDraw) return;
    this.nextDraw = performance.now() + REDRAW_MS;
    const line = [this.label, this.total ? bar(done / this.total) : note ? '' : String(done), note]
      .filter(Boolean)
      .join('  ')
      .replace(/\p{Cc}/gu, ' ');
    // A line that wraps could not be erased.
    this.terminal.write(ERASE_LINE + line.slice(0, (this.terminal.columns || 80) - 1));
    this.drawn = true;
  }

  /** Call before printing anything else, and at the end. A later `update` draws the bar again. */
  clear(): void {
    if (this.drawn) this.terminal.write(ERASE_LINE);
    this.drawn = false;
  }
}

function bar(share: number): string {
  const done = Math.min(Math.max(share, 0), 1);
  return `${'█'.repeat(Math.floor(done * BAR_WIDTH)).padEnd(BAR_WIDTH, '░')} ${Math.floor(done * 100)} %`;
}
