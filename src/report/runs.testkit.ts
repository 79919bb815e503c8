// Makes the folders of runs for tests, with the real writer.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { inflateRawSync } from 'node:zlib';
import { traceName, writeManifest } from '../trace/run-folder.js';
import { TraceWriter } from '../trace/writer.js';

const integer = (name, bits, more = {}) => ({ name, type: { kind: 'integer', bits, ...more } });
const packet = (name, id, entries) => ({
  name,
  base: 'HEADER',
  when: [{ field: 'id', operator: '=', value: id }],
  entries,
});
const wire = { framing: { type: 'cobs' } };
const modes = ['IDLE', 'HEATING', 'BROKEN'].map((label, value) => ({ label, value }));

export const DICTIONARY = {
  wire: { toDevice: wire, fromDevice: wire },
  containers: [
    {
      name: 'HEADER',
      abstract: true,
      entries: [integer('id', 8), { ...integer('seq', 8), role: { kind: 'sequence' } }],
    },
    packet('PING', 1, []),
    packet('STATUS', 3, [integer('level', 16, { unit: 'mV' }), integer('mode', 8, { enum: modes })]),
    packet('ALARM', 5, [integer('uptime', 64)]),
  ],
};

export const status = (t, seq, level = 0, mode = 0) => ({
  t,
  type: 'packet',
  device: 'dut',
  way: 'rx',
  name: 'STATUS',
  hex: Buffer.of(3, seq, level >> 8, level, mode).toString('hex'),
});

/** A scenario is `{ name, line, tags, records, status, message }`; status `cut` has no end, and `missing` no trace. */
export function makeRun(folder, scenarios, run = {}) {
  const { target = 'sim', seed = 1, tolerance = 0, dictionary = DICTIONARY, machines = [], ...rest } = run;
  const listed = scenarios.map((scenario, index) => {
    const { feature = 'features/a.feature', line = index + 1, name = `Scenario ${line}`, tags = [] } = scenario;
    const { records = [], status = 'passed', message } = scenario;
    const trace = traceName(feature, line);
    if (status === 'missing') return { feature, line, name, trace };
    const writer = new TraceWriter(join(folder, trace));
    const steps = [{ keyword: 'Then', text: 'I receive STATUS within 1 s', line: line + 1 }];
    writer.begin({
      format: 1,
      scenario: { feature, featureName: 'A feature', line, name, tags, steps },
      ...{ target, clock: 'sim', seed, tolerance, repeat: `hilbench run ${feature}:${line}`, machines },
      devices: { dut: { protocol: writer.store(dictionary) } },
    });
    writer.write({ t: 0, type: 'step', index: 0 });
    let t = 0;
    for (const record of records) {
      writer.write(record);
      t = record.t;
    }
    if (status !== 'cut') {
      writer.write({ t, type: 'stepEnd', index: 0, status });
      writer.write({ t, type: 'end', status, message });
    }
    writer.close();
    return { feature, line, name, trace, realMs: 2 };
  });
  const facts = { format: 1, versions: { hilbench: '0.1.0' }, startedAt: '2026-01-02T03:04:05.000Z', realMs: 9 };
  writeManifest(folder, { ...facts, target, seed, tolerance, ...rest, scenarios: listed });
  return folder;
}

/** The data in a report's index.html. */
export function readPage(folder) {
  const html = readFileSync(join(folder, 'index.html'), 'utf8');
  const block = (id) => new RegExp(`id="${id}">([^<]*)`).exec(html)[1];
  const unpack = (packed) => (packed ? JSON.parse(inflateRawSync(Buffer.from(packed, 'base64'))) : undefined);
  const packsIn = (id) => block(id).split(',').slice(0, -1).map(unpack);
  return {
    ...unpack(block('report')),
    results: packsIn('results').flat(),
    details: packsIn('details'),
    size: html.length,
  };
}
