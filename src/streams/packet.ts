import { suggest, UserError } from '../support/errors.js';
import { inRange, LARGEST_BYTE } from './settings.js';

/** The two stock layouts: that of the demo applications, and that of version 1.2.0, with type counter and CRC. */
export type LayoutName = 'demo' | 'v1.2.0';

export interface Layout {
  readonly typeCounter?: number;
  readonly group: number;
  readonly parameters: number;
  readonly crcSize: number;
}

const LAYOUTS: Record<LayoutName, Layout> = {
  demo: { group: 56, parameters: 60, crcSize: 0 },
  'v1.2.0': { typeCounter: 56, group: 60, parameters: 64, crcSize: 2 },
};

export function layoutNamed(name: LayoutName): Layout {
  if (Object.hasOwn(LAYOUTS, name)) return LAYOUTS[name];
  throw new UserError(`There is no packet layout "${name}". ${suggest(String(name), Object.keys(LAYOUTS))}`);
}

/** The length of a packet with no parameters. */
export const leastLength = ({ parameters, crcSize }: Layout): number => parameters + crcSize;

const KIND_OFFSET = 4;
const KIND_CODES = { command: 1, report: 2 };
const ACK_OFFSETS = { accept: 40, start: 44, progress: 48, terminate: 52 };

/** Which successes of a command are to be announced. */
export type Acknowledge = Record<keyof typeof ACK_OFFSETS, boolean>;

/** What is left out is zero. */
export interface PacketFields {
  kind?: 'command' | 'report';
  timeStamp?: number;
  type?: number;
  subType?: number;
  dest?: number;
  src?: number;
  discriminant?: number;
  seq?: number;
  id?: number;
  ack?: Partial<Acknowledge>;
  typeCounter?: number;
  group?: number;
  parameters?: ArrayLike<number>;
  crc?: number;
  /** In bytes, header included. By default, just enough for `parameters`. */
  length?: number;
}

type Width = 1 | 2 | 4;
type NumberField = Exclude<keyof PacketFields, 'kind' | 'ack' | 'parameters' | 'length'>;

/** Where each number is, and how wide. A layout that lacks one gives no offset. */
const PLACES: Record<NumberField, [offset: (layout: Layout, length: number) => number | undefined, Width]> = {
  timeStamp: [() => 8, 4],
  type: [() => 12, 1],
  subType: [() => 16, 1],
  dest: [() => 20, 1],
  src: [() => 24, 1],
  discriminant: [() => 28, 2],
  seq: [() => 32, 4],
  id: [() => 36, 2],
  typeCounter: [({ typeCounter }) => typeCounter, 4],
  group: [({ group }) => group, 1],
  crc: [({ crcSize }, length) => (crcSize > 0 ? length - crcSize : undefined), 2],
};

/** A view of a packet's bytes. It reads and writes only a field's own width, so padding passes through unchanged. */
export class Packet {
  // Accessors, which the loop at the end of this file defines from the table of places.
  declare timeStamp: number;
  declare type: number;
  declare subType: number;
  declare dest: number;
  declare src: number;
  declare discriminant: number;
  declare seq: number;
  declare id: number;
  declare typeCounter: number;
  declare group: number;
  declare crc: number;

  constructor(
    readonly layout: Layout,
    readonly bytes: Uint8Array,
  ) {}

  static from(layout: Layout, { kind, ack = {}, parameters = [], length, ...numbers }: PacketFields): Packet {
    inRange("The size of a packet's parameters", parameters.length, 0, LARGEST_BYTE - leastLength(layout));
    const least = leastLength(layout) + parameters.length;
    const size = inRange("A packet's length", length ?? least, least, LARGEST_BYTE);
    const packet = new Packet(layout, new Uint8Array(size));
    packet.bytes[0] = size;
    if (kind) packet.bytes[KIND_OFFSET] = KIND_CODES[kind];
    for (const [flag, offset] of Object.entries(ACK_OFFSETS)) packet.bytes[offset] = ack[flag as 'start'] ? 1 : 0;
    for (const name of Object.keys(PLACES) as NumberField[]) packet[name] = numbers[name] ?? 0;
    packet.parameters.set(parameters);
    return packet;
  }

  get length(): number {
    return this.bytes.length;
  }

  /** Whatever is not marked as a command counts as a report. */
  get kind(): 'command' | 'report' {
    return read(this.bytes, KIND_OFFSET, 4) === KIND_CODES.command ? 'command' : 'report';
  }

  /** @internal */
  get hasKnownKind(): boolean {
    return Object.values(KIND_CODES).includes(read(this.bytes, KIND_OFFSET, 4));
  }

  get ack(): Acknowledge {
    const isSet = (flag: keyof Acknowledge) => read(this.bytes, ACK_OFFSETS[flag], 4) === 1;
    return {
      accept: isSet('accept'),
      start: isSet('start'),
      progress: isSet('progress'),
      terminate: isSet('terminate'),
    };
  }

  /** The parameters, without the CRC. Writing to them changes the packet. */
  get parameters(): Uint8Array {
    return this.bytes.subarray(this.layout.parameters, this.length - this.layout.crcSize);
  }

  copy(): Packet {
    return new Packet(this.layout, Uint8Array.from(this.bytes));
  }
}

function read(bytes: Uint8Array, offset: number, width: Width): number {
  let value = 0;
  for (let i = width - 1; i >= 0; i--) value = value * 256 + bytes[offset + i];
  return value;
}

for (const [name, [offsetIn, width]] of Object.entries(PLACES)) {
  const what = `A packet's ${name}`;
  Object.defineProperty(Packet.prototype, name, {
    get(this: Packet): number {
      const offset = offsetIn(this.layout, this.length);
      return offset === undefined ? 0 : read(this.bytes, offset, width);
    },
    set(this: Packet, value: number) {
      inRange(what, value, 0, 256 ** width - 1);
      const offset = offsetIn(this.layout, this.length);
      if (offset !== undefined) for (let i = 0; i < width; i++) this.bytes[offset + i] = value >>> (8 * i);
    },
  });
}
