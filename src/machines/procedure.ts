import { UserError } from '../support/errors.js';
import { Callbacks, forceGuard, type Action, type Guard, type Slot, type Source } from './callbacks.js';
import { examineProcedure } from './check-procedure.js';
import { INITIAL, type ProcedureModel } from './model.js';
import type { ProcedureNames } from './names.js';
import { Audience, type Observer } from './observer.js';
import { assertRunnable, ConfigurationError, withFault, type Problem, type ProcedureCode } from './problems.js';

/** The C library never returns from a loop whose guards stay true. A test run must. */
const MOST_FLOWS_PER_EXECUTION = 10_000_000;

/** An action node, a decision, or the initial node. Only the first has an action. */
interface Node {
  readonly name: string;
  readonly action: Slot<Action<Procedure>> | undefined;
  readonly out: Flow[];
}

interface Flow {
  readonly index: number;
  readonly guard: Slot<Guard<Procedure>> | undefined;
  /** Undefined for the final node. */
  readonly target: Node | undefined;
}

/** One instance of a procedure. Every call is synchronous and runs to completion. */
export class Procedure<Names extends ProcedureNames = ProcedureNames, Data = unknown> {
  private current: Node | undefined = undefined;
  private audience: Audience | undefined = undefined;
  private executions = 0;
  private executionsAtNode = 0;
  private fault: Problem<ProcedureCode> | undefined;
  private readonly problems: readonly Problem<ProcedureCode>[];
  private readonly actions: Callbacks<Action<Procedure>>;
  private readonly guards: Callbacks<Guard<Procedure>>;
  private readonly initial: Node = { name: INITIAL, action: undefined, out: [] };

  /** @internal Use `createProcedure` or `derive`. */
  constructor(
    readonly model: ProcedureModel,
    actions: Source<Action<Procedure>>,
    guards: Source<Guard<Procedure>>,
    public data: Data,
    private readonly derived: boolean,
  ) {
    ({ problems: this.problems, error: this.fault } = examineProcedure(model));
    this.actions = new Callbacks(`Procedure "${model.name}"`, 'action', actions);
    this.guards = new Callbacks(`Procedure "${model.name}"`, 'guard', guards);
    const nodes = new Map<string, Node>([[INITIAL, this.initial]]);
    for (const { name, action } of model.nodes) nodes.set(name, { name, action: this.actions.use(action), out: [] });
    for (const name of model.decisions ?? []) nodes.set(name, { name, action: undefined, out: [] });
    for (const [index, { from, to, guard }] of model.flows.entries()) {
      nodes.get(from)?.out.push({ index, guard: this.guards.use(guard), target: nodes.get(to) });
    }
  }

  get name(): string {
    return this.model.name;
  }

  get running(): boolean {
    return this.current !== undefined;
  }

  /** Where it waits. Undefined when stopped. */
  get node(): Names['node'] | typeof INITIAL | undefined {
    return this.current?.name;
  }

  /** How many times it has been executed since it started. */
  get execCount(): number {
    return this.executions;
  }

  /** How many times it has been executed since it came to its node. */
  get nodeExecCount(): number {
    return this.executionsAtNode;
  }

  /** The last error. Nothing clears it, and it stops nothing. */
  get error(): ProcedureCode | undefined {
    return this.fault?.code;
  }

  /** Moves to the initial node, and runs nothing. Ignored when running. Throws if the model is too ill-formed to run. */
  start(): void {
    if (this.current !== undefined) return;
    if (this.problems.length > 0) assertRunnable(this.problems);
    this.current = this.initial;
    this.executions = this.executionsAtNode = 0;
  }

  stop(): void {
    const node = this.current;
    this.current = undefined;
    if (node !== undefined) this.audience?.tell('stop', { state: node.name });
  }

  /** Follows flows until a guard is false or the final node is reached. Ignored when stopped. */
  execute(): void {
    let node = this.current;
    if (node === undefined) return;
    this.executions = (this.executions + 1) >>> 0;
    this.executionsAtNode = (this.executionsAtNode + 1) >>> 0;
    for (let count = 0; count < MOST_FLOWS_PER_EXECUTION; count++) {
      const flow = this.openFlow(node);
      if (flow === undefined) return;
      this.follow(flow);
      if (flow.target === undefined) return;
      node = flow.target;
    }
    const limit = MOST_FLOWS_PER_EXECUTION.toLocaleString('en');
    throw new UserError(
      `Procedure "${this.name}": one execution followed ${limit} flows, and is still looping through "${node.name}".`,
    );
  }

  /** Starts, executes once, and stops. */
  run(): void {
    this.start();
    this.execute();
    this.stop();
  }

  /** Tells the observer what this procedure does, until the returned function is called. */
  observe(observer: Observer): () => void {
    this.audience = Audience.with(this.audience, observer, []);
    return () => void (this.audience = this.audience?.without(observer));
  }

  /** The problems of its model, after its last error if it has one. */
  check(): Problem<ProcedureCode>[] {
    return withFault(this.problems, this.fault, 'prConfigErr');
  }

  /** A stopped copy, whose actions and guards may be overridden. */
  derive(...[data]: undefined extends Data ? [data?: Data] : [data: Data]): Procedure<Names, Data> {
    const copy = new Procedure<Names, Data>(this.model, this.actions, this.guards, data as Data, true);
    copy.fault = this.fault;
    return copy;
  }

  /** Replaces an action wherever this procedure uses it. */
  overrideAction(old: Names['action'] | Action<never>, replacement: Action<this>): this {
    this.assertDerived();
    const complaint = this.actions.override(old as string, replacement as Action<Procedure>);
    return complaint ? this.refuse('prUndefAction', complaint) : this;
  }

  /** Replaces a guard wherever this procedure uses it. */
  overrideGuard(old: Names['guard'] | Guard<never>, replacement: Guard<this>): this {
    this.assertDerived();
    const complaint = this.guards.override(old as string, replacement as Guard<Procedure>);
    return complaint ? this.refuse('prUndefGuard', complaint) : this;
  }

  /** @internal Replaces a guard, derived or not, so that a scenario can choose its answers. */
  forceGuard(name: string, guard: () => boolean): void {
    forceGuard(`Procedure "${this.name}"`, [this.guards], name, guard);
  }

  private openFlow({ name, out }: Node): Flow | undefined {
    for (const flow of out) if (flow.guard === undefined || flow.guard.fn(this as Procedure)) return flow;
    // A node has one flow, and waits at it. A decision has more, and may not wait.
    if (out.length > 1) {
      const { code, message } = this.fail('prFlowErr', `no guard of decision "${name}" was true.`);
      this.audience?.tell('error', { code, message });
    }
    return undefined;
  }

  private follow({ index, target }: Flow): void {
    const action = target?.action;
    if (target === undefined || action !== undefined) this.current = target;
    if (action !== undefined) this.executionsAtNode = 0;
    if (this.audience !== undefined) {
      const { from, to } = this.model.flows[index];
      this.audience.tell('transition', { index, from, to });
    }
    if (action === undefined) return;
    this.audience?.tell('action', { name: action.name });
    action.fn(this as Procedure);
  }

  private assertDerived(): void {
    if (!this.derived) this.refuse('prNotDerivedPr', 'only a derived procedure can be changed. Call derive() first.');
  }

  private fail(code: ProcedureCode, text: string): Problem<ProcedureCode> {
    return (this.fault = { code, message: `Procedure "${this.name}": ${text}`, within: [] });
  }

  private refuse(code: ProcedureCode, text: string): never {
    throw new ConfigurationError([this.fail(code, text)]);
  }
}
