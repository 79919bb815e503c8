import { UserError } from '../support/errors.js';

/** The FW Profile's own codes, then ours for mistakes that its C API has no way to express. */
export type MachineCode =
  | 'smConfigErr'
  | 'smTransErr'
  | 'smStateIdInUse'
  | 'smChoiceIdInUse'
  | 'smIllNOfOutTrans'
  | 'smIllTransSrc'
  | 'smTooManyTrans'
  | 'smNullTrans'
  | 'smIllegalPDest'
  | 'smUnreachablePState'
  | 'smUnreachableCState'
  | 'smNotDerivedSM'
  | 'smUndefAction'
  | 'smUndefGuard'
  | 'smIllStateId'
  | 'smEsmDefined'
  | 'illegalName'
  | 'illegalTransition'
  | 'illegalTrigger'
  | 'illegalGuard';

export type ProcedureCode =
  | 'prConfigErr'
  | 'prFlowErr'
  | 'prNullAction'
  | 'prActNodeIdInUse'
  | 'prDecNodeIdInUse'
  | 'prIllNOfOutFlows'
  | 'prIllFlowSrc'
  | 'prUndefinedFlowSrc'
  | 'prTooManyFlows'
  | 'prNullFlow'
  | 'prIllegalADest'
  | 'prUnreachableANode'
  | 'prUnreachableDNode'
  | 'prNotDerivedPr'
  | 'prUndefAction'
  | 'prUndefGuard'
  | 'illegalName'
  | 'illegalFlow';

/** Which list of a model holds an element, and where. */
export interface ElementRef {
  readonly list: 'states' | 'choices' | 'transitions' | 'nodes' | 'decisions' | 'flows';
  readonly index: number;
}

export interface Problem<Code extends string = MachineCode | ProcedureCode> {
  readonly code: Code;
  /** A sentence that names the machine or procedure, and the element. */
  readonly message: string;
  /** The states that lead down to the embedded machine at fault. Empty for the outermost one, and for a procedure. */
  readonly within: readonly string[];
  /** Absent when the fault is the whole model's, as when it has no initial transition. */
  readonly element?: ElementRef;
}

/** The outcome of checking one model, without those embedded in it. */
export interface Findings<Code extends string> {
  readonly problems: Problem<Code>[];
  /** The error that the C library would be left with after building the model: that of the last element it refused. */
  error?: Problem<Code>;
}

/** A machine or procedure cannot be created, changed or started as asked. */
export class ConfigurationError extends UserError {
  override name = 'ConfigurationError';

  constructor(readonly problems: readonly Problem[]) {
    super(problems.map(({ message }) => message).join('\n'));
  }
}

/** Throws unless a model with these problems can run. An element that nothing leads to does no harm. */
export function assertRunnable(problems: readonly Problem[]): void {
  const fatal = problems.filter(({ code }) => !code.includes('Unreachable'));
  if (fatal.length > 0) throw new ConfigurationError(fatal);
}

/** What the check of an instance gives: its last error, under the code for "there is an error", then the rest. */
export function withFault<Code extends string>(
  problems: readonly Problem<Code>[],
  fault: Problem<Code> | undefined,
  code: Code,
): Problem<Code>[] {
  if (!fault) return [...problems];
  return [{ ...fault, code }, ...problems.filter(({ message }) => message !== fault.message)];
}
