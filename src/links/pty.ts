import { spawn, type ChildProcessWithoutNullStreams as Child } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, lstatSync, mkdtempSync, readlinkSync, rmSync, symlinkSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, dirname, join, resolve } from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import { messageOf, UserError } from '../support/errors.js';
import { packagePath } from '../support/package.js';
import { BaseLink, checkQueue } from './base-link.js';

const FOLDER_PREFIX = 'hilbench-pty-';
const START_LIMIT_MS = 10_000;
const LINGER_MS = 1000;

/** Programs that make a pseudo-terminal named `port` in their folder, and relay it to their input and output. */
const RELAYS = {
  socat: ['-t0', 'pty,rawer,link=port', 'stdio'],
  python3: ['-I', packagePath('dist/src/links/pty-relay.py'), 'port'],
};
export type Relay = keyof typeof RELAYS;

/** The device's side of a pseudo-terminal, whose path is the link's name. Node cannot make one by itself. */
export class PtyLink extends BaseLink {
  private readonly exited: Promise<unknown>;

  private constructor(
    private readonly relay: Child,
    private readonly folder: string,
    path: string,
  ) {
    super(path);
    this.exited = new Promise((done) => relay.once('close', done));
    void this.exited.then(() => this.goDown('the program that relays the pseudo-terminal ended'));
    relay.stdout.on('data', (bytes: Buffer) => this.receive(bytes));
    relay.stdin.on('error', () => {}); // Its end is reported above.
  }

  /** Uses the first of `relays` that works. */
  static async open(path?: string, relays: Relay[] = ['socat', 'python3']): Promise<PtyLink> {
    if (process.platform === 'win32') throw new UserError('Windows has no pseudo-terminals. Use TCP instead.');
    const folder = mkdtempSync(join(tmpdir(), FOLDER_PREFIX));
    const port = join(folder, 'port');
    const failures: string[] = [];
    for (const program of relays) {
      const relay = await startRelay(program, folder).catch((error) => void failures.push(messageOf(error)));
      if (!relay) continue;
      const link = new PtyLink(relay, folder, path === undefined ? port : resolve(path));
      try {
        if (path !== undefined) alias(port, path);
      } catch (error) {
        await link.close();
        throw error;
      }
      return link;
    }
    rmSync(folder, { recursive: true, force: true });
    throw new UserError(`A pseudo-terminal needs socat or python3. Install one, or use TCP. (${failures.join('; ')})`);
  }

  write(bytes: Uint8Array): void {
    if (!this.up) return;
    checkQueue(this.name, this.relay.stdin.writableLength + bytes.length);
    this.relay.stdin.write(Buffer.from(bytes));
  }

  protected async release(): Promise<void> {
    this.relay.stdin.end();
    const impatience = setTimeout(() => this.relay.kill('SIGKILL'), LINGER_MS);
    await this.exited;
    clearTimeout(impatience);
    if (targetOf(this.name) === join(this.folder, 'port')) rmSync(this.name);
    rmSync(this.folder, { recursive: true, force: true });
  }
}

async function startRelay(program: Relay, folder: string): Promise<Child> {
  // In a group of its own, so that Ctrl-C does not look like an unplug. It ends when its input closes.
  const relay = spawn(program, RELAYS[program], { cwd: folder, detached: true });
  let complaint = '';
  relay.stderr.on('data', (text) => (complaint = String(text).trim()));
  await once(relay, 'spawn');
  const deadline = performance.now() + START_LIMIT_MS;
  while (!existsSync(join(folder, 'port'))) {
    if (relay.exitCode !== null || performance.now() > deadline) {
      relay.kill('SIGKILL');
      throw new Error(`${program} failed: ${complaint}`);
    }
    await delay(2);
  }
  return relay;
}

function targetOf(path: string): string | undefined {
  return lstatSync(path, { throwIfNoEntry: false })?.isSymbolicLink() ? readlinkSync(path) : undefined;
}

/** Replaces nothing but a dead link that a killed process of ours left behind. */
function alias(port: string, path: string): void {
  try {
    if (!existsSync(path) && basename(dirname(targetOf(path) ?? '')).startsWith(FOLDER_PREFIX)) rmSync(path);
    symlinkSync(port, path);
  } catch (error) {
    const { code = '' } = error as NodeJS.ErrnoException;
    const causes: Record<string, string> = { EEXIST: 'it already exists', ENOENT: 'its folder does not exist' };
    throw new UserError(`Cannot make the pseudo-terminal ${path}: ${causes[code] ?? messageOf(error)}.`);
  }
}
