// React Flow's edges run between fixed handles. Those of a model run between shapes and through bends, so they are
// drawn here, by the code that draws the exported picture.
import { memo, type PointerEvent, type ReactNode } from 'react';
import { along } from '../../../codegen/drawing/geometry.js';
import { labelMark, lineMark, pathThrough } from '../../../codegen/drawing/marks.js';
import type { Line } from '../../../codegen/drawing/scene.js';
import type { Diagram, Point } from '../../../codegen/editor/format.js';
import { setBends } from '../edit/connections.js';
import { edit, inspect } from '../state/editing.js';
import { update, useStudio } from '../state/store.js';
import { useCanEdit, type View } from '../state/view.js';
import { bending, movingLabel, reconnecting, stretchAt } from './gestures.js';
import { Marks } from './Marks.js';
import { useDrag, type Drag } from './useDrag.js';

/** The ends of a line cannot be grabbed, for there it would hide the ports of its elements. */
const PORT_REACH = 18;

const withoutEnds = (points: Point[]): Point[] => [
  along(points[0], points[1], PORT_REACH, 0.4),
  ...points.slice(1, -1),
  along(points.at(-1)!, points.at(-2)!, PORT_REACH, 0.4),
];

const Course = memo(({ line }: { line: Line }) => (
  <>
    <Marks mark={lineMark(line)} />
    <path className="reach" d={pathThrough(withoutEnds(line.points))} />
  </>
));

const Label = memo(({ line }: { line: Line }) => <Marks mark={labelMark(line)} />);

function Grips({ diagram, line }: { diagram: Diagram; line: Line }): ReactNode {
  const drag = useDrag();
  const { points, index } = line;
  return points.map(({ x, y }, at) => {
    const end = at === 0 ? 'stateFromID' : at === points.length - 1 ? 'stateToID' : undefined;
    if (end && line.isNoteLink) return null;
    const begin = (): Drag => (end ? reconnecting(diagram, line, end) : bending(diagram, line, at, false));
    const straighten = (): unknown => edit((old) => setBends(old, index, points.toSpliced(at, 1).slice(1, -1)));
    return (
      <circle
        key={at}
        className={end ? 'grip end' : 'grip bend'}
        cx={x}
        cy={y}
        r={4}
        onPointerDown={(event) => drag(event, begin)}
        onDoubleClick={end ? undefined : straighten}
      >
        <title>{end ? 'Drag to reconnect' : 'Drag to move, or double-click to remove'}</title>
      </circle>
    );
  });
}

export function Lines({ view: { diagram, scene } }: { view: View }): ReactNode {
  const chosen = scene.lines[useStudio(({ selection }) => selection.connection) ?? -1] as Line | undefined;
  const canEdit = useCanEdit();
  const drag = useDrag();

  const handlers = (line: Line, begin: (start: Point) => Drag): object => ({
    'data-connection': line.index,
    onPointerDown(event: PointerEvent) {
      if (event.button === 0) update({ selection: { elements: [], connection: line.index } });
      drag(event, begin);
    },
    onDoubleClick: () => inspect({ elements: [], connection: line.index }),
  });

  return (
    <g className="nopan">
      {scene.lines.map((line) => (
        <g
          key={line.key}
          className="connection"
          {...handlers(line, (start) => bending(diagram, line, stretchAt(line, start), true))}
        >
          <Course line={line} />
        </g>
      ))}
      {scene.lines.map((line) => (
        <g key={line.key} className="caption" {...handlers(line, (start) => movingLabel(diagram, line, start))}>
          <Label line={line} />
        </g>
      ))}
      {chosen && canEdit && <Grips diagram={diagram} line={chosen} />}
    </g>
  );
}
