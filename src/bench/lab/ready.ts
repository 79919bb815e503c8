import { UserError } from '../../support/errors.js';
import { formatDuration, seconds, type Micros } from '../../time/duration.js';
import { packets, patternFor } from '../expect/packets.js';
import type { Sought } from '../expect/sought.js';
import { line, text } from '../expect/text.js';
import type { Device } from '../traffic/device.js';
import type { Ready } from './schema.js';

const READY_WITHIN = seconds(30);

/** Waits for the sign that a board has booted, from `since` on. It stays unclaimed, so that a step can still match it. */
export async function awaitReady(device: Device, ready: Ready, since: Micros): Promise<void> {
  const { timeline, clock } = device.session;
  const { within = READY_WITHIN, wait = 0 } = ready;
  const sign = signOf(device, ready);
  if (sign) {
    const deadline = clock.now + within;
    const listen = (found: (seen: true) => void): (() => void) =>
      sign.watch(({ time }) => {
        if (time >= since) found(true);
        return 'leave';
      });
    if (!(await timeline.race(() => deadline, listen))) {
      const cause = `${device.name} is not ready: ${sign.what} did not come within ${formatDuration(within)}.`;
      throw new UserError([cause, ...sign.explain(deadline, 0)].join('\n'));
    }
  }
  if (wait > 0) await timeline.until(clock.now + wait);
}

function signOf({ receiver }: Device, ready: Ready): Sought | undefined {
  if (ready.text !== undefined) return text(receiver, Buffer.from(ready.text));
  if (ready.line !== undefined) return line(receiver, ready.line);
  return ready.packet === undefined ? undefined : packets(receiver, patternFor(receiver, ready.packet, []));
}
