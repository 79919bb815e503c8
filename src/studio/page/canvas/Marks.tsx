import { createContext, createElement, useContext, type ReactNode } from 'react';
import type { Mark } from '../../../codegen/drawing/marks.js';

/** Classes, such as `active` or `error`, by the keys of figures and lines. */
export const Highlights = createContext<ReadonlyMap<string, string>>(new Map());

const propName = (name: string): string =>
  name === 'class' ? 'className' : name.replace(/-(.)/g, (_, letter: string) => letter.toUpperCase());

function render(mark: Mark | string, highlights: ReadonlyMap<string, string>): ReactNode {
  if (typeof mark === 'string') return mark;
  const props = Object.fromEntries(Object.entries(mark.attributes).map(([name, value]) => [propName(name), value]));
  if (mark.key) props.className = `${props.className ?? ''} ${highlights.get(mark.key) ?? ''}`;
  return createElement(mark.tag, props, ...mark.children.map((child) => render(child, highlights)));
}

export const Marks = ({ mark }: { mark: Mark }): ReactNode => render(mark, useContext(Highlights));
