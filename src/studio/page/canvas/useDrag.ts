import { useReactFlow } from '@xyflow/react';
import type { PointerEvent as ReactPointerEvent } from 'react';
import type { Point } from '../../../codegen/editor/format.js';
import { attempt } from '../state/notices.js';
import { current, update } from '../state/store.js';
import { canEdit } from '../state/view.js';

/** In pixels. A shorter movement is a click. */
const THRESHOLD = 4;

/** Points are in the diagram's coordinates. */
export interface Drag {
  move(point: Point): void;
  drop?(point: Point): void;
}

/** A drag that ends on the element where it began is followed by a click, which would select that element. */
function swallowClick(): void {
  const swallow = (event: Event): void => event.stopPropagation();
  addEventListener('click', swallow, true);
  setTimeout(() => removeEventListener('click', swallow, true));
}

/** Gives a function for a pointer-down handler to call, which follows the pointer until it is let go. */
export function useDrag(): (event: ReactPointerEvent, begin: (start: Point) => Drag) => void {
  const flow = useReactFlow();
  return (down, begin) => {
    if (down.button !== 0 || !canEdit(current())) return;
    down.stopPropagation();
    const pointOf = ({ clientX: x, clientY: y }: ReactPointerEvent | PointerEvent): Point =>
      flow.screenToFlowPosition({ x, y });
    const listening = new AbortController();
    const { signal } = listening;
    let drag: Drag | undefined;

    function move(event: PointerEvent): void {
      const isFar = Math.hypot(event.clientX - down.clientX, event.clientY - down.clientY) > THRESHOLD;
      if (isFar) drag ??= begin(pointOf(down));
      drag?.move(pointOf(event));
    }
    function end(event: PointerEvent): void {
      listening.abort();
      if (drag) swallowClick();
      update({ hints: {} });
      if (event.type === 'pointerup') attempt(() => drag?.drop?.(pointOf(event)));
    }
    addEventListener('pointermove', move, { signal });
    addEventListener('pointerup', end, { signal });
    addEventListener('pointercancel', end, { signal });
  };
}
