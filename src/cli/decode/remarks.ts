import { printable } from './formats.js';

const MOST_OF_A_KIND = 5;
const MOST_KINDS = 200;

/** What is wrong in a capture, for standard error. One fault may strike every packet, so each kind is cut short. */
export class Remarks {
  total = 0;
  private readonly counts = new Map<string, number>();

  constructor(
    private readonly name: string,
    private readonly print: (line: string) => void,
  ) {}

  add(kind: string, offset: number, text: string): void {
    this.total++;
    const count = (this.counts.get(kind) ?? 0) + 1;
    if (count === 1 && this.counts.size >= MOST_KINDS) return;
    this.counts.set(kind, count);
    if (count > MOST_OF_A_KIND) return;
    const last = count === MOST_OF_A_KIND ? ' (any more like this are only counted)' : '';
    this.print(printable(`${this.name}, offset ${offset}: ${text}${last}`));
  }
}
