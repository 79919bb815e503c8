import { readTiming, unquoted } from '../src/bench/cucumber/read.js';
import { step, TIMING, type Args, type Topic } from '../src/bench/cucumber/step.js';
import { expectState } from '../src/bench/inside/machine-checks.js';
import { part, readDetails, readPart } from '../src/bench/inside/read.js';
import type { ApplicationView, StreamView } from '../src/bench/inside/stream-view.js';
import type { Session } from '../src/bench/session.js';

const STREAM = part('stream');
const REPORTER = part('stream|application|[state ]machine|procedure');
const ERROR = '[the error ]{code:name}[ with {details:conditions}]';
const stream = readPart<StreamView>;
const errors = (session: Session, args: Args) => readPart<StreamView | ApplicationView>(session, args).errors;

export default {
  title: 'Streams',
  steps: [
    step(
      `${STREAM} is (?!stopped$){state:name}`,
      {
        doc: 'Checks its state now.',
        examples: ['Then the stream "toMaster" is READY', 'Then the stream "toMaster" of slave2 is BUFFERING'],
        inside: true,
      },
      (session, args) => expectState(stream(session, args), unquoted(args.state)),
    ),
    step(
      `${STREAM} has (no|{count}) pending packet[s]`,
      {
        doc: 'Checks how many packets are in its queue.',
        examples: ['Then the stream "toMaster" has 3 pending packets'],
        inside: true,
      },
      (session, args) => stream(session, args).expectPending(Number(args.count ?? 0)),
    ),
    step(
      `${STREAM} has [the ]sequence counter {count}[ in group {group:count}]`,
      {
        doc: "Checks the value that an OutStream's next packet will get, or the last that an InStream saw.",
        examples: ['Then the stream "toMaster" has sequence counter 4 in group 1'],
        inside: true,
      },
      (session, args) => stream(session, args).expectSequenceCounter(Number(args.count), Number(args.group ?? 0)),
    ),
    step(
      `${STREAM} has [the ]type counter {count} for destination {dest:count}, type {type:count}(,| and) sub[-]type {subType:count}`,
      {
        doc: 'Checks the type counter that the next such packet will get.',
        examples: ['Then the stream "toMaster" has type counter 2 for destination 1, type 3, sub-type 25'],
        inside: true,
      },
      (session, args) => {
        const dts = { dest: Number(args.dest), type: Number(args.type), subType: Number(args.subType) };
        return stream(session, args).expectTypeCounter(Number(args.count), dts);
      },
    ),
    step(
      `${REPORTER} [has ]reported ${ERROR}[ {count} time[s]]`,
      {
        doc: 'Checks that it has reported the error at some time in the scenario: at least once, or exactly that often.',
        examples: [
          'Then the stream "toMaster" reported OutStreamPQFull 2 times',
          'Then the stream "fromSlave1" reported InStreamSCErr with expected = 3, actual = 5',
        ],
        inside: true,
      },
      (session, args) => {
        const times = args.count === undefined ? undefined : Number(args.count);
        return errors(session, args).expectReported(unquoted(args.code), readDetails(session, args.details), times);
      },
    ),
    step(
      `${REPORTER} reports ${ERROR} ${TIMING}`,
      {
        doc: 'Waits for it to report the error.',
        examples: ['Then the stream "toMaster" reports OutStreamPQFull within 10 s'],
        inside: true,
      },
      (session, args) =>
        errors(session, args).expectReport(
          unquoted(args.code),
          readDetails(session, args.details),
          readTiming(session, args),
        ),
    ),
    step(
      `${REPORTER} [has ]reported no error[s]`,
      {
        doc: 'Checks that it has reported none in the whole scenario so far.',
        examples: ['Then the application "app" of master reported no error'],
        inside: true,
      },
      (session, args) => errors(session, args).expectNone(),
    ),
  ],
} satisfies Topic;
