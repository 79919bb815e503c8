import type { Condition, Container, Entry } from '../dictionary.js';
import type { Library } from './library.js';
import { Unsupported, type Element } from './xml.js';

/** The containers made so far, and where in the file each one and each entry came from. */
export class Packets {
  readonly containers: Container[] = [];
  readonly origins = new Map<Container | Entry, Element>();
  private readonly taken = new Set<string>();

  constructor(readonly library: Library) {}

  /** A name that no other container has: the first of `names` that is free. */
  claim(names: string[]): string {
    let name = names.find((one) => !this.taken.has(one)) ?? names.at(-1)!;
    while (this.taken.has(name)) name += '_';
    this.taken.add(name);
    return name;
  }

  add(container: Container, origin: Element): void {
    this.containers.push(container);
    this.origins.set(container, origin);
  }
}

/** Runs `read`. What it cannot follow puts this one packet out of use, and leaves the rest of the dictionary whole. */
export function attempt(container: Container, read: () => void): void {
  try {
    read();
  } catch (error) {
    if (!(error instanceof Unsupported)) throw error;
    container.unsupported ??= error.message;
  }
}

/** Drops the conditions on fields that the sender fills in, where files give placeholders. */
export function withoutFilled(when: Condition[], filled: string[]): Condition[] {
  return when.filter((condition) => !('field' in condition && filled.includes(condition.field)));
}
