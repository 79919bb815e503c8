// Drives the studio in Chromium as a person would: by pointer and keys, in the diagram's own coordinates.
import { join } from 'node:path';
import { afterAll, beforeAll, expect, onTestFinished } from 'vitest';
import { readModel } from '../src/codegen/editor/read.js';
import { launchChromium } from './chromium.testkit.js';
import { scratch } from './cli.testkit.js';
import { startStudio } from './studio.testkit.js';

const PATIENCE = { timeout: 30_000 };
let browser;

beforeAll(async () => {
  browser = await launchChromium();
});
afterAll(() => browser?.close());

export const eventually = (read) => expect.poll(read, PATIENCE);

class Tab {
  constructor(page, folder) {
    Object.assign(this, { page, folder });
  }

  button = (name, scope = this.page) => scope.getByRole('button', { name, exact: true });
  press = (name, scope) => this.button(name, scope).click();
  field = (name, scope = this.page) =>
    scope.getByLabel(name, { exact: true }).and(scope.locator('input, select, textarea'));
  section = (name) => this.page.getByRole('region', { name, exact: true });
  panel = (name) => this.page.getByRole('tab', { name, exact: true }).click();
  node = (name) => this.page.locator(`.react-flow__node[aria-label="${name}"]`);
  output = (name) => eventually(() => this.page.locator(`output[aria-label="${name}"]:visible`).textContent());
  drawn = () => eventually(() => this.page.locator('.canvas text').allTextContents());
  lit = () => eventually(() => this.page.locator('.canvas .active > text:first-of-type').allTextContents());
  verdict = () => eventually(() => this.page.locator('.verdict').textContent());
  key = (key) => this.page.keyboard.press(key);

  async open(name) {
    await this.press(name, this.page.getByRole('navigation'));
    await this.page.getByRole('heading', { level: 1, name }).waitFor();
    await this.page.locator('.verdict').waitFor();
  }

  async create(name, preset) {
    await this.press('New model');
    await this.field('Name', this.page.getByRole('dialog')).fill(name);
    await this.page.getByLabel(preset).check();
    await this.press('Create');
    await this.page.getByRole('heading', { level: 1, name }).waitFor();
    await this.page.getByRole('dialog').waitFor({ state: 'detached' });
  }

  async menu(item) {
    await this.press('File');
    await this.page.getByRole('menuitem', { name: item }).click();
  }

  /** Where a point of the diagram is on the screen, once the page has drawn what it has to. */
  onScreen([x, y]) {
    return this.page.locator('.react-flow__viewport').evaluate(
      async (viewport, point) => {
        await new Promise(requestAnimationFrame);
        const { left, top } = viewport.parentElement.getBoundingClientRect();
        const { x, y } = new DOMMatrix(viewport.style.transform).transformPoint(point);
        return [left + x, top + y];
      },
      { x, y },
    );
  }

  async click(point, options) {
    await this.page.mouse.click(...(await this.onScreen(point)), options);
  }

  async drag(from, to, options) {
    const { mouse } = this.page;
    const [start, end] = [await this.onScreen(from), await this.onScreen(to)];
    await mouse.move(...start);
    await mouse.down(options);
    await mouse.move(start[0] + 2, start[1] + 2);
    await mouse.move(...end, { steps: 3 });
    await mouse.up(options);
  }

  async add(tool, point, name) {
    await this.press(tool, this.page.getByRole('toolbar'));
    await this.click(point);
    if (name) await this.page.keyboard.type(name);
  }

  /** Drags from the right-hand port of the element at `from`, and types the text that is then asked for. */
  async connect(from, to, text) {
    const { mouse } = this.page;
    await mouse.move(...(await this.onScreen(from)));
    await this.page.locator('.react-flow__node:hover .port.right').hover();
    await mouse.down();
    await mouse.move(...(await this.onScreen(to)), { steps: 3 });
    await mouse.up();
    if (text) await this.page.keyboard.type(text);
  }

  async rename(state, name) {
    await this.node(state).click({ position: { x: 20, y: 10 } });
    await this.field('Name').fill(name);
  }

  /** Saves, and reads the file back. */
  async save(path) {
    const saved = this.page.waitForResponse(/api\/save/);
    await this.key('ControlOrMeta+s');
    await saved;
    await this.output('Status').toBe('Saved');
    return readModel(join(this.folder, path));
  }

  async download(action) {
    const [download] = await Promise.all([this.page.waitForEvent('download'), action()]);
    return {
      name: download.suggestedFilename(),
      bytes: Buffer.concat(await (await download.createReadStream()).toArray()),
    };
  }

  async upload(button, files) {
    const [chooser] = await Promise.all([this.page.waitForEvent('filechooser'), this.press(button)]);
    await chooser.setFiles(
      Object.entries(files).map(([name, text]) => ({ name, mimeType: '', buffer: Buffer.from(text) })),
    );
  }
}

/** A studio on a folder of `files`, and a tab on it. The test fails if a page throws, or asks any other server for anything. */
export async function openStudio(files = {}) {
  const folder = scratch(files);
  const studio = await startStudio(folder);
  const context = await browser.newContext({ viewport: { width: 1500, height: 900 } });
  context.setDefaultTimeout(PATIENCE.timeout);
  const faults = [];
  context.on('weberror', (fault) => faults.push(fault.error().stack));
  context.on('console', (message) => /Content Security Policy/.test(message.text()) && faults.push(message.text()));
  context.on('request', (request) => new URL(request.url()).origin === studio.url.origin || faults.push(request.url()));
  onTestFinished(async () => {
    await context.close();
    expect(faults).toEqual([]);
  });

  async function newTab(url = studio.url.href) {
    const page = await context.newPage();
    page.on('dialog', (dialog) => dialog.accept());
    await page.goto(url);
    return new Tab(page, folder);
  }
  return { folder, studio, newTab, tab: await newTab() };
}
