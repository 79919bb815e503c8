import fc from 'fast-check';
import { expect, test } from 'vitest';
import { BUILT_IN } from '../builtin/index.js';
import { bothWays, uint, where } from '../builtin/parts.js';
import { compileProtocol } from '../compile.js';

// Each arbitrary gives a type together with an arbitrary for its values.
const order = fc.record({ endian: fc.constantFrom('big', 'little') });
const sized = (bits, min, max) => fc.bigInt(min, max).map((value) => (bits > 53 ? value : Number(value)));

const integer = fc
  .tuple(
    fc.integer({ min: 2, max: 64 }),
    fc.constantFrom('unsigned', 'twosComplement', 'onesComplement', 'signMagnitude'),
    order,
  )
  .map(([bits, encoding, placed]) => {
    const half = 1n << BigInt(bits - 1);
    const [min, max] =
      encoding === 'unsigned' ? [0n, 2n * half - 1n] : [encoding === 'twosComplement' ? -half : 1n - half, half - 1n];
    return { type: { kind: 'integer', bits, encoding, ...placed }, values: sized(bits, min, max) };
  });
const scalar = fc.oneof(
  { arbitrary: integer, weight: 4 },
  order.map((placed) => ({ type: { kind: 'float', bits: 32, ...placed }, values: fc.float() })),
  order.map((placed) => ({ type: { kind: 'float', bits: 64, ...placed }, values: fc.double() })),
  fc.constantFrom(
    { type: { kind: 'float', bits: 16 }, values: fc.integer({ min: -2048, max: 2048 }).map((n) => n / 64) },
    { type: { kind: 'integer', bits: 16, encoding: 'bcd' }, values: fc.nat(9999) },
    { type: { kind: 'integer', bits: 1, boolean: {} }, values: fc.boolean() },
    {
      type: {
        kind: 'integer',
        bits: 3,
        enum: [
          { label: 'A', value: 0 },
          { label: 'B', value: 5 },
        ],
      },
      values: fc.constantFrom('A', 'B', 7),
    },
    {
      type: { kind: 'integer', bits: 16, calibration: { kind: 'polynomial', coefficients: [-40, 0.01] } },
      values: fc.nat(65535).map((raw) => Number(`${raw - 4000}e-2`)),
    },
    {
      type: { kind: 'integer', bits: 8, calibration: { kind: 'polynomial', coefficients: [1, 2, 3] } },
      values: fc.nat(255).map((x) => 1 + 2 * x + 3 * x * x),
    },
  ),
);
const word = fc.stringMatching(/^[a-zé€]{0,4}$/);
const octets = fc.constantFrom(
  { type: { kind: 'bytes', bits: 24 }, values: fc.uint8Array({ minLength: 3, maxLength: 3 }) },
  { type: { kind: 'bytes', bits: { prefix: 8 } }, values: fc.uint8Array() },
  { type: { kind: 'string', bits: 96, terminator: '00' }, values: word },
  { type: { kind: 'string', terminator: '0000', charset: 'utf-16be' }, values: word },
  {
    type: { kind: 'time', code: 'cuc', coarseBytes: 4, fineBytes: 2, pField: true },
    values: fc.nat().map((n) => n / 256),
  },
  { type: { kind: 'time', code: 'cds', dayBytes: 2, subMillisecondBytes: 2 }, values: fc.nat().map((n) => n / 1000) },
);

const AWKWARD = ['constructor', 'toString', 'a"b', "');throw 1;//", '${x}', 'x.y', 'b', 'a\u2028b', 'k0'];
const groupOf = (member) =>
  fc
    .tuple(
      fc.shuffledSubarray(AWKWARD, { minLength: 5, maxLength: 5 }),
      fc.array(member, { minLength: 1, maxLength: 5 }),
    )
    .map(([names, members]) => ({
      type: { kind: 'group', entries: members.map(({ type }, i) => ({ name: names[i], type })) },
      values: fc
        .tuple(...members.map(({ values }) => values))
        .map((values) => Object.fromEntries(values.map((value, i) => [names[i], value]))),
    }));
const arrayOf = (element) =>
  fc.tuple(element, fc.constantFrom(1, 3, { prefix: 4 })).map(([{ type, values }, count]) => ({
    type: { kind: 'array', of: type, count },
    values: fc.array(values, typeof count === 'number' ? { minLength: count, maxLength: count } : { maxLength: 3 }),
  }));
const leaf = fc.oneof(scalar, scalar, octets);
const anything = fc.oneof(leaf, leaf, arrayOf(leaf), groupOf(leaf), arrayOf(groupOf(fc.oneof(leaf, arrayOf(leaf)))));

