// Places times across a drawing, and marks them.
import { formatDuration } from '../../time/duration.js';
import { svg, type Child } from './dom.js';

/** Of the small text in drawings, which is monospaced so that it need not be measured. */
export const CHARACTER_WIDTH = 6.7;
const TICK_SPACING = 80;
const LONG_STEPS = [10, 30, 60, 120, 300, 600, 1800, 3600, 7200, 21_600, 43_200].map((seconds) => seconds * 1e6);
const DAY = 86_400e6;

export class Scale {
  constructor(
    readonly from: number,
    readonly to: number,
    readonly left: number,
    readonly right: number,
  ) {}

  /** What lies out of view is put just beyond the edge. */
  x(time: number): number {
    const x = this.left + ((time - this.from) / (this.to - this.from)) * (this.right - this.left);
    return Math.round(Math.max(this.left - 12, Math.min(this.right + 12, x)) * 10) / 10;
  }

  time(x: number): number {
    return this.from + ((x - this.left) / (this.right - this.left)) * (this.to - this.from);
  }

  shows(from: number, to = from): boolean {
    return to >= this.from && from <= this.to;
  }
}

/** The least of 1, 2, 5, 10, 20... that is at least `least`. */
export function roundStep(least: number): number {
  const power = 10 ** Math.floor(Math.log10(least));
  return power * [1, 2, 5, 10].find((factor) => factor * power >= least)!;
}

function timeStep(least: number): number {
  if (least <= 5e6) return roundStep(Math.max(least, 1));
  return LONG_STEPS.find((step) => step >= least) ?? DAY * roundStep(Math.max(1, least / DAY));
}

/** Grid lines, labelled at `labelY`. Far into a scenario, the first label is the time and the rest count from it. */
export function timeAxis(scale: Scale, top: number, bottom: number, labelY: number): Child {
  const step = timeStep(((scale.to - scale.from) * TICK_SPACING) / (scale.right - scale.left));
  const first = Math.max(0, Math.ceil(scale.from / step)) * step;
  const marks: Child[] = [];
  let free = 0;
  for (let time = first; time <= scale.to; time += step) {
    const x = scale.x(time);
    const text = time > first && first > 1000 * step ? `+${formatDuration(time - first)}` : formatDuration(time);
    const end = x + 4 + text.length * CHARACTER_WIDTH;
    marks.push(svg('path.grid', { d: `M${x} ${top}V${bottom}` }));
    if (x < free || end > scale.right) continue;
    marks.push(svg('text.tick', { x: x + 4, y: labelY }, text));
    free = end;
  }
  return marks;
}

/** As much of the text as fits. */
export function fitText(text: string, width: number): string {
  const room = Math.floor(width / CHARACTER_WIDTH);
  return text.length <= room ? text : room < 4 ? '' : `${text.slice(0, room - 1)}…`;
}
