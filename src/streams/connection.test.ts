import fc from 'fast-check';
import { expect, test } from 'vitest';
import { createUart } from '../links/virtual-uart.js';
import { ms } from '../time/duration.js';
import { SimClock } from '../time/sim-clock.js';
import { Connection, InStream, OutStream } from './index.js';
import { application, drain, pluck, SEED } from './streams.testkit.js';

/** An application with a stream from each of 2 and 3, on a link that the test feeds. */
function listener(options = {}, traits = {}) {
  const { app, errors } = application({ poolSize: 100, ...options });
  let far;
  const link = new Connection(app, { up: true, listen: (listener) => (far = listener), ...traits }, 'wire');
  const [two, three] = [2, 3].map((id) => new InStream(app, { name: `${id}`, sources: [id], queueSize: 50, link }));
  const bytesOf = (...packets) =>
    Buffer.concat(packets.map((it) => app.packet({ kind: 'report', src: 2, ...it }).bytes));
  return { app, errors, link, far, two, three, bytesOf };
}

test('a link going down makes an OutStream buffer, and its return flushes it', async () => {
  const clock = new SimClock();
  const uart = createUart(clock);
  const [sender, receiver] = [application({ id: 1 }), application({ id: 2 })];
  const out = new OutStream(sender.app, {
    name: 'out',
    destinations: [2],
    link: new Connection(sender.app, uart.near),
  });
  const into = new InStream(receiver.app, { name: 'in', sources: [1], link: new Connection(receiver.app, uart.far) });
  for (const { app } of [sender, receiver]) app.configure();

  uart.cut(true);
  for (const id of [1, 2]) out.send(sender.app.packet({ dest: 2, id }));
  await clock.advance(ms(1));
  expect([out.state, out.pending, into.pending]).toEqual(['BUFFERING', 2, 0]);
  uart.cut(false);
  await clock.advance(ms(1));
  expect([out.state, pluck(drain(into), 'seq'), sender.errors]).toEqual(['READY', [1, 2], ['connection LinkDown']]);
});

test('packets of any lengths survive any cutting of the bytes', () => {
  const property = (lengths, cuts) => {
    const { app, far, two, errors, bytesOf } = listener();
    app.configure();
    const bytes = bytesOf(...lengths.map((length, id) => ({ length, id })));
    let offset = 0;
    for (const size of [...cuts, Infinity]) far.data(bytes.subarray(offset, (offset += size)));
    expect([Buffer.concat(pluck(drain(two), 'bytes')), errors]).toEqual([bytes, []]);
  };
  fc.assert(fc.property(fc.array(fc.integer({ min: 60, max: 100 })), fc.array(fc.nat(130)), property), SEED);
});

test.each([59, 101])('a length of %i is one framing error, and the next packet is found', (length) => {
  const { app, far, two, errors, bytesOf } = listener();
  app.configure();
  const bytes = bytesOf({ id: 1, type: 64, dest: 70 }, { id: 2 });
  bytes[0] = length;
  for (const byte of bytes) far.data(Uint8Array.of(byte));
  expect([pluck(drain(two), 'id'), errors]).toEqual([[2], [`wire FramingError {"length":${length}}`]]);
});

test('half a packet does not outlive its connection or its datagram', () => {
  for (const datagrams of [false, true]) {
    const { app, far, two, errors, bytesOf } = listener({}, { datagrams });
    app.configure();
    far.data(bytesOf({ id: 1 }).subarray(0, 30));
    if (!datagrams) far.down('unplugged');
    far.data(bytesOf({ id: 2 }));
    expect([pluck(drain(two), 'id'), errors.at(-1)]).toEqual([[2], 'wire FramingError {"length":60,"received":30}']);
  }
});

test('streams that share a counter see one read in the order it came, less packets of unknown sources', () => {
  const { app, far, two, three, errors, bytesOf } = listener();
  app.configure();
  const from = (src, seq) => ({ src, seq, dest: 1 });
  far.data(bytesOf(from(2, 1), from(3, 2), from(9, 0), from(2, 3)));
  expect([two.pending, three.pending, errors]).toEqual([2, 1, ['wire UnknownSource {"src":9}']]);
});

test('packets wait for a stream that is not configured, and hold up no other', () => {
  const { far, two, three, bytesOf } = listener();
  far.data(bytesOf({ src: 3 }, { src: 2 }, { src: 9 }, { src: 3 }, { src: 2 }));
  for (const stream of [two, three]) {
    stream.init();
    stream.reset();
    expect(stream.pending).toBe(2);
  }
});

test('packets that came early are all collected, however their sources are mixed', () => {
  const { app, far, two, three, bytesOf } = listener();
  far.data(bytesOf({ src: 3 }, { src: 2 }, { src: 3 }, { src: 2 }));
  app.configure();
  expect([two.pending, three.pending]).toEqual([2, 2]);
});

test('past 10,000 uncollected packets, new ones are dropped and reported', () => {
  const { far, errors, bytesOf } = listener();
  far.data(Buffer.concat(Array(10_001).fill(bytesOf({}))));
  expect(errors).toEqual(['wire LinkOverrun {"src":2}']);
});

test('noise never throws, and packets are found again after it', () => {
  const property = (noise) => {
    const { app, far, two, bytesOf } = listener();
    app.configure();
    far.data(noise);
    far.data(bytesOf(...[1, 2, 3, 4, 5].map((id) => ({ id, length: 100 }))));
    expect(drain(two).at(-1).id).toBe(5);
  };
  fc.assert(fc.property(fc.uint8Array({ maxLength: 500, size: 'max' }), property), SEED);
});
