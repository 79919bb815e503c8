import { dirname } from 'node:path';
import { UserError } from '../../support/errors.js';
import { YamlFile } from '../../support/yaml-file.js';
import { SPACE_PACKET_LENGTH } from '../builtin/ccsds.js';
import { cordet } from '../builtin/cordet.js';
import { bothWays } from '../builtin/parts.js';
import { lines, raw } from '../builtin/plain.js';
import { pus } from '../builtin/pus.js';
import { checkDictionary, DictionaryError } from '../check.js';
import type { Dictionary, Direction, Wire } from '../dictionary.js';
import type { Kinds } from '../packets/kinds.js';
import { tidyName } from '../packets/names.js';
import { tellingBytes } from '../packets/sizes.js';
import { checkFields, checkSizedByLength } from './field-checks.js';
import { FieldReader } from './fields.js';
import { DIRECTIONS, followChecksum, lengthFieldOf, settleRoles } from './lengths.js';
import { textPacketOf } from './lines.js';
import { checkLineOverlaps, checkOverlaps } from './overlap.js';
import { PacketReader } from './packets.js';
import { Place } from './place.js';
import { protocolFileSchema, type FramingSpec, type ProtocolFile } from './schema.js';
import { checksumOf, framingOf, lineEndOf, ownChecksum } from './wire.js';

type ReadBase = (source: string, folder: string) => Promise<Dictionary>;

export async function readYaml(path: string, baseDir: string, readBase: ReadBase): Promise<Dictionary> {
  const file = new YamlFile(path);
  const reader = new ProtocolReader(file.parse(protocolFileSchema), new Place(file), baseDir);
  return plain(reader.read(await reader.base(readBase)));
}

/** A copy with nothing shared and nothing undefined. */
const plain = (dictionary: Dictionary): Dictionary => JSON.parse(JSON.stringify(dictionary));

class ProtocolReader {
  private readonly fields: FieldReader;

  constructor(
    private readonly spec: ProtocolFile,
    private readonly top: Place,
    private readonly baseDir: string,
  ) {
    this.fields = new FieldReader({ endian: spec.endian, bitOrder: spec.bitOrder });
  }

  async base(readBase: ReadBase): Promise<Dictionary | undefined> {
    const { spec, top } = this;
    for (const name of ['pus', 'cordet'] as const) {
      if (spec[name] && spec.extends?.trim().toLowerCase() !== name)
        throw top.at(name).error(`"${name}" needs "extends: ${name}".`);
    }
    if (spec.cordet) return cordet(spec.cordet);
    if (spec.pus) {
      const { time } = spec.pus;
      const type =
        time === undefined || time === 'none'
          ? undefined
          : this.fields.typeOf(typeof time === 'string' ? { type: time } : time, top.at('pus', 'time'));
      return pus({ ...spec.pus, time: time === 'none' ? null : type });
    }
    if (spec.extends === undefined) return undefined;
    try {
      return await readBase(spec.extends, dirname(top.file.path));
    } catch (error) {
      // A mistake inside the other file already has its own line.
      throw error instanceof UserError && !/:\d+: /.test(error.message)
        ? top.at('extends').error(error.message)
        : error;
    }
  }

  read(base: Dictionary | undefined): Dictionary {
    const { spec, top } = this;
    const dictionary: Dictionary = base
      ? plain(base)
      : { wire: bothWays({ framing: { type: 'raw' } }), containers: [] };
    dictionary.wire = { toDevice: this.wireOf('toDevice', base), fromDevice: this.wireOf('fromDevice', base) };
    if (spec.lineEnd !== undefined) dictionary.lineEnd = lineEndOf(spec.lineEnd, top.at('lineEnd'));
    dictionary.echo = spec.echo ?? dictionary.echo;
    const packets = this.addPackets(dictionary);
    try {
      const kinds = checkDictionary(dictionary);
      for (const kind of kinds.all) if (packets.origins.has(kind.name)) checkFields(kind);
      checkOverlaps(kinds, new Set(packets.origins.keys()));
      checkLineOverlaps(dictionary.patterns ?? []);
      settleRoles(dictionary, base, kinds, packets.headers, this.fields.origins, top.at('checksum'));
      for (const direction of DIRECTIONS)
        this.settleFraming(dictionary, direction, kinds, packets.bases[direction], base);
      for (const kind of kinds.all) if (packets.origins.has(kind.name)) checkSizedByLength(kind);
    } catch (error) {
      throw error instanceof DictionaryError ? this.locate(error, packets) : error;
    }
    return dictionary;
  }

  /** A setting for one direction, or else the one for both, in its long form. */
  private setting<K extends 'framing' | 'checksum'>(
    key: K,
    direction: Direction,
  ): [Exclude<ProtocolFile[K], string> | undefined, Place] {
    const own = this.spec[direction]?.[key];
    const value = own ?? this.spec[key];
    const place = own === undefined ? this.top.at(key) : this.top.at(direction, key);
    return [(typeof value === 'string' ? { type: value } : value) as Exclude<ProtocolFile[K], string>, place];
  }

