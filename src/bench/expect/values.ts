// The fields of the packet or text that was last received, or of the packet last sent.
import type { Operator, Value } from '../../protocol/protocol.js';
import { UserError } from '../../support/errors.js';
import { formatDuration } from '../../time/duration.js';
import { showValue } from '../describe.js';
import { named, type Session } from '../session.js';
import { showCondition, type Condition } from './condition.js';
import { failure } from './seek.js';
import type { Match } from './sought.js';

function previous(session: Session): Match {
  if (!session.previous) throw new UserError('No step has received anything yet.');
  return session.previous;
}

function present(value: Value | undefined, name: string): Value {
  if (value === undefined) throw new UserError(`That packet has no ${name}.`);
  return value;
}

export function receivedValue(session: Session, name: string): Value {
  const { packet, receiver, groups = {} } = previous(session);
  if (!packet || !receiver) return named('group', name, new Map(Object.entries(groups)));
  return present(receiver.channel.protocol.field(packet.name, name).read(packet.fields, packet.content), name);
}

export function sentValue(session: Session, name: string): Value {
  const sent = session.sends.findLast(({ background }) => !background) ?? session.sends.at(-1);
  if (!sent?.packet) throw new UserError('No step has just sent a packet.');
  return present(
    sent.device.protocol.field(sent.packet.name, name).read(sent.packet.fields, sent.packet.content),
    name,
  );
}

/** `quoted` if the step wrote the value as text. */
export function expectValue(session: Session, condition: Condition, quoted: boolean): void {
  const match = previous(session);
  const { field, operator, value, margin } = condition;
  const actual = receivedValue(session, field);
  const holds =
    match.packet && match.receiver
      ? match.receiver.channel.protocol.field(match.packet.name, field).test(operator, value, margin)(actual)
      : textHolds(String(actual), condition, quoted);
  if (holds) return;
  throw failure(
    `Expected ${showCondition(condition)}, but it is ${showValue(actual)}.`,
    `That is in ${match.show()}, which came at ${formatDuration(match.time)}.`,
  );
}

const ORDERS: Record<Operator, number[]> = {
  '=': [0],
  '!=': [-1, 1],
  '<': [-1],
  '<=': [-1, 0],
  '>': [1],
  '>=': [0, 1],
};

/** Text compares as a number where both sides are numbers. In quotes, version "1.10" is not "1.1". */
function textHolds(actual: string, { operator, value, margin }: Condition, quoted: boolean): boolean {
  const [a, b] = [actual, String(value)].map(numberOf);
  const exact = margin === undefined && (operator === '=' || operator === '!=');
  if (exact && (quoted || a === undefined || b === undefined)) return (actual === String(value)) === (operator === '=');
  if (a === undefined || b === undefined)
    throw new UserError(`${showValue(a === undefined ? actual : value)} is not a number.`);
  // The slack absorbs the rounding of decimal fractions, so that bounds are inclusive.
  const near = margin !== undefined && Math.abs(Number(a) - Number(b)) <= margin * (1 + 1e-9);
  return ORDERS[operator].includes(near ? 0 : a < b ? -1 : a > b ? 1 : 0);
}

function numberOf(text: string): number | bigint | undefined {
  if (/^\s*([+-]?\d+|0x[\da-f]+)\s*$/i.test(text)) return BigInt(text);
  return text.trim() !== '' && Number.isFinite(Number(text)) ? Number(text) : undefined;
}
