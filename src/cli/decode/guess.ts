// Manuals are often vague about a checksum. The frames themselves can say which one was meant.

import { bothWays } from '../../protocol/builtin/parts.js';
import { algorithmOf, CHECKSUM_NAMES } from '../../protocol/checksums.js';
import { compileProtocol } from '../../protocol/compile.js';
import type { Checksum, Dictionary, Direction } from '../../protocol/dictionary.js';
import { checksumBytes } from '../../protocol/wire/frame-codec.js';

/** Hundreds of checksums are tried, so with fewer bytes of checksum to go by, one would fit by chance. */
const LEAST_EVIDENCE = 2;
const FIRST_BYTES = [0, 1, 2, 3, 4];

/** The `checksum` key with which all these frames would be good, as YAML. They are distinct, and as on the wire. */
export function guessChecksum(dictionary: Dictionary, direction: Direction, frames: Uint8Array[]): string | undefined {
  const { framing, checksum: stated } = dictionary.wire[direction];
  if (!stated || framing.type === 'module') return undefined;
  const bytes = checksumBytes(stated);
  if (bytes * frames.length < LEAST_EVIDENCE) return undefined;

  const fits = (checksum: Checksum): boolean => {
    const protocol = compileProtocol({ ...dictionary, wire: bothWays({ framing, checksum }) });
    return frames.every((frame) => {
      let good = false;
      const deframer = protocol.deframer(direction, { frame: () => (good = true), reject() {} });
      deframer.push(frame, 0);
      deframer.end(0);
      return good;
    });
  };
  const ranges = [
    ...FIRST_BYTES.map((from) => (from ? { from } : {})),
    ...(framing.type === 'sync' ? [{ includeSync: true }] : []),
  ];
  for (const range of ranges) {
    for (const type of CHECKSUM_NAMES.filter((name) => algorithmOf(name).bytes === bytes)) {
      const endian = (['big', 'little'] as const).find((one) => fits({ algorithm: type, endian: one, ...range }));
      if (!endian) continue;
      const keys = Object.entries({ type, ...(bytes > 1 && { endian }), ...range });
      return `checksum: { ${keys.map(([key, value]) => `${key}: ${value}`).join(', ')} }`;
    }
  }
  return undefined;
}
