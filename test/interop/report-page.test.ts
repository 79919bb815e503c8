import { mkdtempSync, rmSync, statSync } from 'node:fs';
import { spawnSync } from 'node:child_process';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { writeReports } from '../../src/report/output.js';
import { makeRun, status } from '../../src/report/runs.testkit.js';
import { launchChromium } from '../chromium.testkit.js';
import { CLI, hilbench, scratch } from '../cli.testkit.js';
import { WHEEL } from '../report.testkit.js';

let browser;
const wheel = mkdtempSync(join(tmpdir(), 'hilbench-'));

beforeAll(async () => {
  spawnSync(process.execPath, [CLI, 'run', '--out', wheel, '--requirements', 'requirements.csv'], { cwd: WHEEL });
  browser = await launchChromium();
});
afterAll(async () => {
  await browser?.close();
  rmSync(wheel, { recursive: true });
});

/** The test fails on any console message, error, dialog or request. */
async function open(folder, address = '', options = {}) {
  const page = await browser.newPage({ viewport: { width: 1440, height: 900 }, ...options });
  const url = pathToFileURL(join(folder, 'index.html')).href;
  const noise = [];
  page.on('console', (message) => noise.push(message.text()));
  page.on('pageerror', (error) => noise.push(error.message));
  page.on('dialog', (dialog) => noise.push(dialog.message()));
  page.on('request', (request) => request.url().startsWith(url) || noise.push(request.url()));
  onTestFinished(async () => {
    await page.close();
    expect(noise).toEqual([]);
  });
  await page.goto(url + address);
  const texts = (selector) => expect.poll(() => page.locator(selector).allTextContents(), { timeout: 10_000 });
  const shows = (selector, text) => texts(selector).toContainEqual(expect.stringContaining(text));
  return { page, texts, shows };
}

const FAILING = 'A new speed is acknowledged within 8 ms';

test('the overview is searched and filtered, and leads to the failure', async () => {
  const { page, texts, shows } = await open(wheel);
  await texts('h1').toEqual(['1 of 5 scenarios failed']);
  await page.getByRole('searchbox').fill('reaches rpm');
  await texts('a.name').toEqual(['It reaches 100 rpm', 'It reaches 6000 rpm']);
  await page.getByRole('searchbox').fill('');
  await page.getByRole('button', { name: 'Failed' }).click();
  await texts('a.name').toEqual([FAILING]);

  await page.getByRole('link', { name: FAILING }).click();
  await shows('.timeline text.failed', ' ms late');
  await texts('.timeline text.lane > title').toEqual(expect.arrayContaining(['Steps', 'Expected', 'drive (wheel)']));
  await shows('.inspector h3', 'ACK');
  await shows('.inspector tr', 'rpm3000 rpm');
  await shows('.inspector .hex', '0000  00 31 c0 01');
  await page.goBack();
  await texts('a.name').toEqual([FAILING]);
});

test('the timeline is zoomed, dragged and clicked', async () => {
  const { page, texts, shows } = await open(wheel, '#scenario/0');
  await shows('.timeline text.rx', 'ACK');
  const span = async () => parseFloat(await page.locator('.timeline output').textContent());
  const opening = await span();
  await page.getByRole('button', { name: 'Zoom out' }).click();
  expect(await span()).toBeCloseTo(2 * opening, 1);
  await page.locator('.surface').hover();
  await page.mouse.wheel(0, -400);
  await expect.poll(span).toBeLessThan(opening);

  await page.getByRole('button', { name: 'Show the failure' }).click();
  const label = () => page.locator('.timeline text.tx', { hasText: 'SPIN' }).boundingBox();
  const before = await label();
  await page.mouse.move(600, before.y);
  await page.mouse.down();
  await page.mouse.move(700, before.y, { steps: 2 });
  await page.mouse.up();
  const after = await label();
  expect(after.x - before.x).toBeCloseTo(100, -1);
  await page.mouse.click(after.x - 6, after.y + 6);
  await texts('.inspector h3').toEqual(['SPIN']);
});

test('packets are filtered, a bad frame gives its reason, and a field is plotted', async () => {
  const { page, texts, shows } = await open(wheel, '#scenario/2');
  await page.getByRole('searchbox').fill('bad frame');
  await page.getByRole('option', { name: 'Bad frame' }).click();
  await texts('.inspector pre').toEqual([
    expect.stringMatching(/a fault step corrupted/),
    expect.stringMatching(/^0000 /),
  ]);
  await page.getByLabel('Add a plot').selectOption({ label: '(interval)' });
  await shows('.plot:last-child figcaption', 'intervalSPEED');
  await shows('.plot:last-child text', '40 ms');
});

test('all of it works by keyboard', async () => {
  const { page, texts, shows } = await open(wheel);
  const tabTo = async (selector) => {
    for (let left = 40; (await page.locator(`${selector}:focus`).count()) === 0; left--) {
      expect(left).toBeGreaterThan(0);
      await page.keyboard.press('Tab');
    }
  };
  await shows('a.name', FAILING);
  await page.keyboard.type('/acknowledged');
  await tabTo('a.name');
  await page.keyboard.press('Enter');
  await texts('.inspector h3').toEqual(['ACK']);
  await tabTo('.surface');
  await page.keyboard.press('0');
  await shows('.timeline text.tick', '400 ms');
  await tabTo('.rows');
  await page.keyboard.press('Home');
  await page.keyboard.press('ArrowDown');
  await texts('.inspector h3').toEqual(['SPIN']);
});

