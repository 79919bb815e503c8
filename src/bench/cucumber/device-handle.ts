// A device as a user's own steps see it, under the same timing rules as the built-in steps.
import type { Fields } from '../../protocol/protocol.js';
import { suggest, UserError } from '../../support/errors.js';
import { checked } from '../../time/clock.js';
import type { Micros } from '../../time/duration.js';
import { expectMatch, tryMatch, type Timing } from '../expect/expect.js';
import { packets, patternFor } from '../expect/packets.js';
import { expectSilence } from '../expect/silence.js';
import type { Match, Sought } from '../expect/sought.js';
import { line, text } from '../expect/text.js';
import type { Scenario } from '../scenario.js';
import type { Device } from '../traffic/device.js';

/** A packet by its name, perhaps with the values of some fields; or some text; or a line that matches. */
export type Wanted = string | { packet: string; with?: Fields } | { text: string | Uint8Array } | { line: RegExp };

export interface Expectation {
  /** From the mark. */
  within: Micros;
  /** A match before this time is too early. */
  notBefore?: Micros;
  /** Values that a packet given by its name alone must have. */
  with?: Fields;
  /** Counts from the previous packet, which the match must follow. */
  of?: 'previous';
}

export interface Received {
  /** The packet's name, or `text`. */
  name: string;
  /** For text: what was matched, as `text`, and the named groups. */
  fields: Fields;
  /** Of its last byte. */
  time: Micros;
}

export interface DeviceHandle {
  readonly name: string;
  /** Resolves, once the last byte has left, to all the fields that were sent. */
  send(packet: string, fields?: Fields): Promise<Fields>;
  /** Sends bytes as they are, or text as UTF-8. */
  write(bytes: ArrayLike<number> | string): Promise<void>;
  writeLine(text: string): Promise<void>;
  /** Claims the earliest match. Several packets are alternatives. */
  expect(wanted: Wanted | Wanted[], expectation: Expectation): Promise<Received>;
  /** Gives undefined on a time-out, and then moves the mark, so that another try has its full time. */
  tryExpect(wanted: Wanted | Wanted[], expectation: Expectation): Promise<Received | undefined>;
  expectNo(wanted: Wanted | Wanted[], duration: Micros): Promise<void>;
  reset(): Promise<void>;
  useProtocol(protocol: string): Promise<void>;
}

/** Counts an action as open until it ends, so that a step that forgets to await it cannot pass. */
export async function tracked<T>(scenario: Scenario, action: () => Promise<T>): Promise<T> {
  scenario.openActions++;
  try {
    return await action();
  } finally {
    scenario.openActions--;
  }
}

export function deviceHandle(scenario: Scenario, device: Device): DeviceHandle {
  const { session, sender } = device;
  const act = <T>(action: () => Promise<T>): Promise<T> => tracked(scenario, action);
  return {
    name: device.name,
    send: (packet, fields = {}) =>
      act(async () => (await device.send(() => sender.encode(packet, fields))).packet!.fields),
    write: (data) => act(async () => void (await device.send({ bytes: () => bytesOf(data) }))),
    writeLine: (data) => act(async () => void (await device.send(sender.line(bytesOf(data))))),
    expect: (wanted, how, ...more) =>
      act(async () => received(await expectMatch(session, soughtFor(device, wanted, how?.with), timingOf(how, more)))),
    tryExpect: (wanted, how, ...more) =>
      act(async () => {
        const match = await tryMatch(session, soughtFor(device, wanted, how?.with), timingOf(how, more));
        return match && received(match);
      }),
    expectNo: (wanted, duration) =>
      act(async () => expectSilence(session, soughtFor(device, wanted), checked('duration', duration, 0))),
    reset: () => act(() => device.reset()),
    useProtocol: (protocol) => act(() => device.useProtocol(protocol)),
  };
}

function bytesOf(data: ArrayLike<number> | string): Uint8Array {
  if (typeof data === 'string') return Buffer.from(data);
  const bytes = Uint8Array.from(data);
  const wrong = bytes.findIndex((byte, index) => byte !== data[index]);
  if (wrong >= 0) throw new RangeError(`${String(data[wrong])} is not a byte.`);
  return bytes;
}

function received({ packet, groups = {}, time }: Match): Received {
  return { name: packet?.name ?? 'text', fields: packet?.fields ?? groups, time };
}

/** Steps are not type-checked when they run, and a misspelt condition that was ignored would be a false pass. */
function refuseUnknown(options: object, known: string[]): void {
  const unknown = Object.keys(options).find((key) => !known.includes(key));
  if (unknown !== undefined) throw new TypeError(`There is no option "${unknown}". ${suggest(unknown, known)}`);
}

function timingOf(expectation: Expectation, more: unknown[]): Timing {
  if (more.length > 0)
    throw new TypeError('Conditions go with the time, as in { within: ms(20), with: { token: 7 } }.');
  refuseUnknown(expectation ?? {}, ['within', 'notBefore', 'with', 'of']);
  if (expectation?.within === undefined) throw new TypeError('An expectation needs a time, as in { within: ms(20) }.');
  const { within, notBefore, of } = expectation;
  if (of !== undefined && of !== 'previous') throw new TypeError(`"of" can only be 'previous'.`);
  return {
    earliest: notBefore === undefined ? undefined : checked('time', notBefore, 0),
    latest: checked('time', within, 0),
    origin: of,
  };
}

function soughtFor({ receiver }: Device, wanted: Wanted | Wanted[], fields?: Fields): Sought {
  const all = [wanted].flat().map((one) => (typeof one === 'string' ? { packet: one, with: fields } : one));
  const [first] = all;
  if (fields && [wanted].flat().some((one) => typeof one !== 'string'))
    throw new TypeError('"with" goes with packets that are given by name alone.');
  if (all.length === 1 && 'text' in first) return text(receiver, bytesOf(first.text));
  if (all.length === 1 && 'line' in first) return line(receiver, first.line);
  if (all.length === 0) throw new UserError('The list of alternatives is empty.');
  const patterns = all.map((one) => {
    if (!('packet' in one))
      throw new TypeError('Alternatives must all be packets. For lines, use one regular expression with |.');
    refuseUnknown(one, ['packet', 'with']);
    const conditions = Object.entries(one.with ?? {}).map(([field, value]) => ({
      field,
      operator: '=' as const,
      value,
    }));
    return patternFor(receiver, one.packet, conditions);
  });
  return packets(receiver, ...patterns);
}
