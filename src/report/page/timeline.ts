import { formatDuration, type Micros } from '../../time/duration.js';
import type { Detail } from '../data.js';
import { cut, failureTimes, roughly } from '../results.js';
import { describe } from './describe.js';
import { fill, h, number, onWidth, svg, type Child } from './dom.js';
import { drawLane, itemAt, LANE_HEIGHT } from './draw.js';
import { checkRows, extentOf, lanesOf, type Item } from './lanes.js';
import { fitText, Scale, timeAxis } from './scale.js';
import type { Viewport } from './viewport.js';

const AXIS_HEIGHT = 26;
const DRAG_STARTS_AT = 4;

interface Options {
  tolerance: Micros;
  showStep(step: number): void;
  /** If there is a failure to show. */
  showFailure?: () => void;
}

/** The width of the column of names, which the plots share so that their times line up. */
export const gutterFor = (width: number): number => (width < 560 ? 84 : 128);

/** The whole scenario in a strip, with the part on show and the failure. */
function minimap(view: Viewport, failure: Micros | undefined): HTMLElement {
  const percent = (time: Micros): number => Math.max(0, Math.min(100, (100 * time) / (view.duration || 1)));
  const thumb = h('i');
  const move = ({ buttons, clientX }: PointerEvent): void => {
    const { left, width } = strip.getBoundingClientRect();
    if (buttons === 1) view.centreOn(((clientX - left) / width) * view.duration);
  };
  const marker = failure !== undefined && h('b.failed', { style: `left:${percent(failure)}%` });
  const strip = h('div.minimap', { pointerdown: move, pointermove: move, 'aria-hidden': 'true' }, thumb, marker);
  const update = (): void => {
    thumb.style.cssText = `left:${percent(view.from)}%;width:${percent(view.to) - percent(view.from)}%`;
  };
  view.on('move', update);
  update();
  return strip;
}

function hatching(): SVGElement {
  const tile = { id: 'hatch', width: 6, height: 6, patternUnits: 'userSpaceOnUse', patternTransform: 'rotate(45)' };
  return svg('pattern', tile, svg('path', { d: 'M3 0v6' }));
}

