// Length fields, whose meaning depends on where they and the header end, and on the checksum and the marker.

import type { Dictionary, Direction, Endian, Entry, LengthField, Role, Wire } from '../dictionary.js';
import type { Kind, Kinds } from '../packets/kinds.js';
import type { Duty } from '../packets/layout.js';
import { checksumBytes } from '../wire/frame-codec.js';
import type { Place } from './place.js';
import type { FieldSpec, FramingSpec, LengthSpec } from './schema.js';

export const DIRECTIONS: Direction[] = ['toDevice', 'fromDevice'];

const sealBytes = ({ checksum }: Wire): number => (checksum ? checksumBytes(checksum) : 0);
const markerBytes = ({ framing }: Wire): number =>
  framing.type === 'sync' ? `${framing.bytes}${framing.trailer ?? ''}`.length / 2 : 0;

/** The bytes of content that a length does not count. The ends are in bits, and undefined if they vary. */
function uncounted(spec: LengthSpec, ends: { rest?: number; fields?: number }, wires: Wire[], place: Place): number {
  const { counts = 'rest', plus = 0 } = spec;
  if (counts === 'packet') return plus;
  if (counts === 'frame')
    return (
      plus -
      same(
        wires.map((wire) => markerBytes(wire) + sealBytes(wire)),
        place,
      )
    );
  const end = ends[counts];
  if (end === undefined)
    throw place.error('What it counts starts in no fixed place. Use "size" on the field that it measures.');
  return plus + Math.ceil(end / 8);
}

function same(sizes: number[], place: Place): number {
  if (new Set(sizes).size === 1) return sizes[0];
  throw place.error(
    'The length counts the checksum, so that must have one size in both directions, or each its own header.',
  );
}

const headerBits = (kind: Kind): number | undefined => {
  const slots = kind.layout.members.slots.filter(({ entry }) => !entry.placeholder);
  const last = slots.at(-1);
  if (!last) return 0;
  return last.position === undefined || last.codec.bits === undefined ? undefined : last.position + last.codec.bits;
};

/** Settles `adjust` in the file's own length fields, and keeps inherited ones true to a changed checksum. */
export function settleRoles(
  { wire }: Dictionary,
  inherited: Dictionary | undefined,
  kinds: Kinds,
  headers: Set<string>,
  origins: Map<Entry, { spec: FieldSpec; place: Place }>,
  place: Place,
): void {
  const settled = new Set<Role>();
  for (const kind of kinds.all) {
    const directions = DIRECTIONS.filter((direction) => kind.travels(direction));
    for (const { slot, role } of kind.layout.duties.slice(kind.base?.layout.duties.length)) {
      if (role.kind !== 'length' || settled.has(role)) continue;
      settled.add(role);
      const origin = origins.get(slot.entry);
      if (origin) {
        const header = headers.has(kind.name) ? kind : kind.base;
        const ends = {
          rest: slot.position === undefined ? undefined : slot.position + slot.codec.bits,
          fields: header ? headerBits(header) : 0,
        };
        role.adjust = uncounted(
          origin.spec,
          ends,
          directions.map((direction) => wire[direction]),
          origin.place,
        );
      } else if (inherited && !role.excludesChecksum) {
        role.adjust -= same(
          directions.map((direction) => sealBytes(wire[direction]) - sealBytes(inherited.wire[direction])),
          place,
        );
      }
    }
  }
}

/** The length by which frames are found: the framing's own, or else the one in the header. */
export function lengthFieldOf(
  spec: FramingSpec,
  wire: Wire,
  header: Kind | undefined,
  usual: Endian,
  place: Place,
): LengthField {
  if (spec.length !== undefined) {
    const at = place.at('length');
    const own = typeof spec.length === 'string' ? { type: spec.length } : spec.length;
    if (!/^u(8|16|24|32)$/.test(own.type))
      throw at.error(
        `A length cannot be "${own.type}". Choose from: u8, u16, u24, u32. For a field of the header, leave this out and give that "role: length".`,
      );
    const bits = Number(own.type.slice(1));
    const { offset = 0, endian = usual } = own;
    const headerEnd = header ? headerBits(header) : 0;
    const ends = { rest: 8 * offset + bits, fields: headerEnd === undefined ? undefined : headerEnd + bits };
    return {
      offset,
      bits,
      endian,
      unit: own.times,
      strip: true,
      countsChecksum: own.counts === 'frame',
      adjust: uncounted(own, ends, [wire], at) + sealBytes(wire),
    };
  }
  const duty = header?.layout.duties.find(({ role }) => role.kind === 'length');
  if (!duty)
    throw place.error(
      'This framing needs a "length", such as u8, or a header field with "role: length". With no length on the wire, give sync or fixed framing a "size": a number, or "packet".',
    );
  return fromRole(duty, wire, place);
}

function fromRole({ slot: { position, codec, entry }, role }: Duty, wire: Wire, place: Place): LengthField {
  const { bits, format } = codec;
  const spare = -bits & 7;
  const start = format.lsb ? position : position === undefined ? undefined : position - spare;
  const lowBits = start !== undefined && start % 8 === 0 && (spare === 0 || bits < 8 || format.little === format.lsb);
  if (!lowBits || bits > 48 || role.kind !== 'length') {
    throw place.error(
      `To find frames, "${entry.name}" must lie in a fixed place, and fill whole bytes or their low bits.`,
    );
  }
  return {
    offset: start / 8,
    bits,
    endian: format.little ? 'little' : 'big',
    unit: role.unit,
    adjust: role.adjust + sealBytes(wire),
  };
}

/** Keeps an inherited framing true to a file that changes the checksum. */
export function followChecksum(wire: Wire, inherited: Wire, header: Kind | undefined): void {
  const { framing } = wire;
  const length = framing.type === 'length' ? framing : framing.type === 'sync' ? framing.length : undefined;
  if (!length) return;
  const role = header?.layout.duties.map((duty) => duty.role).find((one) => one.kind === 'length');
  if (length.strip ? !length.countsChecksum : role?.excludesChecksum)
    length.adjust += sealBytes(wire) - sealBytes(inherited);
}
