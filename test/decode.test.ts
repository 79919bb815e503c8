import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'csv-parse/sync';
import { expect, test } from 'vitest';
import { hilbench, ROOT, scratch, startHilbench } from './cli.testkit.js';

const mission = readFileSync(join(ROOT, 'src/protocol/xtce/fixtures/mission.xml'), 'utf8');
const hex = (value, digits) => value.toString(16).padStart(digits, '0');
const packet = (apid, count, data) => hex(apid, 4) + hex(0xc000 + count, 4) + hex(data.length / 2 - 1, 4) + data;
const power = (count, extra = '') => packet(100, count, `00e001${extra}`);
const log = (count, text) => packet(200, count, `0020000000000001${Buffer.from(text).toString('hex')}00`);
const folder = (packets, files = {}) =>
  scratch({ 'mission.xml': mission, 'pass.bin': Buffer.from(packets.join(''), 'hex'), ...files });
const decode = (packets, ...flags) =>
  hilbench(folder(packets), 'decode', 'pass.bin', '--protocol', 'mission.xml', ...flags);
const rows = ({ stdout }) =>
  stdout
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));

const untidy = [
  power(16383),
  packet(7, 0, 'aa'),
  power(0, 'ffff'),
  packet(2047, 0, '55'),
  power(3),
  power(3),
  power(4).slice(0, -2),
];

test('JSON Lines give each packet with its raw and its converted values', async () => {
  const result = await decode([power(5), log(0, 'up')], '--format', 'jsonl');
  const header = { Id: { Version: 0, Type: 0, Secondary: 0, APID: 100 }, Seq: { Flags: 3, Count: 5 }, Length: 2 };
  expect(rows(result)).toEqual([
    {
      index: 0,
      offset: 0,
      packet: 'POWER',
      fields: { ...header, Bus: 28, Lamp: 'ON' },
      raw: { ...header, Bus: 224, Lamp: 1 },
    },
    expect.objectContaining({
      index: 1,
      offset: 9,
      fields: expect.objectContaining({ Ticks: '9007199254740993', Message: 'up' }),
    }),
  ]);
  expect(result).toMatchObject({ status: 0, stderr: '' });
});

test('an unknown APID, a long packet and a cut-off one are reported, and the rest is decoded', async () => {
  const result = await decode(untidy, '--format', 'jsonl');
  expect(rows(result).map(({ index, offset }) => [index, offset])).toEqual([
    [0, 0],
    [2, 16],
    [4, 34],
    [5, 43],
  ]);
  expect(result.stderr).toMatch(/offset 9: packet 1 .*APID = 7/);
  expect(result.stderr).toMatch(/offset 16: packet 2 \(POWER\) is 16 bits longer/);
  expect(result.stderr).toMatch(/offset 52: .*cut-off/);
  expect(result.status).toBe(0);
});

test('the summary counts across a wrap, for each APID', async () => {
  const [json, table] = await Promise.all([
    decode(untidy, '--summary', '--format', 'json'),
    decode(untidy, '--summary'),
  ]);
  expect(JSON.parse(json.stdout)).toMatchObject({
    packets: 5,
    counters: { 7: { count: 1, lost: 0, repeated: 0 }, 100: { count: 4, lost: 2, repeated: 1 } },
    decoded: 4,
    idle: 1,
    rejectedBytes: 15,
    rejectedBytesByCounter: { 7: 7, 100: 8 },
  });
  expect(table.stdout).toMatch(/^100 +4 +2 +1 +1 +8$/m);
});

test('no byte is counted as rejected twice', async () => {
  const short = packet(7, 0, 'aabbccdd').slice(0, -4);
  const { stdout } = await decode([power(0), short, power(1), power(2)], '--summary', '--format', 'json');
  expect(JSON.parse(stdout)).toMatchObject({ decoded: 3, rejectedBytes: 10 });
});

test.each(['{ type: length, skip: 4 }', '{ type: sync, bytes: 1acffc1d }'])(
  'the space packets of an XTCE file may have the framing %s',
  async (framing) => {
    const files = { 'framed.yaml': `extends: mission.xml\nframing: ${framing}` };
    const cwd = folder([`1acffc1d${power(0)}`, `1acffc1d${log(0, 'up')}`], files);
    const result = await hilbench(cwd, 'decode', 'pass.bin', '-p', 'framed.yaml', '--format', 'jsonl');
    expect(rows(result).map(({ offset }) => offset)).toEqual([0, 13]);
  },
);

