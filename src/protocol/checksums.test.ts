import { expect, test } from 'vitest';
import { algorithmOf, CHECKSUM_NAMES, checksumName } from './checksums.js';

const check = (algorithm) => algorithmOf(algorithm).compute(Buffer.from('x123456789x'), 1, 10).toString(16);
const crc = (width, poly, init, reflectIn, reflectOut, xorOut) => ({
  width,
  poly,
  init,
  reflectIn,
  reflectOut,
  xorOut,
});

test('each checksum of the catalogue has its published check value', () => {
  expect(CHECKSUM_NAMES.map(check).join(' ')).toBe(
    'f4 a1 4b df bc f7 29b1 31c3 2189 906e 6f91 4b37 bb3d fee8 cbf43926 e3069283 376e6e7 1ede dd15 dd 1dd 23 21 31 ffff',
  );
});

test.each([
  ['CRC-5/USB', crc(5, 0x05, 0x1f, true, true, 0x1f), '19'],
  ['CRC-7/MMC', crc(7, 0x09, 0, false, false, 0), '75'],
  ['CRC-12/UMTS', crc(12, 0x80f, 0, false, true, 0), 'daf'],
  ['CRC-16/RIELLO', crc(16, 0x1021, 0xb2aa, true, true, 0), '63d0'],
  ['CRC-24/OPENPGP', crc(24, 0x864cfb, 0xb704ce, false, false, 0), '21cf02'],
  ['CRC-32/MPEG-2', crc(32, 0x04c11db7, 0xffffffff, false, false, 0), '376e6e7'],
  ['CRC-64/ECMA-182', crc(64, '0x42f0e1eba9ea3693', 0, false, false, 0), '6c40df5f0b497347'],
  [
    'CRC-64/XZ',
    crc(64, '0x42f0e1eba9ea3693', '0xffffffffffffffff', true, true, '0xffffffffffffffff'),
    '995dc9bbdf1939fa',
  ],
])('%s, given by its parameters', (_, parameters, expected) => {
  expect(check(parameters)).toBe(expected);
});

test('an ambiguous name is refused', () => {
  expect(checksumName(' CRC-16/IBM-3740')).toBe('crc-16/ccitt-false');
  expect(() => checksumName('CRC-16-CCITT')).toThrow('Several checksums go by the name');
});
