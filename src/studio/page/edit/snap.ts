import type { Point } from '../../../codegen/editor/format.js';

const GRID = 10;
const PULL = 6;

export const toGrid = (value: number): number => Math.round(value / GRID) * GRID;

export interface Snapped extends Point {
  /** The coordinates that were taken from a magnet. */
  guides: Partial<Point>;
}

/** Lines the point up with a magnet that is nearly in line, so that connections come out straight; else with the grid. */
export function snap(point: Point, magnets: Point[]): Snapped {
  const nearest = (axis: 'x' | 'y'): number | undefined =>
    magnets
      .map((magnet) => magnet[axis])
      .filter((value) => Math.abs(value - point[axis]) <= PULL)
      .sort((a, b) => Math.abs(a - point[axis]) - Math.abs(b - point[axis]))[0];
  const guides = { x: nearest('x'), y: nearest('y') };
  return { x: guides.x ?? toGrid(point.x), y: guides.y ?? toGrid(point.y), guides };
}
