import assert from 'node:assert/strict';
import { createReadStream, mkdtempSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { pathToFileURL } from 'node:url';
import { writeReports } from '../../src/report/output.js';
import { makeRun, status } from '../../src/report/runs.testkit.js';
import { traceName } from '../../src/trace/run-folder.js';
import { launchChromium } from '../../test/chromium.testkit.js';
import { figure, printRow, race } from '../measure.js';

const PACKETS = 1_000_000;
const PERIOD = 100_000;

function* records() {
  for (let index = 1; index <= PACKETS; index++) {
    const packet = status(index * PERIOD, index, index * 7919);
    yield { t: packet.t, type: 'rx', device: 'dut', hex: `08${packet.hex}c0de00`, first: packet.t - 8333 };
    yield packet;
  }
  const t = PACKETS * PERIOD;
  yield { t, type: 'check', what: 'STATUS', origin: t - PERIOD, latest: t - 400, actual: t, passed: false };
}

const folder = mkdtempSync(join(tmpdir(), 'hilbench-'));
const browser = await launchChromium();
try {
  makeRun(folder, [{ records: records(), status: 'failed' }]);
  const [reporting, parsing] = await race(
    [
      async () => assert.equal((await writeReports([folder], folder)).failed, 1),
      async () => {
        let count = 0;
        const lines = createInterface(createReadStream(join(folder, traceName('features/a.feature', 1))));
        for await (const line of lines) if (JSON.parse(line).type === 'packet') count++;
        assert.equal(count, PACKETS);
      },
    ],
    1,
  );
  printRow({
    work: 'All reports from a trace of a million packets',
    ours: `${figure(reporting)} s`,
    peer: `readline and JSON.parse alone: ${figure(parsing)} s`,
    result: `${figure(reporting / parsing)}× the time`,
    target: 'at most 2×',
    met: reporting <= 2 * parsing,
  });

  const path = join(folder, 'index.html');
  const [opening] = await race([
    async () => {
      const page = await browser.newPage();
      await page.goto(`${pathToFileURL(path)}#scenario/0`);
      await page.locator('.timeline text', { hasText: '0.4 ms late' }).waitFor();
      await page.close();
    },
  ]);
  const megabytes = statSync(path).size / 1e6;
  printRow({
    work: 'Opening its page at the failure, in Chromium',
    ours: `${figure(opening)} s`,
    peer: '-',
    result: `${figure(megabytes)} MB`,
    target: '2 s and 10 MB',
    met: opening <= 2 && megabytes < 10,
  });
} finally {
  await browser.close();
  rmSync(folder, { recursive: true });
}
