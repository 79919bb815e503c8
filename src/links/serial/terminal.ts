import { lstatSync, realpathSync, statSync, type BigIntStats } from 'node:fs';

/** A pseudo-terminal, and the name that led to it. Each text changes when that thing is made afresh. */
export interface Terminal {
  name: string;
  device: string;
}

const identity = ({ ino, ctimeNs }: BigIntStats): string => `${ino} ${ctimeNs}`;

/** Undefined unless the path leads to a pseudo-terminal. */
export function identifyTerminal(path: string): Terminal | undefined {
  try {
    if (!/^\/dev\/(pts\/|ttys)\d+$/.test(realpathSync(path))) return undefined;
    const entry = lstatSync(path, { bigint: true });
    return {
      name: entry.isSymbolicLink() ? identity(entry) : path,
      device: identity(statSync(path, { bigint: true })),
    };
  } catch {
    return undefined;
  }
}

/**
 * Whether the old name now leads to another terminal. The system gives a closed one's number to the next,
 * which may be somebody's shell, so only a link that has been made again counts as a replug.
 */
export function isStale(before: Terminal, path: string): boolean {
  const now = identifyTerminal(path);
  return now?.name === before.name && now.device !== before.device;
}