test('margins, requirements and coverage show what is tight, untested and never seen', async () => {
  const { page, texts, shows } = await open(wheel, '#margins');
  await texts('tbody tr:first-child').toEqual([expect.stringMatching(/rpm = 3000 within 8 ms.*≤ 8 ms.* ms late$/)]);
  await page.getByRole('link', { name: 'Requirements', exact: true }).click();
  await page.getByRole('button', { name: 'Untested' }).click();
  await texts('.requirement .name').toEqual(['RW-13']);
  await page.getByRole('link', { name: 'Coverage' }).click();
  for (const missed of ['STOP', 'SPEED.mode = STALLED', 'RAMPING → STALLED on Stall'])
    await shows('.chip.partial', missed);
});

test('every view fits a phone, and follows the dark setting', async () => {
  const { page } = await open(wheel, '', { viewport: { width: 360, height: 700 }, colorScheme: 'dark' });
  const views = { margins: '.gauge', requirements: '.matrix', coverage: '.chip', 'scenario/0': '.lane', '': '.target' };
  for (const [address, part] of Object.entries(views)) {
    await page.evaluate((address) => (location.hash = address), address);
    await page.waitForSelector(part, { state: 'attached' });
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(360);
  }
  const background = () => page.evaluate(() => getComputedStyle(document.body).backgroundColor);
  expect(await background()).toBe('rgb(14, 17, 22)');
  await page.getByLabel('Switch between light and dark').click();
  expect(await background()).toBe('rgb(245, 246, 248)');
});

test("markup in a scenario's name and a device's bytes stays text", async () => {
  const markup = '</script><img src=x onerror=alert(1)>';
  const folder = scratch({
    'bench.yaml': 'devices: { shell: { protocol: lines, model: shell.ts } }',
    'shell.ts': `export default ({ port }) => port.write(${JSON.stringify(`${markup}\0\x1b\n`)});`,
    'features/a.feature': `Feature: A\n  @req:<i>\n  Scenario: ${markup}\n    Then I receive the text "${markup}!" within 1 s`,
  });
  await hilbench(folder, 'run');
  const { page, shows } = await open(join(folder, 'reports'));
  for (const address of ['overview', 'margins', 'requirements', 'scenario/0']) {
    await page.evaluate((address) => (location.hash = address), address);
    await shows({ overview: 'a.name', margins: '.sub', requirements: '.matrix a' }[address] ?? 'h1', markup);
    expect(await page.locator('img').count()).toBe(0);
  }
  await shows('.row .summary', `${markup}\\x00\\x1b`);
});

test('targets stand side by side, with the steps that needed the tolerance and the lag of the host', async () => {
  const check = { t: 1200, type: 'check', what: 'STATUS', origin: 0, latest: 1000, actual: 1200 };
  const sim = makeRun(scratch(), [{ records: [{ ...check, passed: false }], status: 'failed', message: 'Late.' }, {}]);
  const records = [
    { t: 900, type: 'lag', duration: 700 },
    { ...check, passed: true, tolerated: true },
  ];
  const lab = makeRun(scratch(), [{ records }, { status: 'missing' }], { target: 'lab', tolerance: 500 });
  const out = scratch();
  await writeReports([sim, lab], out);
  const { page, texts, shows } = await open(out);
  await texts('a.verdict').toEqual(['failed', 'passed', 'passed', 'failed']);
  await shows('.excerpt', 'On lab, 1 step passed only thanks to the tolerance');
  await page.locator('a.verdict').nth(1).click();
  await shows('.step .outcome', '0.2 ms late, within tolerance');
  await shows('.timeline text.partial', '0.2 ms late');
  await shows('.timeline text.lane', 'Host lag');
  expect(await page.locator('h1 .icon.partial, .step .icon.partial').count()).toBe(2);
  await page.getByRole('link', { name: 'Next failure' }).click();
  await shows('.message', 'did not run');
});

test('a packet that never came opens at the bad frame that it may have been', async () => {
  const records = [
    { t: 200, type: 'reject', device: 'dut', way: 'rx', hex: '0102', reason: 'wrong checksum' },
    status(990, 0),
    { t: 1000, type: 'check', what: 'ALARM', origin: 0, latest: 1000, passed: false },
  ];
  const folder = makeRun(scratch(), [{ records, status: 'failed', message: 'None came.' }]);
  await writeReports([folder], folder);
  await (await open(folder, '#scenario/0')).shows('.inspector pre', 'wrong checksum');
});

test('a long run is thinned, says so, and opens at its failure', async () => {
  function* records() {
    for (let index = 0; index < 200_000; index++) yield status(index * 1000, index, index);
    yield { t: 2e8, type: 'check', what: 'STATUS', origin: 199e6, latest: 199_499_600, actual: 199.5e6, passed: false };
  }
  const folder = makeRun(scratch(), [{ records: records(), status: 'failed' }]);
  await writeReports([folder], folder);
  expect(statSync(join(folder, 'index.html')).size).toBeLessThan(1_200_000);
  const { shows } = await open(folder, '#scenario/0');
  await shows('.note', 'of 200,000 events');
  await shows('.timeline text.failed', '0.4 ms late');
  await shows('[aria-selected=true]', '3:19.500000');
});
