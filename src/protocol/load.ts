import { existsSync } from 'node:fs';
import { extname, resolve } from 'node:path';
import { suggest, UserError } from '../support/errors.js';
import { showPath } from '../support/text-file.js';
import { BUILT_IN } from './builtin/index.js';
import { compileProtocol } from './compile.js';
import type { Dictionary } from './dictionary.js';
import type { Protocol } from './protocol.js';

export interface LoadOptions {
  /** The folder against which a file's name is resolved. */
  baseDir: string;
  /** Gives the exports of a user's TypeScript or JavaScript module. */
  loadModule(path: string): Promise<unknown>;
}

/** `source` is the name of a built-in protocol, or a YAML, XTCE or CSV file. */
export async function loadProtocol(source: string, { baseDir, loadModule }: LoadOptions): Promise<Protocol> {
  const dictionary = await read(source, baseDir, baseDir, []);
  const modules = new Map<string, unknown>();
  for (const { framing, checksum } of Object.values(dictionary.wire)) {
    for (const part of [framing, checksum?.algorithm]) {
      if (typeof part === 'object' && 'path' in part)
        modules.set(part.path, await loadModule(resolve(baseDir, part.path)));
    }
  }
  const protocol = compileProtocol(dictionary, modules);
  // Asking builds the frame codecs, so that a faulty module is found before any scenario runs.
  protocol.gap('toDevice');
  protocol.gap('fromDevice');
  return protocol;
}

/** The dictionary names modules by their paths from `baseDir`, so that traces are alike on every machine. */
async function read(source: string, folder: string, baseDir: string, extenders: string[]): Promise<Dictionary> {
  const builtIn = BUILT_IN.get(source.trim().toLowerCase());
  if (builtIn) return builtIn();
  const path = resolve(folder, source);
  const extension = extname(path).toLowerCase();
  if (extension === '' && !existsSync(path)) {
    throw new UserError(`"${source}" is neither a file nor a built-in protocol. ${suggest(source, BUILT_IN.keys())}`);
  }
  if (extension === '.xml' || extension === '.xtce') return (await import('./xtce/read.js')).readXtce(path);
  if (extension === '.csv') return (await import('./csv/read.js')).readCsv(path);
  if (extenders.includes(path)) throw new UserError(`${showPath(path)} extends itself.`);
  const { readYaml } = await import('./yaml/read.js');
  return readYaml(path, baseDir, (base, from) => read(base, from, baseDir, [...extenders, path]));
}
