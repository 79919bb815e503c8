import { suggest } from '../support/errors.js';
import { Callbacks, forceGuard, type Action, type Guard, type Slot, type Source } from './callbacks.js';
import { checkOneMachine } from './check-machine.js';
import { buildVertices, type Transition, type Vertex } from './machine-tables.js';
import { EXECUTE, INITIAL, type MachineModel } from './model.js';
import type { MachineNames } from './names.js';
import { Audience, type Observer } from './observer.js';
import { assertRunnable, ConfigurationError, withFault, type MachineCode, type Problem } from './problems.js';

/** One instance of a machine. Every call is synchronous and runs to completion. */
export class StateMachine<Names extends MachineNames = MachineNames, Data = unknown> {
  private current: Vertex<StateMachine> | undefined = undefined;
  private audience: Audience | undefined = undefined;
  private executions = 0;
  private executionsInState = 0;
  private fault: Problem<MachineCode> | undefined;
  private readonly problems: readonly Problem<MachineCode>[];
  private readonly actions: Callbacks<Action<StateMachine>>;
  private readonly guards: Callbacks<Guard<StateMachine>>;
  private readonly vertices: Map<string, Vertex<StateMachine>>;
  private readonly initial: Vertex<StateMachine>;

  /** @internal Use `createMachine` or `derive`. */
  constructor(
    readonly model: MachineModel,
    within: readonly string[],
    actions: Source<Action<StateMachine>>,
    guards: Source<Guard<StateMachine>>,
    public data: Data,
    private readonly derived: boolean,
  ) {
    ({ problems: this.problems, error: this.fault } = checkOneMachine(model, within));
    this.actions = new Callbacks(`Machine "${model.name}"`, 'action', actions);
    this.guards = new Callbacks(`Machine "${model.name}"`, 'guard', guards);
    this.vertices = buildVertices(model, this.actions, this.guards);
    this.initial = this.vertices.get(INITIAL)!;
  }

  get name(): string {
    return this.model.name;
  }

  get running(): boolean {
    return this.current !== undefined;
  }

  /** Undefined when stopped. */
  get state(): Names['state'] | undefined {
    return this.current?.name;
  }

  /** The current states, outermost first. */
  get path(): Names['state'][] {
    return this.current ? [this.current.name, ...(this.current.embedded?.path ?? [])] : [];
  }

  /** How many times it has been executed since it started. */
  get execCount(): number {
    return this.executions;
  }

  /** How many times it has been executed since it entered its state. */
  get stateExecCount(): number {
    return this.executionsInState;
  }

  /** The last error. Nothing clears it, and it stops nothing. */
  get error(): MachineCode | undefined {
    return this.fault?.code;
  }

  /** Whether that is the current state, of this machine or of one embedded in it. */
  isIn(state: Names['state']): boolean {
    return this.current !== undefined && (this.current.name === state || !!this.current.embedded?.isIn(state));
  }

  embedded(state: Names['state']): StateMachine<Names, Data> | undefined {
    return this.vertices.get(state)?.embedded as StateMachine<Names, Data> | undefined;
  }

  /** Ignored when running. Throws if the model, or one embedded in it, is too ill-formed to run. */
  start(): void {
    if (this.current !== undefined) return;
    assertRunnable(this.tree().flatMap(({ problems }) => problems));
    this.begin();
  }

  /** Runs the exit actions, innermost first. Ignored when stopped. */
  stop(): void {
    const state = this.current;
    if (state === undefined) return;
    this.leave(state);
    this.current = undefined;
    this.audience?.tell('stop', { state: state.name });
  }

  execute(): void {
    this.send(EXECUTE);
  }

  /** Offers the trigger to every level, innermost first. Ignored when stopped, and where nothing waits for it. */
  send(trigger: Names['trigger']): void {
    const state = this.current;
    if (state === undefined) return;
    if (trigger === EXECUTE) {
      this.executions = (this.executions + 1) >>> 0;
      this.executionsInState = (this.executionsInState + 1) >>> 0;
      if (state.do !== undefined) this.run(state.do);
    }
    state.embedded?.send(trigger);
    const { out } = state;
    for (let i = 0; i < out.length; i++) {
      const transition = out[i];
      if (transition.trigger === trigger && this.allows(transition)) {
        this.leave(state);
        this.follow(transition);
        return;
      }
    }
  }

  /** Tells the observer what this machine and those embedded in it do, until the returned function is called. */
  observe(observer: Observer): () => void {
    this.admit(observer, []);
    return () => {
      for (const machine of this.tree()) machine.audience = machine.audience?.without(observer);
    };
  }

  /** The problems of its model, after its last error if it has one. Those of embedded machines come first. */
  check({ embedded = true } = {}): Problem<MachineCode>[] {
    return (embedded ? this.tree() : [this as StateMachine]).flatMap(({ fault, problems }) =>
      withFault(problems, fault, 'smConfigErr'),
    );
  }

