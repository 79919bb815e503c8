import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { bytes, hex, protocolOf, receive, receiver, send } from '../protocol.testkit.js';

const SEED = { seed: 1, numRuns: 60 };
const CRC = 'checksum: crc-32';
const anyBytes = (minLength = 1, maxLength = 40) => fc.uint8Array({ minLength, maxLength });
const special = fc
  .array(fc.constantFrom(0, 1, 0xc0, 0xdb, 0xdc, 0x7e, 0x7d, 0xb5, 0x62), { minLength: 1 })
  .map((list) => Uint8Array.from(list));
const binary = fc.oneof(
  anyBytes(),
  special,
  anyBytes(250, 260).map((data) => data.map((byte) => byte || 1)),
);
const text = fc.stringMatching(/^[A-Z0-9,.]{1,30}$/).map((line) => new Uint8Array(Buffer.from(line)));
const modbus = fc
  .tuple(fc.constantFrom(3, 4), anyBytes(0, 20))
  .map(([code, data]) => Uint8Array.of(1, code, data.length, ...data));

const FRAMERS = {
  cobs: [`{ framing: cobs, ${CRC} }`, binary],
  slip: [`{ framing: slip, ${CRC} }`, binary],
  kiss: [`{ framing: { type: kiss, port: 12 }, ${CRC} }`, binary],
  hdlc: ['framing: hdlc', binary],
  delimiter: ['framing: { type: delimiter, bytes: 0D 0D 0A, maxLength: 64 }', text],
  'DLE STX and DLE ETX': [
    `{ framing: { type: delimiter, start: DB 01, bytes: DB 00, escape: DB, checksumLast: true }, ${CRC} }`,
    binary,
  ],
  'markers with an escape': [
    `{ framing: { type: delimiter, start: '01', bytes: '00', escape: 7D, xor: 0x20 }, ${CRC} }`,
    binary,
  ],
  'one marker with a bare escape': [
    `{ framing: { type: delimiter, start: 7E, bytes: 7E, escape: 7D }, ${CRC} }`,
    binary,
  ],
  lines: ['framing: { type: lines, maxLength: 64 }', text],
  nmea: ['framing: nmea', text],
  fixed: [`{ framing: { type: fixed, size: 12 }, ${CRC} }`, anyBytes(8, 8)],
  length: [`{ framing: { type: length, length: u8 }, ${CRC} }`, anyBytes()],
  'length with a prefix': [
    `{ framing: { type: length, length: { type: u16, offset: 1 }, skip: 2, maxLength: 300 }, ${CRC} }`,
    binary,
  ],
  sync: [
    `{ framing: { type: sync, bytes: B5 62, length: u16, maxLength: 300 }, checksum: { type: crc-32, includeSync: true } }`,
    binary,
  ],
  'sync with a trailer': [`{ framing: { type: sync, bytes: '02', length: u8, trailer: '03' }, ${CRC} }`, anyBytes()],
  'sync with a fixed size': [`{ framing: { type: sync, bytes: "7E", size: 12 }, ${CRC} }`, anyBytes(8, 8)],
  'modbus-rtu': ['framing: modbus-rtu', modbus],
};

/** Pushes a stream in pieces of these sizes, over and over. */
function inPieces(protocol, stream, sizes) {
  const found = receiver(protocol);
  for (let at = 0, i = 0; at < stream.length;) found.push(stream.subarray(at, (at += sizes[i++ % sizes.length])));
  return found;
}

