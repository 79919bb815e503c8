import { readList, readTiming, unquoted } from '../src/bench/cucumber/read.js';
import { step, TIMING, type Args, type Topic } from '../src/bench/cucumber/step.js';
import * as checks from '../src/bench/inside/machine-checks.js';
import { command, execute, sendTrigger } from '../src/bench/inside/machine-commands.js';
import type { MachineView } from '../src/bench/inside/machine-view.js';
import { part, readPart } from '../src/bench/inside/read.js';
import type { Session } from '../src/bench/session.js';
import { parseDuration } from '../src/time/duration.js';

const MACHINE = part('[state ]machine|procedure');
const ANY = part('[state ]machine|procedure|stream');
const view = readPart<MachineView>;
const act = (session: Session, args: Args, doing: string, action: (view: MachineView) => void) =>
  command(session, `${doing} the ${args.noun} ${args.part}`, () => view(session, args), action);

export default {
  title: 'State machines and procedures',
  steps: [
    step(
      `${ANY} is (in state|at node) {state:name}`,
      {
        doc: 'Checks its state now. The state may be at any level, or be a path such as ON/SLOW.',
        examples: ['Then the machine "heater" is in state ON', 'Then the procedure "boot" of obc is at node SelfTest'],
        inside: true,
      },
      (session, args) => checks.expectState(view(session, args), unquoted(args.state)),
    ),
    step(
      `${ANY} is stopped`,
      { doc: 'Checks that it does not run.', examples: ['Then the procedure "boot" is stopped'], inside: true },
      (session, args) => checks.expectState(view(session, args), undefined),
    ),
    step(
      `${MACHINE} is stopped inside {state:name}`,
      {
        doc: 'Checks that it is in the state, and that the machine embedded there has ended.',
        examples: ['Then the machine "heater" is stopped inside ON'],
        inside: true,
      },
      (session, args) => checks.expectStoppedInside(view(session, args), unquoted(args.state)),
    ),
    step(
      `${ANY} (reaches [(state|node) ]{state:name}|stops) ${TIMING}`,
      {
        doc: 'Waits for it to enter the state, or to stop. Having been there since before the window opened does not count.',
        examples: [
          'Then the machine "heater" reaches state OFF within 2 s',
          'Then the procedure "boot" stops within 1 s',
        ],
        inside: true,
      },
      (session, args) =>
        checks.expectToReach(view(session, args), args.state && unquoted(args.state), readTiming(session, args)),
    ),
    step(
      `${ANY} stays [(in state|at node) ]{state:name} for {duration}`,
      {
        doc: 'Checks that it is in the state now, and does not leave it for that long.',
        examples: ['Then the machine "heater" stays in state OFF for 10 s'],
      },
      (session, args) =>
        checks.expectToStay(session, () => view(session, args), unquoted(args.state), parseDuration(args.duration)),
    ),
    step(
      `${ANY} went through [the (states|nodes) ]{states:any}`,
      {
        doc: 'Checks that it has entered these states one after another, with no other of their levels between.',
        examples: ['Then the machine "heater" went through OFF, ON, OFF'],
        inside: true,
      },
      (session, args) => checks.expectPath(view(session, args), readList(args.states).map(unquoted)),
    ),
    step(
      `I send the trigger {trigger:name} to ${MACHINE}`,
      {
        doc: 'Gives it the trigger at once, and moves the mark as a send does.',
        examples: ['When I send the trigger SwitchOn to the machine "heater"'],
      },
      (session, args) =>
        act(session, args, `sending ${args.trigger} to`, (it) => sendTrigger(it, unquoted(args.trigger))),
    ),
    step(
      `I start ${MACHINE}`,
      { doc: 'Does nothing if it runs already.', examples: ['When I start the procedure "boot"'] },
      (session, args) => act(session, args, 'starting', ({ runnable }) => runnable.start()),
    ),
    step(
      `I stop ${MACHINE}`,
      { doc: "Runs a machine's exit actions, innermost first.", examples: ['When I stop the machine "heater"'] },
      (session, args) => act(session, args, 'stopping', ({ runnable }) => runnable.stop()),
    ),
    step(
      `I execute ${MACHINE}[ {count} time[s]]`,
      {
        doc: 'Executes it, with no time passing.',
        examples: ['When I execute the procedure "boot"', 'When I execute the machine "heater" 3 times'],
      },
      (session, args) => act(session, args, 'executing', (it) => execute(it, Number(args.count ?? 1))),
    ),
  ],
} satisfies Topic;
