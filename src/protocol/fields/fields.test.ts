import { describe, expect, test } from 'vitest';
import { bytes, protocolOf, receive, send } from '../protocol.testkit.js';

const packetOf = (fields, top = '') => protocolOf(`{ framing: raw, ${top} packets: { P: { fields: { ${fields} } } } }`);

describe('on the wire', () => {
  test.each([
    ['x: u64', { x: 9007199254740993n }, '0020000000000001'],
    ['x: { type: i64, endian: little }', { x: -2n }, 'feffffffffffffff'],
    ['x: u53, y: u3', { x: 2 ** 53 - 1, y: 1 }, 'fffffffffffff9'],
    ['x: bytes', { x: bytes('E2 00 FF') }, 'e200ff'],
    ['a: u3, b: u13', { a: 5, b: 4097 }, 'b001'],
    ['a: { type: u3, bitOrder: lsb }, b: { type: u13, bitOrder: lsb }', { a: 5, b: 4097 }, '0d80'],
    ['a: i4, b: { type: u16, endian: little }, c: u4', { a: -1, b: 0x1234, c: 0 }, 'f34120'],
    ['x: { type: i16, scale: 0.01 }', { x: 21.5 }, '0866'],
    ['x: { type: u8, scale: 0.1 }', { x: 0.3 }, '03'],
    ['x: { type: u8, scale: 0.1, offset: -40.2 }', { x: -39.9 }, '03'],
    ['x: { type: u8, points: [[0, 0], [10, 100], [20, 150]] }', { x: 125 }, '0f'],
    ['x: f16', { x: -1.5 }, 'be00'],
    ['x: { type: u8, enum: [OFF, ON] }, y: bool', { x: 'ON', y: true }, '0101'],
    ['x: { type: string, size: 4 }', { x: 'ab' }, '61620000'],
    ['x: { type: string, size: u8 }, y: { type: string, terminator: "00" }', { x: 'é', y: 'a' }, '02c3a96100'],
    [
      'x: { type: u8, count: [2, 2] }',
      {
        x: [
          [1, 2],
          [3, 4],
        ],
      },
      '01020304',
    ],
    ['x: { type: u16, count: rest }, y: u8', { x: [1, 2], y: 3 }, '0001000203'],
    ['n: u8, x: { count: n, fields: { a: u4, b: u4 } }', { n: 1, x: [{ a: 1, b: 2 }] }, '0112'],
    ['a: u8, x: { type: u8, when: { a: 1 } }, y: { type: u8, when: { a: 2 } }', { a: 2, y: 7 }, '0207'],
    ['x: u8, sum: { type: u8, role: checksum, algorithm: lrc-8 }', { x: 1, sum: 255 }, '01ff'],
  ])('%s', async (fields, values, wire) => {
    const protocol = await packetOf(fields);
    expect(send(protocol, 'P', values)).toBe(wire);
    expect(receive(protocol, wire)[0].fields).toEqual(values);
  });

  test.each([
    ['x: u64', { x: '9007199254740993' }, '0020000000000001'],
    ['x: u64', { x: 5 }, '0000000000000005'],
    ['x: u8, y: i8, z: u16', { x: '0x1F', y: '-0b11', z: '1_000' }, '1ffd03e8'],
    ['x: { type: u8, default: 7 }, y: u8, z: { type: u8, value: 9, reserved: true }', {}, '070009'],
    ['n: u8, x: { type: u8, count: n }', { x: '[1, 2]' }, '020102'],
    ['n: u8, x: { type: bytes, size: { field: n, times: 2, plus: 1 } }', { x: '01 02 03' }, '01010203'],
    ['n: u8, x: { type: u8, count: n }', { n: 2 }, '020000'],
    ['p: { fields: { x: u8, y: u8 } }, s: { type: u8, count: 3 }', { 'p.y': 1, 's[1]': 2 }, '0001000200'],
    ['p: { fields: { x: u8, y: bool } }', { p: '{ x: 0x10, y: on }' }, '1001'],
    ['x: { type: cuc, fine: 0, epoch: 2000-01-01 }', { x: '2000-01-01T00:01:00' }, '0000003c'],
  ])('sends %s with %j', async (fields, values, wire) => {
    expect(send(await packetOf(fields), 'P', values)).toBe(wire);
  });

  test.each([
    ['x: { type: i16, scale: 0.01 }', { x: 400 }, 'P.x: 400 does not fit: the range is -327.68 to 327.67.'],
    ['x: u8', { x: 1.5 }, '1.5 is not a whole number'],
    ['x: u8', { x: NaN }, 'NaN is not a whole number'],
    ['x: u8', { x: '' }, '"" is not a number'],
    ['x: u64', { x: '18446744073709551616' }, 'the range is 0 to 18446744073709551615'],
    ['x: f32', { x: 1e39 }, 'does not fit'],
    ['x: { type: u8, min: 1, max: 9 }', { x: 10 }, '10 is outside its range, 1 to 9'],
    ['x: { type: u8, min: 1 }', {}, 'it needs a value'],
    ['x: { type: u8, enum: [IDLE, HEATING] }', { x: 'HEETING' }, 'Did you mean "HEATING"?'],
    ['token: u8', { tokn: 1 }, 'there is no field "tokn". Did you mean "token"?'],
    ['x: { type: u8, value: 1 }', { x: 2 }, 'every packet of this kind has x = 1'],
    ['x: { type: string, size: 2 }', { x: 'abc' }, 'it has 3 bytes, but the field takes at most 2'],
    ['n: u8, x: { type: u8, count: n }', { n: 1, x: [1, 2] }, 'it has 2 elements, but n says 1'],
    ['x: { count: 2, fields: { y: u8 } }', { x: [{ y: 1 }, { y: 256 }] }, 'P.x[1].y: 256 does not fit'],
    ['a: u8, x: { type: u8, when: { a: 1 } }', { x: 1 }, 'it is sent only when a = 1'],
  ])('refuses %s with %j', async (fields, values, message) => {
    const protocol = await packetOf(fields);
    expect(() => send(protocol, 'P', values)).toThrow(message);
  });

  test.each([
    ['x: u16', '01', 'P is too short: x: it would end at byte 2 of 1'],
    ['x: u8', '0102', 'P is too long: it has 2 bytes, and its fields take 1'],
    ['n: u32, x: { type: u8, count: n }', 'ffffffff01', 'P is too short: x[1]'],
    ['n: u32, m: u8, x: { type: u8, count: [n, m] }', 'ffffffff00', 'too many elements'],
    ['n: { type: u8, role: length }, x: u8', '0201', 'bad length: n = 2 stands for 3 bytes, but there are 2'],
    [
      'x: u8, sum: { type: u8, role: checksum, algorithm: xor-8 }',
      '0102',
      'bad checksum: sum is 0x2, but the content gives 0x1',
    ],
  ])('%s is not %s', async (fields, wire, problem) => {
    expect(receive(await packetOf(fields), wire)[0].problem).toContain(problem);
  });

  test('inspecting gives raw values, and the bits left over', async () => {
    const protocol = await packetOf('x: { type: u8, scale: 0.5 }, y: { type: u8, enum: [A, B] }');
    expect(protocol.inspect('toDevice', bytes('03 01 FF'))).toMatchObject({
      fields: { x: 1.5, y: 'B' },
      raw: { x: 3, y: 1 },
      bitsLeft: 8,
    });
  });
});

