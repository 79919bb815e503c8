// The same stream of 64-byte frames, in reads of 4 KiB, through hilbench's deframers and serialport's parsers.
import assert from 'node:assert/strict';
import { once } from 'node:events';
import { PacketLengthParser, SlipDecoder } from 'serialport';
import { protocolOf } from '../../src/protocol/protocol.testkit.js';
import { compareSpeed } from '../measure.js';

const [FRAMES, FRAME_BYTES, READ_BYTES] = [40_000, 64, 4096];

let state = 1;
const randomByte = () => (state = (Math.imul(state, 1664525) + 1013904223) >>> 0) >>> 24;
const contents = Array.from({ length: FRAMES }, () => Uint8Array.from({ length: FRAME_BYTES }, randomByte));
const expected = { frames: FRAMES, sum: contents.reduce((sum, content) => sum + content[0] + content.at(-1), 0) };

/** `header` is how many bytes the peer leaves in front of the content. */
async function compare(work, framing, makeParser, header) {
  const protocol = await protocolOf(`framing: ${framing}`);
  const stream = Buffer.concat(contents.map((content) => protocol.frame('fromDevice', content)));
  const reads = [];
  for (let at = 0; at < stream.length; at += READ_BYTES) reads.push(stream.subarray(at, at + READ_BYTES));

  const sink = {
    frames: 0,
    sum: 0,
    frame(content) {
      this.frames++;
      this.sum += content[0] + content[FRAME_BYTES - 1];
    },
    reject: (_, reason) => assert.fail(reason),
  };
  function ours() {
    sink.frames = sink.sum = 0;
    const deframer = protocol.deframer('fromDevice', sink);
    for (const read of reads) deframer.push(read, 0);
    assert.deepEqual({ frames: sink.frames, sum: sink.sum }, expected);
  }
  async function theirs() {
    const seen = { frames: 0, sum: 0 };
    const parser = makeParser().on('data', (frame) => {
      if (frame.length === 0) return;
      seen.frames++;
      seen.sum += frame[header] + frame[header + FRAME_BYTES - 1];
    });
    for (const read of reads) parser.write(read);
    await once(parser.end(), 'end');
    assert.deepEqual(seen, expected);
  }
  await compareSpeed({ work, count: FRAMES, ours, peer: 'serialport', theirs, atLeast: 30 });
}

await compare('SLIP framing, 64-byte frames', 'slip', () => new SlipDecoder(), 0);
await compare(
  'Length framing, 64-byte frames',
  '{ type: sync, bytes: AA, length: u8 }',
  () => new PacketLengthParser(),
  2,
);
