// The one form that YAML, XTCE and CSV protocols all take. It is plain JSON data, because traces store it.

export type Direction = 'toDevice' | 'fromDevice';

export type Operator = '=' | '!=' | '<' | '<=' | '>' | '>=';

export type Endian = 'big' | 'little';

/** A value as a step would write it: bytes are hex, an enumeration is its label, an integer past 2^53 is text. */
export type Literal = number | boolean | string | Literal[] | { [name: string]: Literal };

export interface Dictionary {
  /** How content travels in each direction. */
  wire: Record<Direction, Wire>;
  /**
   * Binary packets. A packet is decoded by the first root that fits, then its first child that fits, and so on.
   * One that leads only to abstract containers does not fit.
   */
  containers: Container[];
  /** Text packets, of which the first that fits decodes a frame. A frame that none fits is left to `containers`. */
  patterns?: TextPacket[];
  /** What ends a line that is sent, as hex. LF unless stated. */
  lineEnd?: string;
  /** Whether the device repeats what it is sent. */
  echo?: boolean;
  /** The container that further packets build on, unless they name another. Without it, the direction's only root. */
  extendAt?: Record<Direction, string>;
}

// Packets

export interface Named {
  /** Unique in the dictionary, whatever the direction. */
  name: string;
  /** Other names that users may write, such as `TC(17,1)`. Packets of different directions may share one. */
  aliases?: string[];
  /** Both, unless stated here or in a base. */
  direction?: Direction;
}

export interface Container extends Named {
  /** The container whose entries come before these. */
  base?: string;
  /** No packet in itself: bytes that get this far and fit no child are an unknown packet. */
  abstract?: boolean;
  /** All must hold. They may test inherited entries and its own. The sender fills in whatever `=` asks for. */
  when?: Condition[];
  /** Packed bit by bit, with no alignment. Of entries that share a name, all are sent alike and the last is read. */
  entries: Entry[];
  /** Replaces the defaults of inherited entries, here and in children. */
  defaults?: Record<string, Literal>;
  /** Whether a packet may go on past its last entry, here and in children. */
  allowLonger?: boolean;
  /** Fill, which receivers pass over. */
  idle?: boolean;
  /** Why it and its children cannot be used, as a whole message. The rest of the dictionary still can. */
  unsupported?: string;
  /** With two such fields, a child may be written `NAME(17,1)`, even one that the dictionary leaves undefined. */
  numberedBy?: Reference[];
}

export type Condition = Comparison | { /** All the conditions of at least one list hold. */ any: Condition[][] };

export interface Comparison {
  field: Reference;
  operator: Operator;
  value: Literal;
  /** Compares the number on the wire, not the label or calibrated value. */
  raw?: boolean;
}

/**
 * The latest entry of that name before this point, looked for in the enclosing group first, and then outwards.
 * Failing that, dots lead into groups: `header.apid`.
 */
export type Reference = string;

export interface Entry {
  name: string;
  type: Type;
  /** Bits from the start of the packet; only outside groups. Without it, an entry follows the one before. */
  offset?: number;
  /** Unless all hold, on earlier entries, this one takes no bits and has no value. */
  when?: Condition[];
  /** What is sent if no value is given. Otherwise zero, or empty. */
  default?: Literal;
  /** Always sent, and part of what tells this packet from others. Only outside arrays. */
  fixed?: Literal;
  /** Padding: it is sent as zero or `fixed`, and is not among the packet's fields. */
  hidden?: boolean;
  /** Stands, as the last entry, for whatever children define. They do not inherit it. */
  placeholder?: boolean;
  /** The sender fills it in. Only for unsigned integers outside arrays. */
  role?: Role;
}

export type Role =
  /**
   * Counts from `start` (0), for each `owner` and each combination of the values of `per`. `unchecked` keeps it out
   * of gap checks.
   */
  | { kind: 'sequence'; per?: Reference[]; owner?: string; start?: number; unchecked?: boolean }
  /**
   * Bytes of content = value × `unit` (1) + `adjust`. For CCSDS that is 7, less the bytes of the wire's checksum: so a
   * file that changes the checksum changes `adjust`, unless the field `excludesChecksum`.
   */
  | { kind: 'length'; adjust: number; unit?: number; excludesChecksum?: boolean }
  /** 1 on the way to the device, and 0 from it. */
  | { kind: 'direction' }
  | ChecksumRole;

