import { parseHex } from '../support/bytes.js';
import { UserError } from '../support/errors.js';
import type { Dictionary, Direction } from './dictionary.js';
import { Decoder } from './packets/decoder.js';
import { PacketEncoder } from './packets/encoder.js';
import { binaryField } from './packets/field.js';
import { Kinds } from './packets/kinds.js';
import { Names, tidyName } from './packets/names.js';
import { SendCounters } from './packets/send-counters.js';
import { tellingBytes } from './packets/sizes.js';
import type {
  Count,
  Deframer,
  DeframerOptions,
  Encoder,
  Field,
  FrameSink,
  Inspection,
  Packet,
  Problem,
  Protocol,
} from './protocol.js';
import { Pattern } from './text/pattern.js';
import type { Modules } from './wire/custom.js';
import { FrameCodec } from './wire/frame-codec.js';

const utf8 = { decoder: new TextDecoder('utf-8', { ignoreBOM: true }), encoder: new TextEncoder() };
const MOST_TEXT_SHOWN = 80;

/** Only framing needs the `modules` that a dictionary names: decoding never runs a user's code. */
export function compileProtocol(dictionary: Dictionary, modules: Modules = new Map()): Protocol {
  return new CompiledProtocol(dictionary, modules);
}

class CompiledProtocol implements Protocol {
  readonly text: Protocol['text'];
  private readonly kinds: Kinds;
  private readonly patterns: Map<string, Pattern>;
  private readonly names: Names;
  private readonly toDevice: Decoder;
  private readonly fromDevice: Decoder;
  private readonly codecs: Partial<Record<Direction, FrameCodec>> = {};

  constructor(
    readonly dictionary: Dictionary,
    private readonly modules: Modules,
  ) {
    const { containers, patterns = [], wire, lineEnd = '0a', echo = false } = dictionary;
    this.text = { framed: wire.fromDevice.framing.type === 'lines', lineEnd: parseHex(lineEnd), echo };
    this.kinds = new Kinds(containers);
    this.patterns = new Map(patterns.map((packet) => [packet.name, new Pattern(packet)]));
    this.names = new Names([
      ...patterns,
      ...this.kinds.all.map(({ container: { name, aliases }, direction }) => ({ name, aliases, direction })),
    ]);
    this.toDevice = new Decoder(this.kinds, 'toDevice');
    this.fromDevice = new Decoder(this.kinds, 'fromDevice');
  }

  packetName(written: string, direction: Direction): string {
    // An undefined TC(99,1) is worth sending. An undefined TM(99,1) is more likely a slip, and its silence would pass.
    const found = direction === 'toDevice' ? this.find(written, direction) : this.names.find(written, direction);
    if (found === undefined) throw this.names.unknown(written, direction);
    const kind = this.kinds.get(found);
    if (kind?.unsupported) throw new UserError(kind.unsupported);
    if (kind?.container.idle && direction === 'fromDevice')
      throw new UserError(`${found} is fill, which is passed over.`);
    return found;
  }

  isA(packet: string, kind: string): boolean {
    if (packet === kind) return true;
    for (let one = this.kinds.get(packet); one; one = one.base) if (one.name === kind) return true;
    return false;
  }

  field(packet: string, written: string): Field {
    const name = this.find(packet);
    return this.patterns.get(name)?.field(written) ?? binaryField(name, this.kinds.get(name)!.layout.members, written);
  }

  encoder(direction: Direction): Encoder {
    const counters = new SendCounters();
    const known = new Map<string, Pattern | PacketEncoder>();
    const prepare = (name: string): Pattern | PacketEncoder =>
      this.patterns.get(name) ?? new PacketEncoder(this.kinds.get(name)!, direction, counters);
    return {
      encode: (name, fields) => {
        let packet = known.get(name);
        if (!packet) known.set(name, (packet = prepare(this.find(name, direction))));
        return packet instanceof Pattern ? utf8.encoder.encode(packet.write(fields, counters)) : packet.encode(fields);
      },
    };
  }

  frame(direction: Direction, content: Uint8Array, damaged = false): Uint8Array {
    if (!damaged) return this.codec(direction).frame(content);
    return this.codec(direction).damagedFrame(
      content,
      (spoilt) => !('problem' in (this.decode(direction, spoilt) ?? {})),
    );
  }

  gap(direction: Direction, byteTime?: number): number {
    return this.codec(direction).gap(byteTime);
  }

  deframer(direction: Direction, sink: FrameSink, options?: DeframerOptions): Deframer {
    return this.codec(direction).deframer(sink, options);
  }

  decode(direction: Direction, content: Uint8Array): Packet | Problem | undefined {
    const decoder = direction === 'toDevice' ? this.toDevice : this.fromDevice;
    if (this.patterns.size === 0) return decoder.decode(content);
    const found = this.readLine(direction, content, () => decoder.decode(content));
    return found && 'raw' in found ? { name: found.name, fields: found.fields, content } : found;
  }

  inspect(direction: Direction, content: Uint8Array): Inspection | Problem | undefined {
    const binary = (): Inspection | Problem | undefined => this[direction].inspect(content);
    return this.patterns.size === 0 ? binary() : this.readLine(direction, content, binary);
  }

  count({ name, fields, content }: Packet): Count | undefined {
    return this.kinds.get(name)?.layout.count(content) ?? this.patterns.get(name)?.count(fields);
  }

  private find(written: string, direction?: Direction): string {
    const name = this.names.find(written, direction);
    if (name !== undefined) return name;
    const numbered = this.kinds.get(tidyName(written));
    if (numbered && (!direction || numbered.travels(direction))) return numbered.name;
    throw this.names.unknown(written, direction);
  }

  private readLine<T>(
    direction: Direction,
    content: Uint8Array,
    binary: () => T,
  ): Inspection | Problem | T | undefined {
    const line = utf8.decoder.decode(content);
    for (const pattern of this.patterns.values()) {
      const found = pattern.travels(direction) && pattern.match(line);
      if (found) return { name: pattern.name, ...found, content, bitsLeft: 0 };
    }
    if (this.kinds.roots.some((root) => root.travels(direction))) return binary();
    const shown = JSON.stringify(line.length > MOST_TEXT_SHOWN ? `${line.slice(0, MOST_TEXT_SHOWN)}…` : line);
    return line.trim() === '' ? undefined : { problem: `unknown packet: no pattern fits the line ${shown}` };
  }

  private codec(direction: Direction): FrameCodec {
    return (this.codecs[direction] ??= new FrameCodec(this.dictionary.wire[direction], {
      direction,
      lineEnd: this.text.lineEnd,
      modules: this.modules,
      longestPacket: () => (this.patterns.size > 0 ? undefined : this.kinds.longest(direction)),
      sizer: () => ({
        header: tellingBytes(this.kinds, direction) as number,
        sizeOf: (header) => this[direction].sizeOf(header),
      }),
    }));
  }
}