  private wireOf(direction: Direction, base: Dictionary | undefined): Wire {
    const inherited = base && structuredClone(base.wire[direction]);
    const [framingSpec, framingPlace] = this.setting('framing', direction);
    const [checksumSpec, checksumPlace] = this.setting('checksum', direction);
    const packets = Object.values(this.spec.packets ?? {});
    const text =
      packets.length > 0
        ? packets.every((packet) => packet?.line !== undefined)
        : 'lineEnd' in this.spec || 'echo' in this.spec;
    const framing = framingSpec
      ? framingOf(framingSpec, framingPlace, this.baseDir)
      : (inherited?.framing ?? (text ? { type: 'lines' } : undefined));
    if (!framing)
      throw this.top.error('The file needs a "framing", such as cobs or lines, or an "extends", such as pus.');
    if (!checksumSpec) return { framing, checksum: inherited?.checksum ?? (framingSpec && ownChecksum(framing)) };
    return {
      framing,
      checksum: checksumOf(checksumSpec, checksumPlace, framing, this.spec.endian ?? 'big', this.baseDir),
    };
  }

  private addPackets(dictionary: Dictionary): PacketReader {
    const { spec, top } = this;
    const specs = Object.entries(spec.packets ?? {}).map(
      ([name, packet]) => [name, packet ?? {}, top.at('packets', name)] as const,
    );
    const packets = new PacketReader(
      dictionary,
      this.fields,
      specs.map(([name]) => tidyName(name)),
    );
    if (spec.header) packets.addHeader(spec.header, top.at('header'));
    for (const direction of DIRECTIONS) {
      const header = spec[direction]?.header;
      if (header) packets.addHeader(header, top.at(direction, 'header'), direction);
    }
    if (spec.defaults) packets.addDefaults(spec.defaults, top.at('defaults'));

    const patterns = [];
    for (const [name, packet, place] of specs) {
      if (/^$|\s/.test(tidyName(name))) throw place.error(`"${name}" cannot name a packet, since steps take one word.`);
      if (packet.line === undefined) packets.addPacket(name, packet, place);
      else patterns.push(textPacketOf(name, packet, place));
    }
    const inherited = (dictionary.patterns ?? []).filter(({ name }) => !Object.hasOwn(spec.packets ?? {}, name));
    if (patterns.length + inherited.length > 0) dictionary.patterns = [...patterns, ...inherited];

    const { toDevice, fromDevice } = packets.bases;
    if (toDevice && fromDevice) dictionary.extendAt = { toDevice, fromDevice };
    if (dictionary.containers.length === 0 && !dictionary.patterns) {
      const { containers, patterns } = ['lines', 'nmea'].includes(dictionary.wire.fromDevice.framing.type)
        ? lines()
        : raw();
      Object.assign(dictionary, { containers, patterns });
    }
    return packets;
  }

  private settleFraming(
    dictionary: Dictionary,
    direction: Direction,
    kinds: Kinds,
    header: string | undefined,
    base?: Dictionary,
  ): void {
    const wire = dictionary.wire[direction];
    const { framing } = wire;
    const [spec, place] = this.setting('framing', direction) as [FramingSpec | undefined, Place];
    if ('size' in framing && framing.size === 'packet') {
      const lack = tellingBytes(kinds, direction);
      if (typeof lack === 'string') throw place.at('size').error(`"size: packet" needs ${lack}.`);
    } else if (!spec) {
      if (base) followChecksum(wire, base.wire[direction], kinds.get(header ?? ''));
    } else if (framing.type === 'fixed' || (framing.type === 'sync' && framing.size !== undefined)) {
      // Shorter packets are padded to the size of a frame.
      for (const root of kinds.roots) if (root.travels(direction)) root.container.allowLonger ??= true;
    } else if (framing.type === 'length' || framing.type === 'sync') {
      const kind =
        header === undefined ? kinds.roots.find((root) => root.travels(direction) && !spec.length) : kinds.get(header);
      const inherited = base?.wire[direction].framing;
      // XTCE may spread the header of a space packet over several containers.
      const length =
        inherited?.type === 'length' && inherited.spacePackets && !spec.length
          ? SPACE_PACKET_LENGTH
          : lengthFieldOf(spec, wire, kind, this.spec.endian ?? 'big', place);
      Object.assign(framing, framing.type === 'sync' ? { length } : length);
    }
  }

  private locate(error: DictionaryError, packets: PacketReader): UserError {
    const text = this.top.at('packets', error.container);
    const own =
      packets.origins.get(error.container) ??
      (this.spec.packets?.[error.container] && { place: text, fields: text.at('fields') });
    if (!own)
      return this.top.at(this.spec.defaults ? 'defaults' : this.spec.pus ? 'pus' : 'extends').error(error.message);
    const keys =
      error.entry
        ?.split('.')
        .flatMap((key) => ['fields', key])
        .slice(1) ?? [];
    const places = [
      own.fields.at(...keys),
      own.place.at('when', error.entry ?? ''),
      own.place.at('defaults', error.entry ?? ''),
    ];
    return ((error.entry !== undefined && places.find((place) => place.exists)) || own.place).error(error.message);
  }
}
