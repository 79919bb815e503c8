import {
  readConditions,
  readDevice,
  readList,
  readPattern,
  readReceiver,
  readValue,
  unquoted,
} from '../src/bench/cucumber/read.js';
import { PACKET, step, TO, WITH, type Args, type Topic } from '../src/bench/cucumber/step.js';
import { showCondition, type Condition } from '../src/bench/expect/condition.js';
import { patternFor } from '../src/bench/expect/packets.js';
import { Pattern } from '../src/bench/expect/pattern.js';
import { requireAlways } from '../src/bench/invariants/always.js';
import { Answers } from '../src/bench/invariants/answers.js';
import type { Session } from '../src/bench/session.js';
import { parseDuration } from '../src/time/duration.js';

function always(session: Session, args: Args, conditions: Condition[]): void {
  const { receiver, pattern } = readPattern(session, args);
  const rule = patternFor(receiver, pattern.name, conditions);
  requireAlways(receiver, pattern, rule, conditions.map(showCondition).join(', '));
}

/** A request goes from the bench to a device, or with `from`, along a wire. Its answer comes back the other way. */
function answered(session: Session, args: Args): void {
  const wire = args.from === undefined ? undefined : readReceiver(session, args);
  const device = wire ? undefined : readDevice(session, args.to);
  const receiver = device?.receiver ?? readReceiver(session, Object.assign({}, args, { from: args.to, to: args.from }));
  const conditions = readConditions(session, args.conditions);
  const answers = new Answers({
    request: new Pattern(receiver.channel.protocol, wire?.direction ?? 'toDevice', unquoted(args.packet), conditions),
    answer: patternFor(receiver, unquoted(args.answer), readConditions(session, args.answerConditions)),
    receiver,
    same: args.same === undefined ? [] : readList(args.same).map(unquoted),
    within: parseDuration(args.duration),
  });
  wire?.packetTaps.add(({ packet, time }) => answers.requested(packet, time, time));
  device?.sender.taps.add(
    ({ packet, end, earliestAnswer }) => packet && answers.requested(packet, end, earliestAnswer),
  );
}

export default {
  title: 'Invariants',
  steps: [
    step(
      `the {field} of (every )?${PACKET} is[ always] between {least:value} and {most:value}`,
      {
        doc: "Holds to the scenario's end, bounds included. It fails if no such packet comes.",
        examples: ['Given the celsius of every STATUS is between 0 and 80'],
      },
      (session, args) =>
        always(session, args, [
          { field: unquoted(args.field), operator: '>=', value: readValue(session, args.least) },
          { field: unquoted(args.field), operator: '<=', value: readValue(session, args.most) },
        ]),
    ),
    step(
      `every ${PACKET} has {rule:conditions}`,
      {
        doc: 'The same for any conditions. `with` picks the packets that it is about.',
        examples: ['Given every STATUS with mode = HEATING has celsius < 80'],
      },
      (session, args) => always(session, args, readConditions(session, args.rule)),
    ),
    step(
      `every {packet}[ from {from:device}(?= to )]${TO}${WITH} is answered by {answer:packet}` +
        '[ with (?!the same ){answerConditions:conditions}][ (with|and) the same {same:any}] within {duration}',
      {
        doc:
          "Each request needs an answer of its own, those sent in the background too. At the scenario's end it " +
          'waits for the last answers, and fails if there was no request. It claims nothing.',
        examples: [
          'Given every PING is answered by PONG within 20 ms',
          'Given every PING to obc is answered by PONG with the same token within 20 ms',
          'Given every READ from master to slave is answered by DATA with status = OK and the same id within 1 s',
        ],
      },
      answered,
    ),
  ],
} satisfies Topic;
