import { join } from 'node:path';
import { expect, test } from 'vitest';
import { hilbench, scratch, SHARED } from '../cli.testkit.js';
import { outcomes, startUBoot, startUBootOnSerialPort } from '../lab.testkit.js';

test.each([
  ['TCP', startUBoot],
  ['a serial port', startUBootOnSerialPort],
])('the U-Boot bench passes and fails as it should, through %s', async (_, boot) => {
  async function run(file: string) {
    const out = scratch();
    const { status } = await hilbench(
      join(SHARED, 'acceptance/u-boot'),
      'run',
      file,
      '--attach',
      `console=${(await boot()).url}`,
      '--out',
      out,
    );
    return [status, ...outcomes(out, '.')];
  }
  expect(await run('pass.feature')).toEqual([0, 'passed']);
  expect(await run('fail.feature')).toEqual([1, expect.stringMatching(/"login:"[^]*The last text that came/)]);
});
