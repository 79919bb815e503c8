import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { topics } from '../steps/topics.js';
import { hilbench, ROOT } from './cli.testkit.js';
import { blocksOf, PAGES, runnablePages, runPage, textOf } from './docs.testkit.js';

test.each(runnablePages(false))('the examples of %s run', runPage);

test.each(PAGES)('the steps and links of %s are real', (page) => {
  const steps = topics.flatMap((topic) => topic.steps);
  // A block that is a file is run, and may use steps that its page defines.
  const shown = blocksOf(page).filter(({ words }) => words.join(' ') === 'gherkin');
  const texts = shown.flatMap(({ body }) =>
    [...body.matchAll(/^\s*(?:Given|When|Then|And|But) (.*?)\s*$/gm)].map(([, text]) => text),
  );
  expect(texts.filter((text) => !steps.some(({ matches }) => matches(text)))).toEqual([]);

  const links = [
    ...textOf(page)
      .replace(/^```[^]*?^```$|`.*?`/gm, '')
      .matchAll(/\]\((?!https?:|#)([^)#]+)/g),
  ].map(([, path]) => path);
  expect(links.filter((path) => !existsSync(join(ROOT, dirname(page), path)))).toEqual([]);
});

test('the README lists every page', () => {
  expect(PAGES.slice(1).filter((page) => !textOf('README.md').includes(`(${page})`))).toEqual([]);
});

test('docs/steps.md is what `hilbench steps --markdown` gives', async () => {
  expect(textOf('docs/steps.md')).toBe((await hilbench(ROOT, 'steps', '--markdown')).stdout);
});
