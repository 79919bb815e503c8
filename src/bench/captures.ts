// Plays a capture file on a device's link, in either direction, reading it as it goes.
import { closeSync, openSync, readSync } from 'node:fs';
import { burstTime } from '../links/line.js';
import type { UartEnd } from '../links/virtual-uart.js';
import type { Direction, Protocol } from '../protocol/protocol.js';
import { CaptureReader } from '../support/capture.js';
import { UserError } from '../support/errors.js';
import { fileError, showPath } from '../support/text-file.js';
import { seconds, type Micros } from '../time/duration.js';
import type { Device } from './traffic/device.js';

const CHUNK_BYTES = 1 << 16;

export interface Playing {
  path: string;
  direction: Direction;
  /** From the start of one frame to that of the next. Without it, frames follow each other at line rate. */
  period?: Micros;
  /** Whether the step ends at once, rather than with the capture's last byte. */
  background: boolean;
}

/** Bytes as they are in the capture: a frame and any noise before it, or noise alone. */
interface Piece {
  bytes: Uint8Array;
  content?: Uint8Array;
}

/** Like a send, it opens the window as it starts, and leaves the mark at its end. */
export async function playCapture(device: Device, { path, direction, period, background }: Playing): Promise<void> {
  const { session } = device;
  const { clock, timeline } = session;
  if (period === 0) throw new UserError('The period must be more than 0.');
  const write = direction === 'toDevice' ? writerTo(device) : writerFrom(device);
  const gap = device.protocol.gap(direction, device.line && burstTime(device.line, 1));
  const pieces = piecesOf(path, device.protocol, direction, period !== undefined);
  session.cleanUps.push(() => void pieces.return());
  let next = pieces.next();
  if (next.done) throw UserError.at(showPath(path), undefined, 'the capture is empty.');

  const start = await session.act();
  session.openWindow(start);
  session.sending = true;
  let [due, end, grid] = [start, start, start];
  let onEnd: ((done: true) => void) | undefined;
  const play = (): void => {
    const { value: piece } = next as IteratorYieldResult<Piece>;
    const lineWasFreeAt = end;
    end = write(piece);
    next = pieces.next();
    if (next.done) return onEnd?.(true);
    if (piece.content) grid += period ?? 0;
    // One frame waits behind the one on the line, so that the line never idles and no rounding adds up.
    due = Math.max(grid, gap > 0 ? end + gap : lineWasFreeAt);
    clock.at(due, play);
  };
  play();
  if (background) return session.setMark(start, `the start of playing ${showPath(path)}`);

  const listen = (found: (done: true) => void): (() => void) => {
    if (next.done) found(true);
    onEnd = found;
    return () => {};
  };
  await timeline.race(() => Math.max(due, clock.now) + seconds(1), listen);
  // On a real link, the last bytes take a moment more to reach the bench.
  await timeline.until(end + (direction === 'fromDevice' && session.realTime ? session.tolerance : 0));
  session.checkHealth();
  session.setMark(end, `the end of playing ${showPath(path)}`);
}

/** Puts a piece on the line, and gives the time at which it will have crossed. */
type Write = (piece: Piece) => Micros;

function writerTo({ session, sender }: Device): Write {
  return ({ bytes, content }) => {
    const framed = content && sender.framed(content);
    const outgoing = { packet: framed?.packet, bytes: (damaged: boolean) => (damaged ? framed!.bytes(true) : bytes) };
    return sender.send(outgoing, session.clock.now, true).end;
  };
}

/** Writes at the device's end, so that the capture takes the same way as all else that the device sends. */
function writerFrom({ session, name, host, line }: Device): Write {
  const link = host?.ports.get(name)?.link as UartEnd | undefined;
  if (!link && !session.replay) {
    throw new UserError(
      `On this target ${name} is a real device, which a capture cannot stand in for. Tag the scenario @sim.`,
    );
  }
  let end = 0;
  return ({ bytes }) => {
    // A replay has these bytes on record, and needs only their times.
    link?.write(bytes);
    return (end = link?.up
      ? Math.max(link.idleAt, session.clock.now)
      : Math.max(end, session.clock.now) + burstTime(line, bytes.length));
  };
}

function* piecesOf(
  path: string,
  protocol: Protocol,
  direction: Direction,
  needsFrames: boolean,
): Generator<Piece, void> {
  const reader = new CaptureReader(showPath(path), CaptureReader.formatOf(path, protocol.text.framed));
  const { type } = protocol.dictionary.wire[direction].framing;
  if (type === 'raw' || type === 'silence') {
    for (const bytes of partsOf(path, reader)) {
      if (!reader.inLines && (needsFrames || type === 'silence'))
        throw UserError.at(
          showPath(path),
          undefined,
          'nothing shows where a packet ends. Write a packet a line, in hex.',
        );
      yield reader.inLines ? { bytes, content: bytes } : { bytes };
    }
    return;
  }

  let content: Uint8Array | undefined;
  const deframer = protocol.deframer(direction, { frame: (found) => (content = found), reject() {} });
  let noise: Uint8Array = new Uint8Array();
  for (const part of partsOf(path, reader)) {
    let from = 0;
    // A byte at a time, to learn where each frame ends.
    for (let to = 1; to <= part.length; to++) {
      deframer.push(part.subarray(to - 1, to), 0);
      if (!content) continue;
      yield { bytes: Buffer.concat([noise, part.subarray(from, to)]), content };
      [from, noise, content] = [to, new Uint8Array(), undefined];
    }
    noise = Buffer.concat([noise, part.subarray(from)]);
    if (noise.length <= 2 * CHUNK_BYTES) continue;
    yield { bytes: noise };
    noise = new Uint8Array();
  }
  if (noise.length > 0) yield { bytes: noise };
}

/** Read without waiting, so that simulated time cannot depend on the disk. */
function* partsOf(path: string, reader: CaptureReader): Generator<Uint8Array, void> {
  let file: number | undefined;
  try {
    file = openSync(path, 'r');
    for (;;) {
      const chunk = new Uint8Array(CHUNK_BYTES);
      const count = readSync(file, chunk);
      if (count === 0) return yield* reader.end();
      yield* reader.push(chunk.subarray(0, count));
    }
  } catch (error) {
    throw error instanceof UserError ? error : fileError(path, error);
  } finally {
    if (file !== undefined) closeSync(file);
  }
}
