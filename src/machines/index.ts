export { checkMachine } from './check-machine.js';
export { checkProcedure } from './check-procedure.js';
export { createMachine, createProcedure, defineMachine, defineProcedure } from './create.js';
export type { StateMachine } from './machine.js';
export {
  FINAL,
  INITIAL,
  type FlowModel,
  type MachineModel,
  type NodeModel,
  type ProcedureModel,
  type StateModel,
  type TransitionModel,
} from './model.js';
export type { Behaviour, NamesOfMachine, NamesOfProcedure } from './names.js';
export type { Observer, TransitionEvent } from './observer.js';
export { ConfigurationError, type Problem } from './problems.js';
export type { Procedure } from './procedure.js';
