// The ways in, at which the compiler checks a model's names.
import { sourceOf } from './callbacks.js';
import { StateMachine } from './machine.js';
import type { MachineModel, ProcedureModel } from './model.js';
import type { Behaviour, BehaviourArgument, MachineNames, NamesOfMachine, SpeltMachine } from './names.js';
import type { NamesOfProcedure, ProcedureNames, SpeltProcedure } from './names.js';
import { Procedure } from './procedure.js';

/** Gives the model back. Its use is to have the compiler check the names of a model that is kept for later. */
export function defineMachine<const M extends SpeltMachine<M>>(model: M): M {
  return model;
}

/** Makes a stopped instance. Embedded machines take their functions and data from the same behaviour. */
export function createMachine<const M extends SpeltMachine<M>, Data = undefined>(
  model: M,
  ...[behaviour]: BehaviourArgument<NoInfer<Behaviour<NamesOfMachine<M>, StateMachine<NamesOfMachine<M>, Data>>>, Data>
): StateMachine<NamesOfMachine<M>, Data> {
  const { actions, guards, data } = (behaviour ?? {}) as Behaviour<MachineNames, StateMachine> & { data?: Data };
  const create = (model: MachineModel, within: string[]): StateMachine => {
    const machine = new StateMachine(model, within, sourceOf(actions), sourceOf(guards), data, false);
    for (const { name, embedded } of model.states) {
      if (embedded) machine.adopt(name, create(embedded, [...within, name]));
    }
    return machine;
  };
  return create(model as MachineModel, []) as StateMachine<NamesOfMachine<M>, Data>;
}

/** Gives the model back. Its use is to have the compiler check the names of a model that is kept for later. */
export function defineProcedure<const P extends SpeltProcedure<P>>(model: P): P {
  return model;
}

/** Makes a stopped instance. */
export function createProcedure<const P extends SpeltProcedure<P>, Data = undefined>(
  model: P,
  ...[behaviour]: BehaviourArgument<NoInfer<Behaviour<NamesOfProcedure<P>, Procedure<NamesOfProcedure<P>, Data>>>, Data>
): Procedure<NamesOfProcedure<P>, Data> {
  const { actions, guards, data } = (behaviour ?? {}) as Behaviour<ProcedureNames, Procedure> & { data: Data };
  return new Procedure(model as ProcedureModel, sourceOf(actions), sourceOf(guards), data, false);
}
