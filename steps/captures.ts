import { resolve } from 'node:path';
import { playCapture } from '../src/bench/captures.js';
import { readDevice, unquoted } from '../src/bench/cucumber/read.js';
import { step, type Topic } from '../src/bench/cucumber/step.js';
import { parseDuration } from '../src/time/duration.js';

export default {
  title: 'Captures',
  steps: [
    step(
      'I (play|(?<background>start playing)) the capture (?<file>"\\S.*?")[ (from {from:device}|to {to:device})][( at line rate|,? one packet every {period:duration})]',
      {
        doc: 'Plays a file as if the device sent it, or to the device. "play" ends with its last byte; "start playing" goes on in the background.',
        examples: [
          'When I play the capture "pass.bin"',
          'When I play the capture "uplink.hex" to the device at line rate',
          'When I start playing the capture "pass.bin" from obc, one packet every 100 ms',
        ],
      },
      (session, { background, file, from, to, period }) =>
        playCapture(readDevice(session, from ?? to), {
          path: resolve(session.folder, unquoted(file)),
          direction: to === undefined ? 'fromDevice' : 'toDevice',
          period: period === undefined ? undefined : parseDuration(period),
          background: background !== undefined,
        }),
    ),
  ],
} satisfies Topic;