describe.each(Object.entries(FRAMERS))('%s', async (_, [yaml, content]) => {
  const protocol = await protocolOf(yaml);
  const frame = (one, damaged) => protocol.frame('fromDevice', one, damaged);
  const sizes = fc.array(fc.integer({ min: 1, max: 50 }), { minLength: 1 });

  test('delivers each frame as its last byte lands, with its offset', () => {
    fc.assert(
      fc.property(fc.array(content, { maxLength: 5 }), (contents) => {
        const found = receiver(protocol);
        let time = 0;
        for (const [index, one] of contents.entries()) {
          const start = time;
          for (const byte of frame(one)) found.push(Uint8Array.of(byte), ++time);
          expect(found.events[index]).toMatchObject({ frame: hex(one), time });
          expect(found.events[index].offset - start).toBeOneOf([0, 1]);
        }
        expect(found.end().events).toHaveLength(contents.length);
      }),
      SEED,
    );
  });

  test('finds the same frames and damage however the bytes are split', () => {
    const piece = fc.oneof(
      content.map((one) => frame(one)),
      content.map((one) => frame(one, true)),
      content.map((one) => frame(one).subarray(0, -2)),
      binary,
    );
    fc.assert(
      fc.property(fc.array(piece, { maxLength: 12 }), sizes, (pieces, cuts) => {
        const stream = Buffer.concat(pieces);
        const whole = inPieces(protocol, stream, [stream.length]).end().events;
        expect(inPieces(protocol, stream, cuts).end().events).toEqual(whole);
        expect(inPieces(protocol, stream, [1]).end().events).toEqual(whole);
      }),
      { ...SEED, numRuns: 150 },
    );
  });

  test('recovers after noise', () => {
    fc.assert(
      fc.property(binary, fc.array(content, { minLength: 100, maxLength: 100 }), (noise, contents) => {
        const found = receiver(protocol).push(Buffer.concat([noise, ...contents.map((one) => frame(one))]));
        expect(found.frames().slice(-30)).toEqual(contents.slice(-30).map(hex));
      }),
      { ...SEED, numRuns: 15 },
    );
  });

  // Without a checksum, any damaged content is still a frame.
  if (yaml.includes(CRC) || !/delimiter|lines/.test(yaml))
    test('makes exactly one bad frame of each damaged one', () => {
      fc.assert(
        fc.property(fc.array(fc.tuple(content, fc.boolean()), { maxLength: 8 }), content, (plan, last) => {
          const found = receiver(protocol).push(
            Buffer.concat([...plan.map(([one, damaged]) => frame(one, damaged)), frame(last)]),
          );
          expect(found.frames()).toEqual([
            ...plan.filter(([, damaged]) => !damaged).map(([one]) => hex(one)),
            hex(last),
          ]);
          expect(found.rejects()).toHaveLength(plan.filter(([, damaged]) => damaged).length);
        }),
        SEED,
      );
    });

  test('holds back a bounded amount of endless noise', () => {
    const noise = fc.sample(anyBytes(1000, 1000), { seed: 2, numRuns: 20 });
    const found = receiver(protocol);
    for (const chunk of [...noise, ...noise, new Uint8Array(20_000).fill(0x55)]) found.push(chunk);
    expect(found.deframer.pending.length).toBeLessThan(/maxLength|size|length|modbus/.test(yaml) ? 5000 : 300_000);
    expect(found.end().deframer.pending).toHaveLength(0);
  });
});

