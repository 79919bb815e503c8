import { parseHex, toHex } from './bytes.js';
import { messageOf, UserError } from './errors.js';

export type CaptureFormat = 'binary' | 'hex';

/** A line of hex may be as long as the file, so past this many characters it is read in parts. */
const LONGEST_PART = 1 << 16;
const SAMPLE_BYTES = 4096;

const CONTAINERS: [magic: RegExp, kind: string][] = [
  [/^(0a0d0d0a.{8}(4d3c2b1a|1a2b3c4d)|d4c3b2a1|a1b2c3d4)/, 'a pcap'],
  [/^1f8b080[08]/, 'a gzip'],
];
/** How `xxd`, `hexdump -C` and Wireshark begin a dump, and how each line of it goes on. */
const DUMP_START = /^0{4,16}(?:: | {2,}[0-9a-f]{2} )/i;
const DUMP_LINE = /^([0-9a-f]{4,16})(?:: ((?:[0-9a-f]{2,} ?)*)| {2,}((?:[0-9a-f]{2}(?: {1,2}|$)){0,16})|$)/i;

/** Turns the chunks of a capture file, binary or hex text, into the bytes that crossed the link. */
export class CaptureReader {
  private hex?: HexText;
  private started = false;

  /** With no `format`, the first chunk decides. `name` is for messages. */
  constructor(
    private readonly name: string,
    private readonly format?: CaptureFormat,
  ) {}

  /**
   * The format to assume for a file. Lines of digits could be hex or a text protocol's own traffic, so with a text
   * protocol only the file's name can say that it is hex.
   */
  static formatOf(path: string, textProtocol: boolean): CaptureFormat | undefined {
    if (/\.hex$/i.test(path)) return 'hex';
    return textProtocol ? 'binary' : undefined;
  }

  /** Whether each piece is a line that its author chose to end there, which is all that a capture keeps of pauses. */
  get inLines(): boolean {
    return this.hex?.isDump === false;
  }

  /** The bytes in a chunk, in pieces that are not empty. */
  push(chunk: Uint8Array): Uint8Array[] {
    if (!this.started) this.start(chunk.subarray(0, SAMPLE_BYTES));
    return (this.hex ? this.hex.push(chunk) : [chunk]).filter(({ length }) => length > 0);
  }

  /** The bytes of a last line that has no line end. */
  end(): Uint8Array[] {
    return (this.hex ? [this.hex.end()] : []).filter(({ length }) => length > 0);
  }

  private start(sample: Uint8Array): void {
    this.started = true;
    if (this.format === 'binary') return;
    const kind = CONTAINERS.find(([magic]) => magic.test(toHex(sample.subarray(0, 12))))?.[1];
    if (kind) throw UserError.at(this.name, undefined, `this is ${kind} file. Take the link's bytes out of it first.`);
    const encoding = { 0xfffe: 'utf-16le', 0xfeff: 'utf-16be' }[(sample[0] << 8) | sample[1]] ?? 'utf-8';
    if (this.format === 'hex' || looksLikeHex(new TextDecoder(encoding).decode(sample)))
      this.hex = new HexText(this.name, new TextDecoder(encoding));
  }
}

/** Lenient on purpose: hex with a typing mistake must be refused by its line, not decoded as binary. */
function looksLikeHex(text: string): boolean {
  if (/[^\P{Cc}\t\r\n]/u.test(text)) return false;
  const data = text.replace(/#.*/g, '').trim();
  if (DUMP_START.test(data)) return true;
  return data.replace(/0x|[0-9a-f\s,:]/gi, '').length <= data.length / 8;
}

class HexText {
  isDump?: boolean;
  private line = 1;
  private rest = '';
  private count = 0;

  constructor(
    private readonly name: string,
    private readonly decoder: InstanceType<typeof TextDecoder>,
  ) {}

  push(chunk: Uint8Array): Uint8Array[] {
    // A CR at the very end may be the first half of a CR LF.
    const lines = (this.rest + this.decoder.decode(chunk, { stream: true })).split(/\r\n|\n|\r(?!$)/);
    this.rest = lines.pop()!;
    const parts = lines.map((line) => this.read(line, this.line++));
    if (this.rest.length > LONGEST_PART) parts.push(this.readPartOfLine());
    return parts;
  }

  end(): Uint8Array {
    return this.read(this.rest, this.line);
  }

  private readPartOfLine(): Uint8Array {
    const text = this.rest;
    const separator = Math.max(...[...' \t,:'].map((character) => text.lastIndexOf(character)));
    const cut = separator < 0 ? text.length & ~1 : separator + 1;
    const inComment = text.includes('#');
    this.rest = inComment ? '#' : text.slice(cut);
    return this.read(inComment ? text : text.slice(0, cut), this.line);
  }

  private read(text: string, line: number): Uint8Array {
    const data = text.split('#', 1)[0].trim();
    if (data === '') return new Uint8Array();
    this.isDump ??= DUMP_START.test(data);
    try {
      const bytes = parseHex(this.isDump ? this.hexColumn(data) : data);
      this.count += bytes.length;
      return bytes;
    } catch (error) {
      throw UserError.at(this.name, line, messageOf(error).replace(/^("[^"]{40})[^"]+/, '$1…'));
    }
  }

  private hexColumn(text: string): string {
    if (text === '*') throw new UserError('this dump leaves out repeated lines. Make it again with "hexdump -v -C".');
    const [, offset, grouped, spaced] = DUMP_LINE.exec(text) ?? [];
    if (offset === undefined) throw new UserError('this line of the dump does not begin with an offset.');
    // Dumps of single packets, one after the other, each start from zero.
    if (parseInt(offset, 16) === 0) this.count = 0;
    if (parseInt(offset, 16) !== this.count)
      throw new UserError(`the offset is ${offset}, but the lines before it end at ${this.count.toString(16)}.`);
    return grouped ?? spaced ?? '';
  }
}
