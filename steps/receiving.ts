import { readList, readPackets, readPattern, readReceiver, readTiming } from '../src/bench/cucumber/read.js';
import { FROM, PACKET, step, TIMING, type Topic } from '../src/bench/cucumber/step.js';
import { expectMatch } from '../src/bench/expect/expect.js';
import { expectAt, expectEvery } from '../src/bench/expect/series.js';
import { expectNothing, expectSilence, forbid } from '../src/bench/expect/silence.js';
import { parseDuration } from '../src/time/duration.js';

export default {
  title: 'Receiving packets',
  steps: [
    step(
      `I[ (?<then>then)] receive ${PACKET} ${TIMING}`,
      {
        doc:
          'Claims the earliest unclaimed match in the window. Times count from the mark, or from the origin named after `of`. ' +
          'With `then`, the match must follow the packet last received.',
        examples: [
          'Then I receive PONG with token = 7 within 20 ms',
          'Then I receive STATUS from obc with celsius > 21, mode != IDLE within 2 s',
          'Then I receive PONG between 15 ms and 16 ms',
          'Then I then receive DONE within 1 s',
          'Then I receive DONE within 5 ms of the previous packet',
          'Then I receive PONG within 20 ms of PING with token = 1',
          'Then I receive PONG from obc within 20 ms of PING to radio',
          'Then I receive COMMAND from master to slave within 1 s',
        ],
      },
      (session, args) => expectMatch(session, readPackets(session, args), readTiming(session, args)),
    ),
    step(
      `I[ (?<then>then)] receive {packet}${FROM} ${TIMING} with:`,
      {
        doc: 'The same, with the conditions in a table. A column between the two may hold operators.',
        examples: ['Then I receive STATUS within 1 s with:\n  | mode    | IDLE |\n  | celsius | 20   |'],
      },
      (session, args) => expectMatch(session, readPackets(session, args), readTiming(session, args)),
    ),
    step(
      `I receive ${PACKET} at {times:durations}[ ± {margin:duration}]`,
      {
        doc: "The next ones, timed from the scenario's start.",
        examples: ['Then I receive STATUS at 119.375 ms, 619.375 ms', 'Then I receive STATUS at 120 ms ± 1 ms'],
      },
      (session, args) =>
        expectAt(
          session,
          readPackets(session, args),
          readList(args.times).map(parseDuration),
          parseDuration(args.margin ?? '0'),
        ),
    ),
    step(
      `I receive {count} ${PACKET} every {period:duration}[ ± {margin:duration}]`,
      {
        doc: "Checks each interval, and the whole span. The first is due within two periods of the step's start.",
        examples: ['Then I receive 10 STATUS every 500 ms ± 1 ms'],
      },
      (session, args) =>
        expectEvery(
          session,
          readPackets(session, args),
          Number(args.count),
          parseDuration(args.period),
          parseDuration(args.margin ?? '0'),
        ),
    ),
    step(
      `I receive no ${PACKET} for {duration}`,
      {
        doc: 'A silence. It fails on an unclaimed match, and on a bad frame that no fault step caused.',
        examples: ['Then I receive no ALARM for 5 s'],
      },
      (session, args) => expectSilence(session, readPackets(session, args), parseDuration(args.duration)),
    ),
    step(
      `I receive nothing${FROM} for {duration}`,
      {
        doc: 'A silence of all packets, which also fails on bytes that make none.',
        examples: ['Then I receive nothing for 5 s'],
      },
      (session, args) => expectNothing(session, readReceiver(session, args), parseDuration(args.duration)),
    ),
    step(
      `I never receive ${PACKET}`,
      {
        doc: "Holds to the scenario's end, through every wait. It takes no time itself, so it goes before the steps that do.",
        examples: ['Given I never receive ALARM', 'Given I never receive STATUS with celsius > 80'],
      },
      (session, args) => {
        const { receiver, pattern } = readPattern(session, args);
        forbid(receiver, pattern);
      },
    ),
  ],
} satisfies Topic;
