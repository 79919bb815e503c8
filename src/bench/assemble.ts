// Builds one scenario's session from a bench: its devices, its wires and what runs behind them.
import { formatLine, parseLine, type LineSettings } from '../links/line.js';
import type { Link } from '../links/link.js';
import type { Protocol } from '../protocol/protocol.js';
import { UserError } from '../support/errors.js';
import type { TracedDevice } from '../trace/format.js';
import type { Bench } from './bench.js';
import { Host, type Program } from './host.js';
import type { Board } from './lab/lab.js';
import type { Replay } from './replay/replay.js';
import { Session, type SessionOptions } from './session.js';
import { openCable, type Cable } from './traffic/cable.js';
import type { Channel } from './traffic/channel.js';
import { Device, type Attachment } from './traffic/device.js';
import type { SharedLink } from './traffic/shared-link.js';
import { Wire, type WireSetUp } from './traffic/wire.js';

interface DevicePlan {
  name: string;
  line: LineSettings | undefined;
  protocols: Map<string, Protocol>;
  /** The device whose program is behind it. */
  owner: string;
  real?: { board: Board; shared: SharedLink };
  program?: Program;
  cable?: Cable;
}

interface WirePlan extends WireSetUp {
  /** Absent if the scenario leaves out one of its devices. */
  cable?: Cable;
}

/** Where the bench's links are all loaded and open, so that the clock can start. */
export interface Plan {
  bench: Bench;
  devices: DevicePlan[];
  wires: WirePlan[];
}

/** A wire to a device that the scenario leaves out. */
const DEAD_LINK: Link = { name: 'nothing', up: false, listen() {}, write() {}, close: async () => {} };

/** Does all that takes real time. What it throws means that the bench cannot run. */
export async function plan(bench: Bench, names: string[], replay: Replay | undefined): Promise<Plan> {
  const { file, boardSpecs } = bench;
  const devices: DevicePlan[] = [];
  const wires: WirePlan[] = [];
  for (const name of names) {
    const owner = file.devices[name].portOf ?? name;
    const recorded = replay?.header.devices[name];
    if (!replay && boardSpecs.has(name) !== boardSpecs.has(owner)) {
      throw file.yaml.error(
        ['devices', name, 'portOf'],
        `${name} is a port of ${owner}, so both need a link on this target, or neither.`,
      );
    }
    const modelled = !replay && !boardSpecs.has(name);
    const [protocols, program] = await Promise.all([
      bench.protocolsOf(name),
      modelled && owner === name ? bench.program(name) : undefined,
    ]);
    const line = recorded ? (recorded.line === undefined ? undefined : parseLine(recorded.line)) : bench.lineOf(name);
    devices.push({ name, line, protocols, owner, program });
  }
  for (const [name, { between, protocol, line }] of Object.entries(file.wires)) {
    const inBench = between.filter(
      (end) => names.includes(end) && (replay ? name in replay.header.devices : !boardSpecs.has(end)),
    );
    if (!replay && inBench.length === 1 && between.every((end) => names.includes(end))) {
      throw file.yaml.error(
        ['wires', name],
        `On this target the wire ${name} joins a model to a real device, which the bench cannot do.`,
      );
    }
    if (inBench.length > 0)
      wires.push({ name, between, line, protocol: await bench.protocol(protocol, ['wires', name, 'protocol']) });
  }
  if (replay) return { bench, devices, wires };

  try {
    for (const device of devices) {
      if (boardSpecs.has(device.name)) device.real = await bench.board(device.name);
      else device.cable = await openCable(bench.cable, device.line);
    }
    for (const wire of wires)
      if (wire.between.every((end) => names.includes(end))) wire.cable = await openCable(bench.cable, wire.line);
  } catch (error) {
    await closeCables([...devices, ...wires]);
    throw error;
  }
  return { bench, devices, wires };
}

async function closeCables(plans: { cable?: Cable }[]): Promise<void> {
  await Promise.all(plans.map(async ({ cable }) => cable?.close()));
}

