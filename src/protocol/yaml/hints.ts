// What people write in a protocol file by analogy with other tools, and what to write instead.

import { nearest } from '../../support/errors.js';
import { OTHER_CRCS } from '../checksums.js';
import { framingNamed, keysOfFraming } from './framings.js';

/** Advice by the words that call for it, which are lower case, with no punctuation, and parted by spaces. */
export type Hints = Record<string, string>;

const plain = (word: string): string => word.toLowerCase().replace(/[^a-z\d]/g, '');
const meant = (key: string): string => `Did you mean "${key}"?`;

export function hintFor(word: string, hints: Hints): string | undefined {
  return Object.entries(hints).find(([words]) => words.split(' ').includes(plain(word)))?.[1];
}

/** The hint for a word that is none of `choices`, or else the nearest of those, or else `otherwise`. */
export function advise(word: string, choices: readonly string[], hints: Hints, otherwise?: string): string {
  const same = choices.find((choice) => plain(choice) === plain(word));
  if (same) return meant(same);
  const near = nearest(word, choices);
  return hintFor(word, hints) ?? (near ? meant(near) : (otherwise ?? `Choose from: ${choices.join(', ')}.`));
}

const ENDIAN = { 'byteorder endianness endianess': meant('endian') };
const DIRECTION_WORDS = 'todevice fromdevice tx rx send receive uplink downlink';
const PER_DIRECTION = 'For one direction, write toDevice: { framing: cobs } or fromDevice at the top of the file.';
const SYNC = 'For a marker, write framing: { type: sync, bytes: "AA 55" }.';
const ESCAPED = 'Give its bytes, as in { type: delimiter, start: "10 02", bytes: "10 03", escape: "10" }.';
const MAX_LENGTH = 'max maxsize maxframe maxbytes limit mtu';
const ARRAY = 'For an array, write { type: u8, count: 4 }.';
const C_STRING = 'For a C string, write { type: string, terminator: "00" }.';
const ENUM = 'For labels, write { type: u8, enum: { IDLE: 0, BUSY: 1 } }.';
const PADDING = 'For padding, write { type: u8, reserved: true }.';
const WIDTH = 'An integer has its sign and its bits in its type, as in u3 or i16.';

const GROUP = 'For a group, write { fields: { x: u8, y: u8 } }, with no "type".';
const LENGTH =
  'Put the length in the header, as in length: { type: u16, role: length, counts: packet, plus: 0 }, or give the framing a "length", such as u8.';

export const FILE_KEYS: Hints = {
  ...ENDIAN,
  'crc fcs trailer footer': 'What follows each packet is the "checksum", as in checksum: crc-16/modbus.',
  'sync marker preamble': SYNC,
  [`maxlength ${MAX_LENGTH}`]: 'It goes in the framing, as in framing: { type: cobs, maxLength: 64 }.',
  'messages commands telemetry frames': meant('packets'),
  'name title version': 'Notes go in "description", or in a comment.',
  'eol newline lineending terminator': meant('lineEnd'),
  'apid time widths': 'With "extends: pus" it goes under "pus". Defaults for header fields go under "defaults".',
  [DIRECTION_WORDS]: PER_DIRECTION,
};

export const FRAMING_NAMES: Hints = {
  'asynchdlc ahdlc ppp': meant('hdlc'),
  'lengthfield lengthprefix lengthprefixed': meant('length'),
  'syncmarker syncword marker ubx mavlink': SYNC,
  'modbus rtu': meant('modbus-rtu'),
  'none datagram': meant('raw'),
  'ccsds pus cordet spacepacket': 'That is a whole protocol: write extends: ccsds, pus or cordet.',
  'custom module': 'For a framer of your own, write { module: framer.ts }.',
  'dle stx etx dlestx stxetx dlestxetx dlestxdleetx escape escaped stuffed stuffing bytestuffing': ESCAPED,
};

