// `hilbench decode` on a capture and on a tenth of it: memory must be flat, and time linear.
import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { figure, printRow } from '../measure.js';

const PACKETS = 2_000_000;
const root = join(import.meta.dirname, '../..');
const folder = mkdtempSync(join(tmpdir(), 'hilbench-'));

/** Collects garbage ten times a second, and reports the most that stayed alive. */
const PROBE = `
  let most = 0;
  setInterval(() => {
    gc();
    const { heapUsed, arrayBuffers } = process.memoryUsage();
    most = Math.max(most, heapUsed + arrayBuffers);
  }, 100).unref();
  process.on('exit', () => console.error(most));`;

function capture(packets) {
  const bytes = Buffer.alloc(packets * 9, '0064c000000200e001', 'hex');
  for (let index = 0; index < packets; index++) bytes.writeUInt16BE(0xc000 + (index % 16384), index * 9 + 2);
  const path = join(folder, `${packets}.bin`);
  writeFileSync(path, bytes);
  return { path, packets };
}

/** Writes JSON Lines into a pipe, whose reader counts them. */
function decode({ path, packets }, nodeFlags = []) {
  const command = [join(root, 'dist/src/cli/main.js'), 'decode', path, '--format', 'jsonl', '--protocol'];
  const words = [process.execPath, ...nodeFlags, ...command, join(root, 'src/protocol/xtce/fixtures/mission.xml')];
  const start = performance.now();
  const { stdout, stderr } = spawnSync('sh', ['-c', '"$@" | wc -l', 'sh', ...words], { encoding: 'utf8' });
  if (Number(stdout) !== packets) throw new Error(`Decoded ${stdout.trim()} of ${packets} packets. ${stderr}`);
  return { seconds: (performance.now() - start) / 1000, megabytes: Number(stderr) / 1e6 };
}

try {
  const captures = [capture(PACKETS), capture(PACKETS / 10)];
  const probe = ['--expose-gc', '--import', `data:text/javascript,${encodeURIComponent(PROBE)}`];
  const [memory, tenthMemory] = captures.map((one) => decode(one, probe).megabytes);
  const startUp = decode(capture(1)).seconds;
  const [time, tenthTime] = captures.map((one) => decode(one).seconds - startUp);
  const work = `decode ${PACKETS.toLocaleString('en')} packets to JSON Lines`;
  printRow({
    work: `Live memory to ${work}`,
    ours: `${figure(memory)} MB`,
    peer: `a tenth of them: ${figure(tenthMemory)} MB`,
    result: `${figure(memory / tenthMemory)}× as much`,
    target: 'at most 1.3×',
    met: memory <= 1.3 * tenthMemory,
  });
  printRow({
    work: `Time to ${work}, less start-up`,
    ours: `${figure(time)} s`,
    peer: `a tenth of them: ${figure(tenthTime)} s`,
    result: `${figure(time / tenthTime)}× as long`,
    target: 'at most 12×',
    met: time <= 12 * tenthTime,
  });
} finally {
  rmSync(folder, { recursive: true });
}