describe('comparing', () => {
  const SCALED = '{ type: i16, scale: 0.01 }';
  const MODE = '{ type: u8, enum: [IDLE, HEATING] }';
  const testOf = async (type, name, ...comparison) => {
    const protocol = await packetOf(`x: ${type}`);
    const field = protocol.field('P', name);
    const holds = field.test(...comparison);
    return (x) => holds(field.read(receive(protocol, send(protocol, 'P', { x }))[0].fields));
  };

  test.each([
    ['u64', ['=', '9007199254740993'], '9007199254740993', '9007199254740992'],
    ['u64', ['>', '9007199254740992'], '9007199254740993', '9007199254740992'],
    ['u64', ['=', '9007199254740993', 1], '9007199254740994', '9007199254740995'],
    ['u8', ['<', '2.5'], 2, 3],
    ['f32', ['=', '0.1'], 0.1, 0.1000001],
    ['f32', ['<=', '0.1'], 0.1, 0.1000001],
    ['f32', ['=', '0.2', 0.1], 0.3, 0.3001],
    ['f64', ['=', 'NaN'], NaN, 1],
    ['f64', ['<', '1'], 0, NaN],
    [SCALED, ['=', '21.5'], 21.5, 21.51],
    [SCALED, ['=', '21.5', 0.1], 21.6, 21.61],
    [SCALED, ['!=', '21.5', 0.1], 21.39, 21.4],
    [SCALED, ['>', '0.07'], 0.08, 0.07],
    ['{ type: u8, scale: 0.0625 }', ['=', '1.3'], 1.3125, 1.25],
    [MODE, ['=', 'heating'], 1, 0],
    [MODE, ['=', '1'], 'HEATING', 'IDLE'],
    [MODE, ['!=', 'IDLE'], 9, 0],
    [MODE, ['>', 'IDLE'], 1, 0],
    ['bool', ['=', 'false'], false, true],
    ['bytes', ['=', '01 0a'], '010A', '010A00'],
    ['string', ['!=', '12'], '012', '12'],
    ['{ type: u8, count: rest }', ['=', '1, 2'], [1, 2], [1, 2, 3]],
    ['{ fields: { a: u8, b: u8 } }', ['=', '{ b: 2 }'], { a: 9, b: 2 }, { b: 3 }],
    ['cuc', ['=', '10.1'], 10.1, 10.2],
  ])('%s %j', async (type, comparison, passing, failing) => {
    const holds = await testOf(type, 'x', ...comparison);
    expect([holds(passing), holds(failing)]).toEqual([true, false]);
  });

  test('a name reaches inside, and what is absent satisfies nothing', async () => {
    const holds = await testOf('{ count: rest, fields: { y: u8 } }', 'x[1].y', '!=', 0);
    expect([holds([{}, { y: 1 }]), holds([{}, {}]), holds([{}])]).toEqual([true, false, false]);
  });

  test.each([
    ['u8', 'x', ['=', '256'], 'P.x: 256 does not fit: the range is 0 to 255.'],
    ['u8', 'x', ['>', '255'], 'it is never > 255'],
    ['u8', 'x', ['=', '300', 5], 'it is never >= 295'],
    [SCALED, 'x', ['=', '21.504'], 'never exactly 21.504: the nearest value is 21.5'],
    [MODE, 'x', ['!=', 'IDEL'], 'Did you mean "IDLE"?'],
    ['string', 'x', ['<', 'a'], '"<" needs a number'],
    ['{ type: bytes, size: 2 }', 'x', ['=', '01'], 'it has 1 byte, but the field takes 2'],
    ['{ type: u8, count: 2 }', 'x[2]', ['=', '1'], 'it has 2 elements, numbered from 0'],
    ['u8', 'y', ['=', '1'], 'P has no field "y"'],
  ])('refuses %s %s %j', async (type, name, comparison, message) => {
    await expect(testOf(type, name, ...comparison)).rejects.toThrow(message);
  });
});

