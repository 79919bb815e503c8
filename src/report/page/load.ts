import type { Detail, Report, Result } from '../data.js';

async function unpack<T>(base64: string): Promise<T> {
  const bytes = Uint8Array.from(atob(base64), (character) => character.charCodeAt(0));
  return (await new Response(
    new Blob([bytes]).stream().pipeThrough(new DecompressionStream('deflate-raw')),
  ).json()) as T;
}

const textOf = (id: string): string => document.getElementById(id)!.textContent!;

const packsIn = (id: string): string[] => textOf(id).split(',').slice(0, -1);

export async function loadReport(): Promise<Report> {
  const results = await Promise.all(packsIn('results').map((packed) => unpack<Result[]>(packed)));
  return { ...(await unpack<Omit<Report, 'results'>>(textOf('report'))), results: results.flat() };
}

/** Undefined if the page has none for that result. */
export async function loadDetail(result: number): Promise<Detail | undefined> {
  const packed = packsIn('details')[result];
  return packed ? unpack<Detail>(packed) : undefined;
}

export const linkTo = (result: number, step?: number): string =>
  `#scenario/${result}${step === undefined ? '' : `/${step}`}`;
