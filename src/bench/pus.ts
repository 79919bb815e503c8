// PUS request verification: the reports of service 1 that belong to one telecommand.
import type { Packet } from '../protocol/protocol.js';
import { toHex } from '../support/bytes.js';
import { UserError } from '../support/errors.js';
import { formatDuration } from '../time/duration.js';
import { showPacket } from './describe.js';
import { expectMatch, type Timing } from './expect/expect.js';
import { explainLink } from './expect/explain.js';
import type { Condition } from './expect/condition.js';
import { Pattern } from './expect/pattern.js';
import type { Match, Sought } from './expect/sought.js';
import type { Device } from './traffic/device.js';
import type { Sent } from './traffic/sender.js';

/** In the order in which they happen: each stage's subtypes of service 1, and the flag that asks for its success. */
export const STAGES = {
  routing: { failure: 10 },
  acceptance: { failure: 2, success: 1, flag: 1 },
  start: { failure: 4, success: 3, flag: 2 },
  progress: { failure: 6, success: 5, flag: 4 },
  completion: { failure: 8, success: 7, flag: 8 },
} as const;

export type Stage = keyof typeof STAGES;
type Bounds = Pick<Timing, 'earliest' | 'latest'>;
export type Telecommand = Sent & { packet: Packet };

// These places are the same in every mission, so packets from an XTCE file are understood too.
const REQUEST_ID_BYTES = 4;
const ACK_BYTE = 6;
const SERVICE_BYTE = 7;
const SUBTYPE_BYTE = 8;
const SECONDARY_HEADER_FLAG = 0x08;
const TELECOMMAND_FLAG = 0x10;
const FAILURES: number[] = Object.values(STAGES).map(({ failure }) => failure);

/** The last packet sent to the device that fits the pattern; with none, the last that a step sent itself. */
export function lastTelecommand(device: Device, pattern?: Pattern): Telecommand {
  const sent = device.session.sends.findLast(
    (one): one is Telecommand =>
      one.device === device && one.packet !== undefined && (pattern?.matches(one.packet) ?? !one.background),
  );
  if (!sent)
    throw new UserError(`No ${pattern?.text ?? 'telecommand'} is among the last packets sent to ${device.name}.`);
  if (!isPus(sent.packet, TELECOMMAND_FLAG))
    throw new UserError(`${sent.packet.name} is not a PUS telecommand, so it has no verification reports.`);
  return sent;
}

/** Claims the success report of each stage, in order. A failure report of any stage fails at once. */
export async function expectSuccess(
  sent: Telecommand,
  stages: Exclude<Stage, 'routing'>[],
  bounds: Bounds,
): Promise<void> {
  const inOrder = stages.toSorted((a, b) => STAGES[a].success - STAGES[b].success);
  for (const [index, stage] of inOrder.entries()) {
    const { success, flag } = STAGES[stage];
    const unasked =
      sent.packet.content[ACK_BYTE] & flag ? [] : [`The ack flags of ${sent.packet.name} do not ask for this report.`];
    await expectReport(sent, `${stage} report`, success, FAILURES, { ...bounds, ordered: index > 0 }, unasked);
  }
}

/** Claims the failure report of one stage. Its success, a later one or another failure fails at once. */
export async function expectFailure(
  sent: Telecommand,
  stage: Stage,
  conditions: Condition[],
  bounds: Bounds,
): Promise<void> {
  const { failure } = STAGES[stage];
  // A step of progress may succeed before another fails.
  const successes = [1, 3, 5, 7].filter(
    (success) => stage === 'routing' || success >= (stage === 'progress' ? 7 : failure - 1),
  );
  const { packet, time } = await expectReport(
    sent,
    `${stage} failure report`,
    failure,
    [...FAILURES, ...successes],
    bounds,
  );
  const differences = new Pattern(sent.device.protocol, 'fromDevice', packet!.name, conditions).differences(packet!);
  if (differences.length > 0)
    throw new UserError(
      `${sent.packet.name} failed its ${stage} at ${formatDuration(time)}, but with ${differences.join(' and ')}.`,
    );
}

async function expectReport(
  sent: Telecommand,
  what: string,
  subtype: number,
  rivals: number[],
  timing: Timing,
  hints: string[] = [],
): Promise<Match> {
  const { session, receiver } = sent.device;
  const id = sent.packet.content.subarray(0, REQUEST_ID_BYTES);
  const wanted = `the ${what} TM(1,${subtype}) of ${sent.packet.name} (request id 0x${toHex(id)})`;
  const sought: Sought = {
    what: wanted,
    receiver,
    watch: (take) =>
      receiver.inbox.watch(
        () => true,
        ({ packet, time, order }) => {
          const kind = verificationSubtype(packet);
          if (kind === undefined || order < sent.order || !isAbout(packet, id)) return 'leave';
          if (kind === subtype) return take({ packet, time, order, receiver, show: () => showPacket(packet) });
          if (rivals.includes(kind))
            session.timeline.fail(
              new UserError(`Expected ${wanted}.\nInstead, at ${formatDuration(time)}, came ${showPacket(packet)}.`),
            );
          return 'leave';
        },
      ),
    explain(deadline) {
      const same = [...receiver.inbox.claimed, ...receiver.inbox.held].filter(
        ({ packet }) => verificationSubtype(packet) === subtype,
      );
      const last = same.findLast(({ packet }) => isAbout(packet, id)) ?? same.at(-1);
      const why =
        last && isAbout(last.packet, id) ? 'was out of order, or already claimed' : 'was about another request';
      const near = last
        ? [`The TM(1,${subtype}) at ${formatDuration(last.time)} ${why}: ${showPacket(last.packet)}.`]
        : [];
      return [...hints, ...near, ...explainLink(receiver, deadline)];
    },
  };
  const match = await expectMatch(session, sought, { ...timing, origin: { sent } });
  session.checkHealth();
  return match;
}

function isPus({ content }: Packet, type: number): boolean {
  return content.length > SUBTYPE_BYTE && (content[0] & 0xf8) === (SECONDARY_HEADER_FLAG | type);
}

function verificationSubtype(packet: Packet): number | undefined {
  return isPus(packet, 0) && packet.content[SERVICE_BYTE] === 1 ? packet.content[SUBTYPE_BYTE] : undefined;
}

/** The request id follows a time of the mission's choosing. Where the dictionary does not name it, it is looked for. */
function isAbout({ fields: { requestId }, content }: Packet, id: Uint8Array): boolean {
  if (typeof requestId === 'number') return requestId === Buffer.from(id).readUInt32BE();
  return Buffer.from(content).includes(Buffer.from(id), SUBTYPE_BYTE + 1);
}
