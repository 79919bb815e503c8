import fc from 'fast-check';
import { expect, test } from 'vitest';
import { protocolOf, receive, send } from '../protocol.testkit.js';

const lineOf = (line, fields) => protocolOf(`packets: { P: { line: '${line}', fields: { ${fields} } } }`);
const sent = (protocol, name, fields, direction) =>
  Buffer.from(send(protocol, name, fields, direction), 'hex').toString();

test.each([
  ['+CSQ: {a},{b}', 'a: int, b: int', { a: 17, b: -1 }, '+CSQ: 17,-1'],
  ['{a}{b}', 'a: { type: int, width: 2 }, b: { type: float, width: 2, decimals: 3 }', { a: 8, b: 7.5 }, '0807.500'],
  ['ID {a}', 'a: hex', { a: 2n ** 64n - 1n }, 'ID FFFFFFFFFFFFFFFF'],
  ['M{a}', 'a: { enum: { LOW: 1, HIGH: 2 } }', { a: 'HIGH' }, 'M2'],
  ['T={a}', 'a: { type: int, scale: 0.1 }', { a: 21.3 }, 'T=213'],
  ['{a},{b},{c}', 'a: word, b: { type: float, optional: true }, c: bool', { a: 'x', c: true }, 'x,,1'],
  ['{a};{b}.', 'a: quoted, b: text', { a: 'p;q', b: 'r. s' }, '"p;q";r. s.'],
  [
    '{a} {b}',
    'a: { enum: { VALID: A, VOID: V } }, b: { type: int, enum: [OFF, HOME] }',
    { a: 'VOID', b: 'HOME' },
    'V 1',
  ],
  ['{{"d":"{a}"}}', 'a: bytes', { a: Uint8Array.of(0xe2, 0) }, '{"d":"E200"}'],
])('%s', async (line, fields, values, text) => {
  const protocol = await lineOf(line, fields);
  expect(sent(protocol, 'P', values)).toBe(`${text}\n`);
  expect(receive(protocol, Buffer.from(`${text}\r\n`))[0].fields).toEqual(values);
  for (const [name, value] of Object.entries(values))
    expect(protocol.field('P', name).test('=', value)(value)).toBe(true);
});

test('numbers are read as instruments write them', async () => {
  expect(receive(await lineOf('{a},{b}', 'a: float, b: int'), Buffer.from('+1.25E-03, +007 \n'))[0].fields).toEqual({
    a: 0.00125,
    b: 7,
  });
});

test.each([
  ['{a},{b}', 'a: text, b: text', { a: 'x,y' }, 'P.a: "x,y" cannot stand there.'],
  ['{a}', 'a: word', {}, 'P.a: it needs a value.'],
  ['{a}', 'a: { type: int, width: 2 }', { a: 100 }, '100 does not fit in 2 digits'],
  ['{a}', 'a: text', { a: 'x\ny' }, 'it holds 0a, which ends a frame'],
])('%s with %s refuses %j', async (line, fields, values, message) => {
  const protocol = await lineOf(line, fields);
  expect(() => send(protocol, 'P', values)).toThrow(message);
});

test('a line that fits no pattern is a problem, unless the protocol extends lines; an empty one is passed over', async () => {
  const wire = Buffer.from('\r\nOK\r\nOKAY\r\n');
  expect(receive(await protocolOf('packets: { OK: { line: OK } }'), wire)).toMatchObject([
    undefined,
    { name: 'OK' },
    { problem: 'unknown packet: no pattern fits the line "OKAY"' },
  ]);
  expect(
    receive(await protocolOf('{ extends: lines, packets: { OK: { line: OK } } }'), wire).map(({ name }) => name),
  ).toEqual(['LINE', 'OK', 'LINE']);
});

test('a device that takes CR answers with CR LF', async () => {
  const protocol = await protocolOf('{ lineEnd: CR, packets: { AT: { line: AT } } }');
  expect([sent(protocol, 'AT'), sent(protocol, 'AT', {}, 'fromDevice')]).toEqual(['AT\r', 'AT\r\n']);
  expect(receive(protocol, Buffer.from('AT\r\nAT\r'), 'toDevice')).toMatchObject([{ name: 'AT' }, { name: 'AT' }]);
});

test('a line may carry a sequence counter', async () => {
  const protocol = await lineOf('#{n}', 'n: { type: int, role: sequence, max: 1 }');
  const encoder = protocol.encoder('toDevice');
  expect([0, 1, 2].map(() => protocol.count(protocol.decode('toDevice', encoder.encode('P'))).value)).toEqual([
    0, 1, 0,
  ]);
});

test('any line is a packet or a problem, however long', async () => {
  const protocol = await lineOf(
    '{a},{b},{c},{d}x{e}',
    'a: text, b: text, c: float, d: { type: hex, optional: true }, e: quoted',
  );
  const pieces = fc.array(fc.constantFrom(',', '1', '.', 'e', 'x', '"', '9'.repeat(20_000), ','.repeat(20_000)), {
    minLength: 1,
  });
  fc.assert(
    fc.property(
      pieces,
      (line) =>
        void expect(Object.keys(protocol.decode('toDevice', Buffer.from(line.join(''))))[0]).toBeOneOf([
          'name',
          'problem',
        ]),
    ),
    { seed: 1 },
  );
});
