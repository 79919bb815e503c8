// `hilbench explore` replaces each of these by the single faults that it drew, which are in faults.ts.
import { readChannel } from '../src/bench/cucumber/read.js';
import { running } from '../src/bench/cucumber/running.js';
import { step, type Args, type Step, type StepInfo, type Topic } from '../src/bench/cucumber/step.js';
import { Draws } from '../src/bench/faults/draws.js';
import * as grammar from '../src/bench/faults/grammar.js';
import type { Session } from '../src/bench/session.js';
import { UserError } from '../src/support/errors.js';
import { parseDuration } from '../src/time/duration.js';

const { CLOCK, DOES, DRIFT, LINK, RANGE, ROUTE, readRange, readShare, readTarget } = grammar;
const SHARE = '{percent:number}\\s*% of[ the]';

function seeded(pattern: string, info: StepInfo, run: (draws: Draws, session: Session, args: Args) => unknown): Step {
  return step(pattern, info, (session, args) => run(new Draws(session, running.scenario!.step), session, args));
}

export default {
  title: 'Seeded faults',
  steps: [
    seeded(
      `${DOES} ${SHARE} {packet}[ packets] ${ROUTE}`,
      {
        doc: 'The seed picks which. A corrupted byte has one bit flipped.',
        examples: [
          'Given the link duplicates 10 % of packets to the device',
          'Given the link reorders 5 % of STATUS from the device',
          'Given the link corrupts 0.5 % of bytes to the device',
        ],
      },
      (draws, session, args) => {
        const target = readTarget(session, args);
        const [effect, share] = [grammar.readEffect(args, target), readShare(args)];
        draws.strike(target, () => {
          if (!draws.random.chance(share)) return undefined;
          return target.bytes && effect.kind === 'corrupt' ? { ...effect, bit: draws.random.integer(0, 7) } : effect;
        });
      },
    ),
    seeded(
      `the link inserts noise before ${SHARE} bytes ${ROUTE}`,
      {
        doc: 'One byte of any value each time.',
        examples: ['Given the link inserts noise before 1 % of bytes to the device'],
      },
      (draws, session, args) => {
        const share = readShare(args);
        draws.strike(readTarget(session, args, 'bytes'), () =>
          draws.random.chance(share) ? { kind: 'insert', noise: draws.random.bytes(1) } : undefined,
        );
      },
    ),
    seeded(
      `the link delays packets ${ROUTE} by ${RANGE}`,
      {
        doc: 'The seed picks one delay, which holds for all of them.',
        examples: ['Given the link delays packets from the device by 5 ms to 20 ms'],
      },
      (draws, session, args) => {
        const { lane, route } = readTarget(session, args, 'packets');
        lane.packets.latency = draws.within(readRange(args));
        draws.keep({ kind: 'latency', route, duration: lane.packets.latency });
      },
    ),
    seeded(
      `the link adds ${RANGE} of jitter to {packet}[ packets] ${ROUTE}`,
      {
        doc: 'Each gets a delay of its own. They stay in order.',
        examples: ['Given the link adds up to 5 ms of jitter to packets from the device'],
      },
      (draws, session, args) => {
        const range = readRange(args);
        draws.strike(readTarget(session, args), () => {
          const duration = draws.within(range);
          return duration > 0 ? { kind: 'delay', duration } : undefined;
        });
      },
    ),
    seeded(
      `the link splits bytes ${ROUTE} into chunks of {fewest:count} to {largest:count}[ bytes][,? ${RANGE} apart]`,
      {
        doc: 'With a pause between chunks, of up to 1 ms unless stated.',
        examples: [
          'Given the link splits bytes to the device into chunks of 1 to 8',
          'Given the link splits bytes from the device into chunks of 16 to 64, 1 ms to 16 ms apart',
        ],
      },
      (draws, session, args) => {
        const sizes = { least: Number(args.fewest), most: Number(args.largest) };
        if (sizes.least < 1 || sizes.least > sizes.most)
          throw new UserError('A chunk has at least 1 byte, and the smaller size comes first.');
        const pauses = readRange(Object.assign({}, args, { most: args.most ?? '1 ms' }));
        let left = draws.within(sizes);
        draws.strike(readTarget(session, args, 'bytes'), () => {
          if (left-- > 0) return undefined;
          left = draws.within(sizes) - 1;
          return { kind: 'delay', duration: Math.max(draws.within(pauses), 1) };
        });
      },
    ),
    seeded(
      `${LINK} goes down for (${RANGE}|{duration}) about every {period:duration}`,
      {
        doc: 'Planned outages. The time from the end of one to the next is anything up to twice the period.',
        examples: ['Given the link goes down for 10 ms to 2 s about every 30 s'],
      },
      async (draws, session, args) => {
        const { faults } = readChannel(session, args.link);
        const { least = args.duration, most = args.duration } = args;
        const lengths = readRange(Object.assign({}, args, { least, most }));
        const period = parseDuration(args.period);
        if (period === 0) throw new UserError('The period must be more than 0.');
        const start = await session.act();
        const plan = (upAt: number): void => {
          const [after, duration] = [upAt + draws.random.integer(1, 2 * period), draws.within(lengths)];
          faults.outage(start + after, duration, () => {
            draws.keep({ kind: 'outage', link: args.theLink, after, duration });
            plan(after + duration);
          });
        };
        plan(0);
      },
    ),
    seeded(
      `${CLOCK} drifts by up to ${DRIFT}`,
      {
        doc: 'The seed picks one rate, fast or slow.',
        examples: ["Given the device's clock drifts by up to 100 ppm"],
        inside: true,
        arranges: true,
      },
      (draws, session, args) => {
        const most = Math.round(grammar.readDrift(args));
        const ppm = draws.within({ least: -most, most });
        grammar.readClock(session, args).setDrift(ppm);
        draws.keep({ kind: 'drift', clock: args.clock, ppm });
      },
    ),
    seeded(
      `{device} has been up for ${RANGE}`,
      {
        doc: 'Most seeds pick an uptime shortly before a 16-bit or 32-bit tick counter wraps.',
        examples: ['Given the device has been up for 0 s to 90 days'],
        inside: true,
        arranges: true,
      },
      (draws, session, args) => {
        const duration = draws.uptime(readRange(args));
        grammar.readStartingClock(session, args).setUptime(duration);
        draws.keep({ kind: 'uptime', device: args.device, duration });
      },
    ),
  ],
} satisfies Topic;
