import type { ReactNode } from 'react';

const PATHS = {
  add: 'M8 3v10M3 8h10',
  minus: 'M3 8h10',
  close: 'M4 4l8 8M12 4l-8 8',
  undo: 'M6 3L3 6l3 3M3 6h6.5a3.5 3.5 0 010 7H7',
  redo: 'M10 3l3 3-3 3M13 6H6.5a3.5 3.5 0 000 7H9',
  layout: 'M6 2h4v3H6zM2 11h4v3H2zM10 11h4v3h-4zM8 5v3M4 11V8h8v3',
  fit: 'M2 6V2h4M10 2h4v4M14 10v4h-4M6 14H2v-4',
  folder: 'M2 4h4l1.5 1.5H14V13H2z',
  import: 'M8 10V2M5 5l3-3 3 3M3 10v3.5h10V10',
  download: 'M8 2v8M5 7l3 3 3-3M3 10v3.5h10V10',
  share: 'M7 9l2-2M7 4.5l1-1a3.1 3.1 0 014.5 4.5l-1 1M9 11.5l-1 1A3.1 3.1 0 013.5 8l1-1',
  trash: 'M3 4.5h10M6.5 4.5v-2h3v2M4.5 4.5l.5 9h6l.5-9',
  down: 'M4 6l4 4 4-4',
  up: 'M4 10l4-4 4 4',
  left: 'M10 4L6 8l4 4',
  right: 'M6 4l4 4-4 4',
  first: 'M11 4L7 8l4 4M4.5 4v8',
  last: 'M5 4l4 4-4 4M11.5 4v8',
  play: 'M5 3l8 5-8 5z',
  stop: 'M4 4h8v8H4z',
  check: 'M3 8.5l3.5 3.5L13 4.5',
  stateMachine: 'M2 2.5h6v4H2zM8 9.5h6v4H8zM4.5 6.5v5H8M11.5 9.5v-5H8',
  procedure: 'M4 1.5h8V5H4zM8 5v3M8 8l3.2 3.2L8 14.4l-3.2-3.2z',
  faulty: 'M8 2l6.5 11.5h-13zM8 6.5v3M8 11.5v.1',
  init: 'M8 4a4 4 0 100 8 4 4 0 000-8z',
  final: 'M8 2.5a5.5 5.5 0 100 11 5.5 5.5 0 000-11zM8 6a2 2 0 100 4 2 2 0 000-4zM8 7.3v1.4M7.3 8h1.4',
  state: 'M4 3.5h8A2.5 2.5 0 0114.5 6v4a2.5 2.5 0 01-2.5 2.5H4A2.5 2.5 0 011.5 10V6A2.5 2.5 0 014 3.5z',
  choice: 'M8 2l6 6-6 6-6-6z',
  note: 'M3 2.5h7l3 3v8H3zM10 2.5v3h3',
};

export type IconName = keyof typeof PATHS;

export const Icon = ({ name }: { name: IconName }): ReactNode => (
  <svg className={`icon icon-${name}`} viewBox="0 0 16 16" aria-hidden>
    <path d={PATHS[name]} />
  </svg>
);
