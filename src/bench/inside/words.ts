/** Steps may write a name in any letter case. */
export const sameWord = (a: string, b: string): boolean => a.toLowerCase() === b.toLowerCase();
