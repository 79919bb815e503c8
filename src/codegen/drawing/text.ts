// Text is measured from a table, not by a browser, so a picture is the same wherever it is made.

export const FONT = "Arial, Helvetica, 'Liberation Sans', Inter, sans-serif";
export const TEXT_SIZE = 10;
export const LINE_SPACING = 1.2;

/** The widths of Arial's characters, in thousandths of the font's size. Digits and the like are 556. */
const WIDTHS = new Map(
  Object.entries({
    191: "'",
    222: 'ijl',
    278: ' !,./:;I[\\]ft|',
    333: '"()-`r{}',
    389: '*',
    500: 'Jcksvxyz^',
    584: '+<=>~',
    611: 'FTZ',
    667: '&ABEKPSVXY',
    722: 'CDHNRUw',
    778: 'GOQ',
    833: 'Mm',
    944: '%@W…',
  }).flatMap(([width, characters]) => [...characters].map((character) => [character, Number(width)] as const)),
);
const FIRST_WIDE_CHARACTER = '\u2e80';

export function textWidth(text: string, size = TEXT_SIZE): number {
  let width = 0;
  for (const character of text) width += WIDTHS.get(character) ?? (character < FIRST_WIDE_CHARACTER ? 556 : 1000);
  return (width * size) / 1000;
}

export const widest = (lines: string[], size = TEXT_SIZE): number =>
  lines.reduce((most, line) => Math.max(most, textWidth(line, size)), 0);

export const linesOf = (text: string): string[] =>
  text === '' ? [] : text.split('\n').map((line) => line.replaceAll('\t', '  ').trimEnd());

/** Breaks lines between words. A word that is too long keeps a line to itself. */
export function wrap(lines: string[], width: number, size = TEXT_SIZE): string[] {
  return lines.flatMap((line) => {
    const rows = [''];
    for (const word of line.split(/(?<=\S)(?= )/)) {
      const row = rows.at(-1)!;
      if (row === '' || textWidth(row + word, size) <= width) rows[rows.length - 1] += word;
      else rows.push(word.trimStart());
    }
    return rows;
  });
}

function shorten(line: string, width: number, size: number): string {
  if (textWidth(line, size) <= width) return line;
  let kept = '';
  for (const character of line) {
    if (textWidth(`${kept}${character}…`, size) > width) break;
    kept += character;
  }
  return `${kept}…`;
}

export interface FittedText {
  lines: string[];
  size: number;
}

const SCALES = [1, 0.95, 0.9, 0.8, 0.7];

/** Keeps the author's line breaks if a slightly smaller font allows it; else wraps, and at last cuts short. */
export function fitText(lines: string[], width: number, height: number, fullSize = TEXT_SIZE): FittedText {
  const rowsIn = (size: number): number => Math.max(1, Math.floor(height / (size * LINE_SPACING)));
  const fits = (text: FittedText): boolean =>
    text.lines.length <= rowsIn(text.size) && widest(text.lines, text.size) <= width;
  const sizes = SCALES.map((scale) => scale * fullSize);

  const unbroken = sizes.slice(0, 3).find((size) => fits({ lines, size }));
  if (unbroken) return { lines, size: unbroken };
  let text = { lines, size: fullSize };
  for (const size of sizes) {
    text = { lines: wrap(lines, width, size), size };
    if (fits(text)) return text;
  }
  const kept = text.lines.slice(0, rowsIn(text.size));
  if (kept.length < text.lines.length) kept[kept.length - 1] += '…';
  return { lines: kept.map((line) => shorten(line, width, text.size)), size: text.size };
}
