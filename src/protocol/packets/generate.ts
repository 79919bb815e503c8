// Generated code for the common case: fields that lie in the same place in every packet. It only ever gives what
// the general reader would. A dictionary may come from a trace, so nothing from it enters the code but numbers that
// are checked to be whole, and names as string literals.

import type { Operator } from '../dictionary.js';
import { Reader } from '../fields/codec.js';
import type { Check } from '../fields/condition.js';
import type { Slot } from '../fields/members.js';
import { Scalar } from '../fields/scalar.js';
import type { Packet } from '../protocol.js';
import type { Layout } from './layout.js';

const OPERATORS: Record<Operator, string> = { '=': '===', '!=': '!==', '<': '<', '<=': '<=', '>': '>', '>=': '>=' };

const words = new Int32Array(2);
const [LOW, HIGH] = new Uint8Array(Int32Array.of(1).buffer)[0] === 1 ? [0, 1] : [1, 0];
const TOOLS = { Reader, words, single: new Float32Array(words.buffer), double: new Float64Array(words.buffer) };

/** A function of the bytes `b`, and the values that it uses. */
class Source {
  private readonly constants: unknown[] = [];

  use(constant: unknown): string {
    return `k${this.constants.push(constant) - 1}`;
  }

  build<T>(body: string): (bytes: Uint8Array) => T {
    const names = this.constants.map((_, index) => `const k${index} = k[${index}];`).join('');
    const code = `'use strict'; const { Reader, words, single, double } = tools; ${names} return (b) => { ${body} };`;
    return new Function('k', 'tools', code)(this.constants, TOOLS);
  }

  /** An expression for the raw number in a slot. */
  raw(codec: Scalar, position: number): string {
    const { type, bits, format } = codec;
    const { little, lsb } = format;
    const word = (at: number): string | undefined => pattern(at, Math.min(bits, 32), little, lsb);
    const first = word(position);
    if (first !== undefined && type.kind === 'integer' && bits <= 32) {
      if (type.encoding === 'twosComplement') return `(${first} << ${32 - bits} >> ${32 - bits})`;
      if ((type.encoding ?? 'unsigned') === 'unsigned') return bits === 32 ? `(${first} >>> 0)` : first;
    }
    if (first !== undefined && type.kind === 'float' && bits === 32) return `(words[0] = ${first}, single[0])`;
    if (first !== undefined && type.kind === 'float' && bits === 64) {
      const [one, other] = little ? [LOW, HIGH] : [HIGH, LOW];
      return `(words[${one}] = ${first}, words[${other}] = ${word(position + 32)}, double[0])`;
    }
    return `${this.use(format.get)}(b, ${whole(position)})`;
  }
}

function whole(value: unknown): number {
  if (Number.isSafeInteger(value)) return value as number;
  throw new TypeError('Generated code takes only whole numbers.');
}

/** The bits of a field as a 32-bit integer, if they lie in one run within four bytes. */
function pattern(position: number, bits: number, little: boolean, lsb: boolean): string | undefined {
  const used = whole(position) & 7;
  const bytes = Math.ceil((used + whole(bits)) / 8);
  const aligned = used === 0 && bits % 8 === 0;
  if (bytes > 4 || (little !== lsb && !aligned && bits > 8)) return undefined;
  const lowFirst = aligned ? little : lsb;
  const parts = Array.from(
    { length: bytes },
    (_, i) => `b[${(position >> 3) + i}] << ${8 * (lowFirst ? i : bytes - 1 - i)}`,
  );
  if (aligned) return `(${parts.join(' | ')})`;
  return `((${parts.join(' | ')}) >>> ${lsb ? used : 8 * bytes - used - bits} & ${2 ** bits - 1})`;
}

/** Gives the index of the first layout whose own checks hold, or -1. */
export function generateSelector(layouts: readonly Layout[]): (content: Uint8Array) => number {
  const source = new Source();
  function inline({ simple, terms: [term] }: Check): string | undefined {
    if (!simple || !Number.isSafeInteger(term.value)) return undefined;
    const { codec, position, checks } = term.slot;
    if (position === undefined || checks || !(codec instanceof Scalar) || codec.bits > 53 || codec.bcd)
      return undefined;
    const comparison = `${source.raw(codec, position)} ${OPERATORS[term.operator]} ${whole(term.value)}`;
    return `b.length >= ${Math.ceil((position + codec.bits) / 8)} && ${comparison}`;
  }
  const lines = layouts.map((layout, index) => {
    const tests = layout.checks.map((check) => inline(check) ?? `${source.use(tester(layout, check))}(b)`);
    return `if (${tests.join(' && ') || 'true'}) return ${index};`;
  });
  return source.build(`${lines.join('\n')} return -1;`);
}

function tester(layout: Layout, check: Check): (content: Uint8Array) => boolean {
  return (content) => {
    const raws = [];
    for (const { slot } of check.terms) raws[slot.index] = layout.peek(content, slot);
    return check.holds(raws);
  };
}

/** Gives the packet, or undefined wherever the general reader has to look. */
export function generateDecoder(name: string, layout: Layout): (content: Uint8Array) => Packet | undefined {
  const { members, duties, allowLonger } = layout;
  if (members.bits === undefined || duties.some(({ role }) => role.kind === 'checksum')) return () => undefined;
  const source = new Source();
  const lines = [`if (b.length ${allowLonger ? '<' : '!=='} ${whole(Math.ceil(members.bits / 8))}) return undefined;`];
  for (const { slot, role } of duties) {
    if (role.kind !== 'length') continue;
    const length = `Number(${source.raw(slot.codec, slot.position!)}) * ${whole(role.unit ?? 1)} + ${whole(role.adjust)}`;
    lines.push(`if (${length} !== b.length) return undefined;`);
  }
  const slots = [...members.visible.values()];
  if (slots.some(({ codec }) => !(codec instanceof Scalar))) lines.push('const reader = new Reader(b);');

  function value({ codec, position }: Slot): string {
    if (!(codec instanceof Scalar)) return `(reader.at = ${whole(position)}, ${source.use(codec)}.read(reader))`;
    return `${codec.plain ? '' : source.use(codec.cook)}(${source.raw(codec, position!)})`;
  }
  const fields = slots.map((slot) => `${JSON.stringify(String(slot.entry.name))}: ${value(slot)}`);
  return source.build(
    `${lines.join('\n')} return { name: ${source.use(name)}, fields: { ${fields.join(',\n')} }, content: b };`,
  );
}
