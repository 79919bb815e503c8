import { readList, unquoted } from '../src/bench/cucumber/read.js';
import { step, type Topic } from '../src/bench/cucumber/step.js';
import { look } from '../src/bench/inside/journal.js';
import type { MachineView } from '../src/bench/inside/machine-view.js';
import { part, readPart } from '../src/bench/inside/read.js';
import { UserError } from '../src/support/errors.js';

function readAnswer(written: string): boolean {
  if (/^(true|false)$/i.test(written)) return /^true$/i.test(written);
  throw new UserError(`A guard answers true or false, not "${written}".`);
}

export default {
  title: 'Guards',
  steps: [
    step(
      `the guard {guard:name} of ${part('[state ]machine|procedure')} answers {answers:any}`,
      {
        doc: 'Takes the place of its function until the device is reset. Each call gets the next answer, and the last one stays.',
        examples: [
          'Given the guard IsCold of the machine "heater" answers true',
          'Given the guard MoreToDo of the procedure "boot" answers true, true, false',
        ],
        inside: true,
      },
      async (session, args) => {
        const { runnable } = readPart<MachineView>(session, args);
        const answers = readList(args.answers).map(readAnswer);
        await look(session);
        runnable.forceGuard(unquoted(args.guard), () => (answers.length > 1 ? answers.shift()! : answers[0]));
      },
    ),
  ],
} satisfies Topic;
