import { describe, expect, test } from 'vitest';
import { z } from 'zod';
import { compileProtocol } from '../compile.js';
import { bytes, protocolOf, receive, send } from '../protocol.testkit.js';
import { protocolFileSchema } from './schema.js';

const HEADER = 'framing: cobs\nheader: { id: u8 }\npackets:\n';
const field = (text) => `${HEADER}  A:\n    fields:\n      ${text}`;

describe('a mistake is located and explained', () => {
  test.each([
    ['framing: cobs\nchecksm: crc-32', '2: Unknown key "checksm". Did you mean "checksum"?'],
    ['endian: big\nframing: cob', '2: Unknown framing "cob". Did you mean "cobs"?'],
    [
      'framing: cobs\nchecksum: crc-16/ccit-false',
      '2: Unknown checksum "crc-16/ccit-false". Did you mean "crc-16/ccitt-false"?',
    ],
    ['framing: cobs\nendian: litle', '2: "endian" cannot be "litle". Did you mean "little"?'],
    ['framing:\n  type: cobs\n  size: 4', '3: "size" does not go with cobs framing.'],
    ['framing:\n  type: sync\n  bytes: 55', '3: "bytes" must be hex in quotes'],
    ['framing: sync', '1: sync framing needs "bytes".'],
    ['framing: length', '1: This framing needs a "length"'],
    ['framing: { module: gone.ts }', '1: There is no file "gone.ts".'],
    ['framing: cobs\nchecksum: { width: 8, poly: 0x107 }', '2: The CRC\'s "poly" does not fit in 8 bits.'],
    ['endian: big', '1: The file needs a "framing"'],
    ['', '1: The file is empty'],
    ['\nextends: puss', '2: "puss" is neither a file nor a built-in protocol. Did you mean "pus"?'],
    ['extends: protocol.yaml', '1: protocol.yaml extends itself.'],
    ['extends: ccsds\npus: { apid: 1 }', '2: "pus" needs "extends: pus".'],
    ['extends: pus\npackets:\n  A: { fields: { x: u8 } }', '3: A needs a "direction" or an "extends"'],
    ['extends: pus\ndefaults:\n  apd: 1', '3: The header has no field "apd". Did you mean "apid"?'],
    [field('x: { type: i16, scael: 2 }'), '6: Unknown key "scael". Did you mean "scale"?'],
    [field('x: uint16_t'), '6: Unknown type "uint16_t". Did you mean "u16"?'],
    [field('x: u65'), '6: Unknown type "u65". Choose from'],
    [field('x: { type: bytes, scale: 2 }'), '6: "scale" does not go with the type bytes.'],
    [field('x: { type: u8, enum: { A: 256 } }'), '6: A.x: 256 does not fit'],
    [field('x: { type: u8, enum: { A: 1, B: 1 } }'), '6: B has the same value as A'],
    [field('x: { type: u8, default: 300 }'), '6: A.x: 300 does not fit'],
    [field('x: { type: u8, count: idd }'), '6: A.x: there is no earlier field "idd". Did you mean "id"?'],
    [field('x: { type: i8, role: sequence }'), '6: A.x: only an unsigned integer can have a role.'],
    [field('x: bytes\n      y: string'), '7: A.y: it needs a fixed size'],
    [field('x: u3'), '4: A: its fields take 11 bits, which is not whole bytes.'],
    [field('id: u8'), '6: A.id: it already inherits a field of this name.'],
    [`endian: little\n${field('x: u3')}`, '7: A little-endian bit field needs a "bitOrder"'],
    [
      field('x: u4\n      y: { type: u4, bitOrder: lsb }'),
      '7: A.y: fields that share a byte need the same "bitOrder".',
    ],
    [`${HEADER}  A:\n    when: { di: 1 }`, '5: A.di: there is no earlier field "di". Did you mean "id"?'],
    [`${HEADER}  A:\n    when: { id: 256 }`, '5: A.id: 256 does not fit'],
    [
      `${HEADER}  A: { when: { id: 1 } }\n  B: { when: { id: 1 } }`,
      '5: B: it would never be received, since A fits the same bytes.',
    ],
    [`${HEADER}  A: {}\n  B: { when: { id: 1 } }`, '5: B: it would never be received'],
    [
      `${HEADER}  A: { when: { id: [1, 2] } }\n  B: { when: { id: { min: 2 } } }`,
      '5: B: its "when" overlaps that of A.',
    ],
    [`${HEADER}  A: { when: { id: { min: 5, max: 4 } } }`, '4: A: no packet can meet its "when".'],
    [`${HEADER}  A: { extends: B }\n  B: { extends: A }`, 'it extends itself'],
    [`${HEADER}  A: {}\n  A: {}`, '5: Map keys must be unique'],
    ['packets:\n  A: { line: "{x}" }', '2: {x} is not among the packet\'s "fields".'],
    ['packets:\n  A: { line: "{x}{y}", fields: { x: text, y: int } }', '2: A.x: nothing says where it ends.'],
    ['packets:\n  A: { line: "{x}", fields: { x: text } }\n  B: { line: OK }', '3: B: it would never be received'],
  ])('%j', async (yaml, message) => {
    await expect(protocolOf(yaml)).rejects.toThrow(/^\d/.test(message) ? `protocol.yaml:${message}` : message);
  });

  test('in the file that is extended', async () => {
    await expect(protocolOf('extends: base.yaml', { 'base.yaml': '\nframing: cob' })).rejects.toThrow(/^base.yaml:2: /);
  });
});

