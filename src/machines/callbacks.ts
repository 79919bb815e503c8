import { suggest, UserError } from '../support/errors.js';

export type Action<Owner> = (owner: Owner) => void;
export type Guard<Owner> = (owner: Owner) => boolean;

/** One named action or guard of one instance. Every element that uses the name shares it, so an override reaches all. */
export interface Slot<F> {
  readonly name: string;
  fn: F;
}

/** Finds the function for a name, or else says which names there are. */
export interface Source<F> {
  get(name: string): F | undefined;
  keys(): Iterable<string>;
}

export const sourceOf = <F>(functions: Readonly<Record<string, F>> = {}): Source<F> => ({
  get: (name) => (Object.hasOwn(functions, name) ? functions[name] : undefined),
  keys: () => Object.keys(functions),
});

/** The actions, or the guards, of one instance. */
export class Callbacks<F> implements Source<F> {
  private readonly slots = new Map<string, Slot<F>>();

  /** `subject` opens each message, as in `Machine "door"`. */
  constructor(
    private readonly subject: string,
    private readonly noun: 'action' | 'guard',
    private readonly source: Source<F>,
  ) {}

  get(name: string): F | undefined {
    return this.slots.get(name)?.fn;
  }

  keys(): Iterable<string> {
    return this.slots.keys();
  }

  use(name: string | undefined): Slot<F> | undefined {
    if (!name) return undefined;
    if (!this.slots.has(name)) {
      const fn = this.source.get(name);
      if (typeof fn !== 'function') {
        const help = suggest(name, this.source.keys());
        throw new UserError(`${this.subject}: no function was given for the ${this.noun} "${name}". ${help}`);
      }
      this.slots.set(name, { name, fn });
    }
    return this.slots.get(name);
  }

  /** Replaces the function of that name, or every use of that function. If there is none, returns a complaint. */
  override(old: string | F, replacement: F): string | undefined {
    const found = [...this.slots.values()].filter(({ name, fn }) => old === name || old === fn);
    for (const slot of found) slot.fn = replacement;
    if (found.length > 0) return undefined;
    return typeof old === 'string'
      ? `it has no ${this.noun} "${old}" to override. ${suggest(old, this.keys())}`
      : `it does not use the ${this.noun} that is to be overridden.`;
  }
}

export function forceGuard<F>(subject: string, levels: Callbacks<F>[], name: string, guard: F): void {
  const names = new Set(levels.flatMap((guards) => [...guards.keys()]));
  if (!names.has(name)) throw new UserError(`${subject} has no guard "${name}". ${suggest(name, names)}`);
  for (const guards of levels) guards.override(name, guard);
}
