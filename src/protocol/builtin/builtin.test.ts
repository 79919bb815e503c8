import { describe, expect, test } from 'vitest';
import { checkDictionary } from '../check.js';
import { bytes, protocolOf, receive, send } from '../protocol.testkit.js';
import { BUILT_IN } from './index.js';

test.each([...BUILT_IN])('%s is a sound dictionary of plain data', (_, make) => {
  expect(() => checkDictionary(make())).not.toThrow();
  expect(JSON.parse(JSON.stringify(make()))).toEqual(make());
});

describe('ccsds', async () => {
  const protocol = await protocolOf(
    '{ extends: ccsds, packets: { HK: { when: { apid: 5 }, fields: { volts: u8 } } } }',
  );

  test('the sender fills in type, flags, count and length', () => {
    expect([send(protocol, 'HK', { volts: 7 }), send(protocol, 'HK', { volts: 7 }, 'fromDevice')]).toEqual([
      '1005c000000007',
      '0005c000000007',
    ]);
    expect(() => send(protocol, 'PACKET')).toThrow('too short for its field "length"');
  });

  test('idle packets are passed over, and other APIDs keep their bytes and their own count', () => {
    const [idle, other] = receive(protocol, '07ffc000000000 0001ffff0001ff80');
    expect([idle, other.name, other.fields.data]).toEqual([undefined, 'PACKET', bytes('FF 80')]);
    expect(protocol.count(other)).toEqual({ key: '1', value: 16383, modulus: 16384 });
  });

  test('an added checksum counts towards the length', async () => {
    const sealed = await protocolOf('{ extends: ccsds, checksum: crc-16/ccitt-false }');
    expect(send(sealed, 'PACKET', { apid: 1, secondaryHeader: 1, data: '2f11010000' })).toBe(
      '1801c00000062f11010000161d',
    );
  });
});

describe('pus', async () => {
  const protocol = await protocolOf(`
extends: pus
pus: { time: none, widths: { structureId: 16 } }
packets:
  SET_MODE: { extends: "TC(8,1)", fields: { mode: u8 } }
  POWER: { extends: "TM(3,25)", when: { structureId: 1 }, fields: { volts: u8 } }
  "TM(5,1)": { fields: { code: u8 } }`);
  const echo = (name, fields, direction) => receive(protocol, send(protocol, name, fields, direction), direction)[0];

  test('packets go by number or by word', () => {
    for (const name of ['TC(17,1)', 'tc[17, 1]', 'ARE_YOU_ALIVE'])
      expect(send(protocol, name)).toBe('1801c00000062f11010000161d');
    expect(protocol.packetName('TC(8,1)', 'toDevice')).toBe('SET_MODE');
  });

  test("a mission's packet is still of the kind that it extends", () => {
    expect(echo('TM(3,25)', { structureId: 1, data: '1c' }, 'fromDevice')).toMatchObject({
      name: 'POWER',
      fields: { volts: 28 },
    });
    expect(['POWER', 'TM(3,25)', 'TM', 'TM(3,26)'].map((kind) => protocol.isA('POWER', kind))).toEqual([
      true,
      true,
      true,
      false,
    ]);
    expect(echo('INFO_EVENT', { code: 3 }, 'fromDevice')).toMatchObject({ name: 'TM(5,1)', fields: { code: 3 } });
  });

  test('an undefined command can be sent, but an undefined report cannot be awaited', () => {
    expect(echo('TC(99,1)', { data: '01' }, 'toDevice')).toMatchObject({ name: 'TC(99,1)', fields: { service: 99 } });
    expect(() => protocol.packetName('TM(71,2)', 'fromDevice')).toThrow('There is no packet "TM(71,2)"');
  });

  test('lists carry their counts, in the widths that the mission sets', () => {
    expect(send(protocol, 'TC(3,5)', { structureIds: '1, 2' }).slice(22, -4)).toBe('0200010002');
    const structure = {
      structureId: 1,
      interval: 2,
      parameterIds: [3],
      groups: [{ repetitions: 4, parameterIds: [5] }],
    };
    expect(send(protocol, 'TC(3,1)', structure).slice(22, -4)).toBe('000100020100030104010005');
  });

  test('a time report has no secondary header', () => {
    expect(send(protocol, 'TM(9,2)', { time: 1.5 }, 'fromDevice').slice(0, -4)).toBe('0000c000000800000000018000');
  });

  test('the message counter runs for each type, beside the count for the APID', () => {
    const encoder = protocol.encoder('fromDevice');
    const sent = ['TM(17,2)', 'TM(1,1)', 'TM(17,2)'].map(
      (name) => protocol.decode('fromDevice', encoder.encode(name)).fields,
    );
    expect(sent.map(({ seq, messageCounter }) => `${seq}/${messageCounter}`)).toEqual(['0/0', '1/0', '2/1']);
  });
});

describe('modbus-rtu', async () => {
  const protocol = await protocolOf('extends: modbus-rtu');

  test('counts are filled in', () => {
    expect(send(protocol, 'READ_HOLDING_REGISTERS', { count: 2 })).toBe('010300000002c40b');
    expect(send(protocol, 'WRITE_REGISTERS', { start: 1, values: [10, 258] }).slice(0, -4)).toBe(
      '01100001000204000a0102',
    );
  });

  test('responses and exceptions decode', () => {
    expect(protocol.decode('fromDevice', bytes('01 03 04 000a 0102')).fields.values).toEqual([10, 258]);
    expect(protocol.decode('fromDevice', bytes('01 83 02'))).toMatchObject({
      name: 'EXCEPTION',
      fields: { code: 'ILLEGAL_DATA_ADDRESS' },
    });
  });
});

describe('cordet', () => {
  test.each([
    ['demo', 'stream', 61, ['1/2', '1/3'], [1, 1]],
    ['v1.2.0', 'group', 67, ['1/0', '1/0'], [1, 2]],
  ])('%s, counting by %s', async (layout, counters, length, keys, values) => {
    const protocol = await protocolOf(
      `{ extends: cordet, cordet: { layout: ${layout}, counters: ${counters} }, defaults: { src: 1 } }`,
    );
    const encoder = protocol.encoder('toDevice');
    const frames = [2, 3].map((dest) =>
      protocol.frame('toDevice', encoder.encode('COMMAND', { dest, parameters: '32' })),
    );
    expect([frames[0].length, frames[0][0], frames[0][4], frames[0][20]]).toEqual([length, length, 1, 2]);
    const counts = receive(protocol, Buffer.concat(frames), 'toDevice').map((packet) => protocol.count(packet));
    expect([counts.map(({ key }) => key), counts.map(({ value }) => value)]).toEqual([keys, values]);
  });
});

test('named registers are still the values of the response that they extend', async () => {
  const protocol = await protocolOf(
    '{ extends: modbus-rtu, packets: { CLIMATE: { extends: INPUT_REGISTERS, when: { byteCount: 4 }, fields: { celsius: i16, humidity: u16 } } } }',
  );
  const { name, fields, content } = protocol.decode('fromDevice', bytes('11 04 04 00d7 01c2'));
  expect([name, protocol.field('INPUT_REGISTERS', 'values[1]').read(fields, content)]).toEqual(['CLIMATE', 450]);
});
