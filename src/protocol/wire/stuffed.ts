// Framings that keep their terminator out of the payload by rewriting it: COBS, SLIP, KISS and asynchronous HDLC.

import { showBytes } from '../../support/bytes.js';
import { allocate, copyOf } from '../pool.js';
import type { Envelope } from './terminated.js';

const LONGEST_RUN = 0xff;

export const cobs: Envelope = {
  terminator: Uint8Array.of(0),
  expansion: 2,
  wrap(payload) {
    const wire = allocate(payload.length + 2 + Math.floor(payload.length / (LONGEST_RUN - 1)));
    let code = 0;
    let at = 1;
    for (let i = 0; i < payload.length; i++) {
      if (payload[i] !== 0) wire[at++] = payload[i];
      if (payload[i] === 0 || (at - code === LONGEST_RUN && i + 1 < payload.length)) {
        wire[code] = at - code;
        code = at++;
      }
    }
    wire[code] = at - code;
    return at + 1 === wire.length ? wire : wire.subarray(0, at + 1);
  },
  unpack(data, from, to, out) {
    if (from === to) return undefined;
    let length = 0;
    for (let at = from; at < to;) {
      const code = data[at];
      const next = at + code;
      if (next > to) return `bad COBS: the code at byte ${at - from} points past the end of the frame`;
      while (++at < next) out[length++] = data[at];
      if (code < LONGEST_RUN && at < to) out[length++] = 0;
    }
    return length;
  },
};

interface Escapes {
  end: number;
  escape: number;
  hide(byte: number): number;
  /** Undefined for a byte that may not follow an escape. */
  reveal(byte: number): number | undefined;
}

function escaped({ end, escape, hide, reveal }: Escapes, leadingEnd: boolean): Envelope {
  return {
    terminator: Uint8Array.of(end),
    expansion: 2,
    wrap(payload) {
      let length = payload.length + (leadingEnd ? 2 : 1);
      for (let i = 0; i < payload.length; i++) if (payload[i] === end || payload[i] === escape) length++;
      const wire = allocate(length);
      let at = 0;
      if (leadingEnd) wire[at++] = end;
      for (let i = 0; i < payload.length; i++) {
        const special = payload[i] === end || payload[i] === escape;
        if (special) wire[at++] = escape;
        wire[at++] = special ? hide(payload[i]) : payload[i];
      }
      wire[at] = end;
      return wire;
    },
    unpack(data, from, to, out) {
      if (from === to) return undefined;
      const marker = escape;
      let length = 0;
      for (let at = from; at < to; at++) {
        let byte: number | undefined = data[at];
        if (byte === marker) {
          byte = ++at < to ? reveal(data[at]) : undefined;
          if (byte === undefined)
            return `bad escape: ${showBytes(data.subarray(at - 1, at + 1))} at byte ${at - 1 - from}`;
        }
        out[length++] = byte;
      }
      return length;
    },
  };
}

const SLIP: Escapes = {
  end: 0xc0,
  escape: 0xdb,
  hide: (byte) => (byte === 0xc0 ? 0xdc : 0xdd),
  reveal: (byte) => (byte === 0xdc ? 0xc0 : byte === 0xdd ? 0xdb : undefined),
};

export const slip = (leadingEnd: boolean): Envelope => escaped(SLIP, leadingEnd);

const toggle = (byte: number): number => byte ^ 0x20;

export const hdlc = escaped({ end: 0x7e, escape: 0x7d, hide: toggle, reveal: toggle }, true);

/** SLIP, with a byte for the port and the command in front of the payload. */
export function kiss(port: number, command: number): Envelope {
  const inner = slip(true);
  const kind = (port << 4) | command;
  return {
    ...inner,
    wrap(payload) {
      const whole = copyOf(payload, 0, payload.length, 1);
      whole[0] = kind;
      return inner.wrap(whole);
    },
    unpack(data, from, to, out) {
      const length = inner.unpack(data, from, to, out);
      if (typeof length !== 'number') return length;
      if (out[0] !== kind) {
        return `the KISS frame has port ${out[0] >> 4} and command ${out[0] & 15}, not ${port} and ${command}`;
      }
      out.copyWithin(0, 1, length);
      return length - 1;
    },
  };
}
