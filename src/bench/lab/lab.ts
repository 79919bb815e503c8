import type { LineSettings } from '../../links/line.js';
import type { Link } from '../../links/link.js';
import { openLink } from '../../links/open.js';
import { UserError } from '../../support/errors.js';
import type { Target } from '../bench-file.js';
import type { Session } from '../session.js';
import type { Device } from '../traffic/device.js';
import type { BoardSpec } from './schema.js';

/** A real device. Its link stays open from the first scenario that uses it to the end of the run. */
export interface Board {
  link: Link;
  /** Calls `device.restart()` at the moment that the reset takes effect, and returns once the device is ready. */
  reset(device: Device): Promise<void>;
}

/** The real devices of one run. */
export class Lab {
  private readonly boards: Board[] = [];

  constructor(
    readonly target: Target,
    readonly baseDir: string,
  ) {}

  /** Called once for each device, before the clock of the first scenario that uses it starts. */
  async open(name: string, spec: BoardSpec, line: LineSettings | undefined): Promise<Board> {
    const board = {
      link: await openLink(spec.link, { line }),
      reset: () => Promise.reject(new UserError(`${name} cannot be reset: the target gives no reset method for it.`)),
    };
    this.boards.push(board);
    return board;
  }

  /** Called at the start of each scenario that uses a board, with the capture running. */
  async prepare(session: Session): Promise<void> {
    void session;
  }

  async close(): Promise<void> {
    await Promise.all(this.boards.splice(0).map(({ link }) => link.close()));
  }
}
