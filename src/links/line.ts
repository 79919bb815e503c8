import { UserError } from '../support/errors.js';
import type { Micros } from '../time/duration.js';

export interface LineSettings {
  baud: number;
  dataBits: 5 | 6 | 7 | 8;
  parity: 'none' | 'even' | 'odd' | 'mark' | 'space';
  stopBits: 1 | 1.5 | 2;
}

const PARITIES = { N: 'none', E: 'even', O: 'odd', M: 'mark', S: 'space' } as const;

/** Reads `9600 8N1`, or a baud rate alone, which means 8N1. */
export function parseLine(text: string): LineSettings {
  const match = /^([1-9]\d{0,8})(?:[\s,/-]+([5-8])[\s-]*([NEOMS])[\s-]*(1|1\.5|2))?$/.exec(text.trim().toUpperCase());
  if (!match)
    throw new UserError(`"${text}" is not a line setting. Write the baud rate and the format, as in "9600 8N1".`);
  const [, baud, dataBits = '8', parity = 'N', stopBits = '1'] = match;
  return {
    baud: Number(baud),
    dataBits: Number(dataBits) as LineSettings['dataBits'],
    parity: PARITIES[parity as keyof typeof PARITIES],
    stopBits: Number(stopBits) as LineSettings['stopBits'],
  };
}

export function formatLine({ baud, dataBits, parity, stopBits }: LineSettings): string {
  return `${baud} ${dataBits}${parity[0].toUpperCase()}${stopBits}`;
}

/** How long a burst of `count` bytes takes, rounded up once. With no line, no time. */
export function burstTime(line: LineSettings | undefined, count: number): Micros {
  if (!line) return 0;
  const bits = count * (1 + line.dataBits + (line.parity === 'none' ? 0 : 1) + line.stopBits);
  // Whole seconds first, so that a burst of any length stays exact.
  return Math.floor(bits / line.baud) * 1e6 + Math.ceil(((bits % line.baud) * 1e6) / line.baud);
}
