// What each request does, and who may make it.
import { createHash } from 'node:crypto';
import { mkdirSync, rmdirSync } from 'node:fs';
import { basename } from 'node:path';
import * as z from 'zod';
import { linkedFiles } from '../codegen/editor/links.js';
import { parseModelFile } from '../codegen/editor/model-file.js';
import { UserError } from '../support/errors.js';
import type { Operations, Request, Result, Share } from './api.js';
import type { Folder } from './folder.js';
import { Git } from './git.js';
import { Models } from './models.js';
import { Refusal } from './refusal.js';
import type { Shares } from './shares.js';
import { listTraces, summariseTrace, summariseUpload } from './traces.js';

/** The holder of the printed token, or of a share link. */
export type Caller = 'owner' | Share;

type Table = {
  [Name in keyof Operations]: {
    takes: z.ZodType<Request<Name>>;
    owner(request: Request<Name>): Result<Name> | Promise<Result<Name>>;
    /** Without this, it is the owner's alone. */
    guest?(request: Request<Name>, share: Share): Result<Name>;
  };
};

const text = z.string();
const path = z.string().max(1024);
const nothing = z.object({});

function tableFor(folder: Folder, shares: Shares): Table {
  const models = new Models(folder);
  const git = new Git(folder, models);
  const identity = {
    name: basename(folder.root),
    key: createHash('sha256').update(folder.root).digest('hex').slice(0, 16),
  };

  return {
    list: {
      takes: nothing,
      owner() {
        const { files, emptyFolders, cutShort } = folder.contents();
        return { access: 'owner', folder: identity, models: models.entries(files), emptyFolders, cutShort };
      },
      guest(_, { access, path }) {
        const listed = models.entries(models.withLinked(path));
        return { access, folder: identity, shared: path, models: listed, emptyFolders: [], cutShort: false };
      },
    },
    read: {
      takes: z.object({ path }),
      owner: ({ path }) => models.read(path),
      guest({ path }, share) {
        if (!models.withLinked(share.path).includes(path)) throw new Refusal(403, `This link does not cover ${path}.`);
        return models.read(path);
      },
    },
    save: {
      takes: z.object({ path, text, base: text.nullable() }),
      owner: ({ path, text, base }) => models.save(path, text, base),
      guest({ path, text, base }, share) {
        if (share.access !== 'write' || path !== share.path) throw new Refusal(403, `This link cannot change ${path}.`);
        // A guest may read what the model links, so a new link would open any model in the folder.
        const covered = models.withLinked(path);
        const stray = linkedFiles(parseModelFile(text, path).diagram, path).find((link) => !covered.includes(link));
        if (stray) throw new Refusal(403, `This link does not cover ${stray}, so only the owner can embed it.`);
        return models.save(path, text, base);
      },
    },
    rename: {
      takes: z.object({ path, to: path }),
      owner({ path, to }) {
        models.rename(path, to);
        shares.change((all) => all.map((share) => (share.path === path ? { ...share, path: to } : share)));
      },
    },
    remove: {
      takes: z.object({ path, base: text }),
      owner({ path, base }) {
        models.remove(path, base);
        shares.change((all) => all.filter((share) => share.path !== path));
      },
    },
    addFolder: {
      takes: z.object({ path }),
      owner: ({ path }) => void mkdirSync(folder.locate(path), { recursive: true }),
    },
    removeFolder: { takes: z.object({ path }), owner: ({ path }) => rmdirSync(folder.locate(path)) },
    shares: { takes: z.object({ path }), owner: ({ path }) => shares.all().filter((share) => share.path === path) },
    share: {
      takes: z.object({ path, access: z.enum(['read', 'write']) }),
      owner({ path, access }) {
        models.read(path);
        return shares.add(path, access);
      },
    },
    revoke: {
      takes: z.object({ token: text }),
      owner: ({ token }) => shares.change((all) => all.filter((share) => share.token !== token)),
    },
    history: { takes: z.object({ path }), owner: ({ path }) => git.history(path) },
    revision: { takes: z.object({ path, hash: text }), owner: ({ path, hash }) => git.revision(path, hash) },
    commit: {
      takes: z.object({ paths: z.array(path).min(1), message: z.string().regex(/^[^\0]{1,10000}$/) }),
      owner: ({ paths, message }) => git.commit(paths, message),
    },
    startRepository: { takes: nothing, owner: () => git.start() },
    traces: { takes: nothing, owner: () => listTraces(folder) },
    trace: { takes: z.object({ path }), owner: ({ path }) => summariseTrace(folder.locate(path)) },
    uploadedTrace: {
      takes: z.object({ name: path, text }),
      owner: ({ name, text }) => summariseUpload(folder, name, text),
    },
  };
}

export type Perform = (name: string, body: unknown, caller: Caller) => unknown;

export function operationsOn(folder: Folder, shares: Shares): Perform {
  const table = tableFor(folder, shares);

  function perform<Name extends keyof Operations>(name: Name, body: unknown, caller: Caller): unknown {
    const { takes, owner, guest } = table[name];
    const request = takes.safeParse(body);
    if (!request.success) throw new UserError(`A bad request to ${name}:\n${z.prettifyError(request.error)}`);
    if (caller === 'owner') return owner(request.data);
    if (!guest) throw new Refusal(403, 'A share link does not allow that.');
    return guest(request.data, caller);
  }

  return (name, body, caller) => {
    if (!Object.hasOwn(table, name)) throw new Refusal(404, 'There is no such operation.');
    return perform(name as keyof Operations, body, caller);
  };
}
