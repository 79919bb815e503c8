import { readChannel, unquoted } from '../src/bench/cucumber/read.js';
import { step, type Args, type Topic } from '../src/bench/cucumber/step.js';
import type { Effect } from '../src/bench/faults/fault.js';
import * as grammar from '../src/bench/faults/grammar.js';
import type { Session } from '../src/bench/session.js';
import { parseHex } from '../src/support/bytes.js';
import { UserError } from '../src/support/errors.js';
import { parseDuration } from '../src/time/duration.js';

const { CLOCK, DOES, DRIFT, LINK, ROUTE, readTarget } = grammar;
const WHICH = 'the (next[ {count}]|{nth:count}(st|nd|rd|th))';
const VICTIM = `${WHICH} {packet}[ packets?] ${ROUTE}`;
const BYTE = `${WHICH} (?<packet>bytes?) ${ROUTE}`;

function strike(session: Session, args: Args, effect?: Effect): void {
  const target = readTarget(session, args);
  const number = Number(args.nth ?? args.count ?? 1);
  if (number === 0) throw new UserError('That is none at all: count from 1.');
  effect ??= grammar.readEffect(args, target);
  if (args.nth === undefined) target.picker.strikeNext(target.name, number, effect);
  else target.picker.strikeNth(target.name, number, effect);
}

export default {
  title: 'Faults',
  steps: [
    step(
      `${DOES} ${VICTIM}`,
      {
        doc:
          'Counts from this step. A corrupted packet keeps its framing, so it makes exactly one bad frame. ' +
          'A reordered one waits until the next has overtaken it, or for 1 s.',
        examples: [
          'Given the link drops the next 2 packets from the device',
          'Given the link corrupts the next PING to the device',
          'Given the link reorders the 3rd STATUS from the device',
          'Given the link drops the 17th byte to the device',
        ],
      },
      (session, args) => strike(session, args),
    ),
    step(
      `the link delays ${VICTIM} by {duration}`,
      {
        doc: 'What follows it waits behind it.',
        examples: [
          'Given the link delays the 2nd PONG from the device by 30 ms',
          'Given the link delays the 5th byte to the device by 2 ms',
        ],
      },
      (session, args) => strike(session, args, { kind: 'delay', duration: parseDuration(args.duration) }),
    ),
    step(
      `the link flips bit {bit:count} of ${BYTE}`,
      {
        doc: 'Bit 0 is the lowest. Framing bytes count, and can be hit.',
        examples: ['Given the link flips bit 7 of the 10th byte to the device'],
      },
      (session, args) => {
        if (Number(args.bit) > 7) throw new UserError('The bits of a byte are 0 to 7.');
        strike(session, args, { kind: 'corrupt', bit: Number(args.bit) });
      },
    ),
    step(
      `the link inserts {noise:text} before ${BYTE}`,
      { doc: 'The noise is hex.', examples: ['Given the link inserts "FF 00" before the 4th byte from the device'] },
      (session, args) => strike(session, args, { kind: 'insert', noise: parseHex(unquoted(args.noise)) }),
    ),
    step(
      `the link delays packets ${ROUTE} by {duration}`,
      { doc: 'From now on.', examples: ['Given the link delays packets from the device by 20 ms'] },
      (session, args) => (readTarget(session, args, 'packets').lane.packets.latency = parseDuration(args.duration)),
    ),
    step(
      `${LINK} (?<change>goes down|comes up)`,
      {
        doc: 'A planned outage, which fails no step. Bytes sent meanwhile are lost.',
        examples: ['Given the link goes down', 'Given the link to obc comes up'],
      },
      (session, { link, change }) => readChannel(session, link).setDown(/down/i.test(change)),
    ),
    step(
      `${LINK} goes down[ after {after:duration}] for {duration}`,
      {
        doc: 'A planned outage in the background, while later steps run.',
        examples: ['Given the link goes down after 1.2 s for 300 ms', 'Given the link goes down for 2 s'],
      },
      async (session, { link, after = '0', duration }) => {
        const { faults } = readChannel(session, link);
        const [delay, length] = [after, duration].map((written) => parseDuration(written));
        const now = await session.act();
        if (delay === 0) faults.downUntil(now + length);
        else faults.outage(now + delay, length);
      },
    ),
    step(
      `${LINK} is healthy again`,
      {
        doc: 'Ends every fault of the link, seeded or not, and brings it up.',
        examples: ['Given the link is healthy again'],
      },
      (session, { link }) => readChannel(session, link).faults.heal(),
    ),
    step(
      `${CLOCK} runs ${DRIFT} (?<sense>fast|slow)`,
      {
        doc: 'For a model or firmware, from now on. The line rate stays as it is.',
        examples: ["Given the device's clock runs 50 ppm fast", 'Given the clock of obc runs 2 % slow'],
        inside: true,
        arranges: true,
      },
      (session, args) =>
        grammar.readClock(session, args).setDrift(grammar.readDrift(args) * (/slow/i.test(args.sense) ? -1 : 1)),
    ),
    step(
      '{device} has been up for {duration}',
      {
        doc: 'What the clock of a model or firmware reads at the start. It must come before time moves.',
        examples: ['Given the device has been up for 49.7 d'],
        inside: true,
        arranges: true,
      },
      (session, args) => grammar.readStartingClock(session, args).setUptime(parseDuration(args.duration)),
    ),
  ],
} satisfies Topic;
