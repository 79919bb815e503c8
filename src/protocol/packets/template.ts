import { UserError } from '../../support/errors.js';
import type { Check } from '../fields/condition.js';
import type { ScalarSlot } from '../fields/members.js';
import { Scalar } from '../fields/scalar.js';
import { copyOf } from '../pool.js';
import type { Fields } from '../protocol.js';
import { counterOf, flatten, type Duty, type Layout } from './layout.js';
import type { SendCounters } from './send-counters.js';

/** The quick way to encode a packet whose fields never move: write the given numbers into a copy of a blank one. */
export class Template {
  /** The fields that can be set with no effect on any other. */
  private readonly free = new Map<string, ScalarSlot>();
  private readonly sequences: Duty[];

  /** `blank` encodes the packet with no fields given. */
  static of(layout: Layout, checks: Check[], blank: () => Uint8Array): Template | undefined {
    const { members, duties } = layout;
    const tested = new Set(checks.flatMap(({ terms }) => terms.map(({ slot }) => slot.index)));
    const tangled = duties.some(({ role, slot }) => role.kind === 'checksum' || tested.has(slot.index));
    if (tangled || members.bits === undefined || members.slots.some(({ entry }) => entry.offset !== undefined))
      return undefined;
    try {
      return new Template(layout, tested, blank());
    } catch (error) {
      if (error instanceof UserError) return undefined;
      throw error;
    }
  }

  private constructor(
    private readonly layout: Layout,
    tested: Set<number>,
    private readonly blank: Uint8Array,
  ) {
    const uses = new Map<string, number>();
    for (const { entry } of flatten(layout.members.slots)) uses.set(entry.name, (uses.get(entry.name) ?? 0) + 1);
    for (const [name, slot] of layout.members.visible) {
      const alone = uses.get(name) === 1 && !slot.entry.role && !tested.has(slot.index);
      if (alone && slot.codec instanceof Scalar) this.free.set(name, slot as ScalarSlot);
    }
    this.sequences = layout.duties.filter(({ role }) => role.kind === 'sequence');
  }

  /** Undefined, with no counter moved, wherever the general writer has to look. */
  encode(fields: Fields | undefined, counters: SendCounters): Uint8Array | undefined {
    const content = copyOf(this.blank, 0, this.blank.length);
    try {
      for (const name in fields) {
        const slot = this.free.get(name);
        if (!slot) return undefined;
        slot.codec.format.put(content, slot.position!, slot.codec.toRaw(fields[name]));
      }
    } catch {
      return undefined;
    }
    for (const duty of this.sequences) {
      const counter = counterOf(duty, counters, (slot) => this.layout.peek(content, slot));
      duty.slot.codec.format.put(content, duty.slot.position!, counter.next);
      counter.next = (counter.next + 1) % duty.modulus;
    }
    return content;
  }
}
