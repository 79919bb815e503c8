import type { Checksum, Container, Dictionary } from '../dictionary.js';
import { checksumBytes } from '../wire/frame-codec.js';
import { UNSEGMENTED } from '../wire/space-packets.js';
import { bothWays, rest, uint, where } from './parts.js';

const IDLE_APID = 2047;
/** The length field holds the packet's bytes less this. */
const LENGTH_BIAS = 7;
export const SPACE_PACKET_LENGTH = { offset: 4, bits: 16, adjust: LENGTH_BIAS };

/** Space packets back to back. */
export function spacePacketWire(checksum?: Checksum): Dictionary['wire'] {
  const framing = { type: 'length', ...SPACE_PACKET_LENGTH, spacePackets: true } as const;
  return bothWays(checksum ? { framing, checksum } : { framing });
}

/** The primary header, and the idle packet. `named` may give the header's fields other names. */
export function spacePackets(checksum?: Checksum, named = (field: string): string => field): Container[] {
  return [
    {
      name: 'CCSDS',
      abstract: true,
      entries: [
        uint(named('version'), 3),
        uint(named('type'), 1, { role: { kind: 'direction' } }),
        uint(named('secondaryHeader'), 1),
        uint(named('apid'), 11),
        uint(named('seqFlags'), 2, { default: UNSEGMENTED }),
        uint(named('seq'), 14, { role: { kind: 'sequence', per: [named('apid')] } }),
        uint(named('length'), 16, {
          role: { kind: 'length', adjust: LENGTH_BIAS - (checksum ? checksumBytes(checksum) : 0) },
        }),
      ],
    },
    { name: 'IDLE', base: 'CCSDS', when: where({ [named('apid')]: IDLE_APID }), idle: true, entries: [rest('data')] },
  ];
}

export function ccsds(): Dictionary {
  return {
    wire: spacePacketWire(),
    containers: [...spacePackets(), { name: 'PACKET', base: 'CCSDS', entries: [rest('data')] }],
    extendAt: { toDevice: 'PACKET', fromDevice: 'PACKET' },
  };
}
