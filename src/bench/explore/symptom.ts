// What makes two failures the same one.
import { DURATION } from '../../time/duration.js';
import type { Fault } from '../faults/fault.js';

const FIGURES = new RegExp(
  String.raw`(?:${DURATION}\b ?)+|\b[\da-f]{2}(?: [\da-f]{2})+\b|0x[\da-f]+|-?\b\d+(?:\.\d+)?\b`,
  'g',
);
/** The verdict of a sanitizer or an assertion. */
const VERDICT = /SUMMARY: .*|\S+: runtime error|\S+:\d+: .*Assertion .*/;
/** That, or a line of a user's step. */
const PLACE = new RegExp(String.raw`^ {2}in \S+:\d+$|${VERDICT.source}`, 'gm');

/** Whether it names the very line of the firmware that went wrong. */
export const namesItsBug = (symptom: string): boolean => VERDICT.test(symptom);

/** What went wrong and where, without the times and values that change from seed to seed. */
export function symptomOf(cause: string): string {
  return [cause.split('\n', 1)[0].replace(FIGURES, '#'), ...(cause.match(PLACE) ?? [])].join('\n');
}

/** Faults of one family do the same harm: a packet is as lost when corrupted as when dropped. */
export function familyOf(fault: Fault): string {
  if (fault.kind === 'latency' || fault.kind === 'delay') return 'delay';
  if ('unit' in fault && fault.unit === 'byte') return 'noise';
  return ['drop', 'corrupt', 'outage'].includes(fault.kind) ? 'loss' : fault.kind;
}

export const familiesOf = (faults: Fault[]): string[] => [...new Set(faults.map(familyOf))];
