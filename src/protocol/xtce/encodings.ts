// What the four data encodings say of a field's bits.

import type { AlgorithmSpec, Endian, FloatType, IntegerType, Role, Size, StringType, Type } from '../dictionary.js';
import type { Scope } from './scope.js';
import type { Element } from './xml.js';

export const ENCODINGS = ['IntegerDataEncoding', 'FloatDataEncoding', 'StringDataEncoding', 'BinaryDataEncoding'];

const INTEGERS: Record<string, IntegerType['encoding']> = {
  unsigned: 'unsigned',
  twosComplement: 'twosComplement',
  twosCompliment: 'twosComplement',
  signed: 'twosComplement',
  onesComplement: 'onesComplement',
  onesCompliment: 'onesComplement',
  signMagnitude: 'signMagnitude',
  packedBCD: 'bcd',
};
const CHARSETS: Record<string, StringType['charset']> = {
  'UTF-8': 'utf-8',
  'US-ASCII': 'latin1',
  ASCII: 'latin1',
  'ISO-8859-1': 'latin1',
  'UTF-16': 'utf-16be',
  'UTF-16BE': 'utf-16be',
  'UTF-16LE': 'utf-16le',
};
/** Yamcs writes these where the schema demands a size that a value does not have. */
const ANY_SIZE = -1;
const NO_PARAMETER = '_yamcs_ignore';

/** `lookedUpSize` is the size to assume if the encoding has a list of them. */
export function readEncoding(encoding: Element, scope: Scope, lookedUpSize?: number): Type {
  encoding.choice('bitOrder', { mostSignificantBitFirst: true }, 'mostSignificantBitFirst');
  const endian = readEndian(encoding);
  if (encoding.name === 'IntegerDataEncoding') return readInteger(encoding, endian);
  if (encoding.name === 'StringDataEncoding') return readString(encoding, endian, scope, lookedUpSize);
  if (encoding.name === 'FloatDataEncoding') {
    encoding.choice('encoding', { IEEE754_1985: true, IEEE754: true, 'IEEE-754': true }, 'IEEE754');
    const bits = encoding.choice<FloatType['bits']>('sizeInBits', { 16: 16, 32: 32, 64: 64 }, '32');
    return { kind: 'float', bits, ...(endian && { endian }) };
  }
  if (endian) throw encoding.unsupported('a byte order on <BinaryDataEncoding>');
  const transform = encoding.child('FromBinaryTransformAlgorithm', 'ToBinaryTransformAlgorithm');
  if (transform) throw transform.unsupported();
  const bits = lookedUpSize ?? scope.size(encoding.need('SizeInBits'));
  return { kind: 'bytes', bits: bits === ANY_SIZE ? 'rest' : bits };
}

/** Undefined for big-endian. XTCE has three ways to say it: a word, a list of significances, and the same as elements. */
function readEndian(encoding: Element): Endian | undefined {
  // COSMOS puts the list beside the encoding.
  const list = encoding.child('ByteOrderList') ?? encoding.parent!.child('ByteOrderList');
  const written = encoding.optional('byteOrder') ?? '';
  if (!list && !written.includes(',')) {
    const words = { mostSignificantByteFirst: undefined, leastSignificantByteFirst: 'little' } as const;
    return encoding.choice('byteOrder', words, 'mostSignificantByteFirst');
  }
  const order = list?.children('Byte').map((byte) => byte.number('byteSignificance')) ?? written.split(',').map(Number);
  if (order.every((significance, index) => significance === order.length - 1 - index)) return undefined;
  if (order.every((significance, index) => significance === index)) return 'little';
  throw (list ?? encoding).unsupported(`the byte order ${order.join(',')}`);
}

function readInteger(element: Element, endian?: Endian): Type {
  const bits = element.number('sizeInBits', 8);
  if (!Number.isSafeInteger(bits) || bits < 1) throw element.error(`sizeInBits must be at least 1, and whole.`);
  const encoding = element.choice('encoding', INTEGERS, 'unsigned');
  if (endian && bits > 8 && bits % 8 !== 0) throw element.unsupported(`a little-endian integer of ${bits} bits`);
  if (bits <= 64)
    return { kind: 'integer', bits, ...(encoding !== 'unsigned' && { encoding }), ...(endian && { endian }) };
  // Generated dictionaries declare whole blocks of data this way.
  if (encoding === 'unsigned' && !endian) return { kind: 'bytes', bits };
  throw element.unsupported(`a signed or little-endian integer of ${bits} bits`);
}

