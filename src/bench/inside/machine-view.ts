import type { StateMachine, TransitionEvent } from '../../machines/index.js';
import { FINAL, INITIAL } from '../../machines/model.js';
import type { TracedMachine } from '../../trace/format.js';
import { ErrorLog } from './error-log.js';
import type { Place, View } from './inside.js';
import { Journal } from './journal.js';
import { isMachine, levelsOf, showState, tracedTransition, type Runnable } from './levels.js';

/** A level entered a state or, with none, stopped. */
export interface Visit {
  readonly level: string;
  readonly state: string | undefined;
}

export function exposeMachine(part: object, place: Place): boolean {
  if (!('model' in part && 'observe' in part && 'execCount' in part)) return false;
  const runnable = part as Runnable;
  const [noun, code] = isMachine(runnable) ? ['machine', 'smTransErr'] : ['procedure', 'prFlowErr'];
  place.session.inside.keep('machine', place, () => new MachineView(place, noun, [code])).attach(runnable);
  return true;
}

/** Follows a machine or a procedure, and writes what it does to the trace. */
export class MachineView<Part extends Runnable = Runnable> implements View {
  /** As in `the machine "heater"`. */
  readonly subject: string;
  readonly visits: Journal<Visit>;
  readonly errors: ErrorLog;
  runnable!: Part;
  /** The order of the visit at which the last "went through" ended. */
  wentThroughTo = 0;
  protected detachers: (() => void)[] = [];
  /** The state of each level that runs. */
  protected readonly current = new Map<string, string>();

  constructor(
    readonly place: Place,
    noun: string,
    private readonly errorCodes: readonly string[],
  ) {
    this.subject = `the ${noun} "${place.name}"`;
    this.visits = new Journal(place.session, (visit) => this.describe(visit));
    this.errors = new ErrorLog(place.session, this.subject, errorCodes);
  }

  attach(runnable: Part): void {
    const isNew = runnable !== this.runnable;
    this.runnable = runnable;
    for (const { within, current, error } of levelsOf(runnable)) {
      if (current !== undefined) this.moved({ within, from: INITIAL, to: current });
      // It was started before it was exposed.
      if (isNew && error && this.errorCodes.includes(error)) this.reported(this.nameOf(within), error);
    }
    const leave = runnable.observe({
      transition: (event) => this.moved(event),
      stop: ({ within, state }) => state !== INITIAL && this.moved({ within, from: state, to: FINAL }),
      error: ({ within, code }) => this.reported(this.nameOf(within), code),
    });
    this.detachers.push(leave);
  }

  detach(): void {
    for (const detach of this.detachers.splice(0)) detach();
    for (const { within, current } of levelsOf(this.runnable).reverse()) {
      if (current !== undefined) this.moved({ within, from: current, to: FINAL });
    }
  }

  openWindow(): void {
    this.visits.openWindow();
    this.errors.openWindow();
  }

  traced(): TracedMachine[] {
    return levelsOf(this.runnable).map(({ within, states, choices, transitions }) => ({
      device: this.place.device,
      name: this.nameOf(within),
      states,
      choices,
      transitions: transitions.map(tracedTransition),
    }));
  }

  isIn({ level, state }: Visit): boolean {
    return this.current.get(level) === state;
  }

  /** As in `in ON/SLOW`. */
  get where(): string {
    const { runnable } = this;
    if (!runnable.running) return 'stopped';
    return isMachine(runnable) ? `in ${runnable.path.join('/')}` : `at ${runnable.node}`;
  }

  /** Whether coming to the state that a level is in already counts as a visit. */
  protected get countsReentry(): boolean {
    return true;
  }

  /** Whether it deserves a line among the last events of a failure. */
  protected isNotable({ level, state }: Visit): boolean {
    return state !== undefined || level === '';
  }

  protected reported(by: string, code: string, details?: Readonly<Record<string, number>>): void {
    const { session, device } = this.place;
    session.record({ t: session.clock.now, type: 'streamError', device, stream: by, error: code, details });
    this.errors.add({ by, code, details });
  }

  private moved(event: Omit<TransitionEvent, 'index'>): void {
    const { session, device } = this.place;
    const { within, to } = event;
    const t = session.clock.now;
    session.trace.write({ t, type: 'state', device, machine: this.nameOf(within), ...tracedTransition(event) });
    if (this.isChoice(within, to)) return;

    const visit = { level: within.join('/'), state: to === FINAL ? undefined : to };
    if (this.isIn(visit) && !this.countsReentry) return;
    if (visit.state === undefined) this.current.delete(visit.level);
    else this.current.set(visit.level, visit.state);
    if (this.isNotable(visit)) session.recent.add(t, device, undefined, this.describe(visit));
    this.visits.add(visit);
  }

  private isChoice(within: readonly string[], name: string): boolean {
    const { runnable } = this;
    if (!isMachine(runnable)) return runnable.model.decisions?.includes(name) ?? false;
    return (
      within.reduce<StateMachine>((outer, state) => outer.embedded(state)!, runnable).model.choices?.includes(name) ??
      false
    );
  }

  private nameOf(within: readonly string[]): string {
    return [this.place.name, ...within].join('/');
  }

  private describe({ level, state }: Visit): string {
    const { name } = this.place;
    if (state !== undefined) return `"${name}" entered ${showState({ level, state })}`;
    return level === '' ? `"${name}" stopped` : `what is inside ${level} of "${name}" stopped`;
  }
}
