import fc from 'fast-check';
import { expect, test } from 'vitest';
import { toHex } from './bytes.js';
import { CaptureReader } from './capture.js';

function read(content, size = Infinity, format = undefined) {
  const [bytes, reader, pieces] = [Buffer.from(content), new CaptureReader('pass', format), []];
  for (let start = 0; start < bytes.length; start += size)
    pieces.push(...reader.push(bytes.subarray(start, start + size)));
  return toHex(Buffer.concat([...pieces, ...reader.end()]));
}

test.each([
  '0801c0ab',
  '\ufeff# Pass 12, café\r\n08 01 # header\r\n\r\nC0 AB\r\n',
  '0x08, 0x01,\r0xC0, 0xAB',
  Buffer.from('\ufeff08:01\r\nc0:ab', 'utf16le'),
  '00000000: 0801 c0ab                                abcd\n',
  '00000000  08 01 c0 ab                                       |....|\n00000004\n',
  '0000   08 01   ab\n\n0000   c0 ab   cd\n',
])('hex is recognised as people and tools write it: %#', (text) => {
  expect(read(text)).toBe('0801c0ab');
});

test('hex reads the same however it is cut into chunks', () => {
  const layout = fc.constantFrom('', ' ', '\r\n', ' # ff\n');
  fc.assert(
    fc.property(fc.uint8Array({ maxLength: 40 }), layout, fc.integer({ min: 1, max: 9 }), (bytes, between, size) => {
      expect(read(toHex(bytes).replace(/../g, `$&${between}`), size, 'hex')).toBe(toHex(bytes));
    }),
    { seed: 1 },
  );
});

test.each(['0a1b', '0a 1b '])('a line of any length is handed on before it ends: %s', (unit) => {
  const reader = new CaptureReader('pass');
  const first = reader.push(Buffer.from(`${unit.repeat(50_000)}0`));
  expect(toHex(Buffer.concat(first))).toBe('0a1b'.repeat(50_000));
  expect([...reader.push(Buffer.from('c')), ...reader.end()].map(toHex)).toEqual(['0c']);
});

test('anything else is binary, and so is hex if that is asked for', () => {
  expect(read(Uint8Array.of(0x30, 0x31, 0x00))).toBe('303100');
  expect(read('OK\n')).toBe('4f4b0a');
  expect(read('01', Infinity, 'binary')).toBe('3031');
});

test.each([
  ['08 01 c0 ab\r\n08 O1 c0 ab', 'pass:2: "O1" is not hex'],
  ['0801c', 'pass:1: "0801c" is not hex'],
  ['00000000  00 00\n*\n00000020', 'pass:2: this dump leaves out repeated lines'],
  ['00000000: 0000\n00000010: 0000', 'pass:2: the offset is 00000010'],
  [Buffer.from('0a0d0d0a1c0000004d3c2b1a', 'hex'), 'this is a pcap file'],
])('a mistake is refused by its line: %#', (text, cause) => {
  expect(() => read(text)).toThrow(cause);
});
