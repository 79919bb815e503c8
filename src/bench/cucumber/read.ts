// Reads the arguments of steps.
import type { Fields, Operator, Value } from '../../protocol/protocol.js';
import { UserError } from '../../support/errors.js';
import { parseDuration } from '../../time/duration.js';
import type { Condition } from '../expect/condition.js';
import type { Timing } from '../expect/expect.js';
import { packets, patternFor } from '../expect/packets.js';
import type { Pattern } from '../expect/pattern.js';
import type { Sought } from '../expect/sought.js';
import { named, type Session } from '../session.js';
import type { Channel } from '../traffic/channel.js';
import type { Device } from '../traffic/device.js';
import type { Receiver } from '../traffic/receiver.js';
import type { Args } from './step.js';

const ESCAPES: Record<string, string> = { n: '\n', r: '\r', t: '\t', e: '\x1b', 0: '\0', '"': '"', '\\': '\\' };
const OPERATORS: Record<string, Operator> = { '==': '=', '≠': '!=', '≤': '<=', '≥': '>=' };
const OPERATOR = '!=|<=|>=|==|[=<>≠≤≥]';
const CONDITION = new RegExp(
  String.raw`("[^"]+"|[^\s=!<>≠≤≥,]+)\s*(${OPERATOR})\s*("(?:[^"\\]|\\.)*"|[\[{](?:[^\[\]{}]|[\[{][^\[\]{}]*[\]}])*[\]}]|[^\s,"±]+?)` +
    String.raw`(?:\s*(?:±|\+/-)\s*([\d.]+(?:e-?\d+)?))?(?:\s*,\s*(?:and\s+)?|\s+and\s+|$)`,
  'iy',
);

export const unquoted = (written: string): string => written.replace(/^"(.*)"$/s, '$1');

export const readList = (written: string): string[] => written.split(/\s*,\s*(?:and\s+)?|\s+and\s+/i);

/** A quoted text or a `$name` as bytes. In quotes, `\r`, `\n`, `\t`, `\e`, `\0`, `\"`, `\\` and `\xNN` are escapes. */
export function readText(session: Session, written: string): Uint8Array {
  if (written.startsWith('$')) {
    const value = session.recall(written.slice(1));
    return value instanceof Uint8Array ? value : Buffer.from(String(value));
  }
  const parts = unquoted(written).split(/(\\x[\da-f]{2}|\\.)/i);
  return Buffer.concat(
    parts.map((part, index) => {
      if (index % 2 === 0) return Buffer.from(part);
      return part.length === 4 ? Buffer.from(part.slice(2), 'hex') : Buffer.from(ESCAPES[part[1]] ?? part);
    }),
  );
}

