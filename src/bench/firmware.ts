// Firmware as a device's program: its keys in the bench file, and its UARTs, output and failures in a scenario.
import { accessSync, constants, statSync } from 'node:fs';
import { resolve } from 'node:path';
import * as z from 'zod';
import type { Firmware, FirmwareListener } from '../links/lockstep/firmware.js';
import { keeper } from '../links/lockstep/keeper.js';
import { LARGEST_FIFO, MOST_UARTS } from '../links/lockstep/messages.js';
import { messageOf, UserError } from '../support/errors.js';
import { showPath } from '../support/text-file.js';
import { plural } from '../support/wording.js';
import { formatDuration } from '../time/duration.js';
import type { Host, Program, Running } from './host.js';
import { durationSchema } from './schema-parts.js';

export const firmwareSchema = z.string().describe('A program, built for the host with hilbench.h');

/** Keys of a device that mean something only beside `firmware`. */
export const firmwareKeys = {
  args: z
    .array(z.union([z.string(), z.number()]))
    .optional()
    .describe("The firmware's command-line arguments"),
  fifo: z
    .int()
    .min(1)
    .max(LARGEST_FIFO)
    .optional()
    .describe("The bytes that each of the firmware's receive FIFOs holds"),
  stallTimeout: durationSchema
    .refine((duration) => duration > 0, 'It must be more than 0.')
    .optional()
    .describe('How long the firmware may compute without waiting, in real time. By default, 5 s'),
};

export type FirmwareSpec = z.output<z.ZodObject<typeof firmwareKeys>> & { firmware: string };

export async function loadFirmware(
  { firmware, args, fifo, stallTimeout }: FirmwareSpec,
  cwd: string,
): Promise<Program> {
  const path = resolve(cwd, firmware);
  requireProgram(path);
  const { Firmware } = await import('../links/lockstep/firmware.js');
  keeper().stockPipes();
  const options = { path, args: args?.map(String), cwd, fifo, stall: stallTimeout };
  return { start: (host) => run(host, (listener) => new Firmware({ ...options, clock: host.clock }, listener)) };
}

function requireProgram(path: string): void {
  if (!statSync(path, { throwIfNoEntry: false })?.isFile())
    throw new UserError(`There is no file ${showPath(path)}. Build the firmware first.`);
  try {
    accessSync(path, constants.X_OK);
  } catch {
    throw new UserError(`${showPath(path)} is not executable. Name the program that is built for this computer.`);
  }
}

function run(host: Host, powerOn: (listener: FirmwareListener) => Firmware): Running {
  const { clock, name, ports } = host;
  if (ports.size > MOST_UARTS)
    throw new UserError(`${name} has ${ports.size} links, but firmware has ${MOST_UARTS} UARTs.`);
  const listener = listenerFor(host);
  clock.rewind();
  let firmware = powerOn(listener);
  const replaced: Promise<void>[] = [];
  clock.onUptime = () => {
    replaced.push(firmware.stop());
    firmware = powerOn(listener);
  };
  [...ports.values()].forEach(({ link }, uart) => link.listen({ data: (bytes) => firmware.receive(uart, bytes) }));
  return { stop: async () => void (await Promise.all([...replaced, firmware.stop()])) };
}

function listenerFor({ session, name, ports }: Host): FirmwareListener {
  const uarts = [...ports];
  const unconnected = new Set<number>();
  const note = (device: string, kind: string, text: string): void =>
    session.record({ t: session.clock.now, type: 'fault', device, kind, text });
  const fail = (what: string): void =>
    session.crash(name, `At ${formatDuration(session.clock.now)} the firmware of ${name} ${what}`);
  return {
    wrote(uart, bytes) {
      if (uart >= uarts.length) {
        if (!unconnected.has(uart)) note(name, 'unconnected', `UART ${uart} is not connected, so its bytes are lost`);
        return void unconnected.add(uart);
      }
      try {
        uarts[uart][1].link.write(bytes);
      } catch (error) {
        fail(`wrote more to UART ${uart} than its line can carry. ${messageOf(error)}`);
      }
    },
    printed: (text) => session.record({ t: session.clock.now, type: 'output', device: name, text }),
    overran: (uart, lost) =>
      note(uarts[uart][0], 'overrun', `the receive FIFO was full and lost ${plural(lost, 'byte')}`),
    failed: (what, lastOutput) => fail(`${what}\n${lastOutput}`),
  };
}
