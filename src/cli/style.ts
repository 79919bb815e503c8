const CODES = { green: 32, red: 31, yellow: 33, dim: 2, bold: 1 };

/** In colour on a terminal, unless NO_COLOR is set. */
export function paint(style: keyof typeof CODES, text: string): string {
  const { NO_COLOR, FORCE_COLOR = '0', TERM } = process.env;
  const coloured = !NO_COLOR && (FORCE_COLOR !== '0' || (process.stdout.isTTY && TERM !== 'dumb'));
  return coloured ? `\x1b[${CODES[style]}m${text}\x1b[0m` : text;
}

/** Keeps what a device or a file said from steering the terminal. */
export function printable(text: string): string {
  return text.replace(/(?![\n\t])\p{Cc}/gu, (char) => `\\x${char.charCodeAt(0).toString(16).padStart(2, '0')}`);
}
