import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { loadProtocol } from '../../src/protocol/load.js';
import { hilbench, ROOT, scratch, SHARED } from '../cli.testkit.js';

const readLines = (...path) =>
  readFileSync(join(...path), 'utf8')
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));
const recorded = readLines(SHARED, 'real/cordet-demo/traffic.jsonl');

test('the cordet protocol decodes every recorded packet to the fields that the C programs read', async () => {
  const protocol = await loadProtocol('cordet', { baseDir: ROOT });
  expect(recorded).toHaveLength(61);
  for (const { hex, fields: expected } of recorded) {
    const direction = expected.kind === 1 ? 'toDevice' : 'fromDevice';
    const packets = [];
    const frame = (content) => packets.push(protocol.decode(direction, content));
    protocol
      .deframer(direction, { frame, reject: (_, reason) => expect.fail(reason) })
      .push(Buffer.from(hex, 'hex'), 0);
    const [{ name, fields }] = packets;
    const { seq, ackAccept, ackStart, ackProgress, ackTerminate, parameters, ...same } = fields;
    const ack = [ackAccept, ackStart, ackProgress, ackTerminate];
    expect({ ...same, seqCnt: seq, ack, parLength: parameters.length, par0: parameters[0] }).toEqual(expected);
    expect(name).toBe(expected.kind === 1 ? 'COMMAND' : 'REPORT');
  }
});

/** Zeroes what the C programs leave over from earlier packets: a report's acknowledge flags, and unused parameters. */
function withoutLeftovers(hex) {
  const bytes = Buffer.from(hex, 'hex');
  const [isReport, hasParameter] = [bytes[4] === 2, bytes[16] >= 3];
  if (isReport) bytes.fill(0, 40, 56);
  return bytes.fill(0, hasParameter ? 61 : 60).toString('hex');
}

test('on each link our three models send the recorded bytes, in the recorded order', async () => {
  const device = (name) =>
    `  ${name}: { protocol: raw, model: ${JSON.stringify(join(ROOT, `sim/cordet/${name}.ts`))} }`;
  const folder = scratch({
    'bench.yaml': [
      'devices:',
      ...['master', 'slave1', 'slave2'].map(device),
      'wires:',
      '  master-slave1: { between: [master, slave1], protocol: cordet }',
      '  slave1-slave2: { between: [slave1, slave2], protocol: cordet }',
    ].join('\n'),
    // The recording ends with Master's cycle 99.
    'features/demo.feature': 'Feature: Demo\n  Scenario: One whole run\n    When I wait 99.5 s\n',
  });
  const { status, output } = await hilbench(folder, 'run');
  expect(status, output).toBe(0);

  const [header, ...records] = readLines(folder, 'reports/traces', readdirSync(join(folder, 'reports/traces'))[0]);
  const sent = records
    .filter(({ type }) => type === 'packet')
    .map(({ t, device, way, hex }) => {
      const { between } = header.devices[device];
      const [from, to] = way === 'tx' ? between : between.toReversed();
      return { ms: t / 1000, from, to, hex };
    });
  expect(sent).toHaveLength(recorded.length);
  expect(records.filter(({ type }) => type === 'streamError')).toEqual([]);
  for (const link of ['master slave1', 'slave1 master', 'slave1 slave2', 'slave2 slave1']) {
    const [ours, theirs] = [sent, recorded].map((packets) =>
      packets.filter(({ from, to }) => `${from} ${to}` === link),
    );
    expect(
      ours.map(({ hex }) => hex),
      link,
    ).toEqual(theirs.map(({ hex }) => withoutLeftovers(hex)));
    // The programs were not synchronised, so a packet that Slave 1 passes on may have left one cycle sooner or later.
    for (const [index, { ms }] of ours.entries()) expect(Math.abs(ms - theirs[index].ms), link).toBeLessThan(1100);
  }
});