/** A packet in which it is wrong is a problem. */
export interface ChecksumRole {
  kind: 'checksum';
  algorithm: AlgorithmSpec;
  /** The first byte of the content that it covers (0). */
  from?: number;
  /** Whether it covers the content to its end, with this entry taken as zero, and not just up to this entry. */
  toEnd?: boolean;
}

// Types

export type Type = IntegerType | FloatType | BytesType | StringType | TimeType | ArrayType | GroupType;

/** What turns the number on the wire into the field's value. At most one of `enum`, `boolean` and `calibration`. */
export interface Meaning {
  /** A number with no label stays a number. With `max`, a label stands for a range, and `value` is what is sent. */
  enum?: { label: string; value: number | string; max?: number | string }[];
  /** Zero is false. The words are further ways to write false and true. */
  boolean?: { zero?: string; one?: string };
  calibration?: Calibration;
  /** What may be sent, after calibration. Received values are not checked, so that steps can see them. */
  range?: { min?: number | string; max?: number | string; minExclusive?: boolean; maxExclusive?: boolean };
  unit?: string;
}

export type Calibration =
  /** `coefficients[n]` multiplies raw^n. */
  | { kind: 'polynomial'; coefficients: number[] }
  /** `[raw, value]` by rising raw, joined by steps (order 0) or lines. Outside them: NaN, unless `extrapolate`. */
  | { kind: 'spline'; points: [number, number][]; order: 0 | 1; extrapolate?: boolean };

export interface Placement {
  /** Which end of the value comes first, 8 bits at a time. Unless stated, big with `msb` and little with `lsb`. */
  endian?: Endian;
  /** Whether a field starts at the highest free bit of a byte, as it does unless stated, or at the lowest. */
  bitOrder?: 'msb' | 'lsb';
}

export interface IntegerType extends Meaning, Placement {
  kind: 'integer';
  /** 1 to 64. Values are `bigint` past 53. */
  bits: number;
  /** Unsigned unless stated. */
  encoding?: 'unsigned' | 'twosComplement' | 'onesComplement' | 'signMagnitude' | 'bcd';
}

export interface FloatType extends Meaning, Placement {
  kind: 'float';
  bits: 16 | 32 | 64;
}

export type Size =
  | number
  /** slope (1) × the field + intercept (0). The sender fills in the field, if it is given no value and has no role. */
  | { field: Reference; slope?: number; intercept?: number; calibrated?: boolean }
  /** All that is left by the entries that follow, which must be of fixed size. */
  | 'rest'
  /** An unsigned integer of this many bits comes first, and counts the bytes, or the elements of an array. */
  | { prefix: number; endian?: Endian };

export interface BytesType {
  kind: 'bytes';
  /** If they are not whole bytes, the value is padded with zero bits in front. */
  bits: Size;
}

export interface StringType {
  kind: 'string';
  /** Without it, the string takes up its text and the terminator. */
  bits?: Size;
  /** Hex. The text ends here. In a string of fixed size with no terminator, NULs at the end are padding. */
  terminator?: string;
  /** The first of its `bits` count the bytes of text, and what follows the text is padding. */
  tag?: { prefix: number; endian?: Endian };
  /** UTF-8 unless stated. */
  charset?: 'utf-8' | 'latin1' | 'utf-16le' | 'utf-16be';
}

/** A CCSDS time code, whose value is seconds since its epoch. */
export type TimeType = { kind: 'time'; pField?: boolean; /** ISO 8601. 1958-01-01 unless stated. */ epoch?: string } & (
  | { code: 'cuc'; coarseBytes: number; fineBytes: number }
  | { code: 'cds'; dayBytes: 2 | 3; subMillisecondBytes: 0 | 2 | 4 }
);

/** An array of arrays has several dimensions, the outer one first. */
export interface ArrayType {
  kind: 'array';
  of: Type;
  count: Size;
}

