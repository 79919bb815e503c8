import type { CustomFramer } from 'hilbench';

const START_OF_BLOCK = 0x01;
const BLOCK_BYTES = 133;

/** What an XMODEM sender sends: blocks, and single control bytes. */
export default {
  frame: (payload) => payload,
  scan(bytes) {
    const length = bytes[0] === START_OF_BLOCK ? BLOCK_BYTES : 1;
    return bytes.length < length ? undefined : { length, payload: bytes.subarray(0, length) };
  },
} satisfies CustomFramer;
