import { parseHex, showBytes, toHex } from '../../support/bytes.js';
import { UserError } from '../../support/errors.js';
import type { YamlFile, YamlPath } from '../../support/yaml-file.js';
import type { Literal } from '../dictionary.js';
import { hintFor, type Hints } from './hints.js';

/** A place in a protocol file, at which mistakes are reported. */
export class Place {
  constructor(
    readonly file: YamlFile,
    readonly path: YamlPath = [],
  ) {}

  get exists(): boolean {
    return (
      this.path.reduce((data, key) => (data as Record<PropertyKey, unknown> | undefined)?.[key], this.file.data) !==
      undefined
    );
  }

  at(...keys: PropertyKey[]): Place {
    return new Place(this.file, [...this.path, ...keys]);
  }

  error(cause: string): UserError {
    return this.file.error(this.path, cause);
  }

  within<T>(read: () => T): T {
    return this.file.within(this.path, read);
  }

  /** Refuses the keys that the schema knows, but that would have no effect on this kind of thing. */
  only(spec: object, keys: readonly string[], what: string, hints: Hints = {}): void {
    const stray = Object.keys(spec).find((key) => !keys.includes(key));
    if (stray === undefined) return;
    const hint = hintFor(stray, hints) ?? `That takes: ${keys.join(', ')}.`;
    throw this.at(stray).error(`"${stray}" does not go with ${what}. ${hint}`);
  }

  need<T extends object, K extends keyof T & string>(spec: T, key: K, what: string): NonNullable<T[K]> {
    const value = spec[key];
    if (value === undefined || value === null) throw this.error(`${what} needs "${key}".`);
    return value;
  }
}

/** Bytes that a file gives in hex, in the dictionary's form. */
export function hexOf(written: string, place: Place): string {
  if (written === '') throw place.error('It needs at least one byte.');
  if (!/[\da-f]/i.test(written))
    throw place.error(`Write bytes in hex: ${JSON.stringify(written)} is "${showBytes(Buffer.from(written))}".`);
  return toHex(place.within(() => parseHex(written)));
}

/** JSON has no bigint, NaN or infinity, so they become text. */
export function toLiteral(value: unknown): Literal | undefined {
  if (value === undefined || value === null) return undefined;
  const unusual = (one: unknown): boolean =>
    typeof one === 'bigint' || (typeof one === 'number' && !Number.isFinite(one));
  try {
    return JSON.parse(JSON.stringify(value, (_, one) => (unusual(one) ? String(one) : one)));
  } catch {
    throw new UserError('A value cannot contain itself.');
  }
}
