import { join } from 'node:path';
import { expect, test } from 'vitest';
import { scratch } from '../../test/cli.testkit.js';
import { announceFormatted, holdsRun } from './folder.js';
import { writeReports } from './output.js';
import { makeRun } from './runs.testkit.js';

test('a report holds the runs that were copied into it, and no others that lie there', async () => {
  const folder = scratch();
  const out = join(folder, 'out');
  await writeReports(
    ['sim', 'lab'].map((target) => makeRun(join(folder, target), [{}], { target })),
    out,
  );
  const own = makeRun(join(out, 'mine'), [{}]);
  expect([out, join(out, 'targets/2-lab'), own].map((run) => holdsRun(out, run))).toEqual([true, true, false]);
});

test("a formatter may not take the name of one of the report's files", () => {
  const out = scratch();
  expect(() => announceFormatted(out, [join(out, 'junit.xml')])).toThrow(/--format cannot write .*junit\.xml/);
});
