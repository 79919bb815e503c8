// The frames of real devices, from files of a few lines.
import { expect, test } from 'vitest';
import { protocolOf, receive, send } from '../protocol.testkit.js';

const MAVLINK = `
framing: { type: sync, bytes: FE }
checksum: { type: crc-16/mcrf4xx, extra: { offset: 4, values: { 0: 50 } } }
endian: little
header: { length: { type: u8, role: length, counts: fields }, seq: u8, system: u8, component: u8, id: u8 }
packets:
  P: { when: { id: 0 }, fields: { custom: u32, type: u8, autopilot: u8, mode: u8, status: u8, version: u8 } }`;
const DYNAMIXEL = `
framing: { type: sync, bytes: FF FF }
checksum: { type: sum-8, xorOut: 0xFF }
header: { id: u8, length: { type: u8, role: length, plus: -1 } }
packets: { P: { fields: { instruction: u8, parameters: bytes } } }`;
const DYNAMIXEL_2 = `
framing: { type: sync, bytes: FF FF FD 00 }
checksum: { type: crc-16/umts, includeSync: true }
endian: little
header: { id: u8, length: { type: u16, role: length, plus: -2 } }
packets: { P: { fields: { instruction: u8 } } }`;
const BY_ID = `
framing: { type: sync, bytes: '55', size: packet }
checksum: lin
header: { id: u8 }
packets:
  P: { when: { id: 0x4A }, fields: { data: { type: bytes, size: 3 } } }
  Q: { when: { id: 0x0D }, fields: { level: u8 } }`;
const DLE = `
framing: { type: delimiter, start: 10 02, bytes: 10 03, escape: '10', checksumLast: true }
checksum: { type: xor-8, extra: 3 }
packets: { P: { fields: { data: bytes } } }`;
const CFS = `
extends: ccsds
header:
  code: u8
  checksum: { type: u8, role: checksum, algorithm: { type: xor-8, xorOut: 0xFF }, toEnd: true }
packets: { P: { when: { apid: 6, secondaryHeader: 1 }, fields: { level: u8 } } }`;

test.each([
  [
    'MAVLink 1',
    MAVLINK,
    { seq: 0x4e, system: 1, component: 1, type: 2, autopilot: 3, mode: 0x51, status: 4, version: 3 },
    'fe094e0101000000000002035104031c7f',
  ],
  ['Dynamixel 1', DYNAMIXEL, { id: 1, instruction: 2, parameters: Uint8Array.of(0x2b, 1) }, 'ffff0104022b01cc'],
  ['Dynamixel 2', DYNAMIXEL_2, { id: 1, instruction: 1 }, 'fffffd0001030001194e'],
  ['LIN', BY_ID, { data: Uint8Array.of(0x55, 0x93, 0xe5) }, '554a5593e5e6'],
  ['DLE STX', DLE, { data: Uint8Array.of(0x10, 3, 0) }, '100210100300100310'],
  ['cFS', CFS, { level: 1 }, '1806c0000002002201'],
])('%s is sent and received', async (_, yaml, fields, wire) => {
  const protocol = await protocolOf(yaml);
  expect(send(protocol, 'P', fields)).toBe(wire);
  expect(receive(protocol, wire + wire, 'toDevice')).toMatchObject([{ fields }, { fields }]);
});

test('a message with no extra byte says so', async () => {
  const [{ problem }] = receive(await protocolOf(MAVLINK), 'fe 00 00 01 01 07 1234');
  expect(problem).toContain('"extra" has no value for 7');
});

test('where the id gives the size, an unknown id is named and the next frames are found', async () => {
  expect(receive(await protocolOf(BY_ID), '55 07 01 02  55 0d 01 f1  554a5593e5e6')).toMatchObject([
    { problem: 'unknown packet: id = 7' },
    { name: 'Q' },
    { name: 'P' },
  ]);
});

test('noise before a start marker costs no frame', async () => {
  expect(receive(await protocolOf(DLE), '41 1002 42 1002 01 1003 02')).toMatchObject([
    { problem: 'these bytes came before a frame' },
    { fields: { data: Uint8Array.of(1) } },
  ]);
});

test.each([
  [BY_ID.replace('level: u8', 'level: bytes'), ':2: "size: packet" needs packets of fixed size, and Q is not.'],
  [DYNAMIXEL.replace('0xFF }', '0x100 }'), `:3: "xorOut" does not fit`],
  [DYNAMIXEL.replace('sum-8', 'crc-32'), ':3: "xorOut" does not go with a named CRC'],
  [DLE.replace("'10'", '10 10'), ':2: "escape" must be one byte'],
  [MAVLINK.replace('0: 50', 'P: 50'), ':3: "P" is not the value of a byte'],
  ['framing: dle', 'start: "10 02"'],
])('a mistake is located: %#', async (yaml, message) => {
  await expect(protocolOf(yaml)).rejects.toThrow(message);
});
