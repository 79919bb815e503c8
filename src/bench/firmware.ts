import { z } from 'zod';
import { UserError } from '../support/errors.js';
import type { Program } from './host.js';

export const firmwareSchema = z
  .string()
  .describe('A program, built for the host with hilbench.h, that runs on the simulated clock');

export type FirmwareSpec = z.output<typeof firmwareSchema>;

export async function loadFirmware(spec: FirmwareSpec, baseDir: string): Promise<Program> {
  throw new UserError(`Cannot run ${spec} in ${baseDir}.`);
}
