import type { Dictionary } from '../dictionary.js';
import { ccsds } from './ccsds.js';
import { cordet } from './cordet.js';
import { modbusRtu } from './modbus.js';
import { lines, raw } from './plain.js';
import { pus } from './pus.js';

export const BUILT_IN = new Map<string, () => Dictionary>([
  ['lines', lines],
  ['raw', raw],
  ['ccsds', ccsds],
  ['pus', pus],
  ['cordet', cordet],
  ['modbus-rtu', modbusRtu],
]);
