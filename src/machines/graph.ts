// What the checks of machines and of procedures share.
import { FINAL, INITIAL } from './model.js';
import type { ElementRef, Findings, Problem } from './problems.js';

interface Edge {
  readonly from: string;
  readonly to: string;
}

export const isLegalName = (name: string): boolean => name.trim() !== '' && name !== INITIAL && name !== FINAL;

export const describeEdge = (noun: string, { from, to }: Edge): string => `the ${noun} from "${from}" to "${to}"`;

/** The places in the list of the edges that leave each vertex. */
export function edgesBySource(edges: readonly Edge[]): Map<string, number[]> {
  const bySource = new Map<string, number[]>();
  for (const [index, { from }] of edges.entries()) {
    if (!bySource.has(from)) bySource.set(from, []);
    bySource.get(from)!.push(index);
  }
  return bySource;
}

export class Checklist<Code extends string> implements Findings<Code> {
  readonly problems: Problem<Code>[] = [];
  error?: Problem<Code>;

  /** `subject` opens each message, as in `Machine "door"`. */
  constructor(
    private readonly subject: string,
    private readonly within: readonly string[] = [],
  ) {}

  report(code: Code, text: string, element?: ElementRef): Problem<Code> {
    const problem = { code, message: `${this.subject}: ${text}`, within: this.within, ...(element && { element }) };
    this.problems.push(problem);
    return problem;
  }

  /** Reports an element that the C library would refuse to add. */
  refuse(code: Code, text: string, element: ElementRef): Problem<Code> {
    return (this.error = this.report(code, text, element));
  }
}
