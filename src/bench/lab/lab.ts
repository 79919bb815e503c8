import { setTimeout as delay } from 'node:timers/promises';
import type { LineSettings } from '../../links/line.js';
import { createServer } from '../../links/sockets/index.js';
import { parseLinkUrl } from '../../links/url.js';
import { UserError } from '../../support/errors.js';
import { formatDuration, minutes, ms, type Micros } from '../../time/duration.js';
import type { Target } from '../bench-file.js';
import { running } from '../cucumber/running.js';
import type { Session } from '../session.js';
import { Board, type Room } from './board.js';
import { Commands } from './commands.js';
import { tryLock } from './lock.js';
import { Output } from './output.js';
import { FREE_PORT, type BoardSpec, type Command } from './schema.js';

export type { Board };

const COMMAND_TIMEOUT = minutes(5);
const POLL_MS = 50;

/** The real devices of one run, and its hooks. */
export class Lab {
  private readonly boards: Board[] = [];
  private readonly locks = new Map<string, () => void>();
  private readonly interrupt = new AbortController();
  private readonly room: Room;
  private begun: Promise<void> | undefined;
  private hooked = false;

  constructor(
    private readonly target: Target,
    folder: string,
  ) {
    const commands = new Commands(target.commandTimeout ?? COMMAND_TIMEOUT);
    this.room = { folder, commands, output: new Output(), signal: this.interrupt.signal };
  }

  /** Called once for each device, before the clock of the first scenario that uses it starts. */
  async open(name: string, written: BoardSpec, line: LineSettings | undefined): Promise<Board> {
    // No scenario is under way yet that Ctrl-C could fail.
    const watch = setInterval(() => running.halted && this.interrupt.abort(new UserError(running.halted)), POLL_MS);
    try {
      // Each of cucumber's workers has the whole lab until it has no scenario left.
      if (process.env.CUCUMBER_PARALLEL) await this.lock(`workers of ${process.ppid}`, Infinity);
      const spec = await withFreePort(written);
      const folder = linkFolder(this.target, name, written, this.room.folder);
      await this.claim(name, spec, folder);
      await (this.begun ??= this.begin());
      const board = new Board(name, spec, this.room);
      this.boards.push(board);
      await board.open(line, folder);
      return board;
    } finally {
      clearInterval(watch);
    }
  }

  /** Called at the start of each scenario that uses a board, with the capture running. */
  async prepare(session: Session): Promise<void> {
    this.room.output.follow(session);
    const failing = new AbortController();
    session.timeline.onFailure((error) => failing.abort(error));
    const hook = this.hook('beforeScenario', failing.signal);
    const boards = this.boards.filter(({ name }) => session.devices.has(name));
    // Together, so that one board's reset does not shut the window on another's banner.
    const outcomes = await Promise.allSettled(
      boards.map((board) => board.prepare(session.devices.get(board.name)!, hook)),
    );
    for (const outcome of outcomes) if (outcome.status === 'rejected') throw outcome.reason;
    const { now } = session.clock;
    // A model boots at the scenario's start, so times that count from there count from a board's boot.
    const boots = boards.flatMap(({ bootedAt }) => bootedAt ?? []);
    session.start = boots.length > 0 ? Math.max(...boots) : now;
    session.setMark(now, boots.length > 0 ? 'the end of the boot' : "the scenario's start");
  }

  async close(): Promise<void> {
    try {
      await Promise.all(this.boards.splice(0).map((board) => board.close()));
      if (this.hooked) await this.hook('afterRun');
    } finally {
      await this.room.commands.stop();
      for (const unlock of this.locks.values()) unlock();
      this.locks.clear();
    }
  }

  private async begin(): Promise<void> {
    this.hooked = true;
    await this.hook('beforeRun', this.room.signal);
  }

  private hook(name: 'beforeRun' | 'beforeScenario' | 'afterRun', signal?: AbortSignal): Promise<void> | undefined {
    const { commands, folder, output } = this.room;
    const command = this.target[name];
    const surroundings = { cwd: folder, env: {}, printed: (line: string) => output.print(name, line) };
    return command === undefined ? undefined : commands.run(`The ${name} hook`, command, surroundings, signal);
  }

  /** Before any hook, which would otherwise flash or power-cycle a board that another run is using. */
  private async claim(name: string, { link, waitIfBusy = 0 }: BoardSpec, folder: string): Promise<void> {
    const address = parseLinkUrl(link, folder);
    const key =
      address.scheme === 'serial'
        ? JSON.stringify(address.port)
        : `${address.scheme === 'udp'} ${address.host}:${address.port}`;
    if (await this.lock(key, waitIfBusy)) return;
    const waited =
      waitIfBusy > 0
        ? `This run waited ${formatDuration(waitIfBusy)}.`
        : 'Wait for it to end, or set waitIfBusy to queue behind it.';
    throw new UserError(`${link} (${name}) is busy: another run of hilbench has it. ${waited}`);
  }

  private async lock(key: string, patience: Micros): Promise<boolean> {
    for (const began = performance.now(); !this.locks.has(key);) {
      const unlock = await tryLock(key);
      if (unlock) this.locks.set(key, unlock);
      else if (ms(performance.now() - began) >= patience) return false;
      else await delay(POLL_MS);
      this.room.signal.throwIfAborted();
    }
    return true;
  }
}

/** A path in the bench file starts from that file's folder, and one given with --attach from the current folder. */
export function linkFolder(target: Target, name: string, { link }: BoardSpec, benchFolder: string): string {
  return target.devices?.[name]?.link === link ? benchFolder : '.';
}

async function withFreePort(spec: BoardSpec): Promise<BoardSpec> {
  const { link, process, reset } = spec;
  if (JSON.stringify([link, process, reset?.run]).search(FREE_PORT) < 0) return spec;
  const server = await createServer();
  await server.close();
  const fill = (text: string): string => text.replace(FREE_PORT, String(server.port));
  const filled = (command?: Command): Command | undefined =>
    typeof command === 'string' ? fill(command) : command?.map(fill);
  return { ...spec, link: fill(link), process: filled(process), reset: reset && { ...reset, run: filled(reset.run) } };
}
