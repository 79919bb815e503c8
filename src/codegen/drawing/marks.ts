// The look of a diagram, as a tree of SVG elements that can be written to a file or put on a page.
import type { Box, Point } from '../editor/format.js';
import { along, centreOf, grown, outlineOf } from './geometry.js';
import type { Figure, Line, Scene } from './scene.js';
import { fitText, LINE_SPACING, TEXT_SIZE, textWidth, type FittedText } from './text.js';

export interface Mark {
  tag: string;
  attributes: Record<string, string | number>;
  children: (Mark | string)[];
  /** That of the figure or line which it is the whole of. */
  key?: string;
}

export const mark = (tag: string, attributes: Mark['attributes'], ...children: Mark['children']): Mark => ({
  tag,
  attributes,
  children,
});

const INK = '#1e293b';
const STROKE = '#475569';
const MUTED = '#64748b';
const NOTE = { fill: '#fffbe6', stroke: '#d9c27a', ink: '#5c4a14' };
const HOST_FILLS = ['#f4f6fa', '#e9edf5'];

export const TITLE_HEIGHT = 22;
export const TITLE_SIZE = 11.5;
export const PADDING = 7;

export const round = (value: number): number => Math.round(value * 100) / 100;
const at = ({ x, y }: Point): string => `${round(x)} ${round(y)}`;
const rect = ({ x, y, width, height }: Box, attributes: Mark['attributes']): Mark =>
  mark('rect', { x, y, width, height, ...attributes });

/** `textLength` holds a line to its measured width where another font stands in for Arial. */
function text({ lines, size }: FittedText, x: number, top: number, style: Mark['attributes'], lead = ''): Mark[] {
  return lines.flatMap((line, i) => {
    const words = line.trimStart();
    if (words === '') return [];
    const attributes = {
      x: x + (style['text-anchor'] ? 0 : textWidth(line, size) - textWidth(words, size)),
      y: top + size * (i * LINE_SPACING + 0.95),
      'font-size': size,
      textLength: textWidth(words.replace(/ +/g, ' '), size) * (style['font-weight'] ? 1.05 : 1),
      lengthAdjust: 'spacingAndGlyphs',
      fill: INK,
      ...style,
    };
    if (i > 0 || !lead || !words.startsWith(lead)) return mark('text', attributes, words);
    return mark('text', attributes, mark('tspan', { 'font-weight': 700 }, lead), words.slice(lead.length));
  });
}

const heightOf = ({ lines, size }: FittedText): number => lines.length * size * LINE_SPACING;

function centred(fitted: FittedText, box: Box, style: Mark['attributes'] = {}, lead = ''): Mark[] {
  const { x, y } = centreOf(box);
  return text(fitted, x, y - heightOf(fitted) / 2, { 'text-anchor': 'middle', ...style }, lead);
}

function miniature(scene: Scene, room: Box): Mark[] {
  const { bounds } = scene;
  const scale = Math.min(1, room.width / bounds.width, room.height / bounds.height);
  if (room.height < 12 || !(scale > 0)) return [];
  const [from, to] = [centreOf(bounds), centreOf(room)];
  const transform = `translate(${at(to)}) scale(${scale.toFixed(4)}) translate(${at({ x: -from.x, y: -from.y })})`;
  return [mark('g', { transform }, ...sceneMarks(scene))];
}

function stateMarks({ element: { attrs: box }, title, lines, hasChildren, link, depth }: Figure): Mark[] {
  const width = box.width - 2 * PADDING;
  const look =
    hasChildren || link ? { class: 'shape host', fill: HOST_FILLS[depth % 2] } : { class: 'shape', fill: '#fff' };
  const frame = rect(box, { ...look, rx: 9, stroke: STROKE, 'stroke-width': 1.25 });
  const heading = fitText([title], width / 1.05, TITLE_SIZE, TITLE_SIZE);
  if (lines.length === 0 && !hasChildren && !link) return [frame, ...centred(heading, box, { 'font-weight': 700 })];

  const top = box.y + TITLE_HEIGHT;
  const bottom = box.y + box.height - (link ? 16 : 3);
  const body = fitText(lines, width, bottom - top - 4);
  const marks = [
    frame,
    ...centred(heading, { ...box, height: TITLE_HEIGHT + 1 }, { 'font-weight': 700 }),
    mark('path', { d: `M${at({ x: box.x + 0.6, y: top })}h${round(box.width - 1.2)}`, stroke: '#cbd5e1' }),
    ...text(body, box.x + PADDING, top + 4, {}),
  ];
  if (!link) return marks;
  const below = top + heightOf(body) + 8;
  const room = { x: box.x + PADDING, y: below, width, height: bottom - below };
  const caption = fitText([`» ${link.name}`], width, 9, 9);
  return [
    ...marks,
    ...(link.scene ? miniature(link.scene, room) : []),
    ...text(caption, box.x + box.width - PADDING, bottom + 1, { 'text-anchor': 'end', fill: MUTED }),
  ];
}

