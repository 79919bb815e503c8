import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { decodeText, readTextFile } from './text-file.js';

test('a file of several chunks is read whole', () => {
  const path = join(import.meta.dirname, '../../package-lock.json');
  expect(readTextFile(path)).toBe(readFileSync(path, 'utf8'));
});

test('a device that never ends is refused at the limit', () => {
  expect(() => readTextFile('/dev/zero', 1)).toThrow('/dev/zero: the file is larger than the limit of 1 MiB');
});

test('a folder is named as one', () => {
  expect(() => readTextFile(import.meta.dirname)).toThrow('this is a folder, not a file');
});

test.each(['', '\ufeff'])('UTF-16 that begins with %j is read in either byte order', (mark) => {
  const bytes = Buffer.from(`${mark}a: 21 °C\r\n`, 'utf16le');
  expect(decodeText(bytes)).toBe('a: 21 °C\n');
  expect(decodeText(bytes.swap16())).toBe('a: 21 °C\n');
});
