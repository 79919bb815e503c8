import fc from 'fast-check';
import { expect, test } from 'vitest';
import { encodeTurn, MAGIC, MessageReader } from './messages.js';

function message(kind, value, data) {
  const head = Buffer.alloc(11);
  head.write(kind);
  head.writeUInt16LE(data.length, 1);
  head.writeBigUInt64LE(BigInt(value), 3);
  return Buffer.concat([MAGIC, head, data]);
}

/** Messages as arrays, and what was printed between them as hex. */
function read(chunks) {
  const seen = [''];
  const reader = new MessageReader({
    printed: (bytes) => (seen[seen.length - 1] += bytes.toString('hex')),
    message: (kind, value, data) => seen.push([kind, value, data.toString('hex')], ''),
  });
  for (const chunk of chunks) reader.push(chunk);
  return seen;
}

test('output that looks like the start of a message stays output, at any cut', () => {
  const lookalike = MAGIC.subarray(0, -1);
  const stream = Buffer.concat([lookalike, message('D', 2 ** 40 + 1, MAGIC), Buffer.from('hi')]);
  for (let cut = 0; cut <= stream.length; cut++) {
    expect(read([stream.subarray(0, cut), stream.subarray(cut)])).toEqual([
      lookalike.toString('hex'),
      ['D', 2 ** 40 + 1, MAGIC.toString('hex')],
      '6869',
    ]);
  }
});

test('any output and messages come apart again, whatever the size of the reads', () => {
  const part = fc.tuple(fc.uint8Array(), fc.maxSafeNat(), fc.uint8Array({ maxLength: 492 }));
  fc.assert(
    fc.property(fc.array(part), fc.integer({ min: 1, max: 64 }), (parts, size) => {
      const stream = Buffer.concat(parts.flatMap(([text, value, data]) => [text, message('D', value, data)]));
      const chunks = [];
      for (let from = 0; from < stream.length; from += size) chunks.push(stream.subarray(from, from + size));
      const hex = (bytes) => Buffer.from(bytes).toString('hex');
      expect(read(chunks)).toEqual([
        ...parts.flatMap(([text, value, data]) => [hex(text), ['D', value, hex(data)]]),
        '',
      ]);
    }),
    { seed: 1 },
  );
});

test('a turn carries times beyond 32 bits, and each UART’s bytes', () => {
  expect(encodeTurn(2 ** 32 + 1, 2, [[], [Uint8Array.of(0xaa, 0xbb)]]).toString('hex')).toBe(
    '0100000001000000' + '0200000000000000' + '0102000000aabb' + 'ff',
  );
});
