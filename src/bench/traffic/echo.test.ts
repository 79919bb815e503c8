import { expect, test } from 'vitest';
import { EchoFilter } from './echo.js';

test.each([
  ['an echo with another line end', ['ls\n'], 'ls\r\na b\r\n', 'a b\r\n'],
  ['a modem', ['AT\r'], 'AT\r\r\nOK\r\n', 'OK\r\n'],
  ['an answer that repeats the command', ['hi\n'], 'hi\nhi\n', 'hi\n'],
  ['something else first', ['AT\r'], 'ALARM\r\n+STAT\r\nAT\rOK', 'ALARM\r\n+STAT\r\nOK'],
  ['a password that is not echoed', ['secret\n', 'ls\n'], '\r\n$ ls\r\nsecret\r\n', '\r\n$ secret\r\n'],
  ['lines typed ahead', ['a\nb\n'], 'a\r\n1\r\n=> b\r\n2\r\n', '1\r\n=> 2\r\n'],
])('%s, however it is split', (_, sends, said, left) => {
  for (let cut = 0; cut <= said.length; cut++) {
    const echo = new EchoFilter();
    for (const text of sends) echo.sent(Buffer.from(text));
    const parts = [said.slice(0, cut), said.slice(cut)].flatMap((part) => echo.filter(Buffer.from(part)));
    expect(Buffer.concat(parts).toString()).toBe(left);
  }
});
