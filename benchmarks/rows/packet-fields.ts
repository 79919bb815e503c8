// One packet of 20 fields: bit fields, integers and floats. hilbench also picks the packet's kind and checks its length.
import assert from 'node:assert/strict';
import { Parser } from 'binary-parser';
import { protocolOf } from '../../src/protocol/protocol.testkit.js';
import { compareSpeed } from '../measure.js';

const [PACKETS, ROUNDS] = [1000, 2000];
const TYPES = 'u8 u3 u5 u16 u32 i16 i16 i16 u8 u8 u16 u16 i32 i32 f32 f32 f32 f64 i8 u16'.split(' ');
const METHODS = {
  u3: 'bit3',
  u5: 'bit5',
  u8: 'uint8',
  i8: 'int8',
  u16: 'uint16be',
  i16: 'int16be',
  u32: 'uint32be',
  i32: 'int32be',
  f32: 'floatbe',
  f64: 'doublebe',
};

const fields = TYPES.map((type, i) => `f${i}: ${type}`).join(', ');
const protocol = await protocolOf(`{ framing: raw, packets: { P: { when: { f0: 1 }, fields: { ${fields} } } } }`);
const parser = TYPES.reduce((chain, type, i) => chain[METHODS[type]](`f${i}`), new Parser());

const encoder = protocol.encoder('fromDevice');
const valueOf = (type, n) =>
  type[0] === 'f' ? n / 4 + 0.125 : ((n * 7919) % 2 ** (type.slice(1) - 1)) * (type[0] === 'i' ? -1 : 1);
const packets = Array.from({ length: PACKETS }, (_, n) =>
  Buffer.from(
    encoder.encode('P', Object.fromEntries(TYPES.map((type, i) => [`f${i}`, i === 0 ? 1 : valueOf(type, n + i)]))),
  ),
);
for (const packet of packets) assert.deepEqual(protocol.decode('fromDevice', packet).fields, parser.parse(packet));
const expected = ROUNDS * packets.reduce((sum, packet) => sum + packet.readUInt16BE(packet.length - 2), 0);

// Each result is kept for a while, so that neither side can leave out the fields that are not summed.
const kept = new Array(16);
function ours() {
  let sum = 0;
  for (let round = 0; round < ROUNDS; round++) {
    for (let n = 0; n < PACKETS; n++) sum += (kept[n & 15] = protocol.decode('fromDevice', packets[n]).fields).f19;
  }
  assert.equal(sum, expected);
}
function theirs() {
  let sum = 0;
  for (let round = 0; round < ROUNDS; round++) {
    for (let n = 0; n < PACKETS; n++) sum += (kept[n & 15] = parser.parse(packets[n])).f19;
  }
  assert.equal(sum, expected);
}

await compareSpeed({
  work: 'Decoding a 20-field packet',
  count: PACKETS * ROUNDS,
  ours,
  peer: 'binary-parser',
  theirs,
  atLeast: 3,
});
