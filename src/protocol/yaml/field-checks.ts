import { FieldError } from '../fields/codec.js';
import { Scalar } from '../fields/scalar.js';
import { DictionaryError, type Kind } from '../packets/kinds.js';
import { flatten } from '../packets/layout.js';

/** Refuses a length that is also the size of a field, if the two can never agree. Its `adjust` must be settled. */
export function checkSizedByLength({ name, container, layout }: Kind): void {
  const { slots } = layout.members;
  const varying = slots.filter(({ codec, checks }) => codec.bits === undefined || checks);
  if (varying.length !== 1 || varying[0].checks || container.abstract || layout.allowLonger) return;
  const { type, name: field } = varying[0].entry;
  const size = type.kind === 'array' ? type.count : type.kind === 'bytes' || type.kind === 'string' ? type.bits : 0;
  const each = type.kind !== 'array' ? 1 : type.of.kind === 'integer' || type.of.kind === 'float' ? type.of.bits : 0;
  if (typeof size !== 'object' || !('field' in size) || each === 0) return;
  const role = layout.duties.find(({ slot }) => slot.entry.name === size.field)?.role;
  if (role?.kind !== 'length') return;
  const others = slots.reduce((bits, { codec }) => bits + (codec.bits ?? 0), 0);
  const { slope = 1, intercept = 0 } = size;
  if (each * slope === 8 * (role.unit ?? 1) && others + each * intercept === 8 * role.adjust) return;
  const key = type.kind === 'array' ? 'count' : 'size';
  throw new DictionaryError(
    name,
    new FieldError(
      field,
      `"${size.field}" counts other bytes than these. Write ${key}: rest, and say what "${size.field}" counts by its "counts", "times" and "plus".`,
    ),
  );
}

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
