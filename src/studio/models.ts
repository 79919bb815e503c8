// The model files in the folder. Every change is synchronous, so that no request can come between a check and a write.
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, renameSync, rmSync, statSync } from 'node:fs';
import { dirname } from 'node:path';
import { kindOf } from '../codegen/editor/format.js';
import { linkedFiles, withLinksMoved } from '../codegen/editor/links.js';
import { parseModelFile, serialiseModelFile } from '../codegen/editor/model-file.js';
import { readModelText } from '../codegen/editor/read.js';
import { UserError } from '../support/errors.js';
import { CONFLICT, MISSING, type ModelEntry } from './api.js';
import { writeAtomically, type Folder } from './folder.js';
import { Refusal } from './refusal.js';

/** A faulty model must be listed, so that its fault can be shown; other JSON files must never be served or replaced. */
export const resemblesModel = (text: string): boolean =>
  /"states"\s*:\s*\[/.test(text) && /"(fwprop|editorVersion)"\s*:/.test(text);

const isJson = (path: string): boolean => /\.json$/i.test(path);
const versionOf = (text: string): string => createHash('sha256').update(text).digest('hex').slice(0, 32);

/** What `read` gives, or undefined if the user's file or path is at fault. */
function unlessFaulty<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch (error) {
    if (error instanceof UserError) return undefined;
    throw error;
  }
}

type Summary = ModelEntry & { links: string[] };

export class Models {
  /** Every open page lists the folder every few seconds, so a file is parsed again only when it has changed. */
  private readonly summaries = new Map<string, { stamp: string; summary: Summary | undefined }>();

  constructor(private readonly folder: Folder) {}

  /** Those of `paths` that are models. */
  entries(paths: string[]): ModelEntry[] {
    return paths
      .flatMap((path) => this.summary(path) ?? [])
      .map(({ path, version, kind }) => ({ path, version, kind }));
  }

  /** The model, and every path that its links and theirs name. */
  withLinked(path: string): string[] {
    const paths = new Set([path]);
    for (const each of paths) for (const link of this.summary(each)?.links ?? []) paths.add(link);
    return [...paths];
  }

  read(path: string): { text: string; version: string } {
    const real = this.locate(path);
    if (!existsSync(real)) throw new Refusal(MISSING, `${path}: there is no such file`);
    const text = readModelText(real);
    if (!resemblesModel(text)) throw new Refusal(403, `${path} is not a model file, so the studio leaves it alone.`);
    return { text, version: versionOf(text) };
  }

  save(path: string, text: string, base: string | null): { version: string } {
    parseModelFile(text, path);
    if (!resemblesModel(text)) throw UserError.at(path, 1, 'not a model file');
    const real = this.locate(path);
    const old = existsSync(real) ? this.read(path) : undefined;
    if (old && base === null) throw new Refusal(CONFLICT, `${path} exists already.`);
    if (!old && base !== null) throw new Refusal(CONFLICT, `${path} has been deleted or renamed since it was opened.`);
    if (old && old.version !== base) throw new Refusal(CONFLICT, `${path} has been changed since it was opened here.`);
    if (old?.text !== text) writeAtomically(real, text);
    return { version: versionOf(text) };
  }

  /** Links to and from the model follow it. */
  rename(path: string, to: string): void {
    this.read(path);
    const [source, target] = [this.locate(path), this.locate(to)];
    // Where letter case does not count, the new name of a change of case is the file itself.
    if (existsSync(target) && statSync(target).ino !== statSync(source).ino) {
      throw new Refusal(CONFLICT, `${to} exists already.`);
    }
    const linking = this.folder.contents().files.filter((each) => this.summary(each)?.links.includes(path));
    mkdirSync(dirname(target), { recursive: true });
    renameSync(source, target);
    for (const was of new Set([path, ...linking])) {
      const now = was === path ? to : was;
      const { text, version } = this.read(now);
      const diagram = unlessFaulty(() => parseModelFile(text, now).diagram);
      if (diagram)
        this.save(now, serialiseModelFile({ text, diagram: withLinksMoved(diagram, was, path, to) }), version);
    }
  }

  remove(path: string, base: string): void {
    if (this.read(path).version !== base) throw new Refusal(CONFLICT, `${path} has just been changed, so it was kept.`);
    rmSync(this.locate(path));
  }

  private locate(path: string): string {
    if (!isJson(path)) throw new Refusal(403, `"${path}" is refused: a model's name ends in .json`);
    return this.folder.locate(path);
  }

  private summary(path: string): Summary | undefined {
    const real = isJson(path) ? unlessFaulty(() => this.locate(path)) : undefined;
    const stat = real && statSync(real, { throwIfNoEntry: false });
    if (!stat || !stat.isFile()) return undefined;
    const stamp = [stat.ino, stat.size, stat.mtimeMs, stat.ctimeMs].join();
    if (this.summaries.get(path)?.stamp !== stamp) {
      const file = unlessFaulty(() => this.read(path));
      const diagram = file && unlessFaulty(() => parseModelFile(file.text, path).diagram);
      const links = diagram ? linkedFiles(diagram, path) : [];
      const summary = file && { path, version: file.version, kind: diagram && kindOf(diagram), links };
      this.summaries.set(path, { stamp, summary });
    }
    return this.summaries.get(path)!.summary;
  }
}
