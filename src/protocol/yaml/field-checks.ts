import { FieldError } from '../fields/codec.js';
import { Scalar } from '../fields/scalar.js';
import { DictionaryError, type Kind } from '../packets/kinds.js';
import { flatten } from '../packets/layout.js';

/** Refuses fields that most likely are not what their author meant. */
export function checkFields({ name, container, layout: { members } }: Kind): void {
  const seen = new Set<string>();
  for (const { entry } of members.slots.filter((slot) => !slot.entry.hidden)) {
    const own = container.entries.includes(entry);
    if (own && seen.has(entry.name)) {
      throw new DictionaryError(name, new FieldError(entry.name, 'it already inherits a field of this name.'));
    }
    seen.add(entry.name);
  }
  let previous: Scalar | undefined;
  for (const { codec, position = 0, entry } of flatten(members.slots)) {
    if (!(codec instanceof Scalar)) continue;
    if (position % 8 !== 0 && previous && previous.format.lsb !== codec.format.lsb) {
      throw new DictionaryError(name, new FieldError(entry.name, 'fields that share a byte need the same "bitOrder".'));
    }
    previous = codec;
  }
  const { bits = 0 } = members;
  if (bits % 8 === 0 || container.abstract) return;
  const padding = `{ type: u${-bits & 7}, reserved: true }`;
  throw new DictionaryError(
    name,
    `its fields take ${bits} bits, which is not whole bytes. Check their widths, or add ${padding}.`,
  );
}
