import { useReactFlow, useViewport, useViewportStore } from '@xyflow/react';
import { useEffect, type ReactNode } from 'react';
import { centreOf } from '../../../codegen/drawing/geometry.js';
import { isInside } from '../../../codegen/editor/nesting.js';
import { useStudio } from '../state/store.js';
import type { View } from '../state/view.js';
import { Button } from '../ui/Button.js';

export const ZOOM = { least: 0.05, usual: 1.25, most: 5 };
/** In pixels: clear of the palette above and the controls below. */
const MARGIN = { x: 30, y: 66 };

export function Zoom({ view: { scene } }: { view: View }): ReactNode {
  const flow = useReactFlow();
  const { x, y, zoom } = useViewport();
  const width = useViewportStore((store) => store.width);
  const height = useViewportStore((store) => store.height);
  const reveal = useStudio((state) => state.reveal);

  function fit(): void {
    const { bounds, figures } = scene;
    const room = Math.min((width - 2 * MARGIN.x) / bounds.width, (height - 2 * MARGIN.y) / bounds.height);
    const scale = Math.max(ZOOM.least, Math.min(ZOOM.usual, room));
    const centre = centreOf(bounds);
    const origin =
      figures.length > 0 ? { x: width / 2 - centre.x * scale, y: height / 2 - centre.y * scale } : { x: 0, y: 0 };
    void flow.setViewport({ ...origin, zoom: scale });
  }

  useEffect(fit, [width, flow.viewportInitialized]);
  useEffect(() => {
    const seen = { x: -x / zoom, y: -y / zoom, width: width / zoom, height: height / zoom };
    if (reveal && !(reveal.box && isInside(reveal.box, seen))) fit();
  }, [reveal]);

  return (
    <div className="zoom floating">
      <Button icon="minus" title="Zoom out" action={() => flow.zoomOut()} />
      <output aria-label="Zoom">{Math.round(zoom * 100)}%</output>
      <Button icon="add" title="Zoom in" action={() => flow.zoomIn()} />
      <Button icon="fit" title="Show everything" action={fit} />
    </div>
  );
}
