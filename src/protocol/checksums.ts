import { nearest, UserError } from '../support/errors.js';
import type { AlgorithmSpec, ChecksumRole, CrcParameters } from './dictionary.js';

export interface Algorithm {
  /** How many bytes the result takes. */
  readonly bytes: number;
  compute(data: Uint8Array, from: number, to: number): number | bigint;
}

const crc = (width: number, poly: number, init: number, reflected: boolean, xorOut: number): CrcParameters => ({
  width,
  poly,
  init,
  reflectIn: reflected,
  reflectOut: reflected,
  xorOut,
});

function sum(finish: (total: number) => number, bytes = 1): Algorithm {
  return {
    bytes,
    compute(data, from, to) {
      let total = 0;
      for (let i = from; i < to; i++) total += data[i];
      return finish(total);
    },
  };
}

function fletcher(modulus: number, join: (a: number, b: number) => number): Algorithm {
  return {
    bytes: 2,
    compute(data, from, to) {
      let a = 0;
      let b = 0;
      for (let i = from; i < to; i++) {
        a = (a + data[i]) % modulus;
        b = (b + a) % modulus;
      }
      return join(a, b);
    },
  };
}

const CATALOGUE = new Map<string, CrcParameters | Algorithm>([
  ['crc-8/smbus', crc(8, 0x07, 0, false, 0)],
  ['crc-8/maxim-dow', crc(8, 0x31, 0, true, 0)],
  ['crc-8/sae-j1850', crc(8, 0x1d, 0xff, false, 0xff)],
  ['crc-8/autosar', crc(8, 0x2f, 0xff, false, 0xff)],
  ['crc-8/dvb-s2', crc(8, 0xd5, 0, false, 0)],
  ['crc-8/nrsc-5', crc(8, 0x31, 0xff, false, 0)],
  ['crc-16/ccitt-false', crc(16, 0x1021, 0xffff, false, 0)],
  ['crc-16/xmodem', crc(16, 0x1021, 0, false, 0)],
  ['crc-16/kermit', crc(16, 0x1021, 0, true, 0)],
  ['crc-16/x-25', crc(16, 0x1021, 0xffff, true, 0xffff)],
  ['crc-16/mcrf4xx', crc(16, 0x1021, 0xffff, true, 0)],
  ['crc-16/modbus', crc(16, 0x8005, 0xffff, true, 0)],
  ['crc-16/arc', crc(16, 0x8005, 0, true, 0)],
  ['crc-16/umts', crc(16, 0x8005, 0, false, 0)],
  ['crc-32', crc(32, 0x04c11db7, 0xffffffff, true, 0xffffffff)],
  ['crc-32c', crc(32, 0x1edc6f41, 0xffffffff, true, 0xffffffff)],
  ['crc-32/mpeg-2', crc(32, 0x04c11db7, 0xffffffff, false, 0)],
  ['fletcher-16', fletcher(255, (a, b) => b * 256 + a)],
  ['fletcher-8-ubx', fletcher(256, (a, b) => a * 256 + b)],
  ['sum-8', sum((total) => total % 256)],
  ['sum-16', sum((total) => total % 65536, 2)],
  ['lrc-8', sum((total) => -total & 0xff)],
  // Each carry is added back in, and the sum is inverted.
  ['lin', sum((total) => 255 - (total && 1 + ((total - 1) % 255)))],
  ['xor-8', { bytes: 1, compute: (data, from, to) => data.subarray(from, to).reduce((a, b) => a ^ b, 0) }],
  // What the CORDET framework's stock packet library writes in place of a CRC.
  ['constant-ffff', { bytes: 2, compute: () => 0xffff }],
]);

const ALIASES = new Map([
  ['crc-8', 'crc-8/smbus'],
  ['crc-8/maxim', 'crc-8/maxim-dow'],
  ['crc-16/ibm-3740', 'crc-16/ccitt-false'],
  ['crc-16/ibm-sdlc', 'crc-16/x-25'],
  ['crc-16/buypass', 'crc-16/umts'],
  ['crc-32/iso-hdlc', 'crc-32'],
  ['crc-32/iscsi', 'crc-32c'],
]);

export const CHECKSUM_NAMES = [...CATALOGUE.keys()];

export const OTHER_CRCS =
  'For another CRC, give its parameters and no "type": { width: 16, poly: 0x1021, init: 0xFFFF, reflectIn: false, xorOut: 0 }.';

const bare = (name: string): string => name.toLowerCase().replace(/[-/_\s]/g, '');

/** The catalogue's own name for one that a user wrote. */
export function checksumName(written: string): string {
  if (CATALOGUE.has(written)) return written;
  const word = bare(written);
  const name = [...CHECKSUM_NAMES, ...ALIASES.keys()].find((one) => bare(one) === word);
  if (name !== undefined) return ALIASES.get(name) ?? name;
  if (/^crc16(ccitt)?$/.test(word)) {
    const choices = CHECKSUM_NAMES.filter((one) => one.startsWith('crc-16/')).join(', ');
    throw new UserError(`Several checksums go by the name "${written}". Choose from: ${choices}.`);
  }
  const partly = CHECKSUM_NAMES.filter((one) => bare(one).includes(word));
  const near = partly.length === 1 ? partly[0] : nearest(written, CHECKSUM_NAMES);
  const hint = near ? `Did you mean "${near}"?` : `Choose from: ${CHECKSUM_NAMES.join(', ')}.`;
  throw new UserError(`Unknown checksum "${written}". ${hint}${word.startsWith('crc') ? ` ${OTHER_CRCS}` : ''}`);
}