function noteMarks({ element: { attrs: box }, lines }: Figure): Mark[] {
  const fold = Math.min(9, box.width / 2, box.height / 2);
  const corner = `M${at({ x: box.x + box.width - fold, y: box.y })}`;
  const outline = `${corner}l${fold} ${fold}V${round(box.y + box.height)}H${round(box.x)}V${round(box.y)}Z`;
  const body = fitText(lines, box.width - 2 * PADDING, box.height - 6);
  return [
    mark('path', { class: 'shape', d: outline, fill: NOTE.fill, stroke: NOTE.stroke }),
    mark('path', { d: `${corner}v${fold}h${fold}`, fill: 'none', stroke: NOTE.stroke }),
    ...text(body, box.x + PADDING, box.y + Math.min(10, (box.height - heightOf(body)) / 2), { fill: NOTE.ink }),
  ];
}

function shapeMarks(figure: Figure): Mark[] {
  const { attrs: box, fwprop } = figure.element;
  const { x, y } = centreOf(box);
  const radius = Math.min(box.width, box.height) / 2;
  const outline = { class: 'shape', fill: '#fff', stroke: STROKE, 'stroke-width': 1.25 };
  const disc = (r: number, attributes: Mark['attributes']): Mark => mark('circle', { cx: x, cy: y, r, ...attributes });
  switch (figure.shape) {
    case 'state':
      return stateMarks(figure);
    case 'note':
      return noteMarks(figure);
    case 'action': {
      const body = fitText(figure.lines, box.width - 2 * PADDING, box.height - 4);
      return [rect(box, { ...outline, rx: 9 }), ...centred(body, box, {}, fwprop.identifier?.trim())];
    }
    case 'choice': {
      const { width, height } = outlineOf(figure.element);
      const [dx, dy] = [width / 2, height / 2];
      const corners = [at({ x, y: y - dy }), at({ x: x + dx, y }), at({ x, y: y + dy }), at({ x: x - dx, y })];
      return [mark('path', { ...outline, d: `M${corners.join('L')}Z`, 'stroke-linejoin': 'round' })];
    }
    case 'init':
      return [disc(radius, { ...outline, class: 'shape solid', fill: INK, stroke: INK })];
    case 'final':
      return [disc(radius, outline), disc(radius * 0.62, { fill: INK })];
    case 'notedot':
      return [disc(radius, { class: 'shape', fill: NOTE.stroke })];
  }
}

export const figureMark = (figure: Figure): Mark => ({ ...mark('g', {}, ...shapeMarks(figure)), key: figure.key });

const BEND_RADIUS = 6;
const ARROW = { length: 9, halfWidth: 3.6 };

export function pathThrough(points: Point[]): string {
  const steps = points.map((point, i) => {
    if (i === 0 || i === points.length - 1) return `${i === 0 ? 'M' : 'L'}${at(point)}`;
    const [before, after] = [points[i - 1], points[i + 1]].map((other) => along(point, other, BEND_RADIUS, 0.5));
    return `L${at(before)}Q${at(point)} ${at(after)}`;
  });
  return steps.join('');
}

export function lineMark({ key, points, isNoteLink }: Line): Mark {
  const style = { class: 'course', fill: 'none', stroke: STROKE, 'stroke-width': 1.25 };
  if (isNoteLink) {
    const dashed = { ...style, d: pathThrough(points), stroke: NOTE.stroke, 'stroke-dasharray': '4 3' };
    return { ...mark('g', {}, mark('path', dashed)), key };
  }
  const [before, tip] = points.slice(-2);
  const base = along(tip, before, ARROW.length, Infinity);
  const share = ARROW.halfWidth / ARROW.length;
  const wing = (side: number): string =>
    at({ x: base.x + side * (tip.y - base.y) * share, y: base.y - side * (tip.x - base.x) * share });
  const course = mark('path', { ...style, d: pathThrough([...points.slice(0, -1), along(tip, before, 4, 1)]) });
  const head = mark('path', { class: 'head', d: `M${at(tip)}L${wing(1)}L${wing(-1)}Z`, fill: STROKE });
  return { ...mark('g', {}, course, head), key };
}

export function labelMark({ key, label: { lines, box } }: Line): Mark {
  const plate = rect(grown(box, -1), { class: 'plate', rx: 3, fill: '#fff', 'fill-opacity': 0.85 });
  return {
    ...mark('g', { class: 'label' }, ...(lines.length > 0 ? [plate] : []), ...centred({ lines, size: TEXT_SIZE }, box)),
    key,
  };
}

export const sceneMarks = ({ figures, lines }: Scene): Mark[] => [
  ...figures.map(figureMark),
  ...lines.map(lineMark),
  ...lines.filter(({ label }) => label.lines.length > 0).map(labelMark),
];
