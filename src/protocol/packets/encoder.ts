import { UserError } from '../../support/errors.js';
import { plural } from '../../support/wording.js';
import { checksumIn } from '../checksums.js';
import type { Direction } from '../dictionary.js';
import { Writer, type Numeric } from '../fields/codec.js';
import { around, type Check } from '../fields/condition.js';
import { Scalar } from '../fields/scalar.js';
import { copyOf } from '../pool.js';
import type { Fields, Value } from '../protocol.js';
import { nest } from './field.js';
import { DictionaryError, type Kind } from './kinds.js';
import { counterOf, type Duty, type Layout, type RawOf } from './layout.js';
import { SendCounters, type Counter } from './send-counters.js';
import { Template } from './template.js';

/** Encodes one kind of packet for one sender. */
export class PacketEncoder {
  private readonly writer: Writer;
  private readonly layout: Layout;
  private readonly checks: Check[] = [];
  /** Checksums go last, since they may cover the rest. */
  private readonly duties: Duty[];
  private readonly template: Template | undefined;

  constructor(
    private readonly kind: Kind,
    private readonly direction: Direction,
    private readonly counters: SendCounters,
  ) {
    if (kind.unsupported) throw new UserError(kind.unsupported);
    if (kind.container.abstract)
      throw new UserError(`${kind.name} is only a base for other packets, and cannot be sent.`);
    const layout = (this.layout = kind.layout);
    for (let one: Layout | undefined = layout; one; one = one.base) this.checks.push(...one.checks);
    this.duties = layout.duties.toSorted(
      (a, b) => Number(a.role.kind === 'checksum') - Number(b.role.kind === 'checksum'),
    );
    this.writer = writerFor(layout, this.checks);
    this.template = Template.of(layout, this.checks, () => this.write(undefined, new SendCounters()));
  }

  encode(fields: Fields | undefined): Uint8Array {
    return this.template?.encode(fields, this.counters) ?? this.write(fields, this.counters);
  }

  private write(fields: Fields | undefined, counters: SendCounters): Uint8Array {
    const { writer, layout } = this;
    writer.restart();
    try {
      layout.members.write(writer, fields && nest(fields, layout.members));
      const length = Math.ceil(writer.extent / 8);
      const used: [Counter, number][] = [];
      // From the bytes, since an entry that overlaps this one may have had the last word.
      const written: RawOf = ({ index, codec }) =>
        writer.raws[index] !== undefined && codec instanceof Scalar
          ? codec.format.get(writer.bytes, writer.positions[index])
          : writer.raws[index];
      for (const duty of this.duties) {
        const { index, codec } = duty.slot;
        if (!writer.open[index] || writer.raws[index] === undefined) continue;
        const counter = duty.role.kind === 'sequence' ? counterOf(duty, counters, written) : undefined;
        if (counter) used.push([counter, (counter.next + 1) % duty.modulus]);
        const raw = (writer.raws[index] = counter?.next ?? this.valueFor(duty, length));
        codec.format.put(writer.bytes, writer.positions[index], raw);
      }
      const content = copyOf(writer.bytes, 0, length);
      for (const check of this.checks) {
        if (check.holds(writer.raws) || check.holds(layout.skim(content))) continue;
        throw new UserError(`every packet of this kind has ${check.text}.`);
      }
      // Only now, so that a refused packet uses up no count.
      for (const [counter, next] of used) counter.next = next;
      return content;
    } catch (error) {
      throw error instanceof UserError ? new DictionaryError(this.kind.name, error) : error;
    }
  }

  private valueFor({ role, slot }: Duty, length: number): Numeric {
    const { bytes, positions } = this.writer;
    if (role.kind === 'checksum')
      return checksumIn(bytes.subarray(0, length), role, positions[slot.index], slot.codec.bits);
    if (role.kind !== 'length') return this.direction === 'toDevice' ? 1 : 0;
    const value = (length - role.adjust) / (role.unit ?? 1);
    if (Number.isInteger(value) && value >= 0 && value <= slot.codec.format.max) return value;
    const cause = value < 0 ? 'is too short' : Number.isInteger(value) ? 'is too long' : 'has the wrong length';
    throw new UserError(`with ${plural(length, 'byte')}, it ${cause} for its field "${slot.entry.name}".`);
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
