import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { scratch } from '../../../test/cli.testkit.js';
import { writeReports } from '../output.js';
import { makeRun, status } from '../runs.testkit.js';

/** Each signal's values, as `VALUE@TIME`. */
async function dumpOf(scenario) {
  const folder = makeRun(scratch(), [scenario]);
  await writeReports([folder], folder, { exports: ['vcd'] });
  const text = readFileSync(join(folder, 'vcd', readdirSync(join(folder, 'vcd'))[0]), 'utf8');
  const [head, body] = text.split('$enddefinitions $end\n');
  const names = Object.fromEntries(
    [...head.matchAll(/\$var \w+ \d+ (\w+) (\w+) \$end/g)].map(([, code, name]) => [code, name]),
  );
  const signals = {};
  let now = -1;
  for (const line of body.trim().split('\n')) {
    if (line[0] === '#') {
      expect(Number(line.slice(1))).toBeGreaterThan(now);
      now = Number(line.slice(1));
    } else {
      const [, value, code] = /^([bs]\S+ |[01])(\w+)$/.exec(line);
      (signals[names[code]] ??= []).push(`${value.trim()}@${now}`);
    }
  }
  return { head, signals };
}

test('bytes, packets, states and tasks change at their own times, in order', async () => {
  const records = [
    { t: 0, type: 'tx', device: 'dut', hex: '0102', end: 200 },
    { t: 50, type: 'state', device: 'dut', machine: 'Power/ON', from: null, to: 'SLOW' },
    { t: 400, type: 'rx', device: 'dut', hex: 'ff0003', first: 300 },
    status(400, 0),
    { t: 500, type: 'task', device: 'dut', task: 'control', activated: 10, start: 20 },
    { t: 600, type: 'link', device: 'dut', up: false },
  ];
  expect((await dumpOf({ records, status: 'failed' })).signals).toEqual({
    step: ['sI_receive_STATUS_within_1_s@0'],
    failed: ['0@0', '1@600'],
    tx_byte: ['b1@100', 'b10@200'],
    rx_byte: ['b11111111@300', 'b0@350', 'b11@400'],
    rx_name: ['sSTATUS@400'],
    rx_packet: ['1@400'],
    state_Power_ON: ['sSLOW@50'],
    task_control: ['0@0', '1@20', '0@500'],
    link_up: ['1@0', '0@600'],
  });
});

test("a scenario's name cannot end its comment", async () => {
  expect((await dumpOf({ name: 'a $end\n$var' })).head).toContain('$comment a__end__var $end\n');
});
