import type { Model } from '../editor/model.js';
import { grown } from './geometry.js';
import { mark, round, sceneMarks, type Mark } from './marks.js';
import { sceneOf } from './scene.js';
import { FONT } from './text.js';

const MARGIN = 20;
const NOT_IN_XML = /[^\t\n\r\u0020-\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/gu;

const escape = (text: string): string =>
  text.replace(NOT_IN_XML, '\ufffd').replace(/[<>&"]/g, (character) => `&#${character.charCodeAt(0)};`);

function write(node: Mark | string): string {
  if (typeof node === 'string') return escape(node);
  const attributes = Object.entries(node.attributes)
    .filter(([name]) => name !== 'class')
    .map(([name, value]) => ` ${name}="${typeof value === 'number' ? round(value) : escape(value)}"`)
    .join('');
  if (node.children.length === 0) return `<${node.tag}${attributes}/>`;
  const gap = node.tag === 'svg' ? '\n' : '';
  return `<${node.tag}${attributes}>${gap}${node.children.map(write).join(gap)}${gap}</${node.tag}>`;
}

/** A picture of the model that needs no other file. */
export function modelSvg(model: Model): string {
  const scene = sceneOf(model);
  const { x, y, width, height } = grown(scene.bounds, MARGIN);
  const viewBox = [x, y, width, height].map(round).join(' ');
  const svg = mark(
    'svg',
    { xmlns: 'http://www.w3.org/2000/svg', viewBox, width, height, 'font-family': FONT },
    mark('title', {}, model.name),
    mark('rect', { x, y, width, height, fill: '#fff' }),
    ...sceneMarks(scene),
  );
  return `${write(svg)}\n`;
}