/** All fields of a packet fill their bytes from the same end. */
const lowBitsFirst = ({ type, values }) => ({ type: { ...type, bitOrder: 'lsb' }, values });
const packet = fc.oneof(groupOf(anything), groupOf(scalar), groupOf(scalar.map(lowBitsFirst)));

const protocolOf = (packets) =>
  compileProtocol(
    JSON.parse(
      JSON.stringify({
        wire: bothWays({ framing: { type: 'raw' } }),
        containers: [
          { name: 'header', abstract: true, entries: [uint('id', 8)] },
          ...packets.map(({ type }, id) => ({
            name: `P"${id}`,
            base: 'header',
            when: where({ id }),
            entries: type.entries,
          })),
        ],
      }),
    ),
  );

test('decode(encode(x)) = x over random dictionaries, by generated code and by the general reader', () => {
  const cases = fc
    .array(packet, { minLength: 1, maxLength: 3 })
    .chain((packets) => fc.tuple(fc.constant(packets), fc.tuple(...packets.map(({ values }) => values))));
  fc.assert(
    fc.property(cases, ([packets, values]) => {
      const protocol = protocolOf(packets);
      values.forEach((fields, id) => {
        const content = protocol.encoder('toDevice').encode(`P"${id}`, fields);
        const expected = { name: `P"${id}`, fields: { id, ...fields }, content };
        expect(protocol.decode('toDevice', content)).toEqual(expected);
        expect(protocol.inspect('toDevice', content).fields).toEqual(expected.fields);
        for (const [name, value] of Object.entries(fields)) {
          const field = protocol.field(expected.name, name);
          expect(field.test('=', value)(field.read(expected.fields))).toBe(true);
        }
      });
    }),
    { seed: 1, numRuns: 400 },
  );
});

function survives(protocol, content) {
  for (const direction of ['toDevice', 'fromDevice']) {
    const [decoded, inspected] = [protocol.decode(direction, content), protocol.inspect(direction, content)];
    if (decoded?.fields) {
      expect(inspected.fields).toEqual(decoded.fields);
      protocol.count(decoded);
    } else if (decoded)
      expect(decoded.problem).toMatch(
        /^(unknown packet|too short|.* is too (short|long)|.* is malformed|.*: bad length)/s,
      );
  }
}

test('any bytes decode to a packet or a problem, under random dictionaries', () => {
  const contents = fc.array(fc.tuple(fc.nat(2), fc.uint8Array({ maxLength: 30, size: 'max' })), {
    minLength: 20,
    maxLength: 20,
  });
  fc.assert(
    fc.property(fc.array(packet, { minLength: 2, maxLength: 2 }), contents, (packets, all) => {
      const protocol = protocolOf(packets);
      for (const [id, data] of all) survives(protocol, Uint8Array.of(id, ...data));
    }),
    { seed: 2, numRuns: 100 },
  );
});

test.each([...BUILT_IN.keys()])('any damage to a packet of %s decodes to a packet or a problem', (name) => {
  const protocol = compileProtocol(BUILT_IN.get(name)());
  const contents = ['toDevice', 'fromDevice'].flatMap((direction) =>
    protocol.dictionary.containers.flatMap((container) => {
      try {
        return protocol.encoder(direction).encode(container.name, container.name === 'PACKET' ? { data: '00' } : {});
      } catch {
        return [];
      }
    }),
  );
  fc.assert(
    fc.property(
      fc.constantFrom(new Uint8Array(), ...contents),
      fc.nat(),
      fc.nat(255),
      fc.nat(3),
      (content, at, byte, cut) => {
        survives(
          protocol,
          content.map((own, i) => (i === at % content.length ? byte : own)).subarray(0, content.length - (cut === 3)),
        );
      },
    ),
    { seed: 3, numRuns: 300 },
  );
});

test.each([
  { type: { kind: 'integer', bits: '8); globalThis.ran = (true' } },
  { type: { kind: 'integer', bits: 8 }, offset: '0]; globalThis.ran = true; b[0' },
  { type: { kind: 'integer', bits: 8 }, role: { kind: 'length', adjust: '(globalThis.ran = true)' } },
  { type: { kind: 'integer', bits: 8 }, name: '__proto__' },
])('nothing in a dictionary runs as code: %j', (entry) => {
  const protocol = compileProtocol({
    wire: bothWays({ framing: { type: 'raw' } }),
    containers: [{ name: 'P', entries: [{ name: 'x', ...entry }] }],
  });
  expect(protocol.decode('toDevice', Uint8Array.of(1))).toHaveProperty('problem');
  expect(globalThis.ran).toBeUndefined();
});
