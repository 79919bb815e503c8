// Settles every name and number of the generated C, and refuses what the C library cannot hold.
import { UserError } from '../../support/errors.js';
import { machineSlots, transitionsOf, type Machine, type Model, type Slot, type Vertex } from '../editor/model.js';
import { claimName } from '../editor/names.js';
import { describeFunction, functionsOf, isElse, type ModelFunction } from '../functions.js';
import { locate } from '../generated.js';
import { baseNameOf, naturalOrder } from '../naming.js';
import { isFwProfileCallback, isReserved, isStandardInclude } from './reserved.js';
import { numberTriggers } from './triggers.js';

export interface COptions {
  /** Numbers for triggers, in place of those made from their names. */
  triggers?: Record<string, number>;
}

export interface CFunction {
  name: string;
  isGuard: boolean;
  about: string[];
  /** Who defines it: the model (as `body`), the user, whatever the model includes, or the FW Profile library. */
  origin: 'model' | 'user' | 'include' | 'library';
  body: string;
  fileLocal: boolean;
}

/** The C library counts in signed bytes. */
const MOST = { states: 126, choices: 126, transitions: 127, actions: 126, guards: 126 };

export const inIdOrder = (vertices: Vertex[]): Vertex[] => vertices.toSorted((a, b) => naturalOrder(a.name, b.name));

/** A name that is given several bodies is that many functions. A use with no body means the first. */
function byBody(fn: ModelFunction): ModelFunction[] {
  const first = fn.uses.find(({ slot }) => slot.code)?.slot.code;
  const bodyOf = ({ slot }: ModelFunction['uses'][number]): string | undefined => slot.code || first;
  return [...new Set(fn.uses.map(bodyOf))].map((body) => ({
    ...fn,
    uses: fn.uses.filter((use) => bodyOf(use) === body),
  }));
}

export class Plan {
  readonly base: string;
  /** The parts of the library's names that tell machines from procedures. */
  readonly api: 'FwSm' | 'FwPr';
  readonly stem: 'sm' | 'pr';
  readonly includeGuard: string;
  readonly warnings: string[] = [];
  /** The macro for each state and choice. */
  readonly ids = new Map<Vertex, string>();
  readonly triggers = new Map<string, { macro: string; number: number }>();
  readonly functions: CFunction[] = [];
  private readonly functionOf = new Map<Slot, CFunction>();
  private readonly taken = new Set<string>();

  constructor(
    readonly model: Model,
    { triggers = {} }: COptions,
  ) {
    const isProcedure = model.kind === 'procedure';
    this.base = baseNameOf(model);
    this.api = isProcedure ? 'FwPr' : 'FwSm';
    this.stem = isProcedure ? 'pr' : 'sm';
    this.taken.add(`${this.base}Create`);

    // Names that users write in their own code are claimed first, so that they keep them.
    for (const { name } of model.variables) this.taken.add(name);
    for (const state of model.machines.flatMap(({ states }) => states)) this.ids.set(state, this.claim(state.name));
    const functions = functionsOf(model).flatMap(byBody);
    const isNamed = ({ uses }: ModelFunction): boolean => uses[0].slot.func !== '';
    for (const fn of functions.filter(isNamed)) this.addFunction(fn);
    for (const [name, number] of numberTriggers(model.triggers, triggers)) this.addTrigger(name, number);
    for (const fn of functions.filter((fn) => !isNamed(fn))) this.addFunction(fn);
    for (const choice of model.machines.flatMap(({ choices }) => choices))
      this.ids.set(choice, this.claim(choice.name));
    this.includeGuard = claimName(`${this.base.toUpperCase()}_H_`, this.taken);
    for (const machine of model.machines) this.checkSizes(machine);
  }

  /** A name of the generator's own, which begins with the model's. */
  claim(name: string): string {
    return claimName(`${this.base}_${name.replace(/\W/g, '_')}`, this.taken);
  }

  nameOf(slot: Slot | undefined): string {
    return slot ? this.functionOf.get(slot)!.name : 'NULL';
  }

  sizesOf(machine: Machine): typeof MOST {
    const functions = [...new Set(machineSlots(machine).map((slot) => this.functionOf.get(slot)!))];
    const guards = functions.filter(({ isGuard }) => isGuard).length;
    return {
      states: machine.states.length,
      choices: machine.choices.length,
      transitions: transitionsOf(machine).length,
      actions: functions.length - guards,
      guards,
    };
  }

  private checkSizes(machine: Machine): void {
    for (const [what, size] of Object.entries(this.sizesOf(machine)) as [keyof typeof MOST, number][]) {
      if (size <= MOST[what]) continue;
      const cause = `the C library allows ${MOST[what]} ${what} at one level of a model, and this one has ${size}`;
      throw new UserError(locate(machine.initials[0], cause));
    }
  }

  private isFree(name: string): boolean {
    return !isReserved(name) && !this.taken.has(name);
  }

  /** The user's own name if C allows it, and else that name after the model's, with a warning. */
  private keep(name: string, what: string, where: Parameters<typeof locate>[0] | undefined): string {
    if (this.isFree(name)) return claimName(name, this.taken);
    const renamed = this.claim(name);
    const cause = `the ${what} ${name} is named ${renamed} in C, where its own name is taken`;
    this.warnings.push(locate(where ?? this.model.root.initials[0], cause));
    return renamed;
  }

  private addTrigger(name: string, number: number): void {
    const firstUse = this.model.machines.flatMap(transitionsOf).find(({ trigger }) => trigger === name);
    this.triggers.set(name, { macro: this.keep(name, 'trigger', firstUse), number });
  }

  private addFunction(fn: ModelFunction): void {
    const { name, isGuard, uses } = fn;
    const [{ slot, owner }] = uses;
    const body = uses.find((use) => use.slot.code)?.slot.code ?? (!slot.func && isElse(fn) ? 'return 1;' : '');
    const origin = body ? 'model' : this.originWithoutBody(fn);
    const planned = {
      name: origin === 'library' ? name : slot.func ? this.keep(name, 'function', owner) : this.claim(name),
      isGuard,
      about: describeFunction(this.model, fn),
      origin,
      body,
      fileLocal: origin === 'model' && !slot.func,
    };
    this.functions.push(planned);
    for (const use of uses) this.functionOf.set(use.slot, planned);
  }

  private originWithoutBody({ name, isGuard, uses }: ModelFunction): CFunction['origin'] {
    if (uses.some(({ slot }) => slot.kind !== 'call')) return 'user';
    if (isFwProfileCallback(name, this.api, isGuard)) return 'library';
    // It is about to be renamed, and no include defines it under the new name.
    if (!this.isFree(name)) return 'user';
    if (!this.model.includes.every(isStandardInclude)) return 'include';
    const cause = `${name} is called, but nothing in the model declares it; ${this.base}.h declares it for you to write`;
    this.warnings.push(locate(uses[0].owner, cause));
    return 'user';
  }
}
