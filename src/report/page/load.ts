import type { Detail, Report } from '../data.js';

async function unpack<T>(base64: string): Promise<T> {
  const bytes = Uint8Array.from(atob(base64), (character) => character.charCodeAt(0));
  return (await new Response(
    new Blob([bytes]).stream().pipeThrough(new DecompressionStream('deflate-raw')),
  ).json()) as T;
}

const textOf = (id: string): string => document.getElementById(id)!.textContent!;

export const loadReport = (): Promise<Report> => unpack(textOf('report'));

/** Undefined if the page has none for that result. */
export async function loadDetail(result: number): Promise<Detail | undefined> {
  const packed = textOf('details').split(',')[result];
  return packed ? unpack<Detail>(packed) : undefined;
}

export const linkTo = (result: number, step?: number): string =>
  `#scenario/${result}${step === undefined ? '' : `/${step}`}`;
