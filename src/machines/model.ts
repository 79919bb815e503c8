// Machines and procedures as plain data, which can be saved as JSON, drawn, checked, run and turned into C.

/** The source of the first transition or flow. No identifier can be mistaken for it. */
export const INITIAL = '(initial)';
/** The destination that stops a machine or procedure. */
export const FINAL = '(final)';
/** The built-in trigger: it counts cycles and runs do actions, and may fire transitions like any other. */
export const EXECUTE = 'Execute';

export interface StateModel {
  readonly name: string;
  readonly entry?: string;
  readonly do?: string;
  readonly exit?: string;
  readonly embedded?: MachineModel;
}

export interface TransitionModel<Vertex extends string = string, Trigger extends string = string> {
  readonly from: Vertex | typeof INITIAL;
  readonly to: Vertex | typeof FINAL;
  /** Given if, and only if, `from` is a state. */
  readonly trigger?: Trigger | typeof EXECUTE;
  readonly guard?: string;
  readonly action?: string;
}

export interface MachineModel {
  readonly name: string;
  readonly states: readonly StateModel[];
  readonly choices?: readonly string[];
  /** Those of this machine's own transitions, `Execute` aside. A model made at run time may leave the list out. */
  readonly triggers?: readonly string[];
  /** Those that leave one state or choice are tried in this order. */
  readonly transitions: readonly TransitionModel[];
}

export interface NodeModel {
  readonly name: string;
  /** The check reports a node that has none. */
  readonly action?: string;
}

export interface FlowModel<Vertex extends string = string> {
  readonly from: Vertex | typeof INITIAL;
  readonly to: Vertex | typeof FINAL;
  readonly guard?: string;
}

export interface ProcedureModel {
  readonly name: string;
  readonly nodes: readonly NodeModel[];
  readonly decisions?: readonly string[];
  /** Those that leave one decision are tried in this order. */
  readonly flows: readonly FlowModel[];
}
