import { suggest, UserError } from '../../support/errors.js';
import type { Entry, Operator } from '../dictionary.js';
import type { Fields, Value } from '../protocol.js';
import { FieldError, type Codec, type Reader, type Test, type Writer } from './codec.js';
import type { Check } from './condition.js';
import { REAL, Scalar } from './scalar.js';
import { equality, toMapping } from './values.js';

/** An entry, ready for use. Its `index` places its value in a Reader or Writer. */
export interface Slot {
  readonly index: number;
  readonly entry: Entry;
  readonly codec: Codec;
  /** Bits from the start of the packet, if that is the same in every packet. */
  readonly position: number | undefined;
  /** What must hold for it to be present. */
  readonly checks?: Check[];
  /** Whether it is another form of the slot before it, whose name and index it shares. */
  readonly alternative?: boolean;
  /** Whether a later entry takes its size from this one. */
  givesSize?: boolean;
}

export type ScalarSlot = Slot & { readonly codec: Scalar };

const NOTHING: Fields = {};

/** The entries of a packet, or of a group. */
export class Members implements Codec {
  readonly bits: number | undefined;
  readonly greedy: boolean;
  /** Of entries that share a name, the last. */
  readonly visible = new Map<string, Slot>();
  /** The bits that follow a greedy entry. */
  private readonly tail: number = 0;

  constructor(readonly slots: readonly Slot[]) {
    let at: number | undefined = 0;
    let extent: number | undefined = 0;
    let greedy: Slot | undefined;
    for (const slot of slots) {
      const { entry, codec } = slot;
      const bits = slot.checks ? undefined : codec.bits;
      if (!entry.hidden) this.visible.set(entry.name, slot);
      if (greedy && bits === undefined) {
        throw new FieldError(entry.name, `it needs a fixed size, since "${greedy.entry.name}" takes all that is left.`);
      }
      if (greedy) this.tail += bits!;
      if (codec.greedy) greedy = slot;
      at = bits === undefined || at === undefined ? undefined : (entry.offset ?? at) + bits;
      extent = at === undefined ? undefined : Math.max(extent!, at);
    }
    this.bits = extent;
    this.greedy = greedy !== undefined;
  }

  read(reader: Reader): Fields {
    const fields: Fields = {};
    for (const slot of this.slots) {
      if (!isPresent(slot, reader.raws)) continue;
      const { entry, codec, index } = slot;
      const { reserved } = reader;
      if (codec.greedy) reader.reserved += this.tail;
      reader.positions[index] = reader.at = entry.offset ?? reader.at;
      try {
        const raw = (reader.raws[index] = codec instanceof Scalar ? codec.readRaw(reader) : codec.read(reader));
        if (!entry.hidden) fields[entry.name] = codec instanceof Scalar && !reader.raw ? codec.cook(raw) : raw;
      } catch (error) {
        throw FieldError.within(entry.name, error);
      }
      reader.reserved = reserved;
    }
    return fields;
  }

  write(writer: Writer, value: Value | undefined): void {
    const given = value === undefined ? NOTHING : toMapping(value);
    for (const name in given) if (!this.visible.has(name)) this.part(name);
    for (const slot of this.slots) {
      const { name, hidden } = slot.entry;
      const own = !hidden && Object.hasOwn(given, name) ? given[name] : undefined;
      try {
        if (isPresent(slot, writer.raws)) writeSlot(writer, slot, own);
        else if (own !== undefined && this.visible.get(name) === slot && writer.raws[slot.index] === undefined) {
          throw new UserError(`it is sent only when ${slot.checks!.map(({ text }) => text).join(' and ')}.`);
        }
      } catch (error) {
        throw FieldError.within(name, error);
      }
    }
  }

  /** Only the members that `expected` names are compared. */
  test(operator: Operator, expected: Value, margin?: number): Test {
    const tests = Object.entries(toMapping(expected)).map(
      ([name, one]) => [name, this.part(name).test('=', one, margin)] as const,
    );
    if (tests.length === 0) throw new UserError('name at least one of its fields.');
    return equality(operator, 'a group', (value) => tests.every(([name, test]) => test((value as Fields)[name])));
  }

  part(key: string | number): Codec {
    const slot = this.visible.get(String(key));
    if (!slot) throw new UserError(`there is no field "${key}". ${suggest(String(key), this.visible.keys())}`);
    // Each form of a field may have its own calibration, so no one of them says which values are possible.
    const { codec, alternative } = slot;
    return alternative && codec instanceof Scalar && !codec.labels && !codec.type.boolean ? REAL : codec;
  }
}

function isPresent({ checks, index, alternative }: Slot, raws: (Value | undefined)[]): boolean {
  if (!checks || checks.every((check) => check.holds(raws))) return true;
  if (!alternative) raws[index] = undefined;
  return false;
}

function writeSlot(writer: Writer, { entry, codec, index, givesSize }: Slot, given: Value | undefined): void {
  writer.positions[index] = writer.at = entry.offset ?? writer.at;
  const value = given ?? writer.defaults[index] ?? entry.default;
  if (!(codec instanceof Scalar)) {
    writer.raws[index] = value ?? '';
    return codec.write(writer, value);
  }
  const preset = given === undefined ? writer.presets[index] : undefined;
  const filledLater = entry.role !== undefined || givesSize === true;
  const open = (writer.open[index] = filledLater && given === undefined && preset === undefined);
  const raw = preset ?? (value !== undefined ? codec.toRaw(value) : open ? 0 : codec.zero());
  writer.raws[index] = raw;
  codec.writeRaw(writer, raw);
}
