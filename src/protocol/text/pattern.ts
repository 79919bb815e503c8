import { UserError } from '../../support/errors.js';
import type { Direction, TextPacket } from '../dictionary.js';
import { FieldError } from '../fields/codec.js';
import { fieldOf, noField } from '../packets/field.js';
import { DictionaryError } from '../packets/kinds.js';
import type { SendCounters } from '../packets/send-counters.js';
import type { Count, Field, Fields, Value } from '../protocol.js';
import { Token } from './token.js';

/** A packet that is a line of text. Matching never backtracks, so its time grows only with the line. */
export class Pattern {
  readonly name: string;
  private readonly parts: (string | Token)[];
  private readonly tokens = new Map<string, Token>();
  private readonly counter: Token | undefined;

  constructor(readonly packet: TextPacket) {
    this.name = packet.name;
    this.parts = packet.parts.map((part) =>
      typeof part === 'string' ? part : this.within(part.name, () => new Token(part)),
    );
    this.parts.forEach((part, index) => {
      if (typeof part === 'string') return;
      this.within(part.name, () => {
        if (this.tokens.has(part.name)) throw new UserError('it stands twice in the line.');
        if (!part.shape && this.parts[index + 1] instanceof Token) throw new UserError('nothing says where it ends.');
        if (part.field.default !== undefined) part.write(part.field.default);
      });
      this.tokens.set(part.name, part);
    });
    this.counter = [...this.tokens.values()].find(({ field }) => field.role);
  }

  travels(direction: Direction): boolean {
    return (this.packet.direction ?? direction) === direction;
  }

  match(line: string): { fields: Fields; raw: Fields } | undefined {
    const fields: Fields = {};
    const raw: Fields = {};
    let at = 0;
    for (const [index, part] of this.parts.entries()) {
      if (typeof part === 'string') {
        if (!line.startsWith(part, at)) return undefined;
        at += part.length;
        continue;
      }
      const text = this.textOf(part, index, line, at);
      if (part.field.optional && !text) continue;
      const read = text === undefined ? undefined : part.read(text);
      if (!read) return undefined;
      fields[part.name] = read.value;
      raw[part.name] = read.raw;
      at += text!.length;
    }
    return line.slice(at).trim() === '' ? { fields, raw } : undefined;
  }

  write(fields: Fields = {}, counters: SendCounters): string {
    for (const name in fields) if (!this.tokens.has(name)) throw noField(this.name, name, this.tokens.keys());
    const given = (name: string): Value | undefined => (Object.hasOwn(fields, name) ? fields[name] : undefined);
    const counter = this.counter && given(this.counter.name) === undefined ? this.counter : undefined;
    const count = counter && counters.get(counter.name, counter.name);
    const texts = this.parts.map((part) =>
      typeof part === 'string'
        ? part
        : this.within(part.name, () =>
            part.write(part === counter ? count!.next : (given(part.name) ?? part.field.default)),
          ),
    );
    const line = texts.join('');

    // A value that holds the text which follows it would be read as other values.
    let at = 0;
    this.parts.forEach((part, index) => {
      if (
        part instanceof Token &&
        (this.textOf(part, index, line, at) ?? (part.field.optional && '')) !== texts[index]
      ) {
        const cause = texts[index] === '' ? 'it needs a value.' : `${JSON.stringify(texts[index])} cannot stand there.`;
        throw new DictionaryError(this.name, new FieldError(part.name, cause));
      }
      at += texts[index].length;
    });
    if (count) count.next = (count.next + 1) % counter.field.role!.modulus;
    return line;
  }

  field(written: string): Field {
    const token = this.tokens.get(written.trim());
    if (!token) throw noField(this.name, written, this.tokens.keys());
    return fieldOf(this.name, token.name, [token.name], token);
  }

  count(fields: Fields): Count | undefined {
    const { counter } = this;
    const value = counter && fields[counter.name];
    return typeof value === 'number' ? { key: counter!.name, value, modulus: counter!.field.role!.modulus } : undefined;
  }

  /** Free text and words stop where the text that follows them first occurs. */
  private textOf({ shape, field }: Token, index: number, line: string, at: number): string | undefined {
    const next = this.parts[index + 1];
    const free = typeof next === 'string' && !field.labels && !field.width && (!shape || field.type === 'word');
    const last = index + 2 === this.parts.length && !shape;
    const end = !free ? line.length : last ? line.lastIndexOf(next) : line.indexOf(next, at);
    if (end < at) return undefined;
    if (!shape) return line.slice(at, end);
    shape.lastIndex = at;
    return shape.exec(line.slice(0, end))?.[0];
  }

  private within<T>(field: string, work: () => T): T {
    try {
      return work();
    } catch (error) {
      throw error instanceof UserError ? new DictionaryError(this.name, new FieldError(field, error.message)) : error;
    }
  }
}
