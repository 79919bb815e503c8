import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { Progress } from './progress.js';

let now;
beforeEach(() => {
  now = 0;
  vi.spyOn(performance, 'now').mockImplementation(() => now);
  vi.stubEnv('TERM', 'xterm');
});
afterEach(() => {
  vi.restoreAllMocks();
  vi.unstubAllEnvs();
});

function screen(settings = {}) {
  const written = [];
  return { written, isTTY: true, columns: 80, write: (text) => written.push(text), ...settings };
}

test('the bar appears after a moment, is redrawn sparingly, and is erased', () => {
  const terminal = screen();
  const progress = new Progress('Decoding', 200, terminal);
  progress.update(1);
  now = 300;
  progress.update(100, '7 packets');
  progress.update(101);
  progress.clear();
  progress.clear();
  expect(terminal.written).toEqual([
    `\r\x1b[KDecoding  ${'█'.repeat(12)}${'░'.repeat(12)} 50 %  7 packets`,
    '\r\x1b[K',
  ]);
});

test('a note never takes more than one line', () => {
  const terminal = screen({ columns: 12 });
  const progress = new Progress('Run', undefined, terminal);
  now = 300;
  progress.update(1, 'a\nlong note indeed');
  expect(terminal.written).toEqual(['\r\x1b[KRun  a long']);
});

test('nothing is written to a pipe or a file', () => {
  const pipe = screen({ isTTY: false });
  const progress = new Progress('Decoding', 2, pipe);
  now = 300;
  progress.update(1);
  progress.clear();
  expect(pipe.written).toEqual([]);
});
