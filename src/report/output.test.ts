import {
  appendFileSync,
  cpSync,
  existsSync,
  readdirSync,
  readFileSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { parseXml } from '@rgrove/parse-xml';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { readJson, scratch } from '../../test/cli.testkit.js';
import { clearOutput, writeReports } from './output.js';
import { DICTIONARY, makeRun, readPage, status } from './runs.testkit.js';

const text = (...path) => readFileSync(join(...path), 'utf8');
const filesIn = (folder) => readdirSync(folder, { recursive: true }).sort();
const report = (folder, options) => writeReports([folder], folder, options);
const elements = (node, name) =>
  (node.children ?? []).flatMap((child) => (child.name === name ? [child] : elements(child, name)));
const LARGE_DICTIONARY = { ...DICTIONARY, note: 'x'.repeat(10_000) };

describe('verdicts', () => {
  test('summary.json has the fields of the contract', async () => {
    const folder = makeRun(
      scratch(),
      [{ name: 'Good' }, { name: 'Bad', status: 'failed', message: 'Why\nnot' }, { status: 'skipped' }],
      { seed: 7 },
    );
    await report(folder);
    const feature = 'features/a.feature';
    const trace = expect.stringMatching(/^traces\/a-\d/);
    expect(readJson(folder, 'summary.json')).toEqual({
      ...{ format: 1, target: 'sim', seed: 7, passed: 1, failed: 1 },
      scenarios: [
        { feature, name: 'Good', status: 'passed', message: '', trace },
        { feature, name: 'Bad', status: 'failed', message: 'Why\nnot', trace },
        { feature, name: 'Scenario 3', status: 'skipped', message: '', trace },
      ],
    });
  });

  test('a trace that is missing, cut short, empty or damaged fails, and says so', async () => {
    const folder = makeRun(scratch(), [{ status: 'missing' }, { status: 'cut', records: [status(1500, 0)] }, {}, {}]);
    const traces = readJson(folder, 'run.json').scenarios.map(({ trace }) => join(folder, trace));
    writeFileSync(traces[2], '');
    appendFileSync(traces[3], 'nonsense\n');
    const { passed, scenarios } = await report(folder, { exports: ['pcapng', 'vcd'] });
    expect(passed).toBe(0);
    expect(scenarios.map(({ message }) => message)).toEqual([
      expect.stringMatching(/did not run: its trace .* is missing/),
      expect.stringMatching(/cut short at 1.5 ms, in the step "Then I receive STATUS/),
      expect.stringMatching(/trace is empty/),
      expect.stringMatching(/damaged.*\.jsonl:5: /),
    ]);
  });

  test('a trace cut at any byte never passes', async () => {
    const folder = makeRun(scratch(), [{ records: [status(1, 0), status(2, 1)] }]);
    const path = join(folder, readJson(folder, 'run.json').scenarios[0].trace);
    const whole = readFileSync(path);
    await fc.assert(
      fc.asyncProperty(fc.integer({ min: 2, max: 500 }), async (lost) => {
        writeFileSync(path, whole.subarray(0, -lost));
        expect((await report(folder)).failed).toBe(1);
      }),
      { seed: 1, numRuns: 30 },
    );
  });

  test.each([
    [{ error: 'A hook failed.' }, 'A hook failed.'],
    [{ realMs: undefined }, 'The run was killed'],
  ])('a run that broke off is no pass in any file: %j', async (run, why) => {
    const folder = makeRun(scratch(), [{}], run);
    expect(await report(folder)).toMatchObject({ failed: 1, error: expect.stringContaining(why) });
    expect(elements(parseXml(text(folder, 'junit.xml')), 'error')[0].text).toContain(why);
    expect(text(folder, 'summary.md')).toMatch(/^## ❌/);
    expect(text(folder, 'index.html')).toContain('<title>The run broke off');
  });

  test("a monitor's recording has no verdict, and that is no error", async () => {
    const folder = makeRun(scratch(), [{ feature: 'monitor', status: 'skipped' }]);
    expect(await report(folder)).not.toHaveProperty('error');
  });

  test.each([
    { wire: { fromDevice: DICTIONARY.wire.fromDevice } },
    { containers: [{ entries: [] }] },
    { containers: [{ name: 'STATUS', entries: [{ name: 'level' }] }] },
    { containers: [{ name: 'STATUS', entries: [{ name: 'mode', type: { kind: 'integer', enum: {} } }] }] },
  ])('a dictionary that is damaged to %j is named as such', async (damage) => {
    const folder = makeRun(scratch(), [{ records: [status(1, 0)] }], { dictionary: { ...DICTIONARY, ...damage } });
    await report(folder, { exports: ['pcapng'] });
    expect(readPage(folder).details[0].undecoded).toMatch(/jsonl: a dictionary in this file is damaged/);
  });

  test('a lost dictionary costs the fields, not the verdict', async () => {
    const folder = makeRun(scratch(), [{ records: [status(1, 0)] }], { dictionary: LARGE_DICTIONARY });
    rmSync(join(folder, 'dictionaries'), { recursive: true });
    expect((await report(folder)).passed).toBe(1);
    expect(readPage(folder).details[0].undecoded).toMatch(/no such file/);
  });
});

describe('text stays text', () => {
  test('junit.xml is well formed, whatever a name or a message holds', async () => {
    const awkward = fc
      .array(
        fc.oneof(
          fc.string({ unit: 'binary' }),
          fc.constantFrom(']]>', '<a b="', '&', '\0', '\x1b', '\ud800', '\uffff'),
        ),
      )
      .map((parts) => parts.join(''));
    const folder = scratch();
    await fc.assert(
      fc.asyncProperty(awkward, awkward, async (name, message) => {
        await report(makeRun(folder, [{ name, message, status: 'failed' }]));
        expect(elements(parseXml(text(folder, 'junit.xml')), 'failure')).toHaveLength(1);
        expect(readJson(folder, 'summary.json').scenarios[0]).toMatchObject({ name, message });
      }),
      { seed: 1, numRuns: 30 },
    );
  });

  test('junit.xml has the whole explanation, and tells namesakes apart', async () => {
    const message = 'Expected <PONG> & more.\nGot "\x00\x1b"';
    const folder = makeRun(scratch(), [{ name: 'Row', status: 'failed', message }, { name: 'Row' }]);
    await report(folder);
    const xml = parseXml(text(folder, 'junit.xml'));
    expect(xml.root.attributes).toMatchObject({ tests: '2', failures: '1', errors: '0', skipped: '0' });
    expect(elements(xml, 'testcase').map(({ attributes }) => attributes.name)).toEqual([
      'Row (line 1)',
      'Row (line 2)',
    ]);
    expect(elements(xml, 'failure')[0].text).toBe('Expected <PONG> & more.\nGot "\\x00\\x1b"');
  });

  test.each([
    [['Expected PONG.', 'None came.', 'A bad frame came.'], 'Last events:'],
    [['Expected a line.', 'None came.', 'The last text:', '"hello"'], '"more"'],
  ])("junit.xml's short message goes as far as what came nearest (%#)", async (gist, more) => {
    const message = ['a.feature:3: Then it comes', ...gist, more].join('\n');
    const folder = makeRun(scratch(), [{ status: 'failed', message }]);
    await report(folder);
    expect(elements(parseXml(text(folder, 'junit.xml')), 'failure')[0].attributes.message).toBe(gist.join(' '));
  });

  test('in Markdown and CSV', async () => {
    const name = '=1+1 <b>[x](y)</b> | `z`';
    const folder = makeRun(scratch(), [{ name, status: 'failed', message: 'a\n```\n# b', tags: ['@req:-1'] }]);
    await report(folder);
    expect(text(folder, 'summary.md')).toContain('#### =1+1 &lt;b&gt;\\[x\\](y)&lt;/b&gt; \\| \\`z\\`\n');
    expect(text(folder, 'summary.md')).toContain('````text\na\n```\n# b\n````');
    expect(text(folder, 'requirements-matrix.csv')).toContain(`\r\n'-1,,'${name},features/a.feature:1,sim,failed`);
  });
});

describe('clearing', () => {
  test("removes what a run and its report wrote, and nothing of the user's", async () => {
    const folder = scratch({ 'notes.txt': '', 'traces/mine.jsonl': '', 'vcd/mine.vcd': '', 'dictionaries/a.json': '' });
    const before = filesIn(folder);
    makeRun(folder, [{ tags: ['@req:A'] }, {}], { dictionary: LARGE_DICTIONARY });
    await report(folder, { exports: ['pcapng', 'vcd'] });
    clearOutput(folder);
    expect(filesIn(folder)).toEqual(before);
  });

  test('removes a killed run, and a merged report', async () => {
    const folder = makeRun(scratch(), [{}, { status: 'cut' }, { status: 'missing' }], { realMs: undefined });
    clearOutput(folder);
    expect(filesIn(folder)).toEqual([]);
    await writeReports([makeRun(scratch(), [{}]), makeRun(scratch(), [{}], { target: 'lab' })], folder, {
      exports: ['vcd'],
    });
    clearOutput(folder);
    expect(filesIn(folder)).toEqual([]);
  });

  test.each(['index.html', 'junit.xml', 'run.json'])("refuses to replace someone else's %s", (file) => {
    const folder = scratch({ [file]: 'mine' });
    expect(() => clearOutput(folder)).toThrow(`${file} is in the way`);
    expect(text(folder, file)).toBe('mine');
  });

  test('never reaches outside the folder', () => {
    const list = JSON.stringify({ files: ['../keep.txt', 'a/../../keep.txt'], runs: ['../run'] });
    const folder = scratch({ 'keep.txt': '', 'out/report-files.json': list });
    makeRun(join(folder, 'run'), [{}]);
    clearOutput(join(folder, 'out'));
    expect(['keep.txt', 'run/run.json'].map((file) => existsSync(join(folder, file)))).toEqual([true, true]);
  });

  test.runIf(existsSync('/dev/full'))('a full disk is named, and leaves no half-written file', async () => {
    const folder = makeRun(scratch(), [{}]);
    symlinkSync('/dev/full', join(folder, 'index.html.part'));
    await expect(report(folder)).rejects.toThrow(/index.html: the disk is full/);
    expect(filesIn(folder).filter((file) => file.startsWith('index'))).toEqual([]);
  });

  test('a new report takes the exports of the last with it', async () => {
    const folder = makeRun(scratch(), [{}]);
    await report(folder, { exports: ['vcd'] });
    await report(folder);
    expect(existsSync(join(folder, 'vcd'))).toBe(false);
  });
});

describe('merging', () => {
  const shard = (index, total, lines, run) =>
    makeRun(
      scratch(),
      lines.map((line) => ({ line, records: [status(1, 0)] })),
      { shard: { index, total }, ...run },
    );

  test('shards become one run, in order and whole in itself', async () => {
    const shards = [shard(2, 3, [2, 10]), shard(3, 3, []), shard(1, 3, [1, 3], { dictionary: LARGE_DICTIONARY })];
    const out = scratch();
    const summary = await writeReports(shards, out);
    expect(summary.scenarios.map(({ name }) => name)).toEqual([1, 2, 3, 10].map((line) => `Scenario ${line}`));
    for (const folder of shards) rmSync(folder, { recursive: true });
    expect(await report(out, { whole: true })).toEqual(summary);
    expect(summary).toMatchObject({ passed: 4, failed: 0 });
    expect(readPage(out).details[0].events[0].fields).toMatchObject({ mode: 'IDLE' });
  });

  test('a run that is linked into the folder counts', async () => {
    const folder = scratch();
    makeRun(join(folder, 'sim'), [{}]);
    symlinkSync(makeRun(scratch(), [{ status: 'failed' }], { target: 'lab' }), join(folder, 'lab'));
    expect(await writeReports([folder], scratch())).toMatchObject({ passed: 1, failed: 1 });
  });

  test('targets stand side by side, and the result can be merged again', async () => {
    const lab = makeRun(scratch(), [{ status: 'failed', message: 'late' }], { target: 'lab' });
    const out = scratch();
    const summary = await writeReports([shard(1, 2, [1]), shard(2, 2, [2]), lab], out);
    expect(summary).toMatchObject({ target: 'sim, lab', passed: 2, failed: 1 });
    expect(
      summary.scenarios.map(({ target, trace }) => JSON.parse(text(out, trace).split('\n')[0]).target === target),
    ).toEqual([true, true, true]);
    expect(await report(out)).toEqual(summary);
    expect(await writeReports([out], scratch())).toEqual(summary);
  });

  test('runs of one target are joined if their scenarios differ, and named apart if not', async () => {
    const run = (line, more) => makeRun(scratch(), [{ line }], more);
    expect((await writeReports([run(1), run(2)], scratch())).target).toBe('sim');
    expect((await writeReports([run(1), run(1, { seed: 2 })], scratch())).target).toBe('sim (seed 1), sim (seed 2)');
  });

  test.each([
    ['Shard 2/3 of target "sim" with seed 1 is missing', () => [shard(1, 3, [1]), shard(3, 3, [3])]],
    ['Shards 1/3, 3/3 of target "sim" with seed 1 are missing', () => [shard(2, 3, [2])]],
    ['Shard 2/2 of target "sim" with seed 1 is missing', () => [shard(1, 2, [1]), shard(2, 2, [2], { seed: 5 })]],
    [
      'Shard 1/2 of target "sim" with seed 1 is given twice',
      () => [shard(1, 2, [1]), shard(1, 2, [1]), shard(2, 2, [2])],
    ],
    ['but of 2 and of 3', () => [shard(1, 2, [1]), shard(2, 3, [2])]],
    ['with different tolerances', () => [shard(1, 2, [1]), shard(2, 2, [2], { tolerance: 5 })]],
    ['both ran features/a.feature:1', () => [shard(1, 2, [1]), shard(2, 2, [1])]],
    ['One run is given twice', () => [makeRun(scratch(), [{}]), makeRun(scratch(), [{}])]],
  ])('refuses, and leaves no old report: %s', async (message, runs) => {
    const out = scratch();
    await writeReports([makeRun(scratch(), [{}])], out);
    await expect(writeReports(runs(), out)).rejects.toThrow(message);
    expect(filesIn(out)).toEqual([]);
  });

  test('a shard that was killed, or shards with no scenario at all, are no pass', async () => {
    const killed = await writeReports([shard(1, 2, [1]), shard(2, 2, [2], { realMs: undefined })], scratch());
    expect(killed.error).toBe('Shard 2/2: The run was killed before it finished.');
    expect((await writeReports([shard(1, 2, []), shard(2, 2, [])], scratch())).error).toBe('No scenario ran.');
    const skipped = makeRun(scratch(), [{ status: 'skipped' }], { shard: { index: 1, total: 1 } });
    expect((await writeReports([skipped], scratch())).error).toBe('No scenario ran.');
  });

  test('a shard has a report of its own, unless a whole run is asked for', async () => {
    const folder = shard(1, 2, [1]);
    expect((await report(folder)).passed).toBe(1);
    await expect(report(folder, { whole: true })).rejects.toThrow('missing');
  });

  test('never writes over one of the runs', async () => {
    const first = shard(1, 2, [1]);
    const before = filesIn(first);
    await expect(writeReports([first, shard(2, 2, [2])], first)).rejects.toThrow('holds one of the runs');
    expect(filesIn(first)).toEqual(before);
  });

  test('a report in the folder that holds the runs can be made again', async () => {
    const folder = scratch();
    for (const index of [1, 2]) cpSync(shard(index, 2, [index]), join(folder, `shard-${index}`), { recursive: true });
    const inner = [1, 2].map((index) => join(folder, `shard-${index}`));
    expect(await writeReports(inner, folder)).toEqual(await writeReports(inner, folder));
  });
});
