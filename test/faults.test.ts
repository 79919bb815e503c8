// Fault steps and invariants, through the command line.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { hilbench, readJson } from './cli.testkit.js';
import { counterBench } from './counter.testkit.js';

const ping = (...numbers) => numbers.map((n) => `When I send PING with n = ${n}`).join('\n');
const pong = (n, at) => `Then I receive PONG with n = ${n} at ${at} ms`;

async function outcomes(scenarios, ...args) {
  const folder = counterBench(scenarios);
  const { output } = await hilbench(folder, 'run', ...args);
  const results = readJson(folder, 'reports/summary.json').scenarios;
  expect(results, output).toHaveLength(Object.keys(scenarios).length);
  return { folder, results };
}

async function expectAllPass(scenarios) {
  const { results } = await outcomes(scenarios);
  expect(results.filter(({ status }) => status !== 'passed').map(({ name, message }) => `${name}\n${message}`)).toEqual(
    [],
  );
}

test('each single fault does what it says', () =>
  expectAllPass({
    'the nth counts from its step': `${ping(1)}\nGiven the link drops the 2nd PING to the device\n${ping(2, 3, 4)}
      Then I receive PONG with n = 2 within 1 s\nAnd I receive PONG with n = 4 within 1 s\nAnd I receive no PONG with n = 3 for 1 s`,
    'next ones queue': `Given the link drops the next packet from the device\nAnd the link corrupts the next packet from the device
      ${ping(1, 2, 3)}\n${pong(3, 28)}\nAnd the link has seen 1 bad frame`,
    'a delayed packet holds up the next': `Given the link delays the 1st PONG from the device by 30 ms\n${ping(1, 2)}
      ${pong(1, 44)}\n${pong(2, 44)}`,
    'a reordered packet is overtaken': `Given the link reorders the next PING to the device\n${ping(1, 2)}
      ${pong(2, 21)}\n${pong(1, 28)}`,
    'or waits a second': `Given the link reorders the next PING to the device\n${ping(1)}\n${pong(1, 1014)}`,
    'a pause follows the byte before': `Given the link delays the 4th byte to the device by 5 ms\n${ping(1)}
      Then I receive PONG between 12 ms and 12 ms`,
    'a flipped end of frame takes the next packet too': `Given the link flips bit 3 of the 7th byte to the device\n${ping(1, 2, 3)}
      ${pong(3, 28)}\nAnd I receive no PONG for 1 s`,
    'noise explains a bad frame': `Given the link inserts "55 00" before the 3rd byte from the device\n${ping(1)}
      Then I receive no PONG for 100 ms\nAnd the link has seen 2 bad frames`,
    'a lost byte': `Given the link drops the next byte from the device\n${ping(1, 2)}\n${pong(2, 21)}\nAnd the link has seen 1 bad frame`,
    'an outage': `Given the link goes down after 1.5 s for 1 s\nThen I receive TOTAL at 1007 ms, 3007 ms`,
    'a reset discards what is delayed': `Given the link delays packets to the device by 50 ms\n${ping(1)}\nWhen I reset the device
      Then I receive no PONG for 500 ms`,
    healing: `Given the link drops 100 % of bytes to the device\nAnd the link goes down for 1 h\nWhen I wait 1 ms
      Given the link is healthy again\n${ping(1)}\n${pong(1, 15)}`,
    drift: `Given the device's clock runs 25 % fast\nThen I receive TOTAL at 807 ms, 1607 ms`,
    'uptime shifts no timer': `Given counter has been up for 49 d\nThen I receive TOTAL at 1007 ms`,
  }));

test('a seed gives the same faults again, and another seed gives others', async () => {
  const steps = `Given the link drops 30 % of packets from the device\nAnd the link splits bytes to the device into chunks of 1 to 3
    When I keep sending PING every 20 ms\nAnd I wait 20 s`;
  const traces = await Promise.all(
    ['1', '1', '2'].map(async (seed) => {
      const { folder, results } = await outcomes({ steps }, '--seed', seed);
      return readFileSync(join(folder, 'reports', results[0].trace), 'utf8').replace(/.*/, '');
    }),
  );
  expect(traces[1]).toBe(traces[0]);
  expect(traces[2]).not.toBe(traces[0]);
  expect(traces[0].match(/dropped PONG/g).length).toSatisfy((count) => count > 250 && count < 350);
});

