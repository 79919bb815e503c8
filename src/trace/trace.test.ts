import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { scratch } from '../../test/cli.testkit.js';
import { DICTIONARY } from '../report/runs.testkit.js';
import { UserError } from '../support/errors.js';
import { openTrace, readEnd } from './reader.js';
import { TraceWriter } from './writer.js';

const scenario = { feature: 'a.feature', featureName: 'A', line: 2, name: 'é', tags: [], steps: [] };
const header = { format: 1, scenario, target: 'sim', clock: 'sim', seed: 1, tolerance: 0, repeat: '', machines: [] };

function write(dictionary = {}) {
  const path = join(scratch(), 'traces/a.jsonl');
  const trace = new TraceWriter(path);
  trace.write({ t: 0, type: 'output', device: 'd', text: 'before the header' });
  trace.begin({ ...header, devices: { d: { protocol: trace.store(dictionary) } } });
  const lane = trace.lane('d', 'rx');
  for (const time of [10, 20, 30, 90]) lane.bytes(time, Uint8Array.of(time), 10);
  lane.packet(90, 'A "quoted"', Uint8Array.of(1, 255));
  trace.write({ t: 99, type: 'end', status: 'passed' });
  trace.close();
  return path;
}

test('records come back in order, with evenly spaced bytes in one', () => {
  const path = write();
  expect([...openTrace(path).records()]).toEqual([
    { t: 0, type: 'output', device: 'd', text: 'before the header' },
    { t: 30, type: 'rx', device: 'd', hex: '0a141e', first: 10 },
    { t: 90, type: 'rx', device: 'd', hex: '5a' },
    { t: 90, type: 'packet', device: 'd', way: 'rx', name: 'A "quoted"', hex: '01ff' },
    { t: 99, type: 'end', status: 'passed' },
  ]);
  expect(readEnd(path).status).toBe('passed');
});

test('a large dictionary is stored beside the traces', () => {
  const dictionary = { ...DICTIONARY, text: 'x'.repeat(10_000) };
  const trace = openTrace(write(dictionary));
  expect(trace.header.devices.d.protocol.file).toMatch(/^\.\.\/dictionaries\//);
  expect(trace.dictionary(trace.header.devices.d.protocol)).toEqual(dictionary);
  expect(() => trace.dictionary({ file: '../traces/a.jsonl' })).toThrow('not in the dictionaries folder');
});

test('a trace cut anywhere reads up to the cut, and has no end', () => {
  const path = write();
  const whole = readFileSync(path);
  const all = [...openTrace(path).records()];
  for (let size = whole.indexOf('\n') + 1; size < whole.length - 1; size++) {
    writeFileSync(path, whole.subarray(0, size));
    const records = [...openTrace(path).records()];
    expect(records).toEqual(all.slice(0, records.length));
    expect(records.length).toBeGreaterThanOrEqual(whole.subarray(0, size).toString().split('\n').length - 2);
    expect(readEnd(path)).toBeUndefined();
  }
});

test('a later format is refused by name', () => {
  const path = write();
  writeFileSync(path, '{"format":2}\n');
  expect(() => openTrace(path)).toThrow(/:1: this trace has format 2/);
});

test('damage gives a located error or records, and never a crash', () => {
  const path = write();
  const whole = readFileSync(path);
  const edits = fc.array(fc.tuple(fc.nat(whole.length - 1), fc.nat(255)), { minLength: 1, maxLength: 4 });
  const read = (changes) => {
    const damaged = Buffer.from(whole);
    for (const [at, byte] of changes) damaged[at] = byte;
    writeFileSync(path, damaged);
    try {
      for (const { t } of openTrace(path).records()) expect(t).toBeTypeOf('number');
    } catch (error) {
      expect(error).toBeInstanceOf(UserError);
      expect(error.message).toMatch(/a\.jsonl:\d+: /);
    }
  };
  fc.assert(fc.property(edits, read), { seed: 1, numRuns: 500 });
});

test('the quick ways to write and to read agree with plain JSON', () => {
  const path = join(scratch(), 'a.jsonl');
  const event = fc.record({
    gap: fc.oneof(fc.nat(3), fc.integer({ min: 0, max: 2 ** 45 }), fc.constantFrom(1e8, 1e9)),
    bytes: fc.oneof(
      fc.uint8Array({ minLength: 1, maxLength: 1 }),
      fc.uint8Array(),
      fc.constant(new Uint8Array(70_000)),
    ),
    name: fc.option(fc.constantFrom('A', 'é"')),
  });
  const check = (events) => {
    const trace = new TraceWriter(path);
    trace.begin({ ...header, devices: {} });
    const lane = trace.lane('d', 'rx');
    const packets = [];
    let t = 0;
    for (const { gap, bytes, name } of events) {
      if (name === null) lane.bytes((t += gap), bytes, 2);
      else lane.packet((t += gap), name, bytes);
      if (name !== null) packets.push({ t, name, hex: Buffer.from(bytes).toString('hex') });
    }
    trace.close();
    const records = readFileSync(path, 'utf8')
      .split('\n')
      .slice(1, -1)
      .map((line) => JSON.parse(line));
    expect([...openTrace(path).records()]).toEqual(records);
    expect(records.filter(({ type }) => type === 'packet')).toMatchObject(packets);
    const received = Buffer.concat(events.filter(({ name }) => name === null).map(({ bytes }) => bytes));
    expect(records.map(({ type, hex }) => (type === 'rx' ? hex : '')).join('')).toBe(received.toString('hex'));
  };
  fc.assert(fc.property(fc.array(event, { maxLength: 20, size: 'max' }), check), { seed: 1, numRuns: 60 });
});
