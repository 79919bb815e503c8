// Each case goes through a protocol file, as a user would write it, in both directions.
import assert from 'node:assert/strict';
import { bytes, hex, protocolOf, receive, receiver, send } from '../../../src/protocol/protocol.testkit.js';

const loaded = new Map();
const load = (yaml) => loaded.get(yaml) ?? loaded.set(yaml, protocolOf(yaml)).get(yaml);
const pick = (vector, names) =>
  Object.fromEntries(names.filter((name) => name in vector).map((name) => [name, vector[name]]));
const oneField = (field) => `{ framing: raw, packets: { P: { fields: { field: ${JSON.stringify(field)} } } } }`;

async function exchange(vector, { yaml, name = 'BYTES', fields, direction = 'fromDevice' }) {
  const protocol = await load(yaml);
  if (vector.reject) {
    const found = receiver(protocol, direction).push(vector.hex).end();
    assert.deepEqual(found.frames(), []);
    assert.match(found.rejects()[0].reason, vector.reject === 'checksum' ? /checksum/ : /./);
    return undefined;
  }
  if (!vector.decodeOnly) assert.equal(send(protocol, name, fields, direction), vector.hex);
  if (vector.encodeOnly) return undefined;
  const { events } = receiver(protocol, direction).push(vector.hex).end();
  assert.deepEqual(
    events.map(({ reason }) => reason),
    [undefined],
  );
  const packet = protocol.inspect(direction, bytes(events[0].frame));
  assert.equal(packet.problem, undefined);
  assert.equal(packet.bitsLeft, 0);
  assert.deepEqual(receive(protocol, vector.hex, direction)[0].fields, packet.fields);
  for (const [field, expected] of Object.entries(fields)) {
    const got = packet.raw[field];
    assert.deepEqual(got instanceof Uint8Array ? hex(got) : got, expected, field);
  }
  return packet;
}

const framed = (vector, framing) => exchange(vector, { yaml: `framing: ${framing}`, fields: { data: vector.payload } });

function pusFile({ crc = true, time = '', stepIdBytes = 1, failureCodeBytes = 1 }, more = '') {
  return `
extends: pus
${crc ? '' : 'checksum: none'}
pus:
  time: ${time ? `{ type: bytes, size: ${time.length / 2} }` : 'none'}
  widths: { stepId: ${8 * stepIdBytes}, failureCode: ${8 * failureCodeBytes} }
${more}`;
}

/** The data of these cases is filler, so the message is given the layout of plain bytes. */
function envelope(vector, base, direction, header) {
  const name = `${base}(${vector.service ?? 1},${vector.subtype ?? 1})`;
  const place = /^TM\(9,[23]\)$/.test(name) ? `extends: TM, when: { service: 9, subtype: ${vector.subtype} }, ` : '';
  const yaml = pusFile(vector, `packets: { "${name}": { ${place}fields: { data: bytes } } }`);
  return exchange(vector, { yaml, name, direction, fields: pick(vector, [...header, 'data']) });
}

const TC = ['apid', 'seq', 'ack', 'service', 'subtype', 'sourceId'];
const TM = ['apid', 'seq', 'timeRefStatus', 'service', 'subtype', 'messageCounter', 'destinationId'];

const KINDS = {
  async ccsds(vector) {
    const fields = {
      ...pick(vector, ['type', 'apid', 'seqFlags', 'seq', 'data']),
      secondaryHeader: +vector.secondaryHeader,
    };
    // Idle packets are passed over, unless a protocol says otherwise.
    const yaml = '{ extends: ccsds, packets: { IDLE: { ignore: false } } }';
    await exchange(vector, { yaml, name: 'PACKET', fields });
  },
  'pus-tc': (vector) => envelope(vector, 'TC', 'toDevice', TC),
  'pus-tm': (vector) => envelope(vector, 'TM', 'fromDevice', vector.time ? [...TM, 'time'] : TM),
  async 'pus-verification'(vector) {
    const yaml = pusFile(vector);
    const [request] = receive(await load('extends: ccsds'), vector.request, 'toDevice');
    assert.equal(hex(request.content.subarray(0, 4)), vector.requestId);
    const fields = pick(vector, [...TM, 'time', 'stepId', 'failureCode', 'failureData']);
    await exchange(vector, {
      yaml,
      name: `TM(1,${vector.subtype})`,
      fields: { ...fields, requestId: parseInt(vector.requestId, 16) },
    });
  },
  async cds(vector) {
    const yaml = oneField({ type: 'cds', pField: true });
    const field = { days: vector.days, milliseconds: vector.msOfDay, subMilliseconds: 0 };
    const packet = await exchange(vector, { yaml, name: 'P', fields: { field } });
    assert.equal(new Date(Date.UTC(1958, 0) + Math.round(packet.fields.field * 1000)).toISOString(), vector.iso);
    assert.equal(send(await load(yaml), 'P', { field: vector.iso }), vector.hex);
  },
  async cuc(vector) {
    const epoch = vector.epoch === '1958' ? '1958-01-01' : '2000-01-01';
    const yaml = oneField({ type: 'cuc', pField: true, coarse: vector.coarseBytes, fine: vector.fineBytes, epoch });
    const packet = await exchange(vector, {
      yaml,
      name: 'P',
      fields: { field: { coarse: vector.seconds, fine: vector.fine } },
    });
    // Seconds are a double, so a late time is not good to the nanosecond.
    const precision = 1e-9 + Number.EPSILON * vector.seconds;
    assert.ok(Math.abs(packet.fields.field - vector.seconds - vector.nanoseconds / 1e9) <= precision);
  },
  cobs: (vector) => framed(vector, 'cobs'),
  slip: (vector) => framed(vector, `{ type: slip, leadingEnd: ${vector.leadingEnd ?? false} }`),
  kiss: (vector) => framed(vector, `{ type: kiss, port: ${vector.port ?? 0}, command: ${vector.command ?? 0} }`),
  hdlc: (vector) => framed(vector, 'hdlc'),
  'modbus-rtu': (vector) =>
    exchange(vector, {
      yaml: '{ framing: modbus-rtu, packets: { P: { fields: { address: u8, function: u8, data: bytes } } } }',
      name: 'P',
      fields: pick(vector, ['address', 'function', 'data']),
    }),
  ubx: (vector) =>
    exchange(vector, {
      yaml: `
framing: { type: sync, bytes: B5 62 }
checksum: fletcher-8-ubx
endian: little
header: { messageClass: u8, messageId: u8, length: { type: u16, role: length } }
packets: { P: { fields: { payload: bytes } } }`,
      name: 'P',
      fields: pick(vector, ['messageClass', 'messageId', 'payload']),
    }),
  nmea: (vector) => exchange(vector, { yaml: 'framing: nmea', name: 'LINE', fields: { text: vector.body } }),
  checksum: (vector) =>
    exchange(
      { ...vector, hex: vector.data + vector.hex },
      { yaml: `{ framing: raw, checksum: ${vector.algorithm} }`, fields: { data: vector.data } },
    ),
};

export default async function check(vector) {
  assert.ok(Object.hasOwn(KINDS, vector.kind), `unknown kind ${vector.kind}`);
  await KINDS[vector.kind](vector);
}