test('invariants that hold pass, and claim nothing', () =>
  expectAllPass({
    range: `Given the n of every TOTAL is between 0 and 5\nWhen I send ADD with n = 5\nThen I receive TOTAL with n = 5 within 1 s`,
    conditions: `Given every PONG with n > 1 has n = 3, seq = 1\n${ping(1, 3)}\nWhen I wait 1 s`,
    'the last answer is awaited': `Given every PING is answered by PONG with the same n within 7 ms\n${ping(1, 2)}`,
    'requests in the background end': `Given every PING is answered by PONG within 20 ms\nWhen I keep sending PING every 8 ms
      Then I receive 5 PONG every 8 ms`,
  }));

test('each of these fails, and says why', async () => {
  const ANSWERED = 'Given every PING is answered by PONG with the same n within 10 ms';
  const cases = [
    [
      `Given the n of every TOTAL is between 0 and 5\nWhen I send ADD with n = 6\nAnd I wait 1 h`,
      /came at 1.007 s.\nIt has n = 6 \(expected n <= 5\)/,
    ],
    [`Given the n of every PONG is between 0 and 5\nWhen I wait 2 s`, /No PONG came from counter/],
    [`Given every PONG has m = 1\n${ping(1)}`, /"m"/],
    [`${ANSWERED}\nWhen I wait 1 s`, /No PING was sent/],
    [
      `${ANSWERED}\nGiven the link drops the 2nd PONG from the device\n${ping(1, 2)}`,
      /n = 2\) ended at 14 ms.\nNo answer to it came/,
    ],
    [
      `${ANSWERED}\nGiven the link drops the next PING to the device\n${ping(1, 2)}\nWhen I wait 1 h`,
      /n = 1\) ended at 7 ms/,
    ],
    [`${ANSWERED}\nGiven the link delays packets from the device by 4 ms\n${ping(1)}`, /came after 11 ms, 1 ms late/],
    [`${ANSWERED}\nGiven the link drops the 2nd PONG from the device\n${ping(1, 1)}`, /No answer to it came/],
    [`Given every PING is answered by PONGG within 1 s\n${ping(1)}`, /Did you mean "PONG"/],
    [`When I wait 1 ms\nGiven the device has been up for 1 d`, /must be set before/],
    ['Given the link drops 101 % of packets to the device', /0 % to 100 %/],
    ['Given the link delays packets to the device by 5 ms to 1 ms', /smaller one first/],
    ['Given the link reorders the next byte to the device', /not bytes/],
  ];
  const { results } = await outcomes(Object.fromEntries(cases.map(([steps], index) => [`Case ${index}`, steps])));
  expect(results.map(({ message }) => message)).toEqual(cases.map(([, message]) => expect.stringMatching(message)));
});

test('faults and answers work on a wire between two models', async () => {
  const rule = 'Given every PING from master to counter is answered by PONG with the same n within 7 ms';
  const folder = counterBench(
    {
      sound: `${rule}\nWhen I wait 1 s`,
      noisy: `${rule}\nAnd the link flips bit 0 of the 10th byte from counter to master\nWhen I wait 1 s`,
    },
    {
      'master.ts': `import { defineDevice, ms } from 'hilbench';
        export default defineDevice(({ clock, ports }) => {
          let n = 0;
          clock.every(ms(300), () => ports.bus.send('PING', { n: ++n }));
        });`,
      'slave.ts': `import { defineDevice } from 'hilbench';
        export default defineDevice(({ ports: { bus } }) => bus.on('PING', ({ n }) => bus.send('PONG', { n })));`,
      'bench.yaml': `devices: { master: { protocol: raw, model: master.ts }, counter: { protocol: raw, model: slave.ts } }
wires: { bus: { between: [master, counter], protocol: protocol.yaml, line: 10000 } }`,
    },
  );
  await hilbench(folder, 'run');
  expect(readJson(folder, 'reports/summary.json').scenarios).toMatchObject([
    { status: 'passed' },
    {
      message: expect.stringMatching(/n = 2\) ended at 607 ms.\nNo answer to it came.[^]*614 ms +from bus: bad frame/),
    },
  ]);
});