describe('faults from the field', () => {
  const LENGTH = 'framing: { type: length, length: u8 }';
  const SYNC = 'framing: { type: sync, bytes: "7E", length: u8, maxLength: 64 }';

  test('a frame that arrives over several reads is one frame', async () => {
    const [protocol, wire] = [await protocolOf(LENGTH), bytes('03 0A 0B 0C')];
    for (let cut = 0; cut <= wire.length; cut++) {
      expect(receiver(protocol).push(wire.subarray(0, cut)).push(wire.subarray(cut)).frames()).toEqual(['0a0b0c']);
    }
    expect(inPieces(protocol, wire, [1]).frames()).toEqual(['0a0b0c']);
  });

  test('two frames in one read are two frames', async () => {
    expect(
      receiver(await protocolOf(LENGTH))
        .push('02 0A 0B 02 0C 0D')
        .frames(),
    ).toEqual(['0a0b', '0c0d']);
  });

  test('the last frame does not wait for another marker', async () => {
    expect(
      receiver(await protocolOf(SYNC))
        .push('7E 01 11 7E 01 22')
        .frames(),
    ).toEqual(['11', '22']);
  });

  test('a misread length is reported with its offset, bytes and limit', async () => {
    expect(receiver(await protocolOf(SYNC)).push('7E F0 7E 01 11').events).toEqual([
      {
        reject: '7ef0',
        offset: 0,
        time: 0,
        reason: 'bad length: the field reads 240, which makes 241 bytes, and the limit (maxLength) is 64',
      },
      { frame: '11', offset: 2, time: 0 },
    ]);
  });

  test('boot noise that is not text does not stop lines', async () => {
    const [line] = receive(await protocolOf('extends: lines'), Buffer.from('\xff\xfe\x80READY\r\n', 'latin1'));
    expect(line.fields.text).toMatch(/READY$/);
    expect(hex(line.content)).toMatch(/^fffe80/);
  });

  test('a frame shorter than its header is one problem', async () => {
    const protocol = await protocolOf(
      '{ framing: slip, header: { id: u8, seq: u8 }, packets: { A: { when: { id: 1 } } } }',
    );
    expect(receive(protocol, '01 C0 02 C0 01 05 C0')).toMatchObject([
      { problem: expect.stringContaining('too short') },
      { problem: 'too short: 1 byte, but the header alone takes 2' },
      { name: 'A', fields: { seq: 5 } },
    ]);
  });

  test('doubled SLIP end bytes make no empty frames', async () => {
    expect(receiver(await protocolOf('framing: slip')).push('C0 01 C0 C0 C0 02 C0').events).toMatchObject([
      { frame: '01' },
      { frame: '02' },
    ]);
  });

  test('a bad SLIP escape spoils one frame, and makes no others', async () => {
    expect(receiver(await protocolOf('framing: slip')).push('01 DB 02 03 C0').events).toMatchObject([
      { reject: '01db0203c0', reason: 'bad escape: db 02 at byte 1' },
    ]);
  });

  test('sending between the halves of an incoming frame spoils neither CRC', async () => {
    const protocol = await protocolOf('framing: hdlc');
    const found = receiver(protocol).push('7E 31 32 33 34');
    expect(send(protocol, 'BYTES', { data: '313233343536373839' })).toBe('7e3132333435363738396e907e');
    expect(found.push('35 36 37 38 39 6E 90 7E').frames()).toEqual(['313233343536373839']);
  });
});

