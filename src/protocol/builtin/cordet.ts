// The stock packets of the CORDET framework, as a little-endian host lays them out.

import type { Container, Dictionary, Entry, Wire } from '../dictionary.js';
import { bothWays, rest, unsigned, where } from './parts.js';

export interface CordetOptions {
  /** That of the demo applications, or that of version 1.2.0, which adds a type counter and a CRC. */
  layout?: 'demo' | 'v1.2.0';
  /** A sender counts for each destination, as in the demo, or for each group, as in version 1.2.0. */
  counters?: 'stream' | 'group';
}

const MAX_LENGTH = 100;
const CRC_BYTES = 2;

/** Each field starts a slot of 4 bytes, whose remainder holds leftovers. */
function slot(name: string, bits: number, more?: Partial<Entry>): Entry[] {
  const field: Entry = { name, type: { ...unsigned(bits), endian: 'little' }, ...more };
  return bits === 32 ? [field] : [field, { name: 'padding', type: unsigned(32 - bits), hidden: true }];
}

export function cordet({
  layout = 'demo',
  counters = layout === 'demo' ? 'stream' : 'group',
}: CordetOptions = {}): Dictionary {
  const demo = layout === 'demo';
  const framing: Wire['framing'] = { type: 'length', offset: 0, bits: 8, adjust: 0, maxLength: MAX_LENGTH };
  const perType = ['src', 'dest', 'type', 'subType'];
  const packet = (name: string, kind: number): Container => ({
    name,
    base: 'CORDET',
    when: where({ kind }),
    entries: [rest('parameters')],
  });
  return {
    wire: bothWays(demo ? { framing } : { framing, checksum: { algorithm: 'constant-ffff', endian: 'little' } }),
    extendAt: { toDevice: 'COMMAND', fromDevice: 'REPORT' },
    containers: [
      {
        name: 'CORDET',
        abstract: true,
        allowLonger: true,
        entries: [
          slot('length', 8, { role: { kind: 'length', adjust: demo ? 0 : -CRC_BYTES } }),
          slot('kind', 32),
          slot('timeStamp', 32, { role: { kind: 'sequence', per: ['src'], start: 1, unchecked: true } }),
          ...['type', 'subType', 'dest', 'src'].map((name) => slot(name, 8)),
          slot('discriminant', 16),
          slot('seq', 32, {
            role: { kind: 'sequence', per: ['src', counters === 'stream' ? 'dest' : 'group'], start: 1 },
          }),
          slot('id', 16),
          ...['ackAccept', 'ackStart', 'ackProgress', 'ackTerminate'].map((name) => slot(name, 32)),
          demo ? [] : slot('typeCounter', 32, { role: { kind: 'sequence', per: perType, start: 1, unchecked: true } }),
          slot('group', 8),
        ].flat(),
      },
      packet('COMMAND', 1),
      packet('REPORT', 2),
    ],
  };
}
