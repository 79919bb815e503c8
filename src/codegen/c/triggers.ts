import { UserError, suggest } from '../../support/errors.js';
import { EXECUTE } from '../../machines/model.js';

const HIGHEST = 65_535;

/** FNV-1a, folded into the range of a trigger. It must never change: generated code relies on it. */
function hash(name: string): number {
  let sum = 0x811c9dc5;
  for (const letter of name) sum = Math.imul(sum ^ letter.charCodeAt(0), 0x01000193);
  return 1 + ((sum >>> 0) % HIGHEST);
}

/**
 * Machines that exchange commands must agree on the numbers of their triggers. So a number comes from the name alone,
 * unless it is `given`: models then agree with no shared table, and a new trigger renumbers no other.
 */
export function numberTriggers(triggers: string[], given: Record<string, number>): Map<string, number> {
  const names = triggers.filter((name) => name !== EXECUTE);
  const numbers = new Map(triggers.length > 0 ? [[EXECUTE, 0]] : []);
  for (const [name, number] of Object.entries(given)) {
    if (!names.includes(name)) throw new UserError(`There is no trigger "${name}" to number. ${suggest(name, names)}`);
    if (!Number.isInteger(number) || number < 1 || number > HIGHEST) {
      throw new UserError(`The number of the trigger ${name} must be a whole number from 1 to ${HIGHEST}.`);
    }
  }
  const owners = new Map<number, string>();
  for (const name of names) {
    const isGiven = Object.hasOwn(given, name);
    let number = isGiven ? given[name] : hash(name);
    while (!isGiven && (owners.has(number) || Object.values(given).includes(number))) number = 1 + (number % HIGHEST);
    if (owners.has(number)) throw new UserError(`The triggers ${owners.get(number)} and ${name} are both ${number}.`);
    owners.set(number, name);
    numbers.set(name, number);
  }
  return numbers;
}
