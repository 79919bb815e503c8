import type { Application } from './application.js';
import { Component, type ComponentOptions } from './component.js';
import { InCommand, type CommandKind, type InKind } from './in-command.js';
import type { InStream } from './in-stream.js';
import { isOfKind } from './kinds.js';
import type { InManager } from './manager.js';
import type { Packet } from './packet.js';

export interface ReportKind extends InKind {
  /** Runs once, when the manager is next executed. */
  update?(packet: Packet): void;
}

/** How a loader treats commands, or reports. */
export interface Intake<Kind> {
  kinds: readonly Kind[];
  manager: InManager | ((packet: Packet) => InManager);
  /** How many may exist at once, which is the size of their factory. By default only the managers limit that. */
  most?: number;
}

export interface InLoaderOptions extends ComponentOptions {
  commands?: Intake<CommandKind>;
  reports?: Intake<ReportKind>;
  /** The next hop of a packet for another application. 0, the default for all, refuses it. */
  reroute?(dest: number): number;
}

/** Takes packets from InStreams. It passes on those for others, and loads its own application's into managers. */
export class InLoader extends Component<never> {
  /** The stream from which an execution takes its packet. */
  stream: InStream | undefined;
  private readonly alive = { command: 0, report: 0 };

  constructor(
    application: Application,
    private readonly options: InLoaderOptions,
  ) {
    super(application, options);
  }

  /** Points it at the stream and executes it, which takes one packet at most. */
  loadFrom(stream: InStream): void {
    this.stream = stream;
    this.execute();
  }

  protected override work(): void {
    const packet = this.stream?.getPckt();
    if (!packet) return;
    if (packet.dest !== this.application.id) this.reroute(packet);
    else if (packet.kind === 'command') this.loadCommand(packet);
    else this.loadReport(packet);
  }

  private reroute(packet: Packet): void {
    const hop = this.options.reroute?.(packet.dest);
    const stream = hop ? this.application.outStreamTo(hop) : undefined;
    if (stream) stream.send(packet);
    else this.report('InLoaderInvDest', { dest: packet.dest });
  }

  private loadCommand(packet: Packet): void {
    const { commands } = this.options;
    const kind = commands && this.kindOf(packet, commands);
    if (!kind) return this.application.announce({ outcome: 'CreFail', packet });
    const command = new InCommand(this.application, kind, packet);
    if (!this.isValid(packet, kind)) command.announce('AccFail');
    else if (!this.load(packet, commands, () => command.run())) command.announce('LdFail');
    else if (packet.ack.accept) command.announce('AccSucc');
  }

  private loadReport(packet: Packet): void {
    const { reports } = this.options;
    const kind = reports && this.kindOf(packet, reports);
    const details = { type: packet.type, subType: packet.subType, id: packet.id };
    if (!kind) return this.report('InLoaderCreFail', details);
    const run = () => {
      kind.update?.(packet);
      return true;
    };
    if (!this.isValid(packet, kind)) this.report('InLoaderAccFail', details);
    else if (!this.load(packet, reports, run)) this.report('InLoaderLdFail', details);
  }

  /** Undefined if the kind is unknown, or no more can be made. */
  private kindOf<Kind extends InKind>(packet: Packet, { kinds, most = Infinity }: Intake<Kind>): Kind | undefined {
    return this.alive[packet.kind] < most ? kinds.find((kind) => isOfKind(packet, kind)) : undefined;
  }

  private isValid(packet: Packet, kind: InKind): boolean {
    return kind.isValid ? kind.isValid(packet) : packet.crc === this.application.crcOf(packet);
  }

  private load(packet: Packet, { manager }: Intake<InKind>, run: () => boolean): boolean {
    const { kind } = packet;
    const chosen = typeof manager === 'function' ? manager(packet) : manager;
    const loaded = chosen.load({ run, released: () => this.alive[kind]-- });
    if (loaded) this.alive[kind]++;
    return loaded;
  }
}
