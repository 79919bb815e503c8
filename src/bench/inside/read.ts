// Reads the arguments that the steps which look inside a model share.
import { UserError } from '../../support/errors.js';
import { readConditions, readDevice, unquoted } from '../cucumber/read.js';
import type { Args } from '../cucumber/step.js';
import type { Session } from '../session.js';
import type { Reported } from './error-log.js';
import type { View } from './inside.js';

/** A piece of pattern, as in `the machine "heater" of obc`. */
export const part = (nouns: string): string => `the (?<noun>${nouns}) {part:name}[ of {of:device}]`;

export function readPart<T extends View>(session: Session, { noun, part, of }: Args): T {
  const word = noun.toLowerCase();
  const kind = /machine|procedure/.test(word) ? 'machine' : word;
  return session.inside.find<T>(kind, unquoted(part), of && readDevice(session, of).name);
}

export function readDetails(session: Session, written: string | undefined): Reported['details'] {
  if (written === undefined) return undefined;
  const entries = readConditions(session, written).map(({ field, operator, value, margin }) => {
    if (operator === '=' && margin === undefined && Number.isInteger(Number(value))) return [field, Number(value)];
    throw new UserError(`The details of an error are whole numbers: write ${field} = NUMBER.`);
  });
  return Object.fromEntries(entries);
}
