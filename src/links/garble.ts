import type { LineSettings } from './line.js';

/** For each value of a byte that is sent, the bytes that the receiver reads. */
export type Reception = readonly Uint8Array[];

const INTACT: Reception = Array.from({ length: 256 }, (_, byte) => Uint8Array.of(byte));
const MOST_BYTES_FROM_ONE = 8;

/**
 * What a UART set to `receiver` makes of each character from one set to `sender`. It samples the character's
 * waveform in the middle of its own bit times, so rates within a few percent agree, as they do on a wire.
 */
export function reception(sender: LineSettings | undefined, receiver = sender): Reception {
  if (!sender || !receiver) return INTACT;
  const agree = sender.baud === receiver.baud && sender.parity === receiver.parity;
  if (agree && sender.dataBits === 8 && receiver.dataBits === 8) return INTACT;
  return INTACT.map(([byte]) => sample(byte, sender, receiver));
}

/** The level of each bit of a character, from its start bit to its first stop bit. */
function waveform(byte: number, { dataBits, parity }: LineSettings): number[] {
  const data = Array.from({ length: dataBits }, (_, bit) => (byte >> bit) & 1);
  const odd = data.reduce((sum, bit) => sum ^ bit);
  return [0, ...data, ...{ none: [], even: [odd], odd: [odd ^ 1], mark: [1], space: [0] }[parity], 1];
}

function sample(byte: number, sender: LineSettings, receiver: LineSettings): Uint8Array {
  const sent = waveform(byte, sender);
  const bitTime = sender.baud / receiver.baud;
  const length = waveform(0, receiver).length;
  const read: number[] = [];
  for (let edge = 0; edge >= 0 && read.length < MOST_BYTES_FROM_ONE;) {
    const levels = Array.from({ length }, (_, bit) => sent[Math.floor(edge + (bit + 0.5) * bitTime)] ?? 1);
    const value = levels.slice(1, 1 + receiver.dataBits).reduce((sum, level, bit) => sum | (level << bit), 0);
    const sound = waveform(value, receiver).every((level, bit) => level === levels[bit]);
    // A link has no flag for a parity or framing error, so such a character must at least not read as the right one.
    read.push(sound || value !== byte ? value : value ^ ((1 << receiver.dataBits) - 1));
    const end = edge + (length - 0.5) * bitTime;
    edge = sent.findIndex((level, bit) => bit > end && level === 0 && sent[bit - 1] === 1);
  }
  return Uint8Array.from(read);
}
