import { readConditions, readDevice, readList, readTiming, unquoted } from '../src/bench/cucumber/read.js';
import { step, TO, WITH, type Args, type Topic } from '../src/bench/cucumber/step.js';
import { Pattern } from '../src/bench/expect/pattern.js';
import { expectFailure, expectSuccess, lastTelecommand, type Stage, type Telecommand } from '../src/bench/pus.js';
import type { Session } from '../src/bench/session.js';

const SUCCESSES = {
  accepted: 'acceptance',
  started: 'start',
  progressing: 'progress',
  completed: 'completion',
} as const;
const SUCCESS = `(${Object.keys(SUCCESSES).join('|')})`;
const TELECOMMAND = `(the telecommand${TO}|{packet}${TO}${WITH})`.replace('{to:', '{lastTo:');
const BOUNDS = '(within {latest:duration}|between {earliest:duration} and {until:duration})';

function readTelecommand(session: Session, { packet, to, lastTo, conditions }: Args): Telecommand {
  const device = readDevice(session, to ?? lastTo);
  if (packet === undefined) return lastTelecommand(device);
  const pattern = new Pattern(device.protocol, 'toDevice', unquoted(packet), readConditions(session, conditions));
  return lastTelecommand(device, pattern);
}

export default {
  title: 'PUS verification',
  steps: [
    step(
      `${TELECOMMAND} is (?<stages>${SUCCESS}((,|,? and) ${SUCCESS})*) ${BOUNDS}`,
      {
        doc: 'Claims the success reports that carry its request id, in order and timed from its send. A failure report fails the step.',
        examples: [
          'Then TC(17,1) is accepted and completed within 100 ms',
          'Then SET_MODE to obc with mode = SAFE is accepted, started and completed within 1 s',
          'Then the telecommand is completed between 300 ms and 310 ms',
        ],
      },
      (session, args) => {
        const stages = readList(args.stages.toLowerCase()).map((word) => SUCCESSES[word as keyof typeof SUCCESSES]);
        return expectSuccess(readTelecommand(session, args), stages, readTiming(session, args));
      },
    ),
    step(
      `${TELECOMMAND} fails (?<stage>routing|acceptance|start|progress|completion)[ with {failure:conditions}] ${BOUNDS}`,
      {
        doc: 'Claims the failure report of that stage that carries its request id. Success, or failure at another stage, fails the step.',
        examples: [
          'Then TC(99,1) fails acceptance within 100 ms',
          'Then the telecommand fails start with failureCode = 6 within 100 ms',
        ],
      },
      (session, args) => {
        const [stage, conditions] = [args.stage.toLowerCase() as Stage, readConditions(session, args.failure)];
        return expectFailure(readTelecommand(session, args), stage, conditions, readTiming(session, args));
      },
    ),
  ],
} satisfies Topic;
