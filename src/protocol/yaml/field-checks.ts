import type { Type } from '../dictionary.js';
import { FieldError } from '../fields/codec.js';
import { Scalar } from '../fields/scalar.js';
import { DictionaryError, type Kind } from '../packets/kinds.js';
import { flatten } from '../packets/layout.js';

/** The field that gives a type its size, with the bits that the type takes as slope × that field + intercept. */
function sizeRuleOf(type: Type): { field: string; slope: number; intercept: number } | undefined {
  const size = type.kind === 'array' ? type.count : type.kind === 'bytes' || type.kind === 'string' ? type.bits : 0;
  const each = type.kind !== 'array' ? 1 : type.of.kind === 'integer' || type.of.kind === 'float' ? type.of.bits : 0;
  if (typeof size !== 'object' || !('field' in size) || each === 0) return undefined;
  return { field: size.field, slope: each * (size.slope ?? 1), intercept: each * (size.intercept ?? 0) };
}

/** Refuses a length that is also the size of a field, if the two cannot agree. Its `adjust` must be settled. */
export function checkSizedByLength({ name, container, layout }: Kind): void {
  const { slots } = layout.members;
  if (container.abstract || layout.allowLonger || slots.some(({ checks }) => checks)) return;
  const varying = slots.filter(({ codec }) => codec.bits === undefined);
  const fixedBits = slots.reduce((bits, { codec }) => bits + (codec.bits ?? 0), 0);
  for (const { entry } of varying) {
    const rule = sizeRuleOf(entry.type);
    const role = layout.duties.find(({ slot }) => slot.entry.name === rule?.field)?.role;
    if (!rule || role?.kind !== 'length') continue;
    const step = 8 * (role.unit ?? 1);
    // Other fields that vary need a share of the length.
    const agrees =
      varying.length > 1 ? rule.slope < step : rule.slope === step && fixedBits + rule.intercept === 8 * role.adjust;
    if (agrees) continue;
    const key = entry.type.kind === 'array' ? 'count' : 'size';
    const advice = `If it counts this field alone, take away its role. Otherwise write ${key}: rest here.`;
    throw new DictionaryError(
      name,
      new FieldError(entry.name, `"${rule.field}" counts other bytes than these. ${advice}`),
    );
  }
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