test('a general packet may follow a special one, and a sender meets a range by itself', async () => {
  const protocol = await protocolOf(`${HEADER}  A: { when: { id: 7 } }\n  B: { when: { id: { min: 5 } } }\n  C: {}`);
  expect(['07', '08', '01'].map((id) => protocol.decode('toDevice', bytes(id)).name)).toEqual(['A', 'B', 'C']);
  expect(send(protocol, 'B')).toBe('020500');
});

test('a condition may name a label', async () => {
  const protocol = await protocolOf(
    '{ framing: raw, header: { id: { type: u8, enum: [X, Y] } }, packets: { A: { when: { id: Y } } } }',
  );
  expect(receive(protocol, send(protocol, 'A'))).toMatchObject([{ name: 'A', fields: { id: 'Y' } }]);
});

test('each direction may have its own framing, checksum, header and packets', async () => {
  const protocol = await protocolOf(`
toDevice: { framing: slip, header: { op: u8 } }
fromDevice: { framing: cobs, checksum: sum-8, header: { status: u16 } }
packets:
  GET: { direction: toDevice, when: { op: 1 } }
  DONE: { direction: fromDevice, when: { status: 0x0101 } }`);
  expect([send(protocol, 'GET'), send(protocol, 'DONE', {}, 'fromDevice')]).toEqual(['01c0', '0401010200']);
  expect(() => protocol.packetName('GET', 'fromDevice')).toThrow('GET goes only to the device.');
  expect(() => protocol.packetName('DOME', 'fromDevice')).toThrow('Did you mean "DONE"?');
});

describe('a length counts', () => {
  const SEALED = 'checksum: sum-8\npackets: { A: { fields: { x: bytes } } }';
  test.each([
    ['rest', '03'],
    ['fields', '02'],
    ['packet', '04'],
    ['frame', '06'],
    ['fields, times: 2, plus: -2', '02'],
  ])('%s, in the header or in the framing, also when a file extends it', async (counts, length) => {
    const inHeader = `framing: { type: sync, bytes: AA }\nheader: { n: { type: u8, role: length, counts: ${counts} }, id: u8 }\n${SEALED}`;
    const inFraming = `framing: { type: sync, bytes: AA, length: { type: u8, counts: ${counts} } }\nheader: { id: u8 }\n${SEALED}`;
    for (const yaml of [inHeader, inFraming]) {
      const protocol = await protocolOf(yaml);
      const wire = send(protocol, 'A', { x: '0000' });
      expect(wire).toBe(`aa${length}000000${length}`);
      expect(receive(protocol, wire)).toMatchObject([{ name: 'A' }]);

      const extended = await protocolOf('{ extends: base.yaml, checksum: crc-32 }', { 'base.yaml': yaml });
      const longer = send(extended, 'A', { x: '0000' });
      expect(longer.slice(2, 4)).toBe(counts === 'frame' ? '09' : length);
      expect(receive(extended, longer)).toMatchObject([{ name: 'A' }]);
    }
  });
});

test('packets may extend one another only so far, in whatever order they are written', async () => {
  const chain = Array.from({ length: 70 }, (_, n) => `P${n + 1}: { extends: P${n} }`);
  for (const list of [chain, chain.toReversed()])
    await expect(protocolOf(`{ framing: cobs, packets: { P0: {}, ${list} } }`)).rejects.toThrow('more than 64');
});

test('fixed frames pad shorter packets', async () => {
  const protocol = await protocolOf(
    '{ framing: { type: fixed, size: 4 }, checksum: sum-8, packets: { A: { fields: { x: u8 } } } }',
  );
  expect(send(protocol, 'A', { x: 5 })).toBe('05000005');
  expect(receive(protocol, '05000005')).toMatchObject([{ fields: { x: 5 } }]);
});

test('a stored dictionary decodes with no module loaded', async () => {
  const yaml =
    '{ framing: cobs, checksum: { module: sum.mjs, size: 1 }, packets: { A: { fields: { x: { type: u64, default: 18446744073709551615 } } } } }';
  const { dictionary } = await protocolOf(yaml, { 'sum.mjs': 'export default () => 0;' });
  const stored = compileProtocol(JSON.parse(JSON.stringify(dictionary)));
  expect(stored.decode('toDevice', stored.encoder('toDevice').encode('A')).fields).toEqual({ x: 2n ** 64n - 1n });
});

test('the schema can be written as JSON Schema', () => {
  expect(z.toJSONSchema(protocolFileSchema, { io: 'input' }).properties.framing.description).toMatch(/frames/);
});

test('a label keeps its spelling, whatever YAML would make of it as a value', async () => {
  const protocol = await protocolOf(
    '{ framing: slip, packets: { A: { fields: { x: { type: u8, enum: { NULL: 0, TRUE: 1 } } } } } }',
  );
  expect(receive(protocol, '00 C0 01 C0').map(({ fields }) => fields.x)).toEqual(['NULL', 'TRUE']);
});