export function timeline(detail: Detail, view: Viewport, { tolerance, showStep, showFailure }: Options): HTMLElement {
  const lanes = lanesOf(detail, view.duration);
  const height = AXIS_HEIGHT + lanes.length * LANE_HEIGHT;
  const middleOf = (lane: number): number => AXIS_HEIGHT + (lane + 0.5) * LANE_HEIGHT;
  const failed = detail.checks.findLast(({ passed }) => !passed);
  const failure = failureTimes(detail).at(-1);
  const drawing = svg('svg.drawing', { height });
  const tip = h('div.tip', { hidden: true });
  const readout = h('output.muted.small');
  let width = 0;
  const scaleNow = (): Scale => new Scale(view.from, view.to, gutterFor(width), width);

  function overlays(scale: Scale): Child {
    const rule = (style: string, time: Micros): Child =>
      scale.shows(time) && svg(`path.rule.${style}`, { d: `M${scale.x(time)} ${AXIS_HEIGHT}V${height}` });
    const early = failed?.actual !== undefined && failed.actual < (failed.earliest ?? -Infinity);
    const bound = !failed ? failure : failed.silence ? failed.actual : early ? failed.earliest : failed.latest;
    const miss = bound !== undefined && failed?.actual !== undefined && [scale.x(bound), scale.x(failed.actual)];
    return [
      miss && svg('path.miss.failed', { d: `M${miss[0]} ${AXIS_HEIGHT}H${miss[1]}V${height}H${miss[0]}z` }),
      detail.marks.map(
        (time) => scale.shows(time) && svg('path.mark', { d: `M${scale.x(time) - 4} ${AXIS_HEIGHT - 5}h8l-4 6z` }),
      ),
      bound !== undefined && rule('failed', bound),
    ];
  }

  function selection(scale: Scale): Child {
    return lanes.map(({ points, bars }, index) => {
      const item = view.selected && [...points, ...bars].findLast(({ event }) => event === view.selected);
      if (!item || !scale.shows(item.from ?? item.t, item.t)) return false;
      const [from, to] = [scale.x(item.from ?? item.t), scale.x(item.t)];
      return svg('rect.selection', { x: from - 5, y: middleOf(index) - 13, width: to - from + 10, height: 26, rx: 5 });
    });
  }

  function draw(): void {
    readout.textContent = `${roughly(Math.round(view.span))} across`;
    if (width === 0) return;
    const scale = scaleNow();
    // The rest of a window that was met long ago is of no interest.
    const live = detail.checks.filter((check) => {
      const [from, to] = extentOf(check);
      return scale.shows(from, check.passed ? Math.max(check.origin, check.actual ?? to) : to);
    });
    const rows = checkRows(live, lanes.filter(({ checkRow }) => checkRow !== undefined).length);
    fill(
      drawing,
      hatching(),
      timeAxis(scale, 6, height, 16),
      overlays(scale),
      lanes.map((lane, index) => drawLane(lane, rows[lane.checkRow ?? -1] ?? [], scale, middleOf(index), tolerance)),
      selection(scale),
      svg('rect.gutter', { width: scale.left, height }),
      lanes.map(({ name, title }, index) => [
        name !== '' && svg('path.grid', { d: `M0 ${middleOf(index) - LANE_HEIGHT / 2}H${width}` }),
        svg(
          'text.lane',
          { x: 14, y: middleOf(index) + 4 },
          fitText(name, scale.left - 16),
          svg('title', {}, title ?? name),
        ),
      ]),
    );
  }

  const pointer = ({ clientX, clientY }: MouseEvent): { x: number; y: number; item?: Item } => {
    const { left, top } = drawing.getBoundingClientRect();
    const [x, y] = [clientX - left, clientY - top];
    const lane = lanes[Math.floor((y - AXIS_HEIGHT) / LANE_HEIGHT)];
    return { x, y, item: lane && x >= gutterFor(width) ? itemAt(lane, scaleNow(), x) : undefined };
  };
  let drag: { x: number; moved: boolean } | undefined;

  function pointermove(event: PointerEvent): void {
    if (drag && (drag.moved ||= Math.abs(event.clientX - drag.x) > DRAG_STARTS_AT)) {
      view.pan(((drag.x - event.clientX) * view.span) / (width - gutterFor(width)));
      drag.x = event.clientX;
      tip.hidden = true;
      return;
    }
    const { x, y, item } = pointer(event);
    tip.hidden = !item;
    if (!item) return;
    const { title, text } = item.event ? describe(item.event, detail) : { title: item.label, text: '' };
    fill(
      tip,
      h('b', {}, title),
      ` at ${formatDuration(item.event?.t ?? item.from!)}`,
      text && h('div', {}, cut(text, 160)),
    );
    tip.style.cssText = `top:${y + 16}px;left:${Math.max(0, Math.min(x + 12, width - 330))}px`;
  }

  function pointerup(event: PointerEvent): void {
    const item = drag?.moved === false ? pointer(event).item : undefined;
    drag = undefined;
    if (item?.event) view.select(item.event);
    else if (item?.step !== undefined) showStep(item.step);
  }

  function wheel(event: WheelEvent): void {
    event.preventDefault();
    const [across, down] = [event.deltaX, event.deltaY].map((delta) => (event.deltaMode ? 30 : 1) * delta);
    if (Math.abs(across) > Math.abs(down)) view.pan((across * view.span) / width);
    else view.zoom(Math.exp(down / 400), scaleNow().time(pointer(event).x));
  }

  const actions: Record<string, (() => void) | undefined> = {
    '+': () => view.zoom(0.5),
    '=': () => view.zoom(0.5),
    '-': () => view.zoom(2),
    '0': () => view.fit(0, view.duration),
    f: showFailure,
    ArrowLeft: () => view.pan(-view.span / 5),
    ArrowRight: () => view.pan(view.span / 5),
  };
  const surface: HTMLElement = h(
    'div.surface',
    {
      tabindex: 0,
      role: 'group',
      'aria-label': 'Timeline. Plus and minus zoom, the arrow keys move, 0 shows all and F the failure.',
      wheel,
      pointermove,
      pointerup,
      pointerdown: ({ clientX, pointerId }: PointerEvent) => {
        drag = { x: clientX, moved: false };
        surface.setPointerCapture(pointerId);
      },
      pointercancel: () => (drag = undefined),
      pointerleave: () => (tip.hidden = true),
      keydown: (event: KeyboardEvent) => {
        const action = event.ctrlKey || event.metaKey || event.altKey ? undefined : actions[event.key];
        if (action) event.preventDefault();
        action?.();
      },
    },
    drawing,
    tip,
  );
  onWidth(surface, (now) => {
    width = now;
    draw();
  });
  view.on('move', draw);
  view.on('select', draw);

  const button = (key: string, name: string, text = name): Child =>
    actions[key] && h('button', { click: actions[key], 'aria-label': name, title: `${name} (${key})` }, text);
  const { events, eventCount } = detail;
  const thinned = `Thinned out: ${number(events.length)} of ${number(eventCount)} events are in this page, most of them near ${showFailure ? 'the failure' : 'the start and the end'}. Hatching marks where others are left out. The trace holds them all.`;
  return h(
    'section.card.timeline',
    {},
    h(
      'header',
      {},
      h('h2', {}, 'Timeline'),
      readout,
      h(
        'div.segments',
        {},
        button('-', 'Zoom out', '−'),
        button('+', 'Zoom in', '+'),
        button('0', 'Show all'),
        button('f', 'Show the failure', 'Failure'),
      ),
    ),
    surface,
    minimap(view, failure),
    events.length < eventCount && h('p.note', {}, thinned),
  );
}