describe('sequence counters', () => {
  const YAML = (per) => `
framing: raw
header: { id: u6, seq: { type: u2, role: sequence, ${per} } }
packets: { A: { when: { id: 1 }, fields: { x: u8 } }, B: { when: { id: 2 } } }`;
  async function sender(per = '') {
    const protocol = await protocolOf(YAML(per));
    const encoder = protocol.encoder('toDevice');
    return (name, fields) => protocol.count(protocol.decode('toDevice', encoder.encode(name, fields)));
  }

  test('count from zero and wrap; neither a count given by hand nor a refused packet moves them', async () => {
    const next = await sender();
    const counts = [next('A'), next('B'), next('A', { seq: 0 })];
    expect(() => next('A', { x: 256 })).toThrow();
    expect([...counts, next('A'), next('A'), next('A')].map(({ value }) => value)).toEqual([0, 1, 0, 2, 3, 0]);
  });

  test('may be kept for each value of a field', async () => {
    const next = await sender('per: [id]');
    expect([next('A'), next('B'), next('A')]).toEqual([
      { key: '1', value: 0, modulus: 4 },
      { key: '2', value: 0, modulus: 4 },
      { key: '1', value: 1, modulus: 4 },
    ]);
  });

  test('are read from an unknown packet too', async () => {
    expect(receive(await protocolOf(YAML('')), '0E')).toEqual([
      { problem: 'unknown packet: id = 3', count: { key: 'seq', value: 2, modulus: 4 } },
    ]);
  });
});
