// Framers and checksums that users write themselves.

import { messageOf, UserError } from '../../support/errors.js';
import type { Algorithm } from '../checksums.js';
import { copyOf } from '../pool.js';
import type { Deframer, FrameSink } from '../protocol.js';
import { Backlog } from './backlog.js';
import { CUT_OFF, LONGEST_NOISE, type Framer } from './framer.js';
import type { Seal } from './seal.js';
import { noiseGapOf } from './timed.js';

/** The default export of a framer module, or what that gives when called with the protocol file's `options`. */
export interface CustomFramer {
  /** The bytes on the wire for a payload, which is a packet and its checksum. */
  frame(payload: Uint8Array): Uint8Array;
  /**
   * Looks at the bytes that have come and are not yet used up. Gives undefined to wait for more, or else how many of
   * them to use up: as a frame with this `payload`, as damage for the reason `reject`, or with neither as mere fill.
   */
  scan(bytes: Uint8Array): { length: number; payload?: Uint8Array; reject?: string } | undefined;
}

/** The default export of a checksum module. */
export type CustomChecksum = (bytes: Uint8Array) => number | bigint;

/** The exports of users' modules, by the path that the dictionary gives. */
export type Modules = ReadonlyMap<string, unknown>;

function defaultExport(modules: Modules, path: string): unknown {
  if (!modules.has(path)) throw UserError.at(path, undefined, 'this module is needed here, but was not loaded.');
  return (modules.get(path) as { default?: unknown } | undefined)?.default;
}

function guarded<T>(path: string, call: () => T): T {
  try {
    return call();
  } catch (error) {
    throw UserError.at(path, undefined, messageOf(error));
  }
}

export function customAlgorithm(modules: Modules, { path, bytes }: { path: string; bytes: number }): Algorithm {
  const checksum = defaultExport(modules, path) as CustomChecksum;
  if (typeof checksum !== 'function') {
    throw UserError.at(path, undefined, 'the default export must be a function from bytes to a number.');
  }
  return { bytes, compute: (data, from, to) => guarded(path, () => BigInt(checksum(data.slice(from, to)))) };
}

export function customFramer(
  modules: Modules,
  { path, options }: { path: string; options?: unknown },
  seal: Seal,
  maxLength: number,
): Framer {
  const exported = defaultExport(modules, path);
  const custom = guarded(path, () => (typeof exported === 'function' ? exported(options) : exported)) as CustomFramer;
  if (typeof custom?.frame !== 'function' || typeof custom.scan !== 'function') {
    throw UserError.at(path, undefined, 'the default export must have the methods "frame" and "scan".');
  }
  const scan: CustomFramer['scan'] = (bytes) =>
    guarded(path, () => {
      const found = custom.scan(bytes);
      if (!found || (Number.isInteger(found.length) && found.length > 0 && found.length <= bytes.length)) return found;
      throw new Error(`"scan" must use up 1 to ${bytes.length} bytes, but gave a length of ${found.length}.`);
    });
  return {
    wrap: (payload) =>
      guarded(path, () => {
        const wire = custom.frame(payload.slice());
        if (wire instanceof Uint8Array) return wire;
        throw new Error('"frame" must give a Uint8Array.');
      }),
    deframer: (sink, options) => customDeframer(scan, seal, maxLength, sink, noiseGapOf(options)),
  };
}

function customDeframer(
  scan: CustomFramer['scan'],
  seal: Seal,
  maxLength: number,
  sink: FrameSink,
  noiseGap: number,
): Deframer {
  const backlog = new Backlog();
  let start = 0;
  /** The end of what has been reported. From here to `start` is noise, which `scan` rejected a byte at a time. */
  let settled = 0;
  let noiseReason = '';

  function report(reason: string): void {
    const from = settled;
    settled = start;
    if (from < start) sink.reject(backlog.slice(from, start), reason, backlog.timeBefore(start), from);
  }
  const reportNoise = (): void => report(noiseReason);

  function reject(end: number, reason: string): void {
    reportNoise();
    start = end;
    report(reason);
  }

  function skipByte(reason: string): void {
    if (settled === start) noiseReason = reason;
    if (++start - settled >= LONGEST_NOISE) reportNoise();
  }

  function deliver(length: number, payload: Uint8Array | undefined): void {
    reportNoise();
    settled = start += length;
    if (payload) sink.frame(copyOf(payload, 0, payload.length - seal.bytes), backlog.timeBefore(start), start - length);
  }

  return {
    get pending() {
      return backlog.slice(settled);
    },
    get idleAt() {
      return settled < start ? backlog.timeBefore(backlog.end) + noiseGap : undefined;
    },
    idle: reportNoise,
    push(chunk, time) {
      backlog.add(chunk, time, settled);
      while (start < backlog.end) {
        const found = scan(backlog.bytes.subarray(start - backlog.base, backlog.end - backlog.base));
        if (!found) break;
        const { payload, length } = found;
        const fault = found.reject ?? (payload && seal.check(payload, 0, payload.length));
        if (fault === undefined) deliver(length, payload);
        else if (length === 1 && !payload) skipByte(fault);
        else reject(start + length, fault);
      }
      if (backlog.end - start > 2 * maxLength) reject(backlog.end, `no frame within the limit of ${maxLength} bytes`);
    },
    end: () => reject(backlog.end, CUT_OFF),
  };
}
