// Real spacecraft telemetry, against the values that another decoder gives.
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { hilbench, readJson, SHARED } from '../cli.testkit.js';

const CSV_HEADER = ['version', 'type', 'secondaryHeader', 'apid', 'seqFlags', 'seq', 'length'];

test.each([
  ['jpss1-geolocation', 'dictionary.xml'],
  ['jpss1-geolocation', 'dictionary.csv'],
  ['idex-science', 'dictionary.xml'],
  ['ctim-mixed', 'dictionary.xml'],
  ['imap-swe-science', 'dictionary.xml'],
])('%s by %s', async (set, dictionary) => {
  const folder = join(SHARED, 'real/telemetry', set);
  const expected = readJson(folder, 'expected.json');
  const decode = async (...flags) => {
    const { status, stdout, stderr } = await hilbench(
      folder,
      'decode',
      expected.capture,
      '--protocol',
      dictionary,
      ...flags,
    );
    expect(status, stderr).toBe(0);
    return stdout;
  };
  const rows = (await decode('--format', 'jsonl'))
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));
  const summary = JSON.parse(await decode('--summary', '--format', 'json'));
  expect([rows.length, summary.packets, summary.rejectedBytes]).toEqual([expected.packets, expected.packets, 0]);

  for (const { index, offset, raw, converted } of expected.samples) {
    // A CSV file has no names for the primary header.
    const named = (name, place) => (dictionary.endsWith('.csv') && CSV_HEADER[place]) || name;
    const values = Object.entries(raw).map(([name, value], place) => [named(name, place), value.hex ?? value]);
    const meanings = Object.entries(converted).map(([name, value]) => [
      name,
      typeof value === 'number' ? expect.toSatisfy((got) => Math.abs(got - value) <= 1e-9 * Math.abs(value)) : value,
    ]);
    expect(rows[index]).toMatchObject({ index, offset });
    expect(Object.entries(rows[index].raw)).toEqual(values);
    expect(rows[index].fields).toEqual(Object.fromEntries([...values, ...meanings]));
  }

  const headers = rows.map(({ index, offset, raw }) => {
    const [, , , apid, , seq] = Object.values(raw);
    return { index, apid, seq, length: (rows[index + 1]?.offset ?? expected.captureBytes) - offset };
  });
  expect(Object.keys(summary.counters)).toEqual(Object.keys(expected.apids));
  for (const [apid, tally] of Object.entries(expected.apids)) {
    const own = headers.filter((header) => header.apid === Number(apid));
    const { count, lost, repeated } = summary.counters[apid];
    expect(repeated).toBe(0);
    expect({
      count,
      firstSeq: own[0].seq,
      lastSeq: own.at(-1).seq,
      minLength: Math.min(...own.map(({ length }) => length)),
      maxLength: Math.max(...own.map(({ length }) => length)),
      packetsWithUndecodedBits: summary.longerByCounter[apid],
      missing: lost,
      gaps: summary.gaps[apid],
    }).toEqual(tally);
  }
});