export const FRAMING_KEYS: Hints = {
  'name kind': meant('type'),
  [MAX_LENGTH]: meant('maxLength'),
  'sync marker preamble magic start': SYNC,
  'delimiter terminator end': 'For an end marker, write { type: delimiter, bytes: "0D 0A" }.',
  'offset width bits field lengthfield adjust adjustment unit endian counts times plus': LENGTH,
  'eol lineend newline echo': '"lineEnd" and "echo" go at the top of the file.',
  'escape xor accm': 'Only delimiter framing has an "escape". Other escapes need a module of your own.',
  prefix: 'To drop bytes before each frame, length framing has "skip".',
  [DIRECTION_WORDS]: PER_DIRECTION,
};

export const LENGTH_KEYS: Hints = {
  ...ENDIAN,
  'width size bits bytes': 'Its width is its "type", such as u16.',
  'adjust adjustment add offset unit scale': 'The bytes counted are its value × "times" + "plus".',
  'of covers includes': '"counts" says what it counts: rest, fields, packet or frame.',
};

export const CHECKSUM_KEYS: Hints = {
  ...ENDIAN,
  'name algorithm kind': meant('type'),
  polynomial: meant('poly'),
  'initial seed': meant('init'),
  'reflect reflected refin refout': 'Write "reflectIn", and "reflectOut" too if that differs.',
  'start skip offset over covers range to end':
    'It covers the packet from the byte "from" (0) to its end, and the marker too with "includeSync".',
  'width poly init reflectin reflectout xorout': OTHER_CRCS,
};

const PACKET_KEYS: Hints = {
  'pattern regex text': 'For a line of text, write line: "+CSQ: {rssi}".',
  'from to dir': 'Write direction: toDevice or fromDevice.',
  'endian byteorder bitorder': 'It goes on a field, or at the top of the file.',
  'framing checksum header': 'It goes at the top of the file, or there under "toDevice" or "fromDevice".',
};

export const FIELD_KEYS: Hints = {
  ...ENDIAN,
  'length len size array repeat items of prefix':
    'An array has a "count", as in { type: u8, count: 4 }, and bytes or a string a "size". Either is a number, an earlier field, a prefix such as u8, or rest.',
  'values labels': ENUM,
  'const constant fixed': meant('value'),
  'factor gain multiplier resolution': meant('scale'),
  range: 'Write "min" and "max".',
  'signed bits width': WIDTH,
  'terminated nullterminated zeroterminated': C_STRING,
  'pad padding': `${PADDING} A string with a "size" is padded with NULs.`,
};

export const TYPE_NAMES: Hints = {
  float: meant('f32'),
  double: meant('f64'),
  byte: meant('u8'),
  'char str text ascii': meant('string'),
  boolean: meant('bool'),
  'cstring stringz asciiz': C_STRING,
  'array list': ARRAY,
  enum: ENUM,
  'struct group object': GROUP,
  'pad padding spare reserved fill': PADDING,
  'int uint integer bits': WIDTH,
};

export function framingAdvice(key: string, keys: string[], spec: Record<string, unknown>): string {
  const type = framingNamed(spec.type);
  return framingNamed(key) && !type
    ? `Write { type: ${key} }, with its other keys beside "type".`
    : advise(key, type ? keysOfFraming(type) : keys, FRAMING_KEYS);
}

export function packetAdvice(key: string, keys: string[]): string {
  if (/^\d+\)$/.test(key)) return 'Put a name that holds a comma in quotes.';
  const places = 'Header values go under "when", as in when: { id: 1 }, and its own fields under "fields".';
  return advise(key, keys, PACKET_KEYS, `${places} Choose from: ${keys.join(', ')}.`);
}

export function fieldAdvice(key: string, keys: string[], spec: Record<string, unknown>): string {
  if (spec.role === 'length') return advise(key, ['type', 'role', 'counts', 'times', 'plus', 'endian'], LENGTH_KEYS);
  if (Object.keys(spec).length > 1 && !keys.some((one) => one in spec)) return GROUP;
  return advise(key, keys, FIELD_KEYS);
}

/** For a type that is written with its length, as in `u8[4]` or `string(8)`. */
export function sizedTypeHint(type: string): string | undefined {
  const [, name, size] = /^(\w+)\s*[[(]\s*(\w*)/.exec(type) ?? [];
  if (name === undefined) return undefined;
  const element = /^(char|str)/.test(name) ? 'string' : name;
  return `Write { type: ${element}, ${/^(string|bytes)$/.test(element) ? 'size' : 'count'}: ${size || 'rest'} }.`;
}
