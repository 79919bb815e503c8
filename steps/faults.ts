import { readChannel, readDevice, readReceiver, unquoted } from '../src/bench/cucumber/read.js';
import { step, type Args, type Topic } from '../src/bench/cucumber/step.js';
import type { FaultKind } from '../src/bench/faults/faults.js';
import type { Session } from '../src/bench/session.js';
import { DIRECTIONS, type Channel } from '../src/bench/traffic/channel.js';
import { UserError } from '../src/support/errors.js';
import { parseDuration } from '../src/time/duration.js';
import type { Way } from '../src/trace/format.js';

const ROUTE = '(from {from:device}[ to {to:device}]|to {towards:device})';
const DOES = 'the link (?<kind>drop|corrupt|duplicate)s';

function readRoute(session: Session, args: Args): { channel: Channel; way: Way } {
  return args.towards === undefined
    ? readReceiver(session, args)
    : { channel: readDevice(session, args.towards), way: 'tx' };
}

function addRule(session: Session, args: Args, how: { count: number } | { probability: number }): void {
  const { channel, way } = readRoute(session, args);
  const any = /^packets?$/.test(args.packet);
  const packet = any ? undefined : channel.protocol.packetName(unquoted(args.packet), DIRECTIONS[way]);
  channel.faults.add({ kind: args.kind.toLowerCase() as FaultKind, way, packet, ...how });
}

export default {
  title: 'Faults',
  steps: [
    step(
      `${DOES} the next[ {count}] {packet}[ packets?] ${ROUTE}`,
      {
        doc: 'A corrupted packet keeps its framing, so it makes exactly one bad frame.',
        examples: [
          'Given the link drops the next 2 packets from the device',
          'Given the link corrupts the next PING to the device',
        ],
      },
      (session, args) => {
        if (Number(args.count) === 0) throw new UserError('That is no packets at all.');
        addRule(session, args, { count: Number(args.count ?? 1) });
      },
    ),
    step(
      `${DOES} {percent:number}\\s*% of {packet}[ packets] ${ROUTE}`,
      { doc: 'The seed picks which.', examples: ['Given the link duplicates 10 % of packets to the device'] },
      (session, args) => {
        const probability = Number(args.percent) / 100;
        if (probability < 0 || probability > 1) throw new UserError('A share is from 0 % to 100 %.');
        addRule(session, args, { probability });
      },
    ),
    step(
      `the link delays packets ${ROUTE} by {duration}`,
      { doc: 'From now on.', examples: ['Given the link delays packets from the device by 20 ms'] },
      (session, args) => {
        const { channel, way } = readRoute(session, args);
        channel.faults.delay(way, parseDuration(args.duration));
      },
    ),
    step(
      'the link[ to][ {link:device}] (?<change>goes down|comes up)',
      {
        doc: 'A planned outage, which fails no step. Bytes sent meanwhile are lost.',
        examples: ['Given the link goes down', 'Given the link to obc comes up'],
      },
      (session, { link, change }) => readChannel(session, link).setDown(/down/i.test(change)),
    ),
  ],
} satisfies Topic;
