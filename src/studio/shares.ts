// Share links. They are kept in the folder, so that they outlast a restart, where git ignores them and no request can read them.
import { createHash, randomBytes, timingSafeEqual } from 'node:crypto';
import { existsSync, realpathSync } from 'node:fs';
import { dirname, join } from 'node:path';
import * as z from 'zod';
import { UserError } from '../support/errors.js';
import { readTextFile, showPath } from '../support/text-file.js';
import type { Share } from './api.js';
import { writeAtomically, type Folder } from './folder.js';

const MOST_SHARES = 1000;

const Stored = z.array(
  z.object({ token: z.string().min(32), path: z.string(), access: z.enum(['read', 'write']), created: z.string() }),
);

export const newToken = (): string => randomBytes(16).toString('hex');

const digest = (token: string): Buffer => createHash('sha256').update(token).digest();
export const isSameToken = (a: string, b: string): boolean => timingSafeEqual(digest(a), digest(b));

export class Shares {
  private readonly file: string;

  constructor(folder: Folder) {
    this.file = join(folder.root, '.hilbench-studio', 'shares.json');
    this.all();
  }

  /** Read afresh each time, so that a link revoked by one studio is dead in another on the same folder. */
  all(): Share[] {
    for (const path of [dirname(this.file), this.file]) {
      if (existsSync(path) && realpathSync(path) !== path) {
        throw UserError.at(showPath(path), undefined, 'this must not be a symbolic link');
      }
    }
    if (!existsSync(this.file)) return [];
    const text = readTextFile(this.file);
    try {
      return Stored.parse(JSON.parse(text));
    } catch {
      throw UserError.at(showPath(this.file), 1, 'this is not a list of share links. Deleting it revokes them all.');
    }
  }

  find(token: string): Share | undefined {
    return this.all().find((share) => isSameToken(share.token, token));
  }

  add(path: string, access: Share['access']): Share {
    if (this.all().length >= MOST_SHARES) throw new UserError(`There are ${MOST_SHARES} links already. Revoke some.`);
    const share = { token: newToken(), path, access, created: new Date().toISOString() };
    this.change((shares) => [...shares, share]);
    return share;
  }

  change(change: (shares: Share[]) => Share[]): void {
    const before = this.all();
    const after = change(before);
    if (JSON.stringify(after) === JSON.stringify(before)) return;
    writeAtomically(join(dirname(this.file), '.gitignore'), '*\n');
    writeAtomically(this.file, `${JSON.stringify(after, null, 2)}\n`, 0o600);
  }
}
