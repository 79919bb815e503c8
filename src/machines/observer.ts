/** A transition of a machine, or a flow of a procedure, at the moment its destination is reached. */
export interface TransitionEvent {
  /** The states that lead from the observed machine down to the one that moved. */
  readonly within: readonly string[];
  /** Its place in the model's list. */
  readonly index: number;
  readonly from: string;
  readonly to: string;
  readonly trigger?: string;
}

export interface Observer {
  /** Comes after the transition's action and before the destination's entry action. A choice is a destination too. */
  transition?(event: TransitionEvent): void;
  /** Comes just before the action runs. */
  action?(event: { readonly within: readonly string[]; readonly name: string }): void;
  /** It was stopped in `state`: by `stop`, or because the state that it is embedded in was left. */
  stop?(event: { readonly within: readonly string[]; readonly state: string }): void;
  /** No guard of a choice or decision was true. */
  error?(event: { readonly within: readonly string[]; readonly code: string; readonly message: string }): void;
}

type EventOf<Kind extends keyof Observer> = Parameters<NonNullable<Observer[Kind]>>[0];

/** The observers of one instance. It is never changed, so an observer may leave while it is being told. */
export class Audience {
  private constructor(readonly members: readonly { observer: Observer; within: readonly string[] }[]) {}

  static with(audience: Audience | undefined, observer: Observer, within: readonly string[]): Audience {
    return new Audience([...(audience?.members ?? []), { observer, within }]);
  }

  /** Gives no audience rather than an empty one, so that an unobserved instance never builds an event. */
  without(observer: Observer): Audience | undefined {
    const members = this.members.filter((member) => member.observer !== observer);
    return members.length > 0 ? new Audience(members) : undefined;
  }

  tell<Kind extends keyof Observer>(kind: Kind, event: Omit<EventOf<Kind>, 'within'>): void {
    for (const { observer, within } of this.members) {
      (observer[kind] as ((event: object) => void) | undefined)?.call(observer, { within, ...event });
    }
  }
}
