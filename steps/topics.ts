import { readdirSync } from 'node:fs';
import type { Topic } from '../src/bench/cucumber/step.js';

const folder = new URL('.', import.meta.url);
const files = readdirSync(folder).filter((file) => /^(?!index|topics)[\w-]+\.[jt]s$/.test(file));

export const topics = await Promise.all(
  files.map(async (file) => ((await import(new URL(file, folder).href)) as { default: Topic }).default),
);
