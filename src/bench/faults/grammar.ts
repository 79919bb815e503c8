// Pieces of pattern that the fault steps share, and how to read them.
import { UserError } from '../../support/errors.js';
import { parseDuration } from '../../time/duration.js';
import { readDevice, readReceiver, unquoted } from '../cucumber/read.js';
import type { Args } from '../cucumber/step.js';
import type { Session } from '../session.js';
import { DIRECTIONS, type Channel } from '../traffic/channel.js';
import type { DeviceClock } from './device-clock.js';
import type { Range } from './draws.js';
import type { Effect } from './fault.js';
import type { Lane } from './faults.js';
import type { Picker } from './picker.js';

export const ROUTE = '(?<route>from {from:device}[ to {to:device}]|to {towards:device})';
export const DOES = 'the link (?<kind>drop|corrupt|duplicate|reorder)s';
export const LINK = '(?<theLink>the link[ to][ {link:device}])';
export const CLOCK = "(?<clock>the device('|’)s clock|the clock of {device})";
export const RANGE = '(up to|[between ]{least:duration} (to|and)) {most:duration}';
export const DRIFT = '{drift:number}\\s*(?<unit>ppm|%)';

const MOST_DRIFT_PPM = 500_000;

/** The packets or bytes that a step is about. */
export interface Target {
  channel: Channel;
  lane: Lane;
  picker: Picker;
  bytes: boolean;
  /** Only packets of this name. */
  name?: string;
  route: string;
}

/** The arguments of `ROUTE`, and a word that is `packets`, `bytes` or a packet's name. */
export function readTarget(session: Session, args: Args, word = args.packet): Target {
  const { channel, way } =
    args.towards === undefined
      ? readReceiver(session, args)
      : { channel: readDevice(session, args.towards), way: 'tx' as const };
  const lane = channel.faults.lane(way);
  const bytes = /^bytes?$/.test(word);
  const any = bytes || /^packets?$/.test(word);
  const name = any ? undefined : channel.protocol.packetName(unquoted(word), DIRECTIONS[way]);
  return { channel, lane, picker: (bytes ? lane.bytes : lane.packets).picker, bytes, name, route: args.route };
}

/** The argument of `DOES`. */
export function readEffect({ kind }: Args, { bytes }: Target): Effect {
  if (bytes && /reorder/i.test(kind)) throw new UserError('A link can reorder packets, but not bytes.');
  return { kind: kind.toLowerCase() } as Effect;
}

export function readRange({ least = '0', most }: Args): Range {
  const range = { least: parseDuration(least), most: parseDuration(most) };
  if (range.least > range.most) throw new UserError(`${least} is more than ${most}: write the smaller one first.`);
  return range;
}

export function readShare({ percent }: Args): number {
  if (Number(percent) < 0 || Number(percent) > 100) throw new UserError('A share is from 0 % to 100 %.');
  return Number(percent) / 100;
}

/** In parts per million. */
export function readDrift({ drift, unit }: Args): number {
  const ppm = Number(drift) * (unit === '%' ? 10_000 : 1);
  if (ppm < 0 || ppm > MOST_DRIFT_PPM) throw new UserError('A drift is from 0 ppm to 50 %.');
  return ppm;
}

export function readClock(session: Session, { device }: Args): DeviceClock {
  const { host, name } = readDevice(session, device);
  if (host) return host.clock;
  throw new UserError(`${name} is a real device on this target, and its clock is its own. Tag the scenario @sim.`);
}

/** Setting it later would be a leap in the device's time, which is no fault that real devices have. */
export function readStartingClock(session: Session, args: Args): DeviceClock {
  if (session.realTime || session.timeline.waitsBegun === 0) return readClock(session, args);
  throw new UserError('The uptime must be set before any step that sends, waits or receives.');
}
