import { useReactFlow, ViewportPortal } from '@xyflow/react';
import { useState, type MouseEvent, type ReactNode } from 'react';
import { centreOf } from '../../../codegen/drawing/geometry.js';
import { blankElement } from '../../../codegen/editor/blank.js';
import type { Element, ElementType, ModelKind } from '../../../codegen/editor/format.js';
import { hostFor } from '../edit/elements.js';
import { snap } from '../edit/snap.js';
import { place } from '../state/editing.js';
import { update, useStudio } from '../state/store.js';
import type { View } from '../state/view.js';
import { Icon } from '../ui/Icon.js';
import { centresOf } from './gestures.js';

const TOOLS = ['init', 'state', 'choice', 'final', 'note'] as const;

export const ELEMENT_NAMES: Record<ModelKind, Record<ElementType, string>> = {
  stateMachine: { init: 'Initial', state: 'State', choice: 'Choice', final: 'Final', note: 'Note', notedot: 'Pointer' },
  procedure: { init: 'Initial', state: 'Action', choice: 'Decision', final: 'Final', note: 'Note', notedot: 'Pointer' },
};

/** Covers the canvas while a tool is held. The element goes where the pointer is let go, after a click or a drag. */
function Placer({ view: { diagram }, type }: { view: View; type: ElementType }): ReactNode {
  const flow = useReactFlow();
  const [ghost, setGhost] = useState<Element>();

  function aim({ clientX: x, clientY: y }: MouseEvent): Element {
    const centre = snap(flow.screenToFlowPosition({ x, y }), centresOf(diagram));
    const element = blankElement(diagram, type, centre);
    update({ hints: { guides: centre.guides, target: hostFor(diagram, element, new Set())?.id } });
    return element;
  }

  return (
    <div
      className="placer"
      onPointerMove={(event) => setGhost(aim(event))}
      onPointerUp={(event) => place(type, centreOf(aim(event).attrs))}
    >
      <ViewportPortal>
        {ghost && (
          <div
            className={`ghost ${type}`}
            style={{ left: ghost.attrs.x, top: ghost.attrs.y, width: ghost.attrs.width, height: ghost.attrs.height }}
          />
        )}
      </ViewportPortal>
    </div>
  );
}

export function Palette({ view }: { view: View }): ReactNode {
  const tool = useStudio((state) => state.tool);
  const { bounds } = view.scene;

  /** The keyboard has no pointer to aim, so its element goes below the others. */
  function placeBelow(type: ElementType): void {
    place(type, snap({ x: centreOf(bounds).x, y: bounds.y + bounds.height + 70 }, []));
    update({ reveal: {} });
  }

  return (
    <>
      {tool && <Placer view={view} type={tool} />}
      <div className="palette floating" role="toolbar" aria-label="Add">
        {TOOLS.map((type) => (
          <button
            key={type}
            aria-pressed={tool === type}
            onPointerDown={() => update({ tool: tool === type ? undefined : type, hints: {} })}
            onClick={({ detail }) => detail === 0 && placeBelow(type)}
          >
            <Icon name={type} />
            {ELEMENT_NAMES[view.model.kind][type]}
          </button>
        ))}
      </div>
    </>
  );
}
