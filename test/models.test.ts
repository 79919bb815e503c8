import { describe } from 'vitest';
import { cases } from './cases.testkit.js';

const model = (body, imports = '') =>
  `import { defineDevice, ms } from 'hilbench'; ${imports}\nexport default defineDevice(({ clock, port, timers }) => {\n${body}\n});`;
const bench = (extra = '') => `devices:\n  device: { protocol: protocol.yaml, model: model.ts }\n${extra}`;

describe('timers and promises in a model', () => {
  const acts = [
    'setTimeout(() => setTimeout(say, 0.5), 1.25)',
    'const id = setInterval(() => { say(); if (++count === 3) clearInterval(id); }, 100)',
    '(async () => { await clock.sleep(ms(5)); await null; say(); await delay(5); say(); })()',
    'timers.setTimeout(() => say((Date.now() - Date.UTC(2000, 0, 1)) / 1000), 9000)',
    'say(++count)',
    'const again = () => clock.after(0, again); again()',
    '(async () => { for (;;) await clock.sleep(0); })()',
    "void (async () => { await delay(3); throw new Error('dropped'); })()",
    "Readable.from([1, 2]).on('data', (n) => say(n))",
    "port.send('C')",
    'process.exit(0)',
    "void Promise.reject('no stack')",
    "queueMicrotask(() => { throw new Error('stray'); })",
    'for (;;) void clock.sleep(1000)',
    'for (let index = 0; index < 100_001; index++) clock.after(1, say).cancel()',
  ];
  const imports =
    "import { setTimeout as delay } from 'node:timers/promises'; import { Readable } from 'node:stream'; let count = 0;";
  const body = `const say = (n = 0) => port.send('B', { n });\nport.on('A', ({ n }) => [${acts.map((act) => `() => { ${act}; }`).join(',\n')}][n]());`;
  cases(
    '',
    [
      ['setTimeout is exact to the microsecond', 'I send A with n = 0; I receive B at 1.75 ms'],
      ['setInterval', 'I send A with n = 1; I receive B at 100 ms, 200 ms, 300 ms; I receive nothing for 1 h'],
      ['await continues before time moves on', 'I send A with n = 2; I receive B at 5 ms, 10 ms'],
      ['Date follows the clock', 'I send A with n = 3; I receive B with n = 9 within 9 s'],
      [
        "a module's variables start afresh",
        'I send A with n = 4; I receive B with n = 1 within 0 ms; I reset the device; I send A with n = 4; I receive B with n = 1 within 0 ms',
      ],
      [
        'scheduling for ever at one instant',
        'I wait 2 ms; I send A with n = 5',
        'The model device failed at 2 ms',
        'Time is stuck',
      ],
      ['sleeping for ever at one instant', 'I send A with n = 6', 'The model device failed at 0 ms', 'Time is stuck'],
      [
        'a promise that nothing awaits',
        'I send A with n = 7; I wait 1 s',
        /The model device failed at 3 ms, in model\.ts:\d+: dropped/,
      ],
      ['Node streams flow in no time', 'I send A with n = 8; I receive B with n = 2 within 0 ms'],
      ['process.exit', 'I send A with n = 10', 'The model device failed', 'process.exit(0)'],
      ['a rejection with no stack', 'I send A with n = 11', 'nothing caught: no stack'],
      ['an uncaught exception', 'I send A with n = 12', /The model device failed at 0 ms, in model\.ts:\d+: stray/],
      ['timers without end', 'I send A with n = 13', /in model\.ts:\d+: 100000 of its timers are waiting/],
      ['cancelled timers do not count', 'I send A with n = 14; I receive nothing for 1 s'],
      ['a packet that the protocol lacks', 'I send A with n = 9', /in model\.ts:\d+: There is no packet "C"/],
    ],
    { files: { 'bench.yaml': bench(), 'model.ts': model(body, imports) } },
  );
});

