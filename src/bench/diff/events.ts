import { compileProtocol } from '../../protocol/compile.js';
import type { Dictionary } from '../../protocol/dictionary.js';
import type { Fields, Protocol } from '../../protocol/protocol.js';
import type { Micros } from '../../time/duration.js';
import type { StoredDictionary } from '../../trace/format.js';
import type { Trace } from '../../trace/reader.js';
import { DIRECTIONS } from '../traffic/channel.js';

/** A packet or a bad frame, as two runs are compared by. */
export interface Event {
  /** As in `STATUS from obc`. Events are compared with those of the same kind. */
  kind: string;
  name: string;
  fields: Fields;
  /** From the start of the first step. */
  time: Micros;
  /** From the last send before it, if there was one. */
  sinceSend: Micros | undefined;
}

/** Streams a trace's events. Returns when the scenario ended. */
export function* eventsOf(trace: Trace): Generator<Event, Micros> {
  const protocols = new Map<string, Protocol>();
  const use = (device: string, stored: StoredDictionary): unknown =>
    protocols.set(device, compileProtocol(trace.dictionary(stored) as Dictionary));
  for (const [device, { protocol }] of Object.entries(trace.header.devices)) use(device, protocol);
  let start: Micros | undefined;
  let sentAt: Micros | undefined;
  let last: Micros = 0;

  for (const record of trace.records()) {
    last = record.t;
    if (record.type === 'step') start ??= record.t;
    if (record.type === 'protocol') use(record.device, record.protocol);
    // What a board said while it was being made ready is no part of the scenario.
    if (start === undefined || (record.type !== 'packet' && record.type !== 'reject')) continue;

    const { t, device, way, hex } = record;
    const bytes = new Uint8Array(Buffer.from(hex, 'hex'));
    const packet = record.type === 'packet' ? protocols.get(device)?.decode(DIRECTIONS[way], bytes) : undefined;
    const name = record.type === 'packet' ? record.name : 'bad frame';
    const between = trace.header.devices[device]?.between;
    const route = between
      ? `from ${(way === 'tx' ? between : between.toReversed()).join(' to ')}`
      : `${way === 'tx' ? 'to' : 'from'} ${device}`;
    yield {
      kind: `${name} ${route}`,
      name,
      fields: packet && 'fields' in packet ? packet.fields : { bytes },
      time: t - start,
      sinceSend: sentAt === undefined ? undefined : t - sentAt,
    };
    if (way === 'tx' && !between) sentAt = t;
  }
  return last - (start ?? 0);
}
