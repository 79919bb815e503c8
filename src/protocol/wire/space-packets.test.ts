import fc from 'fast-check';
import { expect, test } from 'vitest';
import { hex, protocolOf, receiver } from '../protocol.testkit.js';

const protocol = await protocolOf('extends: ccsds');
const SEED = { seed: 1, numRuns: 100, endOnFailure: true };

function packets(plan) {
  const encoder = protocol.encoder('fromDevice');
  return plan.map(([apid, data]) => hex(encoder.encode('PACKET', { apid, data })));
}

// Real data is rich in zeros and small numbers, which look like headers.
const byte = fc.oneof(fc.constantFrom(0, 0, 1, 8, 0xc0), fc.nat(255));
const data = fc.array(byte, { minLength: 10, maxLength: 60, size: 'max' }).map((list) => Uint8Array.from(list));
const pass = fc.array(fc.tuple(fc.constantFrom(100, 300), data), { minLength: 40, maxLength: 40 }).map(packets);

test('in step, each packet comes as its last byte lands, even the first of its APID', () => {
  const found = receiver(protocol);
  for (const [index, one] of packets([1, 2, 2, 0].map((apid) => [apid, '00'])).entries())
    expect(found.push(one).frames()).toHaveLength(index + 1);
});

test('a packet that lost bytes is reported, and costs no other', () => {
  const sent = packets([1, 2, 3].map(() => [5, 'aabbccddeeff']));
  const { events } = receiver(protocol).push(sent[0].slice(0, -4) + sent[1] + sent[2]);
  expect(events.slice(1)).toMatchObject([
    { reason: expect.stringContaining('the packet before was 2 bytes short') },
    { frame: sent[1], offset: 10 },
    { frame: sent[2] },
  ]);
});

test('wherever bytes are lost or a capture starts, the packets after that are found, however the bytes are split', () => {
  fc.assert(
    fc.property(
      pass,
      fc.nat(400),
      fc.integer({ min: 1, max: 150 }),
      fc.integer({ min: 1, max: 40 }),
      (sent, at, lost, step) => {
        const whole = Buffer.from(sent.join(''), 'hex');
        const stream = Buffer.concat([whole.subarray(0, at), whole.subarray(at + lost)]);
        const found = receiver(protocol).push(stream).end();
        let offset = 0;
        const after = sent.filter((one) => (offset += one.length / 2) - one.length / 2 >= at + lost).slice(3);
        expect(found.frames().slice(-after.length)).toEqual(after);
        const split = receiver(protocol);
        for (let from = 0; from < stream.length; from += step) split.push(stream.subarray(from, from + step));
        expect(split.end().events).toEqual(found.events);
      },
    ),
    SEED,
  );
});

test.each(['\xff\xfe\x80', 'Boot\r\n', '\r\nBoot\r\n'])(
  'after the noise %j, silence gives up a lone packet with its time',
  (noise) => {
    const [sent] = packets([[5, '01']]);
    const found = receiver(protocol).push(Buffer.from(noise, 'latin1'), 1).push(sent, 2);
    found.deframer.idle(found.deframer.idleAt);
    expect(found.events).toMatchObject([{ offset: 0 }, { frame: sent, time: 2 }]);
  },
);

test('a slow packet is left to finish', () => {
  const [sent] = packets([[5, '0102030405']]);
  const found = receiver(protocol).push(sent.slice(0, 16));
  found.deframer.idle(found.deframer.idleAt);
  expect(found.push(sent.slice(16)).events).toMatchObject([{ frame: sent }]);
});

test('zeros between packets are no packets', () => {
  const sent = packets([5, 6, 5].map((apid) => [apid, '01']));
  expect(
    receiver(protocol)
      .push(sent[0] + '00'.repeat(50) + sent[1] + sent[2])
      .frames(),
  ).toEqual(sent);
});

test('a stream may begin with the packet that is all zeros', () => {
  expect(receiver(protocol).push('00000000000000').frames()).toHaveLength(1);
});

test('a packet may carry copies of earlier ones', () => {
  const [first, second] = packets([5, 5].map((apid) => [apid, '01']));
  const [dump] = packets([[9, first + second]]);
  expect(
    receiver(protocol)
      .push(first + second + dump)
      .end()
      .frames(),
  ).toEqual([first, second, dump]);
});

const packet = (first, second, data) =>
  [first, second, data.length / 2 - 1].map((word) => word.toString(16).padStart(4, '0')).join('') + data;
const live = (count) => packet(0x0805, 0xc000 + count, '01');

test.each([
  ['stored packets that are ahead of the live ones', [live(0), packet(0x0809, 0xc000, live(500) + live(501)), live(1)]],
  ['stored packets, in its last', [live(0), packet(0x0809, 0xc000, live(500))]],
  [
    'segments that hold packets',
    [0x4000, 0x0001, 0x8002].map((flags, n) => packet(0x0809, flags, live(2 * n) + live(2 * n + 1))),
  ],
  [
    'segments of small numbers',
    [0x4000, 0x0001, 0x8002].map((flags) => packet(0x0809, flags, '00030001000100000003000200010000')),
  ],
  ['a version other than zero', [0, 1, 2].map((count) => packet(0x20e2, count, '0002'))],
])('an undamaged stream is left whole, though it has %s', (_, sent) => {
  const bytewise = receiver(protocol);
  for (const byte of sent.join('').match(/../g)) bytewise.push(byte);
  for (const found of [receiver(protocol).push(sent.join('')), bytewise])
    expect(found.end().events).toMatchObject(sent.map((frame) => ({ frame })));
});

test('a false header does not swallow the packets after a long loss, though its length leads to one', () => {
  const after = [live(500), live(501), live(502)];
  const stream = live(0) + packet(0x0009, 0xc000, after[0] + after[1]) + after[2];
  expect(receiver(protocol).push(stream).end().frames()).toEqual([live(0), ...after]);
});

test('text at the start is not taken for a packet of another version, and holds none back', () => {
  const found = receiver(protocol)
    .push(Buffer.from('Booting'))
    .push(live(0) + live(1));
  expect(found.frames()).toEqual([live(0), live(1)]);
});

test.each([100, 7000])('with a checksum, long packets are found again after a loss at byte %i', async (at) => {
  const sealed = await protocolOf('{ extends: ccsds, checksum: crc-16/ccitt-false }');
  const encoder = sealed.encoder('fromDevice');
  const samples = fc.sample(fc.uint8Array({ minLength: 3000, maxLength: 3000 }), { seed: 1, numRuns: 30 });
  const whole = Buffer.concat(
    samples.map((data) => sealed.frame('fromDevice', encoder.encode('PACKET', { apid: 5, data }))),
  );
  const stream = Buffer.concat([whole.subarray(0, at), whole.subarray(at + 10)]);
  expect(receiver(sealed).push(stream).end().frames()).toHaveLength(29);
});
