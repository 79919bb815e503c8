import { hostname } from 'node:os';
import { expect, test } from 'vitest';
import { checkOrigin } from './origin.js';

test("a studio that is open to others answers to addresses and to its own names, but to no one else's", () => {
  for (const host of ['192.0.2.7:7420', '[2001:db8::1]:7420', hostname(), 'Bench.example']) {
    expect(() => checkOrigin({ host }, 'bench.example')).not.toThrow();
  }
  for (const host of ['elsewhere.example', '192.0.2.7.example', '', undefined]) {
    expect(() => checkOrigin({ host }, 'bench.example')).toThrow('does not answer to that host name');
  }
  expect(() => checkOrigin({ host: '192.0.2.7' }, '127.0.0.1')).toThrow('does not answer to that host name');
});