describe('resynchronising', () => {
  const SYNC = '{ framing: { type: sync, bytes: AA, length: u8 }, checksum: crc-16/xmodem }';

  test('a frame inside the span of a false header is found, with its own time', async () => {
    const protocol = await protocolOf(SYNC);
    const found = receiver(protocol)
      .push('AA 06', 1)
      .push(send(protocol, 'BYTES', { data: '11' }), 2)
      .push('00 00 00', 3);
    expect(found.events).toMatchObject([
      { reason: expect.stringContaining('bad checksum') },
      { frame: '11', time: 2, offset: 2 },
    ]);
  });

  test('a lost byte costs one frame', async () => {
    const protocol = await protocolOf(SYNC);
    const [first, second] = ['0102', '0304'].map((data) => send(protocol, 'BYTES', { data }));
    expect(receiver(protocol).push(first.slice(0, -2) + second).events).toMatchObject([
      { offset: 0 },
      { frame: '0304' },
    ]);
  });

  test('a false marker inside a damaged frame does not hold back the next', async () => {
    const protocol = await protocolOf(SYNC);
    const damaged = protocol.frame('fromDevice', bytes('AA F0 00'), true);
    expect(
      receiver(protocol)
        .push(damaged)
        .push(send(protocol, 'BYTES', { data: '11' }))
        .frames(),
    ).toEqual(['11']);
  });

  test('a length is limited by the longest packet', async () => {
    const protocol = await protocolOf(
      '{ framing: { type: sync, bytes: AA, length: u16 }, packets: { A: { fields: { x: u8 } } } }',
    );
    expect(receiver(protocol).push('AA FF FF AA 00 01 07').frames()).toEqual(['07']);
  });

  test('noise with nothing after it is reported once the line falls silent', async () => {
    const found = receiver(await protocolOf(SYNC), 'fromDevice', { exactTiming: true }).push('01 02 AA', 100);
    found.deframer.idle(found.deframer.idleAt);
    expect(found.events).toEqual([{ reject: '0102', reason: 'no sync marker (aa)', time: 100, offset: 0 }]);
    expect([hex(found.deframer.pending), found.deframer.idleAt]).toEqual(['aa', undefined]);
  });

  test('frames behind a forged length are found once the line falls silent, but a slow frame is left to finish', async () => {
    const protocol = await protocolOf('extends: pus');
    const report = send(protocol, 'TM(17,2)', {}, 'fromDevice');
    const found = receiver(protocol).push(Buffer.from('Boot\r\n'), 1).push(report, 2).push(report, 3);
    found.deframer.idle(found.deframer.idleAt);
    expect(found.events).toMatchObject([{ reject: '426f6f740d0a' }, { offset: 6, time: 2 }, { time: 3 }]);
    found.push(report.slice(0, 20)).deframer.idle(found.deframer.idleAt);
    expect(found.deframer.idleAt).toBeUndefined();
    expect(found.push(report.slice(20)).frames()).toHaveLength(3);
  });

  test('a trailer is sent and checked, and a length may count it', async () => {
    const protocol = await protocolOf(
      'framing: { type: sync, bytes: "02", trailer: "03", length: { type: u8, counts: frame } }',
    );
    expect(send(protocol, 'BYTES', { data: '11' })).toBe('02041103');
    expect(receive(protocol, '02 04 11 04')).toEqual([{ problem: 'the frame ends in 04, not 03' }]);
  });

  test('a timeout gives up a frame that stops', async () => {
    const found = receiver(await protocolOf('framing: { type: length, length: u8, timeout: 5 ms }')).push('09 01', 100);
    expect(found.deframer.idleAt).toBe(5100);
    found.deframer.idle(5100);
    expect(found.deframer.idleAt).toBeUndefined();
    expect(found.push('01 22').events).toMatchObject([
      { reject: '0901', reason: 'the frame was cut off' },
      { frame: '22' },
    ]);
  });

  test('a checksum in the wrong byte order says so', async () => {
    const [{ problem }] = receive(
      await protocolOf('{ framing: slip, checksum: crc-16/xmodem }'),
      '313233343536373839 C3 31 C0',
    );
    expect(problem).toBe('bad checksum: c3 31 came, but the content gives 31 c3 (the same bytes in the other order)');
  });

  test('an endless frame is rejected once', async () => {
    const found = receiver(await protocolOf('framing: { type: lines, maxLength: 16 }')).push(
      new Uint8Array(1000).fill(65),
    );
    expect(found.push('0A 42 0A').events).toMatchObject([
      { reason: 'no end of frame within the limit of 16 bytes' },
      { frame: '42', offset: 1001 },
    ]);
  });

  test('with no checksum, damage falls where it is noticed', async () => {
    const protocol = await protocolOf(
      '{ framing: cobs, header: { id: u8 }, packets: { A: { when: { id: 2 } }, B: { when: { id: 3 } } } }',
    );
    expect(receive(protocol, protocol.frame('fromDevice', bytes('02'), true))).toEqual([
      { problem: 'unknown packet: id = 18' },
    ]);
  });

  test('with no checksum and no id, damage takes a byte away', async () => {
    const protocol = await protocolOf('{ framing: cobs, packets: { A: { fields: { x: u16 } } } }');
    expect(receive(protocol, protocol.frame('toDevice', bytes('0102'), true), 'toDevice')).toEqual([
      { problem: expect.stringContaining('A is too short') },
    ]);
  });

  test('a packet that holds its delimiter is refused', async () => {
    const protocol = await protocolOf('framing: { type: delimiter, bytes: "0D 0D" }');
    expect(() => send(protocol, 'BYTES', { data: '01 0D' })).toThrow('it holds 0d 0d, which ends a frame');
  });
});

