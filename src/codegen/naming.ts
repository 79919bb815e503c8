import type { Model } from './editor/model.js';

const LONGEST_BASE_NAME = 100;
/** These would give a header or a `Create` that the C library has. */
const LIBRARY_NAME = /^Fw(Sm|Pr)(Config|Constants|Core|[DS]Create|Private)?$/i;

/** What generated files and their contents are named after: `my test_sm` gives `MyTestsm`. */
export function baseNameOf({ name }: Model): string {
  const words = name.normalize('NFD').split(/\s+/);
  const joined = words.map((word) => word.charAt(0).toUpperCase() + word.slice(1)).join('');
  const base = joined.replace(/[^A-Za-z0-9]/g, '').slice(0, LONGEST_BASE_NAME);
  return /^[A-Za-z]/.test(base) && !LIBRARY_NAME.test(base) ? base : `Model${base}`;
}

const compare = <T>(a: T, b: T): number => (a < b ? -1 : a > b ? 1 : 0);

/** Orders names as people do: case is ignored, and `s9` comes before `S10`. It is the same in every locale. */
export function naturalOrder(a: string, b: string): number {
  const width = Math.max(a.length, b.length);
  const key = (name: string): string => name.toLowerCase().replace(/\d+/g, (digits) => digits.padStart(width, '0'));
  return compare(key(a), key(b)) || compare(a, b);
}