function readString(element: Element, endian: Endian | undefined, scope: Scope, lookedUpSize?: number): StringType {
  const named = element.choice('encoding', CHARSETS, 'UTF-8');
  const charset = endian && element.optional('encoding') === 'UTF-16' ? 'utf-16le' : named;
  const extent = element.need('SizeInBits', 'Variable');
  const bits = lookedUpSize ?? readBufferSize(extent, scope);
  const tag = extent.child('LeadingSize');
  const end = extent.child('TerminationChar');
  if (tag) {
    const length = { prefix: tag.number('sizeInBitsOfSizeTag', 16), endian };
    if (bits === undefined) return { kind: 'string', charset, bits: length };
    if (length.prefix % 8 !== 0) throw tag.unsupported(`a <LeadingSize> of ${length.prefix} bits in a sized string`);
    return { kind: 'string', charset, bits, tag: length };
  }
  if (bits === undefined && !end) throw extent.error('a string needs a size, a <LeadingSize> or a <TerminationChar>.');
  return { kind: 'string', charset, bits, ...(end && { terminator: readHex(end, end.text || '00') }) };
}

function readBufferSize(extent: Element, scope: Scope): Size | undefined {
  const reference = extent.child('DynamicValue')?.child('ParameterInstanceRef', 'ArgumentInstanceRef');
  if ((reference?.optional('parameterRef') ?? reference?.optional('argumentRef')) === NO_PARAMETER) return undefined;
  const fixed = extent.child('Fixed');
  if (fixed) return scope.size(fixed);
  return extent.child('FixedValue', 'DynamicValue') && scope.size(extent);
}

/** Whole bytes of hex. */
export function readHex(element: Element, written: string): string {
  const digits = written.replace(/^0x|\s/gi, '');
  if (!/^[0-9a-f]+$/i.test(digits)) throw element.error(`"${written}" is not hex.`);
  return digits.length % 2 === 0 ? digits : `0${digits}`;
}

export interface ErrorControl {
  bits: number;
  role: Role;
}

/** The checksum that an encoding declares. It covers the packet from its start, or a later byte, up to itself. */
export function readErrorControl(encoding: Element | undefined): ErrorControl | undefined {
  const check = encoding?.child('ErrorDetectCorrect')?.need('CRC', 'Checksum');
  if (!check) return undefined;
  const { bits, algorithm } = check.name === 'CRC' ? readCrc(check) : readSum(check);
  const fromEnd = check.choice('reference', { start: false, end: true }, 'start');
  const distance = check.number('bitsFromReference', 0);
  // Counted from the end, the distance can only be that of the checksum itself.
  if (fromEnd ? ![0, bits].includes(Math.abs(distance)) : distance < 0 || distance % 8 !== 0)
    throw check.unsupported(`bitsFromReference="${distance}" on <${check.name}>`);
  return { bits, role: { kind: 'checksum', algorithm, from: fromEnd ? 0 : distance / 8 } };
}

type Algorithm = { bits: number; algorithm: AlgorithmSpec };

function readCrc(crc: Element): Algorithm {
  const hex = (element?: Element): string => (element ? `0x${readHex(element, element.text)}` : '0');
  const poly = hex(crc.need('Polynomial'));
  const width = crc.number('width', (poly.length - 2) * 4);
  const [init, xorOut] = [hex(crc.child('InitRemainder')), hex(crc.child('FinalXOR'))];
  const [reflectIn, reflectOut] = [crc.flag('reflectData', false), crc.flag('reflectRemainder', false)];
  return { bits: width, algorithm: { width, poly, init, xorOut, reflectIn, reflectOut } };
}

function readSum(sum: Element): Algorithm {
  const known = { sum8: { bits: 8, algorithm: 'sum-8' }, fletcher16: { bits: 16, algorithm: 'fletcher-16' } };
  return sum.choice('name', known, '');
}
