import { UserError } from '../../support/errors.js';
import { algorithmOf } from '../checksums.js';
import type { Direction } from '../dictionary.js';
import { Writer, type Numeric } from '../fields/codec.js';
import { around, type Check } from '../fields/condition.js';
import { Scalar } from '../fields/scalar.js';
import { copyOf } from '../pool.js';
import type { Fields, Value } from '../protocol.js';
import { countOf } from '../wire/framer.js';
import { nest } from './field.js';
import { DictionaryError, type Kind } from './kinds.js';
import { counterKey, modulusOf, type Duty, type Layout } from './layout.js';

/** The next value of each of one sender's sequence counters, by field and then by key. */
export type Counters = Map<string, Map<string, number>>;

/** Encodes one kind of packet. */
export class PacketEncoder {
  private readonly writer: Writer;
  private readonly layout: Layout;
  private readonly checks: Check[] = [];
  /** Checksums go last, since they may cover the rest. */
  private readonly duties: Duty[];

  constructor(private readonly kind: Kind) {
    if (kind.unsupported) throw new UserError(kind.unsupported);
    if (kind.container.abstract)
      throw new UserError(`${kind.name} is only a base for other packets, and cannot be sent.`);
    const layout = (this.layout = kind.layout);
    for (let one: Layout | undefined = layout; one; one = one.base) this.checks.push(...one.checks);
    this.duties = layout.duties.toSorted(
      (a, b) => Number(a.role.kind === 'checksum') - Number(b.role.kind === 'checksum'),
    );
    this.writer = writerFor(layout, this.checks);
  }

  encode(fields: Fields | undefined, direction: Direction, counters: Counters): Uint8Array {
    const { writer, layout } = this;
    writer.restart();
    try {
      layout.members.write(writer, fields && nest(fields, layout.members));
      const length = Math.ceil(writer.extent / 8);
      for (const duty of this.duties) {
        const { index, codec } = duty.slot;
        if (!writer.open[index] || writer.raws[index] === undefined) continue;
        const raw = (writer.raws[index] = this.valueFor(duty, length, direction, counters));
        codec.format.put(writer.bytes, writer.positions[index], raw);
      }
      const content = copyOf(writer.bytes, 0, length);
      for (const check of this.checks) {
        if (check.holds(writer.raws) || check.holds(layout.skim(content))) continue;
        throw new UserError(`every packet of this kind has ${check.text}.`);
      }
      for (const duty of this.duties) this.advance(duty, counters);
      return content;
    } catch (error) {
      throw error instanceof UserError ? new DictionaryError(this.kind.name, error) : error;
    }
  }

  private valueFor(duty: Duty, length: number, direction: Direction, counters: Counters): Numeric {
    const { role, slot } = duty;
    const { writer } = this;
    switch (role.kind) {
      case 'sequence':
        return counters.get(slot.entry.name)?.get(this.keyOf(duty)) ?? role.start ?? 0;
      case 'direction':
        return direction === 'toDevice' ? 1 : 0;
      case 'checksum':
        return algorithmOf(role.algorithm).compute(writer.bytes, role.from ?? 0, writer.positions[slot.index] >> 3);
      case 'length': {
        const value = (length - role.adjust) / (role.unit ?? 1);
        if (Number.isInteger(value) && value >= 0 && value <= slot.codec.format.max) return value;
        const cause = value < 0 ? 'is too short' : Number.isInteger(value) ? 'is too long' : 'has the wrong length';
        throw new UserError(`with ${countOf(length, 'byte')}, it ${cause} for its field "${slot.entry.name}".`);
      }
    }
  }

  private keyOf(duty: Duty): string {
    return counterKey(duty, ({ index }) => this.writer.raws[index]);
  }

  /** Only once the packet is whole, so that a refused one uses up no count. */
  private advance(duty: Duty, counters: Counters): void {
    const { index, entry } = duty.slot;
    const sent = this.writer.raws[index];
    if (duty.role.kind !== 'sequence' || !this.writer.open[index] || sent === undefined) return;
    if (!counters.has(entry.name)) counters.set(entry.name, new Map());
    counters.get(entry.name)!.set(this.keyOf(duty), (Number(sent) + 1) % modulusOf(duty));
  }
}

/** A writer that meets the conditions in whatever fields the user leaves out. */
function writerFor(layout: Layout, checks: Check[]): Writer {
  const presets: Numeric[] = [];
  const defaults = [...layout.defaults];
  for (const aim of checks.flatMap(({ aims }) => aims)) {
    const { index, codec, entry } = aim.slot;
    if (!(codec instanceof Scalar)) {
      if (aim.operator === '=') defaults[index] = aim.value;
      continue;
    }
    if (index in presets || (aim.operator !== '=' && (entry.role || aim.slot.givesSize))) continue;
    const related = checks.filter(({ terms }) => terms.every(({ slot }) => slot.index === index));
    const usual = defaults[index] ?? entry.default;
    const bounds = related.flatMap(({ terms }) => terms.flatMap(around));
    const choices = [
      ...(aim.operator === '=' ? [aim.value] : []),
      usual === undefined ? codec.exactly(0) : codec.toRaw(usual),
      ...bounds,
    ];
    const raws: Value[] = [];
    const choice = choices.find((one) => ((raws[index] = one), related.every((check) => check.holds(raws))));
    if (choice !== undefined) presets[index] = choice as Numeric;
  }
  return new Writer(presets, defaults);
}
