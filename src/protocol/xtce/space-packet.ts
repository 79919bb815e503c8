// XTCE does not say that a packet is CCSDS, nor which fields a sender must fill in. Their places do.

import type { Entry, Role } from '../dictionary.js';
import type { ErrorControl } from './encodings.js';
import { constant, entryBits, padding } from './layout.js';

const HEADER_BITS = 48;
const APID = { name: 'apid', offset: 5, bits: 11 };
const COUNT = { name: 'seq', offset: 18, bits: 14 };
const LENGTH = { name: 'length', offset: 32, bits: 16 };
const SUM_NAME = /check.?sum|ch?ksum/i;
const CHECKSUM_NAME = new RegExp(`crc|(?<![a-z])pec(?![a-z])|error.?control|${SUM_NAME.source}`, 'i');

type Place = typeof APID;

interface Leaf {
  entry: Entry;
  path: string;
  offset: number;
  bits: number;
}

/** The fields within the first `limit` bits, then how many entries that took and where they end. */
function survey(
  entries: Entry[],
  limit = HEADER_BITS,
  start = 0,
  prefix = '',
): { leaves: Leaf[]; count: number; end: number } {
  const leaves: Leaf[] = [];
  let [end, count] = [start, 0];
  for (const entry of entries) {
    const [offset, bits] = [entry.offset ?? end, entryBits(entry)];
    if (end >= limit || bits === undefined) break;
    const path = prefix + entry.name;
    if (entry.type.kind === 'group') leaves.push(...survey(entry.type.entries, limit, offset, `${path}.`).leaves);
    else if (entry.type.kind === 'integer') leaves.push({ entry, path, offset, bits });
    [end, count] = [offset + bits, count + 1];
  }
  return { leaves, count, end };
}

const at = (leaves: Leaf[], { offset, bits }: Omit<Place, 'name'>): Leaf | undefined =>
  leaves.find((leaf) => leaf.offset === offset && leaf.bits === bits);

export const coversHeader = (entries: Entry[]): boolean => survey(entries).end >= HEADER_BITS;

export function isSpacePacket(entries: Entry[]): boolean {
  const { leaves } = survey(entries);
  const length = at(leaves, LENGTH);
  if (!length && leaves.some(({ offset, bits }) => offset < HEADER_BITS && offset + bits > LENGTH.offset)) return false;
  if (at(leaves, APID) ?? at(leaves, COUNT)) return true;
  // Some dictionaries leave the header as three words.
  return length !== undefined && /seq/i.test(at(leaves, { offset: 16, bits: 16 })?.path ?? '');
}

/**
 * Gives the sequence count and the length their roles, and returns their names. The header is in the entries of a
 * container and its bases, the root's first. Where it has no field at the right place, one is added.
 */
export function markHeader(generations: Entry[][]): string[] {
  const own = generations.at(-1)!;
  for (const { offset, bits } of [APID, COUNT, LENGTH])
    for (const bit of [offset, offset + bits]) splitConstant(generations, bit);
  uncoverApid(generations);
  const inherited = generations.slice(0, -1).flat();
  const { leaves, count, end } = survey([...inherited, ...own]);
  const added: Entry[] = [];
  const field = (place: Place, role?: Role): string => {
    const leaf = at(leaves, place);
    const entry = leaf?.entry ?? {
      name: place.name,
      offset: place.offset,
      type: { kind: 'integer', bits: place.bits },
    };
    if (!leaf || (entry.hidden && entry.name === 'constant')) {
      entry.name = place.name;
      while ([...inherited, ...own].some((other) => other !== entry && other.name === entry.name))
        entry.name = `ccsds_${entry.name}`;
    }
    if (!leaf) added.push(entry);
    if (role) Object.assign(entry, { role, fixed: undefined, default: undefined });
    if (role || entry.fixed !== undefined) delete entry.hidden;
    return leaf?.path.includes('.') ? leaf.path : entry.name;
  };
  const per = [field(APID)];
  const filled = [field(COUNT, { kind: 'sequence', per }), field(LENGTH, { kind: 'length', adjust: 7 })];
  if (added.length > 0) own.splice(Math.max(0, count - inherited.length), 0, ...added, { ...padding(0), offset: end });
  return filled;
}

/** Counters go by APID, even where it is only part of a wider field. That one is written later, and so decides. */
function uncoverApid(generations: Entry[][]): void {
  const { leaves } = survey(generations.flat());
  const isCovered = leaves.some(({ offset, bits }) => offset < APID.offset + APID.bits && offset + bits > APID.offset);
  if (!isCovered || at(leaves, APID)) return;
  const apid: Entry = { name: '(apid)', offset: APID.offset, hidden: true, type: { kind: 'integer', bits: APID.bits } };
  generations[0].unshift(apid, { ...padding(0), offset: 0 });
}

/** One constant may span several header fields, as `C000` does the flags and the count. */
function splitConstant(generations: Entry[][], bit: number): void {
  const own = generations.at(-1)!;
  const leaf = survey(generations.flat()).leaves.find(
    ({ entry, offset, bits }) =>
      entry.fixed !== undefined && own.includes(entry) && offset < bit && bit < offset + bits,
  );
  if (!leaf) return;
  const [value, after] = [BigInt(leaf.entry.fixed as string), leaf.offset + leaf.bits - bit];
  const parts = [constant('constant', leaf.bits - after, value >> BigInt(after)), constant('constant', after, value)];
  own.splice(own.indexOf(leaf.entry), 1, ...parts);
}

/**
 * The secondary header of a cFS command is a function code and a checksum, a byte each, in either order. The checksum
 * makes all the packet's bytes XOR to FF. Returns its name, if there is one.
 */
export function markCommandChecksum(entries: Entry[]): string[] {
  const { leaves } = survey(entries, HEADER_BITS + 16);
  const leaf = [HEADER_BITS + 8, HEADER_BITS]
    .map((offset) => at(leaves, { offset, bits: 8 }))
    .find((one) => one && SUM_NAME.test(one.entry.name) && !one.entry.role && Number(one.entry.fixed ?? 0) === 0);
  if (!leaf) return [];
  const role: Role = { kind: 'checksum', algorithm: { name: 'xor-8', xorOut: 0xff }, toEnd: true };
  Object.assign(leaf.entry, { role, fixed: undefined, default: undefined, hidden: undefined });
  return [leaf.path];
}

/** The last entry, if it stands in for a checksum of this many bits. */
export function checksumPlaceholder(entries: Entry[], bits: number): Entry | undefined {
  const last = entries.at(-1);
  const fits = last?.type.kind === 'integer' && last.type.bits === bits && Number(last.fixed ?? 0) === 0;
  return fits && CHECKSUM_NAME.test(last.name) ? last : undefined;
}

/** Makes a packet end in a checksum, in its placeholder or else in a new field. Returns the field's name. */
export function markChecksum(entries: Entry[], { bits, role }: ErrorControl): string {
  let entry = checksumPlaceholder(entries, bits);
  if (!entry) entries.push((entry = { name: 'checksum', type: { kind: 'integer', bits } }));
  Object.assign(entry, { role, fixed: undefined, default: undefined, hidden: undefined });
  return entry.name;
}
