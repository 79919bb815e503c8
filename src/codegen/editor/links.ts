// Links between model files. Paths here use "/", and no Node API, so that the studio's page can follow links too.
import type { Diagram, ElementProperties } from './format.js';
import type { Link } from './model.js';
import { clean } from './slots.js';

export function linkOf({ embedSmId, embedFile }: ElementProperties): Link | undefined {
  const id = String(embedSmId ?? '').trim();
  const path = clean(embedFile).replaceAll('\\', '/');
  if (!path && (id === '' || id === '0')) return undefined;
  return { ...(id && id !== '0' && { id }), ...(path && { path }) };
}

export const baseName = (path: string): string => path.replace(/^.*[\\/]/s, '').replace(/\.json$/i, '');

/** Where `link`, written in the file `from`, leads. */
export function followLink(from: string, link: string): string {
  const parts = link.startsWith('/') ? [] : from.split('/').slice(0, -1);
  for (const part of link.split('/')) {
    if (part === '..' && parts.length > 0 && parts.at(-1) !== '..') parts.pop();
    else if (part !== '.') parts.push(part);
  }
  return parts.join('/');
}

/** How the file `from` refers to the file `to`; both are relative to one folder. */
export function linkBetween(from: string, to: string): string {
  const [here, there] = [from.split('/').slice(0, -1), to.split('/')];
  while (here.length > 0 && here[0] === there[0]) [here, there].forEach((parts) => parts.shift());
  return [...here.map(() => '..'), ...there].join('/');
}

/** The files that the diagram in the file `path` links. */
export const linkedFiles = ({ states }: Diagram, path: string): string[] =>
  states.flatMap(({ fwprop }) => linkOf(fwprop)?.path ?? []).map((link) => followLink(path, link));

/** The diagram of the file `path`, with its links right for when the file `from` has become `to`. It may be that file. */
export function withLinksMoved(diagram: Diagram, path: string, from: string, to: string): Diagram {
  const after = (file: string): string => (file === from ? to : file);
  const states = diagram.states.map((state) => {
    const link = linkOf(state.fwprop)?.path;
    if (!link) return state;
    const target = after(followLink(path, link));
    if (followLink(after(path), link) === target) return state;
    return { ...state, fwprop: { ...state.fwprop, embedFile: linkBetween(after(path), target) } };
  });
  return { ...diagram, states };
}
