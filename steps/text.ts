import { readReceiver, readText, readTiming, unquoted } from '../src/bench/cucumber/read.js';
import { FROM, step, TIMING, type Args, type Topic } from '../src/bench/cucumber/step.js';
import { expectMatch } from '../src/bench/expect/expect.js';
import { expectSilence } from '../src/bench/expect/silence.js';
import { forbidText, line, text, type TextSought } from '../src/bench/expect/text.js';
import type { Session } from '../src/bench/session.js';
import { parseDuration } from '../src/time/duration.js';

function readSought(session: Session, args: Args): TextSought {
  const receiver = readReceiver(session, args);
  if (args.pattern === undefined) return text(receiver, readText(session, args.text));
  return line(
    receiver,
    args.pattern.startsWith('$') ? String(session.recall(args.pattern.slice(1))) : unquoted(args.pattern),
  );
}

export default {
  title: 'Receiving text',
  steps: [
    step(
      `I[ (?<then>then)] receive (the text {text}|a line matching {pattern:text})${FROM} ${TIMING}`,
      {
        doc:
          'Reads the byte stream, whatever the protocol, through a cursor that a match moves to its end. Text needs no line end. ' +
          'A regular expression keeps its backslashes, and its named groups are remembered.',
        examples: [
          'Then I receive the text "=> " within 5 s',
          'Then I receive a line matching "^U-Boot (?<year>\\d+)" within 5 s',
        ],
      },
      async (session, args) => {
        const { groups = {} } = await expectMatch(session, readSought(session, args), readTiming(session, args));
        for (const [name, value] of Object.entries(groups))
          if (args.pattern?.includes(`<${name}>`)) session.remember(name, value);
      },
    ),
    step(
      `I receive no (text {text}|line matching {pattern:text})${FROM} for {duration}`,
      {
        doc: 'A silence.',
        examples: ['Then I receive no line matching "ERROR" for 5 s', 'Then I receive no text "panic" for 1 min'],
      },
      (session, args) => expectSilence(session, readSought(session, args), parseDuration(args.duration)),
    ),
    step(
      `I never receive (the text {text}|a line matching {pattern:text})${FROM}`,
      {
        doc: "Holds to the scenario's end, through every wait.",
        examples: ['Given I never receive a line matching "assert|panic"'],
      },
      (session, args) => forbidText(readSought(session, args)),
    ),
  ],
} satisfies Topic;