/** A remembered value, or else text for the field to interpret. */
export function readValue(session: Session, written: string): Value {
  if (/^\$[a-z_]\w*$/i.test(written)) return session.recall(written.slice(1));
  if (/^".*"$/s.test(written)) return Buffer.from(readText(session, written)).toString();
  // Taken as part of the text, they would keep a negative step from ever matching.
  if (/^['"`‘’‚“”„«]/.test(written))
    throw new UserError(`Cannot read ${written}: put text in straight double quotes, as in "text".`);
  return written;
}

export function readConditions(session: Session, written: string | undefined): Condition[] {
  const conditions: Condition[] = [];
  for (let at = 0; written !== undefined && at < written.length; at = CONDITION.lastIndex) {
    CONDITION.lastIndex = at;
    const match = CONDITION.exec(written);
    if (!match) {
      throw new UserError(
        `Cannot read "${written.slice(at)}". Write FIELD = VALUE, with commas between several, ` +
          'and quotes around a value that has spaces. "to" and "from" go right after the packet\'s name.',
      );
    }
    const [, field, operator, value, margin] = match;
    conditions.push({
      field: unquoted(field),
      operator: OPERATORS[operator] ?? operator,
      value: readValue(session, value),
      margin: readMargin(margin),
    });
  }
  return conditions;
}

export function readMargin(written: string | undefined): number | undefined {
  if (written !== undefined && !(Number(written) >= 0)) throw new UserError(`"${written}" is not a margin.`);
  return written === undefined ? undefined : Number(written);
}

/** Rows of a field and a value, perhaps with an operator between them. A first row of `field | value` is a heading. */
export function readTable(session: Session, table: string[][]): Condition[] {
  const rows = table.slice(/^(field|name)$/i.test(table[0][0]) && /^value$/i.test(table[0].at(-1)!) ? 1 : 0);
  if (rows.length === 0) throw new UserError('The table has only its heading.');
  return rows.map((row) => {
    const operator = row.length === 2 ? '=' : row[1];
    if (row.length > 3 || row.length < 2 || /^[-\d.]+$/.test(row[0]) || !new RegExp(`^(${OPERATOR})$`).test(operator)) {
      throw new UserError(`Cannot read the row | ${row.join(' | ')} |. Write one field to a row: | FIELD | VALUE |`);
    }
    return { field: row[0], operator: OPERATORS[operator] ?? operator, value: readValue(session, row.at(-1)!) };
  });
}

export function asFields(conditions: Condition[]): Fields {
  const seen = new Set<string>();
  for (const { field, operator, margin } of conditions) {
    if (operator !== '=' || margin !== undefined)
      throw new UserError(`A send needs one value for ${field}: write ${field} = VALUE.`);
    if (seen.has(field)) throw new UserError(`${field} is given twice.`);
    seen.add(field);
  }
  return Object.fromEntries(conditions.map(({ field, value }) => [field, value]));
}

/** Undefined for `the device`. */
function deviceName(written: string | undefined): string | undefined {
  return unquoted(written?.replace(/^the\s+device\s*/i, '') ?? '') || undefined;
}

export function readDevice(session: Session, written: string | undefined): Device {
  return session.device(deviceName(written));
}

/** A device or a wire. */
export function readChannel(session: Session, written: string | undefined): Channel {
  const name = deviceName(written);
  return name === undefined
    ? session.device()
    : named<Channel>('device or wire', name, new Map<string, Channel>([...session.devices, ...session.wires]));
}

/** `from obc`, or on a wire, `from master to slave`. */
export function readReceiver(session: Session, { from, to }: Args): Receiver {
  const sender = readDevice(session, from);
  if (to === undefined) return sender.receiver;
  const { name } = readDevice(session, to);
  const wires = [...session.wires.values()].filter(
    ({ between }) => sender.name !== name && between.includes(sender.name) && between.includes(name),
  );
  if (wires.length !== 1)
    throw new UserError(`${wires.length === 0 ? 'No' : 'More than one'} wire joins ${sender.name} and ${name}.`);
  return wires[0].receivers[wires[0].between.indexOf(sender.name)];
}

/** The arguments of `PACKET`, and a table if there is one. */
export function readPattern(session: Session, args: Args): { receiver: Receiver; pattern: Pattern } {
  const receiver = readReceiver(session, args);
  const conditions = [
    ...readConditions(session, args.conditions),
    ...(args.table ? readTable(session, args.table) : []),
  ];
  return { receiver, pattern: patternFor(receiver, unquoted(args.packet), conditions) };
}

export function readPackets(session: Session, args: Args): Sought {
  const { receiver, pattern } = readPattern(session, args);
  return packets(receiver, pattern);
}

/** The arguments of `TIMING`, and `then`. */
export function readTiming(
  session: Session,
  { earliest, until, latest, previous, origin, originTo, originConditions, then }: Args,
): Timing {
  const send =
    origin === undefined
      ? undefined
      : {
          packet: unquoted(origin),
          to: originTo === undefined ? undefined : readDevice(session, originTo),
          conditions: readConditions(session, originConditions),
        };
  return {
    earliest: earliest === undefined ? undefined : parseDuration(earliest),
    latest: parseDuration(latest ?? until),
    origin: previous === undefined ? send : 'previous',
    ordered: then !== undefined,
  };
}
