import { UserError } from '../support/errors.js';
import { algorithmOf } from './checksums.js';
import type { Dictionary } from './dictionary.js';
import { FieldError, Writer } from './fields/codec.js';
import type { Slot } from './fields/members.js';
import { Scalar } from './fields/scalar.js';
import type { Value } from './protocol.js';
import { DictionaryError, Kinds, type Kind } from './packets/kinds.js';
import { flatten } from './packets/layout.js';
import { Pattern } from './text/pattern.js';

export { DictionaryError };

/** Finds now the mistakes that a protocol would otherwise meet only when it first uses a packet. */
export function checkDictionary(dictionary: Dictionary): Kinds {
  const kinds = new Kinds(dictionary.containers);
  for (const kind of kinds.all) checkKind(kind);
  for (const packet of dictionary.patterns ?? []) {
    if (kinds.get(new Pattern(packet).name)) throw new DictionaryError(packet.name, 'two packets have this name.');
  }
  return kinds;
}

function checkKind({ name, layout, container }: Kind): void {
  const { slots } = layout.members;
  const own = new Set(flatten(slots.slice(slots.length - container.entries.length)));
  for (const slot of container.defaults ? flatten(slots) : own) {
    try {
      checkValue(slot, layout.defaults[slot.index] ?? slot.entry.default);
      if (own.has(slot)) checkRole(slot);
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
      throw new DictionaryError(name, FieldError.within(slot.entry.name, error) as FieldError);
    }
  }
}

function checkValue({ codec }: Slot, value: Value | undefined): void {
  if (value === undefined) return;
  // A size that another field gives cannot be known here, so then only the form of the value is checked.
  if (codec.bits === undefined) codec.test('=', value);
  else codec.write(new Writer(), value);
}

function checkRole({ entry: { role }, codec }: Slot): void {
  if (!role || !(codec instanceof Scalar)) return;
  if (role.kind === 'sequence') codec.exactly(role.start ?? 0);
  if (role.kind === 'checksum' && codec.bits < 8 * algorithmOf(role.algorithm).bytes - 7) {
    throw new UserError(`its ${codec.bits} bits are too few for its checksum.`);
  }
}
