import { readdirSync, realpathSync, statSync } from 'node:fs';
import { join } from 'node:path';

/** Whether a path is a folder, or a link to one. */
export function isFolder(path: string): boolean {
  try {
    return statSync(path).isDirectory();
  } catch {
    return false;
  }
}

/**
 * The paths below a folder, but for hidden ones and `node_modules`. It follows links, and enters a folder only once
 * however many lead to it. `enter` may keep it out of a folder, which is at a depth of 1 or more.
 */
export function pathsUnder(root: string, enter: (folder: string, depth: number) => boolean = () => true): string[] {
  const seen = new Set([realpathSync(root)]);
  const waiting = [{ folder: root, depth: 1 }];
  const paths: string[] = [];
  for (const { folder, depth } of waiting) {
    const items = readdirSync(folder, { withFileTypes: true }).filter(({ name }) => !/^(\.|node_modules$)/.test(name));
    // A folder goes by its own name rather than by that of a link beside it.
    for (const item of items.sort((a, b) => Number(a.isSymbolicLink()) - Number(b.isSymbolicLink()))) {
      const path = join(folder, item.name);
      if (!item.isFile() && isFolder(path)) {
        const real = realpathSync(path);
        if (seen.has(real)) continue;
        seen.add(real);
        if (enter(path, depth)) waiting.push({ folder: path, depth: depth + 1 });
      }
      paths.push(path);
    }
  }
  return paths.sort();
}