describe('Modbus RTU', async () => {
  const protocol = await protocolOf('extends: modbus-rtu');
  const REQUEST = '01030000000ac5cd';
  const BYTE = 1146;
  const exact = () => receiver(protocol, 'toDevice', { byteTime: BYTE, exactTiming: true });
  function paced(found, wire, start) {
    bytes(wire).forEach((byte, i) => found.push(Uint8Array.of(byte), start + BYTE * (i + 1)));
    return found;
  }

  test('3.5 characters of silence end a frame, whose time is that of its last byte', () => {
    const found = paced(exact(), REQUEST, 0);
    expect([found.events, found.deframer.idleAt, protocol.gap('toDevice', BYTE)]).toEqual([[], 8 * BYTE + 4011, 4011]);
    found.deframer.idle(found.deframer.idleAt);
    expect(found.events).toEqual([{ frame: '01030000000a', time: 8 * BYTE, offset: 0 }]);
  });

  test('a pause of over 1.5 characters spoils a frame, and frames with none between them merge', () => {
    expect(paced(paced(exact(), '01030000', 0), '000ac5cd', 6 * BYTE).end().events).toMatchObject([
      { reason: expect.stringContaining('a pause of 2292 µs') },
    ]);
    expect(paced(exact(), REQUEST + REQUEST, 0).end().events).toMatchObject([
      { reason: expect.stringContaining('bad checksum') },
    ]);
  });

  test('where silences are blurred, frames may be split by pauses and joined without any', () => {
    const found = receiver(protocol, 'toDevice', { byteTime: BYTE })
      .push('010300', 0)
      .push(`00000ac5cd${REQUEST}`, 16_000);
    expect(found.frames()).toEqual(['01030000000a', '01030000000a']);
  });

  test('a function of unknown length ends by a long silence', () => {
    const found = receiver(protocol, 'toDevice').push(
      send(protocol, 'REQUEST', { function: 65, data: '01 02 03' }),
      10,
    );
    expect(found.deframer.idleAt).toBe(50_010);
    found.deframer.idle(50_010);
    expect(found.events).toEqual([{ frame: '0141010203', time: 10, offset: 0 }]);
  });
});

describe("a user's own modules", () => {
  const FRAMER = `export default ({ start }) => ({
    frame: (payload) => Uint8Array.of(start, payload.length, ...payload),
    scan(bytes) {
      if (bytes[0] !== start) return { length: 1, reject: 'no start byte' };
      if (bytes.length >= 2 + bytes[1]) return { length: 2 + bytes[1], payload: bytes.subarray(2, 2 + bytes[1]) };
    },
  });`;
  const YAML = '{ framing: { module: framer.mjs, options: { start: 2 } }, checksum: { module: sum.mjs, size: 2 } }';
  const SUM = 'export default (bytes) => bytes.reduce((a, b) => a + b, 0x100);';

  test('frame and check, and the dictionary names them by relative path', async () => {
    const protocol = await protocolOf(YAML, { 'framer.mjs': FRAMER, 'sum.mjs': SUM });
    expect(send(protocol, 'BYTES', { data: '05 06' })).toBe('02040506010b');
    expect(inPieces(protocol, bytes('FF 02040506010b 02040506010c'), [1]).events).toMatchObject([
      { reason: 'no start byte' },
      { frame: '0506', offset: 1 },
      { reason: expect.stringContaining('bad checksum') },
    ]);
    expect(protocol.dictionary.wire.toDevice.framing.path).toBe('framer.mjs');
  });

  test('noise that is rejected byte by byte is one bad frame, reported at the next frame or silence', async () => {
    const protocol = await protocolOf(YAML, { 'framer.mjs': FRAMER, 'sum.mjs': SUM });
    const found = receiver(protocol).push('FF').push('FE FD', 10).push('02040506010b AA BB', 20);
    expect(found.events).toMatchObject([{ reject: 'fffefd', time: 10, offset: 0 }, { frame: '0506' }]);
    expect(found.deframer.idleAt).toBeGreaterThan(20);
    found.deframer.idle(found.deframer.idleAt);
    expect(found.events.slice(2)).toEqual([{ reject: 'aabb', reason: 'no start byte', time: 20, offset: 9 }]);
    expect(found.end().events).toHaveLength(3);
  });

  test('one that is no framer, or never moves on, is named', async () => {
    await expect(protocolOf(YAML, { 'framer.mjs': 'export default {}', 'sum.mjs': SUM })).rejects.toThrow(
      'framer.mjs: the default export must have',
    );
    const stuck = await protocolOf(YAML, { 'framer.mjs': FRAMER.replace('length: 1', 'length: 0'), 'sum.mjs': SUM });
    expect(() => receiver(stuck).push('FF')).toThrow('framer.mjs: "scan" must use up 1 to 1 bytes');
  });
});
