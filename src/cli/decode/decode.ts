import { loadProtocol } from '../../protocol/load.js';
import type { Direction, Protocol } from '../../protocol/protocol.js';
import { CaptureReader, type CaptureFormat } from '../../support/capture.js';
import { Progress } from '../progress.js';
import { columnsByPacket } from './columns.js';
import { Decoder } from './decoder.js';
import { FORMATS, type Format } from './formats.js';
import { guessChecksum } from './guess.js';
import { openInput } from './input.js';
import { Output } from './output.js';
import { Remarks } from './remarks.js';

/** Bytes between looks at the output, which can be a thousand times the size of the input. */
const SLICE = 4096;
const MOST_WARNINGS = 10;

export interface DecodeOptions {
  file?: string;
  protocol: string;
  format: keyof typeof FORMATS;
  summary: boolean;
  packet?: string;
  direction: 'from-device' | 'to-device';
  input?: CaptureFormat;
}

export async function decode(options: DecodeOptions): Promise<void> {
  const direction = options.direction === 'to-device' ? 'toDevice' : 'fromDevice';
  const protocol = await loadProtocol(options.protocol, {
    baseDir: process.cwd(),
    loadModule: async (path) => (await import('../../bench/modules.js')).loadModule(path),
  });
  const only = options.packet === undefined ? undefined : protocol.packetName(options.packet, direction);
  const format = options.summary ? undefined : chooseFormat(options.format, protocol, direction, only);
  const { name, size, chunks } = openInput(options.file);
  const reader = new CaptureReader(name, options.input ?? CaptureReader.formatOf(name, protocol.text.framed));

  const output = new Output(process.stdout);
  const progress = new Progress('Decoding', size);
  const warn = (line: string): void => {
    progress.clear();
    console.error(line);
  };
  const remarks = new Remarks(name, warn);
  const decoder = new Decoder(protocol, direction, remarks, (row) => {
    if (format && (only === undefined || protocol.isA(row.packet.name, only))) output.write(format.row(row));
  });
  const { summary } = decoder;
  const framing = protocol.dictionary.wire[direction].framing.type;
  const flush = (): Promise<void> => {
    if (format && process.stdout.isTTY) progress.clear();
    return output.flush();
  };
  const feed = async (pieces: Uint8Array[]): Promise<void> => {
    for (const piece of pieces) {
      // With no framing, each piece is a frame and must stay whole.
      const step = framing === 'raw' ? piece.length : SLICE;
      for (let start = 0; start < piece.length && !output.closed; start += step) {
        decoder.push(piece.subarray(start, start + step));
        if (output.isFull) await flush();
      }
      if (reader.inLines && framing === 'silence') decoder.pause();
    }
  };

  for (const warning of warnings(protocol)) warn(warning);
  output.write(format?.head ?? '');
  try {
    let done = 0;
    for await (const chunk of chunks) {
      const pieces = reader.push(chunk);
      if (done === 0 && !reader.inLines && (framing === 'raw' || framing === 'silence'))
        warn(
          `Nothing in ${name} shows where a packet ends. Give the protocol a framing, or write a packet a line in hex.`,
        );
      await feed(pieces);
      await flush();
      if (output.closed) return;
      progress.update((done += chunk.length), `${summary.packets} packets`);
    }
    await feed(reader.end());
    decoder.end();
    output.write(format ? (format.foot ?? '') : summary.render(options.format));
  } finally {
    progress.clear();
    await output.flush();
  }
  if (format && (remarks.total > 0 || summary.packets === 0)) warn(`${name}: ${summary.outcome}`);
  const guess =
    summary.packets === 0 && guessChecksum(protocol.dictionary, direction, [...decoder.badChecksums.values()]);
  if (guess) warn(`These frames would be good with: ${guess}`);
  if (decoder.metUnsupported) process.exitCode = 2;
  else if (summary.decoded === 0 && summary.rejectedBytes > 0) process.exitCode = 1;
}

function chooseFormat(name: keyof typeof FORMATS, protocol: Protocol, direction: Direction, only?: string): Format {
  const packets = [...columnsByPacket(protocol.dictionary, direction)];
  if (only === undefined) return FORMATS[name](new Map(packets));
  const kinds = packets.filter(([packet]) => protocol.isA(packet, only));
  // A packet such as TC(99,1) has no definition of its own, and has the fields of what it is one of.
  return FORMATS[name](new Map(kinds.length > 0 ? kinds : packets.filter(([packet]) => protocol.isA(only, packet))));
}

/** The parts of the dictionary that cannot be followed, whether or not this capture needs them. */
function warnings({ dictionary }: Protocol): string[] {
  const causes = new Map<string, string>();
  for (const { name, unsupported } of dictionary.containers)
    if (unsupported && !causes.has(unsupported))
      causes.set(unsupported, `${unsupported} So ${name} cannot be decoded.`);
  const more = causes.size - MOST_WARNINGS;
  return [...[...causes.values()].slice(0, MOST_WARNINGS), ...(more > 0 ? [`There are ${more} more like these.`] : [])];
}
