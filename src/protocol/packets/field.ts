// Names that reach inside a packet: `position.x`, `samples[2]`.

import { suggest, UserError } from '../../support/errors.js';
import { Reader, type Codec } from '../fields/codec.js';
import { Members } from '../fields/members.js';
import { isMapping } from '../fields/values.js';
import type { Field, Fields, Value } from '../protocol.js';

type Key = string | number;

const MOST_ELEMENTS = 65_536;

/** Splits a name into keys. A field's own name may hold dots and brackets, so the longest that fits comes first. */
function resolve(root: Codec, written: string): { keys: Key[]; codec: Codec } {
  const keys: Key[] = [];
  let codec = root;
  for (let rest = written.trim(); rest !== ''; rest = rest.replace(/^\./, '')) {
    const cuts = [...rest.matchAll(/[.[]|$/g)].map(({ index }) => index).filter((index) => index > 0);
    const members = codec instanceof Members ? codec.visible : undefined;
    const own = cuts.findLast((cut) => members?.has(rest.slice(0, cut)));
    const element = own === undefined ? /^\[\s*(\d+)\s*\]/.exec(rest) : null;
    const key = element ? Number(element[1]) : rest.slice(0, own ?? cuts[0]);
    if (!codec.part) throw new UserError(`"${keys.at(-1)}" has no parts.`);
    codec = codec.part(key);
    keys.push(key);
    rest = rest.slice(element ? element[0].length : String(key).length);
  }
  return { keys, codec };
}

/** `codec` need only be able to test. */
export function fieldOf(packet: string, name: string, keys: readonly Key[], codec: Pick<Codec, 'test'>): Field {
  return {
    name,
    read(fields) {
      let value: Value | undefined = fields;
      for (const key of keys) {
        value = typeof value === 'object' && Object.hasOwn(value, key) ? (value as Fields)[key] : undefined;
      }
      return value;
    },
    test(operator, expected, margin) {
      try {
        return codec.test(operator, expected, margin);
      } catch (error) {
        throw error instanceof UserError ? new UserError(`${packet}.${name}: ${error.message}`) : error;
      }
    },
  };
}

export function noField(packet: string, written: string, names: Iterable<string>): UserError {
  return new UserError(`${packet} has no field "${written}". ${suggest(written, names)}`);
}

export function binaryField(packet: string, members: Members, written: string): Field {
  const name = written.trim();
  if (
    ![...members.visible.keys()].some((own) => name === own || name.startsWith(`${own}.`) || name.startsWith(`${own}[`))
  ) {
    throw noField(packet, name, members.visible.keys());
  }
  try {
    const { keys, codec } = resolve(members, name);
    const field = fieldOf(packet, name, keys, codec);
    if (!members.visible.get(keys[0] as string)!.entry.placeholder) return field;
    return {
      ...field,
      read: (fields, content) =>
        field.read(content && !Object.hasOwn(fields, keys[0]) ? reread(members, content) : fields),
    };
  } catch (error) {
    throw error instanceof UserError ? new UserError(`${packet}.${name}: ${error.message}`) : error;
  }
}

/** The fields that a packet would have as the kind that it extends. */
function reread(members: Members, content: Uint8Array): Fields {
  try {
    return members.read(new Reader(content));
  } catch (error) {
    if (error instanceof UserError) return {};
    throw error;
  }
}

/** Turns `{ 'position.x': 1 }` into `{ position: { x: 1 } }`. */
export function nest(fields: Fields, members: Members): Fields {
  let flat = true;
  for (const name in fields) flat &&= members.visible.has(name);
  if (flat) return fields;

  const nested: Fields = {};
  const made = new Set<Value>([nested]);
  for (const [name, value] of Object.entries(fields)) {
    const { keys } = resolve(members, name);
    let holder = nested;
    keys.forEach((key, depth) => {
      const last = depth === keys.length - 1;
      if (typeof key === 'number' && key >= MOST_ELEMENTS)
        throw new UserError(`give "${name}" as part of a whole list.`);
      if (Object.hasOwn(holder, key) && (last || !made.has(holder[key])))
        throw new UserError(`"${name}" is given twice.`);
      if (last) holder[key] = value;
      else if (!Object.hasOwn(holder, key)) made.add((holder[key] = typeof keys[depth + 1] === 'number' ? [] : {}));
      holder = holder[key] as Fields;
    });
  }
  return fill(nested, members, made) as Fields;
}

/** Lengthens the lists that were given in part to their fixed size, with empty elements. */
function fill(value: Value, codec: Codec, made: Set<Value>): Value {
  if (!made.has(value)) return value;
  if (Array.isArray(value) && codec.bits !== undefined) value.length = codec.bits / codec.part!(0).bits!;
  for (const [key, part] of Object.entries(value)) fill(part, codec.part!(isMapping(value) ? key : Number(key)), made);
  return value;
}
