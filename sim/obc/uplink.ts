// Telecommands, from their arrival to their end, with the reports of service 1.
import { ms, type Port } from 'hilbench';
import {
  InLoader,
  InManager,
  InStream,
  SUCCESS,
  type Application,
  type CommandKind,
  type CommandOutcome,
  type Packet,
} from 'hilbench/streams';
import { Signal, type Scheduler } from 'hilbench/tasking';
import { readU16, u16 } from './bytes.js';
import { GROUND, type Downlink } from './downlink.js';

const APID = 100;
/** A telecommand's request id and the rest of its headers, before its data. */
const REQUEST_ID_BYTES = 4;
const HEADER_BYTES = 11;
/** No command of this computer has more data. Longer data is cut here, and then fails its check. */
const MOST_DATA_BYTES = 32;

export const FAILURES = { UNKNOWN_COMMAND: 2, WRONG_APID: 3, BAD_ARGUMENT: 4, BUSY: 5, WRONG_MODE: 6, INTERRUPTED: 7 };

/** The subtype of service 1 for each outcome. */
const REPORTS: Record<CommandOutcome['outcome'], number> = {
  AccSucc: 1,
  AccFail: 2,
  CreFail: 2,
  LdFail: 2,
  StrSucc: 3,
  StrFail: 4,
  PrgSucc: 5,
  PrgFail: 6,
  TrmSucc: 7,
  TrmFail: 8,
};

/** What one kind of telecommand does with its data. `start` and `end` may return a failure code. */
export interface Command {
  service: number;
  subtype: number;
  accepts(data: Uint8Array): boolean;
  start(data: Uint8Array): number | void;
  /** For a command that takes time. It is asked again at each `wake`. */
  isOver?(data: Uint8Array): boolean;
  end?(data: Uint8Array): number | void;
}

export class Uplink {
  accepted = 0;
  rejected = 0;
  private readonly stream: InStream;
  /** Notified for each telecommand that is accepted. */
  readonly contact = new Signal();
  private readonly work = new Signal();

  constructor(
    application: Application,
    scheduler: Scheduler,
    port: Port,
    private readonly downlink: Downlink,
    commands: Command[],
  ) {
    const arrived: Packet[] = [];
    const link = { isWaiting: () => arrived.length > 0, collect: () => arrived.shift()! };
    this.stream = new InStream(application, { name: 'uplink', sources: [GROUND], link });
    const manager = new InManager(application, { name: 'commands' });
    const loader = new InLoader(application, { name: 'loader', commands: { kinds: commands.map(kindOf), manager } });
    application.observe({ outcome: (outcome) => this.report(outcome) });

    port.onPacket(({ fields, content }) => {
      if (fields.service === undefined) return;
      const asks = (flag: number): boolean => (Number(fields.ack) & flag) !== 0;
      arrived.push(
        application.packet({
          kind: 'command',
          src: GROUND,
          dest: application.id,
          type: Number(fields.service),
          subType: Number(fields.subtype),
          ack: { accept: true, start: asks(2), progress: asks(4), terminate: asks(8) },
          parameters: content.subarray(0, HEADER_BYTES + MOST_DATA_BYTES),
        }),
      );
      this.stream.pcktAvail();
      this.wake();
    });

    scheduler.task('commands', {
      inputs: [this.work],
      priority: 2,
      duration: ms(2),
      run: () => {
        do {
          loader.loadFrom(this.stream);
          manager.execute();
        } while (this.stream.pending > 0);
      },
    });
  }

  /** Gives the commands that are under way another turn. */
  wake(): void {
    this.work.push();
  }

  private report({ outcome, packet, failureCode }: CommandOutcome): void {
    const subtype = REPORTS[outcome];
    if (subtype === REPORTS.AccFail) this.rejected++;
    if (outcome === 'AccSucc') {
      this.accepted++;
      this.contact.push();
      // Acceptance is always announced to this class, which counts it, but reported only on request.
      if ((packet.parameters[6] & 1) === 0) return;
    }
    const code = outcome.endsWith('Fail') ? u16(failureCode ?? whyRejected(outcome, packet)) : [];
    this.downlink.send(1, subtype, [...packet.parameters.subarray(0, REQUEST_ID_BYTES), ...code]);
  }
}

const dataOf = ({ parameters }: Packet): Uint8Array => parameters.subarray(HEADER_BYTES);
const isForUs = ({ parameters }: Packet): boolean => (readU16(parameters) & 0x7ff) === APID;

function whyRejected(outcome: CommandOutcome['outcome'], packet: Packet): number {
  if (!isForUs(packet)) return FAILURES.WRONG_APID;
  if (outcome === 'CreFail') return FAILURES.UNKNOWN_COMMAND;
  return outcome === 'LdFail' ? FAILURES.BUSY : FAILURES.BAD_ARGUMENT;
}

function kindOf({ service, subtype, accepts, start, isOver, end }: Command): CommandKind {
  return {
    type: service,
    subType: subtype,
    isValid: (packet) => isForUs(packet) && accepts(dataOf(packet)),
    start: ({ packet }) => start(dataOf(packet)) ?? SUCCESS,
    progress: (command) => void (command.completed = isOver?.(dataOf(command.packet)) ?? true),
    terminate: ({ packet }) => end?.(dataOf(packet)) ?? SUCCESS,
  };
}
