import { existsSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import * as z from 'zod';
import { suggest, UserError } from '../support/errors.js';
import { showPath } from '../support/text-file.js';
import { YamlFile, type YamlPath } from '../support/yaml-file.js';
import { firmwareKeys, firmwareSchema } from './firmware.js';
import { boardSchema, labTargetKeys } from './lab/schema.js';
import { durationSchema, lineSchema } from './schema-parts.js';

const protocol = z.string().describe('A file (YAML, XTCE or CSV), or lines, raw, ccsds, pus, cordet or modbus-rtu');

const deviceSchema = z.strictObject({
  protocol,
  protocols: z.record(z.string(), protocol).optional().describe('Others that the device can switch to, by name'),
  line: lineSchema.optional(),
  model: z.string().optional().describe('A TypeScript or JavaScript file, or "none" for a device that says nothing'),
  options: z.record(z.string(), z.unknown()).optional().describe('Handed to the model'),
  firmware: firmwareSchema.optional(),
  ...firmwareKeys,
  uptime: durationSchema.optional().describe('What the clock of the model or firmware reads at its start'),
  portOf: z.string().optional().describe('The device whose model or firmware this is a further port of'),
});

const wireSchema = z.strictObject({
  between: z.tuple([z.string(), z.string()]).describe('The first sends the packets that go to a device'),
  protocol,
  line: lineSchema.optional(),
});

const targetSchema = z.strictObject({
  tolerance: durationSchema.optional().describe('Widens every timing bound'),
  devices: z.record(z.string(), boardSchema).optional(),
  ...labTargetKeys,
});

export const benchFileSchema = z.strictObject({
  devices: z.record(z.string(), deviceSchema),
  wires: z.record(z.string(), wireSchema).default({}).describe('Links between two models'),
  targets: z.record(z.string(), targetSchema).default({}),
  steps: z.array(z.string()).optional().describe('Folders and files that hold your own steps. By default, steps'),
  stepTimeout: durationSchema
    .optional()
    .describe('How long a step of your own may go on without waiting for the bench'),
});

export type DeviceSpec = z.output<typeof deviceSchema>;
export type Target = z.output<typeof targetSchema>;

export interface BenchFile extends z.output<typeof benchFileSchema> {
  /** What its paths are relative to. */
  folder: string;
  yaml: YamlFile;
}

export function readBenchFile(path: string): BenchFile {
  if (!existsSync(path)) {
    throw new UserError(
      `${showPath(resolve(path))}: there is no such file. Name the bench file with --bench, or make one with hilbench init.`,
    );
  }
  const yaml = new YamlFile(resolve(path));
  const file = { ...yaml.parse(benchFileSchema), folder: dirname(yaml.path), yaml };
  checkNames(file);
  for (const [name, device] of Object.entries(file.devices)) checkDevice(file, name, device);
  return file;
}

function checkNames({ devices, wires, targets, yaml }: BenchFile): void {
  const names = Object.keys(devices);
  const requireDevice = (path: YamlPath, name: string): void => {
    if (!names.includes(name)) throw yaml.error(path, `There is no device named "${name}". ${suggest(name, names)}`);
  };
  if (names.length === 0) throw yaml.error(['devices'], 'A bench needs at least one device.');
  const taken = new Set<string>();
  for (const [section, things] of Object.entries({ devices, wires })) {
    for (const name of Object.keys(things)) {
      if (!/^\p{L}[\p{L}\d_.-]*$/u.test(name)) {
        throw yaml.error(
          [section, name],
          `Steps could not name "${name}": begin with a letter, and use only letters, digits, _, . and -.`,
        );
      }
      if (taken.has(name.toLowerCase()))
        throw yaml.error([section, name], `Another device or wire is named "${name}".`);
      taken.add(name.toLowerCase());
    }
  }
  for (const [name, { portOf }] of Object.entries(devices))
    if (portOf !== undefined) requireDevice(['devices', name, 'portOf'], portOf);
  for (const [name, { between }] of Object.entries(wires)) {
    for (const end of between) requireDevice(['wires', name, 'between'], end);
    if (between[0] === between[1]) throw yaml.error(['wires', name, 'between'], 'A wire joins two different devices.');
  }
  for (const [name, target] of Object.entries(targets)) {
    for (const device of Object.keys(target.devices ?? {})) requireDevice(['targets', name, 'devices', device], device);
  }
}

function checkDevice({ devices, folder, yaml }: BenchFile, name: string, device: DeviceSpec): void {
  const [first, second] = (['model', 'firmware', 'portOf'] as const).filter((key) => device[key] !== undefined);
  if (second) throw yaml.error(['devices', name, second], `A device has "${first}" or "${second}", not both.`);
  const stray = Object.keys(firmwareKeys).find((key) => key in device && first !== 'firmware');
  if (stray) throw yaml.error(['devices', name, stray], `"${stray}" is only for a device with "firmware".`);
  if (device.model !== undefined && device.model !== 'none' && !existsSync(resolve(folder, device.model))) {
    throw yaml.error(['devices', name, 'model'], `There is no file ${showPath(resolve(folder, device.model))}.`);
  }
  if (device.portOf !== undefined && devices[device.portOf].portOf !== undefined) {
    throw yaml.error(['devices', name, 'portOf'], `${device.portOf} is itself a port of another device.`);
  }
}
