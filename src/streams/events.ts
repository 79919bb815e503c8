import type { InCommand } from './in-command.js';
import type { Packet } from './packet.js';

/** CORDET's own error reports, and then those of a connection. */
export const ERROR_CODES = [
  'OutStreamPQFull',
  'OutStreamIllGroup',
  'OutStreamNoMorePckt',
  'InStreamPQFull',
  'InStreamSCErr',
  'InStreamIllGroup',
  'OutCmpSendPcktInvDest',
  'OutManagerPoclFull',
  'InManagerPcrlFull',
  'InLoaderInvDest',
  'InLoaderAccFail',
  'InLoaderCreFail',
  'InLoaderLdFail',
  'BindFailed',
  'ConnectFailed',
  'LinkDown',
  'LinkOverrun',
  'FramingError',
  'UnknownSource',
] as const;

export type ErrorCode = (typeof ERROR_CODES)[number];

export interface ErrorReport {
  readonly code: ErrorCode;
  /** The name of the stream, loader, manager or connection that reports it. */
  readonly component: string;
  readonly details?: Readonly<Record<string, number>>;
}

export type Reporter = (code: ErrorCode, details?: ErrorReport['details']) => void;

/** A misuse of the framework. An application keeps only the latest. */
export type ApplicationError =
  'OutStreamIllId' | 'OutStreamUndefDest' | 'InStreamIllId' | 'InStreamUndefDest' | 'PcktAllocationFail' | 'PcktRelErr';

export interface CommandOutcome {
  readonly outcome: `${'Acc' | 'Str' | 'Prg' | 'Trm'}${'Fail' | 'Succ'}` | 'CreFail' | 'LdFail';
  readonly packet: Packet;
  /** Absent for `CreFail`, when none could be made. */
  readonly command?: InCommand;
  /** For the failure of an action: what the action gave. */
  readonly failureCode?: number;
}

/** Neither channel ever throws, and the framework sends no packet for either. */
export interface ApplicationObserver {
  error?(report: ErrorReport): void;
  outcome?(outcome: CommandOutcome): void;
}
