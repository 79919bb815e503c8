// What the three applications of the CORDET demo share.
import { ms, type DeviceContext } from 'hilbench';
import { Application, InLoader, InManager, InStream, OutManager, OutStream } from 'hilbench/streams';
import type { CommandKind, Connection, OutKind, ReportKind } from 'hilbench/streams';

export const IDS = { Master: 1, Slave1: 2, Slave2: 3 };
export type Peer = keyof typeof IDS;

const MONITORING = { type: 64, length: 100 };
const command = (subType: number): OutKind => ({ ...MONITORING, kind: 'command', subType, ack: { start: true } });

export const ENABLE = command(1);
export const DISABLE = command(2);
/** Its parameter is a signed byte, and so is the report's. */
export const SET_LIMIT = command(3);
export const TOO_HOT: OutKind = { ...MONITORING, kind: 'report', subType: 4 };

export const createApplication = (name: Peer): Application =>
  new Application({ id: IDS[name], counterScope: 'stream' });

export interface Role {
  app: Application;
  /** The way to each application that it talks to. */
  peers: Partial<Record<Peer, Connection>>;
  commands?: CommandKind[];
  reports?: ReportKind[];
  reroute?(dest: number): number;
  /** When the first cycle comes, in cycles. */
  firstCycleAt: number;
  /** Opens each cycle, which are numbered from 1. */
  logic(cycle: number, outgoing: OutManager): void;
}

/** Makes a stream to and from each peer, and runs the cycles. The option `cycleMs` gives their length. */
export function runApplication({ clock, options, expose }: DeviceContext, role: Role): void {
  const { app, commands = [], reports = [], reroute } = role;
  const peers = Object.entries(role.peers) as [Peer, Connection][];
  for (const [peer, link] of peers) {
    new InStream(app, { name: `from${peer}`, sources: [IDS[peer]], link });
    new OutStream(app, { name: `to${peer}`, destinations: [IDS[peer]], link });
  }
  const manager = new InManager(app, { name: 'inManager' });
  const outgoing = new OutManager(app, { name: 'outManager' });
  const loader = new InLoader(app, {
    name: 'loader',
    commands: { kinds: commands, manager },
    reports: { kinds: reports, manager },
    reroute,
  });
  expose({ app });
  app.configure();

  let cycle = 0;
  const runCycle = (): void => {
    role.logic(++cycle, outgoing);
    for (const [, link] of peers) link.poll();
    for (const stream of app.inStreams) loader.loadFrom(stream);
    manager.execute();
    outgoing.execute();
  };
  const period = ms(Number(options.cycleMs ?? 1000));
  clock.every(period, runCycle, { offset: role.firstCycleAt * period });
}
