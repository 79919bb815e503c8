import type { Box, Element, Point } from '../editor/format.js';

export const centreOf = ({ x, y, width, height }: Box): Point => ({ x: x + width / 2, y: y + height / 2 });

export const distance = (a: Point, b: Point): number => Math.hypot(a.x - b.x, a.y - b.y);

export const between = (a: Point, b: Point, share = 0.5): Point => ({
  x: a.x + (b.x - a.x) * share,
  y: a.y + (b.y - a.y) * share,
});

/** The point at `length` from `from` towards `to`, but no further than `most` of the way. */
export const along = (from: Point, to: Point, length: number, most: number): Point =>
  between(from, to, Math.min(most, length / (distance(from, to) || 1)));

export const moved = <P extends Point>(point: P, by: Point): P => ({ ...point, x: point.x + by.x, y: point.y + by.y });

export const offset = (from: Point, to: Point): Point => ({ x: to.x - from.x, y: to.y - from.y });

export const boxAround = ({ x, y }: Point, width = 0, height = 0): Box => ({
  x: x - width / 2,
  y: y - height / 2,
  width,
  height,
});

export const grown = (box: Box, margin: number): Box =>
  boxAround(centreOf(box), box.width + 2 * margin, box.height + 2 * margin);

export const contains = (box: Box, { x, y }: Point): boolean =>
  x >= box.x && x <= box.x + box.width && y >= box.y && y <= box.y + box.height;

export const overlap = (a: Box, b: Box): boolean =>
  a.x < b.x + b.width && b.x < a.x + a.width && a.y < b.y + b.height && b.y < a.y + a.height;

export function union(boxes: Box[]): Box {
  if (boxes.length === 0) return { x: 0, y: 0, width: 0, height: 0 };
  let [left, top, right, bottom] = [Infinity, Infinity, -Infinity, -Infinity];
  for (const { x, y, width, height } of boxes) {
    [left, top] = [Math.min(left, x), Math.min(top, y)];
    [right, bottom] = [Math.max(right, x + width), Math.max(bottom, y + height)];
  }
  return { x: left, y: top, width: right - left, height: bottom - top };
}

/** The point halfway along a line. */
export function midpoint(points: Point[]): Point {
  const lengths = points.slice(1).map((point, i) => distance(points[i], point));
  let left = lengths.reduce((sum, length) => sum + length, 0) / 2;
  for (const [i, length] of lengths.entries()) {
    if (left <= length && length > 0) return between(points[i], points[i + 1], left / length);
    left -= length;
  }
  return points[0];
}

/** A choice's box is its square before rotation; this is the box of the diamond. */
export const outlineOf = ({ attrs, fwprop }: Element): Box =>
  fwprop.type === 'choice' ? boxAround(centreOf(attrs), attrs.width * Math.SQRT2, attrs.height * Math.SQRT2) : attrs;

/** Whether the point is on the element as it is drawn. */
export function covers(element: Element, point: Point): boolean {
  const box = outlineOf(element);
  const { x, y } = offset(centreOf(box), point);
  const [across, down] = [Math.abs(x) / (box.width / 2), Math.abs(y) / (box.height / 2)];
  const { type } = element.fwprop;
  if (type === 'state' || type === 'note') return Math.max(across, down) <= 1;
  return (type === 'choice' ? across + down : Math.hypot(across, down)) <= 1;
}