/**
 * The catalogue's polynomial of which `poly` is a slip: its hex digits with no 0x, or the reversed form that a
 * reflected CRC has in C code. With 8 bits or fewer, such a likeness may well be chance.
 */
export function usualPoly(width: number, poly: number, reflected: boolean): number | undefined {
  const slips = (one: number): bigint[] => [
    ...(/^\d+$/.test(one.toString(16)) ? [BigInt(one.toString(16))] : []),
    ...(reflected ? [reflect(BigInt(one), width)] : []),
  ];
  return [...CATALOGUE.values()]
    .flatMap((known) => ('poly' in known && known.width === width && width > 8 ? Number(known.poly) : []))
    .find((one) => slips(one).includes(BigInt(poly)));
}

export function algorithmOf(algorithm: AlgorithmSpec): Algorithm {
  if (typeof algorithm !== 'string')
    return 'name' in algorithm ? flipped(algorithmOf(algorithm.name), Number(algorithm.xorOut)) : crcOf(algorithm);
  const known = CATALOGUE.get(checksumName(algorithm))!;
  return 'compute' in known ? known : crcOf(known);
}

/** What a checksum field must hold, which takes `bits` from bit `position` of the content. */
export function checksumIn(content: Uint8Array, role: ChecksumRole, position: number, bits: number): number | bigint {
  const { algorithm, from = 0, toEnd } = role;
  if (!toEnd) return algorithmOf(algorithm).compute(content, from, position >> 3);
  const blanked = Uint8Array.from(content).fill(0, position >> 3, Math.ceil((position + bits) / 8));
  return algorithmOf(algorithm).compute(blanked, from, content.length);
}

function flipped({ bytes, compute }: Algorithm, mask: number): Algorithm {
  if (mask >= 256 ** bytes) throw new UserError(`"xorOut" does not fit in the checksum's ${8 * bytes} bits.`);
  return { bytes, compute: (data, from, to) => (Number(compute(data, from, to)) ^ mask) >>> 0 };
}

function reflect(value: bigint, width: number): bigint {
  return BigInt(`0b${[...value.toString(2).padStart(width, '0')].reverse().join('')}`);
}

/** A table takes far longer to work out than a packet to check. */
const crcs = new WeakMap<CrcParameters, Algorithm>();

function crcOf(parameters: CrcParameters): Algorithm {
  if (!crcs.has(parameters)) crcs.set(parameters, buildCrc(parameters));
  return crcs.get(parameters)!;
}

function buildCrc(parameters: CrcParameters): Algorithm {
  const { width, reflectIn, reflectOut } = parameters;
  if (!Number.isInteger(width) || width < 1 || width > 64) throw new UserError('A CRC is 1 to 64 bits wide.');
  const [poly, init, xorOut] = (['poly', 'init', 'xorOut'] as const).map((key) => {
    const value = BigInt(parameters[key]);
    if (value >> BigInt(width) !== 0n) throw new UserError(`The CRC's "${key}" does not fit in ${width} bits.`);
    return value;
  });

  // An unreflected register is kept at the top of its word, so that any width shifts a byte at a time.
  const word = width > 32 ? 64 : 32;
  const spare = BigInt(word - width);
  const divisor = reflectIn ? reflect(poly, width) : poly << spare;
  const start = reflectIn ? reflect(init, width) : init << spare;
  const table = Array.from({ length: 256 }, (_, byte) => {
    let register = BigInt(byte) << BigInt(reflectIn ? 0 : word - 8);
    for (let bit = 0; bit < 8; bit++) {
      const out = reflectIn ? register & 1n : register >> BigInt(word - 1);
      register = (reflectIn ? register >> 1n : BigInt.asUintN(word, register << 1n)) ^ (out * divisor);
    }
    return register;
  });
  const bytes = Math.ceil(width / 8);

  if (word === 32 && reflectIn === reflectOut) {
    const narrow = Int32Array.from(table, Number);
    const [first, shift, flip] = [Number(start) | 0, reflectIn ? 0 : word - width, Number(xorOut)];
    return {
      bytes,
      compute(data, from, to) {
        let register = first;
        if (reflectIn) for (let i = from; i < to; i++) register = (register >>> 8) ^ narrow[(register ^ data[i]) & 255];
        else for (let i = from; i < to; i++) register = (register << 8) ^ narrow[(register >>> 24) ^ data[i]];
        return ((register >>> shift) ^ flip) >>> 0;
      },
    };
  }
  return {
    bytes,
    compute(data, from, to) {
      let register = start;
      for (let i = from; i < to; i++) {
        register = reflectIn
          ? (register >> 8n) ^ table[Number(register & 255n) ^ data[i]]
          : BigInt.asUintN(word, register << 8n) ^ table[Number(register >> BigInt(word - 8)) ^ data[i]];
      }
      if (!reflectIn) register >>= spare;
      return (reflectIn === reflectOut ? register : reflect(register, width)) ^ xorOut;
    },
  };
}
