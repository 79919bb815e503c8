import type { ReactNode } from 'react';

export const ActivePath = ({ path }: { path: string[] }): ReactNode => (
  <output className={path.length > 0 ? 'path running' : 'path'} aria-label="Active">
    {path.join(' › ') || 'Stopped'}
  </output>
);
