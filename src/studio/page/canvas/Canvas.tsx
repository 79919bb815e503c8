import { Background, ReactFlow, ViewportPortal, type OnNodesChange } from '@xyflow/react';
import { useMemo, useRef, type ReactNode } from 'react';
import type { Figure } from '../../../codegen/drawing/scene.js';
import { FONT } from '../../../codegen/drawing/text.js';
import { followLink, linkOf } from '../../../codegen/editor/links.js';
import { inspect } from '../state/editing.js';
import { descend } from '../state/navigation.js';
import { current, NOTHING, update, useStudio } from '../state/store.js';
import { useCanEdit, type View } from '../state/view.js';
import { FigureNode, type FigureNodeType } from './FigureNode.js';
import { moving } from './gestures.js';
import { highlightsOf } from './highlights.js';
import { Lines } from './Lines.js';
import { Highlights } from './Marks.js';
import { Badges, Hints } from './Overlay.js';
import { nodeOf } from './node.js';
import { Palette } from './Palette.js';
import { Problems } from './Problems.js';
import { Zoom, ZOOM } from './Zoom.js';

const NODE_TYPES = { figure: FigureNode };
const MIDDLE_AND_RIGHT = [1, 2];
const ADDING_KEYS = ['Shift', 'Control', 'Meta'];

const select: OnNodesChange<FigureNodeType> = (changes) => {
  const toggles = changes.getByType('select');
  if (toggles.length === 0) return;
  const elements = new Set(current().selection.elements);
  for (const { id, selected } of toggles) elements[selected ? 'add' : 'delete'](Number(id));
  update({ selection: { elements: [...elements] } });
};

function enter({ element, link }: Figure, path: string): void {
  const file = link && linkOf(element.fwprop)?.path;
  if (file) descend(followLink(path, file));
  else inspect({ elements: [element.id] });
}

export function Canvas({ view }: { view: View }): ReactNode {
  const canEdit = useCanEdit();
  const selection = useStudio((state) => state.selection);
  const activity = useStudio((state) => state.activity);
  const target = useStudio(({ hints }) => hints.target);
  const nodes = useMemo(
    () => view.scene.figures.map((figure) => nodeOf(figure, view.model.kind, selection.elements)),
    [view, selection],
  );
  const marked = highlightsOf(view, selection, activity, target);
  const highlights = useMemo(() => marked, [[...marked].join()]);
  const move = useRef<ReturnType<typeof moving>>(undefined);

  return (
    <Highlights value={highlights}>
      <div
        className="canvas"
        style={{ '--drawing-font': FONT } as object}
        // React Flow swallows the press, which would leave the keys with the field that was last typed in.
        onPointerDownCapture={() => (document.activeElement as HTMLElement | null)?.blur()}
      >
        <ReactFlow<FigureNodeType>
          nodes={nodes}
          nodeTypes={NODE_TYPES}
          onNodesChange={select}
          onPaneClick={() => update({ selection: NOTHING })}
          onNodeDoubleClick={(_, node) => enter(node.data.figure, view.path)}
          onNodeDragStart={(_, node, all) => {
            move.current = moving(
              view.diagram,
              node.data.figure.element,
              all.map(({ id }) => Number(id)),
            );
          }}
          onNodeDrag={(_, node) => move.current?.move(node.position)}
          onNodeDragStop={(_, node) => move.current?.drop(node.position)}
          nodesDraggable={canEdit}
          elevateNodesOnSelect={false}
          selectionOnDrag
          panOnDrag={MIDDLE_AND_RIGHT}
          panOnScroll
          zoomOnDoubleClick={false}
          multiSelectionKeyCode={ADDING_KEYS}
          selectionKeyCode={null}
          deleteKeyCode={null}
          minZoom={ZOOM.least}
          maxZoom={ZOOM.most}
          forceColorMode="light"
          attributionPosition="bottom-center"
        >
          <Background gap={20} size={1.5} color="#cdd3df" />
          <ViewportPortal>
            <svg className="drawing overlay">
              <Lines view={view} />
              <Badges view={view} />
              <Hints />
            </svg>
          </ViewportPortal>
        </ReactFlow>
        {view.diagram.states.length === 0 && canEdit && (
          <p className="first-steps">
            Pick a shape above, then click where it should go.
            <br />
            To connect two, drag from a dot at the side of one.
          </p>
        )}
        {canEdit && <Palette view={view} />}
        <Problems view={view} />
        <Zoom view={view} />
      </div>
    </Highlights>
  );
}
