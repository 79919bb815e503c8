// A bundle holds other people's code, so it has to carry their licences wherever it goes, as into a report.
import { appendFileSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

function noticeOf(folder) {
  const { name, version, license } = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));
  const files = readdirSync(folder).filter((file) => /^(licen[cs]e|notice|copying)/i.test(file));
  if (files.length === 0 && !license) throw new Error(`${name} is bundled, but names no licence.`);
  // One with no such file has its notice in a comment, which esbuild keeps.
  return [
    `${name} ${version} (${license})`,
    ...files.map((file) => readFileSync(join(folder, file), 'utf8').trim()),
  ].join('\n\n');
}

/** Ends each output of an esbuild run with a comment that has the licence of every package in it. */
export function appendNotices({ outputs }) {
  for (const [output, { inputs }] of Object.entries(outputs)) {
    const folders = Object.keys(inputs).flatMap((input) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(input) ?? []);
    if (folders.length === 0) continue;
    const notices = [...new Set(folders)].sort().map(noticeOf).join('\n\n----\n\n');
    appendFileSync(output, `/*! This file includes these packages.\n\n${notices.replaceAll('*/', '* /')}\n*/\n`);
  }
}
