import { NodeResizer, type Node, type NodeProps, type ResizeParams } from '@xyflow/react';
import { useRef, type ReactNode } from 'react';
import { figureMark } from '../../../codegen/drawing/marks.js';
import type { Figure } from '../../../codegen/drawing/scene.js';
import type { Box } from '../../../codegen/editor/format.js';
import { setBox } from '../edit/elements.js';
import { toGrid } from '../edit/snap.js';
import { edit } from '../state/editing.js';
import { current } from '../state/store.js';
import { useCanEdit, viewOf } from '../state/view.js';
import { connecting } from './gestures.js';
import { Marks } from './Marks.js';
import { useDrag } from './useDrag.js';

export type FigureNodeType = Node<{ figure: Figure }, 'figure'>;

const SIDES = ['top', 'right', 'bottom', 'left'];

/** Only the edges that have moved go to the grid. */
function snapEdges(old: Box, box: ResizeParams): Box {
  const edge = (was: number, now: number): number => (Math.abs(was - now) < 1 ? was : toGrid(now));
  const [x, y] = [edge(old.x, box.x), edge(old.y, box.y)];
  const [right, bottom] = [edge(old.x + old.width, box.x + box.width), edge(old.y + old.height, box.y + box.height)];
  return { x, y, width: right - x, height: bottom - y };
}

export function FigureNode({ data: { figure }, selected }: NodeProps<FigureNodeType>): ReactNode {
  const { element, shape } = figure;
  const { x, y, width, height } = element.attrs;
  const canEdit = useCanEdit();
  const drag = useDrag();
  const resizing = useRef<{ from: Box }>(undefined);

  return (
    <>
      <svg className="drawing" width={width} height={height} viewBox={`${x} ${y} ${width} ${height}`}>
        <Marks mark={figureMark(figure)} />
      </svg>
      {canEdit && ['state', 'action', 'note'].includes(shape) && (
        <NodeResizer
          isVisible={selected}
          minWidth={40}
          minHeight={30}
          onResizeStart={() => (resizing.current = { from: element.attrs })}
          onResize={(_, box) =>
            edit((diagram) => setBox(diagram, element.id, snapEdges(resizing.current!.from, box)), resizing.current)
          }
        />
      )}
      {canEdit &&
        !['final', 'notedot'].includes(shape) &&
        SIDES.map((side) => (
          <div
            key={side}
            className={`port ${side} nodrag nopan`}
            title="Drag to connect"
            onPointerDown={(event) => drag(event, (start) => connecting(viewOf(current())!.diagram, element, start))}
          />
        ))}
    </>
  );
}
