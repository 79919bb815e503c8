// Model files on disk. Everything else in this folder also runs in a browser.
import { readFileSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { readTextFile, showPath } from '../../support/text-file.js';
import { LIMITS } from './format.js';
import { parseModelFile, type ModelFile } from './model-file.js';
import type { Model } from './model.js';
import { viewModel } from './view.js';

/** UTF-8 is kept exactly, byte order mark and line ends included, so that it can be written back as it was. */
export function readModelText(path: string): string {
  const plain = readTextFile(path, LIMITS.fileMiB);
  try {
    const exact = new TextDecoder('utf-8', { fatal: true, ignoreBOM: true }).decode(readFileSync(path));
    // A pipe gives nothing a second time, and UTF-16 with no byte order mark passes for UTF-8.
    return exact === '' || exact.includes('\0') ? plain : exact;
  } catch {
    return plain;
  }
}

export const readModelFile = (path: string): ModelFile => parseModelFile(readModelText(path), showPath(resolve(path)));

export interface ReadOptions {
  /** The files of linked diagrams, by the editor's number for each or by the name of the state that embeds it. */
  embed?: Record<string, string>;
}

/** Reads a model with the models that it links. It may be ill-formed: see `checkModel`. */
export function readModel(path: string, { embed = {} }: ReadOptions = {}): Model {
  const given = new Map(Object.entries(embed));
  return viewModel(readModelFile(path), (link, from, state) => {
    const linked =
      given.get(state) ?? given.get(link.id ?? '') ?? (link.path && resolve(dirname(from.file), link.path));
    return linked ? readModelFile(linked) : undefined;
  });
}
