import { readChannel, readList, readPackets, readReceiver, readTiming } from '../src/bench/cucumber/read.js';
import { FROM, step, TIMING, type Args, type Topic } from '../src/bench/cucumber/step.js';
import { expectBadFrames, expectCounts, expectTally } from '../src/bench/expect/counters.js';

const COUNTER = 'the sequence counters?[ (of|from) {from:device}[ to {to:device}]]';
const countOf = ({ count }: Args): number => Number(count ?? 0);

export default {
  title: 'Counters',
  steps: [
    step(
      `I[ (?<then>then)] receive {packet}${FROM} with sequence counters? {counts} ${TIMING}`,
      {
        doc: 'The next ones, in this order.',
        examples: ['Then I receive STATUS with sequence counters 254, 255, 0 within 2 s'],
      },
      (session, args) =>
        expectCounts(session, readPackets(session, args), readList(args.counts).map(Number), readTiming(session, args)),
    ),
    step(
      `${COUNTER} (has|have) no gaps`,
      {
        doc: 'Nothing was lost or repeated in the whole scenario. A wrap is no gap. With fewer than two packets to compare, it fails.',
        examples: ['Then the sequence counter has no gaps', 'Then the sequence counter of obc has no gaps'],
      },
      (session, args) => expectTally(readReceiver(session, args), { lost: 0, repeated: 0 }),
    ),
    step(
      `${COUNTER} shows? ({count}|no) (?<kind>lost|repeated) packets?`,
      {
        doc: 'Exactly so many.',
        examples: [
          'Then the sequence counter shows 2 lost packets',
          'Then the sequence counter shows 1 repeated packet',
        ],
      },
      (session, args) => expectTally(readReceiver(session, args), { [args.kind.toLowerCase()]: countOf(args) }),
    ),
    step(
      'the link[ (to|of|from)][ {link:device}] has seen ({count}|no) bad frames?',
      {
        doc: 'Exactly so many in the whole scenario, those that fault steps caused included.',
        examples: ['Then the link has seen 1 bad frame', 'Then the link to obc has seen no bad frames'],
      },
      (session, args) => expectBadFrames(readChannel(session, args.link), countOf(args)),
    ),
  ],
} satisfies Topic;
