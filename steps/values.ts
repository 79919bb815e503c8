import { readMargin, readValue, unquoted } from '../src/bench/cucumber/read.js';
import { step, type Topic } from '../src/bench/cucumber/step.js';
import { expectValue, receivedValue, sentValue } from '../src/bench/expect/values.js';
import type { Operator } from '../src/protocol/protocol.js';

const RELATIONS: Record<string, Operator> = { not: '!=', above: '>', below: '<', 'at least': '>=', 'at most': '<=' };

export default {
  title: 'Values',
  steps: [
    step(
      'its {field} is[ (?<relation>not|above|below|at least|at most)] {value}[ ± {margin:number}]',
      {
        doc: 'Checks a field of the packet last received, or a named group of the line last matched. A group is compared with a value in quotes as text.',
        examples: [
          'Then its celsius is 21.5 ± 0.1',
          'Then its mode is not IDLE',
          'Then its seq is above $n',
          'Then its volts is at most 3.6',
        ],
      },
      (session, { field, relation, value, margin }) =>
        expectValue(
          session,
          {
            field: unquoted(field),
            operator: RELATIONS[relation?.toLowerCase().replace(/\s+/, ' ')] ?? '=',
            value: readValue(session, value),
            margin: readMargin(margin),
          },
          value.startsWith('"'),
        ),
    ),
    step(
      'I remember (its|(?<sent>the sent)) {field} as (?<name>\\w+)',
      {
        doc: 'Keeps a value that later steps write as `$n`, outside quotes.',
        examples: ['Then I remember its seq as n', 'Then I remember the sent seq as n'],
      },
      (session, { sent, field, name }) =>
        session.remember(name, (sent ? sentValue : receivedValue)(session, unquoted(field))),
    ),
  ],
} satisfies Topic;