export interface GroupType {
  kind: 'group';
  entries: Entry[];
}

// Text packets

export interface TextPacket extends Named {
  /** Text that stands as it is, and fields. */
  parts: (string | TextField)[];
}

export interface TextField extends Meaning {
  name: string;
  /** `word` stops at a space or comma, `quoted` stands between double quotes, and `bytes` is hex. */
  type: 'int' | 'hex' | 'float' | 'text' | 'word' | 'quoted' | 'bytes';
  /** Labels for words or numbers as they are written in the line. */
  labels?: Record<string, string>;
  /** The exact number of characters, or of digits before the point. Numbers are padded with zeros. */
  width?: number;
  decimals?: number;
  /** It may be empty, and then has no value. */
  optional?: boolean;
  default?: Literal;
  role?: { kind: 'sequence'; modulus: number };
}

// The wire

export interface Wire {
  framing: Framing;
  checksum?: Checksum;
}

/**
 * Bytes are hex. `maxLength` limits a frame's content and checksum. A frame that stops for `timeout` microseconds is
 * given up.
 */
export type Framing = { maxLength?: number } & (
  | { type: 'raw' | 'cobs' | 'hdlc' | 'nmea' }
  /** Without `end`, lines end as the dictionary's `lineEnd` says. */
  | { type: 'lines'; end?: string }
  | { type: 'slip'; leadingEnd?: boolean }
  | { type: 'kiss'; port?: number; command?: number }
  | Delimiter
  | { type: 'fixed'; size: FrameSize; timeout?: number }
  /** `skip` bytes come before each frame and are dropped. `spacePackets` are known by their headers after damage. */
  | ({ type: 'length'; skip?: number; spacePackets?: boolean; timeout?: number } & LengthField)
  /** Marker and `trailer` are no part of the content, nor counted by the `length` field or the fixed `size`. */
  | { type: 'sync'; bytes: string; trailer?: string; length?: LengthField; size?: FrameSize; timeout?: number }
  /** `gap` is in microseconds; 3.5 characters unless stated. */
  | { type: 'silence' | 'modbus-rtu'; gap?: number }
  | { type: 'module'; path: string; options?: Literal }
);

/** The bytes of content and checksum, or `packet` if each kind of packet has its own size. */
export type FrameSize = number | 'packet';

/** Inside a frame, `escape` and the first bytes of the markers are sent as `escape`, then the byte XOR `xor`. */
export interface Delimiter {
  type: 'delimiter';
  start?: string;
  bytes: string;
  escape?: string;
  xor?: number;
  /** The checksum follows `bytes`, and is not escaped. */
  checksumLast?: boolean;
}

/** Bytes of content and checksum = value × `unit` (1) + `adjust`. The field is part of the content. */
export interface LengthField {
  /** Bytes from the start of the content. */
  offset: number;
  /** The field takes up whole bytes, of which these low bits count. */
  bits: number;
  endian?: Endian;
  adjust: number;
  unit?: number;
  /** The framing puts the field in and takes it out, so that packets know nothing of it. */
  strip?: boolean;
  /** Whether a stripped field's value grows with the checksum, should a file that extends this one change that. */
  countsChecksum?: boolean;
}

export interface CrcParameters {
  width: number;
  /** Numbers past 2^53 are text. */
  poly: number | string;
  init: number | string;
  reflectIn: boolean;
  reflectOut: boolean;
  xorOut: number | string;
}

/** A name from the catalogue, perhaps with a number by which its result is XORed, or a CRC's parameters. */
export type AlgorithmSpec = string | { name: string; xorOut: number | string } | CrcParameters;

/** It follows the content. */
export interface Checksum {
  /** A user's module comes with the bytes that its result takes. */
  algorithm: AlgorithmSpec | { path: string; bytes: number };
  endian: Endian;
  /** The first byte of the content that it covers (0). */
  from?: number;
  /** Whether it covers the sync marker too. */
  includeSync?: boolean;
  /** A further byte that it covers last: always the same, or looked up by the content's byte at `offset`. */
  extra?: number | { offset: number; values: Record<string, number> };
}