  /** A stopped copy, with copies of the embedded machines, whose actions and guards may be overridden. */
  derive(...[data]: undefined extends Data ? [data?: Data] : [data: Data]): StateMachine<Names, Data> {
    const derive = (base: StateMachine, within: string[]): StateMachine => {
      const copy = new StateMachine(base.model, within, base.actions, base.guards, data, true);
      copy.fault = base.fault;
      for (const { name, embedded } of base.vertices.values()) {
        if (embedded) copy.adopt(name, derive(embedded, [...within, name]));
      }
      return copy;
    };
    return derive(this as StateMachine, []) as StateMachine<Names, Data>;
  }

  /** Replaces an action wherever this machine uses it. Embedded machines keep theirs. */
  overrideAction(old: Names['action'] | Action<never>, replacement: Action<this>): this {
    this.assertDerived();
    const complaint = this.actions.override(old as string, replacement as Action<StateMachine>);
    return complaint ? this.refuse('smUndefAction', complaint) : this;
  }

  /** Replaces a guard wherever this machine uses it. Embedded machines keep theirs. */
  overrideGuard(old: Names['guard'] | Guard<never>, replacement: Guard<this>): this {
    this.assertDerived();
    const complaint = this.guards.override(old as string, replacement as Guard<StateMachine>);
    return complaint ? this.refuse('smUndefGuard', complaint) : this;
  }

  /** Embeds that very instance in a state that has none. What is returned is this machine, knowing the new names. */
  embed<Inner extends MachineNames>(
    state: Names['state'],
    machine: StateMachine<Inner>,
  ): StateMachine<{ [Kind in keyof MachineNames]: Names[Kind] | Inner[Kind] }, Data> {
    this.assertDerived();
    const states = this.model.states.map(({ name }) => name);
    if (!states.includes(state)) this.refuse('smIllStateId', `it has no state "${state}". ${suggest(state, states)}`);
    if (this.embedded(state)) this.refuse('smEsmDefined', `state "${state}" has an embedded machine already.`);
    if (machine.tree().includes(this as StateMachine)) this.refuse('smConfigErr', 'it cannot be embedded in itself.');
    this.adopt(state, machine as StateMachine);
    return this as never;
  }

  /** @internal Replaces a guard at every level, derived or not, so that a scenario can choose its answers. */
  forceGuard(name: string, guard: () => boolean): void {
    const levels = this.tree().map(({ guards }) => guards);
    forceGuard(`Machine "${this.name}"`, levels, name, guard);
  }

  /** @internal */
  adopt(state: string, machine: StateMachine): void {
    this.vertices.get(state)!.embedded ??= machine;
    for (const { observer, within } of this.audience?.members ?? []) machine.admit(observer, [...within, state]);
  }

  private begin(): void {
    if (this.current !== undefined) return;
    this.executions = this.executionsInState = 0;
    this.follow(this.initial.out[0]);
  }

  private allows({ guard }: Transition<StateMachine>): boolean {
    return guard === undefined || guard.fn(this as StateMachine);
  }

  private run(action: Slot<Action<StateMachine>>): void {
    this.audience?.tell('action', { name: action.name });
    action.fn(this as StateMachine);
  }

  private leave(state: Vertex<StateMachine>): void {
    state.embedded?.stop();
    if (state.exit !== undefined) this.run(state.exit);
  }

  private follow({ action, target, index }: Transition<StateMachine>): void {
    if (action !== undefined) this.run(action);
    if (target !== undefined && target.isChoice) return this.choose(target, index);
    this.current = target;
    if (target !== undefined) this.executionsInState = 0;
    if (this.audience !== undefined) this.announce(index);
    if (target === undefined) return;
    if (target.entry !== undefined) this.run(target.entry);
    target.embedded?.begin();
  }

  private choose(choice: Vertex<StateMachine>, arrivedBy: number): void {
    if (this.audience !== undefined) this.announce(arrivedBy);
    const { out } = choice;
    for (let i = 0; i < out.length; i++) if (this.allows(out[i])) return this.follow(out[i]);
    const { code, message } = this.fail('smTransErr', `no guard of choice "${choice.name}" was true.`);
    this.audience?.tell('error', { code, message });
  }

  private announce(index: number): void {
    const { from, to, trigger } = this.model.transitions[index];
    this.audience?.tell('transition', { index, from, to, ...(trigger && { trigger }) });
  }

  private admit(observer: Observer, within: string[]): void {
    this.audience = Audience.with(this.audience, observer, within);
    for (const { name, embedded } of this.vertices.values()) embedded?.admit(observer, [...within, name]);
  }

  /** The embedded machines, innermost first, and then this one. */
  private tree(): StateMachine[] {
    return [...[...this.vertices.values()].flatMap(({ embedded }) => embedded?.tree() ?? []), this as StateMachine];
  }

  private assertDerived(): void {
    if (!this.derived) this.refuse('smNotDerivedSM', 'only a derived machine can be changed. Call derive() first.');
  }

  private fail(code: MachineCode, text: string): Problem<MachineCode> {
    return (this.fault = { code, message: `Machine "${this.name}": ${text}`, within: [] });
  }

  private refuse(code: MachineCode, text: string): never {
    throw new ConfigurationError([this.fail(code, text)]);
  }
}