describe("a user's own steps", () => {
  const steps = `
    import { setTimeout as realSleep } from 'node:timers/promises';
    import { When } from '@cucumber/cucumber';
    import { expect } from 'chai';
    import { hours, ms, type BenchWorld } from 'hilbench';

    When('I ask until it answers', async function (this: BenchWorld) {
      for (let n = 0; n < 5; n++) {
        const sent = await this.send('A', { n });
        const reply = await this.tryExpect(['B', { packet: 'BIG', with: { value: 1n } }], { within: ms(10) });
        if (reply) return this.remember('tries', sent.n);
      }
      expect.fail('it never did');
    });
    When('I ask {int} times', async function (this: BenchWorld, count: number) {
      for (let n = 0; n < count; n++) {
        await this.send('A', { n: 3 + n });
        expect((await this.expect('B', { within: 0 })).fields.n).to.equal(3 + n);
      }
    });
    When('I dawdle', async function (this: BenchWorld) {
      await realSleep(30);
      expect(this.clock.now).to.equal(0);
      await this.clock.sleep(hours(5));
      await this.advanceUntil(new Promise((done) => this.clock.after(ms(1), done)), ms(1));
      expect(this.clock.now).to.equal(hours(5) + ms(1));
    });
    When('I assert wrongly', () => void expect(1).to.equal(2));
    When('I forget to await', function (this: BenchWorld) { void this.expect('B', { within: ms(1) }); });
    When('I misspell an option', function (this: BenchWorld) { return this.expect('B', { within: 1, wiht: { n: 1 } }); });
    When('I write too much', function (this: BenchWorld) { return this.device().write([1, 256]); });
    When('I hang', () => new Promise(() => {}));
    When('I am pending', () => 'pending');
    When('I swallow a failure', async function (this: BenchWorld) { await this.send('A', { n: 3 }).catch(() => {}); });`;
  cases(
    '',
    [
      ['retries, with alternatives', 'I ask until it answers; its n is $tries; its n is 3'],
      ['a reply before the wait is not missed', 'I ask 100 times'],
      ['time moves only when asked to', 'I dawdle'],
      ['chai says where', 'I assert wrongly', /expected 1 to equal 2\n {2}in own\.ts:\d+/],
      ['a missing await', 'I forget to await', 'Is an await missing?'],
      ['a misspelt option', 'I send A with n = 3; I misspell an option', 'Did you mean "with"'],
      ['a number that is no byte', 'I write too much', '256 is not a byte'],
      ['a hang', 'I hang', 'did not wait for the bench, for 1 s'],
      ['a pending step', 'I am pending', 'pending'],
      ['an invariant cannot be caught', 'I never receive B; I swallow a failure', 'Expected never'],
      ['an own step is suggested', 'I dawdel', 'undefined step', 'I dawdle'],
    ],
    {
      files: {
        'bench.yaml': bench('steps: [own.ts]\nstepTimeout: 1 s'),
        'model.ts': model("port.on('A', ({ n }) => n >= 3 && port.send('B', { n }));"),
        'own.ts': steps,
      },
    },
  );
});

describe('a device that does not echo after all', () =>
  cases(
    '',
    [['what only began like the echo is read', 'I send the line "password"; I receive the text "pass" within 1 s']],
    {
      files: {
        'bench.yaml': 'devices:\n  device: { protocol: shell.yaml, model: model.ts }',
        'model.ts': model("port.on('LINE', () => port.write('pass'));"),
      },
    },
  ));

describe('wires', () =>
  cases(
    '',
    [
      [
        'a packet takes its time on the wire',
        'I send A to left with n = 1; I receive A from left to right at 5 ms; I receive B from left with n = 1 at 10 ms',
      ],
      [
        'a fault reaches the model',
        'the link drops the next A from left to right; I send A to left; I receive nothing from left for 1 s; I send A to left; I receive B from left within 10 ms',
      ],
      [
        'both ends hear of an outage',
        'the link bus goes down; I receive BIG from left within 0 ms; I send A to left; I receive nothing from right to left for 1 s',
      ],
      [
        'a wire has counters',
        'I keep sending A to left every 10 ms; I wait 1 s; the sequence counter from right to left has no gaps',
      ],
    ],
    {
      files: {
        'bench.yaml': `devices:
  left: { protocol: protocol.yaml, model: left.ts }
  right: { protocol: protocol.yaml, model: right.ts }
wires:
  bus: { between: [left, right], protocol: protocol.yaml, line: 10000 }`,
        'left.ts': `export default ({ port, ports: { bus } }) => {
          port.on('A', ({ n }) => bus.send('A', { n }));
          bus.on('B', ({ n }) => port.send('B', { n }));
          bus.onLink(() => port.send('BIG'));
        };`,
        'right.ts': "export default ({ ports: { bus } }) => bus.on('A', ({ n }) => bus.send('B', { n }));",
      },
    },
  ));
