import { expect, test } from 'vitest';
import { protocolOf, send } from '../protocol.testkit.js';

const framing = (text) => `framing: ${text}`;
const checksum = (text) => `{ framing: slip, checksum: ${text}, packets: { A: { fields: { x: u8 } } } }`;
const packet = (text) => `{ framing: slip, header: { id: u8 }, packets: { A: ${text} } }`;
const field = (text) => packet(`{ fields: { x: ${text} } }`);
const counted = (length, data) =>
  `{ framing: length, header: { n: { type: u8, role: length, ${length} }, id: u8 }, packets: { A: { fields: { x: ${data} } } } }`;

test.each([
  ['{ framing: slip, byteOrder: little }', 'Did you mean "endian"?'],
  ['{ framing: slip, bit_order: lsb }', 'Did you mean "bitOrder"?'],
  [framing('async-hdlc'), 'Did you mean "hdlc"?'],
  [framing('framer.ts'), '{ module: framer.ts }'],
  [framing('{ cobs: {} }'), 'Write { type: cobs }'],
  [framing('{ type: cobs, max: 64 }'), 'Did you mean "maxLength"?'],
  [framing('{ type: slip, leading: true }'), 'Choose from: type, leadingEnd, maxLength.'],
  [framing('{ type: length, size: 1 }'), 'That takes: type, length, skip, timeout, maxLength.'],
  [framing('{ type: length, offset: 4, width: 2 }'), 'role: length'],
  [framing('{ type: sync, start: 7E }'), '{ type: sync, bytes: "AA 55" }'],
  [framing('{ type: fixed, length: 4 }'), 'Frames of one length have a "size".'],
  [framing('{ type: delimiter, bytes: "\\r\\n" }'), '"\\r\\n" is "0d 0a"'],
  [checksum('fletcher-8'), 'Did you mean "fletcher-8-ubx"?'],
  [checksum('crc-16/usb'), 'For another CRC, give its parameters'],
  [checksum('{ name: crc-32 }'), 'Did you mean "type"?'],
  [checksum('{ width: 16, poly: 1021 }'), 'with 0x: 0x1021.'],
  [checksum('{ width: 16, poly: 0xA001, reflectIn: true }'), 'with 0x: 0x8005.'],
  [packet('{ id: 1 }'), 'as in when: { id: 1 }'],
  [packet('{ extends: TC(17,1) }'), 'in quotes'],
  [field('"u16[n]"'), 'Write { type: u16, count: n }.'],
  [field('string(8)'), 'Write { type: string, size: 8 }.'],
  [field('[u8, 4]'), '{ type: u8, count: 4 }'],
  [field('{ type: u8, size: 4 }'), 'An array has a "count"'],
  [field('{ type: bytes, length: 4 }'), 'bytes or a string a "size"'],
  [field('{ type: bytes, count: 4 }'), 'is its "size"'],
  [field('{ type: bytes, size: id - 1 }'), '{ field: n, times: 2, plus: -1 }'],
  [field('{ type: u8, enum: { 0: IDLE } }'), 'write IDLE: 0.'],
  [field('{ type: u8, role: length, adjust: 2 }'), '"plus"'],
  [field('{ a: u8, b: u8 }'), 'For a group'],
  [counted('counts: rest', '{ type: bytes, size: n }'), 'A.x: "n" counts other bytes than these.'],
  [counted('counts: fields', '{ type: bytes, size: n }, y: bytes'), 'take away its role'],
  [field('{ type: bytes, size: remaining }'), 'or rest.'],
  [counted('counts: fields', '{ type: u16, count: n }'), 'write count: rest'],
  ['packets: { A: { line: "V={x:int}" } }', 'Write {x}, and fields: { x: int }.'],
  ["packets: { A: { line: 'AT\\r' } }", '"lineEnd"'],
])('%s is refused with the right form', async (yaml, advice) => {
  const { message } = await protocolOf(yaml).catch((error) => error);
  expect(message).toMatch(/^protocol.yaml:1: /);
  expect(message).toContain(advice);
});

test.each([
  [checksum('CRC8'), 1, '0107c0'],
  [checksum('crc16_modbus'), 1, '01807ec0'],
  [checksum('{ width: 16, poly: 0x8408 }'), 1, '018408c0'],
  [checksum('{ width: 16, poly: "1021" }'), 1, '0103fdc0'],
  [counted('counts: fields', '{ type: bytes, size: n }'), '0102', '02000102'],
  [counted('counts: rest', '{ type: bytes, size: { field: n, plus: -1 } }'), '0102', '03000102'],
  [counted('counts: fields, times: 2', '{ type: u16, count: n }'), [1], '01000001'],
])('%s is taken as it stands', async (yaml, x, wire) => {
  expect(send(await protocolOf(yaml), 'A', { x })).toBe(wire);
});