test('in CSV each field has a column, and text that looks like a formula stays text', async () => {
  const { stdout } = await decode([power(0), log(0, '=1+1,"x"\n')], '--format', 'csv');
  expect(parse(stdout, { columns: true })).toMatchObject([
    { packet: 'POWER', 'Id.APID': '100', Bus: '28', Message: '' },
    { packet: 'LOG', Bus: '', Message: `'=1+1,"x"\n` },
  ]);
});

test('a table has columns for one kind of packet, and passes no control character on', async () => {
  const packets = [power(0), log(0, '\x1b[2J')];
  const [one, all] = await Promise.all([decode(packets, '--packet', 'POWER'), decode(packets)]);
  expect(one.stdout).toMatch(/^index .* Bus +Lamp\n0 .* 28 +ON\n$/);
  expect(all.stdout).toContain('Message=\\x1b[2J');
});

test('hex on standard input is decoded as it comes', async () => {
  const { child, shows, done } = startHilbench(folder([]), 'decode', '-', '-p', 'mission.xml');
  child.stdin.write(`${power(0)}\n`);
  await shows(/Lamp=ON/);
  child.stdin.end('00 6g\n');
  expect(await done).toMatchObject({ status: 2, stderr: expect.stringContaining('standard input:2: "6g" is not hex') });
});

test('a reader that goes away ends it quietly', async () => {
  const many = Array.from({ length: 50_000 }, (_, index) => power(index % 16384));
  const { child, shows, done } = startHilbench(folder(many), 'decode', 'pass.bin', '-p', 'mission.xml');
  await shows(/POWER/);
  child.stdout.destroy();
  expect(await done).toMatchObject({ status: 0, stderr: '' });
});

test('commands need their direction, and the report says so', async () => {
  const command = ['1065c000000002'];
  const [wrong, right] = await Promise.all([decode(command), decode(command, '--direction', 'to-device')]);
  expect(wrong).toMatchObject({ status: 1, stderr: expect.stringContaining('--direction') });
  expect(right.stdout).toContain('Opcode=2');
});

test('a packet that the dictionary describes in a way we cannot follow is an error, after the rest', async () => {
  const odd = mission.replace('<x:StringDataEncoding>', '<x:StringDataEncoding encoding="UTF-32">');
  const result = await hilbench(
    folder([log(0, 'a'), power(0)], { 'mission.xml': odd }),
    'decode',
    'pass.bin',
    '-p',
    'mission.xml',
  );
  expect(result.stderr).toMatch(/mission\.xml:\d+: encoding="UTF-32"/);
  expect(result).toMatchObject({ status: 2, stdout: expect.stringContaining('POWER') });
});

test('if every checksum is bad, the one that fits is named', async () => {
  const yaml = '{ framing: { type: sync, bytes: AA, length: u8 }, checksum: crc-16/xmodem }';
  const result = await hilbench(
    folder(['aa093132333435363738398921'], { 'p.yaml': yaml }),
    'decode',
    'pass.bin',
    '-p',
    'p.yaml',
  );
  expect(result.stderr).toContain('good with: checksum: { type: crc-16/kermit, endian: little, from: 1 }');
  expect(result.status).toBe(1);
});

test('a missing capture is refused before anything is written', async () => {
  const result = await hilbench(folder([]), 'decode', 'none.bin', '-p', 'ccsds', '--format', 'csv');
  expect(result).toMatchObject({ status: 2, stdout: '', stderr: 'none.bin: there is no such file\n' });
});

test('all of a frame that is too long to keep counts as rejected', async () => {
  const files = scratch({
    'slip.yaml': 'framing: slip\npackets: { A: { fields: { x: u8 } } }',
    'long.bin': Buffer.concat([Buffer.alloc(600_000, 1), Buffer.from('c007c0', 'hex'), Buffer.alloc(400_000, 1)]),
  });
  const { stdout } = await hilbench(files, 'decode', 'long.bin', '--protocol=slip.yaml', '--summary', '--format=json');
  expect(JSON.parse(stdout)).toMatchObject({ decoded: 1, rejectedBytes: 1_000_001 });
});
