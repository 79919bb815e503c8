import { readList } from '../src/bench/cucumber/read.js';
import { step, type Topic } from '../src/bench/cucumber/step.js';
import { part, readPart } from '../src/bench/inside/read.js';
import { expectDeadlineMet, expectRunCount, expectRunsAt } from '../src/bench/inside/task-checks.js';
import type { TaskView } from '../src/bench/inside/task-view.js';
import { parseDuration } from '../src/time/duration.js';

const TASK = part('task');
const view = readPart<TaskView>;

export default {
  title: 'Tasks',
  steps: [
    step(
      `${TASK} ran at {times:durations}[ ± {margin:duration}]`,
      {
        doc: "The starts of all its runs since the last such step, timed from the scenario's start. Waits for the last.",
        examples: [
          'Then the task "housekeeping" ran at 110 ms, 610 ms, 1110 ms',
          'Then the task "watchdog" of obc ran at 1 s ± 5 ms',
        ],
        inside: true,
      },
      (session, args) =>
        expectRunsAt(view(session, args), readList(args.times).map(parseDuration), parseDuration(args.margin ?? '0')),
    ),
    step(
      `${TASK} ran {count} time[s]`,
      {
        doc: 'Checks how many runs it has started in the scenario so far.',
        examples: ['Then the task "housekeeping" ran 20 times'],
        inside: true,
      },
      (session, args) => expectRunCount(view(session, args), Number(args.count)),
    ),
    step(
      `${TASK} met its deadline of {duration}`,
      {
        doc: 'Checks that it has run, and that no run has taken longer from its activation to its end, waiting included.',
        examples: ['Then the task "housekeeping" met its deadline of 5 ms'],
        inside: true,
      },
      (session, args) => expectDeadlineMet(view(session, args), parseDuration(args.duration)),
    ),
  ],
} satisfies Topic;
