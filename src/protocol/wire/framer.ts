import type { Deframer, DeframerOptions, FrameSink } from '../protocol.js';

/** The most bytes of content and checksum in a frame, unless its protocol says otherwise. */
export const DEFAULT_MAX_LENGTH = 128 * 1024;

/** Noise is reported in stretches of at most this size, so that endless noise needs no memory. */
export const LONGEST_NOISE = 4096;

/** One way to mark where frames begin and end. A payload is a frame's content and checksum. */
export interface Framer {
  /** Puts in what the framing owns and the checksum must cover. */
  prepare?(content: Uint8Array): Uint8Array;
  wrap(payload: Uint8Array): Uint8Array;
  deframer(sink: FrameSink, options: DeframerOptions): Deframer;
  gap?(byteTime: number | undefined): number;
}

export const overLimit = (length: number, limit: number): string =>
  `the frame has ${length} bytes, over the limit of ${limit}`;

export const CUT_OFF = 'the frame was cut off';
