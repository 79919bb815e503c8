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

/** The primary header, and the idle packet. */
export function spacePackets(checksum?: Checksum): Container[] {
  return [
    {
      name: 'CCSDS',
      abstract: true,
      entries: [
        uint('version', 3),
        uint('type', 1, { role: { kind: 'direction' } }),
        uint('secondaryHeader', 1),
        uint('apid', 11),
        uint('seqFlags', 2, { default: UNSEGMENTED }),
        uint('seq', 14, { role: { kind: 'sequence', per: ['apid'] } }),
        uint('length', 16, {
          role: { kind: 'length', adjust: LENGTH_BIAS - (checksum ? checksumBytes(checksum) : 0) },
        }),
      ],
    },
    { name: 'IDLE', base: 'CCSDS', when: where({ apid: IDLE_APID }), idle: true, entries: [rest('data')] },
  ];
}

export function ccsds(): Dictionary {
  return {
    wire: spacePacketWire(),
    containers: [...spacePackets(), { name: 'PACKET', base: 'CCSDS', entries: [rest('data')] }],
    extendAt: { toDevice: 'PACKET', fromDevice: 'PACKET' },
  };
}
