import type { Fault } from '../faults/fault.js';

/** Whether the scenario fails in the same way with only these faults. */
export type Fails<F> = (faults: F[]) => Promise<boolean>;

/** Up to this many sets of one fault, and then of two, are each tried. */
const MOST_SMALL_SETS = 150;

/** Given faults that fail, finds a list that fails and from which no fault can be taken away. */
export async function shrink<F extends Fault>(faults: F[], fails: Fails<F>): Promise<F[]> {
  if (faults.length === 0 || (await fails([]))) return [];
  let best = await removeChunks(faults, fails);
  // That is a local minimum: other faults of the same run may do it with fewer.
  best = (await firstThatFails(smallSets(faults, best.length), fails)) ?? best;
  for (;;) {
    const better = await firstThatFails(neighbours(best), fails);
    if (!better) return best;
    best = better;
  }
}

/** Takes away halves, then quarters and so on. The last go first, since they move no other fault. */
async function removeChunks<F>(faults: F[], fails: Fails<F>): Promise<F[]> {
  for (let size = faults.length; size > 1;) {
    size = Math.ceil(Math.min(size, faults.length) / 2);
    for (let end = faults.length; end > 0; end -= size) {
      const rest = [...faults.slice(0, Math.max(end - size, 0)), ...faults.slice(end)];
      if (rest.length > 0 && (await fails(rest))) faults = rest;
    }
  }
  return faults;
}

async function firstThatFails<F>(candidates: Iterable<F[]>, fails: Fails<F>): Promise<F[] | undefined> {
  for (const candidate of candidates) if (await fails(candidate)) return candidate;
  return undefined;
}

function* smallSets<F>(faults: F[], sizeToBeat: number): Generator<F[]> {
  if (sizeToBeat > 1) yield* faults.slice(-MOST_SMALL_SETS).map((fault) => [fault]);
  if (sizeToBeat <= 2 || faults.length ** 2 > 2 * MOST_SMALL_SETS) return;
  for (const [index, second] of faults.entries()) yield* faults.slice(0, index).map((first) => [first, second]);
}

/** Lists that are shorter, or as long but easier to read. None leads back to `faults`, so the search ends. */
function* neighbours<F extends Fault>(faults: F[]): Generator<F[]> {
  for (let index = 0; index < faults.length && faults.length > 1; index++) {
    const [before, after] = [faults.slice(0, index), faults.slice(index + 1)];
    yield [...before, ...after];
    // A fault may matter only because it moved the later ones along, as a lost packet does by causing a retry.
    if (after.some(isLate)) yield [...before, ...after.map(oneEarlier)];
  }
  for (const [index, fault] of faults.entries()) for (const plain of plainer(fault)) yield faults.with(index, plain);
}

const isLate = (fault: Fault): boolean => 'nth' in fault && fault.nth > 1;

function oneEarlier<F extends Fault>(fault: F): F {
  return 'nth' in fault && isLate(fault) ? { ...fault, nth: fault.nth - 1 } : fault;
}

/** Rounding is towards zero, so that no fault grows harsher than its step allowed. */
function* plainer<F extends Fault>(fault: F): Generator<F> {
  if (isLate(fault)) yield { ...fault, nth: 1 };
  for (const [key, value] of Object.entries(fault)) {
    if (!['duration', 'after', 'ppm'].includes(key) || typeof value !== 'number') continue;
    const digits = String(Math.abs(value)).length;
    const rounded = Array.from({ length: digits }, (_, kept) => value - (value % 10 ** (digits - 1 - kept)));
    for (const round of new Set(rounded)) if (round !== value) yield { ...fault, [key]: round };
  }
}
