// What steps do to a link besides sending on it.
import { formatLine, type LineSettings } from '../../links/line.js';
import type { Link, Signals } from '../../links/link.js';
import { UserError } from '../../support/errors.js';
import { formatDuration, ms, type Micros } from '../../time/duration.js';
import type { Device } from '../traffic/device.js';

const POLL = ms(1);

type Control = 'setLine' | 'setSignals' | 'getSignals' | 'setBreak';

/** One of the things that only some links can do. */
export function need<K extends Control>(link: Link, control: K, action: string): NonNullable<Link[K]> {
  const method = link[control];
  if (method) return method.bind(link) as NonNullable<Link[K]>;
  throw new UserError(
    `Cannot ${action}: ${link.name} carries only data. That needs the sim target, a serial port or rfc2217://.`,
  );
}

/** As a send does, it opens the window at its start and moves the mark to its end. */
async function asSend(device: Device, what: string, work: () => Promise<void>): Promise<void> {
  const { session } = device;
  const start = await session.act();
  if (!session.sending) session.openWindow(start);
  session.sending = true;
  await work();
  session.setMark(await session.act(), what);
}

const changed = new WeakMap<Device, Set<string>>();

/** A real link outlives the scenario, and the next must find it as it was before the first change of `what`. */
function undoAtEnd(device: Device, what: string, undo: () => Promise<void>): void {
  const known = changed.get(device) ?? new Set();
  if (device.host || known.has(what)) return;
  changed.set(device, known.add(what));
  device.session.cleanUps.unshift(undo);
}

export async function setSignal(device: Device, name: 'dtr' | 'rts', level: boolean): Promise<void> {
  const { session, link } = device;
  const action = `set ${name.toUpperCase()}`;
  await asSend(device, `the setting of ${name.toUpperCase()}`, async () => {
    session.record({ t: session.clock.now, type: 'line', device: device.name, signals: { [name]: level } });
    await session.outside(async () => {
      const set = need(link, 'setSignals', action);
      const before = link.outputs?.[name] ?? true;
      await set({ [name]: level });
      undoAtEnd(device, name, () => set({ [name]: before }));
    });
  });
}

export async function sendBreak(device: Device, duration: Micros): Promise<void> {
  const { session, link, name } = device;
  if (duration === 0) throw new UserError('A break must last longer than 0.');
  await asSend(device, 'the end of the break', async () => {
    session.record({ t: session.clock.now, type: 'line', device: name, break: duration });
    await session.outside(async () => {
      await need(link, 'setBreak', 'send a break')(true);
      undoAtEnd(device, 'break', async () => void (link.up && (await link.setBreak!(false))));
    });
    await session.timeline.until((await session.act()) + duration);
    await session.outside(() => link.setBreak!(false));
  });
}

/** Changes the bench's end alone. */
export async function changeLine(device: Device, line: LineSettings): Promise<void> {
  const { session, link, line: before } = device;
  if (!before)
    throw new UserError(
      `${device.name} has no line to change. Give it one in the bench file, as in "line: ${formatLine(line)}".`,
    );
  await asSend(device, 'the change of the line', async () => {
    await session.outside(async () => {
      // Between the bench and a model on a real cable, the model alone sets the pace.
      if (device.host && !link.setLine) return;
      const set = need(link, 'setLine', 'change the line');
      await set(line);
      undoAtEnd(device, 'line', () => set(before));
    });
    device.useLine(line);
  });
}

/** With `within`, the line has until that long after the mark to reach the level. */
export async function expectSignal(
  device: Device,
  name: keyof Signals,
  level: boolean,
  within?: Micros,
): Promise<void> {
  const { session, link } = device;
  const { clock, mark, tolerance } = session;
  const shown = name.toUpperCase();
  const read = need(link, 'getSignals', `read ${shown}`);
  const start = await session.act();
  const deadline = within === undefined ? start : mark.time + within + tolerance;
  const [wanted, other] = level ? ['high', 'low'] : ['low', 'high'];
  const expected = `Expected ${shown} of ${device.name} to be ${wanted}${within === undefined ? '' : ` within ${formatDuration(within)} of ${mark.text}`}`;
  session.sending = false;
  // A level that is read later says nothing of what it was in time.
  if (start > deadline) throw new UserError(`${expected}, but that time was over before this step began.`);
  await session.timeline.until(start);
  while ((await read())[name] !== level) {
    if (clock.now >= deadline)
      throw new UserError(`${expected}, but it ${within === undefined ? 'is' : 'stayed'} ${other}.`);
    await session.timeline.until(Math.min(clock.now + POLL, deadline));
  }
}

/** Waits for a real link to be lost, unless it has been, and to come back. The mark and the window move to its return. */
export async function awaitReplug(device: Device, within: Micros): Promise<void> {
  const { session, name } = device;
  const { mark, timeline } = session;
  const deadline = mark.time + within + session.tolerance;
  let lost = device.lost !== undefined;
  let back = lost ? device.backAt : undefined;
  let wake = (): void => {};
  device.lost = undefined;
  device.onLinkChange = (up) => {
    lost = true;
    back = device.backAt;
    if (!up) return;
    device.beginAfterLoss(back!);
    wake();
  };
  try {
    await session.act();
    session.sending = false;
    const listen = (found: (done: true) => void): (() => void) => ((wake = () => found(true)), () => {});
    if (back === undefined) await timeline.race(() => deadline, listen);
  } finally {
    device.onLinkChange = undefined;
  }
  if (back !== undefined && back <= deadline) return session.setMark(back, 'the return of the link');
  const news =
    back !== undefined
      ? `It came back ${formatDuration(back - deadline)} late.`
      : lost
        ? 'The link was lost, and is still down.'
        : 'The link was never lost.';
  throw new UserError(`Expected ${name} to reconnect within ${formatDuration(within)} of ${mark.text}.\n${news}`);
}
