// History, through the user's own git. Paths are relative to the studio's folder, which may lie deep in a repository.
import { execFile } from 'node:child_process';
import { LIMITS } from '../codegen/editor/format.js';
import { UserError } from '../support/errors.js';
import type { History, Revision } from './api.js';
import type { Folder } from './folder.js';
import { resemblesModel, type Models } from './models.js';

const MOST_REVISIONS = 200;
const TIME_LIMIT_MS = 60_000;

class GitFailure extends UserError {}

export class Git {
  constructor(
    private readonly folder: Folder,
    private readonly models: Models,
  ) {}

  async history(path: string): Promise<History | null> {
    this.folder.locate(path);
    try {
      return { changed: await this.changed(), revisions: await this.revisions(path) };
    } catch (error) {
      if (error instanceof GitFailure && /not a git repository/i.test(error.message)) return null;
      throw error;
    }
  }

  async revision(path: string, hash: string): Promise<{ text: string }> {
    this.folder.locate(path);
    const revision = (await this.revisions(path)).find((each) => each.hash === hash);
    const text = revision && (await this.run('cat-file', 'blob', `${hash}:./${revision.path}`));
    if (!text || !resemblesModel(text)) throw new UserError(`That commit holds no model called ${path}.`);
    return { text };
  }

  /** Commits these models and nothing else, whatever else is staged. */
  async commit(paths: string[], message: string): Promise<void> {
    const changed = await this.changed();
    const unchanged = paths.find((path) => !changed.includes(path));
    if (unchanged) throw new UserError(`${unchanged} is not a model with changes to commit.`);
    const present = this.models.entries(paths).map(({ path }) => path);
    if (present.length > 0) await this.run('add', '--', ...present);
    await this.run('commit', '--quiet', `--message=${message}`, '--', ...paths);
  }

  async start(): Promise<void> {
    await this.run('init', '--quiet');
  }

  private async changed(): Promise<string[]> {
    const unstaged = await this.run('ls-files', '-z', '--modified', '--others', '--exclude-standard');
    const staged = await this.run('diff', '-z', '--cached', '--name-only', '--relative', '--no-renames');
    const changed: string[] = [];
    for (const path of new Set(`${unstaged}${staged}`.split('\0').filter((each) => /\.json$/i.test(each)))) {
      const wasModel = (): Promise<boolean> =>
        this.run('cat-file', 'blob', `HEAD:./${path}`).then(resemblesModel, () => false);
      if (this.models.entries([path]).length > 0 || (await wasModel())) changed.push(path);
    }
    return changed.sort();
  }

  private async revisions(path: string): Promise<Revision[]> {
    if ((await this.run('rev-list', '--max-count=1', '--ignore-missing', 'HEAD')) === '') return [];
    const options = ['-z', '--follow', '--name-only', '--relative', '--no-show-signature', '--diff-filter=d'];
    const format = '--format=%x01%H%x00%an%x00%aI%x00%s';
    const log = await this.run('log', ...options, `--max-count=${MOST_REVISIONS}`, format, '--', path);
    return log
      .split('\x01')
      .map((commit) => commit.split('\0'))
      .filter((fields) => fields[4]?.trim())
      .map(([hash, author, date, subject, name]) => ({ hash, author, date, subject, path: name.trim() }));
  }

  private run(...args: string[]): Promise<string> {
    const options = {
      cwd: this.folder.root,
      env: { ...process.env, LC_ALL: 'C', GIT_LITERAL_PATHSPECS: '1' },
      timeout: TIME_LIMIT_MS,
      maxBuffer: LIMITS.fileMiB * 2 ** 20,
    };
    return new Promise((resolve, reject) => {
      execFile('git', args, options, (error, stdout, stderr) => {
        if (!error) resolve(stdout);
        else if (error.code === 'ENOENT') reject(new UserError('History needs git, which is not on the PATH.'));
        else reject(new GitFailure(`git ${args[0]} failed: ${(stderr || stdout || error.message).trim()}`));
      }).stdin?.end();
    });
  }
}
