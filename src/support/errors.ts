import { distance } from 'fastest-levenshtein';

/** A mistake of the user's, or a fault in their set-up. It is shown by its message alone, with no stack trace. */
export class UserError extends Error {
  override name = 'UserError';

  /** An error located as `FILE:LINE`. */
  static at(file: string, line: number | undefined, cause: string): UserError {
    return new UserError(`${file}${line === undefined ? '' : `:${line}`}: ${cause}`);
  }
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** The candidate that `word` is most likely a misspelling of, if any is near enough. */
export function nearest(word: string, candidates: Iterable<string>): string | undefined {
  let best: string | undefined;
  let least = Math.max(2, Math.floor(word.length / 3)) + 1;
  for (const candidate of candidates) {
    const edits = distance(word.toLowerCase(), candidate.toLowerCase());
    if (edits < least) [best, least] = [candidate, edits];
  }
  return best;
}

const MOST_NAMES_LISTED = 12;

/** A sentence that helps with an unknown name: the nearest right one, or else the choices. */
export function suggest(word: string, candidates: Iterable<string>): string {
  const names = [...candidates];
  const near = nearest(word, names);
  if (near !== undefined) return `Did you mean "${near}"?`;
  if (names.length === 0) return 'There are none.';
  const more = names.length > MOST_NAMES_LISTED ? ` and ${names.length - MOST_NAMES_LISTED} more` : '';
  return `Choose from: ${names.slice(0, MOST_NAMES_LISTED).join(', ')}${more}.`;
}
