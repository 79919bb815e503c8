// A capture for Wireshark. Its link type is "exported PDU", in which each packet names the dissector that it wants.
import type { Container, Entry, Wire } from '../../protocol/dictionary.js';
import type { Micros } from '../../time/duration.js';
import type { RecordOf, Way } from '../../trace/format.js';
import type { Trace } from '../../trace/reader.js';
import { decode, directionOf, showFields, type Decoder, type Decoders } from '../decoder.js';
import { cut, visible } from '../results.js';

const BLOCK = { section: 0x0a0d0d0a, interface: 1, packet: 6 };
const OPTION = { comment: 1, interfaceName: 2, flags: 2, application: 4 };
const EXPORTED_PDU = 252;
const DIRECTION = { rx: 1, tx: 2 };
/** Wireshark refuses a file with a larger packet. */
const MOST_BYTES = 256 * 1024 - 64;
const LONGEST_COMMENT = 1000;

const padded = (bytes: Buffer): Buffer => Buffer.concat([bytes], Math.ceil(bytes.length / 4) * 4);

function words(...values: number[]): Buffer {
  const bytes = Buffer.allocUnsafe(4 * values.length);
  values.forEach((value, index) => bytes.writeUInt32LE(value, 4 * index));
  return bytes;
}

function option(code: number, value: Buffer | string): Buffer {
  const bytes = typeof value === 'string' ? Buffer.from(visible(cut(value, LONGEST_COMMENT))) : value;
  return Buffer.concat([words(code + bytes.length * 0x10000), padded(bytes)]);
}

function block(type: number, body: Buffer, ...options: Buffer[]): Buffer {
  const content = Buffer.concat([padded(body), ...options, words(0)]);
  return Buffer.concat([words(type, content.length + 12), content, words(content.length + 12)]);
}

/** Unlike the rest of the file, these tags are big-endian. The length must count the name's padding. */
function dissectorTag(name: string): Buffer {
  const value = padded(Buffer.from(name));
  return Buffer.concat([Buffer.of(0, 12, 0, value.length), value, Buffer.alloc(4)]);
}

const TAGS = {
  ccsds: dissectorTag('ccsds'),
  text: dissectorTag('data-text-lines'),
  data: dissectorTag('data'),
};

/** Space packets are known by their shape, as XTCE and CSV files name the header's fields as they like. */
function isSpacePacket(bytes: Buffer, { framing }: Wire, containers: Container[]): boolean {
  if (bytes.length < 6 || bytes[0] >> 5 !== 0) return false;
  if (framing.type === 'length' && framing.offset === 4 && framing.bits === 16 && framing.adjust === 7) return true;
  const flat = (entries: Entry[]): Entry[] =>
    entries.flatMap((one) => (one.type.kind === 'group' ? flat(one.type.entries) : one));
  const isHeader = (entries: Entry[]): boolean =>
    entries
      .slice(0, 7)
      .map(({ type }) => 'bits' in type && type.bits)
      .join() === '3,1,1,11,2,14,16' ||
    (entries.some(({ name }) => /apid/i.test(name)) && bytes.readUInt16BE(4) + 7 === bytes.length);
  return containers.some(({ base, entries }) => !base && isHeader(flat(entries)));
}

/** The packet as its dissector wants it. */
function dissectable(record: RecordOf<'packet'>, { dictionary, protocol }: Decoder = {}): [tag: Buffer, bytes: Buffer] {
  const bytes = Buffer.from(record.hex, 'hex');
  if (!dictionary || !protocol) return [TAGS.data, bytes];
  const direction = directionOf(record.way);
  const wire = dictionary.wire[direction];
  const { type } = wire.framing;
  if (!isSpacePacket(bytes, wire, dictionary.containers))
    return [type === 'lines' || type === 'nmea' ? TAGS.text : TAGS.data, bytes];
  // A space packet's length counts its checksum, which the trace does not hold.
  const whole = bytes.readUInt16BE(4) + 7;
  const restorable = whole > bytes.length && type === 'length' && typeof wire.checksum?.algorithm === 'string';
  return [TAGS.ccsds, restorable ? Buffer.from(protocol.frame(direction, bytes).subarray(-whole)) : bytes];
}

function describe(record: RecordOf<'packet'>, decoder: Decoder | undefined): string {
  const fields = Object.entries(showFields(decode(decoder, record)?.fields ?? {}));
  return [record.name, ...fields.map(([name, value]) => `${name}=${value}`)].join(' ');
}

/** One interface for each device. Time counts from 1970, so that it reads as the time in the scenario. */
export function* pcapng(trace: Trace, decoders: Decoders): Iterable<Uint8Array> {
  const { scenario, target, devices } = trace.header;
  const names = Object.keys(devices);
  const decoderOf = new Map(names.map((name) => [name, decoders.of(trace, devices[name].protocol)]));

  function packet(device: string, way: Way, time: Micros, tag: Buffer, bytes: Buffer, comment?: string): Buffer {
    const data = Buffer.concat([tag, bytes.subarray(0, MOST_BYTES)]);
    const [high, low] = time > 0 ? [Math.floor(time / 2 ** 32), time % 2 ** 32] : [0, 0];
    return block(
      BLOCK.packet,
      Buffer.concat([words(names.indexOf(device), high, low, data.length, tag.length + bytes.length), data]),
      option(OPTION.flags, words(DIRECTION[way])),
      ...(comment === undefined ? [] : [option(OPTION.comment, comment)]),
    );
  }

  yield block(
    BLOCK.section,
    words(0x1a2b3c4d, 1, 0xffffffff, 0xffffffff),
    option(OPTION.comment, `${scenario.name} (${scenario.feature}:${scenario.line}) on ${target}`),
    option(OPTION.application, 'hilbench'),
  );
  for (const name of names) yield block(BLOCK.interface, words(EXPORTED_PDU, 0), option(OPTION.interfaceName, name));

  for (const record of trace.records()) {
    if (!('device' in record) || record.device === undefined || !decoderOf.has(record.device)) continue;
    const { device, t } = record;
    const decoder = decoderOf.get(device);
    const unframed = decoder?.unframed;
    if (record.type === 'protocol') decoderOf.set(device, decoders.of(trace, record.protocol));
    else if (record.type === 'packet' && !unframed)
      yield packet(device, record.way, t, ...dissectable(record, decoder), describe(record, decoder));
    else if (record.type === 'reject')
      yield packet(device, record.way, t, TAGS.data, Buffer.from(record.hex, 'hex'), `Bad frame: ${record.reason}`);
    else if ((record.type === 'tx' || record.type === 'rx') && unframed)
      yield packet(device, record.type, t, TAGS.data, Buffer.from(record.hex, 'hex'));
  }
}