/** Starts the clock, and then the models and firmware. `onSession` is called before any of their code runs. */
export async function assemble(
  { bench, devices, wires }: Plan,
  options: SessionOptions,
  onSession?: (session: Session) => void,
): Promise<Session> {
  const session = new Session(options);
  onSession?.(session);
  const hosts = new Map(
    devices.flatMap(({ name, program }) =>
      program ? [[name, new Host(session, name, program, bench.file.devices[name].uptime)] as const] : [],
    ),
  );
  session.cleanUps.push(() => closeCables([...devices, ...wires]));
  // A program's own port comes first.
  const inOrder = devices.toSorted((a, b) => Number(a.owner !== a.name) - Number(b.owner !== b.name));
  for (const device of inOrder) addDevice(session, bench, device, hosts.get(device.owner));
  for (const wire of wires) addWire(session, wire, hosts);
  for (const device of session.devices.values()) device.listen();
  for (const host of hosts.values()) await host.start().catch((error: unknown) => session.timeline.fail(error));
  options.replay?.play(session);
  return session;
}

function addDevice(
  session: Session,
  bench: Bench,
  { name, line, protocols, real, cable }: DevicePlan,
  host: Host | undefined,
): void {
  const protocol = protocols.get('default')!;
  let attachment: Attachment;
  if (real) {
    const link = real.shared.borrow();
    session.cleanUps.push(() => link.close());
    attachment = { link, reset: (device) => real.board.reset(device) };
  } else if (cable && host) {
    const { near, far, cut, flush } = cable.start(session.clock, line);
    host.ports.set(name, { link: far, line, protocol, protocols, sends: 'fromDevice' });
    host.onReset.push(() => {
      flush();
      device.restart();
    });
    attachment = { link: near, cut, reset: () => host.reset() };
  } else {
    attachment = session.replay!.attachment(name);
  }
  const loadProtocol = async (source: string): Promise<Protocol> => protocols.get(source) ?? bench.protocol(source);
  const device = new Device(session, { name, protocol, line, attachment, loadProtocol });
  device.host = host;
}

function addWire(session: Session, { cable, ...setUp }: WirePlan, hosts: Map<string, Host>): void {
  const { name, between, line, protocol } = setUp;
  const wire = cable || session.replay ? new Wire(session, setUp) : undefined;
  const links = cable ? wire!.connect(cable.start(session.clock, line)) : [DEAD_LINK, DEAD_LINK];
  for (const [side, end] of between.entries()) {
    const protocols = new Map([['default', protocol]]);
    hosts.get(end)?.ports.set(name, {
      link: links[side],
      line,
      protocol,
      protocols,
      sends: side === 0 ? 'toDevice' : 'fromDevice',
    });
    hosts.get(end)?.onReset.push(() => wire?.restart(end));
  }
}

/** Runs the lab's hooks and resets, with the capture on. */
export async function prepareBoards(session: Session, { bench, devices }: Plan): Promise<void> {
  if (session.replay ? !session.replay.script.prelude.length : !devices.some(({ real }) => real)) return;
  const { start, mark } = await session.outside(async () => {
    await (await bench.openLab()).prepare(session);
    return { start: session.start, mark: session.mark };
  });
  if (typeof start !== 'number') throw new UserError('The recording does not say when the scenario began.');
  Object.assign(session, { start, mark });
}

/** For the trace's first line. */
export function tracedDevices({ devices, wires, trace }: Session): Record<string, TracedDevice> {
  const traced = ({ protocol, line, datagrams }: Channel): TracedDevice => ({
    protocol: trace.store(protocol.dictionary),
    line: line && formatLine(line),
    datagrams: datagrams || undefined,
  });
  return Object.fromEntries([
    ...[...devices].map(([name, device]) => [name, traced(device)] as const),
    ...[...wires].map(([name, wire]) => [name, { ...traced(wire), between: wire.between }] as const),
  ]);
}
