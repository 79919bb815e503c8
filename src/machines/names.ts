// What the compiler knows of a model written as a literal. For a model made at run time, every name is `string`.
import type { EXECUTE, FlowModel, MachineModel, ProcedureModel, TransitionModel } from './model.js';

/** The values that `Key` has in those members of the union `T` that have it. */
type Values<T, Key extends string> = T extends unknown ? (Key extends keyof T ? NonNullable<T[Key]> : never) : never;
type ItemOf<List> = List extends readonly (infer Item)[] ? Item : never;
type Items<T, Key extends string> = ItemOf<Values<T, Key>>;
type Text<T> = Extract<T, string>;

type States<M> = Items<M, 'states'>;
type Embedded<M> = Values<States<M>, 'embedded'>;
/** A machine and all those inside it. */
type Tree<M> = M extends unknown ? (string extends Values<States<M>, 'name'> ? M : M | Tree<Embedded<M>>) : never;

type VertexName<M> = Text<Values<States<M>, 'name'> | Items<M, 'choices'>>;
type SpeltState<S> = S extends { readonly embedded: infer Inner }
  ? { readonly embedded: Spelt<Inner> }
  : { readonly name: string; readonly embedded?: string extends Values<S, 'name'> ? unknown : never };
type Spelt<M> = {
  readonly states: readonly SpeltState<States<M>>[];
  readonly transitions: readonly TransitionModel<VertexName<M>, Text<Items<M, 'triggers'>>>[];
};

/** What `M` must extend for its transitions to name only the states, choices and triggers that it lists. */
export type SpeltMachine<M> = Omit<MachineModel, 'transitions'> & Spelt<M>;

/** What `P` must extend for its flows to name only the nodes and decisions that it lists. */
export type SpeltProcedure<P> = Omit<ProcedureModel, 'flows'> & {
  readonly flows: readonly FlowModel<Text<Values<Items<P, 'nodes'>, 'name'> | Items<P, 'decisions'>>>[];
};

export interface CallbackNames {
  action: string;
  guard: string;
}

export interface MachineNames extends CallbackNames {
  state: string;
  trigger: string;
}

export interface ProcedureNames extends CallbackNames {
  node: string;
}

export interface NamesOfMachine<M> extends MachineNames {
  state: Text<Values<States<Tree<M>>, 'name'>>;
  trigger: Text<Items<Tree<M>, 'triggers'>> | typeof EXECUTE;
  action: Text<Values<States<Tree<M>>, 'entry' | 'do' | 'exit'> | Values<Items<Tree<M>, 'transitions'>, 'action'>>;
  guard: Text<Values<Items<Tree<M>, 'transitions'>, 'guard'>>;
}

export interface NamesOfProcedure<P> extends ProcedureNames {
  node: Text<Values<Items<P, 'nodes'>, 'name'>>;
  action: Text<Values<Items<P, 'nodes'>, 'action'>>;
  guard: Text<Values<Items<P, 'flows'>, 'guard'>>;
}

type Functions<Key extends string, Name extends string, F> = [Name] extends [never]
  ? { readonly [K in Key]?: Record<string, never> }
  : string extends Name
    ? { readonly [K in Key]?: Readonly<Record<string, F>> }
    : { readonly [K in Key]: Readonly<Record<Name, F>> };

/** A function for each action and guard that a model names. Each is given the instance that owns it. */
export type Behaviour<Names extends CallbackNames, Owner> = Functions<
  'actions',
  Names['action'],
  (owner: Owner) => void
> &
  Functions<'guards', Names['guard'], (owner: Owner) => boolean>;

/** The argument that holds a behaviour, which a model with no action or guard does not need. */
export type BehaviourArgument<B, Data> = object extends B
  ? [behaviour?: B & { data?: Data }]
  : [behaviour: B & { data?: Data }];
