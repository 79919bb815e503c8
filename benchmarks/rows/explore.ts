// Short scenario runs a second under `hilbench explore`, start-up included, beside one `hilbench run` for each seed.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { cpSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { figure, printRow, race } from '../measure.js';

const TARGET = 300;
const SEEDS = 5000;
const ROOT = join(import.meta.dirname, '../..');
const FEATURE = `Feature: Ping
  Scenario: It answers over a poor link
    Given the link duplicates 10 % of packets to the device
    And the link adds up to 5 ms of jitter to packets from the device
    When I send PING with token = 7
    Then I receive PONG with token = 7 within 30 ms
`;

const folder = mkdtempSync(join(tmpdir(), 'hilbench-'));
cpSync(join(ROOT, 'sim/thermostat'), folder, { recursive: true });
writeFileSync(join(folder, 'ping.feature'), FEATURE);
execFileSync('make', ['-C', join(ROOT, 'examples/thermostat'), 'host', `OUT=${folder}`]);
const hilbench = (...args) =>
  execFileSync(process.execPath, [join(ROOT, 'dist/src/cli/main.js'), ...args, 'ping.feature'], { cwd: folder });

for (const [what, program] of [
  ['a model', 'model: model.ts'],
  ['firmware', 'firmware: thermostat'],
]) {
  const device = `{ protocol: protocol.yaml, line: 9600 8N1, ${program} }`;
  writeFileSync(join(folder, 'bench.yaml'), `devices: { thermostat: ${device} }`);
  const explore = () => {
    hilbench('explore', '--seeds', String(SEEDS));
    assert.equal(JSON.parse(readFileSync(join(folder, 'reports/explore.json'), 'utf8')).runs, SEEDS);
  };
  const [ours, peer] = await race([explore, () => hilbench('run')], 1);
  printRow({
    work: `Explore: ${figure(SEEDS)} seeds of a four-step scenario, on ${what}`,
    ours: `${figure(SEEDS / ours)} runs/s`,
    peer: `a run for each seed: ${figure(1 / peer)} runs/s`,
    result: `${figure((SEEDS / ours) * peer)}× as fast`,
    target: `${TARGET} runs/s`,
    met: SEEDS / ours >= TARGET,
  });
}
rmSync(folder, { recursive: true });
