// What is drawn over a diagram: the marks of the check, and the hints of a drag.
import type { ReactNode } from 'react';
import { midpoint, outlineOf } from '../../../codegen/drawing/geometry.js';
import { pathThrough } from '../../../codegen/drawing/marks.js';
import type { Point } from '../../../codegen/editor/format.js';
import { useStudio } from '../state/store.js';
import type { View } from '../state/view.js';
import { keyOf } from './highlights.js';

const FAR = 100_000;

export function Badges({ view: { scene, problems } }: { view: View }): ReactNode {
  const places: [string, Point][] = [
    ...scene.figures.map(({ key, element, shape }): [string, Point] => {
      const { x, y, width } = outlineOf(element);
      return [key, { x: x + width - (shape === 'choice' ? 6 : 1), y: y + (shape === 'choice' ? 6 : 1) }];
    }),
    ...scene.lines.map(({ key, points }): [string, Point] => [key, midpoint(points)]),
  ];
  const worst = new Map(problems.toReversed().map((problem) => [keyOf(problem), problem.severity]));
  return places
    .filter(([key]) => worst.has(key))
    .map(([key, { x, y }]) => (
      <g key={key} className={`badge ${worst.get(key)}`} transform={`translate(${x} ${y})`}>
        <circle r={6.5} />
        <path d="M0 -3v3.2M0 2.9v.1" />
      </g>
    ));
}

export function Hints(): ReactNode {
  const { guides, thread } = useStudio(({ hints }) => hints);
  return (
    <>
      {guides?.x !== undefined && <path className="guide" d={`M${guides.x} ${-FAR}V${FAR}`} />}
      {guides?.y !== undefined && <path className="guide" d={`M${-FAR} ${guides.y}H${FAR}`} />}
      {thread && <path className="thread" d={pathThrough(thread)} />}
    </>
  );
}
