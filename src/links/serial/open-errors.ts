import { readFileSync, statSync } from 'node:fs';
import { messageOf, UserError } from '../../support/errors.js';
import { describePorts, listPorts } from './ports.js';

/** Someone else has the device. Waiting may help, which it does not for other errors. */
export class BusyError extends UserError {}

function busy(path: string, holder: string): BusyError {
  return new BusyError(
    `The serial port ${path} is busy: ${holder} has it open. Close that program (a terminal, or another run) and try again.`,
  );
}

/** serialport sets the port's format before it asks for the lock, so a refused opening would upset the holder's. */
export function checkNotLocked(path: string): void {
  const holder = holderOf(path);
  if (holder) throw busy(path, holder);
}

/** Turns serialport's error, which is only text, into one that says what to do. */
export async function explainOpenError(path: string, error: unknown): Promise<UserError> {
  const text = messageOf(error).replace(/^Error:? /, '');
  if (/cannot lock|busy|access denied/i.test(text)) return busy(path, holderOf(path) ?? 'another program');
  if (/no such|not found/i.test(text)) {
    const ports = describePorts(await listPorts());
    return new UserError(`The serial port ${path} does not exist. Check that the device is plugged in. ${ports}`);
  }
  if (/permission denied|not permitted/i.test(text)) {
    return new UserError(
      `You have no permission to open the serial port ${path}. Join the group that "ls -lL ${path}" shows, ` +
        'as in "sudo usermod -aG dialout $USER", and log in again. In a container, pass the port with --device.',
    );
  }
  if (/inappropriate ioctl|is a directory/i.test(text))
    return new UserError(`${path} is not a serial port. "hilbench ports" lists those that are.`);
  if (/invalid (parity|stop bits)/i.test(text)) {
    return new UserError(
      `Cannot open ${path}: mark and space parity and 1.5 stop bits work only on Windows, or through rfc2217://.`,
    );
  }
  return new UserError(`Cannot open the serial port ${path}: ${text}`);
}

/** Linux lists each lock with its process and its file. */
function holderOf(path: string): string | undefined {
  try {
    const { dev, ino } = statSync(path);
    const hex = (part: number): string => part.toString(16).padStart(2, '0');
    const file = `${hex((dev >> 8) & 0xfff)}:${hex((dev & 0xff) | ((dev >> 12) & 0xfff00))}:${ino}`;
    const pid = new RegExp(String.raw`FLOCK.* (\d+) ${file} `).exec(readFileSync('/proc/locks', 'utf8'))?.[1];
    return pid && `process ${pid} (${readFileSync(`/proc/${pid}/comm`, 'utf8').trim()})`;
  } catch {
    return undefined;
  }
}
