// What steps do to a machine or a procedure.
import { EXECUTE } from '../../machines/model.js';
import { messageOf, suggest, UserError } from '../../support/errors.js';
import type { Session } from '../session.js';
import { isMachine, levelsOf } from './levels.js';
import type { MachineView } from './machine-view.js';
import { sameWord } from './words.js';

const MOST_EXECUTIONS = 1_000_000;

/**
 * Moves the mark and the window as a send does, and then acts. A replay has no machine to find: it plays what followed,
 * and repeats the verdict. `text` is as in `starting the machine "heater"`.
 */
export async function command(
  session: Session,
  text: string,
  find: () => MachineView,
  act: (view: MachineView) => void,
): Promise<void> {
  const now = await session.act();
  await session.timeline.until(now);
  if (!session.sending) session.openWindow(now);
  session.setMark(now, text);
  session.recordCommand(text);
  if (session.replay) {
    await session.replay.repeatVerdict();
  } else {
    const view = find();
    try {
      act(view);
    } catch (error) {
      if (error instanceof UserError) throw error;
      throw new UserError(`The model ${view.place.device} failed on ${text}: ${messageOf(error)}`);
    }
  }
  session.sending = true;
}

export function sendTrigger({ runnable, subject }: MachineView, written: string): void {
  const used = levelsOf(runnable).flatMap(({ transitions }) => transitions.flatMap(({ trigger }) => trigger || []));
  const triggers = [...new Set([...used, EXECUTE])];
  const trigger = triggers.find((one) => one === written) ?? triggers.find((one) => sameWord(one, written));
  if (!trigger) throw new UserError(`${written} is no trigger of ${subject}. ${suggest(written, triggers)}`);
  if (isMachine(runnable)) runnable.send(trigger);
  else runnable.execute();
}

export function execute({ runnable }: MachineView, times: number): void {
  if (times > MOST_EXECUTIONS) throw new UserError(`One step can execute it ${MOST_EXECUTIONS} times at most.`);
  for (let done = 0; done < times; done++) runnable.execute();
}
