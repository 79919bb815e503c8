import { execFileSync } from 'node:child_process';
import { basename, join } from 'node:path';
import { expect, test } from 'vitest';
import { hilbench, readJson, scratch } from '../cli.testkit.js';
import { recordsOf, wheelBench } from '../report.testkit.js';

/** Runs the bench's one selected scenario, and gives its records and what tshark finds in its capture. */
async function capture(folder, path, fields) {
  await hilbench(folder, 'run', path);
  expect((await hilbench(folder, 'report', 'reports', '--export', 'pcapng')).status).toBe(0);
  const [{ trace }] = readJson(folder, 'reports/summary.json').scenarios;
  const file = join(folder, 'reports/pcapng', `${basename(trace, '.jsonl')}.pcapng`);
  const flags = ['-n', '-r', file, '-T', 'fields', ...fields.flatMap((field) => ['-e', field])];
  const lines = execFileSync('tshark', flags, { encoding: 'utf8', stdio: 'pipe' }).split('\n').slice(0, -1);
  return { records: recordsOf(folder, 'reports', trace), rows: lines.map((line) => line.split('\t')) };
}

test('tshark reads back the APID, count, time and direction of every packet, through a wrap of the counter', async () => {
  const folder = wheelBench({
    'long.feature': `Feature: Long
      Scenario: Long
        When I keep sending SPIN with rpm = 100 every 10 s
        And I wait 330 s`,
  });
  const fields = ['ccsds.apid', 'ccsds.seqnum', 'frame.time_epoch', 'frame.packet_flags_direction'];
  const { records, rows } = await capture(folder, 'long.feature', fields);
  const counts = {};
  const expected = records
    .filter(({ type }) => type === 'packet')
    .map(({ t, name, way }) => {
      counts[name] = ((counts[name] ?? -1) + 1) % 16384;
      return [{ SPIN: 0x21, ACK: 0x31, SPEED: 0x32 }[name], counts[name], t, way === 'tx' ? 2 : 1];
    });
  expect(expected.length).toBeGreaterThan(16_500);
  expect(rows.map(([apid, count, time, way]) => [+apid, +count, Math.round(time * 1e6), +way])).toEqual(expected);
});

test('a PUS packet has the length that its header gives', async () => {
  const folder = scratch({
    'bench.yaml': 'devices: { obc: { protocol: pus, model: obc.ts } }',
    'obc.ts': `export default ({ port }) => port.on('TC(17,1)', () => port.send('TM(17,2)'));`,
    'a.feature': 'Feature: A\n  Scenario: A\n    When I send TC(17,1)\n    Then I receive TM(17,2) within 1 s',
  });
  const { rows } = await capture(folder, 'a.feature', ['ccsds.length', 'frame.len', '_ws.malformed']);
  expect(rows.map(([length, total]) => total - length)).toEqual([23, 23]);
  expect(rows[1][2]).toBe('');
});

test('lines are text, with their name and fields as the comment', async () => {
  const folder = scratch({
    'bench.yaml': 'devices: { shell: { protocol: lines, model: shell.ts } }',
    'shell.ts': `export default ({ port }) => port.write('ready\\x1b\\n');`,
    'a.feature': 'Feature: A\n  Scenario: A\n    When I wait 1 s',
  });
  const { rows } = await capture(folder, 'a.feature', ['frame.protocols', 'frame.interface_name', 'frame.comment']);
  expect(rows).toEqual([['exported_pdu:data-text-lines', 'shell', 'LINE text=ready\\x1b']]);
});
